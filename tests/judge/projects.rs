//! Programs of several files, and assignments that come with files of their own.

use std::io::Write;

use crate::support::course::{GROUPS, RIGHT, course, zipped};
use crate::support::programs::sum_in_c;
use crate::support::test_dir::{TestDir, has};

const MAIN: &str = "#include <stdio.h>\n#include \"add.h\"\nint main(void) { long a, b; scanf(\"%ld %ld\", &a, &b); printf(\"%ld\\n\", add(a, b)); }\n";
const HEADER: &str = "long add(long a, long b);\n";
const ADD: &str = "#include \"add.h\"\nlong add(long a, long b) { return a + b; }\n";

fn hand_in(dir: &TestDir, files: &[(&str, &str)]) {
    for (name, content) in files {
        dir.hand_in(name, content);
    }
}

fn tar_gz(files: &[(&str, &str)]) -> Vec<u8> {
    let mut tar = tar::Builder::new(Vec::new());
    for (name, content) in files {
        let mut header = tar::Header::new_gnu();
        header.set_size(content.len() as u64);
        tar.append_data(&mut header, name, content.as_bytes()).unwrap();
    }
    let mut packed = flate2::write::GzEncoder::new(Vec::new(), flate2::Compression::fast());
    packed.write_all(&tar.into_inner().unwrap()).unwrap();
    packed.finish().unwrap()
}

#[test]
fn a_c_program_is_built_from_the_files_that_it_needs() {
    let (dir, whole) = (course(), sum_in_c());
    let project = [("p/main.c", MAIN), ("p/add.h", HEADER), ("p/add.c", ADD)];
    let other = whole.replace("a + b", "a - b");
    hand_in(
        &dir,
        &[
            ("make/src/main.c", MAIN),
            ("make/src/lib/add.c", ADD),
            ("make/include/add.h", HEADER),
            ("make/tests/test_add.c", "int main(void) { return 1; }"),
            ("make/build/CMakeFiles/probe.c", "int main(void) { return 1; }"),
            ("make/Makefile", "all:\n\ttouch was-run\n"),
            ("starter/starter/main.c", "int main(void) {}"),
            ("starter/work/main.c", &whole),
            ("two/first.c", &whole),
            ("two/second.c", &other),
            ("unfinished/main.c", MAIN),
            ("unfinished/add.h", HEADER),
        ],
    );
    dir.hand_in("tar.tar.gz", tar_gz(&project));
    dir.hand_in("zips/outer.zip", zipped([("inner.zip", zipped(project))]));
    let marks = ["make=100", "starter=100", "tar=100", "two=ambiguous", "unfinished=0", "zips=100"];
    assert_eq!(dir.grade(&[]).exits(0).marks(), marks);
    assert!(!dir.outside("class/make/was-run").exists());
    assert_eq!(dir.read("../out/sources/sum/make/src/lib/add.c"), ADD);
    assert!(!dir.outside("out/sources/sum/make/tests").exists());

    dir.judge(&["run", "../class/make/src/main.c"]).gets("AC");
    dir.sneak("../class/make/src/lib/add.c", "a + b", "a - b");
    dir.judge(&["run", "../class/make/src/main.c"]).gets("WA");
    assert_eq!(dir.grade(&[]).says("1 submission judged").marks()[0], "make=0");
}

#[test]
fn python_packages_and_notebooks_are_graded() {
    if !has("python3") {
        return;
    }
    let cell = |kind, text: &str| serde_json::json!({"cell_type": kind, "source": [text]});
    let cells = [cell("markdown", "# Sum"), cell("code", "%pip install x\n"), cell("code", RIGHT)];
    let notebook = serde_json::json!({"nbformat": 4, "cells": cells}).to_string();
    let add = "def add(line):\n    return sum(map(int, line.split()))\n";
    let dir = course();
    hand_in(
        &dir,
        &[
            ("environment/work.py", RIGHT),
            ("environment/env/pyvenv.cfg", ""),
            ("environment/env/lib/tool.py", "print(1)"),
            ("notebook/work.ipynb", &notebook),
            ("package/calc/__init__.py", ""),
            ("package/calc/__main__.py", "from .core import add\nprint(add(input()))"),
            ("package/calc/core.py", add),
            ("package/setup.py", "print('installing')"),
            (
                "words/work.py",
                "print(sum(map(int, input().split())) + int(open('zero.txt').read()))",
            ),
            ("words/zero.txt", "0"),
        ],
    );
    let marks = ["environment=100", "notebook=100", "package=100", "words=100"];
    assert_eq!(dir.grade(&[]).exits(0).marks(), marks);
}

#[test]
fn java_packages_and_rust_modules_are_graded() {
    if !has("javac") || !has("rustc") {
        return;
    }
    let java = "package edu.app;\nimport edu.util.Add;\npublic class App { public static void main(String[] words) { var in = new java.util.Scanner(System.in); System.out.println(Add.of(in.nextLong(), in.nextLong())); } }";
    let rust = "mod add;\nfn main() { println!(\"{}\", add::all(&std::io::read_to_string(std::io::stdin()).unwrap())); }";
    let dir = course();
    hand_in(
        &dir,
        &[
            ("java/src/main/java/edu/app/App.java", java),
            (
                "java/src/main/java/edu/util/Add.java",
                "package edu.util;\npublic class Add { public static long of(long a, long b) { return a + b; } }",
            ),
            ("java/src/test/java/edu/app/AppTest.java", "import org.junit.Test;\nclass AppTest {}"),
            ("rust/build.rs", "fn main() { panic!() }"),
            ("rust/src/main.rs", rust),
            (
                "rust/src/add/mod.rs",
                "pub fn all(text: &str) -> i64 { text.split_whitespace().map(|word| word.parse::<i64>().unwrap()).sum() }",
            ),
        ],
    );
    assert_eq!(dir.grade(&[]).exits(0).marks(), ["java=100", "rust=100"]);
}

#[test]
fn a_provided_driver_replaces_the_students_own() {
    let dir = course();
    dir.manifest(&format!("{GROUPS}[build]\nprovided = ['main.c', 'add.h']"));
    dir.write("main.c", MAIN).write("add.h", HEADER);
    hand_in(
        &dir,
        &[
            ("alone.c", ADD),
            ("edited/add.c", &ADD.replace("a + b", "a + b + (a == 3)")),
            ("edited/main.c", &sum_in_c()),
            ("edited/add.h", "#error mine"),
        ],
    );
    assert_eq!(dir.grade(&[]).exits(0).marks(), ["alone=100", "edited=40"]);
    dir.judge(&["run", "../class/alone.c"]).gets("AC");
    dir.sneak("main.c", "add(a, b)", "add(a, a)");
    assert_eq!(dir.grade(&[]).marks(), ["alone=0", "edited=0"]);
}

#[test]
fn data_files_and_flags_reach_every_solution() {
    let dir = course();
    let body = "long a, b, c; scanf(\"%ld %ld\", &a, &b); fscanf(fopen(\"data/n.txt\", \"r\"), \"%ld\", &c); printf(\"%ld\", a + b + c - SEVEN);";
    dir.hand_in("ann.c", crate::support::programs::c(body)).write("data/n.txt", "7");
    let build = |keys: &str| dir.manifest(&format!("{GROUPS}[build]\n{keys}")).grade(&[]);
    assert_eq!(build("data = ['data']\nflags = { c = ['-DSEVEN=7'] }").marks(), ["ann=100"]);
    dir.sneak("data/n.txt", "7", "8");
    assert_eq!(dir.grade(&[]).marks(), ["ann=0"]);
    build("flags = { c = ['-fplugin=x.so'] }").exits(2).says("-fplugin");
    build("data = ['../class/ann.c']").exits(2).says("inside the problem's folder");
    build("provided = ['data/n.txt']").exits(2).says("under `data`");
}

#[test]
fn prompts_are_ignored_only_when_the_problem_says_so() {
    let dir = TestDir::new();
    dir.write("tests/1.in", "1 2").write("tests/1.out", "3\n");
    let prints = |text: &str| crate::support::programs::c(&format!("puts(\"{text}\");"));
    dir.hand_in("label.c", prints("Numbers? The sum is 3.0, bye"));
    dir.hand_in("prompt.c", prints("Enter 2 numbers: 3")).hand_in("wrong.c", prints("Sum: 13"));
    let marks = |mode: &str| {
        dir.manifest(&format!("[checker]\ncompare = '{mode}'")).grade(&[]).marks().join(" ")
    };
    assert_eq!(marks("lines"), "label=0 prompt=0 wrong=0");
    assert_eq!(marks("numbers"), "label=100 prompt=0 wrong=0");
    assert_eq!(marks("ending"), "label=0 prompt=100 wrong=0");
}

#[test]
fn a_hand_in_past_a_limit_is_refused_and_the_rest_are_graded() {
    let (dir, right) = (course(), sum_in_c());
    let nested =
        |depth| (1..depth).fold(zipped([("a.c", &right)]), |zip, _| zipped([("a.zip", zip)]));
    dir.hand_in("deep.zip", nested(4)).hand_in("nested.zip", nested(3));
    dir.hand_in("many.zip", zipped((0..5001).map(|number| (format!("{number}.c"), ""))));
    assert_eq!(dir.grade(&[]).exits(0).marks(), ["deep=refused", "many=refused", "nested=100"]);
}

#[test]
fn an_edit_to_a_library_that_only_another_file_includes_is_seen() {
    let dir = course();
    let add = format!("#include <more.h>\n{}", ADD.replace("a + b", "a + b + MORE"));
    hand_in(&dir, &[("ann/main.c", MAIN), ("ann/add.h", HEADER), ("ann/add.c", &add)]);
    dir.write("../lib/more.h", "#define MORE 0\n");
    let run = || dir.judge(&["run", "../class/ann/main.c", "--compile-flags=-I../lib"]);
    run().gets("AC");
    dir.write("../lib/more.h", "#define MORE 1\n");
    run().gets("WA");
}
