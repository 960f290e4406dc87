//! A failure says what happened.

use crate::icpc::{NEW, package};
use crate::programs::{ADD, c};
use crate::site::{JUDGE, Ran, Site, has};

#[test]
fn an_exception_in_a_thread_is_named() {
    if !has("python3") {
        return;
    }
    let site = Site::sum();
    let in_thread =
        |work: &str| format!("import threading\nthreading.Thread(target=lambda: {work}).start()\n");
    site.submit("sol.py", in_thread("{}[1]"))
        .gets("WA")
        .says("one of its threads")
        .says("KeyError");
    site.submit("sol.py", in_thread("bytearray(1 << 50)")).gets("MLE");
    site.submit("sol.py", in_thread("{}[1]") + "print(3)").gets("AC");
    // A reference or a checker that fails like this has given no answer.
    site.write("check.py", in_thread("{}[1]")).manifest("[checker]\nprogram = 'check.py'");
    site.submit("sol.py", "print(4)").gets("JE");
    site.write("tests/2.in", "2 2\n").write("reference.py", in_thread("{}[1]")).manifest("");
    site.judge(&["run", "sol.py"]).exits(2).says("uncaught exception in a thread");
}

#[test]
fn a_solution_that_reads_a_file_is_pointed_to_io() {
    let site = Site::sum();
    site.submit("sol.c", c(r#"int n; fscanf(fopen("sum.inp", "r"), "%d", &n);"#))
        .gets("RE")
        .says("`sum.inp`")
        .says("[io]");
    let guarded = c("if (!getenv(\"ONLINE_JUDGE\")) freopen(\"in.txt\", \"r\", stdin); getchar();");
    site.submit("sol.c", guarded).gets("WA").never_says("[io]");
}

#[test]
fn a_refused_process_is_named_and_a_driver_that_needs_one_is_not_blamed_on_the_solution() {
    let forks = c("if (fork() < 0) return 1;");
    Site::sum().submit("sol.c", &forks).gets("RE").says("tried to start a process");
    let site = package(NEW);
    site.write("include/c/main.c", forks).write("../add.c", "int add;");
    site.judge(&["run", ".", "../add.c"]).exits(2).says("include/c/main.c starts a new process");
}

#[test]
fn a_missing_semaphore_is_named() {
    if has("python3") {
        Site::sum()
            .submit("sol.py", "import multiprocessing\nmultiprocessing.Lock()")
            .gets("RE")
            .says("semaphores");
    }
}

#[test]
fn a_low_hard_limit_on_the_stack_gives_no_verdict() {
    let site = Site::sum();
    let deep =
        "int down(int n) { volatile char pad[999] = {0}; return n ? down(n - 1) + pad[1] : 0; }";
    site.submit("sol.c", c(&format!("{deep} /*main*/ down(30000); {ADD}"))).gets("AC");
    let mut shell = site.command("sh", &["-c", "ulimit -s 4096; exec \"$0\" run sol.c", JUDGE]);
    Ran::new(shell.output().unwrap()).exits(2).says("ulimit -s");
}

#[test]
fn arrays_too_large_to_link_are_named() {
    let source =
        c("char a[3L << 30], b[3L << 30]; /*main*/ a[argc] = b[argc + 1]; puts(a); puts(b);");
    Site::sum().submit("sol.c", source).gets("CE").says("global arrays");
}

#[test]
fn sanitize_works_with_clang_and_rust_and_warns_elsewhere() {
    let site = Site::sum();
    if has("clang") {
        site.config("[languages.c]\ntools = ['clang']");
        site.write("sol.c", "#include <stdlib.h>\nint main(void) { char *volatile p = malloc(1); free(p);\nreturn *p; }");
        site.judge(&["run", "sol.c", "--sanitize"]).gets("RE").says("sol.c:3: heap-use-after-free");
    }
    if has("rustc") {
        let source = "fn main() { println!(\"{}\", std::hint::black_box(1u8) - 254); }";
        site.submit("sol.rs", source).gets("AC");
        site.judge(&["run", "sol.rs", "--sanitize"]).gets("RE").says("overflow");
    }
    if has("python3") {
        site.write("sol.py", "print(3)")
            .judge(&["run", "sol.py", "--sanitize"])
            .gets("AC")
            .says("no checks for Python");
    }
}
