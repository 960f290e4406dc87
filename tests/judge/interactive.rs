//! Interactive and multi-pass problems, in both conventions.

use crate::support::programs::{SPIN, c};
use crate::support::test_dir::{RunOutput, TestDir, has};

/// Says the test's number, and wants it back doubled. `RIGHT` and `WRONG` are its exit codes.
const DOUBLING: &str = r#"long n, reply; fscanf(fopen(argv[1], "r"), "%ld", &n); printf("%ld\n", n); fflush(stdout);
    if (scanf("%ld", &reply) != 1 || reply != 2 * n) { puts("no"); fflush(stdout); fputs("not the double", stderr); usleep(2000); return WRONG; }
    puts("yes"); return RIGHT;"#;
const DOUBLER: &str = r#"long n; scanf("%ld", &n); printf("%ld\n", 2 * n); fflush(stdout);"#;
const WRONG_REPLY: &str = r#"long n; char word[9]; scanf("%ld", &n); puts("-1"); fflush(stdout);"#;

fn with_interactor(protocol: &str, body: &str, tests: usize, time: &str) -> TestDir {
    let dir = TestDir::new();
    dir.manifest(&format!(
        "[checker]\ninteractor = 'play.c'\nprotocol = '{protocol}'\n[limits]\ntime = '{time}'"
    ));
    let codes = if protocol == "icpc" {
        "#define RIGHT 42\n#define WRONG 43"
    } else {
        "#define RIGHT 0\n#define WRONG 1"
    };
    dir.write("play.c", format!("{codes}\n{}", c(body)));
    for test in 0..tests {
        dir.write(&format!("tests/{test}.in"), format!("{test}\n"));
    }
    dir
}

/// In each convention, the solution gets `verdict` on every one of 100 tests.
#[track_caller]
fn always(interactor: &str, solution: &str, verdict: &str) -> RunOutput {
    let runs = ["testlib", "icpc"].map(|protocol| {
        let dir = with_interactor(protocol, interactor, 100, "100ms");
        // Most of these runs only wait.
        let ran = dir.write("sol.c", c(solution)).judge(&["run", "sol.c", "-j", "25"]);
        assert_eq!(ran.gets(verdict).tests("verdict"), [verdict; 100].join(" "), "{protocol}");
        ran
    });
    runs.into_iter().next().unwrap()
}

#[test]
fn a_right_solution_needs_no_answer_files() {
    always(DOUBLING, DOUBLER, "AC");
}

#[test]
fn a_rejection_outranks_a_later_crash_or_time_out() {
    let ran = always(
        DOUBLING,
        &format!(r#"{WRONG_REPLY} while (scanf("%8s", word) == 1); abort();"#),
        "WA",
    );
    ran.says("not the double").says("interactor | 0\n    solution   | -1\n    interactor | no");
    always(DOUBLING, &format!(r#"{WRONG_REPLY} scanf("%8s", word); abort();"#), "WA");
    always(DOUBLING, &format!("{SPIN} /*main*/ {WRONG_REPLY} spin(20);"), "WA");
}

#[test]
fn leaving_early_is_wa() {
    always(DOUBLING, "", "WA");
    always("long n; assert(scanf(\"%ld\", &n) == 1); return RIGHT;", "", "WA").says("ended before");
}

#[test]
fn crashing_first_is_re() {
    always(DOUBLING, "return 3;", "RE");
    always(DOUBLING, &format!("{DOUBLER} return 3;"), "RE");
}

#[test]
fn never_flushing_is_tle_with_a_hint() {
    always(
        DOUBLING,
        r#"long n; scanf("%ld", &n); printf("%ld\n", 2 * n); getchar(); getchar();"#,
        "TLE",
    )
    .says("flush");
}

#[test]
fn never_reading_ends_at_the_wall_limit() {
    let talkative =
        format!("static char flood[1500000]; fwrite(flood, 1, sizeof flood, stdout); {DOUBLING}");
    always(&talkative, "sleep(60);", "TLE").says("idle");
}

#[test]
fn the_interactors_time_is_not_the_solutions() {
    for protocol in ["testlib", "icpc"] {
        let dir =
            with_interactor(protocol, &format!("{SPIN} /*main*/ spin(2); {DOUBLING}"), 1, "200ms");
        dir.submit("sol.c", c(&format!("{SPIN} /*main*/ spin(0.1); {DOUBLER}"))).gets("AC");
    }
}

#[test]
fn a_long_dialogue_is_not_taken_for_idleness() {
    let asks = r#"for (long i = 0, r; i < 30000; i++) { printf("%ld\n", i); fflush(stdout); if (scanf("%ld", &r) != 1 || r != i) return WRONG; } return RIGHT;"#;
    let echoes = r#"for (long n; scanf("%ld", &n) == 1; fflush(stdout)) printf("%ld\n", n);"#;
    with_interactor("icpc", asks, 1, "1s").submit("sol.c", c(echoes)).gets("AC");
}

#[test]
fn an_endless_talker_is_stopped() {
    let dir = with_interactor("icpc", "while (getchar() != EOF); return RIGHT;", 1, "5s");
    dir.submit("sol.c", c(r#"static char block[65536]; for (int i = 0; i < 9999; i++) write(1, block, sizeof block);"#)).gets("OLE");
}

#[test]
fn a_failing_interactor_is_je() {
    for body in ["abort();", "return 3;", "while (getchar() != EOF); sleep(60);"] {
        with_interactor("testlib", body, 1, "100ms")
            .submit("sol.c", c(if body.len() > 9 { "" } else { "getchar();" }))
            .gets("JE")
            .says("play.c");
    }
}

#[test]
fn a_python_interactor_may_be_unready_for_the_end_of_input() {
    if has("python3") {
        let dir = TestDir::sum();
        dir.manifest("[checker]\ninteractor = 'play.py'")
            .write("play.py", "print(4, flush=True)\nraise SystemExit(int(input()) != 8)");
        dir.submit("sol.py", "print(2 * int(input()))").gets("AC");
        dir.submit("sol.py", "pass").gets("WA").says("EOFError");
    }
}

#[test]
fn a_checker_compares_what_the_interactor_wrote_down_with_the_references() {
    let records = r#"long n; scanf("%ld", &n); fprintf(fopen(argv[2], "w"), "%ld", n);"#;
    let dir = with_interactor("testlib", records, 1, "1s");
    dir.manifest("[checker]\ninteractor = 'play.c'\nprogram = 'check.c'")
        .write("reference.c", c("puts(\"5\");"));
    dir.write("check.c", c(r#"return fgetc(fopen(argv[2], "r")) > fgetc(fopen(argv[3], "r"));"#));
    dir.submit("sol.c", c("puts(\"4\");")).gets("AC");
    dir.submit("sol.c", c("puts(\"6\");")).gets("WA");
}

#[test]
fn stress_and_verify_take_interactive_problems() {
    let dir = with_interactor("icpc", DOUBLING, 1, "1s");
    dir.write("sol.c", c(&DOUBLER.replace("2 * n", "n > 70 ? 0 : 2 * n")))
        .judge(&["verify"])
        .exits(0);
    assert_eq!(
        dir.judge(&["stress", "sol.c", "--format", "int(0, 1e9)"])
            .says("solution   | 0")
            .finds("WA"),
        "71\n"
    );
    dir.judge(&["run"]).gets("WA");
}

/// Hands the first pass's output to the second, and wants the test's number back from that.
pub const RELAY: &str = r#"long pass, n, said; char path[9999]; fscanf(fopen(argv[1], "r"), "%ld %ld", &pass, &n); scanf("%ld", &said);
    char *in_feedback(char *name) { return strcat(strcpy(path, argv[3]), name); }
    if (pass == 1) { fprintf(fopen(in_feedback("kept"), "w"), "%ld", n); fprintf(fopen(in_feedback("nextpass.in"), "w"), "2 %ld\n", said); return 42; }
    fscanf(fopen(in_feedback("kept"), "r"), "%ld", &n); return said == n ? 42 : 43;"#;
pub const CODEC: &str =
    r#"long pass, n; scanf("%ld %ld", &pass, &n); printf("%ld\n", pass == 1 ? n + 1 : n - 1);"#;

#[test]
fn each_pass_is_a_fresh_run_on_the_input_that_the_checker_made() {
    let dir = TestDir::new();
    dir.manifest("[checker]\nprogram = 'check.c'\nprotocol = 'icpc'\npasses = 2")
        .write("check.c", c(RELAY))
        .write("tests/1.in", "1 7\n");
    dir.submit("sol.c", c(&format!("assert(creat(\"note\", 0400) >= 0); {CODEC}"))).gets("AC");
    dir.submit("sol.c", c(&CODEC.replace("n - 1", "n"))).gets("WA").says("in pass 2").says("2 8");
    dir.write("check.c", c(&RELAY.replace("pass == 1", "1")))
        .submit("sol.c", c(CODEC))
        .gets("JE")
        .says("2 passes");
}

#[test]
fn an_interactor_ends_the_input_by_closing_its_stdout() {
    let interactor = r#"long n; puts("4 5 6"); fclose(stdout); return scanf("%ld", &n) == 1 && n == 3 ? RIGHT : WRONG;"#;
    let dir = with_interactor("icpc", interactor, 1, "1s");
    let counts = r#"long n = 0, x; while (scanf("%ld", &x) == 1) n++; printf("%ld\n", n);"#;
    dir.submit("sol.c", c(counts)).gets("AC");
    dir.submit("sol.c", c(&counts.replace("n++", "n += x"))).gets("WA");
}

#[test]
fn a_solution_that_never_reads_a_reply_is_stopped() {
    let interactor = r#"for (int i = 0; i < 20000 && getchar() >= 0; i++) { usleep(3000); puts("no"); fflush(stdout); } return RIGHT;"#;
    let dir = with_interactor("icpc", interactor, 1, "100ms");
    dir.submit("sol.c", c(r#"for (int i = 0; i < 9000000; i++) puts("?");"#)).gets("TLE");
}

#[test]
fn a_failure_after_closing_stdout_is_the_solutions_own() {
    let dir = with_interactor("icpc", DOUBLING, 1, "100ms");
    for (then, verdict) in
        [("usleep(200000); abort();", "RE"), ("sleep(9);", "TLE"), ("usleep(200000);", "WA")]
    {
        dir.submit("sol.c", c(&format!("fclose(stdout); {then}"))).gets(verdict);
    }
}
