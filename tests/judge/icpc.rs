//! Miniature ICPC packages.

use std::io::Write;

use zip::write::SimpleFileOptions;

use crate::interactive::{CODEC, RELAY};
use crate::support::programs::{ADD, ECHO, SPIN, c, sum_in_c};
use crate::support::test_dir::{TestDir, has};

pub const NEW: &str = "problem_format_version: 2025-09\nlimits: {time_limit: 0.3, memory: 64}\n";

pub fn package(yaml: &str) -> TestDir {
    let dir = TestDir::new();
    dir.write("problem.yaml", yaml).write("submissions/accepted/sum.c", sum_in_c());
    for (name, a) in [("sample/1", 1), ("secret/10", 2), ("secret/9", 3)] {
        dir.write(&format!("data/{name}.in"), format!("{a} 2\n"))
            .write(&format!("data/{name}.ans"), format!("{}\n", a + 2));
    }
    dir
}

/// A+B that first runs `fault`, which can look at `a`.
pub fn faulty(fault: &str) -> String {
    c(&format!(
        r#"{SPIN} /*main*/ long a, b; scanf("%ld %ld", &a, &b); {fault}; printf("%ld\n", a + b);"#
    ))
}

#[test]
fn folders_give_the_expected_verdicts_and_nothing_is_written() {
    let dir = package("name: Sum\nlimits:\n  memory: 64");
    dir.write("submissions/wrong_answer/a.c", faulty("b += a == 3"))
        .write("submissions/accepted/b.kt", "");
    dir.write("submissions/time_limit_exceeded/c.c", faulty("if (a == 1) b++; else spin(9)"));
    dir.write(
        "submissions/run_time_error/d.c",
        faulty("static volatile char p[1 << 27]; for (int i = 0; i < 1 << 27; i += 4096) p[i] = 1"),
    );
    dir.write(
        "submissions/other/e.c",
        faulty("b++ /* @EXPECTED_RESULTS@: CORRECT, WRONG-ANSWER */"),
    );
    let listing = || walkdir::WalkDir::new(&dir.root).into_iter().count();
    let before = listing();
    let ran = dir.judge(&["run"]);
    ran.exits(0).says("not installed: b.kt").says("1 s (derived)");
    assert_eq!(
        (ran.solutions("verdict"), ran.tests("name")),
        ("AC WA MLE WA WA".into(), "sample/1 secret/10 secret/9".into())
    );
    assert_eq!(listing(), before);
    dir.write("submissions/wrong_answer/a.c", sum_in_c())
        .judge(&["run", "--time-limit", "0.2"])
        .exits(1)
        .says("a.c: passes every test");
}

#[test]
fn the_time_limit_is_stated_or_derived() {
    let dir = package(
        "problem_format_version: 2025-09\nlimits:\n  time_resolution: 0.5\n  time_multipliers: {ac_to_time_limit: 5}",
    );
    dir.write("submissions/accepted/slow.c", faulty("spin(0.22)"))
        .judge(&["run"])
        .exits(0)
        .says("1.5 s (derived)");
    dir.write("domjudge-problem.ini", "timelimit = '3'")
        .judge(&["run"])
        .says(": 3 tests, 3 s, 2 GiB");
    dir.write(".timelimit", "2\n").judge(&["run"]).exits(2).says("make them agree");
}

#[test]
fn the_default_validator_follows_its_flags() {
    for (flags, answer, output, verdict) in [
        ("", "Yes 1\n", "yES\n\n1", "AC"),
        ("", "1.0\n", "1\n", "WA"),
        ("case_sensitive", "Yes\n", "yes\n", "WA"),
        ("space_change_sensitive", "a b\n", "A b\n", "AC"),
        ("space_change_sensitive", "a b\n", "a b", "WA"),
        ("space_change_sensitive float_tolerance 0.1", "1 2\n", "1.05 0x1p1\n", "AC"),
        ("float_absolute_tolerance 0.1", "100\n", "101\n", "WA"),
        ("float_relative_tolerance 0.1", "100 0\n", "101 0\n", "AC"),
        ("float_relative_tolerance 0.1", "0\n", "0.001\n", "WA"),
        ("float_tolerance 1", "inf x\n", "INF X\n", "AC"),
    ] {
        let dir = TestDir::new();
        dir.write("problem.yaml", format!("validator_flags: {flags}")).write(".timelimit", "1");
        dir.write("data/secret/1.in", output)
            .write("data/secret/1.ans", answer)
            .submit("../sol.c", c(ECHO))
            .gets(verdict);
    }
    package("validator_flags: lenient").judge(&["run"]).exits(2).says("`lenient`");
}

#[test]
fn programs_may_be_folders_with_constants_includes_and_scripts() {
    let dir = package(&format!("{NEW}constants: {{most: 3, slack: {{value: 1}}}}"));
    let checker = r#"long got, want; scanf("%ld", &got); fscanf(fopen(argv[2], "r"), "%ld", &want); return labs(got - want) <= atoi(argv[4]) ? 42 : 43;"#;
    dir.write("output_validator/check.c", c(checker))
        .write("output_validator/build", "#!/bin/sh\ncc check.c -o run && chmod +x run");
    dir.write("data/secret/test_group.yaml", "output_validator_args: ['{{slack}}']")
        .write("data/sample/1.yaml", "output_validator_args: [0]");
    dir.write("input_validators/bounds.c", c("return getchar() - '0' <= {{most}} ? 42 : 43;"))
        .write("input_validators/strict.ctd", "INT(1, {{most}}) SPACE INT(2, 2) NEWLINE");
    dir.write(
        "submissions/accepted/parts/add.c",
        "long add(long a, long b) { return a + b + (a > 1) * {{slack}}; }",
    );
    dir.write(
        "submissions/accepted/parts/start.c",
        c(&format!("long add(long, long); /*main*/ {}", ADD.replace("a + b", "add(a, b)"))),
    );
    dir.write("include/cpp/main.cpp", "#include <cstdio>\nlong solve(long); int main() { printf(\"%ld\", solve(getchar() - '0')); }");
    dir.write("submissions/accepted/function.cpp", "long solve(long a) { return a + 2; }");
    assert_eq!(dir.judge(&["run"]).exits(0).solutions("verdict"), "AC AC AC");
    dir.submit("../mine.cpp", "long solve(long a) { return a + 4; }").gets("WA");
    dir.submit("../mine.cpp", "oops").gets("CE").says("mine.cpp").never_says("judge-store");
    dir.write("data/secret/9.in", "4 1\n")
        .judge(&["verify"])
        .exits(1)
        .says("9.in is not a valid test");
}

#[test]
fn a_test_may_give_the_solution_arguments_and_files() {
    if has("python3") {
        let dir = TestDir::new();
        dir.write("problem.yaml", NEW.replace("0.3", "2").replace("64", "256"))
            .write("data/secret/1.in", "")
            .write("data/secret/1.ans", "a b c");
        dir.write("data/secret/1.yaml", "args: [a]")
            .write("data/secret/1.files/b.txt", "b")
            .write("include/default/c.txt", "c");
        dir.write(
            "submissions/accepted/x/go.py",
            "import sys, util\nprint(sys.argv[1], util.read('b.txt'), util.read('c.txt'))",
        );
        dir.write("submissions/accepted/x/util.py", "def read(name): return open(name).read()");
        dir.write("submissions/submissions.yaml", "accepted/x: {entrypoint: go.py}")
            .judge(&["run"])
            .gets("AC");
    }
}

fn grouped(yaml: &str, file: &str, settings: [&str; 3]) -> TestDir {
    let dir = TestDir::new();
    dir.write("problem.yaml", yaml).write(".timelimit", "0.3");
    for (a, group) in ["g1", "g1", "g2", "g2"].into_iter().enumerate() {
        dir.write(&format!("data/secret/{group}/{a}.in"), format!("{a} 0\n"))
            .write(&format!("data/secret/{group}/{a}.ans"), a.to_string());
    }
    for (folder, text) in ["secret", "secret/g1", "secret/g2"].into_iter().zip(settings) {
        dir.write(&format!("data/{folder}/{file}"), text);
    }
    dir
}

#[track_caller]
fn assert_scores(dir: &TestDir, scores: &[(&str, &str)]) {
    for (fault, score) in scores {
        let ran = dir.submit("../sol.c", faulty(&format!("b += {fault}")));
        assert_eq!(
            format!("{}/{}", ran.solutions("score"), ran.solutions("max_score")),
            *score,
            "{fault}: {}",
            ran.text
        );
    }
}

#[test]
fn legacy_groups_are_added_up_as_the_default_grader_does() {
    let settings = [
        "on_reject: continue\ngrader_flags: accept_if_any_accepted",
        "accept_score: 40\ngrader_flags: min no_errors",
        "accept_score: 30\ngrader_flags: always_accept",
    ];
    let dir = grouped("type: scoring", "testdata.yaml", settings);
    assert_scores(&dir, &[("0", "100/100"), ("a == 1", "60/100"), ("a == 2", "70/100")]);
    dir.write("submissions/partially_accepted/p.c", faulty("b += a == 0")).judge(&["run"]).exits(0);
    dir.write("submissions/partially_accepted/p.c", sum_in_c())
        .judge(&["run"])
        .exits(1)
        .says("part of the points");
}

#[test]
fn new_groups_have_scores_and_prerequisites() {
    let dir = grouped(
        &format!("{NEW}type: scoring"),
        "test_group.yaml",
        ["", "max_score: 40", "max_score: 60\nscore_aggregation: sum\nrequire_pass: secret/g1"],
    );
    assert_scores(&dir, &[("0", "100/100"), ("a == 1", "0/100"), ("a == 2", "70/100")]);
    let halves = r#"char path[9999]; if (getchar() == '3') fputs("0.5", fopen(strcat(strcpy(path, argv[3]), "score_multiplier.txt"), "w")); return 42;"#;
    assert_scores(dir.write("output_validator/v.c", c(halves)), &[("0", "85/100")]);
    assert_scores(
        dir.write("output_validator/v.c", c(&halves.replace("_multiplier", ""))),
        &[("0", "70.5/100")],
    );
}

#[test]
fn submissions_yaml_narrows_what_is_expected() {
    let dir = grouped(
        &format!("{NEW}type: scoring"),
        "test_group.yaml",
        ["", "max_score: 40", "max_score: 60"],
    );
    dir.write("submissions/rejected/half.c", faulty("b += a == 3"));
    for (rules, code) in [
        ("score: 40", 0),
        ("score: [50, 100]", 1),
        ("secret/g1: {permitted: [AC]}\n  secret/g2: {required: [WA]}", 0),
        ("secret/{g1,g2}: {permitted: [AC, TLE]}", 1),
        ("secret/g1/*: {required: [WA]}", 1),
        ("message: expected `3`", 0),
        ("message: never said", 1),
    ] {
        dir.write("submissions/submissions.yaml", format!("rejected/{{half,other}}.*:\n  {rules}"))
            .judge(&["run"])
            .exits(code);
    }
}

#[test]
fn interactive_and_multi_pass_packages_run() {
    let says_input =
        r#"char line[99]; fputs(fgets(line, 99, fopen(argv[1], "r")), stdout); fflush(stdout);"#;
    for (kind, validator) in [
        ("type: multi-pass", RELAY.to_owned()),
        ("type: [interactive, multi-pass]", format!("{says_input} {RELAY}")),
    ] {
        let dir = TestDir::new();
        dir.write("problem.yaml", format!("{NEW}{kind}"))
            .write("data/secret/1.in", "1 7\n")
            .write("output_validator/inner/v.c", c(&validator));
        dir.write("submissions/accepted/a.c", c(CODEC))
            .write("submissions/wrong_answer/b.c", c(&CODEC.replace("n - 1", "n")));
        assert_eq!(dir.judge(&["verify"]).exits(0).solutions("verdict"), "AC WA");
    }
}

#[test]
fn verify_runs_a_packages_own_tests_of_its_programs() {
    let dir = package(NEW);
    dir.write("input_validators/v.c", c("return getchar() == '-' ? 43 : 42;"))
        .write("data/invalid_input/a.in", "-1 1\n");
    dir.write("data/invalid_output/b.in", "1 1\n")
        .write("data/invalid_output/b.ans", "2\n")
        .write("data/invalid_output/b.out", "3\n");
    dir.judge(&["verify"]).exits(0);
    dir.write("data/invalid_input/a.in", "1 1\n").write("data/invalid_output/b.out", "2\n");
    dir.judge(&["verify"])
        .exits(1)
        .says("no validator rejects invalid_input/a")
        .says("the checker accepts invalid_output/b");
}

#[test]
fn what_could_change_a_verdict_is_refused_by_name() {
    package(&format!("{NEW}type: submit-answer")).judge(&["run"]).exits(2).says("submit-answer");
    package("problem_format_version: 2031-01").judge(&["run"]).exits(2).says("2031-01");
    package("validation: custom").judge(&["run"]).exits(2).says("output validator");
    package("validation: custom")
        .write("output_validators/v.hs", "")
        .judge(&["run"])
        .exits(2)
        .says("v.hs");
    package("type: scoring")
        .write("data/testdata.yaml", "grading: custom")
        .judge(&["run"])
        .exits(2)
        .says("graders");
    package("limits: [").judge(&["run"]).exits(2).says("problem.yaml");
}

fn zip_up(dir: &TestDir, extra: impl FnOnce(&mut zip::ZipWriter<std::fs::File>)) {
    let mut zip = zip::ZipWriter::new(std::fs::File::create(dir.outside("sum.zip")).unwrap());
    for file in walkdir::WalkDir::new(&dir.root)
        .into_iter()
        .flatten()
        .filter(|entry| entry.file_type().is_file())
    {
        zip.start_file(
            file.path().strip_prefix(dir.outside("")).unwrap().to_str().unwrap(),
            SimpleFileOptions::default(),
        )
        .unwrap();
        zip.write_all(&std::fs::read(file.path()).unwrap()).unwrap();
    }
    extra(&mut zip);
    zip.finish().unwrap();
}

#[test]
fn a_zip_is_run_and_stressed_like_its_folder() {
    let mut dir = package(NEW);
    zip_up(&dir, |zip| {
        zip.add_symlink("sum/data/secret/same.in", "9.in", SimpleFileOptions::default()).unwrap()
    });
    dir.root = dir.outside("");
    let ran = dir.judge(&["run", "sum.zip"]);
    assert_eq!(
        ran.gets("AC").says("4 tests").solutions("solution"),
        "sum.zip/sum/submissions/accepted/sum.c"
    );
    dir.judge(&["run", "sum.zip", &ran.solutions("solution")]).gets("AC");
    let ran = dir.write("sol.c", faulty("b += a > 50")).judge(&[
        "stress",
        "sum.zip",
        "sol.c",
        "--format",
        "int(0, 99) int(0, 99)",
    ]);
    assert_eq!(ran.finds("WA"), dir.read(ran.json["failure"]["input_file"].as_str().unwrap()));
}

#[test]
fn an_archive_cannot_reach_outside_its_folder() {
    let dir = package(NEW).with_own_cache();
    let (victim, options) = (dir.outside("victim"), SimpleFileOptions::default());
    for name in ["../../../../victim", victim.to_str().unwrap()] {
        zip_up(&dir, |zip| zip.start_file(name, options).unwrap());
        dir.judge(&["run", "../sum.zip"]).exits(2).says("outside the archive");
    }
    zip_up(&dir, |zip| {
        zip.add_symlink("sum/data/secret/x.in", dir.outside("config.toml").display(), options)
            .unwrap()
    });
    dir.judge(&["run", "../sum.zip"]).exits(2).says("the link");
    zip_up(&dir, |zip| {
        zip.add_symlink("door", dir.outside("").display(), options).unwrap();
        zip.start_file("door/victim", options).unwrap();
    });
    dir.judge(&["run", "../sum.zip"]).exits(2).says("sum.zip");
    assert!(!victim.exists());
    dir.write("../sum.zip", "no zip").judge(&["run", "../sum.zip"]).exits(2).says("cannot unpack");
}

#[test]
fn an_archive_that_claims_too_much_is_refused_at_once() {
    let dir = package(NEW);
    zip_up(&dir, |_| ());
    let mut bytes = std::fs::read(dir.outside("sum.zip")).unwrap();
    let headers: Vec<_> = memchr::memmem::find_iter(&bytes, b"PK\x01\x02").collect();
    for header in headers {
        // The last byte of the unpacked size.
        bytes[header + 27] = 0x7f;
    }
    dir.write("../sum.zip", bytes).judge(&["run", "../sum.zip"]).exits(2).says("more than 4 GiB");
}

#[test]
fn a_class_is_graded_on_a_package_without_seeing_its_secret_tests() {
    let dir = package("problem_format_version: 2025-09\ntype: scoring\n");
    dir.write("include/c/offset.h", "#define OFFSET 0\n").write("data/secret/9.in", "3 987654\n");
    dir.write("data/secret/9.ans", "987657\n");
    let including = |fault| format!("#include \"offset.h\"\n{}", faulty(fault));
    dir.hand_in("ann.c", including("b += OFFSET")).hand_in("bob.c", including("b += a == 3"));
    dir.hand_in("eve.c", format!("#include {:?}", dir.path("submissions/accepted/sum.c")));
    assert_eq!(dir.grade(&[]).exits(0).marks(), ["ann=100", "bob=50", "eve=0"]);
    assert!(dir.read("../out/report.html").contains("987654"));
    assert!(!dir.read("../out/feedback/bob.html").contains("987654"));

    dir.write("data/secret/9.yaml", "full_feedback: true").grade(&[]).exits(0);
    assert!(dir.read("../out/feedback/bob.html").contains("987654"));
    dir.write("include/c/offset.h", "#define OFFSET 1\n");
    assert_eq!(dir.grade(&[]).marks(), ["ann=0", "bob=50", "eve=0"]);
    dir.link("../own/sum.c", dir.path("submissions/accepted/sum.c"));
    dir.judge(&["run", ".", "../own/sum.c", "--untrusted"]).exits(2).says("is a link");
}
