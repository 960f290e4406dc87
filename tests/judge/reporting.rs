//! What people and scripts are shown.

use crate::support::programs::{c, sum_in_c};
use crate::support::test_dir::{JUDGE, RunOutput, TestDir, has};

#[test]
fn a_failure_is_shown_with_a_command_that_repeats_it() {
    let dir = TestDir::sum();
    dir.write("tests/it's [2].in", "2 2\n")
        .write("tests/it's [2].out", "4\n")
        .write("my sol.c", c(r#"puts("3"); fputs("guessing", stderr);"#));
    let ran = dir.plain(&["run", "my sol.c", "--time-limit", "1500ms"]);
    ran.exits(1)
        .says("/ 1.5 s")
        .says("MiB")
        .says("input\n    2 2\n")
        .says("1 - 4\n    1 + 3\n")
        .says("guessing")
        .never_says("\x1b");
    let words = shlex::split(ran.stdout.lines().last().unwrap()).unwrap();
    let again = dir.judge(&words[1..].iter().map(String::as_str).collect::<Vec<_>>());
    assert_eq!(again.gets("WA").says("1.5 s").tests("name"), "tests/it's [2]");
}

#[test]
fn verbose_lists_every_test() {
    let dir = TestDir::sum();
    dir.write("sol.c", sum_in_c()).plain(&["run"]).exits(0).never_says("tests/1");
    dir.plain(&["run", "-v"]).exits(0).says("tests/1");
}

#[test]
fn the_json_report_has_its_documented_fields() {
    let dir = TestDir::sum();
    dir.write("sol.c", sum_in_c()).plain(&["run", "--json", "report.json"]).exits(0).says("AC");
    let report: serde_json::Value = serde_json::from_str(&dir.read("report.json")).unwrap();
    let (result, test) = (&report["results"][0], &report["results"][0]["tests"][0]);
    assert_eq!(report["version"], 1);
    assert_eq!(
        [&result["problem"], &result["solution"], &result["verdict"]],
        ["sum", "sol.c", "AC"]
    );
    assert_eq!([&result["score"], &result["max_score"]], [100, 100]);
    assert_eq!([&test["name"], &test["verdict"], &test["message"]], ["tests/1", "AC", ""]);
    assert!(
        ["cpu_ms", "wall_ms", "memory_kib"].iter().all(|field| test[field].as_f64().unwrap() > 0.0)
    );
}

#[test]
fn a_report_never_replaces_a_users_file() {
    let dir = TestDir::sum();
    dir.write("sol.c", sum_in_c()).plain(&["run", "--json", "sol.c"]).exits(2).says("sol.c");
    assert_eq!(dir.read("sol.c"), sum_in_c());
    dir.plain(&["run", "--json", "no/such/report.json"]).exits(2).says("no/such/report.json");
}

#[test]
fn a_terminal_gets_progress_and_colour_unless_declined() {
    if !has("script") {
        return;
    }
    let dir = TestDir::sum();
    dir.write("sol.c", c("usleep(400000); puts(\"3\");"));
    let on_terminal = |no_color: &str| {
        let line = format!("stty cols 80 rows 24; {} run", shlex::try_quote(JUDGE).unwrap());
        let mut command = dir.command("script", &["-qec", &line, "/dev/null"]);
        RunOutput::new(command.env("TERM", "xterm").env("NO_COLOR", no_color).output().unwrap())
    };
    on_terminal("").exits(0).says("running [").says("\x1b[32m");
    on_terminal("1").exits(0).says("running [").never_says("\x1b[32m");
}

#[test]
fn bad_usage_exits_2() {
    let dir = TestDir::sum();
    dir.plain(&["run"]).exits(2).says("no solutions");
    dir.plain(&["run", "missing.cpp"]).exits(2).says("missing.cpp");
    dir.plain(&["run", "-j", "0"]).exits(2);
    dir.plain(&["run", "--time-limit", "-1"]).exits(2).says("2s");
}
