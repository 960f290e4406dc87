//! Time, memory and output limits give the verdicts that they should, and no others.

use crate::support::programs::{ADD, ECHO, SPIN, c, installed, sum_in_c, threaded_sums};
use crate::support::test_dir::{TestDir, has};

#[test]
fn touching_too_much_memory_is_mle() {
    let dir = TestDir::sum();
    let touch = "for (long i = 0; i < 400000000; i += 4096) p[i] = 1;";
    dir.submit("heap.c", c(&format!("volatile char *p = malloc(400000000); {touch} {ADD}")))
        .gets("MLE");
    dir.submit("global.c", c(&format!("static volatile char p[400000000]; {touch} {ADD}")))
        .gets("MLE");
}

#[test]
fn allocating_on_and_on_is_mle_and_is_stopped_promptly() {
    let dir = TestDir::sum();
    for (name, source) in installed([
        ("sol.py", "kept = []\nfor _ in range(4000): kept.append(b'x' * 1000000)"),
        ("huge.py", "kept = [0] * 10**13"),
        ("sol.java", "class A { public static void main(String[] a) { var kept = new java.util.ArrayList<long[]>();
            for (int i = 0; i < 4000; i++) kept.add(new long[125000]); } }"),
        ("sol.js", "const kept = []; for (let i = 0; i < 4000; i++) kept.push(new Array(125000).fill(i))"),
    ]) {
        let ran = dir.submit(name, source);
        assert!(ran.gets("MLE").first_test("memory_kib") < 1024.0 * 1024.0);
    }
}

#[test]
fn reserved_memory_and_garbage_do_not_count() {
    let dir = TestDir::sum();
    let reserves = c(&format!(
        "volatile char *p = malloc(1 << 30); for (int i = 0; i < 1 << 20; i++) p[i] = 1; {ADD}"
    ));
    dir.manifest("[limits]\nmemory = 96\ntime = 5");
    for (name, source) in installed([
        ("sol.c", &reserves),
        (
            "sol.java",
            "class A { static volatile int[] last; public static void main(String[] a) {
            for (int i = 0; i < 100000; i++) last = new int[2500]; System.out.println(3); } }",
        ),
        (
            "sol.js",
            "let last; for (let i = 0; i < 5e4; i++) last = new Array(2500).fill(i); console.log(3)",
        ),
    ]) {
        dir.submit(name, source).gets("AC");
    }
}

#[test]
fn the_judges_own_memory_is_not_reported_as_the_solutions() {
    let dir = TestDir::sum();
    let ballast = r#"#include <stdlib.h>
        __attribute__((constructor)) void hold(void) { unsetenv("LD_PRELOAD");
        volatile char *p = malloc(500000000); for (long i = 0; i < 500000000; i += 4096) p[i] = 1; }"#;
    let built = dir
        .write("../ballast.c", ballast)
        .command("cc", &["-shared", "-fPIC", "../ballast.c", "-o", "../ballast.so"])
        .status();
    assert!(built.unwrap().success());
    let library = dir.outside("ballast.so");
    let ran = dir.with_env("LD_PRELOAD", library).submit("sol.c", "int main(void) { return 0; }");
    assert!(ran.gets("WA").first_test("memory_kib") < 5.0 * 1024.0, "{}", ran.text);
}

#[test]
fn streamed_input_does_not_count_as_memory() {
    let dir = TestDir::sum();
    dir.manifest("[limits]\nmemory = '16MiB'")
        .write("tests/1.in", "123456789\n".repeat(10_000_000));
    dir.submit(
        "sol.c",
        c("static char buffer[65536]; while (read(0, buffer, sizeof buffer) > 0); puts(\"3\");"),
    )
    .gets("AC");
}

#[test]
fn java_and_javascript_fit_in_64_mib() {
    let dir = TestDir::sum();
    dir.manifest("[limits]\nmemory = '64MiB'");
    for (extension, source) in threaded_sums().filter(|(extension, _)| *extension == "java") {
        dir.submit(&format!("sol.{extension}"), source).gets("AC");
    }
    if has("node") {
        dir.submit(
            "sol.js",
            "const [a, b] = require('fs').readFileSync(0, 'utf8').split(' '); console.log(+a + +b)",
        )
        .gets("AC");
    }
}

#[test]
fn a_crowded_machine_causes_no_tle() {
    let dir = TestDir::sum();
    for test in 2..=8 {
        dir.write(&format!("tests/{test}.in"), "1 2\n").write(&format!("tests/{test}.out"), "3\n");
    }
    dir.write("sol.c", c(&format!("{SPIN} /*main*/ spin(0.6); {ADD}")))
        .judge(&["run", "sol.c", "-j", "8"])
        .gets("AC");
}

#[test]
fn a_narrow_failure_in_company_is_repeated_alone() {
    // The first test is slow only while the second holds a lock on the program's own file.
    let dir = TestDir::sum();
    dir.write("tests/2.in", "0 3\n").write("tests/2.out", "3\n");
    let source = format!(
        r#"#include <sys/file.h>
        {SPIN} /*main*/ int own = open(argv[0], O_RDONLY);
        if (getchar() == '0') flock(own, LOCK_EX), sleep(2);
        else if (sleep(1), flock(own, LOCK_EX | LOCK_NB)) spin(1.2);
        puts("3");"#
    );
    dir.write("sol.c", c(&source)).judge(&["run", "sol.c", "-j", "2"]).gets("AC");
}

#[test]
fn the_time_of_all_threads_counts() {
    let source = format!("{SPIN} void *work(void *unused) {{ spin(0.5); return unused; }} /*main*/ pthread_t t[4];
        for (int i = 0; i < 4; i++) pthread_create(t + i, 0, work, 0); for (int i = 0; i < 4; i++) pthread_join(t[i], 0); {ADD}");
    TestDir::sum().submit("sol.c", c(&source)).gets("TLE");
}

#[test]
fn the_right_answer_too_late_is_tle_unless_the_language_has_a_factor() {
    let dir = TestDir::sum();
    dir.manifest("[limits]\ntime = '200ms'");
    dir.submit("sol.c", c(&format!("{SPIN} /*main*/ spin(0.25); {ADD}"))).gets("TLE");
    dir.judge(&["run", "sol.c", "--time-limit", "500ms"]).gets("AC");
    dir.manifest("[limits]\ntime = '200ms'\nfactor = { c = 3 }")
        .judge(&["run", "sol.c"])
        .gets("AC");
}

#[test]
fn sleeping_is_tle_marked_as_idle() {
    TestDir::sum().submit("sol.c", c(&format!("sleep(100); {ADD}"))).gets("TLE").says("idle");
}

#[test]
fn large_streams_are_no_fault() {
    let dir = TestDir::sum();
    dir.submit(
        "sol.c",
        c(&format!("static char noise[10000000]; fwrite(noise, 1, sizeof noise, stderr); {ADD}")),
    )
    .gets("AC");
    let large = "1 2 456789\n".repeat(1_000_000);
    dir.write("tests/1.in", &large).submit("sol.c", sum_in_c()).gets("AC");
    dir.write("tests/1.out", &large).submit("sol.c", c(ECHO)).gets("AC");
}

#[test]
fn printing_on_and_on_is_ole_with_a_short_preview() {
    let ran = TestDir::sum()
        .submit("sol.c", c(r#"for (long i = 0; i < 200000000; i++) puts("again and again");"#));
    ran.gets("OLE").says("64 MiB").says("again and again");
    assert!(ran.text.len() + ran.stdout.len() < 3000);
}

#[test]
fn named_files_work_with_tests_in_parallel() {
    let dir = TestDir::new();
    dir.manifest("[io]\ninput = 'sum.in'\noutput = 'sum.out'");
    for test in 0..20 {
        dir.write(&format!("tests/{test}.in"), format!("{test} 1\n"));
    }
    let source = c(&format!(
        r#"freopen("sum.in", "r", stdin); freopen("sum.out", "w", stdout); usleep(20000); {ADD}"#
    ));
    dir.write("reference.c", &source)
        .write("sol.c", &source)
        .judge(&["run", "sol.c", "-j", "4"])
        .gets("AC");
    dir.submit("stdout.c", c("puts(\"1\");")).gets("WA").says("`sum.out` was not written");
    assert!(!dir.path("sum.out").exists());
}

#[test]
fn a_gigabyte_of_output_is_compared_in_little_memory() {
    let dir = TestDir::new().with_own_cache();
    let prints = |ending: &str| {
        c(&format!(
            r#"static char line[1000]; memset(line, '7', 999); for (int i = 0; i < 1000000; i++) puts(line); puts("{ending}");"#
        ))
    };
    dir.manifest("[limits]\ntime = 20\noutput = '2GiB'")
        .write("tests/1.in", "")
        .write("reference.c", prints("yes"))
        .write("sol.c", prints("no"));
    let mut judge = dir
        .command(crate::support::test_dir::JUDGE, &["run", "sol.c"])
        .stdout(std::process::Stdio::piped())
        .spawn()
        .unwrap();
    let mut peak_kib = 0;
    while judge.try_wait().unwrap().is_none() {
        let status =
            std::fs::read_to_string(format!("/proc/{}/status", judge.id())).unwrap_or_default();
        let figure = status
            .lines()
            .find_map(|line| line.strip_prefix("VmHWM:")?.trim().strip_suffix(" kB")?.parse().ok());
        peak_kib = peak_kib.max(figure.unwrap_or(0));
        std::thread::sleep(std::time::Duration::from_millis(5));
    }
    crate::support::test_dir::RunOutput::new(judge.wait_with_output().unwrap())
        .exits(1)
        .says("line 1000001, column 1: expected `yes`");
    assert!((1..64 * 1024).contains(&peak_kib), "{peak_kib} KiB");
}
