//! What is special about the portable back end and about a Mac's files and compiler.
//!
//! `.ci/run` also runs the usual tests of limits and verdicts on this back end.

use std::time::Duration;

use crate::support::programs::{ADD, SPIN, c, sum_in_c};
use crate::support::test_dir::{TestDir, eventually, has, processes_naming, skip};

fn portable() -> TestDir {
    TestDir::sum().with_env("JUDGE_SANDBOX", "portable")
}

#[test]
fn it_says_once_that_nothing_is_confined() {
    let dir = portable();
    dir.write("tests/2.in", "2 2\n").write("tests/2.out", "4\n").write("other.c", sum_in_c());
    let ran = dir.write("sol.c", sum_in_c()).judge(&["run", "sol.c", "other.c"]);
    assert_eq!(ran.gets("AC").text.matches("no confinement").count(), 1, "{}", ran.text);

    let mut judge = dir.start(&["run", "sol.c", "--watch"]);
    assert!(judge.awaits("Waiting for a change").contains("no confinement"));
    dir.write("tests/2.out", "5\n");
    assert!(!judge.awaits("Waiting for a change").contains("no confinement"));
}

#[test]
fn untrusted_code_runs_only_with_the_flag() {
    let dir = portable();
    dir.write("../class/ann/sum.c", sum_in_c());
    let grade = ["grade", ".", "--submissions", "../class", "--out", "../out"];
    for command in [&grade[..], &["run", ".", "../class/ann/sum.c", "--untrusted"]] {
        dir.plain(command).exits(2).says("--no-sandbox");
        assert!(dir.plain(&[command, &["--no-sandbox"]].concat()).exits(0).text.contains("100"));
    }
}

#[test]
fn an_unknown_back_end_is_an_error() {
    let dir = TestDir::sum().with_env("JUDGE_SANDBOX", "portabel");
    dir.submit("sol.c", sum_in_c()).exits(2).says("JUDGE_SANDBOX").says("`portable`");
}

#[test]
fn the_time_and_memory_of_other_processes_count() {
    let dir = portable();
    dir.manifest("[limits]\ntime = '300ms'\nmemory = 64");
    let touch =
        "volatile char *p = malloc(1 << 27); for (long i = 0; i < 1 << 27; i += 4096) p[i] = 1;";
    // Nobody waits for the worker, so the kernel's final figures leave it out.
    let with_worker = |work: &str| {
        c(&format!(
            "{SPIN} /*main*/ int ends[2]; char done; pipe(ends);
            if (!fork()) {{ if (!fork()) {{ {work} usleep(100000); write(ends[1], \"x\", 1); }} _exit(0); }}
            read(ends[0], &done, 1); {ADD}"
        ))
    };
    dir.submit("sol.c", with_worker("")).gets("AC");
    dir.submit("sol.c", with_worker("spin(0.38);")).gets("TLE");
    dir.manifest("[limits]\nmemory = 64").submit("sol.c", with_worker(touch)).gets("MLE");
}

#[test]
fn no_process_outlives_its_run() {
    let dir = portable().with_own_cache();
    for (leave, ending, verdict) in [
        ("", ADD, "AC"),
        ("setpgid(0, 0);", ADD, "AC"),
        ("setsid();", ADD, "AC"),
        ("setsid();", "spin(9);", "TLE"),
    ] {
        let source = format!(
            "{SPIN} /*main*/ if (!fork()) {{ {leave} sleep(30); _exit(0); }} usleep(300000); {ending}"
        );
        dir.submit("sol.c", c(&source)).gets(verdict);
        assert!(
            eventually(Duration::from_secs(5), || processes_naming(&dir.cache).is_empty()),
            "{leave}"
        );
    }
}

#[test]
fn a_program_from_a_mac_is_not_taken_for_an_answer() {
    let dir = TestDir::new();
    dir.write("1.in", "1 2\n")
        .write("1.out", "3\n")
        .write("a.out", b"\xcf\xfa\xed\xfe\x0c\0\0\x01");
    assert_eq!(dir.submit("sol.c", sum_in_c()).gets("AC").never_says("a.out").tests("name"), "1");
}

#[test]
fn the_library_of_clang_gets_the_header_of_gcc() {
    let dir = TestDir::sum();
    dir.write("../probe.cpp", "#include <vector>\nint main() {}");
    let probe =
        || dir.command("clang++", &["-stdlib=libc++", "../probe.cpp", "-o", "../probe"]).output();
    if !has("clang++") || !(probe().unwrap().status.success() || skip("libc++ is not installed")) {
        return;
    }
    dir.config("[languages.cpp]\ntools = ['clang++']\nflags = ['-stdlib=libc++']\nchoices = { link = [''], linker = [''] }");
    let source = "#include <bits/stdc++.h>\nusing namespace std;
        int main() { long long a, b; cin >> a >> b; set<int> s{__gcd(-6, 0), (int)__lg(512)}; cout << accumulate(s.begin(), s.end(), __gcd(a, b)) - 1; }";
    dir.write("../own/sol.cpp", source).judge(&["run", ".", "../own/sol.cpp"]).gets("AC");
    dir.judge(&["run", ".", "../own/sol.cpp", "--untrusted", "--compile-flags=-std=c++11"])
        .gets("AC");
    dir.submit("tree.cpp", "#include <ext/pb_ds/assoc_container.hpp>")
        .gets("CE")
        .says("belongs to GCC");
    dir.submit("huge.cpp", "#include <vector>\nint main(int n, char **) { return std::vector<char>((1ull << 60) + n)[n]; }").gets("MLE");
}
