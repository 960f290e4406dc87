//! Generated tests, groups, scores and expected verdicts.

use crate::support::programs::{c, installed, sum_in_c};
use crate::support::test_dir::TestDir;

const GENERATOR: &str = r#"printf("%d %d\n", atoi(argv[1]), atoi(argv[2]));"#;

/// Right unless the first number is `wrong_on`.
fn wrong_on(wrong_on: &str) -> String {
    c(&format!(r#"long a, b; scanf("%ld %ld", &a, &b); printf("%ld\n", a + b + ({wrong_on}));"#))
}

fn generated(plan: &str) -> TestDir {
    let dir = TestDir::new();
    dir.manifest(plan).write("gen/random.c", c(GENERATOR)).write("reference.c", sum_in_c());
    dir
}

#[test]
fn generators_get_a_pinned_seed_and_the_size() {
    let dir = generated(
        "[[tests]]\ngenerator = 'gen/random.c'\ncount = 2\n[[tests]]\ngenerator = 'gen/random.c'\nargs = '{size} {seed}'\nsize = 2e5\nseed = 7",
    );
    let ran = dir.submit("sol.c", c(""));
    assert_eq!(ran.tests("name"), "generated/random-1 generated/random-2 generated/random-3");
    ran.gets("WA").says("1156874260 100");
    dir.judge(&["run", "sol.c", "--test", "random-3"]).gets("WA").says("200000 7");
    dir.submit("sol.c", sum_in_c()).gets("AC");
}

#[test]
fn helpers_may_be_in_any_language_read_the_problem_and_start_processes() {
    for (name, source) in installed([
        (
            "gen/random.py",
            "import random, subprocess\nsubprocess.run(['cat', 'numbers.txt'])\nrandom.random()",
        ),
        (
            "gen/random.js",
            "console.log(require('fs').readFileSync(__dirname + '/../numbers.txt', 'utf8'))",
        ),
        (
            "gen/random.java",
            "class G { public static void main(String[] a) throws Exception { new java.io.FileInputStream(\"numbers.txt\").transferTo(System.out); } }",
        ),
    ]) {
        let dir = generated(&format!("[[tests]]\ngenerator = '{name}'"));
        dir.write(name, source)
            .write("numbers.txt", "40 2\n")
            .submit("sol.c", c("puts(\"42\");"))
            .gets("AC");
        dir.write("numbers.txt", "40 3\n").judge(&["run", "sol.c"]).gets("WA");
    }
}

#[test]
fn a_failing_generator_or_reference_blames_no_solution() {
    for helper in ["gen/random.c", "reference.c"] {
        for (body, sign) in [
            ("fputs(\"gave up\", stderr); abort();", "gave up"),
            ("sleep(100);", "helper_time"),
            ("oops", "oops"),
        ] {
            let dir = generated(
                "[[tests]]\ngenerator = 'gen/random.c'\ncount = 50\n[limits]\nhelper_time = '200ms'",
            );
            let ran = dir.write(helper, c(body)).submit("sol.c", sum_in_c());
            ran.exits(2).says(helper).says(sign).never_says("sol.c");
        }
    }
}

#[test]
fn every_test_must_pass_the_validator() {
    let dir = TestDir::sum();
    dir.manifest("validator = 'validate.c'");
    dir.write("validate.c", c(r#"int first = getchar(); if (first == '-') { fputs("negative", stderr); return 1; } return first == '1' ? 0 : 42;"#));
    dir.write("tests/2.in", "2 1\n")
        .write("tests/2.out", "3\n")
        .submit("sol.c", sum_in_c())
        .gets("AC");
    dir.write("tests/2.in", "-1 4\n")
        .judge(&["run", "sol.c"])
        .exits(2)
        .says("tests/2.in")
        .says("negative");
}

fn scored(extra: &str) -> TestDir {
    let dir = TestDir::new();
    dir.manifest(&format!(
        "[groups.small]\npoints = 20\n[groups.each]\npoints = 30\nscoring = 'each'\n[groups.large]\npoints = 50\nrequires = ['small']\nhidden = true\n{extra}"
    ));
    for (number, group) in
        ["small", "small", "each", "each", "each", "large"].into_iter().enumerate()
    {
        dir.write(&format!("tests/{group}/{number}.in"), format!("{number} 7000\n"));
    }
    dir.write("reference.c", sum_in_c());
    dir
}

#[test]
fn groups_give_scores() {
    let dir = scored("");
    for (fault, score) in
        [("0", "100"), ("a == 1", "30"), ("a == 3", "90"), ("a == 5", "50"), ("1", "0")]
    {
        let ran = dir.submit("sol.c", wrong_on(fault));
        assert_eq!(
            (ran.solutions("score"), ran.solutions("max_score")),
            (score.into(), "100".into())
        );
    }
    assert_eq!(TestDir::sum().submit("sol.c", c("")).solutions("score"), "0");
}

#[test]
fn a_hidden_group_shows_only_its_verdict() {
    let dir = scored("");
    dir.submit("sol.c", wrong_on("a == 5"))
        .gets("WA")
        .says("hidden")
        .never_says("5 7000")
        .never_says("`7005`");
    dir.judge(&["run", "sol.c", "--show-hidden"]).gets("WA").says("5 7000");
}

#[test]
fn the_first_failing_test_decides_at_any_number_of_jobs() {
    let dir = scored("");
    dir.write("sol.c", wrong_on("a == 1 ? usleep(300000) + 1 : a == 2 ? (exit(1), 0) : 0"));
    for jobs in ["1", "8"] {
        assert_eq!(
            dir.judge(&["run", "sol.c", "-j", jobs]).gets("WA").tests("verdict"),
            "AC WA RE AC AC AC"
        );
        let ran = dir.judge(&["run", "sol.c", "-j", jobs, "--fail-fast"]);
        assert_eq!(ran.gets("WA").tests("verdict"), "AC WA SKIPPED SKIPPED SKIPPED SKIPPED");
    }
}

#[test]
fn an_expected_failure_skips_what_cannot_score_and_exits_0() {
    let dir = scored("[expect]\n'sol.c' = 'WA'");
    let ran = dir.write("sol.c", wrong_on("a == 2")).judge(&["run"]);
    // The tests after it still earn points.
    assert_eq!(ran.exits(0).says(" 90/100").tests("verdict"), "AC AC WA AC AC AC");
    let ran = dir.write("sol.c", wrong_on("a == 0")).judge(&["run"]);
    assert_eq!(ran.exits(0).says(" 30/100").tests("verdict"), "WA SKIPPED AC AC AC SKIPPED");
    dir.judge(&["run", "sol.c"]).gets("WA");
    dir.write("sol.c", sum_in_c()).judge(&["run"]).exits(1).says("WA was expected");
    dir.write("sol.c", c("return 1;")).judge(&["run"]).exits(1).says("WA was expected");
}

#[test]
fn a_failing_solution_can_be_held_to_a_group() {
    let dir = scored("[expect]\n'sol.c' = { verdict = 'WA', passes = ['each'] }");
    let ran = dir.write("sol.c", wrong_on("a == 0")).judge(&["run"]);
    assert_eq!(ran.exits(0).tests("verdict"), "WA SKIPPED AC AC AC SKIPPED");
    dir.write("sol.c", wrong_on("a == 0 || a == 3"))
        .judge(&["run"])
        .exits(1)
        .says("tests/each/3, which it is expected to pass");
}

#[test]
fn tests_are_selected_by_name_folder_or_pattern() {
    let dir = scored("");
    dir.write("sol.c", sum_in_c());
    for (pattern, names) in [
        ("tests/each/3", "tests/each/3"),
        ("small", "tests/small/0 tests/small/1"),
        ("*/[15]", "tests/small/1 tests/large/5"),
    ] {
        assert_eq!(dir.judge(&["run", "sol.c", "--test", pattern]).gets("AC").tests("name"), names);
    }
    dir.judge(&["run", "sol.c", "--test", "nothing"]).exits(2).says("no test");
}
