//! What changed is made again, nothing else is, and a damaged cache changes no verdict.

use std::fs;
use std::path::PathBuf;
use std::process::Stdio;
use std::time::Duration;

use walkdir::WalkDir;

use crate::support::programs::{c, installed, sum_in_c};
use crate::support::test_dir::{JUDGE, RunOutput, TestDir, eventually, has, processes_naming};

fn cached_files(dir: &TestDir) -> Vec<PathBuf> {
    let found =
        WalkDir::new(&dir.cache).into_iter().flatten().filter(|entry| entry.file_type().is_file());
    found.map(walkdir::DirEntry::into_path).collect()
}

/// How many builds, inputs and answers the cache holds.
fn made(dir: &TestDir) -> [usize; 3] {
    ["builds", "inputs", "answers"].map(|kind| {
        fs::read_dir(dir.cache.join("judge-store-1").join(kind)).map_or(0, Iterator::count)
    })
}

fn generated() -> TestDir {
    let dir = TestDir::new().with_own_cache();
    dir.manifest("[[tests]]\ngenerator = 'gen.c'")
        .write("gen.c", c("puts(\"1 2\");"))
        .write("reference.c", sum_in_c());
    dir.write("sol.c", "#include <stdio.h>\n#define HEADER \"n.h\"\n#include HEADER\nint main(void) { printf(\"%d\", N); }").write("n.h", "#define N 3");
    dir
}

#[test]
fn only_what_depends_on_a_change_is_made_again() {
    let dir = generated();
    let check = |verdict, counts| {
        dir.judge(&["run", "sol.c"]).gets(verdict);
        assert_eq!(made(&dir), counts);
    };
    check("AC", [3, 1, 1]);
    dir.write("gen.c", dir.read("gen.c"));
    check("AC", [3, 1, 1]);
    dir.sneak("n.h", "3", "4");
    check("WA", [4, 1, 1]);
    dir.sneak("gen.c", "1 2", "2 2");
    check("AC", [5, 2, 2]);
    dir.sneak("reference.c", "a + b", "a - b");
    check("WA", [6, 2, 3]);
}

#[test]
fn an_unchanged_program_is_not_compiled_but_a_new_flag_or_compiler_is_heeded() {
    let dir = TestDir::sum().with_own_bin();
    let compiler = which::which("cc").unwrap();
    let log = dir.outside("log");
    dir.script(
        "../bin/gcc",
        &format!("echo \"$@\" >> '{}'; exec '{}' -DA=1 \"$@\"", log.display(), compiler.display()),
    );
    dir.config("[languages.c]\nflags = ['-DB=2']")
        .submit("sol.c", c("printf(\"%d\", A + B);"))
        .gets("AC");
    dir.judge(&["run", "sol.c"]).gets("AC");
    assert_eq!(dir.read("../log").matches("sol.c").count(), 1);
    dir.sneak("../config.toml", "B=2", "B=1").judge(&["run", "sol.c"]).gets("WA");
    dir.sneak("../bin/gcc", "A=1", "A=2").judge(&["run", "sol.c"]).gets("AC");
}

#[test]
fn a_changed_module_is_noticed_in_every_language() {
    let modules = [
        ("n.py", "N = 3"),
        ("n.js", "exports.n = 3"),
        ("n.rs", "pub const N: i32 = 3;"),
        ("N.java", "class N { static int n = 3; }"),
    ];
    for (name, source) in installed([
        ("sol.py", "import os, n\nprint(n.N)"),
        ("sol.js", "console.log(require('./n').n)"),
        ("sol.rs", "mod n; fn main() { println!(\"{}\", n::N); }"),
        (
            "sol.java",
            "class A { public static void main(String[] a) { System.out.println(N.n); } }",
        ),
    ]) {
        let dir = TestDir::sum();
        let (module, content) =
            modules.into_iter().find(|(module, _)| module[1..] == name[3..]).unwrap();
        dir.write(module, content).submit(name, source).gets("AC");
        dir.sneak(module, "= 3", "= 4").judge(&["run", name]).gets("WA");
    }
}

#[test]
fn a_module_of_the_reference_is_noticed() {
    for (name, source) in
        installed([("reference.py", "import sys\nsys.path.append('lib')\nimport n\nprint(n.N)")])
    {
        let dir = TestDir::new();
        dir.write("tests/1.in", "1 2\n")
            .write(name, source)
            .write("lib/n.py", "N = 3")
            .submit("sol.c", sum_in_c())
            .gets("AC");
        dir.sneak("lib/n.py", "3", "4").judge(&["run", "sol.c"]).gets("WA");
    }
}

#[test]
fn a_cargo_target_may_use_its_library_whose_changes_are_noticed() {
    let dir = TestDir::sum();
    dir.write("Cargo.toml", "[package]\nname = 'mine'\nedition = '2021'\n[workspace]")
        .write("src/lib.rs", "pub fn n() -> i32 { 3 }");
    dir.submit("src/bin/sol.rs", "fn main() { println!(\"{}\", mine::n()); }").gets("AC");
    dir.sneak("src/lib.rs", "{ 3 }", "{ 4 }").judge(&["run", "src/bin/sol.rs"]).gets("WA");
    dir.write("src/bin/bad.rs", "fn main() { oops }");
    assert_eq!(
        dir.judge(&["run", "src/bin/bad.rs", "src/bin/sol.rs"]).says("oops").solutions("verdict"),
        "CE WA"
    );
    dir.submit("lone.rs", "fn main() { println!(\"3\") }").gets("AC");
    assert!(!dir.path("target").exists() && !dir.path("Cargo.lock").exists());
}

#[test]
fn any_truncated_file_in_the_cache_is_made_again() {
    let dir = generated();
    dir.judge(&["run", "sol.c"]).gets("AC");
    for file in cached_files(&dir) {
        if let Ok(opened) = fs::File::options().write(true).open(&file) {
            opened.set_len(opened.metadata().unwrap().len() / 2).unwrap();
        }
        dir.judge(&["run", "sol.c"]).gets("AC");
    }
}

#[test]
fn judges_share_a_cache_even_while_it_is_evicted() {
    let dir = generated();
    dir.config("[cache]\nsize = '1KiB'");
    for _ in 0..2 {
        let start = |_| {
            dir.command(JUDGE, &["run", "sol.c", "--json", "-"])
                .stdout(Stdio::piped())
                .stderr(Stdio::piped())
                .spawn()
                .unwrap()
        };
        for judge in [(); 4].map(start) {
            RunOutput::new(judge.wait_with_output().unwrap()).gets("AC");
        }
    }
}

#[test]
fn a_disk_that_takes_no_more_gives_no_verdict() {
    let dir = generated();
    dir.write("gen.c", c("for (int i = 0; i < 1000000; i++) puts(\"1 2\");"));
    let limited = |blocks: u32| {
        let script = format!("ulimit -f {blocks}; exec \"$0\" run sol.c --json -");
        RunOutput::new(dir.command("sh", &["-c", &script, JUDGE]).output().unwrap())
    };
    for blocks in [0, 100, 4000] {
        assert!(limited(blocks).exits(2).json.is_null());
    }
    dir.judge(&["run", "sol.c"]).gets("AC");
}

#[test]
fn what_was_used_longest_ago_is_evicted_first() {
    let dir = TestDir::sum().with_own_cache();
    dir.config("[cache]\nsize = '1MiB'\n[languages.text]\nextensions = ['text']\ntools = ['cat']\nrun = ['{tool}', '{source}']");
    let padded = format!("3{}", " ".repeat(300_000));
    for name in ["a.text", "b.text", "c.text", "a.text", "d.text"] {
        dir.submit(name, &padded).gets("AC");
    }
    let is_kept = |name| cached_files(&dir).iter().any(|file| file.ends_with(name));
    assert_eq!(["a.text", "b.text", "d.text"].map(is_kept), [true, false, true]);
}

#[test]
fn clean_removes_the_cache_and_nothing_else() {
    let dir = generated();
    dir.write("../cache/mine.txt", "precious").judge(&["run", "sol.c"]).gets("AC");
    dir.plain(&["clean"]).exits(0).says("Removed");
    assert_eq!((made(&dir), dir.read("../cache/mine.txt")), ([0, 0, 0], "precious".into()));
    dir.judge(&["run", "sol.c"]).gets("AC");
}

#[test]
fn a_header_is_precompiled_in_the_background_and_changes_no_verdict() {
    if !has("g++") {
        return;
    }
    let dir = TestDir::sum().with_own_cache().with_own_bin();
    let (log, compiler) = (dir.outside("log"), which::which("g++").unwrap());
    dir.config("")
        .script("../bin/g++", &format!("echo \"$@\" >>{log:?}\nexec {compiler:?} \"$@\""));
    let submit = |before: &str, body: &str| {
        let main =
            format!("int main() {{ long a, b; std::cin >> a >> b; {body}; std::cout << a + b; }}");
        dir.submit("sol.cpp", format!("{before}\n#include <bits/stdc++.h>\n{main}"))
    };
    let was_offered = || dir.read("../log").lines().last().unwrap().contains(" -I/");
    submit("", "").gets("AC");
    let is_done = || processes_naming(&dir.cache).is_empty() && header(&dir).is_some();
    assert!(eventually(Duration::from_secs(200), is_done));

    submit("", "try { throw 1; } catch (int) {}").gets("AC");
    assert!(was_offered());
    submit("#define NDEBUG\n#include <bits/stdc++.h>", "assert(0)").gets("AC");
    submit("", "std::sort(a)").gets("CE").never_says("judge-store");
    fs::File::options().write(true).open(header(&dir).unwrap()).unwrap().set_len(1 << 20).unwrap();
    submit("", "a++").gets("WA");
    dir.plain(&["clean"]).exits(0);

    // The opening lines of a template are precompiled with the user's flags.
    let opening = "#pragma GCC optimize(\"O3\")\n#ifdef QUIET\n#define NDEBUG\n#endif";
    dir.write("judge.toml", "[flags]\ncpp = ['-DQUIET']");
    submit(opening, "").gets("AC");
    assert!(eventually(Duration::from_secs(200), is_done));
    submit(opening, "assert(0)").gets("AC");
    assert!(dir.read("../log").lines().last().unwrap().contains("preamble.h"));
    dir.write("judge.toml", "");
    submit(opening, "assert(0)").gets("RE");
    // It waits for the header that is being made again.
    dir.plain(&["clean"]).exits(0);
    assert!(header(&dir).is_none());
}

fn header(dir: &TestDir) -> Option<PathBuf> {
    let files = WalkDir::new(&dir.cache).into_iter().flatten().map(|found| found.into_path());
    files
        .filter(|path| !path.iter().any(|part| part == "drafts"))
        .find(|path| path.extension().is_some_and(|own| own == "gch"))
}
