//! Problems as people save them.

use crate::support::programs::{ADD, ECHO, c, sum_in_c};
use crate::support::test_dir::TestDir;

#[test]
fn any_encoding_and_line_ending_reads_as_utf8_with_lf() {
    let utf16 = |text: &str, to_bytes: fn(u16) -> [u8; 2]| {
        format!("\u{feff}{text}").encode_utf16().flat_map(to_bytes).collect()
    };
    type Saver<'a> = &'a dyn Fn(&str) -> Vec<u8>;
    let savers: [Saver; 4] = [
        &|text| text.into(),
        &|text| format!("\u{feff}{text}").into(),
        &|text| utf16(text, u16::to_le_bytes),
        &|text| utf16(text, u16::to_be_bytes),
    ];
    let dir = TestDir::new();
    for save in savers {
        dir.write("problem.toml", save("title = 'Σ'\r\n[checker]\r\ncompare = 'exact'\r\n"));
        dir.write("tests/1.in", save("Σ\r\n2\r\n")).write("tests/1.out", save("5\r\nΣ\r\n2\r\n"));
        dir.submit(
            "sol.c",
            c(&format!(r#"struct stat s; fstat(0, &s); printf("%d\n", (int)s.st_size); {ECHO}"#)),
        )
        .gets("AC");
    }
}

#[test]
fn tests_are_found_under_their_usual_names_and_litter_is_ignored() {
    for folder in ["samples/", "tests/", "test/", ""] {
        let dir = TestDir::new();
        for (input, answer) in [
            ("1.in", "1.out"),
            ("2.IN", "2.ANS"),
            ("input3.txt", "output3.txt"),
            ("04", "04.a"),
            ("x.in.txt", "x.out.txt"),
        ] {
            dir.write(&format!("{folder}{input}"), "1 2\n")
                .write(&format!("{folder}{answer}"), "3\n");
        }
        for litter in
            [".DS_Store", "1.in~", "#1.in#", "1.in.bak", ".1.in.swp", "._1.in", "README.md"]
        {
            dir.write(&format!("{folder}{litter}"), "junk");
        }
        dir.write("a.out", "\x7fELF");
        let names = ["1", "2", "04", "input3", "x"].map(|name| format!("{folder}{name}"));
        assert_eq!(dir.submit("sol.c", sum_in_c()).gets("AC").tests("name"), names.join(" "));
    }
}

#[test]
fn samples_come_first_and_numbers_sort_as_numbers() {
    let dir = TestDir::new();
    for name in ["tests/10", "tests/2", "tests/1", "samples/9"] {
        dir.write(&format!("{name}.in"), "1 2\n").write(&format!("{name}.ans"), "3\n");
    }
    dir.write("input.txt", "scratch")
        .write("output.txt", "work")
        .write("tests/1.out", "somebody's output");
    assert_eq!(
        dir.submit("sol.c", sum_in_c()).gets("AC").tests("name"),
        "samples/9 tests/1 tests/2 tests/10"
    );
}

#[test]
fn incomplete_tests_are_errors_that_name_the_file() {
    TestDir::new().submit("sol.c", sum_in_c()).exits(2).says("no tests");
    TestDir::sum()
        .write("tests/2.in", "")
        .submit("sol.c", sum_in_c())
        .exits(2)
        .says("tests/2.in has no answer");
    TestDir::sum()
        .write("tests/2.out", "")
        .submit("sol.c", sum_in_c())
        .exits(2)
        .says("tests/2.out is an answer without an input");
}

#[test]
fn mistakes_in_the_manifest_get_their_line_and_a_fix() {
    let dir = TestDir::sum();
    dir.write("gen.c", "").write("sol.c", sum_in_c());
    for (text, hint) in [
        ("[limits]\ntime = 0", "\"2s\""),
        ("[limits]\ntime = -1", "\"2s\""),
        ("[limits]\ntime = 'fast'", "\"500ms\""),
        ("[limits]\ntime = 2000", "milliseconds"),
        ("[limits]\nmemroy = 64", "did you mean `memory`"),
        ("[limits]\nfactor = { pyhton = 3 }", "did you mean `python`"),
        ("[limits]\nfactor = { python = nan }", "between"),
        ("[checker]\ncompare = 'token'", "did you mean `tokens`"),
        ("[checker]\ntolerance = -1", "1e-6"),
        ("[io]\ninput = '../x'", "plain file name"),
        ("[[tests]]\ngenerator = 'gem.c'", "did you mean `gen.c`"),
        ("\ntests = [{ generator = 'gen.c', count = 0 }]", "`count`"),
        ("\ntests = [{ generator = 'gen.c', args = '{sead}' }]", "`{seed}`"),
        ("[groups.a]\nrequires = ['b']", "no [groups.b]"),
        ("\n[groups.a]\nrequires = ['a']", "requires itself"),
        ("\n[groups.a]\npoints = 5", "no tests"),
        ("[expect]\n'sol.c' = 'SLOW'", "TLE"),
        ("[expect]\n'sal.c' = 'WA'", "did you mean `sol.c`"),
        ("\ntitle = 'unclosed", "'"),
    ] {
        dir.write("problem.toml", text).judge(&["run"]).exits(2).says("problem.toml:2").says(hint);
    }
}

#[test]
fn a_problem_is_found_by_name_from_below_with_its_solutions() {
    let mut dir = TestDir::new();
    dir.write("problems/add/tests/1.in", "1 2\n")
        .write("problems/add/problem.toml", "title = 'Add up'\n[expect]\n'wrong.c' = ['RE', 'WA']");
    dir.write("solutions/add/reference.c", sum_in_c())
        .write("solutions/add/right.c", sum_in_c())
        .write("solutions/add/wrong.c", c(""));
    let ran = dir.judge(&["run", "add"]);
    assert_eq!(ran.exits(0).solutions("solution"), "solutions/add/right.c solutions/add/wrong.c");
    dir.plain(&["list"]).exits(0).says("add").says("Add up");
    dir.judge(&["run", "ad"]).exits(2).says("did you mean `add`");

    dir.root = dir.path("solutions");
    dir.judge(&["run", "add", "right"]).gets("AC");
    dir.judge(&["run", "add", "add/wrong.c"]).gets("WA");
    dir.judge(&["run", "add", "rihgt.c"]).exits(2).says("did you mean `right.c`");
}

#[test]
fn a_problems_tools_are_not_taken_for_solutions() {
    let dir = TestDir::sum();
    dir.manifest("reference = 'brute.c'\nvalidator = 'strict.c'")
        .write("strict.c", c(""))
        .write("gen.c", "");
    let ran = dir.write("brute.c", sum_in_c()).write("a.c", c(ADD)).judge(&["run"]);
    assert_eq!(ran.gets("AC").solutions("solution"), "a.c");
}

#[test]
fn run_writes_nothing_into_a_problem() {
    let dir = TestDir::sum();
    dir.manifest("[[tests]]\ngenerator = 'gen.c'")
        .write("gen.c", c(r#"puts("1 2"); fopen("litter", "w");"#));
    dir.write("reference.c", sum_in_c()).write("sol.c", sum_in_c());
    let listing = || walkdir::WalkDir::new(&dir.root).into_iter().count();
    let before = listing();
    dir.judge(&["run"]).gets("AC");
    assert_eq!(listing(), before);
}
