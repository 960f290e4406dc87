//! `judge stress`: where inputs come from, what is skipped, and what is kept.

use std::process::Stdio;
use std::time::Duration;

use rustix::process::{Pid, Signal, kill_process};

use crate::support::programs::{SPIN, c, on_array, sum_in_c};
use crate::support::test_dir::{JUDGE, RunOutput, TestDir, eventually, processes_naming, skip};

const ARRAY: &str = "n:int(1, 1e5); a:int(-1e9, 1e9)[n]";
const SUM: &str = "FOR(i, n) r += a[i];";
/// Wrong when three or more values are positive.
const WRONG_SUM: &str = "long k = 0; FOR(i, n) r += a[i], k += a[i] > 0; r += k >= 3;";
const GENERATOR: &str = r#"srand(atoi(argv[1]) + 1); int n = atoi(argv[2]) + 20; printf("%d\n", n);
    for (int i = 0; i < n; i++) printf("%d%c", rand() % 2000 - 1000, i + 1 < n ? ' ' : '\n');"#;

fn dir(manifest: &str, reference: &str, solution: &str) -> TestDir {
    let dir = TestDir::new();
    dir.manifest(manifest)
        .write("reference.c", on_array(reference))
        .write("sol.c", on_array(solution));
    dir
}

fn described(reference: &str, solution: &str) -> TestDir {
    dir(&format!("[input]\nformat = '{ARRAY}'"), reference, solution)
}

#[test]
fn a_failure_is_shrunk_shown_saved_and_run_from_then_on() {
    let dir = described(SUM, WRONG_SUM);
    let ran = dir.judge(&["stress", "sol.c"]);
    assert_eq!(ran.finds("WA"), "3\n1 1 1\n");
    ran.says("expected\n    3\n").says("received\n    4\n").says("judge stress sol.c --seed");
    let saved = ran.json["failure"]["input_file"].as_str().unwrap();
    assert!(saved.starts_with("tests/stress-"));
    assert_eq!(
        (dir.read(saved), dir.read(&saved.replace(".in", ".ans"))),
        ("3\n1 1 1\n".into(), "3\n".into())
    );
    dir.judge(&["run", "sol.c"]).gets("WA").says("tests/stress-");
    dir.submit("right.c", on_array(SUM)).gets("AC");
}

#[test]
fn a_saved_test_that_was_edited_is_not_overwritten() {
    let dir = described(SUM, WRONG_SUM);
    let saved = || {
        dir.judge(&["stress", "sol.c"]).json["failure"]["input_file"].as_str().unwrap().to_owned()
    };
    let first = saved();
    assert_eq!(saved(), first);
    dir.write(&first, "1\n3\n");
    assert_ne!(saved(), first);
    assert_eq!(dir.read(&first), "1\n3\n");
}

#[test]
fn flags_supply_everything_in_a_bare_folder_and_the_replay_command_works() {
    let dir = TestDir::new();
    dir.write("brute.c", on_array(SUM)).write("sol.c", on_array(WRONG_SUM));
    let ran = dir.judge(&[
        "stress",
        "sol.c",
        "--reference",
        "brute.c",
        "--no-save",
        "--format",
        &ARRAY.replace("; ", "\n"),
    ]);
    assert_eq!(ran.finds("WA"), "3\n1 1 1\n");
    let words = shlex::split(ran.text.lines().last().unwrap()).unwrap();
    let again = dir.judge(&words[1..].iter().map(String::as_str).collect::<Vec<_>>());
    assert_eq!(
        (&again.json["failure"], &again.json["iterations"]),
        (&ran.json["failure"], &1.into())
    );
    assert!(!dir.path("tests").exists());
    dir.judge(&["stress", "sol.c"]).exits(2).says("--format");
}

#[test]
fn a_seed_gives_the_same_failure_at_any_number_of_jobs() {
    let dir = described(SUM, "FOR(i, n) r += a[i]; r += n > 4 && (a[0] ^ a[1]) % 7 == 3;");
    let reports = ["1", "2", "7"]
        .map(|jobs| dir.judge(&["stress", "sol.c", "--no-save", "--seed", "77", "-j", jobs]).json);
    assert!(
        reports[0]["iterations"].as_u64() > Some(1) && reports[0]["failure"]["verdict"] == "WA"
    );
    assert!(reports.iter().all(|report| *report == reports[0]));
}

#[test]
fn a_right_solution_survives_its_budget() {
    let dir = described(SUM, SUM);
    let ran = dir.judge(&["stress", "sol.c", "--iterations", "150"]);
    ran.exits(0).says("no failure").says("--seed 150");
    assert!(ran.json["iterations"] == 150 && ran.json["failure"].is_null());
    assert!(
        dir.judge(&["stress", "sol.c", "--duration", "300ms"]).exits(0).json["iterations"].as_u64()
            > Some(0)
    );
}

#[test]
fn every_kind_of_failure_is_found_without_a_reference_and_keeps_its_kind() {
    for (verdict, fault) in [
        ("RE", "exit(1);"),
        ("TLE", "spin(20);"),
        ("MLE", "{ volatile char *p = malloc(1 << 27); FOR(i, 1 << 15) p[i << 12] = 1; }"),
        ("OLE", "FOR(i, 999999) puts(\"more\");"),
    ] {
        let dir = TestDir::new();
        dir.manifest("[limits]\ntime = '200ms'\nmemory = 32\noutput = 1");
        dir.write(
            "sol.c",
            on_array(&format!("{SPIN} /*main*/ if (n >= 3 && a[n - 1] > 5) {fault}")),
        );
        let ran = dir.judge(&["stress", "sol.c", "--format", ARRAY]);
        assert_eq!(ran.says("no reference").finds(verdict), "3\n0 0 6\n");
        dir.judge(&["run", "sol.c"]).gets(verdict).says("any output passes");
    }
}

#[test]
fn shrinking_does_not_drift_to_another_kind_of_failure() {
    let dir = described(SUM, "if (n < 5) return 1; FOR(i, n) r += a[i]; r++;");
    let ran = dir.write("gen.c", c(GENERATOR)).judge(&["stress", "sol.c", "--gen", "gen.c"]);
    assert_eq!(ran.finds("WA"), "5\n0 0 0 0 0\n");
}

#[test]
fn a_slow_reference_holds_the_size_down() {
    let manifest = format!("[input]\nformat = '{ARRAY}'\n[limits]\nhelper_time = '300ms'");
    let dir = dir(&manifest, &format!("if (n > 40) sleep(20); {SUM}"), SUM);
    dir.judge(&["stress", "sol.c", "--iterations", "500"])
        .exits(0)
        .says("the reference would be too slow")
        .says("Up to size 100000, the solution ran without the reference");
    dir.write("reference.c", c("sleep(20);"))
        .judge(&["stress", "sol.c"])
        .exits(2)
        .says("answered none");
    dir.write("reference.c", c("abort();"))
        .judge(&["stress", "sol.c"])
        .exits(2)
        .says("reference.c")
        .says("the input");
}

#[test]
fn a_crash_on_a_large_input_comes_early_and_needs_no_answer() {
    let manifest = format!("[input]\nformat = '{ARRAY}'\n[limits]\nhelper_time = '300ms'");
    let dir = dir(
        &manifest,
        &format!("if (n > 40) sleep(20); {SUM}"),
        &format!("if (n > 5000) return 3; {SUM}"),
    );
    let ran =
        dir.judge(&["stress", "sol.c", "--seed=12345", "--iterations=30", "--shrink-time=1s"]);
    ran.exits(1).says("needs no answer").says("tests/stress-unchecked-");
    // The reference is not asked about the saved test either.
    dir.judge(&["run", "sol.c"]).gets("RE");
    dir.submit("right.c", on_array(SUM)).gets("AC");
}

#[test]
fn a_small_wrong_answer_is_preferred_to_a_large_failure() {
    let dir = described(SUM, &format!("if (n > 5000) return 3; {SUM} r += n == 9;"));
    assert!(dir.judge(&["stress", "sol.c"]).finds("WA").starts_with("9\n"));
}

#[test]
fn a_generator_that_ignores_its_seed_gets_a_warning() {
    let dir = dir("", SUM, SUM);
    let stress = |generator: &str| {
        dir.write("gen.c", c(generator)).judge(&[
            "stress",
            "sol.c",
            "--gen",
            "gen.c",
            "--iterations",
            "5",
        ])
    };
    stress(GENERATOR).exits(0).never_says("warning");
    stress(r#"puts("1\n5");"#).exits(0).says("warning").says("ignores its seed");
    stress(r#"printf("1\n%d\n", getpid());"#).exits(0).says("will not replay");
}

#[test]
fn a_generator_that_prints_an_invalid_input_is_the_problems_fault() {
    let dir = described(SUM, WRONG_SUM);
    dir.write("gen.c", c(r#"printf("2\n%s\n", argv[1]);"#));
    dir.judge(&["stress", "sol.c", "--gen", "gen.c"])
        .exits(2)
        .says("invalid input")
        .says("gen.c")
        .says("line 2");
}

const VALIDATOR: &str = r#"int n, x; if (scanf("%d", &n) != 1 || n < 1 || getchar() != '\n') return 1;
    while (n--) if (scanf("%d", &x) != 1 || x == 1 || getchar() != (n ? ' ' : '\n')) return 1; return getchar() != EOF;"#;

#[test]
fn with_only_a_validator_lines_and_tokens_are_cut() {
    let dir = dir("validator = 'validate.c'\n[[tests]]\ngenerator = 'gen.c'", SUM, WRONG_SUM);
    dir.write("gen.c", c(&GENERATOR.replace("rand() % 2000", "rand() % 1000 * 2")))
        .write("validate.c", c(VALIDATOR));
    assert_eq!(dir.judge(&["stress", "sol.c"]).finds("WA"), "3\n2 2 2\n");
}

#[test]
fn a_validator_also_limits_what_a_format_makes() {
    let dir =
        dir(&format!("validator = 'validate.c'\n[input]\nformat = '{ARRAY}'"), SUM, WRONG_SUM);
    assert_eq!(
        dir.write("validate.c", c(VALIDATOR)).judge(&["stress", "sol.c", "--no-save"]).finds("WA"),
        "3\n2 2 2\n"
    );
    dir.write("validate.c", c("return 1;"))
        .judge(&["stress", "sol.c", "--iterations", "9"])
        .exits(2)
        .says("refused all");
}

#[test]
fn with_neither_only_the_generator_makes_smaller_inputs() {
    let dir = dir("", SUM, "FOR(i, n) r += a[i]; r += n >= 22;");
    let ran = dir
        .write("gen.c", c(GENERATOR))
        .judge(&["stress", "sol.c", "--gen", "gen.c", "--seed", "102"]);
    assert!(ran.says("Shrunk from").finds("WA").starts_with("22\n"));
}

#[test]
fn the_problems_checker_decides() {
    let dir = dir(
        &format!("[input]\nformat = '{ARRAY}'\n[checker]\nprogram = 'check.c'"),
        SUM,
        WRONG_SUM,
    );
    dir.write("check.c", c("")).judge(&["stress", "sol.c", "--iterations", "100"]).exits(0);
    dir.write("check.c", c("return 3;")).judge(&["stress", "sol.c"]).exits(2).says("check.c");
}

#[test]
fn an_interruption_while_shrinking_keeps_the_best_so_far() {
    let dir = TestDir::new().with_own_cache();
    // The first input fails. On any that passes, the program stalls under a new name.
    let stalling = r#"long a; if (argc > 1) sleep(30); scanf("%ld", &a);
        if (a <= 1000) execl(argv[0], argv[0], "stalls", NULL); return 1;"#;
    dir.write("sol.c", c(stalling)).write("gen.c", c(r#"printf("%d\n", 5000 + atoi(argv[1]));"#));
    let arguments = [
        "stress",
        "sol.c",
        "--gen",
        "gen.c",
        "--format",
        "a:int(0, 1e9)",
        "--time-limit",
        "30",
        "--json",
        "-",
    ];
    let judge = dir
        .command(JUDGE, &arguments)
        .stdout(Stdio::piped())
        .stderr(Stdio::piped())
        .spawn()
        .unwrap();
    let stalls = |process: &std::path::PathBuf| {
        std::fs::read(process.join("cmdline")).is_ok_and(|line| line.ends_with(b"stalls\0"))
    };
    assert!(eventually(Duration::from_secs(60), || processes_naming(&dir.cache)
        .iter()
        .any(stalls)));
    kill_process(Pid::from_child(&judge), Signal::INT).unwrap();
    let ran = RunOutput::new(judge.wait_with_output().unwrap());
    let saved = ran.exits(130).says("cut short").json["failure"]["input_file"].as_str().unwrap();
    assert!(dir.read(saved).trim().parse::<u64>().unwrap() > 1000);
}

#[test]
fn a_crash_in_c_is_traced_to_its_line_here_and_in_run() {
    let dir = TestDir::sum();
    if !dir
        .write("../probe.c", c(""))
        .command("cc", &["-fsanitize=address,undefined", "../probe.c", "-o", "../probe"])
        .output()
        .unwrap()
        .status
        .success()
    {
        skip("the sanitizers are not installed");
        return;
    }
    dir.submit("sol.c", "int main(void) {\n  *(volatile int *)8 = 1;\n}")
        .gets("RE")
        .says("sol.c:2");
    dir.judge(&["stress", "sol.c", "--format", "int(1, 9)", "--no-save"]).exits(1).says("sol.c:2");
    let silent = "#include <stdio.h>\n#include <stdlib.h>\nint main(void) { volatile char *volatile p = malloc(4);\n  p[4] = 1; puts(\"3\"); }";
    dir.submit("silent.c", silent).gets("AC");
    dir.judge(&["run", "silent.c", "--sanitize"])
        .gets("RE")
        .says("silent.c:4: heap-buffer-overflow");
    dir.judge(&["stress", "silent.c", "--format", "int(1, 9)", "--sanitize"])
        .exits(1)
        .says("silent.c:4");
    dir.write("right.c", sum_in_c())
        .judge(&["run", "right.c", "--sanitize", "--memory-limit", "16", "--test", "tests/1"])
        .gets("AC");
}

#[test]
fn a_compile_error_is_a_failure() {
    let ran = described(SUM, "oops").judge(&["stress", "sol.c"]);
    assert_eq!(ran.exits(1).says("oops").json["failure"]["verdict"], "CE");
}

#[test]
fn a_format_makes_and_validates_tests_for_run() {
    let dir = dir(
        &format!("[input]\nformat = '{ARRAY}'\n[[tests]]\nsize = 50\ncount = 2\n[[tests]]"),
        SUM,
        "FOR(i, n) r += a[i]; r += n > 50;",
    );
    let ran = dir.judge(&["run", "sol.c"]);
    assert_eq!(ran.tests("name"), "generated/input-1 generated/input-2 generated/input-3");
    assert_eq!(ran.tests("verdict"), "AC AC WA");
    dir.write("tests/1.in", "2\n5 1000000001\n")
        .judge(&["run", "sol.c"])
        .exits(2)
        .says("tests/1.in")
        .says("line 2, column 3")
        .says("1000000000");
}

#[test]
fn a_bad_or_absurd_format_is_refused_at_its_place() {
    let dir = dir("[input]\nformat = \"\"\"\nn:int(1, 9)\na:int(1, 9)[m]\n\"\"\"", SUM, SUM);
    dir.judge(&["stress", "sol.c"])
        .exits(2)
        .says("problem.toml:4")
        .says("a:int(1, 9)[m]\n              ^");
    let nested = format!("{}int(1, 2){}", "repeat 2 {\n".repeat(5000), "\n}".repeat(5000));
    for format in ["a:int(1, 9)[1e12]", "n:int(1, 1e12); a:int(1, 9)[n]", &nested] {
        dir.manifest("")
            .judge(&["stress", "sol.c", "--format", format])
            .exits(2)
            .says("--format, line");
    }
}
