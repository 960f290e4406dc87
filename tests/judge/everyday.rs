//! `new`, `export`, `doctor`, `completions`, help, and looking at one run.

use std::fs::File;

use crate::programs::{ECHO, c, sum_in_c};
use crate::site::{JUDGE, Ran, Site, has};

#[test]
fn a_new_problem_is_sound_in_every_language() {
    let site = Site::new();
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
        site.plain(&["new", language, "--lang", language]).exits(0);
        site.plain(&["new", &format!("{language}-talk"), "--lang", language, "--interactive"])
            .exits(0);
    }
    // The warning about half the time limit depends on the machine.
    site.plain(&["verify", ".", "--time-limit=20s"]).exits(0).says("0 faults, 0 warnings");
    site.judge(&["run", "c"]).gets("AC");
    site.plain(&["run", "ccp"]).exits(2).says("did you mean `cpp`");
}

#[test]
fn new_never_overwrites_and_goes_into_a_collection() {
    let site = Site::new();
    site.write("problems/taken/notes", "mine");
    site.plain(&["new", "taken"]).exits(2).says("not overwritten");
    site.plain(&["new", ".."]).exits(2);
    site.plain(&["new", "sum", "--lang=pyhton"]).exits(2).says("did you mean `python`");
    site.plain(&["new", "sum"]).exits(0).says("problems/sum/sol.");
    assert_eq!(std::fs::read_dir(site.path("problems")).unwrap().count(), 2);
    assert_eq!(site.read("problems/taken/notes"), "mine");
}

#[test]
fn exported_tests_are_a_problem_and_replace_nothing() {
    let site = Site::sum();
    site.manifest("[input]\nformat = 'a:int(1, 9) b:int(1, 9)'\n[[tests]]\ncount = 2")
        .write("reference.c", sum_in_c());
    for _ in 0..2 {
        site.plain(&["export", ".", "../out"]).exits(0).says("3 tests");
    }
    let ran = site.judge(&["run", "../out", "reference.c"]);
    assert_eq!(ran.gets("AC").tests("name"), "generated-input-1 generated-input-2 tests-1");
    site.write("../out/tests-1.ans", "mine")
        .plain(&["export", ".", "../out"])
        .exits(2)
        .says("other content");
    assert_eq!(site.read("../out/tests-1.ans"), "mine");
}

#[test]
fn show_prints_everything_but_a_hidden_test() {
    let site = Site::sum();
    let long = format!("{}\x1b[2J\nlast\n", "1 2\n".repeat(30_000));
    site.manifest("[groups.secret]\nhidden = true")
        .write("tests/1.in", &long)
        .write("tests/1.out", &long);
    site.write("tests/secret/2.in", "98765")
        .write("tests/secret/2.out", "98765")
        .write("sol.c", c(ECHO));
    let ran = site.plain(&["run", "sol.c", "--show"]);
    ran.exits(0).never_says("98765").never_says("\x1b").says("hidden");
    assert_eq!(ran.stdout.matches(&long.replace('\x1b', "\\x1b")).count(), 3);
    site.plain(&["run", "sol.c", "--show", "--test=2", "--show-hidden"])
        .says("answer\n98765\n")
        .never_says("last");
}

#[test]
fn an_input_of_ones_own_is_checked_where_that_is_possible() {
    let site = Site::new();
    site.write("sol.c", sum_in_c()).write("input.txt", "40 2\r\n");
    let own = || site.plain(&["run", "sol.c", "--input", "input.txt"]);
    own().exits(0).says("output of sol.c\n42\n").says("not checked");
    site.write("reference.c", c("puts(\"43\");"));
    own().exits(1).says("answer\n43\n").says("judge run . sol.c --input input.txt");
    site.manifest("[input]\nformat = 'a:int(1, 9) b:int(1, 9)'");
    own().exits(0).says("not valid").says("\n42\n");

    let mut piped = site.command(JUDGE, &["run", "sol.c", "--input", "-"]);
    Ran::new(piped.stdin(File::open(site.path("input.txt")).unwrap()).output().unwrap())
        .says("\n42\n");
    site.plain(&["run", "sol.c", "--input", "absent"]).exits(2).says("cannot read absent");
}

#[test]
fn doctor_says_what_works_and_how_to_mend_the_rest() {
    let site = Site::new().with_own_bin();
    site.config("[cache]\nsize = 512\n[languages.go]\ntools = ['absent']\n[languages.rust]\ntools = ['broken']")
        .script("../bin/broken", "echo on fire; exit 1");
    let ran = site.plain(&["doctor"]);
    ran.exits(0).says("c           ok").says("missing  apt install golang-go").says("on fire");
    ran.says("Landlock, version").says(site.cache.to_str().unwrap()).says("of 512 MiB");
}

#[test]
fn every_command_has_an_example_and_is_completed() {
    let site = Site::new();
    let help = site.plain(&["--help"]).stdout;
    let listed = help
        .split("Commands:\n")
        .nth(1)
        .unwrap()
        .lines()
        .filter_map(|line| line.split_whitespace().next());
    let commands = Vec::from_iter(listed.take_while(|&name| name != "help"));
    assert!(commands.len() >= 12);
    site.write("script", site.plain(&["completions", "bash"]).stdout);
    let complete = "source ./script; COMP_WORDS=(judge ''); COMP_CWORD=1; _judge judge '' judge; echo ${COMPREPLY[@]}";
    let offered = Ran::new(site.command("bash", &["-c", complete]).output().unwrap());
    for command in commands {
        let own = site.plain(&[command, "--help"]).stdout;
        assert!(
            own.split("Example")
                .nth(1)
                .is_some_and(|rest| rest.contains(&format!("judge {command}"))),
            "{command}"
        );
        offered.says(command);
    }
}
