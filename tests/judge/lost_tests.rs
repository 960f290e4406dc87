//! No test that a user can see drops out of a run silently.

use std::fs;

use crate::icpc::{NEW, package};
use crate::polygon;
use crate::programs::{c, sum_in_c};
use crate::site::Site;

#[test]
fn a_loose_sample_is_judged_beside_the_tests_that_stress_saved() {
    let site = Site::new();
    site.write("in.txt", "1 2\n").write("out.txt", "4\n");
    site.write("tests/stress-ab.in", "2 2\n").write("tests/stress-ab.ans", "4\n");
    assert_eq!(site.submit("sol.c", sum_in_c()).gets("WA").tests("name"), "tests/stress-ab in");
    // Beside a real test it is scratch work, and the user is told so.
    site.write("tests/1.in", "3 3\n").write("tests/1.ans", "6\n");
    site.judge(&["run", "sol.c"]).gets("AC").says("not judged: in.txt");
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
        let site = Site::new();
        site.write("tests/1.in", "1 2\n")
            .write("tests/1.ans", "3\n")
            .write(input, "1 1\n")
            .write(answer, "9\n");
        let ran = site.submit("sol.c", sum_in_c());
        assert_eq!(
            ran.gets("WA").never_says("not judged").tests("name").split(' ').count(),
            2,
            "{input}"
        );
    }
}

#[test]
fn files_that_take_no_part_are_named() {
    let site = Site::sum();
    site.write("tests/README.md", "")
        .write("tests/1.ans", "3")
        .write("b/1.in", "")
        .write("b/1.out", "")
        .write("b/b.c", "");
    site.submit("sol.c", sum_in_c()).gets("AC").never_says("warning");
    site.write("tests/big.dat", "")
        .write("extra/2.in", "")
        .write("extra/2.out", "")
        .write("checker.c", "");
    site.judge(&["run", "sol.c"])
        .says("not judged: extra/2.in, tests/big.dat")
        .says("checker.c is not used");
}

#[test]
fn a_git_lfs_pointer_is_no_test() {
    let site = Site::sum();
    let pointer = format!(
        "version https://git-lfs.github.com/spec/v1\noid sha256:{}\nsize 4096\n",
        "0".repeat(64)
    );
    site.write("tests/1.in", &pointer).write("tests/1.out", &pointer);
    site.submit("sol.c", sum_in_c()).exits(2).says("git lfs pull");
}

#[test]
fn other_judges_formats_are_refused_by_name() {
    for (file, content, name) in [
        ("init.yml", "archive: a.zip", "DMOJ"),
        ("config", "[task]\nversion=v3", "pisek"),
        ("task.yaml", "time_limit: 1", "CMS"),
        ("problem.conf", "n_tests 3", "UOJ"),
        ("testdata/config.yaml", "time: 1s", "Hydro"),
    ] {
        let site = Site::new();
        site.write("1.in", "1 2\n").write("1.out", "3\n").write("config.yml", "theme: dark");
        site.submit("sol.c", sum_in_c()).gets("AC");
        site.write(file, content).judge(&["run", "sol.c"]).exits(2).says(name).says(file);
        site.manifest("").judge(&["run", "sol.c"]).gets("AC");
    }
}

#[test]
fn a_package_with_missing_tests_is_judged_only_on_request() {
    let site = package(NEW);
    let plan = "data:\n  secret:\n    data:\n      - a: gen 1\n      - b: {generate: 'gen {seed}', count: COUNT}";
    site.write("generators/generators.yaml", plan.replace("COUNT", "1")).judge(&["run"]).gets("AC");
    site.write("generators/generators.yaml", plan.replace("COUNT", "4"));
    site.judge(&["run"])
        .exits(2)
        .says("generators.yaml lists 5 tests for data/secret, which holds 2");
    site.judge(&["run", "--test", "*"]).gets("AC");

    let site = package(NEW);
    site.write("data/extra/1.in", "9 9\n")
        .judge(&["run"])
        .gets("AC")
        .says("not judged")
        .says("data/extra/1.in");
    fs::remove_file(site.path("data/secret/9.in")).unwrap();
    site.judge(&["run"]).exits(2).says("9.ans belongs to no .in file");
    fs::remove_dir_all(site.path("data/secret")).unwrap();
    for command in ["run", "verify"] {
        site.judge(&[command]).exits(2).says("no test in data/secret");
    }

    let site = polygon::package("", "<test-count>2</test-count><tests><test/></tests>", "");
    site.judge(&["run"]).exits(2).says("<test-count> is 2");
}

#[test]
fn a_data_file_with_a_computed_name_is_not_stale() {
    let site = Site::new();
    let reads =
        c(r#"char name[9]; sprintf(name, "%c%d", 'n', 7); putchar(fgetc(fopen(name, "r")));"#);
    site.write("tests/1.in", "1 2\n").write("reference.c", reads).write("n7", "3");
    site.submit("sol.c", sum_in_c()).gets("AC");
    site.sneak("n7", "3", "4").judge(&["run", "sol.c"]).gets("WA");
}

#[test]
fn a_rebuilt_library_is_linked_again() {
    let site = Site::sum();
    let build = |number: &str| {
        site.write("../lib/n.c", format!("int n(void) {{ return {number}; }}"));
        let mut shell = site.command("sh", &["-c", "cd ../lib && cc -c n.c && ar rc libn.a n.o"]);
        assert!(shell.status().unwrap().success());
    };
    site.config(&format!(
        "[languages.c]\nflags = ['-L', '{}', '-ln']",
        site.outside("lib").display()
    ));
    build("3");
    site.submit("sol.c", c(r#"int n(void); printf("%d", n());"#)).gets("AC");
    build("4");
    site.judge(&["run", "sol.c"]).gets("WA");
}
