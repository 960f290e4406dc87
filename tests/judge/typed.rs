//! Tests and `problem.toml` as people type them.

use crate::support::programs::{ECHO, c, sum_in_c};
use crate::support::test_dir::TestDir;

#[test]
fn trailing_whitespace_is_forgiven_except_by_verify() {
    let dir = TestDir::sum();
    dir.manifest("[input]\nformat = 'a:int(1, 9) b:int(1, 9)'").write("reference.c", sum_in_c());
    dir.write("tests/1.in", "1 2\t \n \n\n").submit("sol.c", sum_in_c()).gets("AC");
    dir.judge(&["run", "sol.c", "--input", "tests/1.in"]).gets("AC").never_says("not valid");
    dir.judge(&["stress", "sol.c", "--iterations", "3"]).exits(0);
    assert_eq!(dir.hand_in("ann/sum.c", sum_in_c()).grade(&[]).marks(), ["ann=100"]);
    dir.judge(&["verify"]).exits(1).says("tests/1.in is not a valid test");
    dir.write("tests/1.in", "1 20 \n").judge(&["run", "sol.c"]).exits(2).says("20");
}

#[test]
fn a_solution_gets_the_input_that_the_validator_passed() {
    let dir = TestDir::sum();
    dir.manifest("validator = 'valid.c'\n[checker]\ncompare = 'exact'");
    dir.write("valid.c", c(r#"char b[99] = ""; read(0, b, 98); return strcmp(b, "0\n\n") != 0;"#));
    dir.write("tests/1.in", "0 \n\n\n")
        .write("tests/1.out", "0\n\n")
        .submit("sol.c", c(ECHO))
        .gets("AC");
}

#[test]
fn values_may_have_any_case_or_quotes_and_comments_any_code_page() {
    let dir = TestDir::sum();
    let manifest = b"[checker] # \xd1\xf3\xec\xec\xe0\ncompare = 'Lines'\nignore_case = 'True'\n[limits]\nfactor = { c = \"2\" }
        [groups.g]\npoints = '7.5'\nscoring = 'EACH'\n[[tests]]\ngenerator = 'gen.c'\ngroup = 'g'\ncount = '2'";
    dir.write("problem.toml", manifest)
        .write("gen.c", c("puts(\"1 1\");"))
        .write("reference.c", sum_in_c());
    dir.submit("sol.c", sum_in_c()).gets("AC").says("3 tests").says("7.5/7.5").says("/ 4 s");
    dir.write("problem.toml", b"# \xe9\ntitle = '# \xe9'")
        .judge(&["run"])
        .exits(2)
        .says("problem.toml:2: this is not UTF-8");
    dir.manifest("[checker]\ncompare = 'Tokns'")
        .judge(&["run"])
        .exits(2)
        .says("`Tokns`; did you mean `tokens`");
}
