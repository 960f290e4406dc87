//! Programs that were written for an older standard of their language.

use crate::support::course::course;
use crate::support::test_dir::{TestDir, has};

const NAMES_A_KEYWORD: &str =
    "#include <cstdio>\nint main() { int consteval = 3; printf(\"%d\", consteval); }";

#[test]
fn old_cpp_is_built_with_the_newest_standard_that_takes_it() {
    if !has("c++") {
        return;
    }
    let dir = TestDir::sum();
    dir.submit("a.cpp", NAMES_A_KEYWORD)
        .gets("AC")
        .says("a.cpp did not compile at first")
        .says("gnu++17");
    dir.judge(&["run", "a.cpp", "--untrusted"]).gets("AC").says("gnu++17");
    let throws =
        "#include <cstdio>\nint f() throw(int) { return 3; }\nint main() { printf(\"%d\", f()); }";
    dir.submit("b.cpp", throws).gets("AC").says("gnu++14");
    dir.submit("c.cpp", "#include <cstdio>\nint main() { puts(\"3\"); }")
        .gets("AC")
        .never_says("at first");
    dir.config("[languages.cpp]\nflags = ['-std=c++20']").judge(&["run", "a.cpp"]).gets("CE");
}

#[test]
fn a_mistake_is_reported_without_the_errors_of_other_standards() {
    if has("c++") {
        let source = "consteval int three() { return 3; }\nint main() { return thre(); }";
        TestDir::sum()
            .submit("a.cpp", source)
            .gets("CE")
            .says("a.cpp:2:")
            .never_says("a.cpp:1:1: error");
    }
}

#[test]
fn the_teacher_is_told_of_a_fallback() {
    if has("c++") {
        let ran = course().hand_in("ann/sum.cpp", NAMES_A_KEYWORD).grade(&[]);
        assert!(ran.solutions("notes").contains("gnu++17"), "{}", ran.stdout);
    }
}

#[test]
fn old_c_is_built_by_a_compiler_that_refuses_it_by_default() {
    if !has("gcc") {
        return;
    }
    let dir = TestDir::sum().with_own_bin();
    let gcc = which::which("gcc").unwrap();
    dir.script("../bin/gcc", &format!("exec '{}' -Werror=implicit-int \"$@\"", gcc.display()));
    let source = "#include <stdio.h>\nthree() { return 3; }\nmain() { printf(\"%d\", three()); }";
    dir.submit("a.c", source).gets("AC").says("at first");
    let own_getline = "#include <stdio.h>\nint getline(void) { return 3; }\nint main(void) { printf(\"%d\", getline()); }";
    dir.submit("b.c", own_getline).gets("AC").says("-std=c99");
}

#[test]
fn rust_of_the_first_edition_is_built() {
    if has("rustc") {
        let source = "fn main() { let async = 3; println!(\"{}\", async); }";
        TestDir::sum().submit("a.rs", source).gets("AC").says("--edition=2015");
    }
}
