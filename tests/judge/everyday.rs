//! `new`, `export`, `doctor`, `completions`, help, and looking at one run.

use std::fs::File;

use crate::support::programs::{ECHO, c, sum_in_c};
use crate::support::test_dir::{JUDGE, RunOutput, TestDir, has};

#[test]
fn a_new_problem_is_sound_in_every_language() {
    let dir = TestDir::new();
    let tools = [
        ("cpp", "c++"),
        ("c", "cc"),
        ("rust", "rustc"),
        ("python", "python3"),
        ("java", "javac"),
        ("javascript", "node"),
        ("go", "go"),
    ];
    for (language, _) in tools.into_iter().filter(|(_, tool)| has(tool)) {
        dir.plain(&["new", language, "--lang", language]).exits(0);
        dir.plain(&["new", &format!("{language}-talk"), "--lang", language, "--interactive"])
            .exits(0);
    }
    // The warning about half the time limit depends on the machine.
    dir.plain(&["verify", ".", "--time-limit=20s"]).exits(0).says("0 faults, 0 warnings");
    dir.judge(&["run", "c"]).gets("AC");
    dir.plain(&["run", "ccp"]).exits(2).says("did you mean `cpp`");
}

#[test]
fn new_never_overwrites_and_goes_into_a_collection() {
    let dir = TestDir::new();
    dir.write("problems/taken/notes", "mine");
    dir.plain(&["new", "taken"]).exits(2).says("not overwritten");
    dir.plain(&["new", ".."]).exits(2);
    dir.plain(&["new", "sum", "--lang=pyhton"]).exits(2).says("did you mean `python`");
    dir.plain(&["new", "sum"]).exits(0).says("problems/sum/sol.");
    assert_eq!(std::fs::read_dir(dir.path("problems")).unwrap().count(), 2);
    assert_eq!(dir.read("problems/taken/notes"), "mine");
}

#[test]
fn exported_tests_are_a_problem_and_replace_nothing() {
    let dir = TestDir::sum();
    dir.manifest("[input]\nformat = 'a:int(1, 9) b:int(1, 9)'\n[[tests]]\ncount = 2")
        .write("reference.c", sum_in_c());
    for _ in 0..2 {
        dir.plain(&["export", ".", "../out"]).exits(0).says("3 tests");
    }
    let ran = dir.judge(&["run", "../out", "reference.c"]);
    assert_eq!(ran.gets("AC").tests("name"), "generated-input-1 generated-input-2 tests-1");
    dir.write("../out/tests-1.ans", "mine")
        .plain(&["export", ".", "../out"])
        .exits(2)
        .says("other content");
    assert_eq!(dir.read("../out/tests-1.ans"), "mine");
}

#[test]
fn show_prints_everything_but_a_hidden_test() {
    let dir = TestDir::sum();
    let long = format!("{}\x1b[2J\nlast\n", "1 2\n".repeat(30_000));
    dir.manifest("[groups.secret]\nhidden = true")
        .write("tests/1.in", &long)
        .write("tests/1.out", &long);
    dir.write("tests/secret/2.in", "98765")
        .write("tests/secret/2.out", "98765")
        .write("sol.c", c(ECHO));
    let ran = dir.plain(&["run", "sol.c", "--show"]);
    ran.exits(0).never_says("98765").never_says("\x1b").says("hidden");
    assert_eq!(ran.stdout.matches(&long.replace('\x1b', "\\x1b")).count(), 3);
    dir.plain(&["run", "sol.c", "--show", "--test=2", "--show-hidden"])
        .says("answer\n98765\n")
        .never_says("last");
}

#[test]
fn an_input_of_ones_own_is_checked_where_that_is_possible() {
    let dir = TestDir::new();
    dir.write("sol.c", sum_in_c()).write("input.txt", "40 2\r\n");
    let own = || dir.plain(&["run", "sol.c", "--input", "input.txt"]);
    own().exits(0).says("output of sol.c\n42\n").says("not checked");
    dir.write("reference.c", c("puts(\"43\");"));
    own().exits(1).says("answer\n43\n").says("judge run sol.c --input input.txt");
    dir.manifest("[input]\nformat = 'a:int(1, 9) b:int(1, 9)'");
    own().exits(0).says("not valid").says("\n42\n");

    let mut piped = dir.command(JUDGE, &["run", "sol.c", "--input", "-"]);
    RunOutput::new(piped.stdin(File::open(dir.path("input.txt")).unwrap()).output().unwrap())
        .says("\n42\n");
    dir.plain(&["run", "sol.c", "--input", "absent"]).exits(2).says("cannot read absent");
}

#[test]
fn doctor_says_what_works_and_how_to_mend_the_rest() {
    let dir = TestDir::new().with_own_bin();
    dir.config("[cache]\nsize = 512\n[languages.go]\ntools = ['absent']\n[languages.rust]\ntools = ['broken']")
        .script("../bin/broken", "echo on fire; exit 1");
    let ran = dir.plain(&["doctor"]);
    ran.exits(0).says("c           ok").says("missing  apt install golang-go").says("on fire");
    ran.says("Landlock, version").says(dir.cache.to_str().unwrap()).says("of 512 MiB");
}

#[test]
fn every_command_has_an_example_and_is_completed() {
    let dir = TestDir::new();
    let help = dir.plain(&["--help"]).stdout;
    let listed = help
        .split("Commands:\n")
        .nth(1)
        .unwrap()
        .lines()
        .filter_map(|line| line.split_whitespace().next());
    let commands = Vec::from_iter(listed.take_while(|&name| name != "help"));
    assert!(commands.len() >= 12);
    dir.write("script", dir.plain(&["completions", "bash"]).stdout);
    let complete = "source ./script; COMP_WORDS=(judge ''); COMP_CWORD=1; _judge judge '' judge; echo ${COMPREPLY[@]}";
    let offered = RunOutput::new(dir.command("bash", &["-c", complete]).output().unwrap());
    for command in commands {
        let own = dir.plain(&[command, "--help"]).stdout;
        assert!(
            own.split("Example")
                .nth(1)
                .is_some_and(|rest| rest.contains(&format!("judge {command}"))),
            "{command}"
        );
        offered.says(command);
    }
}

#[test]
fn each_command_has_a_manual_page() {
    let dir = TestDir::new();
    dir.plain(&["man-pages", "man1"]).exits(0);
    assert!(dir.read("man1/judge.1").contains("judge\\-stress(1)"));
    assert!(dir.read("man1/judge-run.1").contains("\\-\\-watch"));
    dir.plain(&["man-pages", "man1"]).exits(2).says("name a new folder");
}
