//! Checker programs, in both conventions.

use crate::support::programs::{c, sum_in_c};
use crate::support::test_dir::{TestDir, has};

fn with_checker(extra: &str, body: &str) -> TestDir {
    let dir = TestDir::sum();
    dir.manifest(&format!("[checker]\nprogram = 'check.c'\n{extra}")).write("check.c", c(body));
    dir
}

const READ: &str = r#"long read_from(FILE *file) { long n = -1; return fscanf(file, "%ld", &n) == 1 ? n : -1; }
    #define NUMBER(k) read_from(fopen(argv[k], "r"))
    /*main*/"#;

#[test]
fn a_testlib_checker_gets_input_output_and_answer() {
    let dir = with_checker(
        "",
        &format!(
            r#"{READ} assert(argc == 4 && NUMBER(1) == 1 && NUMBER(3) == 3);
        if (NUMBER(2) < 0) return 2; if (NUMBER(2) % 2 == 0) {{ fputs("it is even", stderr); return 1; }}"#
        ),
    );
    dir.submit("sol.c", c("puts(\"5\");")).gets("AC");
    dir.submit("sol.c", c("puts(\"4\");")).gets("WA").says("it is even");
    dir.submit("sol.c", c("")).gets("WA");
}

#[test]
fn an_icpc_checker_gets_the_output_on_stdin_and_a_feedback_folder() {
    let dir = with_checker(
        "protocol = 'icpc'",
        &format!(
            r#"{READ} assert(NUMBER(1) == 1 && NUMBER(2) == 3);
        if (read_from(stdin) % 2) return 42; char path[9999];
        fputs("it is even", fopen(strcat(strcpy(path, argv[3]), "judgemessage.txt"), "w")); return 43;"#
        ),
    );
    dir.submit("sol.c", c("puts(\"5\");")).gets("AC");
    dir.submit("sol.c", c("puts(\"4\");")).gets("WA").says("it is even");
    with_checker("protocol = 'icpc'", "").submit("sol.c", sum_in_c()).gets("JE").says("42");
}

#[test]
fn a_checker_may_give_part_of_the_points() {
    let ran = with_checker("", r#"fputs("points 0.25 so-so", stderr); return 7;"#)
        .submit("sol.c", sum_in_c());
    assert_eq!(ran.gets("WA").solutions("score"), "25");
}

#[test]
fn a_checker_that_fails_blames_no_solution() {
    for body in [
        "fputs(\"jury is wrong\", stderr); return 3;",
        "fputs(\"jury is wrong\", stderr); abort();",
    ] {
        with_checker("", body)
            .submit("sol.c", sum_in_c())
            .gets("JE")
            .says("check.c")
            .says("jury is wrong")
            .never_says("WA");
    }
    with_checker("[limits]\nhelper_time = '300ms'", "sleep(100);")
        .submit("sol.c", sum_in_c())
        .gets("JE")
        .says("check.c");
    with_checker("", "oops")
        .submit("sol.c", sum_in_c())
        .exits(2)
        .says("checker check.c does not compile")
        .says("oops");
}

#[test]
fn an_uncaught_exception_is_not_a_wrong_answer() {
    if has("python3") {
        let dir = TestDir::sum();
        dir.manifest("[checker]\nprogram = 'check.py'").write("check.py", "1 / 0");
        dir.submit("sol.c", sum_in_c()).gets("JE").says("ZeroDivisionError");
        dir.write("check.py", "raise SystemExit('too small')")
            .submit("sol.c", sum_in_c())
            .gets("WA")
            .says("too small");
    }
}
