//! Miniature Polygon packages.

use crate::support::programs::{c, sum_in_c};
use crate::support::test_dir::TestDir;

const CHECKER: &str = r#"long got = -1, want; fscanf(fopen(argv[2], "r"), "%ld", &got); fscanf(fopen(argv[3], "r"), "%ld", &want);
    if (got == want + 100) { fputs("points 5", stderr); return 7; } return got != want;"#;

fn source(path: &str) -> String {
    format!(r#"<source path="{path}" type="c.gcc"/>"#)
}

pub fn package(judging: &str, tests: &str, assets: &str) -> TestDir {
    let dir = TestDir::new();
    let [generator, checker, validator, main] =
        ["files/gen.c", "files/check.c", "files/val.c", "solutions/main.c"].map(source);
    dir.write("problem.xml", format!(
        r#"<?xml version="1.0" encoding="utf-8"?><problem short-name="sum"><judging {judging}><testset name="tests">
        <time-limit>500</time-limit><memory-limit>67108864</memory-limit><input-path-pattern>tests/%02d</input-path-pattern>
        <answer-path-pattern>tests/%02d.a</answer-path-pattern>{tests}</testset></judging>
        <files><executables><executable>{generator}</executable></executables></files>
        <assets><checker type="testlib">{checker}</checker><validators><validator>{validator}</validator></validators>
        <solutions><solution tag="main">{main}</solution></solutions>{assets}</assets></problem>"#
    ));
    dir.write("files/gen.c", c(r#"printf("%s %d\n", argv[1], argc > 2 ? atoi(argv[2]) : 0); fputs("8 1\n", fopen("second", "w"));"#));
    dir.write(
        "files/val.c",
        c(r#"return getchar() == '9' && argc > 4 && !strcmp(argv[4], "small") ? 3 : 0;"#),
    );
    dir.write("files/check.c", c(CHECKER))
        .write("solutions/main.c", sum_in_c())
        .write("tests/01", "1 2\r\n")
        .write("tests/01.a", "3\r\n");
    dir
}

pub fn off_by(amount: &str) -> String {
    c(&format!(r#"long a, b; scanf("%ld %ld", &a, &b); printf("%ld\n", a + b + ({amount}));"#))
}

const PLAIN: &str = r#"<tests><test method="manual" sample="true"/><test method="generated" cmd="gen 5"/><test cmd="gen 6" from-file="second"/></tests>"#;

#[test]
fn missing_tests_are_generated_and_tags_give_the_expected_verdicts() {
    let tagged = |tag: &str, file: &str| {
        format!(r#"<solutions><solution tag="{tag}">{}</solution></solutions>"#, source(file))
    };
    let assets = [
        tagged("wrong-answer", "a.c"),
        tagged("rejected", "b.c"),
        tagged("do-not-run", "c.c"),
        tagged("accepted", "d.pas"),
    ]
    .concat();
    let dir = package("", PLAIN, &assets);
    let ran = dir
        .write("a.c", off_by("a == 8"))
        .write("b.c", c("abort();"))
        .write("d.pas", "")
        .judge(&["verify"]);
    ran.exits(0).says("500 ms, 64 MiB").says("do-not-run").says("d.pas");
    assert_eq!(
        (ran.solutions("verdict"), ran.tests("name")),
        ("AC WA RE".into(), "tests/01 tests/02 tests/03".into())
    );
    dir.write("a.c", c("abort();")).judge(&["run"]).exits(1);
    let ran = dir.write("../sol.c", off_by("b > 3")).judge(&["stress", "../sol.c", "--no-save"]);
    assert!(ran.finds("WA").ends_with(" 4\n"));
}

#[test]
fn points_groups_and_dependencies_give_the_score() {
    let tests = r#"<tests><test points="0"/><test cmd="gen 2" group="small" points="10"/><test cmd="gen 3" group="small" points="10"/>
        <test cmd="gen 4" group="large" points="20"/><test cmd="gen 5" group="large" points="20"/></tests>
        <groups><group name="small" points-policy="complete-group"/>
        <group name="large" points-policy="each-test"><dependencies><dependency group="small"/></dependencies></group></groups>"#;
    let dir = package("", tests, "");
    for (fault, score) in [("0", "60"), ("a == 3", "0"), ("a == 4", "40"), ("100 * (a == 4)", "45")]
    {
        let ran = dir.submit("../sol.c", off_by(fault));
        assert_eq!(
            (ran.solutions("score"), ran.solutions("max_score")),
            (score.into(), "60".into())
        );
    }
    dir.write("tests/02", "9 0\n").judge(&["verify"]).exits(1).says("tests/02 is not a valid test");
}

#[test]
fn an_interactors_record_goes_to_the_checker() {
    let dir = package("", PLAIN, &format!("<interactor>{}</interactor>", source("files/play.c")));
    let plays = r#"char line[99]; fputs(fgets(line, 99, fopen(argv[1], "r")), stdout); fflush(stdout); fputs(fgets(line, 99, stdin), fopen(argv[2], "w"));"#;
    dir.write("files/play.c", c(plays)).judge(&["run"]).gets("AC");
    assert_eq!(dir.submit("../sol.c", off_by("a == 5")).tests("verdict"), "AC WA AC");
}

#[test]
fn a_grader_is_compiled_with_each_solution() {
    let dir = package("", PLAIN, "");
    let grader = r#"<files><resources><file path="files/grader.c"><stages><stage name="compile"/></stages>
        <assets><asset name="solution"/></assets></file></resources>"#;
    dir.write("problem.xml", dir.read("problem.xml").replace("<files>", grader));
    dir.write("files/grader.c", format!("long add(long, long);\n{}", off_by("add(a, b) - a - b")));
    dir.write("solutions/main.c", "long add(long a, long b) { return a + b; }");
    dir.judge(&["run"]).gets("AC");
    let ran = dir.submit("../sol.c", "long add(long a, long b) { return a + b + (a == 5); }");
    assert_eq!(ran.tests("verdict"), "AC WA AC");
}

#[test]
fn named_files_are_honoured_and_unsupported_features_refused() {
    let dir = package(r#"input-file="in.txt" output-file="out.txt""#, PLAIN, "");
    let by_files = sum_in_c().replace(
        "long a, b;",
        r#"freopen("in.txt", "r", stdin); freopen("out.txt", "w", stdout); long a, b;"#,
    );
    dir.write("solutions/main.c", by_files).judge(&["run"]).gets("AC");
    package(r#"run-count="2""#, PLAIN, "").judge(&["run"]).exits(2).says("run-twice");
    package("", "<tests><test/><test/></tests>", "")
        .judge(&["run"])
        .exits(2)
        .says("tests/02 is missing");
    package("<", PLAIN, "").judge(&["run"]).exits(2).says("problem.xml");
}
