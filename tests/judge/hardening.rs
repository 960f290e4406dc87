//! `judge harden`.

use rustix::process::Signal;
use serde_json::Value;

use crate::support::programs::installed;
use crate::support::test_dir::{RunOutput, TestDir, has};

const FORMAT: &str = "[input]\nformat = 'x:int(0, 9)'\n";
const SOLUTION: &str = "#include <stdio.h>\nint main(void) {\n  int x;\n  scanf(\"%d\", &x);\n  puts(x >= 6 ? \"yes\" : \"no\");\n}\n";

/// Is a digit at least 6? No test has a 6.
fn without_the_boundary(folder: &str) -> TestDir {
    let dir = TestDir::new();
    for (digit, answer) in [(5, "no\n"), (7, "yes\n")] {
        dir.write(&format!("{folder}/{digit}.in"), format!("{digit}\n"));
        dir.write(&format!("{folder}/{digit}.ans"), answer);
    }
    dir
}

fn survivors(ran: &RunOutput) -> &Vec<Value> {
    ran.json["survivors"].as_array().unwrap()
}

#[test]
fn a_missing_test_is_reported_and_saved_in_the_loosest_group() {
    let dir = without_the_boundary("tests/large");
    dir.write("tests/small/0.in", "0\n")
        .write("tests/small/0.ans", "no\n")
        .write("sol.c", SOLUTION);
    dir.manifest(&format!(
        "{FORMAT}[groups.large]\npoints = 7\nrequires = ['small']\n[groups.small]\npoints = 3"
    ));
    dir.plain(&["harden", "--list"]).exits(0).says("sol.c:5:puts(x > 6 ?");
    dir.plain(&["harden", "--save", "--group=larg"]).exits(2).says("did you mean `large`");

    let ran = dir.judge(&["harden", "--save", "--duration=20s"]);
    ran.exits(1)
        .says("sol.c:5 gets WA")
        .says("+ puts(x > 6 ?")
        .says("Saved 1 test for the group large");
    let [found] = &survivors(&ran)[..] else { panic!("{}", ran.json) };
    assert_eq!([&found["was"], &found["now"], &found["input"]], [">=", ">", "6\n"]);
    let file = found["input_file"].as_str().unwrap();
    assert!(file.starts_with("tests/large/"));
    assert_eq!(dir.read(&file.replace(".in", ".ans")), "yes\n");

    let again = dir.judge(&["harden"]);
    assert_eq!(again.exits(0).json["killed"], ran.json["mutants"]);
}

#[test]
fn each_language_is_mutated() {
    for (name, source) in installed([
        ("sol.py", "x = int(input())\nprint('yes' if x >= 6 else 'no')\n"),
        (
            "Sol.java",
            "public class Sol { public static void main(String[] a) {\nSystem.out.println(new java.util.Scanner(System.in).nextInt() >= 6 ? \"yes\" : \"no\"); } }",
        ),
        (
            "sol.rs",
            "fn main() {\nlet line = std::io::read_to_string(std::io::stdin()).unwrap();\nprintln!(\"{}\", if line.trim().parse::<u8>().unwrap() >= 6 { \"yes\" } else { \"no\" }); }",
        ),
    ]) {
        let dir = without_the_boundary("tests");
        dir.manifest(FORMAT)
            .write("reference.c", SOLUTION)
            .write(name, source.replace('\n', "\r\n"));
        let ran = dir.judge(&["harden", name, "--duration=30s"]);
        assert_eq!(survivors(ran.exits(1))[0]["input"], "6\n", "{name}");
        assert!(
            !dir.path("tests").read_dir().unwrap().flatten().any(|file| file.file_name().len() > 5)
        );
    }
}

#[test]
fn a_mutant_that_is_slower_or_also_right_or_wrong_only_on_invalid_inputs_is_no_survivor() {
    let dir = TestDir::new();
    dir.write("tests/1.in", "3\n").write("tests/1.ans", "3\n");
    dir.manifest(&format!("validator = 'valid.c'\n{FORMAT}[checker]\ntolerance = 0.01"));
    dir.write("valid.c", "#include <stdio.h>\nint main(void) { return getchar() == '9'; }");
    let shortcut = "if (x == 8) return puts(\"8\"), 0;\nvolatile int *v = &x;\nwhile (*v == 8) {}";
    let invalid = "if (x == 9) x = 0;";
    let body =
        format!("int x;\nscanf(\"%d\", &x);\n{shortcut}\n{invalid}\nprintf(\"%f\", x + 0.001);");
    dir.write("sol.c", format!("#include <stdio.h>\nint main(void) {{\n{body}\n}}"));
    let ran = dir.judge(&["harden", "sol.c", "--duration=1500ms"]);
    assert!(ran.json["undecided"].as_u64() >= Some(3));
    for found in survivors(&ran) {
        let line = found["mutated_line"].as_str().unwrap();
        assert!(!line.contains("if (0)") && !line.contains("x - 0.001"), "{line}");
        assert_ne!(found["input"], "9\n");
    }
}

#[test]
fn a_package_gets_its_tests_elsewhere_and_its_mutants_leave_no_builds() {
    let dir = without_the_boundary("p/data/secret").with_own_cache();
    dir.write("p/problem.yaml", "name: Six").write("p/submissions/accepted/sol.c", SOLUTION);
    dir.write("p/submissions/wrong_answer/bad.c", "int main(void) { return 1 < 0; }");
    let builds = || dir.cache.join("judge-store-1/builds").read_dir().unwrap().count();
    dir.plain(&["harden", "p", "--out=p/data/more"]).exits(2).says("never written into");
    let ran = dir.judge(&["harden", "p", "--out=new", "--duration=20s"]);
    let file = survivors(ran.exits(1).never_says("bad.c"))[0]["input_file"].as_str().unwrap();
    assert!(file.starts_with("new/stress-inferred-") && dir.read(file) == "6\n");
    let before = builds();
    dir.write("sol.c", SOLUTION.replace("x >= 6", "x + 1 > 6"));
    dir.judge(&["harden", "p", "sol.c", "--duration=300ms"]);
    assert_eq!(builds(), before + 1);
    dir.plain(&["harden", "p", "bad.c"]).exits(2).says("it must pass every test, but gets WA");
}

#[test]
fn a_cargo_binary_is_mutated_with_its_library() {
    if !has("cargo") {
        return;
    }
    let dir = without_the_boundary("tests");
    dir.manifest(FORMAT).write("reference.c", SOLUTION);
    dir.write("../own/Cargo.toml", "[package]\nname = 'own'\nedition = '2021'\n[workspace]");
    dir.write("../own/src/lib.rs", "pub fn read() -> u8 { std::io::read_to_string(std::io::stdin()).unwrap().trim().parse().unwrap() }");
    dir.write(
        "../own/src/main.rs",
        "fn main() { println!(\"{}\", [\"no\", \"yes\"][usize::from(own::read() >= 6)]); }",
    );
    let ran = dir.judge(&["harden", ".", "../own/src/main.rs", "--duration=20s"]);
    assert_eq!(survivors(ran.exits(1))[0]["now"], ">");
}

#[test]
fn ctrl_c_keeps_what_was_found() {
    let dir = without_the_boundary("tests");
    // The search for b.c never ends. It finds the input 1, and the warning that c.c fails on that
    // input shows that a.c is done.
    dir.manifest(FORMAT).write("reference.c", SOLUTION).write("a.c", SOLUTION);
    dir.write("b.c", SOLUTION.replace("x >= 6", "x >= 6 || x == 0"));
    dir.write("c.c", SOLUTION.replace("x >= 6", "x >= 6 || x == 1"));
    let mut judge = dir.start(&["harden", "a.c", "b.c", "c.c", "--save", "--duration=10m"]);
    judge.awaits("c.c passes every test, but gets WA");
    judge.signal(Signal::INT).ends_with(Some(130));
    assert!(judge.log().contains("a.c:5 gets WA") && judge.log().contains("Saved 1 test"));
}
