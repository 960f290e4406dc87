//! A failure is explained on one screen.

use crate::support::programs::{ADD, c};
use crate::support::test_dir::{JUDGE, RunOutput, TestDir, has};

#[test]
fn an_error_in_a_template_is_shown_at_the_users_line() {
    let source = "#include <set>\n#include <iostream>\nstruct P {};\nint main() {\n std::set<P> s;\n s.insert(P());\n}\n";
    for compiler in ["g++", "clang++"].into_iter().filter(|tool| has(tool)) {
        let dir = TestDir::sum();
        let ran =
            dir.config(&format!("[languages.cpp]\ntools = ['{compiler}']")).submit("a.cpp", source);
        ran.gets("CE").says("a.cpp:6").says("error").says("-v");
        assert!(ran.text.lines().count() < 16, "{}", ran.text);
        assert!(dir.judge(&["run", "a.cpp", "-v"]).text.len() > 2 * ran.text.len());
    }
}

#[test]
fn a_warning_is_shown_with_a_failure_and_only_then() {
    let dir = TestDir::sum();
    let careless = "int twice(int n) { n *= 2; } /*main*/ int spare;";
    dir.submit("a.c", c(&format!("{careless} {ADD}"))).gets("AC").never_says("warn");
    for _ in 0..2 {
        let ran = dir.submit("a.c", c(careless));
        ran.gets("WA").says("the compiler warned").says("a.c:14").never_says("spare");
        assert_eq!(ran.result()["compiler_warnings"].as_array().unwrap().len(), 1);
    }
}

/// Runs the debug command that `ran` printed, and types `keys` into the debugger.
fn debugged(dir: &TestDir, ran: &RunOutput, keys: &str) -> RunOutput {
    let line = ran.text.lines().find(|line| line.ends_with("--debug")).expect(&ran.text);
    let words = shlex::split(line).unwrap();
    let mut command = dir.write("../keys", keys).command(JUDGE, &[]);
    command.args(&words[1..]).stdin(std::fs::File::open(dir.outside("keys")).unwrap());
    RunOutput::new(command.output().unwrap())
}

#[test]
fn a_crash_comes_with_the_command_that_debugs_it() {
    let dir = TestDir::sum();
    dir.write("tests/2.in", "4100 17\n").write("tests/2.out", "4117\n");
    if has("gdb") {
        let ran = dir.submit("a.c", c(&format!("{ADD} assert(a < 9);")));
        debugged(&dir, ran.gets("RE").says("open in gdb"), "frame function main\nprint a + 1\n")
            .says("= 4101");
    }
    if has("python3") {
        let ran = dir.submit("a.py", "a, b = map(int, input().split())\nassert a < 9\nprint(3)");
        debugged(&dir, ran.gets("RE").says("open in pdb"), "p a + 1\n").says("4101");
    }
    dir.judge(&["run", "a.c", "--untrusted"]).never_says("--debug");
    dir.plain(&["run", "a.c", "--debug"]).exits(2).says("--test");
}
