//! Scores stay in their range, and say when they are not final.

use crate::icpc::{NEW, faulty, package};
use crate::polygon::{self, off_by};
use crate::support::course::{RIGHT, course, wrong_if};
use crate::support::programs::{c, sum_in_c};
use crate::support::test_dir::{TestDir, has};

#[test]
fn a_validators_points_are_kept_within_the_range() {
    let dir = package("type: scoring\nvalidation: custom score\nlimits: {time_limit: 1}");
    dir.write("data/testdata.yaml", "range: 0 40");
    for (points, score) in [("-3", " 0/40"), ("10", " 30/40"), ("1e9", " 40/40")] {
        let writes = format!(
            r#"fputs("{points}", fopen(strcat(strcpy(malloc(999), argv[3]), "score.txt"), "w")); return 42;"#
        );
        dir.write("output_validators/v.c", c(&writes)).judge(&["run"]).gets("AC").says(score);
    }
}

#[test]
fn only_a_test_that_ran_earns_the_reject_score() {
    let dir = package("type: scoring\nlimits: {time_limit: 1}");
    dir.write(
        "data/testdata.yaml",
        "accept_score: 5\nreject_score: 2\non_reject: continue\ngrader_flags: always_accept",
    );
    dir.submit("../a.c", c("")).gets("WA").says(" 6/15");
    dir.judge(&["run", ".", "../a.c", "--fail-fast"]).says("≥2/15");
    dir.submit("../a.c", "not C").gets("CE").says(" 0/15");
}

#[test]
fn a_requirement_reaches_through_other_groups() {
    let dir = TestDir::new();
    dir.write("problem.yaml", format!("{NEW}type: scoring"));
    for (a, needs) in [(1, "[]"), (2, "secret/1"), (3, "[secret/2]"), (4, "[]")] {
        dir.write(&format!("data/secret/{a}/t.in"), format!("{a} 0\n"))
            .write(&format!("data/secret/{a}/t.ans"), a.to_string());
        dir.write(
            &format!("data/secret/{a}/test_group.yaml"),
            format!("max_score: {a}0\nrequire_pass: {needs}"),
        );
    }
    let ran = dir.write("submissions/wrong_answer/a.c", faulty("b += a == 1")).judge(&["run"]);
    assert_eq!(ran.exits(0).says(" 40/100").tests("verdict"), "WA SKIPPED SKIPPED AC");
    // A test that runs only for the score does not change what was expected.
    dir.write("submissions/wrong_answer/a.c", faulty("b += a == 1; assert(a < 4)"));
    assert_eq!(dir.judge(&["run"]).exits(0).tests("verdict"), "WA SKIPPED SKIPPED RE");
}

#[test]
fn a_polygon_checker_cannot_give_more_than_a_test_is_worth() {
    let tests = |first, second| {
        format!(r#"<tests><test points="{first}"/><test cmd="gen 5" points="{second}"/></tests>"#)
    };
    let near_on_first = off_by("a == 1 ? 100 : 0");
    polygon::package("", &tests("0", "20"), "")
        .submit("a.c", &near_on_first)
        .gets("WA")
        .says(" 20/20");
    polygon::package("", &tests("4", "20"), "").submit("a.c", &near_on_first).gets("JE");
    polygon::package("", &tests("4,5", "20"), "")
        .submit("a.c", &near_on_first)
        .exits(2)
        .says("4,5");
}

#[test]
fn where_no_test_has_points_the_answer_sets_the_scale() {
    let dir = polygon::package("", r#"<tests><test points="0.0"/></tests>"#, "");
    let scores = r#"int n; fscanf(fopen(argv[2], "r"), "%d", &n); fprintf(stderr, "points %d", 4 * n); return 7;"#;
    dir.write("files/check.c", c(scores));
    dir.submit("a.c", off_by("0")).gets("AC");
    dir.submit("a.c", off_by("1")).gets("AC");
    dir.submit("a.c", off_by("-1")).gets("WA").says(" 66.67/100");
}

#[test]
fn a_checker_whose_message_contradicts_its_exit_code_accepts_nothing() {
    let dir = TestDir::sum();
    dir.manifest("[checker]\nprogram = 'check.c'");
    for (said, verdict) in [("read it\\npartially correct (0) no", "WA"), ("Wrong Answer", "JE")] {
        dir.write("check.c", c(&format!(r#"fputs("{said}", stderr);"#)))
            .submit("sol.c", sum_in_c())
            .gets(verdict);
    }
}

#[test]
fn a_score_that_was_cut_short_is_marked_in_every_report() {
    if !has("python3") {
        return;
    }
    let dir = course();
    dir.write("sol.py", wrong_if("a == 1"));
    let ran = dir.judge(&[
        "run",
        "sol.py",
        "--fail-fast",
        "--html",
        "../r.html",
        "--gradescope",
        "../g.json",
    ]);
    assert_eq!(ran.says("≥0/100").solutions("cut_short"), "true");
    assert!(
        dir.read("../r.html").contains("not final") && dir.read("../g.json").contains("not final")
    );
    assert_eq!(dir.judge(&["run", "sol.py"]).says(" 80/100").solutions("cut_short"), "false");
    dir.hand_in("ann/sum.py", wrong_if("a == 1"))
        .hand_in("bo/sum.py", RIGHT)
        .grade(&["--fail-fast"]);
    assert_eq!(dir.read("../out/grades.csv").matches("not final").count(), 1);
}

#[test]
fn a_student_is_not_shown_what_a_hidden_test_used() {
    let dir = course();
    dir.write(
        "sol.c",
        faulty(
            "if (a == 3) memset(mmap(0, 99 << 20, 3, MAP_PRIVATE | MAP_ANON, -1, 0), 1, 99 << 20)",
        ),
    );
    let last = |flags: &[&str]| {
        let ran = dir.judge(&[&["run", "sol.c", "--untrusted", "-v"], flags].concat());
        let shows_much = ran.text.split(" MiB").any(|before| {
            before
                .rsplit(' ')
                .next()
                .unwrap()
                .parse()
                .is_ok_and(|mib: f64| (99.0..200.0).contains(&mib))
        });
        let test = &ran.gets("AC").result()["tests"][2];
        (
            shows_much,
            ["cpu_ms", "wall_ms", "memory_kib"].map(|field| test[field].as_f64().unwrap() > 0.0),
        )
    };
    assert_eq!(last(&[]), (false, [false; 3]));
    assert_eq!(last(&["--show-hidden"]), (true, [true; 3]));
}
