//! Miniature tasks of CMS and task-maker, and what `problem.toml` takes from them.

use crate::polygon::off_by;
use crate::support::programs::{c, sum_in_c};
use crate::support::test_dir::TestDir;

const STREAMS: &str = "time_limit: 0.5\nmemory_limit: 64\ninfile: ''\noutfile: ''\n";
const TWO_SUBTASKS: &str =
    "#ST: 30\n#STNAME: small\n#COPY: testo/sample.txt\n2 # a comment\n#ST: 70\n#STNAME: big\n9\n";
/// Gives half of the points for an output that is 100 too large.
const CHECKER: &str = r#"long want, got = 0; fscanf(fopen(argv[2], "r"), "%ld", &want); fscanf(fopen(argv[3], "r"), "%ld", &got);
    puts(got == want ? "1.0" : got == want + 100 ? "0.5" : "0"); fputs("translate:partial", stderr);"#;
/// Asks each of two processes for a sum.
const MANAGER: &str = r#"long a, b, right = 1; scanf("%ld %ld", &a, &b);
    for (int i = 0; i < 2; i++) {
        FILE *to = fopen(argv[2 * i + 2], "w"), *from = fopen(argv[2 * i + 1], "r"); long got = -1;
        fprintf(to, "%ld %ld\n", a, b); fflush(to); fscanf(from, "%ld", &got); right &= got == a + b + i;
    } printf("%ld\n", right);"#;

fn task(yaml: &str, plan: &str) -> TestDir {
    let dir = TestDir::new();
    dir.write("task.yaml", yaml).write("gen/GEN", plan).write("testo/sample.txt", "1 2\n");
    dir.write("gen/generator.c", c(r#"printf("%s 2\n", argv[1]);"#));
    dir.write("sol/solution.c", sum_in_c());
    dir
}

#[test]
fn subtasks_earn_their_least_share_and_check_comments_are_expectations() {
    let dir = task(STREAMS, TWO_SUBTASKS);
    let checks = "// @check-accepted: sm*\n// @check-partial-score: big\n";
    dir.write("check/checker.c", c(CHECKER));
    dir.write("sol/half.c", checks.to_owned() + &off_by("a == 9 ? 100 : 0"));
    dir.write("sol/wrong.c", off_by("a == 2"));
    let listing = || walkdir::WalkDir::new(&dir.root).into_iter().count();
    let before = listing();
    let ran = dir.judge(&["run"]);
    assert_eq!(ran.exits(0).solutions("verdict"), "AC WA WA");
    assert_eq!(ran.solutions("score"), "100 65 70");
    assert_eq!((ran.tests("name"), listing()), ("000 001 002".into(), before));
    dir.write("sol/half.c", checks.to_owned() + &sum_in_c());
    dir.judge(&["run"]).exits(1).says("a part of the points was expected on 002");
    dir.write("check/checker.c", c(r#"puts("fine");"#)).submit("../a.c", sum_in_c()).gets("JE");
}

#[test]
fn files_are_the_default_and_lines_matter() {
    let dir = TestDir::new();
    dir.write("task.yaml", "timeout: 1\nmemlimit: 64\nn_input: 2");
    for number in 0..2 {
        dir.write(&format!("input/input{number}.txt"), format!("{number}\n"));
        dir.write(&format!("output/output{number}.txt"), format!("{number} 1\n"));
    }
    let writes = r#"int n; fscanf(fopen("input.txt", "r"), "%d", &n); fprintf(fopen("output.txt", "w"), n ? "%d\n1" : " %d  1\n\n", n);"#;
    let ran = dir.submit("../sol.c", c(writes));
    assert_eq!((ran.tests("verdict"), ran.solutions("score")), ("AC WA".into(), "50".into()));
}

#[test]
fn cases_gen_chooses_generators_and_the_validator_learns_the_subtask() {
    let dir = task(STREAMS, "");
    let plan = ": GEN default gen/generator.c A\n: VAL default gen/bounds.c\n: SUBTASK 40 one\n'3'\n: SUBTASK 60 two\n: RUN default 8\n";
    dir.write("gen/bounds.c", c(r#"return fgetc(fopen(argv[1], "r")) > '5' && !atoi(argv[2]);"#));
    let ran = dir.write("gen/cases.gen", plan).submit("../sol.c", off_by("a == 8"));
    assert_eq!(ran.solutions("score"), "40");
    dir.write("gen/cases.gen", plan.replace("'3'", "7"));
    dir.judge(&["run"]).exits(2).says("bounds.c");
    dir.write("gen/cases.gen", plan.replace("RUN default", "RUN other"));
    dir.judge(&["run"]).exits(2).says("cases.gen:6").says("other");
}

#[test]
fn a_grader_is_built_with_each_solution() {
    let dir = task(STREAMS, TWO_SUBTASKS);
    let grader = "#include \"sum.h\"\n/*main*/ long a, b; scanf(\"%ld %ld\", &a, &b); printf(\"%ld\\n\", add(a, b));";
    dir.write("sol/grader.c", c(grader)).write("sol/sum.h", "long add(long, long);");
    dir.write("sol/solution.c", "long add(long a, long b) { return a + b; }");
    dir.write("sol/wrong.c", "long add(long a, long b) { return a < 9 ? a + b : 0; }");
    // A solution never borrows a function from the solutions beside it.
    let ran = dir.write("sol/zero.c", "long other;").judge(&["run"]);
    assert_eq!(ran.exits(0).solutions("verdict"), "AC WA CE");
    assert_eq!(ran.solutions("score"), "100 30 0");
}

#[test]
fn a_manager_talks_to_several_processes() {
    let talks = |fault: &str| {
        c(&format!(
            r#"FILE *from = fopen(argv[1], "r"), *to = fopen(argv[2], "w"); long a, b; fscanf(from, "%ld %ld", &a, &b);
            {fault}; fprintf(to, "%ld\n", a + b + atoi(argv[3]));"#
        ))
    };
    let dir = task(&format!("{STREAMS}num_processes: 2\nuser_io: fifo_io"), TWO_SUBTASKS);
    dir.write("check/manager.c", c(MANAGER)).write("sol/solution.c", talks(""));
    dir.write("sol/a.c", talks("b += a == 9")).write("sol/b.c", talks("if (a == 2) abort()"));
    // This one never opens its pipes, so the manager would wait for ever.
    let ran = dir.write("sol/c.c", c("return 3;")).judge(&["run"]);
    assert_eq!(ran.exits(0).solutions("verdict"), "AC WA RE RE");

    let dir = TestDir::sum();
    let keys = "[checker]\ninteractor = 'manager.c'\nprocesses = 2\nnamed_pipes = true\n";
    dir.write("manager.c", c(MANAGER)).manifest(&format!("{keys}protocol = 'cms'"));
    dir.submit("sol.c", talks("")).gets("AC");
    dir.manifest(keys).judge(&["run", "sol.c"]).exits(2).says("protocol = \"cms\"");
}

#[test]
fn shares_may_be_multiplied() {
    let keys = "n_input: 3\nscore_type: GroupMul\nscore_type_parameters: [[20, 1], [80, 2]]";
    let dir = task(&format!("{STREAMS}{keys}"), TWO_SUBTASKS);
    let ran = dir.write("check/checker.c", c(CHECKER)).submit("../sol.c", off_by("100"));
    assert_eq!(ran.solutions("score"), "30");

    let dir = TestDir::new();
    for name in ["1", "2"] {
        dir.write(&format!("tests/all/{name}.in"), "1 2\n");
        dir.write(&format!("tests/all/{name}.ans"), "3\n");
    }
    dir.write("checker.c", c(CHECKER)).manifest(
        "[checker]\nprogram = 'checker.c'\nprotocol = 'cms'\n[groups.all]\npoints = 100\nscoring = 'product'",
    );
    assert_eq!(dir.submit("sol.c", off_by("100")).solutions("score"), "25");
}

#[test]
fn what_could_change_a_verdict_is_refused_by_name() {
    let refused = |dir: &TestDir, cause: &str| {
        dir.judge(&["run"]).exits(2).says(cause);
    };
    refused(task(STREAMS, "1").write("check/controller.c", ""), "controller");
    let threshold = "n_input: 1\nscore_type: GroupThreshold\nscore_type_parameters: [[9, 1, 1]]";
    refused(&task(&format!("{STREAMS}{threshold}"), "1"), "GroupThreshold");
    refused(&task("time_limt: 1", "1"), "time_limit");
    refused(&task(STREAMS, "#ST: many\n1"), "GEN:1");
    refused(&task(STREAMS, "1\n#COPY: lost.txt"), "GEN:2");
}
