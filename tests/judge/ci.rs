//! Reports for CI systems: what they hold, what they hide, and that text in them stays text.

use std::ffi::OsStr;
use std::os::unix::ffi::OsStrExt;

use serde_json::{Value, json};

use crate::support::course::{GRADE, HIDDEN_ANSWER, HIDDEN_INPUT, RIGHT, course, wrong_if};
use crate::support::test_dir::{RunOutput, TestDir, has};

pub const NAMES: [&[u8]; 7] = [
    b"<script>document.title=1;<!--",
    b"<img src=x onerror=alert(1)>\"'",
    b"]]>&amp;",
    b"=1+1",
    b"a;@SUM(1),\"b\"|`c`",
    b"::error::##[error]",
    b"\x01\x1b[2J\n::error::\xff\xef\xbf\xbe",
];

/// Prints all of that on both streams.
pub const SHOUTS: &str = r"import os
for stream in 1, 2: os.write(stream, b'::error::x\n ::warning::y\n##[error]z </pre><script>document.title=1</script> ]]> =1+1 \x00\x1b[2J\xff\xef\xbf\xbe\r::error::w\n')";

pub fn hand_in_hostile_names(dir: &TestDir) {
    for name in NAMES {
        let folder = dir.outside("class").join(OsStr::from_bytes(name));
        std::fs::create_dir_all(&folder).unwrap();
        std::fs::write(folder.join(OsStr::from_bytes(&[name, b".py"].concat())), SHOUTS).unwrap();
    }
}

/// Class, name, kind of result and text of each case, as Python's expat reads them.
fn junit_cases(dir: &TestDir, file: &str) -> Vec<[String; 4]> {
    let script = "import json, sys, xml.etree.ElementTree as xml
print(json.dumps([[case.get('classname'), case.get('name'), ''.join(child.tag for child in case), ''.join(case.itertext())]
    for case in xml.parse(sys.argv[1]).iter('testcase')]))";
    let read = RunOutput::new(dir.command("python3", &["-c", script, file]).output().unwrap());
    serde_json::from_value(read.exits(0).json.clone()).unwrap()
}

fn kinds(dir: &TestDir, file: &str) -> Vec<String> {
    junit_cases(dir, file).into_iter().map(|[_, name, kind, _]| format!("{name}:{kind}")).collect()
}

fn on_github(dir: TestDir) -> TestDir {
    let (summary, checkout) = (dir.outside("summary.md"), dir.outside(""));
    dir.with_env("GITHUB_ACTIONS", "true")
        .with_env("GITHUB_STEP_SUMMARY", summary)
        .with_env("GITHUB_WORKSPACE", checkout)
}

/// The lines that GitHub's runner would obey.
fn commands(log: &str) -> Vec<&str> {
    log.split(['\n', '\r'])
        .filter(|line| line.trim_start().starts_with("::") || line.contains("##["))
        .collect()
}

#[test]
fn reports_give_verdicts_and_points_but_nothing_of_a_hidden_test() {
    if !has("python3") {
        return;
    }
    let dir = on_github(course());
    dir.write("sol.py", wrong_if("a > 1")).hand_in("ann.py", wrong_if("a > 1"));
    let flags = ["--junit", "../j.xml", "--gradescope", "../g.json"];
    let run = dir.judge(&[&["run", "sol.py", "--html", "../p.html"], &flags[..]].concat());
    run.gets("WA").never_says(HIDDEN_INPUT).never_says(HIDDEN_ANSWER);
    assert!(
        commands(&run.text)[0].starts_with("::error file=sum/sol.py,title=sum%3A WA on tests/")
    );
    let check = |page: &str| {
        for name in ["../j.xml", "../g.json", "../summary.md", page] {
            let report = dir.read(name);
            assert!(!report.contains(HIDDEN_INPUT) && !report.contains(HIDDEN_ANSWER), "{name}");
            assert!(report.contains("2 20"), "{report}");
        }
        assert_eq!(
            kinds(&dir, "../j.xml"),
            ["tests/small/1:", "tests/small/2:failure", "tests/large/3:failure"]
        );
        let scope: Value = serde_json::from_str(&dir.read("../g.json")).unwrap();
        let [small, hidden] = [&scope["tests"][0], &scope["tests"][4]];
        assert_eq!([&scope["score"], &small["score"], &small["max_score"]], [20, 20, 40]);
        assert_eq!(hidden["output"], "WA (wrong answer)\nThe test is hidden.");
        assert_eq!([&scope["output_format"], &hidden["status"]], ["text", "failed"]);
    };
    check("../p.html");
    dir.grade(&flags).exits(0);
    check("../out/feedback/ann.html");
    assert!(dir.read("../out/report.html").contains(HIDDEN_INPUT));
}

#[test]
fn hostile_names_and_output_stay_text() {
    if !has("python3") {
        return;
    }
    let dir = on_github(course());
    hand_in_hostile_names(&dir);
    let ran = dir.grade(&["--junit", "../j.xml", "--gradescope", "../g.json"]);
    let spelled = r"\x01\x1b[2J\n::error::\xff\u{fffe}";
    assert!(ran.exits(0).marks().contains(&format!("{spelled}=0")));
    assert!(commands(&ran.text).is_empty() && commands(&ran.stdout).is_empty());
    let cases = junit_cases(&dir, "../j.xml");
    assert_eq!(cases.len(), 3 * NAMES.len());
    assert!(cases.iter().any(|[class, ..]| class == "sum.]]>&amp;"));
    let shouted = r"##[error]z </pre><script>document.title=1</script> ]]> =1+1 \x00\x1b[2J\xff";
    let scope: Value = serde_json::from_str(&dir.read("../g.json")).unwrap();
    assert!(
        cases[0][3].contains(shouted)
            && scope["tests"][2]["output"].as_str().unwrap().contains(shouted)
    );
    let summary = dir.read("../summary.md");
    assert!(!summary.contains("<script") && !summary.contains("<img") && !summary.contains('`'));

    let book = dir.read("../out/grades.csv");
    let rows = csv::Reader::from_reader(book.as_bytes()).into_records().map(Result::unwrap);
    let students = Vec::from_iter(rows.map(|row| row[0].to_owned()));
    assert!(
        ["'=1+1", "a;'@SUM(1),\"b\"|`c`", spelled]
            .iter()
            .all(|name| students.iter().any(|own| own == name))
    );
    assert!(
        !book.split(['\n', ';']).any(|cell| cell.trim_start_matches('"').starts_with(['=', '@']))
    );
    assert_eq!(std::fs::read_dir(dir.outside("out/feedback")).unwrap().count(), NAMES.len());

    dir.write("::error::.py", SHOUTS);
    for flag in ["--json", "--junit", "--html", "--gradescope"] {
        let ran = dir.plain(&["run", "::error::.py", flag, "-"]);
        assert!(
            commands(&ran.stdout).is_empty() && ran.stdout.starts_with(['{', '<']),
            "{}",
            ran.stdout
        );
        assert!(ran.stdout.trim_end().ends_with(['}', '>']));
        let obeyed = commands(&ran.exits(1).text);
        assert!(
            matches!(obeyed[..], [own] if own.starts_with("::error file=sum/%3A%3Aerror%3A%3A.py,")),
            "{obeyed:?}"
        );
    }
}

#[test]
fn a_compile_error_is_a_failing_case_annotated_on_its_line() {
    let dir = on_github(course());
    let ran = dir.write("sol.c", "\n\nint main( {").plain(&["run", "sol.c", "--junit", "../j.xml"]);
    assert!(commands(&ran.exits(1).stdout)[0].starts_with("::error file=sum/sol.c,line=3,"));
    if has("python3") {
        assert_eq!(kinds(&dir, "../j.xml")[..2], ["(solution):failure", "tests/small/1:skipped"]);
    }
}

#[test]
fn verify_reports_faults_and_passes_expected_failures() {
    if !has("python3") {
        return;
    }
    let dir = course();
    dir.manifest("validator = 'check.py'\n[expect]\n'bad.py' = 'WA'\n'good.py' = 'WA'");
    dir.write("check.py", "exit(input().startswith('2'))");
    dir.write("bad.py", wrong_if("a == 1")).write("good.py", RIGHT);
    dir.plain(&[
        "verify",
        "--junit",
        "../j.xml",
        "--html",
        "../p.html",
        "--gradescope",
        "../g.json",
    ])
    .exits(1);
    let mut failures = kinds(&dir, "../j.xml");
    failures.retain(|case| case.ends_with("failure"));
    assert_eq!(failures, ["(solution):failure", "fault 1:failure"]);
    assert!(dir.read("../p.html").contains("is not a valid test"));
}

#[test]
fn min_score_lets_partial_credit_pass() {
    if !has("python3") {
        return;
    }
    let dir = on_github(course());
    dir.write("sol.py", wrong_if("a == 1"));
    let at_least = |points| dir.judge(&["run", "sol.py", "--min-score", points]);
    let passed = at_least("80");
    assert_eq!(passed.exits(0).says("::warning file").result()["verdict"], json!("WA"));
    at_least("80.5").exits(1).says("80/100 is below").says("::error file");
    at_least("most").exits(2).says("number of points");
}

#[test]
fn reports_replace_only_reports() {
    let dir = course();
    dir.write("sol.c", "").write("statement.html", "<p>Add").write("pom.xml", "<project/>");
    dir.plain(&["run", "--html", "statement.html"]).exits(2).says("not overwritten");
    dir.plain(&["run", "--junit", "pom.xml"]).exits(2).says("not overwritten");
    dir.plain(&["run", "--junit", "-", "--json", "-"]).exits(2).says("two reports");
    dir.hand_in("ann.c", "")
        .plain(&[&GRADE[..], &["--gradescope", "statement.html"]].concat())
        .exits(2);
    assert_eq!([dir.read("statement.html"), dir.read("pom.xml")], ["<p>Add", "<project/>"]);
    for _ in 0..2 {
        dir.plain(&["run", "--html", "../p.html", "--junit", "../j.xml"]).exits(1);
    }
}
