//! No test that a user can see drops out of a run silently.

use std::fs;

use crate::icpc::{NEW, package};
use crate::polygon;
use crate::support::programs::{c, sum_in_c};
use crate::support::test_dir::TestDir;

#[test]
fn a_loose_sample_is_judged_beside_the_tests_that_stress_saved() {
    let dir = TestDir::new();
    dir.write("in.txt", "1 2\n").write("out.txt", "4\n");
    dir.write("tests/stress-ab.in", "2 2\n").write("tests/stress-ab.ans", "4\n");
    assert_eq!(dir.submit("sol.c", sum_in_c()).gets("WA").tests("name"), "tests/stress-ab in");
    // Beside a real test it is scratch work, and the user is told so.
    dir.write("tests/1.in", "3 3\n").write("tests/1.ans", "6\n");
    dir.judge(&["run", "sol.c"]).gets("AC").says("not judged: in.txt");
}

#[test]
fn tests_under_other_usual_names_are_judged() {
    for (input, answer) in [
        ("sample.in", "sample.out"),
        ("tests/b.input", "tests/b.output"),
        ("tests/in/7.txt", "tests/out/7.txt"),
        ("Test_Cases/big/2.in", "Test_Cases/big/2.ans"),
        ("input/input0.txt", "output/output0.txt"),
    ] {
        let dir = TestDir::new();
        dir.write("tests/1.in", "1 2\n")
            .write("tests/1.ans", "3\n")
            .write(input, "1 1\n")
            .write(answer, "9\n");
        let ran = dir.submit("sol.c", sum_in_c());
        assert_eq!(
            ran.gets("WA").never_says("not judged").tests("name").split(' ').count(),
            2,
            "{input}"
        );
    }
}

#[test]
fn files_that_take_no_part_are_named() {
    let dir = TestDir::sum();
    dir.write("tests/README.md", "")
        .write("tests/1.ans", "3")
        .write("b/1.in", "")
        .write("b/1.out", "")
        .write("b/b.c", "");
    dir.submit("sol.c", sum_in_c()).gets("AC").never_says("warning");
    dir.write("tests/big.dat", "")
        .write("extra/2.in", "")
        .write("extra/2.out", "")
        .write("checker.c", "");
    dir.judge(&["run", "sol.c"])
        .says("not judged: extra/2.in, tests/big.dat")
        .says("checker.c is not used");
    dir.write("extra/gen.c", "").write("extra/big/3.in", "").write("extra/big/3.out", "");
    dir.judge(&["run", "sol.c"]).says("not judged: extra/2.in, extra/big/3.in");
}

#[test]
fn a_git_lfs_pointer_is_no_test() {
    let dir = TestDir::sum();
    let pointer = format!(
        "version https://git-lfs.github.com/spec/v1\noid sha256:{}\nsize 4096\n",
        "0".repeat(64)
    );
    dir.write("tests/1.in", &pointer).write("tests/1.out", &pointer);
    dir.submit("sol.c", sum_in_c()).exits(2).says("git lfs pull");
}

#[test]
fn other_judges_formats_are_refused_by_name() {
    for (file, content, name) in [
        ("init.yml", "archive: a.zip", "DMOJ"),
        ("config", "[task]\nversion=v3", "pisek"),
        ("task.yaml", "max_score: 50", "Terry"),
        ("task.toml", "time_limit = 1", "task-maker"),
        ("problem.conf", "n_tests 3", "UOJ"),
        ("testdata/config.yaml", "time: 1s", "Hydro"),
    ] {
        let dir = TestDir::new();
        dir.write("1.in", "1 2\n").write("1.out", "3\n").write("config.yml", "theme: dark");
        dir.submit("sol.c", sum_in_c()).gets("AC");
        dir.write(file, content).judge(&["run", "sol.c"]).exits(2).says(name).says(file);
        dir.manifest("").judge(&["run", "sol.c"]).gets("AC");
    }
}

#[test]
fn a_package_with_missing_tests_is_judged_only_on_request() {
    let dir = package(NEW);
    let plan = "data:\n  secret:\n    data:\n      - a: gen 1\n      - b: {generate: 'gen {seed}', count: COUNT}";
    dir.write("generators/generators.yaml", plan.replace("COUNT", "1"));
    dir.judge(&["run"]).gets("AC").says("which is not in data/");
    dir.write("generators/generators.yaml", plan.replace("COUNT", "4"));
    dir.judge(&["run"])
        .exits(2)
        .says("generators.yaml lists 5 tests for data/secret, which holds 2");
    dir.judge(&["run", "--test", "*"]).gets("AC");

    let dir = package(NEW);
    dir.write("data/extra/1.in", "9 9\n")
        .judge(&["run"])
        .gets("AC")
        .says("not judged")
        .says("data/extra/1.in");
    fs::remove_file(dir.path("data/secret/9.in")).unwrap();
    dir.judge(&["run"]).exits(2).says("9.ans belongs to no .in file");
    fs::remove_dir_all(dir.path("data/secret")).unwrap();
    for command in ["run", "verify"] {
        dir.judge(&[command]).exits(2).says("no test in data/secret");
    }

    let dir = polygon::package("", "<test-count>2</test-count><tests><test/></tests>", "");
    dir.judge(&["run"]).exits(2).says("<test-count> is 2");
}

#[test]
fn a_data_file_with_a_computed_name_is_not_stale() {
    let dir = TestDir::new();
    let reads =
        c(r#"char name[9]; sprintf(name, "%c%d", 'n', 7); putchar(fgetc(fopen(name, "r")));"#);
    dir.write("tests/1.in", "1 2\n").write("reference.c", reads).write("n7", "3");
    dir.submit("sol.c", sum_in_c()).gets("AC");
    dir.sneak("n7", "3", "4").judge(&["run", "sol.c"]).gets("WA");
}

#[test]
fn a_rebuilt_library_is_linked_again() {
    let dir = TestDir::sum();
    let build = |number: &str| {
        dir.write("../lib/n.c", format!("int n(void) {{ return {number}; }}"));
        let mut shell = dir.command("sh", &["-c", "cd ../lib && cc -c n.c && ar rc libn.a n.o"]);
        assert!(shell.status().unwrap().success());
    };
    dir.config(&format!(
        "[languages.c]\nflags = ['-L', '{}', '-ln']",
        dir.outside("lib").display()
    ));
    build("3");
    dir.submit("sol.c", c(r#"int n(void); printf("%d", n());"#)).gets("AC");
    build("4");
    dir.judge(&["run", "sol.c"]).gets("WA");
}

#[test]
fn two_inputs_with_one_name_do_not_hide_their_folder() {
    let dir = TestDir::new();
    dir.write("tests/1.in", "1 2\n").write("tests/1.ans", "3\n");
    dir.write("cases/2.in", "1 1\n").write("cases/2.in.txt", "1 1\n").write("cases/2.ans", "9\n");
    dir.submit("sol.c", sum_in_c()).exits(2).says("are the same test");
    dir.manifest("").judge(&["run", "sol.c"]).gets("AC").says("not judged: cases/2.ans");
}
