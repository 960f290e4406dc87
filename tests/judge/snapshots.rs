//! The whole text that users see. After a deliberate change, run with `INSTA_UPDATE=always`.

use insta::assert_snapshot;
use regex_lite::Regex;

use crate::icpc::faulty;
use crate::support::course::{GRADE, course};
use crate::support::programs::{c, sum_in_c};
use crate::support::test_dir::{RunOutput, TestDir};

/// The text without the figures that differ from run to run.
fn masked(text: &str) -> String {
    let figures = [
        (r#""(cpu_ms|wall_ms|memory_kib)":[\d.]+"#, r#""$1":0"#),
        (r#" (time|timestamp|uuid)="[^"]*""#, ""),
        (r" +>?[\d.]+ m?s\b", " <time>"),
        (r" +[\d.]+ MiB", " <size>"),
        (r"\(\d+/s\)", "(<rate>)"),
    ];
    figures.into_iter().fold(text.into(), |text, (pattern, mask)| {
        Regex::new(pattern).unwrap().replace_all(&text, mask).into()
    })
}

fn screen(ran: RunOutput) -> String {
    format!("{}exit {}", masked(&ran.text), ran.code.unwrap())
}

/// A scored problem with one right solution, and one for each common failure.
fn with_solutions() -> TestDir {
    let dir = course();
    dir.write("right.c", sum_in_c())
        .write("wrong.c", faulty("b += a == 2"))
        .write("secretly.c", faulty("b += a == 3"))
        .write("exits.c", faulty(r#"if (a == 1) { fputs("gave up\n", stderr); return 3; }"#));
    dir
}

#[test]
#[cfg(feature = "nats")]
fn help() {
    let dir = TestDir::new();
    let commands = "run stress infer harden verify bench grade worker new listen list export doctor clean completions";
    let pages = commands.split(' ').map(|command| dir.plain(&[command, "--help"]).text);
    assert_snapshot!(
        dir.plain(&["--help"]).text
            + &pages.map(|page| format!("\n---\n{page}")).collect::<String>()
    );
}

#[test]
fn run() {
    let dir = with_solutions();
    assert_snapshot!("run_all", screen(dir.plain(&["run"])));
    assert_snapshot!("run_verbose", screen(dir.plain(&["run", "wrong.c", "-v", "--fail-fast"])));
    assert_snapshot!("run_show", screen(dir.plain(&["run", "right.c", "--show"])));
    let dir = dir.with_env("CLICOLOR_FORCE", "1");
    assert_snapshot!("run_colour", screen(dir.plain(&["run", "wrong.c"])).replace('\x1b', "^"));
}

#[test]
fn failures_that_have_no_diff() {
    let dir = TestDir::sum();
    dir.write("tests/1.in", "1\n".repeat(30))
        .write("sol.c", c(r#"for (int i = 0; i < 9; i++) puts("7");"#));
    dir.write("check.c", c(r#"fputs("wrong answer too many sevens", stderr); return 1;"#));
    dir.manifest("[checker]\nprogram = 'check.c'");
    assert_snapshot!("checker", screen(dir.plain(&["run", "sol.c"])));
    dir.write("check.c", c(r#"puts("a | b?"); fflush(stdout); getchar(); return 1;"#));
    dir.manifest("[checker]\ninteractor = 'check.c'")
        .write("sol.c", c(r#"getchar(); puts("no");"#));
    assert_snapshot!("dialogue", screen(dir.plain(&["run", "sol.c"])));
    assert_snapshot!(
        "dialogue_report",
        masked(&dir.plain(&["run", "sol.c", "--gradescope", "-"]).stdout)
    );
}

#[test]
fn reports() {
    let dir = with_solutions();
    for flag in ["json", "junit", "gradescope"] {
        let ran = dir.plain(&["run", "wrong.c", "exits.c", &format!("--{flag}"), "-"]);
        assert_snapshot!(flag, masked(&ran.stdout));
    }
}

#[test]
fn other_commands() {
    let dir = with_solutions();
    // The widths of the table's columns depend on the times.
    let verified = screen(dir.plain(&["verify"]));
    assert_snapshot!("verify", Regex::new(r"(\S)  +").unwrap().replace_all(&verified, "$1 "));
    assert_snapshot!("list", screen(dir.plain(&["list", "."])));
    let stress = [
        "stress",
        "wrong.c",
        "--reference",
        "right.c",
        "--format",
        "a:int(1, 3) b:int(1, 9)",
        "--no-save",
    ];
    assert_snapshot!("stress", screen(dir.plain(&stress)));
    dir.hand_in("ann/sum.c", sum_in_c())
        .hand_in("bo/sum.c", dir.read("wrong.c"))
        .hand_in("cy/notes.txt", "");
    let graded = screen(dir.plain(&GRADE)).replace(dir.outside("").to_str().unwrap(), "../");
    assert_snapshot!(
        "grade",
        graded + "\n" + &dir.read("../out/grades.csv").replace(['\r', '\u{feff}'], "")
    );
}
