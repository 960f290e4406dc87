//! From a platform's download to the gradebook that it imports.

use crate::support::course::course;
use crate::support::programs::sum_in_c;
use crate::support::test_dir::TestDir;

/// A class in which each file is right, or gets 40 points if its name follows a `!`.
fn class(names: &[&str]) -> TestDir {
    let dir = course();
    for name in names {
        let sum = if name.starts_with('!') { "a + b + (a == 3)" } else { "a + b" };
        dir.hand_in(name.trim_start_matches('!'), sum_in_c().replace("a + b", sum));
    }
    dir
}

fn filled(dir: &TestDir, roster: &str, flags: &[&str]) -> String {
    dir.write("../roster.csv", roster);
    dir.grade(&[&["--roster", "../roster.csv"], flags].concat()).exits(0);
    dir.read("../out/gradebook.csv")
}

#[test]
fn canvas_is_matched_by_id_and_only_one_column_changes() {
    let dir =
        class(&["!leeann_11_501_sum.c", "leeann_11_777_sum-1.c", "!leeann_LATE_12_502_sum.c"]);
    let roster = "Student,ID,SIS User ID,Section,Quiz (7),Sum (8)\n    Points Possible,,,,5,100\n\"Lee, Ann\",12,007,A,4,<1>\n\"Lee, Ann\",11.0,008,A,5,<2>\n\"Roy, Gil\",13,009,A,,<3>\n";
    let with = |marks: [&str; 3]| {
        roster.replace("<1>", marks[0]).replace("<2>", marks[1]).replace("<3>", marks[2])
    };
    assert_eq!(filled(&dir, &with(["", "", ""]), &[]), with(["40", "100", "0"]));
    assert_eq!(filled(&dir, &with(["EX", "1", "9"]), &[]), with(["EX", "100", "9"]));
    let flags = ["--roster", "../roster.csv", "--column"];
    dir.grade(&[&flags[..], &["Summ"]].concat()).exits(2).says("no column `Summ`");
    dir.grade(&[&flags[..], &["ID"]].concat()).exits(2).says("says who each student is");
}

#[test]
fn moodle_brightspace_blackboard_and_github_give_one_row_each() {
    let moodle = class(&["Ann Lee_41_assignsubmission_file/sum.c"]);
    let sheet = "Identifier,Full name,Grade,Maximum Grade\nParticipant 41,Ann Lee-Roy,#,100\n";
    assert_eq!(filled(&moodle, &sheet.replace('#', ""), &[]), sheet.replace('#', "100"));

    let brightspace = class(&[
        "!51-9 - Ann Lee - Oct 9, 2025 914 AM/sum.c",
        "51-9 - Ann Lee - Oct 10, 2025 105 PM/sum.c",
        "index.html",
    ]);
    let sheet = "OrgDefinedId,Last Name,First Name,End-of-Line Indicator\n#3,Lee,Ann,#\n";
    assert!(
        filled(&brightspace, sheet, &[])
            .ends_with("Points Grade,End-of-Line Indicator\n#3,Lee,Ann,100,#\n")
    );

    let blackboard = class(&[
        "!Week 1_alee_attempt_2025-10-09-09-14-00_sum.c",
        "Week 1_alee_attempt_2025-10-10-08-00-00_sum.c",
    ]);
    blackboard.hand_in("Week 1_alee_attempt_2025-10-10-08-00-00.txt", "Name: Ann Lee (alee)\n");
    assert_eq!(blackboard.grade(&[]).marks(), ["Ann Lee=100"]);

    let github = class(&["sum-al/sum.c", "!sum-gil-r/sum.c"]);
    github.hand_in("sum-al/.git/HEAD", "").hand_in("sum-gil-r/.git/HEAD", "");
    let sheet = "identifier,github_username\ns1,gil-r\ns2,AL\n";
    assert_eq!(
        filled(&github, sheet, &[]),
        "identifier,github_username,sum\ns1,gil-r,40\ns2,AL,100\n"
    );
}

#[test]
fn nobody_gets_a_mark_by_a_guess() {
    let dir = class(&["Ann Lee.c", "Gil Roy.c", "Stranger.c"]);
    let roster = "name,id\nAnn Lee,1\nAnn Lee,2\n\"Roy, Gil\",3\nIda Ek,4\n";
    let book = filled(&dir, roster, &[]);
    assert_eq!(book, "name,id,sum\nAnn Lee,1,\nAnn Lee,2,\n\"Roy, Gil\",3,100\nIda Ek,4,\n");
    dir.grade(&["--roster", "../roster.csv"]).says("Stranger").says("Ann Lee");
    let report = dir.read("../out/report.html");
    assert!(report.split_once("Needs a look").unwrap().1.contains("Stranger"));
}

#[test]
fn a_roster_keeps_its_encoding_and_separator() {
    let dir = class(&["Rene\u{301}e Ek.c"]);
    let utf16 = |text: &str| Vec::from_iter(text.encode_utf16().flat_map(u16::to_le_bytes));
    for (before, after) in [
        (
            utf16("\u{feff}name\tsum\r\nRenée Ek\t\r\n"),
            utf16("\u{feff}name\tsum\r\nRenée Ek\t100\r\n"),
        ),
        (b"name;sum\r\nRen\xe9e Ek;\r\n".into(), b"name;sum\r\nRen\xe9e Ek;100\r\n".into()),
    ] {
        dir.write("../roster.csv", before).grade(&["--roster", "../roster.csv"]).exits(0);
        assert_eq!(std::fs::read(dir.outside("out/gradebook.csv")).unwrap(), after);
    }
}

#[test]
fn a_teachers_corrections_and_edits_are_kept() {
    let dir = class(&["!ann.c", "bob.c"]);
    let overrides = ["--overrides", "../fixes.csv"];
    dir.write("../fixes.csv", "student,problem,score,note\nann,sum,90,<b>typo\n");
    assert_eq!(filled(&dir, "name\nann\nbob\n", &overrides), "name,sum\nann,90\nbob,100\n");
    assert!(dir.read("../out/grades.csv").contains("ann,90,100,90,"));
    let page = dir.read("../out/feedback/ann.html");
    assert!(page.contains("&lt;b&gt;typo") && dir.read("../out/report.html").contains("(a == 3)"));

    dir.write("../out/gradebook.csv", "mine");
    dir.grade(&["--roster", "../roster.csv"]).exits(2).says("not overwritten");
    dir.grade(&[]).exits(0);
    assert_eq!(dir.read("../out/gradebook.csv"), "mine");
    assert!(dir.read("../out/grades.csv").contains("ann,40,"));
    dir.write("../fixes.csv", "student,problem,score,note\nann,sum,101,\n");
    dir.grade(&overrides).exits(2).says("fixes.csv:2").says("from 0 to 100");
}

#[test]
fn a_partial_run_gives_no_gradebook() {
    let dir = class(&["ann.c"]);
    dir.write("../roster.csv", "name\nann\n");
    let ran = dir.grade(&["--roster", "../roster.csv", "--test", "small/1"]);
    assert_eq!(ran.exits(0).says("is not written").result()["partial"], true);
    assert!(!dir.outside("out/gradebook.csv").exists());
}

#[test]
fn gradescope_always_gets_a_score_within_the_maximum() {
    let dir = class(&["ann.c", "!bob.c"]);
    let score = || {
        serde_json::from_str::<serde_json::Value>(&dir.read("../scope.json")).unwrap()["score"]
            .as_f64()
    };
    dir.plain(&["run", "../class/ann.c", "../class/bob.c", "--gradescope", "../scope.json"]);
    assert_eq!(score(), Some(40.0));
    dir.manifest("not toml").grade(&["--gradescope", "../scope.json"]).exits(2);
    assert_eq!(score(), Some(0.0));
}
