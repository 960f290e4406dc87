//! `judge verify`: each fault and each warning, on a problem that has only that one.

use crate::support::programs::{ADD, SPIN, c, sum_in_c};
use crate::support::test_dir::{RunOutput, TestDir};

const GENERATOR: &str = r#"printf("%d %d\n", atoi(argv[1]) % 7 + 2, atoi(argv[2]));"#;
const FORMAT: &str = "[input]\nformat = 'a:int(0, 9) b:int(0, 9)'";

/// A problem with nothing wrong, apart from `extra`.
fn sound(extra: &str) -> TestDir {
    let dir = TestDir::new();
    dir.manifest(&format!(
        "{extra}\n{FORMAT}\n[[tests]]\ngenerator = 'gen.c'\nsize = 5\ngroup = 'large'"
    ));
    dir.write("statement.md", "Add.")
        .write("samples/1.in", "0 9\n")
        .write("samples/1.ans", "9\n")
        .write("tests/1.in", "9 0\n");
    dir.write("gen.c", c(GENERATOR)).write("reference.c", sum_in_c()).write("right.c", sum_in_c());
    dir
}

fn verify(dir: &TestDir) -> RunOutput {
    dir.judge(&["verify", "."])
}

#[track_caller]
fn assert_fault(dir: &TestDir, words: &str) {
    let ran = verify(dir);
    ran.exits(1).says("fault: ").says(words);
    assert!(!ran.json["problems"][0]["faults"].as_array().unwrap().is_empty());
}

#[track_caller]
fn assert_warning(dir: &TestDir, words: &str) {
    let ran = verify(dir);
    ran.exits(0).says(words).says("0 faults, 1 warning");
    assert!(ran.json["problems"][0]["warnings"][0].as_str().unwrap().contains(words));
}

#[test]
fn a_sound_problem_ends_with_a_table_and_a_suggested_limit() {
    let dir = sound("[expect]\n'wrong.c' = 'WA'");
    let ran = verify(dir.write("wrong.c", c("puts(getchar() == '9' ? \"9\" : \"1\");")));
    ran.exits(0).says("0 faults, 0 warnings").says("suggested time limit: ");
    let row = |name: &str| {
        let line = ran.text.lines().find(|line| line.trim_start().starts_with(name)).unwrap();
        line.split_whitespace()
            .filter(|word| word.starts_with(char::is_alphabetic) && *word != "ms")
            .collect::<Vec<_>>()
            .join(" ")
    };
    assert_eq!(row("solution"), "solution samples tests large score expected");
    assert_eq!([row("right.c"), row("wrong.c")], ["right.c AC AC AC AC", "wrong.c WA AC WA WA"]);
    assert_eq!(ran.solutions("verdict"), "AC WA");
}

#[test]
fn each_invalid_test_is_a_fault() {
    let dir = sound("");
    dir.write("tests/2.in", "10 0\n").write("tests/3.in", "1  1\n");
    verify(&dir)
        .exits(1)
        .says("tests/2.in is not a valid test")
        .says("tests/3.in is not a valid test");
    let dir = sound("validator = 'validate.c'");
    assert_fault(dir.write("validate.c", c("return getchar() == '9';")), "tests/1.in");
}

#[test]
fn a_fixed_answer_that_the_reference_contradicts_is_a_fault() {
    assert_fault(sound("").write("tests/1.ans", "8\n"), "the reference contradicts tests/1.ans");
}

#[test]
fn a_generator_that_does_not_repeat_itself_is_a_fault() {
    for varying in ["time(0)", "getpid()"] {
        let dir = sound("");
        dir.manifest("[[tests]]\ngenerator = 'gen.c'")
            .write("gen.c", c(&format!(r#"printf("%ld 1\n", (long){varying});"#)));
        assert_fault(&dir, "gen.c gives different output for the same seed");
    }
}

/// A problem whose answers have two numbers, and whose checker has this body after reading them.
fn checked_by(body: &str) -> TestDir {
    let dir = sound("[checker]\nprogram = 'check.c'");
    let twice = c(&format!("{ADD} printf(\"%ld\\n\", a + b);"));
    dir.write("reference.c", &twice).write("right.c", &twice).write("samples/1.ans", "9\n9\n");
    let reads = r#"long x = 0, y = 0, sum = 0; int count = fscanf(fopen(argv[2], "r"), "%ld %ld", &x, &y); fscanf(fopen(argv[3], "r"), "%ld", &sum);"#;
    dir.write("check.c", c(&format!("{reads} {body}")));
    dir
}

const STRICT: &str = "return count != 2 || x != sum || y != sum;";

#[test]
fn a_checker_that_rejects_the_reference_is_a_fault() {
    verify(&checked_by(STRICT)).exits(0);
    assert_fault(&checked_by("return 1;"), "the checker rejects the reference's output");
    assert_fault(&checked_by("abort();"), "the checker rejects the reference's output");
}

#[test]
fn a_checker_that_accepts_junk_is_a_fault() {
    for (count, junk) in [(-1, "empty output"), (1, "truncated output"), (0, "random bytes")] {
        assert_fault(
            &checked_by(&format!("if (count == {count}) return 0; {STRICT}")),
            &format!("the checker accepts {junk}"),
        );
    }
}

#[test]
fn a_checker_that_crashes_on_junk_is_a_fault() {
    assert_fault(
        &checked_by(&format!("assert(count == 2); {STRICT}")),
        "the checker crashes on empty output",
    );
}

#[test]
fn a_solution_without_its_expected_verdict_is_a_fault() {
    assert_fault(sound("").write("wrong.c", c("")), "wrong.c: WA on samples/1");
    assert_fault(&sound("[expect]\n'right.c' = 'WA'"), "passes every test, but WA was expected");
    assert_fault(sound("").write("bad.c", "oops"), "bad.c: CE");
}

#[test]
fn duplicate_tests_get_a_warning() {
    assert_warning(sound("").write("tests/2.in", "0 9\r\n"), "tests/2 is a duplicate of samples/1");
}

#[test]
fn a_bound_that_no_test_reaches_gets_a_warning() {
    assert_warning(sound("").write("tests/1.in", "8 0\n"), "a at its upper bound 9");
}

#[test]
fn solutions_near_the_limit_get_a_warning() {
    let spins = |seconds: f64| c(&format!("{SPIN} /*main*/ {ADD} if (a == 9) spin({seconds});"));
    let dir = sound("");
    assert_warning(dir.write("right.c", spins(0.6)), "over half the time limit");
    verify(&dir).says("suggested time limit: 2 s");
    let dir = sound("[expect]\n'slow.c' = 'TLE'");
    assert_warning(dir.write("slow.c", spins(1.2)), "under 1.5 times the time limit");
    verify(dir.write("slow.c", spins(9.0))).exits(0).says("0 warnings");
}

#[test]
fn no_statement_or_no_samples_gets_a_warning() {
    let dir = sound("");
    std::fs::remove_file(dir.path("statement.md")).unwrap();
    assert_warning(&dir, "no statement");
    let dir = sound("");
    std::fs::rename(dir.path("samples"), dir.path("tests/more")).unwrap();
    assert_warning(&dir, "no samples");
}

#[test]
fn a_folder_is_verified_whole_even_if_some_problems_are_broken() {
    let dir = TestDir::new();
    for name in ["a", "b"] {
        dir.write(&format!("problems/{name}/tests/1.in"), "1 2\n")
            .write(&format!("solutions/{name}/reference.c"), sum_in_c());
    }
    assert_eq!(dir.judge(&["verify", "problems"]).exits(0).solutions("problem"), "a b");
    dir.write("problems/c/problem.toml", "oops").write("solutions/a/reference.c", c("abort();"));
    let ran = dir.judge(&["verify", "problems"]);
    assert_eq!(
        ran.exits(2)
            .says("c/problem.toml:1")
            .says("SIGABRT")
            .says("2 could not be checked")
            .solutions("problem"),
        "b"
    );
    dir.judge(&["verify", "b"]).exits(0);
}
