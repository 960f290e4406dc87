//! `judge infer`, and `judge stress` with no format.

use std::path::Path;

use crate::support::programs::{c, on_array};
use crate::support::test_dir::{TestDir, has};

const SUM: &str = "FOR(i, n) r += a[i];";
const STATEMENT: &str = "Input\nN\nA_1 ... A_N\nConstraints\n1 <= N <= 50\n-99 <= A_i <= 99\n";
const FORMAT: &str = "N:int(1, 50)\nA:int(-99, 99)[N]\n";

fn with_samples() -> TestDir {
    let dir = TestDir::new();
    dir.write("samples/1.in", "3\r\n7 20 7 \r\n").write("samples/1.ans", "34\n");
    dir.write("samples/2.in", "1\n5").write("samples/2.ans", "5\n");
    dir.write("statement.txt", STATEMENT).write("brute.c", on_array(SUM));
    dir
}

#[test]
fn a_failure_is_marked_as_inferred_wherever_it_shows() {
    let dir = with_samples();
    dir.write("sol.c", on_array("FOR(i, n) r += labs(a[i]);"));
    let ran = dir.judge(&["stress", "sol.c", "--reference=brute.c"]);
    assert_eq!(ran.finds("WA"), "1\n-1\n");
    assert_eq!((&ran.json["inferred"], &ran.json["format"]), (&true.into(), &FORMAT.into()));
    ran.says("from 2 tests and statement.txt")
        .says("break a constraint")
        .says("rm tests/stress-inferred-");
    dir.judge(&["run", "sol.c"]).gets("WA").says("delete its files");
    // That test may be invalid, so it teaches nothing.
    dir.plain(&["infer"]).exits(0).says("from 2 tests");
}

#[test]
fn a_reference_that_fails_marks_an_input_as_invalid_unless_it_always_fails() {
    let dir = with_samples();
    let picky = on_array(&format!("if (a[0] < 0) abort(); {SUM}"));
    dir.write("brute.c", &picky).write("sol.c", &picky);
    let stress = || dir.judge(&["stress", "sol.c", "--reference=brute.c", "--iterations=60"]);
    assert!(
        stress().exits(0).says("because the reference failed").json["skipped"].as_u64() > Some(5)
    );
    dir.write("brute.c", c("abort();"));
    stress().exits(2).says("cannot answer samples/2");
    dir.write("brute.c", c("puts(\"0\");"));
    stress().exits(1).says("the reference brute.c gets WA on samples/2");
}

#[test]
fn the_format_is_printed_alone_read_back_and_saved_once() {
    let dir = with_samples();
    let printed = dir.command(crate::support::test_dir::JUDGE, &["infer"]).output().unwrap().stdout;
    assert_eq!(printed, FORMAT.as_bytes());
    dir.write("a.fmt", printed);
    let ran = dir.judge(&["stress", "brute.c", "--format=a.fmt", "--iterations=30"]);
    assert_eq!(
        (&ran.exits(0).json["inferred"], &ran.json["largest_size"]),
        (&false.into(), &50.into())
    );

    let own = "# Mine.\r\n[limits]\r\ntime = 3";
    dir.manifest(own).plain(&["infer", "--save"]).exits(0);
    let saved = dir.read("problem.toml");
    assert!(saved.starts_with(own) && saved.contains(&FORMAT.replace('\n', "\r\n")));
    dir.judge(&["run", "brute.c"]).gets("AC");
    dir.plain(&["infer", "--save"]).exits(2).says("already has a format");
    assert_eq!(dir.read("problem.toml"), saved);
}

#[test]
fn each_solution_of_a_shared_folder_has_its_own_statement() {
    let dir = TestDir::new();
    dir.write("a.c", c("")).write("a_1.in", "1\n5\n").write("a_1.ans", "").write("a.md", STATEMENT);
    dir.write("b.c", c(""))
        .write("b_1.in", "xyx\n")
        .write("b_1.ans", "")
        .write("README.md", "1 <= N <= 7");
    dir.plain(&["infer", "a.c"]).exits(0).says(FORMAT);
    dir.plain(&["infer", "b.c"]).exits(0).says("word(\"xy\"").says("There is no statement");
    dir.plain(&["infer", "a.c", "--save"]).exits(2).says("several problems");
    dir.write("a.pdf", "%PDF-1.4")
        .plain(&["infer", "a.c", "--statement=a.pdf"])
        .exits(2)
        .says("copy its text");
}

#[test]
fn the_readmes_example_gives_the_output_that_it_shows() {
    if !has("python3") || !has("c++") {
        return;
    }
    let (dir, root) = (TestDir::new(), Path::new(env!("CARGO_MANIFEST_DIR")));
    for name in
        "sol.cpp brute.py statement.md samples/1.in samples/1.ans samples/2.in samples/2.ans"
            .split(' ')
    {
        dir.write(name, std::fs::read(root.join("example").join(name)).unwrap());
    }
    let example = include_str!("../../README.md").split_once("$ judge stress").unwrap().1;
    let (command, shown) = example.split_once("```").unwrap().0.split_once('\n').unwrap();
    let ran = dir.plain(&Vec::from_iter(["stress"].into_iter().chain(command.split_whitespace())));
    for line in shown.lines() {
        // One line ends with timings.
        ran.exits(1).says(line.split(" inputs in ").next().unwrap());
    }
}
