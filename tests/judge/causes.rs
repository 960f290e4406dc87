//! A failure says what happened.

use crate::icpc::{NEW, package};
use crate::support::programs::{ADD, c};
use crate::support::test_dir::{JUDGE, RunOutput, TestDir, has};

#[test]
fn an_exception_in_a_thread_is_named() {
    if !has("python3") {
        return;
    }
    let dir = TestDir::sum();
    let in_thread =
        |work: &str| format!("import threading\nthreading.Thread(target=lambda: {work}).start()\n");
    dir.submit("sol.py", in_thread("{}[1]")).gets("WA").says("one of its threads").says("KeyError");
    dir.submit("sol.py", in_thread("bytearray(1 << 50)")).gets("MLE");
    dir.submit("sol.py", in_thread("{}[1]") + "print(3)").gets("AC");
    // A reference or a checker that fails like this has given no answer.
    dir.write("check.py", in_thread("{}[1]")).manifest("[checker]\nprogram = 'check.py'");
    dir.submit("sol.py", "print(4)").gets("JE");
    dir.write("tests/2.in", "2 2\n").write("reference.py", in_thread("{}[1]")).manifest("");
    dir.judge(&["run", "sol.py"]).exits(2).says("uncaught exception in a thread");
}

#[test]
fn a_solution_that_reads_a_file_is_pointed_to_io() {
    let dir = TestDir::sum();
    dir.submit("sol.c", c(r#"int n; fscanf(fopen("sum.inp", "r"), "%d", &n);"#))
        .gets("RE")
        .says("`sum.inp`")
        .says("[io]");
    let guarded = c("if (!getenv(\"ONLINE_JUDGE\")) freopen(\"in.txt\", \"r\", stdin); getchar();");
    dir.submit("sol.c", guarded).gets("WA").never_says("[io]");
}

#[test]
fn a_refused_process_is_named_and_a_driver_that_needs_one_is_not_blamed_on_the_solution() {
    let forks = c("if (fork() < 0) return 1;");
    TestDir::sum().submit("sol.c", &forks).gets("RE").says("tried to start a process");
    let dir = package(NEW);
    dir.write("include/c/main.c", forks).write("../add.c", "int add;");
    dir.judge(&["run", ".", "../add.c"]).exits(2).says("include/c/main.c starts a new process");
}

#[test]
fn a_missing_semaphore_is_named() {
    if has("python3") {
        TestDir::sum()
            .submit("sol.py", "import multiprocessing\nmultiprocessing.Lock()")
            .gets("RE")
            .says("semaphores");
    }
}

#[test]
fn a_low_hard_limit_on_the_stack_gives_no_verdict() {
    let dir = TestDir::sum();
    let deep =
        "int down(int n) { volatile char pad[999] = {0}; return n ? down(n - 1) + pad[1] : 0; }";
    dir.submit("sol.c", c(&format!("{deep} /*main*/ down(30000); {ADD}"))).gets("AC");
    let mut shell = dir.command("sh", &["-c", "ulimit -s 4096; exec \"$0\" run sol.c", JUDGE]);
    RunOutput::new(shell.output().unwrap()).exits(2).says("ulimit -s");
}

#[test]
fn arrays_too_large_to_link_are_named() {
    let source =
        c("char a[3L << 30], b[3L << 30]; /*main*/ a[argc] = b[argc + 1]; puts(a); puts(b);");
    TestDir::sum().submit("sol.c", source).gets("CE").says("global arrays");
}

#[test]
fn sanitize_works_with_clang_and_rust_and_warns_elsewhere() {
    let dir = TestDir::sum();
    if has("clang") {
        dir.config("[languages.c]\ntools = ['clang']");
        dir.write("sol.c", "#include <stdlib.h>\nint main(void) { char *volatile p = malloc(1); free(p);\nreturn *p; }");
        dir.judge(&["run", "sol.c", "--sanitize"]).gets("RE").says("sol.c:3: heap-use-after-free");
    }
    if has("rustc") {
        let source = "fn main() { println!(\"{}\", std::hint::black_box(1u8) - 254); }";
        dir.submit("sol.rs", source).gets("AC");
        dir.judge(&["run", "sol.rs", "--sanitize"]).gets("RE").says("overflow");
    }
    if has("python3") {
        dir.write("sol.py", "print(3)")
            .judge(&["run", "sol.py", "--sanitize"])
            .gets("AC")
            .says("no checks for Python");
    }
}
