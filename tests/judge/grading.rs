//! Submissions as teachers receive them, and what is judged again.

use std::fs;

use crate::support::course::{GROUPS, HIDDEN_INPUT, RIGHT, course, wrong_if, zipped};
use crate::support::programs::sum_in_c;
use crate::support::test_dir::{TestDir, has};

#[test]
fn every_layout_is_read_and_nobody_is_dropped() {
    if !has("python3") {
        return;
    }
    let uses_helper = "import util\nprint(util.add(input()))";
    let helper = "add = lambda line: sum(map(int, line.split()))";
    let wrong = wrong_if("a == 3");
    let inner = zipped([("project/Sum.py", RIGHT), ("__MACOSX/project/._Sum.py", "\0")]);
    let files: [(&str, &[u8]); 24] = [
        ("ann/SUM.PY", RIGHT.as_bytes()),
        ("ann/scratch.py", b""),
        ("ann/._SUM.PY", b"\0"),
        ("bob/deep/anything.py", wrong.as_bytes()),
        ("Çağla Ö.py", b"# caf\xe9\nprint(sum(map(int, input().split())))"),
        ("dan/main.py", uses_helper.as_bytes()),
        ("dan/util.py", helper.as_bytes()),
        ("eve/a.py", RIGHT.as_bytes()),
        ("eve/b.py", wrong.as_bytes()),
        ("fay.docx", b""),
        ("Gil Roy_11_assignsubmission_file_/x.py", RIGHT.as_bytes()),
        ("Gil Roy_11_assignsubmission_onlinetext_/onlinetext.html", b""),
        ("Gil Roy_12_assignsubmission_file_sum.py", wrong.as_bytes()),
        ("hoang_LATE_21_31_sum-2.py", uses_helper.as_bytes()),
        ("hoang_LATE_21_32_util-1.py", helper.as_bytes()),
        ("ida_22_33_work.zip", &inner),
        ("jon/work.zip", b"not a zip"),
        ("kim.py", b"import lee"),
        ("lee.py", RIGHT.as_bytes()),
        ("__MACOSX/ann/._SUM.PY", b"\0"),
        (".DS_Store", b""),
        ("max/.sum.py", RIGHT.as_bytes()),
        ("ned_23_34_sum.py.bak", RIGHT.as_bytes()),
        ("README.md", b""),
    ];
    let marks = [
        "ann=100",
        "bob=40",
        "dan=100",
        "eve=ambiguous",
        "fay=missing",
        "Gil Roy (11)=100",
        "Gil Roy (12)=40",
        "hoang=100",
        "ida=100",
        "jon=refused",
        "kim=0",
        "lee=100",
        "max=missing",
        "ned=missing",
        "Çağla Ö=100",
    ];
    let dir = course();
    for (name, content) in files {
        dir.hand_in(name, content);
    }
    let ran = dir.grade(&[]);
    assert_eq!(
        ran.exits(0).says("eve/a.py, eve/b.py").says("fay.docx").says("README.md").marks(),
        marks
    );
    let book = dir.read("../out/grades.csv");
    assert!(book.starts_with("\u{feff}student,total,max,sum,sum verdict,notes,id\r\n"), "{book}");
    assert!(book.contains("bob,40,100,40,WA,identical to Gil Roy (12),\r\n"), "{book}");
    assert!(
        book.contains("hoang,100,100,100,AC,late | identical to dan,21\r\n")
            && book.contains("fay,0,100,0,missing,")
    );
    assert!(dir.read("../out/feedback/kim.html").contains("kim.py&quot;, line 1"));

    dir.write(
        "../all.zip",
        zipped(files.map(|(name, content)| (format!("Week 1/{name}"), content))),
    );
    let from_zip = dir.judge(&["grade", ".", "--submissions", "../all.zip", "--out", "../out"]);
    assert_eq!(from_zip.exits(0).says("0 submissions judged").marks(), marks);
    assert_eq!(dir.read("../out/grades.csv"), book);
}

#[test]
fn a_bad_entry_or_a_bomb_costs_only_its_owner() {
    let (dir, right) = (course(), sum_in_c().into_bytes());
    let zeros = vec![0; 5 << 20];
    let bomb = zipped((0..9).map(|number| (format!("{number}.c"), &zeros)));
    let mut class = zipped([
        ("ann/sum.c", &right[..]),
        ("bomb/sum.zip", &bomb),
        ("huge/sum.c", &zeros),
        ("link/sum.c", b"-> ../ann/sum.c"),
        ("out/sum.c", b"-> ../../../../../sum/tests/large/3.out"),
        ("slip/../../escaped.c", b"x"),
        ("RenXe/sum.c", &right),
    ]);
    // Code page 437, as Windows writes names.
    while let Some(at) = class.windows(5).position(|bytes| bytes == b"RenXe") {
        class[at + 3] = 0x82;
    }
    dir.write("../class", class);
    let marks =
        ["ann=100", "bomb=refused", "huge=refused", "link=refused", "out=refused", "Renée=100"];
    assert_eq!(dir.grade(&[]).exits(0).says("lies outside the archive").marks(), marks);
    assert!(
        !dir.outside("out/.judge/unpacked").exists()
            && !dir.outside("out/.judge/escaped.c").exists()
    );
}

#[test]
fn only_what_is_new_or_changed_is_judged_again() {
    if !has("python3") {
        return;
    }
    let dir = course();
    dir.write("../twice/tests/1.in", "4").write("../twice/tests/1.out", "8");
    dir.hand_in("ann/sum.py", RIGHT).hand_in("ann/twice/main.py", "print(8)");
    dir.hand_in("bob_Sum.py", wrong_if("a == 1")).hand_in("cy/sum.py", RIGHT);
    let grade = |flags: &[&str], judged: &str| {
        let ran = dir.grade(&[&["../twice"], flags].concat());
        ran.exits(0).says(judged).marks().join(" ")
    };
    let marks = grade(&[], "3 submissions judged");
    assert_eq!(marks, "ann=100 ann=100 bob=80 bob=missing cy=100 cy=missing");
    dir.write("statement.md", "Add them.");
    assert_eq!(grade(&[], "0 submissions judged"), marks);

    dir.hand_in("cy/twice.py", "print(9)").sneak("../class/bob_Sum.py", "a == 1", "a == 3");
    assert!(grade(&[], "2 submissions judged").ends_with("bob=40 bob=missing cy=100 cy=0"));
    dir.sneak("../twice/tests/1.out", "8", "9");
    assert!(grade(&[], "2 submissions judged, 2 already").ends_with("cy=100 cy=100"));
    dir.manifest(&GROUPS.replace("60", "10"));
    assert!(grade(&[], "2 submissions judged, 2 already").starts_with("ann=50 "));
    grade(&["--memory-limit", "200"], "4 submissions judged");
    grade(&["--fresh"], "4 submissions judged");
    dir.config("[languages.python]\nflags = ['-O']");
    let marks = grade(&[], "4 submissions judged");

    let saved = dir.read("../out/.judge/results");
    dir.write("../out/.judge/results", &saved[..saved.len() - 9]);
    assert_eq!(grade(&[], "1 submission judged"), marks);
    dir.write("../out/.judge/results", saved.replace("\"score\":50.0", "\"score\":51.0"));
    assert_eq!(grade(&[], "1 submission judged"), marks);
    dir.write("../out/.judge/results", saved.replacen("results 1", "results 2", 1));
    dir.grade(&[]).exits(2).says("--fresh");

    fs::remove_dir_all(dir.outside("class/cy")).unwrap();
    dir.write("../out/feedback/notes.html", "mine").grade(&["--fresh"]).exits(0);
    assert!(
        !dir.outside("out/feedback/cy.html").exists()
            && dir.outside("out/feedback/notes.html").exists()
    );
}

#[test]
fn a_missing_compiler_or_a_crashing_checker_leaves_only_that_row_ungraded() {
    if !has("python3") {
        return;
    }
    let dir = course();
    let checker = "import sys\ngiven, output, answer = (open(name).read() for name in sys.argv[1:])\nprint(given, file=sys.stderr)\nsys.exit(int(output) != int(answer))";
    dir.manifest(&format!("{GROUPS}[checker]\nprogram = 'check.py'")).write("check.py", checker);
    dir.config(
        "[languages.odd]\nextensions = ['odd']\ntools = ['no-such-compiler']\nrun = ['{tool}']",
    );
    dir.hand_in("ann.py", RIGHT).hand_in("bob.odd", RIGHT);
    dir.hand_in("cy.py", "a, b = map(int, input().split())\nprint(a + b if a < 3 else 'many')");
    let ran = dir.grade(&["--junit", "../out/junit.xml", "--gradescope", "../scope.json"]);
    assert_eq!(ran.exits(2).says("no-such-compiler").marks(), ["ann=100", "bob=error", "cy=error"]);
    assert!(dir.read("../out/grades.csv").contains("cy,,100,,JE,the checker"));
    assert!(dir.read("../out/report.html").contains(HIDDEN_INPUT));
    for name in ["../out/feedback/cy.html", "../out/junit.xml", "../scope.json"] {
        assert!(!dir.read(name).contains(HIDDEN_INPUT), "{name}");
    }
    dir.judge(&["run", "../class/cy.py"]).gets("JE").says("--show-hidden").never_says(HIDDEN_INPUT);

    dir.config("[languages.odd]\nlike = 'python'\nextensions = ['odd']");
    let again = dir.grade(&[]);
    assert_eq!(
        again.exits(2).says("2 submissions judged").marks(),
        ["ann=100", "bob=100", "cy=error"]
    );
}

#[test]
fn bad_usage_is_refused_before_anything_is_overwritten() {
    let dir = TestDir::sum();
    dir.grade(&[]).exits(2).says("../class");
    dir.hand_in(".DS_Store", "").grade(&[]).exits(2).says("no submissions");
    dir.hand_in("ann.c", sum_in_c()).write("../mine/grades.csv", "kept");
    let into = |out| dir.plain(&["grade", ".", "--submissions", "../class", "--out", out]);
    into("../mine").exits(2).says("grades.csv");
    assert_eq!(dir.read("../mine/grades.csv"), "kept");
    into("../class").exits(2).says("--out");
    into("../class/marks").exits(0).says("1 student:");
    let held = fs::File::open(dir.outside("class/marks/.judge/results")).unwrap();
    held.lock().unwrap();
    into("../class/marks").exits(2).says("another `judge grade`");
}
