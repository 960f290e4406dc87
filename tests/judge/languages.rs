//! Each language builds and runs, however it and its sources were installed and saved.

use std::fs;
use std::os::unix::fs::{PermissionsExt, symlink};
use std::os::unix::process::CommandExt;
use std::process::Command;

use crate::support::programs::{ADD, c, installed, sum_in_c, threaded_sums};
use crate::support::test_dir::{JUDGE, RunOutput, TestDir, has, skip};

const SUM_IN_PYTHON: &str = "print(sum(map(int, input().split())))";

fn printed_by(program: &str, arguments: &[&str]) -> String {
    String::from_utf8(Command::new(program).args(arguments).output().unwrap().stdout)
        .unwrap()
        .trim()
        .into()
}

#[test]
fn a_second_thread_works_in_every_language() {
    let dir = TestDir::sum();
    for (extension, source) in threaded_sums() {
        dir.submit(&format!("sol.{extension}"), source).gets("AC");
    }
}

#[test]
fn an_ordinary_user_needs_no_configuration_and_no_home() {
    const NOBODY: u32 = 65534;
    let dir = TestDir::new();
    dir.write("tests/1.in", "1 2\n").write("tests/1.out", "3\n");
    let is_root = rustix::process::geteuid().is_root();
    let mut path = std::env::var("PATH").unwrap();
    // Root's own binary and Rust may lie where nobody else can go.
    let copy = |from: &str, to: &str| {
        let run = |flags| {
            Command::new("cp")
                .args([flags, from])
                .arg(dir.outside(to))
                .output()
                .unwrap()
                .status
                .success()
        };
        assert!(run("-al") || run("-af"));
    };
    copy(JUDGE, "judge");
    if is_root {
        copy(&printed_by("rustc", &["--print", "sysroot"]), "rust");
        path = format!("{}/bin:{path}", dir.outside("rust").display());
    }
    fs::set_permissions(dir.outside(""), fs::Permissions::from_mode(0o777)).unwrap();
    for (extension, source) in threaded_sums() {
        let name = format!("sol.{extension}");
        let mut command =
            dir.write(&name, source).command(dir.outside("judge"), &["run", &name, "--json", "-"]);
        if is_root {
            command
                .uid(NOBODY)
                .gid(NOBODY)
                .env_clear()
                .env("HOME", "/nonexistent")
                .env("PATH", &path)
                .env("TMPDIR", dir.outside(""));
        }
        RunOutput::new(command.output().unwrap()).gets("AC");
    }
}

#[test]
fn odd_names_and_a_byte_order_mark_work_in_every_language() {
    let dir = TestDir::sum();
    for (extension, source) in threaded_sums() {
        dir.submit(&format!("my dir/it's Σ $x #1.{extension}"), format!("\u{feff}{source}"))
            .gets("AC");
        dir.submit(&format!("SOL.{}", extension.to_uppercase()), source.replace('\n', "\r\n"))
            .gets("AC");
    }
}

#[test]
fn a_syntax_error_is_ce_with_the_compilers_message() {
    let dir = TestDir::sum();
    for (extension, source) in threaded_sums() {
        let name = format!("sol.{extension}");
        let ran = dir.submit(&name, format!("{source}\n) oops (\n"));
        ran.gets("CE").says("oops").never_says("judge-store");
        assert!(ran.result()["message"].as_str().unwrap().contains(&name));
        assert_eq!(ran.tests("verdict"), "SKIPPED");
    }
}

#[test]
fn the_standard_streams_open_by_name() {
    let in_c = c(&format!(
        r#"freopen("/dev/stdin", "r", stdin); freopen("/dev/stdout", "w", stdout); {ADD}"#
    ));
    let dir = TestDir::sum();
    for (name, source) in installed([
        ("sol.c", &in_c),
        (
            "sol.py",
            "print(sum(map(int, open('/dev/stdin').read().split())), file=open('/dev/stdout', 'w'))",
        ),
        (
            "sol.js",
            "const fs = require('fs'), [a, b] = fs.readFileSync('/dev/stdin', 'utf8').split(' '); fs.writeFileSync('/dev/stdout', `${+a + +b}`)",
        ),
    ]) {
        dir.submit(name, source).gets("AC");
    }
}

#[test]
fn stdin_is_a_regular_file() {
    let source = c(&format!(
        "struct stat s; assert(!fstat(0, &s) && S_ISREG(s.st_mode) && s.st_size == 4);
        for (int kind = MAP_SHARED; kind <= MAP_PRIVATE; kind++) assert(*(char *)mmap(0, 4, PROT_READ, kind, 0, 0) == '1');
        assert(lseek(0, 0, SEEK_END) == 4 && lseek(0, 0, SEEK_SET) == 0); {ADD}"
    ));
    TestDir::sum().submit("sol.c", source).gets("AC");
}

#[test]
fn recursion_may_go_a_million_deep() {
    let deep = "long deep(long n) { volatile char pad[64]; pad[0] = 1; return n ? deep(n - 1) + pad[0] : 0; }";
    let in_c = format!(
        "#include <stdio.h>\n{deep}\nint main() {{ printf(\"%ld\", deep(1000000) - 999997); }}"
    );
    let dir = TestDir::sum();
    for (name, source) in installed([
        ("sol.c", &in_c),
        ("sol.cpp", &in_c),
        ("sol.rs", "fn deep(n: u64) -> u64 { let pad = std::hint::black_box([1; 8]); if n > 0 { deep(n - 1) + std::hint::black_box(pad)[0] } else { 0 } }
            fn main() { println!(\"{}\", deep(1_000_000) - 999_997); }"),
        ("sol.java", "class Main { static long deep(long n) { return n > 0 ? deep(n - 1) + 1 : 0; }
            public static void main(String[] a) { System.out.println(deep(1000000) - 999997); } }"),
        ("sol.js", "const deep = n => n ? deep(n - 1) + 1 : 0; console.log(deep(1e6) - 999997)"),
    ]) {
        dir.submit(name, source).gets("AC");
    }
}

#[test]
fn a_crash_is_re_with_its_cause_and_the_end_of_stderr() {
    let dir = TestDir::sum();
    dir.submit("sol.c", c("assert(argc == 0);")).gets("RE").says("SIGABRT").says("argc == 0");
    dir.submit("sol.c", c("*(volatile int *)0 = 1;")).gets("RE").says("SIGSEGV");
    let noisy = c(&format!(
        r#"{ADD} for (int i = 0; i < 99999; i++) fprintf(stderr, "note %d\n", i); return 3;"#
    ));
    dir.submit("sol.c", noisy).gets("RE").says("code 3").says("note 99998").never_says("note 0\n");
    for (name, source) in installed([
        ("sol.rs", "fn main() { panic!(\"gave up\") }"),
        ("sol.py", "raise ValueError('gave up')"),
        (
            "sol.java",
            "class A { public static void main(String[] a) { throw new Error(\"gave up\"); } }",
        ),
        ("sol.js", "throw new Error('gave up')"),
    ]) {
        dir.submit(name, source)
            .gets("RE")
            .says("exited with code")
            .says("gave up")
            .never_says("judge-store");
    }
}

#[test]
fn a_java_class_may_have_any_name_and_package() {
    let source =
        "public class Foo { public static void main(String[] a) { System.out.println(3); } }";
    if has("javac") {
        TestDir::sum().submit("sol.java", source).gets("AC");
        TestDir::sum().submit("sol.java", format!("package a.b;\n{source}")).gets("AC");
    }
}

#[test]
fn node_loses_no_output_when_it_exits_at_once() {
    let dir = TestDir::sum();
    dir.write("tests/1.out", "123456789\n".repeat(500_000));
    if has("node") {
        dir.submit("sol.js", "console.log('123456789\\n'.repeat(5e5)); process.exit(0)").gets("AC");
    }
}

#[test]
fn online_judge_is_defined() {
    let source =
        c(&format!("#ifndef ONLINE_JUDGE\nfreopen(\"input.txt\", \"r\", stdin);\n#endif\n{ADD}"));
    TestDir::sum().submit("sol.c", &source).gets("AC");
    TestDir::sum().submit("sol.cpp", source.replace("#define _GNU_SOURCE", "")).gets("AC");
}

#[test]
fn rust_written_for_an_older_edition_compiles() {
    TestDir::sum().submit("sol.rs", "fn main() { let gen = 3; println!(\"{gen}\"); }").gets("AC");
}

#[test]
fn solutions_may_import_their_own_modules() {
    let dir = TestDir::sum();
    dir.write("lib/three.py", "N = 3")
        .write("lib/three.js", "exports.n = 3")
        .write("three.rs", "pub const N: u8 = 3;");
    dir.write("Three.java", "class Three { static int n = 3; }")
        .write("random.py", "raise SystemExit(5)");
    for (name, source) in installed([
        ("sol.py", "import random\nfrom lib import three\nprint(three.N)"),
        ("sol.js", "console.log(require('./lib/three').n)"),
        ("sol.rs", "mod three; fn main() { println!(\"{}\", three::N); }"),
        (
            "sol.java",
            "class A { public static void main(String[] a) { System.out.println(Three.n); } }",
        ),
    ]) {
        dir.submit(name, source).gets("AC");
    }
}

#[test]
fn python_is_found_through_a_shim_a_link_or_a_virtual_environment() {
    if !has("python3") {
        return;
    }
    let real = printed_by("python3", &["-c", "import sys; print(sys.executable)"]);
    let shimmed = TestDir::sum().with_own_bin();
    shimmed
        .script("../bin/python3", &format!("exec '{real}' \"$@\""))
        .submit("sol.py", SUM_IN_PYTHON)
        .gets("AC");

    let linked = TestDir::sum().with_own_bin();
    fs::create_dir(linked.outside("bin")).unwrap();
    symlink(&real, linked.outside("bin/python3")).unwrap();
    linked.submit("sol.py", SUM_IN_PYTHON).gets("AC");

    let dir = TestDir::sum();
    if !dir.command(&real, &["-m", "venv", "--without-pip", ".venv"]).status().unwrap().success() {
        skip("Python cannot make a virtual environment");
        return;
    }
    let packages = printed_by(
        dir.path(".venv/bin/python3").to_str().unwrap(),
        &["-c", "import site; print(site.getsitepackages()[0])"],
    );
    dir.write(&format!("{packages}/installed.py"), "N = 3");
    let path = dir.path(".venv/bin");
    dir.with_env("PATH", path).submit("sol.py", "import installed\nprint(installed.N)").gets("AC");
}

#[test]
fn rust_is_found_through_a_shim_or_a_link() {
    let real = format!("{}/bin/rustc", printed_by("rustc", &["--print", "sysroot"]));
    let dir = TestDir::sum().with_own_bin();
    dir.script("../bin/rustc", &format!("exec '{real}' \"$@\""));
    dir.submit("sol.rs", "fn main() { println!(\"3\") }").gets("AC");
    fs::remove_file(dir.outside("bin/rustc")).unwrap();
    symlink(real, dir.outside("bin/rustc")).unwrap();
    dir.judge(&["run", "sol.rs"]).gets("AC");
}

#[test]
fn a_missing_or_broken_compiler_is_not_the_solutions_fault() {
    let missing = TestDir::sum().with_env("PATH", "/nonexistent");
    missing
        .submit("sol.cpp", "int main() {}")
        .exits(2)
        .says("g++")
        .says("not installed")
        .never_says("CE");
    let broken = TestDir::sum().with_own_bin();
    broken.script("../bin/gcc", "[ \"$1\" = --version ] || { echo 'cannot find as' >&2; exit 1; }");
    broken.submit("sol.c", sum_in_c()).exits(2).says("cannot find as").never_says("CE");
}

#[test]
fn a_runtime_that_cannot_start_confined_is_not_the_solutions_fault() {
    let dir = TestDir::sum();
    let row = format!(
        "[languages.odd]\nextensions = ['odd']\ntools = ['cat']\nrun = ['{{tool}}', '{}']\nsample = ''",
        dir.outside("config.toml").display()
    );
    dir.config(&row).submit("sol.odd", "").exits(2).says("`reads`");
}

#[test]
fn a_compile_that_never_ends_or_eats_memory_is_ce_at_a_stated_limit() {
    let dir = TestDir::sum();
    dir.config("[build]\ntime = '2s'\nmemory = '200MiB'");
    dir.submit("sol.c", "#include \"/dev/zero\"").gets("CE").says("200 MiB");
    let endless = "#![allow(long_running_const_eval)]\nconst N: u8 = loop {};\nfn main() { println!(\"{N}\") }";
    dir.config("[build]\ntime = '2s'").submit("sol.rs", endless).gets("CE").says("2 s");
}

#[test]
fn a_config_file_changes_flags_and_adds_languages() {
    let dir = TestDir::sum();
    dir.config("[languages.c]\nflags = ['-DN=3']\n[languages.text]\nextensions = ['text']\ntools = ['cat']\nrun = ['{tool}', '{source}']");
    dir.submit("sol.c", c(r#"printf("%d", N);"#)).gets("AC");
    dir.submit("sol.text", "3").gets("AC");
    dir.write("sol.py", "3").judge(&["run", "sol.py", "--language", "text"]).gets("AC");
    dir.config("[languages.c]\nflgas = []")
        .judge(&["run", "sol.c"])
        .exits(2)
        .says("config.toml:2")
        .says("`flags`");
    dir.config("[languages.new]\nextensions = ['x']")
        .judge(&["run", "sol.c"])
        .exits(2)
        .says("`tools`");
}

#[test]
fn an_unknown_extension_is_a_usage_error() {
    TestDir::sum().submit("sol.xyz", "").exits(2).says("sol.xyz").says(".cpp");
}
