//! `judge add`, and where `judge stress` saves what it finds.

use std::collections::BTreeSet;

use crate::layouts::{passes, product_in_c, two_problems};
use crate::support::programs::sum_in_c;
use crate::support::test_dir::{JUDGE, RunOutput, TestDir, has};

/// The files that `run` makes.
fn made(dir: &TestDir, run: impl Fn() -> RunOutput) -> String {
    let listing = || {
        let found = walkdir::WalkDir::new(&dir.root).into_iter().flatten();
        let files = found.filter(|found| found.file_type().is_file());
        BTreeSet::from_iter(
            files.map(|found| found.path().strip_prefix(&dir.root).unwrap().display().to_string()),
        )
    };
    let (before, ran) = (listing(), run());
    assert_ne!(ran.code, Some(2), "{}", ran.text);
    Vec::from_iter(listing().difference(&before).cloned()).join(" ")
}

fn add(dir: &TestDir, source: &str) -> RunOutput {
    dir.write("../in", "50 5\r\n").write("../answer", "55\r\n");
    dir.plain(&["add", source, "--input", "../in", "--answer", "../answer"])
}

#[test]
fn a_new_test_is_named_like_the_others() {
    for (source, names, files) in [
        (
            "@/main.c",
            ["@/test/sample-#.in", "@/test/sample-#.out"],
            "x/test/sample-3.in x/test/sample-3.out",
        ),
        (
            "@/a.c",
            ["@/input/input0#.txt", "@/output/output0#.txt"],
            "x/input/input03.txt x/output/output03.txt",
        ),
        ("@.c", ["@.in#", "@.ans#"], "x.ans3 x.in3"),
        ("@1.c", ["@1_input#.txt", "@1_output#.txt"], "x1_input3.txt x1_output3.txt"),
        ("@.c", ["tests/@/#.in", "tests/@/#.out"], "tests/x/3.in tests/x/3.out"),
    ] {
        let (dir, [x, y]) =
            (two_problems(source, names), ["x", "y"].map(|own| source.replace('@', own)));
        assert_eq!(made(&dir, || add(&dir, &x)), files);
        add(&dir, &x).exits(0).says("already");
        passes(&dir, &x, 3);
        passes(&dir, &y, 3);
    }
}

#[test]
fn a_new_test_never_goes_to_another_problem() {
    let dir = two_problems("@.c", ["@#.in", "@#.out"]);
    dir.write("x3.c", product_in_c()).write("z.c", sum_in_c());
    assert_eq!(made(&dir, || add(&dir, "z.c")), "z1.in z1.out");
    assert_eq!(made(&dir, || add(&dir, "x.c")), "x4.in x4.out");

    let dir = TestDir::new();
    dir.write("a.c", sum_in_c());
    assert_eq!(made(&dir, || add(&dir, "a.c")), "tests/a/1.ans tests/a/1.in");
    dir.write("b.c", sum_in_c()).judge(&["run", "b.c"]).exits(2);
}

#[test]
fn stress_saves_in_the_layout_that_is_there() {
    let dir = two_problems("round/@.c", ["round/@_#.in", "round/@_#.ans"]);
    dir.write("brute.c", sum_in_c()).write("round/x.c", product_in_c());
    let stress =
        ["stress", "round/x.c", "--reference", "brute.c", "--format", "a:int(5, 9) b:int(5, 9)"];
    assert_eq!(made(&dir, || dir.plain(&stress)), "round/x_3.ans round/x_3.in");
    assert_eq!(made(&dir, || dir.plain(&stress)), "");
    passes(&dir, "round/y.c", 3);
}

#[test]
fn a_test_that_would_break_the_problem_is_not_added() {
    let dir = TestDir::sum();
    dir.write("sol.c", sum_in_c()).write("../in", "1 2\n").write("../answer", "4\n");
    dir.plain(&["add", "--input", "../in", "--answer", "../answer"])
        .exits(2)
        .says("another answer");
    dir.write("../in", "5 5\n")
        .plain(&["add", "sol.c", "--input", "../in"])
        .exits(2)
        .says("--answer");
    dir.plain(&["add", "sol.c"]).exits(2).says("--input");
    dir.manifest("[input]\nformat = 'a:int(1, 9) b:int(1, 9)'");
    add(&dir, "sol.c").exits(2).says("not valid");
    passes(&dir, "sol.c", 1);
}

#[test]
fn on_a_terminal_the_test_is_pasted() {
    if !has("script") {
        return;
    }
    let dir = TestDir::new();
    dir.write("main.c", sum_in_c()).write("../keys", "8 1\n\x049\n\x04");
    let mut script =
        dir.command("script", &["-qec", &format!("'{JUDGE}' add main.c"), "/dev/null"]);
    script.stdin(std::fs::File::open(dir.outside("keys")).unwrap());
    RunOutput::new(script.output().unwrap()).exits(0).says("Paste the answer");
    assert_eq!([dir.read("tests/1.in"), dir.read("tests/1.ans")], ["8 1\n", "9\n"]);
}
