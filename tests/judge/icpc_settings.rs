//! An ICPC package's settings and bytes reach its programs as they are written.

use crate::icpc::{NEW, package};
use crate::support::programs::{ECHO, c};

#[test]
fn a_validator_gets_the_arguments_and_files_of_its_test() {
    let dir = package(NEW);
    let checks = r#"if (argc == 1) return 42;
        return argc == 4 && !strcmp(argv[1], "0.10") && !strcmp(argv[3], "off") && fgetc(fopen("key", "r")) == 'y' ? 42 : 43;"#;
    dir.write("input_validators/v.c", c(checks)).write("data/secret/9.files/key", "y");
    dir.write(
        "data/secret/9.yaml",
        "input_validator_args: [0.10, 99999999999999999999]\nargs: [off]",
    );
    dir.judge(&["verify"]).exits(0);
    dir.write("data/secret/9.files/key", "n")
        .judge(&["verify"])
        .exits(1)
        .says("9.in is not a valid test");
}

#[test]
fn a_misspelt_key_that_decides_verdicts_is_an_error() {
    package("validator_flag: case_sensitive")
        .judge(&["run"])
        .exits(2)
        .says("did you mean `validator_flags`");
    let dir = package(&NEW.replace("2025-09", "2025-09-draft"));
    dir.write("data/test_group.yaml", "remark: free").judge(&["run"]).gets("AC");
    dir.write("data/test_group.yaml", "output_validator_arg: [x]")
        .judge(&["run"])
        .exits(2)
        .says("test_group.yaml");
}

#[test]
fn domjudges_own_programs_are_used_or_refused() {
    let dir = package("name: Sum");
    dir.write("output_validators/never/v.c", c("return 43;"));
    dir.write("domjudge-problem.ini", "timelimit = 1\nspecial_compare = never")
        .judge(&["run"])
        .gets("WA");
    dir.write("domjudge-problem.ini", "special_run = never")
        .judge(&["run"])
        .exits(2)
        .says("special_run");
}

#[test]
fn tests_keep_their_bytes_unless_the_whole_package_has_crlf() {
    let dir = package(NEW);
    dir.write("../count.c", c(r#"int n = 0; while (getchar() >= 0) n++; printf("%d", n);"#));
    dir.write("data/secret/9.in", "3 2\r\n");
    let count = ["run", ".", "../count.c", "--test", "secret/9"];
    dir.judge(&count).gets("AC");
    dir.judge(&["verify"]).exits(0).says("carriage return (CR) in secret/9");
    dir.write("problem.yaml", NEW.replace('\n', "\r\n")).judge(&count).gets("WA");

    let dir = package("validator_flags: space_change_sensitive\nlimits: {time_limit: 1}");
    dir.write("data/secret/9.in", "a\rb\n")
        .write("data/secret/9.ans", "a\rb\n")
        .write("../echo.c", c(ECHO));
    dir.judge(&["run", ".", "../echo.c", "--test", "secret/9"]).gets("AC");
}
