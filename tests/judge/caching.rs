//! What changed is made again, nothing else is, and a damaged cache changes no verdict.

use std::fs;
use std::path::PathBuf;
use std::process::Stdio;
use std::time::Duration;

use walkdir::WalkDir;

use crate::programs::{c, installed, sum_in_c};
use crate::site::{JUDGE, Ran, Site, eventually, has, processes_naming};

fn cached_files(site: &Site) -> Vec<PathBuf> {
    let found =
        WalkDir::new(&site.cache).into_iter().flatten().filter(|entry| entry.file_type().is_file());
    found.map(walkdir::DirEntry::into_path).collect()
}

/// How many builds, inputs and answers the cache holds.
fn made(site: &Site) -> [usize; 3] {
    ["builds", "inputs", "answers"].map(|kind| {
        fs::read_dir(site.cache.join("judge-store-1").join(kind)).map_or(0, Iterator::count)
    })
}

fn generated() -> Site {
    let site = Site::new().with_own_cache();
    site.manifest("[[tests]]\ngenerator = 'gen.c'")
        .write("gen.c", c("puts(\"1 2\");"))
        .write("reference.c", sum_in_c());
    site.write("sol.c", "#include <stdio.h>\n#define HEADER \"n.h\"\n#include HEADER\nint main(void) { printf(\"%d\", N); }").write("n.h", "#define N 3");
    site
}

#[test]
fn only_what_depends_on_a_change_is_made_again() {
    let site = generated();
    let check = |verdict, counts| {
        site.judge(&["run", "sol.c"]).gets(verdict);
        assert_eq!(made(&site), counts);
    };
    check("AC", [3, 1, 1]);
    site.write("gen.c", site.read("gen.c"));
    check("AC", [3, 1, 1]);
    site.sneak("n.h", "3", "4");
    check("WA", [4, 1, 1]);
    site.sneak("gen.c", "1 2", "2 2");
    check("AC", [5, 2, 2]);
    site.sneak("reference.c", "a + b", "a - b");
    check("WA", [6, 2, 3]);
}

#[test]
fn an_unchanged_program_is_not_compiled_but_a_new_flag_or_compiler_is_heeded() {
    let site = Site::sum().with_own_bin();
    let compiler = which::which("cc").unwrap();
    let log = site.outside("log");
    site.script(
        "../bin/gcc",
        &format!("echo \"$@\" >> '{}'; exec '{}' -DA=1 \"$@\"", log.display(), compiler.display()),
    );
    site.config("[languages.c]\nflags = ['-DB=2']")
        .submit("sol.c", c("printf(\"%d\", A + B);"))
        .gets("AC");
    site.judge(&["run", "sol.c"]).gets("AC");
    assert_eq!(site.read("../log").matches("sol.c").count(), 1);
    site.sneak("../config.toml", "B=2", "B=1").judge(&["run", "sol.c"]).gets("WA");
    site.sneak("../bin/gcc", "A=1", "A=2").judge(&["run", "sol.c"]).gets("AC");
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
        let site = Site::sum();
        let (module, content) =
            modules.into_iter().find(|(module, _)| module[1..] == name[3..]).unwrap();
        site.write(module, content).submit(name, source).gets("AC");
        site.sneak(module, "= 3", "= 4").judge(&["run", name]).gets("WA");
    }
}

#[test]
fn a_module_of_the_reference_is_noticed() {
    for (name, source) in
        installed([("reference.py", "import sys\nsys.path.append('lib')\nimport n\nprint(n.N)")])
    {
        let site = Site::new();
        site.write("tests/1.in", "1 2\n")
            .write(name, source)
            .write("lib/n.py", "N = 3")
            .submit("sol.c", sum_in_c())
            .gets("AC");
        site.sneak("lib/n.py", "3", "4").judge(&["run", "sol.c"]).gets("WA");
    }
}

#[test]
fn a_cargo_target_may_use_its_library_whose_changes_are_noticed() {
    let site = Site::sum();
    site.write("Cargo.toml", "[package]\nname = 'mine'\nedition = '2021'\n[workspace]")
        .write("src/lib.rs", "pub fn n() -> i32 { 3 }");
    site.submit("src/bin/sol.rs", "fn main() { println!(\"{}\", mine::n()); }").gets("AC");
    site.sneak("src/lib.rs", "{ 3 }", "{ 4 }").judge(&["run", "src/bin/sol.rs"]).gets("WA");
    site.write("src/bin/bad.rs", "fn main() { oops }");
    assert_eq!(
        site.judge(&["run", "src/bin/bad.rs", "src/bin/sol.rs"]).says("oops").solutions("verdict"),
        "CE WA"
    );
    site.submit("lone.rs", "fn main() { println!(\"3\") }").gets("AC");
    assert!(!site.path("target").exists() && !site.path("Cargo.lock").exists());
}

#[test]
fn any_truncated_file_in_the_cache_is_made_again() {
    let site = generated();
    site.judge(&["run", "sol.c"]).gets("AC");
    for file in cached_files(&site) {
        if let Ok(opened) = fs::File::options().write(true).open(&file) {
            opened.set_len(opened.metadata().unwrap().len() / 2).unwrap();
        }
        site.judge(&["run", "sol.c"]).gets("AC");
    }
}

#[test]
fn judges_share_a_cache_even_while_it_is_evicted() {
    let site = generated();
    site.config("[cache]\nsize = '1KiB'");
    for _ in 0..2 {
        let start = |_| {
            site.command(JUDGE, &["run", "sol.c", "--json", "-"])
                .stdout(Stdio::piped())
                .stderr(Stdio::piped())
                .spawn()
                .unwrap()
        };
        for judge in [(); 4].map(start) {
            Ran::new(judge.wait_with_output().unwrap()).gets("AC");
        }
    }
}

#[test]
fn a_disk_that_takes_no_more_gives_no_verdict() {
    let site = generated();
    site.write("gen.c", c("for (int i = 0; i < 1000000; i++) puts(\"1 2\");"));
    let limited = |blocks: u32| {
        let script = format!("ulimit -f {blocks}; exec \"$0\" run sol.c --json -");
        Ran::new(site.command("sh", &["-c", &script, JUDGE]).output().unwrap())
    };
    for blocks in [0, 100, 4000] {
        assert!(limited(blocks).exits(2).json.is_null());
    }
    site.judge(&["run", "sol.c"]).gets("AC");
}

#[test]
fn what_was_used_longest_ago_is_evicted_first() {
    let site = Site::sum().with_own_cache();
    site.config("[cache]\nsize = '1MiB'\n[languages.text]\nextensions = ['text']\ntools = ['cat']\nrun = ['{tool}', '{source}']");
    let padded = format!("3{}", " ".repeat(300_000));
    for name in ["a.text", "b.text", "c.text", "a.text", "d.text"] {
        site.submit(name, &padded).gets("AC");
    }
    let is_kept = |name| cached_files(&site).iter().any(|file| file.ends_with(name));
    assert_eq!(["a.text", "b.text", "d.text"].map(is_kept), [true, false, true]);
}

#[test]
fn clean_removes_the_cache_and_nothing_else() {
    let site = generated();
    site.write("../cache/mine.txt", "precious").judge(&["run", "sol.c"]).gets("AC");
    site.plain(&["clean"]).exits(0).says("Removed");
    assert_eq!((made(&site), site.read("../cache/mine.txt")), ([0, 0, 0], "precious".into()));
    site.judge(&["run", "sol.c"]).gets("AC");
}

#[test]
fn a_header_is_precompiled_in_the_background_and_changes_no_verdict() {
    if !has("g++") {
        return;
    }
    let site = Site::sum().with_own_cache().with_own_bin();
    let (log, compiler) = (site.outside("log"), which::which("g++").unwrap());
    site.config("")
        .script("../bin/g++", &format!("echo \"$@\" >>{log:?}\nexec {compiler:?} \"$@\""));
    let submit = |before: &str, body: &str| {
        let main =
            format!("int main() {{ long a, b; std::cin >> a >> b; {body}; std::cout << a + b; }}");
        site.submit("sol.cpp", format!("{before}\n#include <bits/stdc++.h>\n{main}"))
    };
    let was_offered = || site.read("../log").lines().last().unwrap().contains(" -I/");
    submit("", "").gets("AC");
    let is_done = || processes_naming(&site.cache).is_empty() && header(&site).is_some();
    assert!(eventually(Duration::from_secs(200), is_done));

    submit("", "try { throw 1; } catch (int) {}").gets("AC");
    assert!(was_offered());
    submit("#define NDEBUG\n#include <bits/stdc++.h>", "assert(0)").gets("AC");
    submit("", "std::sort(a)").gets("CE").never_says("judge-store");
    fs::File::options().write(true).open(header(&site).unwrap()).unwrap().set_len(1 << 20).unwrap();
    submit("", "a++").gets("WA");
    // It waits for the header that is being made again.
    site.plain(&["clean"]).exits(0);
    assert!(header(&site).is_none());
}

fn header(site: &Site) -> Option<PathBuf> {
    let files = WalkDir::new(&site.cache).into_iter().flatten().map(|found| found.into_path());
    files
        .filter(|path| !path.iter().any(|part| part == "drafts"))
        .find(|path| path.ends_with("stdc++.h.gch"))
}
