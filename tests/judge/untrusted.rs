//! What a source cannot reach through its compiler, and sources in other encodings.

use crate::support::course::{HIDDEN_ANSWER, course};
use crate::support::programs::{ADD, c, installed, sum_in_c};
use crate::support::test_dir::{JUDGE, RunOutput, TestDir, has};

fn untrusted(dir: &TestDir, name: &str, source: impl AsRef<[u8]>) -> RunOutput {
    let name = format!("../class/eve/{name}");
    dir.write(&name, source).judge(&["run", ".", &name, "--untrusted"])
}

#[test]
fn a_compiler_reaches_neither_answers_nor_neighbours_nor_the_environment() {
    let dir = course().with_env("GRADER_TOKEN", HIDDEN_ANSWER);
    let answer = dir.path("tests/large/3.out");
    let leak = format!("leak_{HIDDEN_ANSWER}");
    for name in ["ann/h.h", "ann/m.rs", "ann/m.js", "ann/m.py", "ann/Other.java", "eve/.env"] {
        dir.hand_in(name, &leak);
    }
    for (link, target) in [("l.h", "h.h"), ("l.py", "m.py"), ("Other.java", "Other.java")] {
        dir.link(&format!("../class/eve/{link}"), format!("../ann/{target}"));
    }
    let attempts = [
        ("a.c", format!("#include {answer:?}")),
        ("a.cpp", "#include \"../ann/h.h\"".into()),
        ("b.c", "#include \"l.h\"".into()),
        ("c.c", "#include \".env\"".into()),
        ("d.c", format!("__asm__(\".incbin \\\"{}\\\"\"); int main(void) {{}}", answer.display())),
        ("a.rs", format!("compile_error!(include_str!({answer:?})); fn main() {{}}")),
        ("b.rs", "compile_error!(env!(\"GRADER_TOKEN\")); fn main() {}".into()),
        ("c.rs", "#[path = \"../ann/m.rs\"] mod m; fn main() {}".into()),
        ("a.java", "class A { public static void main(String[] a) { Other.go(); } }".into()),
        ("a.js", "require('../ann/m.js')".into()),
        ("a.py", "import l".into()),
    ];
    for (name, source) in installed(attempts.each_ref().map(|(name, source)| (*name, &**source))) {
        let verdict = if name.ends_with("js") || name.ends_with("py") { "RE" } else { "CE" };
        untrusted(&dir, name, source).gets(verdict).never_says(HIDDEN_ANSWER);
    }
    dir.judge(&["run", "../class/eve/l.py", "--untrusted"]).exits(2).says("not followed");
}

#[test]
fn a_trusted_build_never_serves_an_untrusted_request() {
    let dir = TestDir::sum();
    dir.write("reference.c", sum_in_c()).submit("sol.c", "#include \"reference.c\"").gets("AC");
    dir.judge(&["run", "sol.c", "--untrusted"]).gets("CE").says("folder of its own");
    let by_macro = format!("#define OTHER {:?}\n#include OTHER", dir.path("reference.c"));
    dir.submit("sol.c", by_macro).gets("AC");
    dir.judge(&["run", "sol.c", "--untrusted"]).gets("CE");
}

#[test]
fn an_untrusted_solution_keeps_its_own_files_and_never_meets_cargo() {
    let dir = TestDir::sum();
    dir.hand_in("eve/lib/add.h", c(ADD));
    untrusted(&dir, "a.c", "#include \"lib/add.h\"").gets("AC");
    untrusted(&dir, "b.c", c("assert(argc == 9);"))
        .gets("RE")
        .says("class/eve/b.c:")
        .never_says("/sources/");
    let main = "mod a; fn main() { println!(\"{}\", a::b::SUM); }";
    for (name, source) in installed([("src/main.rs", main)]) {
        let ran = dir.outside("ran");
        dir.hand_in("eve/Cargo.toml", "[package]\nname = 'eve'\nedition = '2021'");
        dir.hand_in(
            "eve/build.rs",
            format!("fn main() {{ std::fs::write({ran:?}, \"\").unwrap(); }}"),
        );
        dir.hand_in("eve/src/a.rs", "pub mod b;").hand_in("eve/src/a/sum.txt", "3");
        dir.hand_in("eve/src/a/b.rs", "pub const SUM: &str = include_str!(\"sum.txt\");");
        untrusted(&dir, name, source).gets("AC");
        assert!(!ran.exists());
    }
}

#[test]
fn an_untrusted_checkout_chooses_neither_the_compiler_nor_the_teachers_solution() {
    let dir = TestDir::sum().with_own_bin().with_own_cache();
    let (real, seen) = (which::which("gcc").or(which::which("cc")).unwrap(), dir.outside("seen"));
    dir.script("../bin/gcc", &format!("test -e choice && touch {seen:?}; exec {real:?} \"$@\""));
    dir.config(&format!("[languages.c]\nreads = [{:?}]", dir.outside("bin")));
    dir.write("choice", "").write("own/main.c", sum_in_c()).write("good.c", sum_in_c());
    dir.judge(&["run", "own/main.c", "--untrusted"]).gets("AC");
    assert!(!seen.exists());
    dir.judge(&["run", ".", "good", "--untrusted"]).exits(2).says("no file good");
    dir.judge(&["run", ".", "good"]).gets("AC");
    assert!(seen.exists());
}

#[test]
fn what_compiles_to_no_program_is_a_compile_error() {
    let dir = TestDir::sum();
    let long_name = format!("public class {} {{}}", "A".repeat(300));
    for (name, source) in installed([("a.rs", "#![crate_type = \"lib\"]"), ("a.java", &long_name)])
    {
        untrusted(&dir, name, source).gets("CE");
    }
    if has("go") {
        untrusted(&dir, "a.go", "package sum").gets("CE").says("library");
    }
}

#[test]
fn sources_compile_in_legacy_encodings_and_utf_16() {
    let dir = TestDir::sum();
    let in_c = "#include <stdio.h>\nint main(void) { // @\r\nputs(\"3\"); }";
    let in_rust = "fn main() { // @\r\nprintln!(\"3\"); }";
    for (name, source) in installed([("a.c", in_c), ("a.cpp", in_c), ("a.rs", in_rust)]) {
        let (before, after) = source.split_once('@').unwrap();
        let with = |comment: &[u8]| [before.as_bytes(), comment, after.as_bytes()].concat();
        let utf_16 =
            format!("\u{feff}{source}").encode_utf16().flat_map(u16::to_le_bytes).collect();
        // Windows-1251, and a Shift JIS character that ends in the byte of a backslash.
        for saved in [with(b"\xf1\xf3\xec\xec\xe0"), with(b"\x95\x5c"), utf_16] {
            dir.submit(name, &saved).gets("AC");
            if name != "a.cpp" {
                untrusted(&dir, name, &saved).gets("AC");
            }
        }
    }
}

#[test]
fn without_landlock_untrusted_code_runs_only_on_request() {
    let dir = TestDir::sum();
    // Starts the judge as on a kernel that lacks the first Landlock call.
    let older_kernel = "#include <linux/filter.h>\n#include <linux/seccomp.h>\n#include <sys/prctl.h>\n/*main*/
        struct sock_filter steps[] = { BPF_STMT(BPF_LD | BPF_W | BPF_ABS, 0), BPF_JUMP(BPF_JMP | BPF_JEQ, 444, 0, 1),
            BPF_STMT(BPF_RET, SECCOMP_RET_ERRNO | ENOSYS), BPF_STMT(BPF_RET, SECCOMP_RET_ALLOW) };
        assert(!prctl(PR_SET_NO_NEW_PRIVS, 1, 0, 0, 0));
        assert(!prctl(PR_SET_SECCOMP, SECCOMP_MODE_FILTER, &(struct sock_fprog){ 4, steps })); execv(argv[1], argv + 1);";
    dir.write("../older.c", c(older_kernel)).hand_in("ann.c", sum_in_c());
    assert!(dir.command("cc", &["../older.c", "-o", "../older"]).status().unwrap().success());
    for words in [&crate::support::course::GRADE[..], &["run", "../class/ann.c", "--untrusted"]] {
        let run = |flags: &[&str]| {
            let mut command = dir.command(dir.outside("older"), &[&[JUDGE], words, flags].concat());
            RunOutput::new(command.output().unwrap())
        };
        run(&[]).exits(2).says("--no-sandbox");
        run(&["--no-sandbox"]).exits(0).says("no Landlock").says("100/100");
    }
}
