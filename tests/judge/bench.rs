//! `judge bench`: sizes, drops, faults and reports. The fit itself has property tests.

use serde_json::{Value, json};

use crate::support::programs::{SPIN, on_array};
use crate::support::test_dir::{RunOutput, TestDir};

const SUM: &str = "FOR(i, n) r += a[i];";

fn dir() -> TestDir {
    let dir = TestDir::new();
    let plan = "[input]\nformat = 'n:int(3, 1e5); a:int(1, 9)[n]'\n[[tests]]\ngenerator = 'gen.c'\nsize = 4\n[[tests]]\ngenerator = 'gen.c'\nsize = 64";
    dir.manifest(&format!("{plan}\n[limits]\ntime = '400ms'\n[expect]\n'known.c' = 'WA'"));
    let generator =
        r#"int n = atoi(argv[2]); printf("%d\n", n); while (n--) printf("1%c", n ? ' ' : '\n');"#;
    dir.write("gen.c", crate::support::programs::c(generator)).write("reference.c", on_array(SUM));
    dir.write("flat.c", on_array(SUM)).write("known.c", on_array("r = -1;"));
    dir
}

fn sizes(result: &Value) -> Value {
    result["points"].as_array().unwrap().iter().map(|point| point["size"].clone()).collect()
}

fn bench(dir: &TestDir, words: &[&str]) -> RunOutput {
    dir.judge(&[&["bench", "--repeats=2"], words].concat())
}

#[test]
fn a_slow_solution_is_dropped_and_projected() {
    let dir = dir();
    // It counts its own CPU time, so the figures do not depend on the machine.
    dir.write(
        "square.c",
        on_array(&format!("{SPIN} /*main*/ {SUM} if (n > 4) spin(n * n * 2e-4);")),
    );
    let ran = bench(&dir, &["--html=a.html", "--csv=a.csv"]);
    ran.exits(0)
        .says("size 2 and below are left out")
        .says("TLE at 64, projected")
        .never_says("known.c");
    let [flat, square] = [0, 1].map(|index| &ran.json["results"][index]);
    assert_eq!([sizes(flat), sizes(square)], [json!([4, 8, 16, 32, 64]), json!([4, 8, 16, 32])]);
    assert!(flat["exponent"].is_null() && ran.text.contains("too short to tell"));
    assert_eq!(square["exponent"].as_f64().unwrap().round(), 2.0);
    assert!(square["projected_ms"].as_f64().unwrap() > 400.0);
    assert_eq!(dir.read("a.html").matches("<polyline").count(), 4);
    assert_eq!(dir.read("a.csv").lines().filter(|line| line.starts_with("square.c,")).count(), 4);
    bench(&dir, &["--csv=flat.c"]).exits(2).says("not overwritten");
}

#[test]
fn answers_are_checked_even_those_of_outside_programs() {
    let dir = dir();
    dir.write("late.c", on_array(&format!("{SUM} r += n > 20;"))).write("broken.c", "int");
    bench(&dir, &["late.c"]).exits(1).says("late.c: WA at size 32");
    bench(&dir, &["broken.c"]).exits(1).says("broken.c: CE");
    dir.script("../first line", "head -n 1");
    let ran =
        bench(&dir, &["flat.c", "--size=9", "--command", "<b>+='../first line'", "--html=a.html"]);
    assert_eq!(
        (ran.exits(0).solutions("solution"), sizes(ran.result())),
        ("flat.c <b>+".into(), json!([3, 5, 9]))
    );
    assert!(!dir.read("a.html").contains("<b>+"));
    bench(&dir, &["flat.c", "--command", "x=echo 1; touch made"]).exits(1).says("x: WA");
    assert!(!dir.path("made").exists());
    bench(&dir, &["--command", "x=./absent"]).exits(2).says("there is no program");
}

#[test]
fn a_format_serves_where_there_is_no_plan() {
    let dir = TestDir::sum();
    dir.write("sol.c", on_array(SUM));
    bench(&dir, &["sol.c"]).exits(2).says("nothing here makes inputs");
    let ran = bench(&dir, &["sol.c", "--format", "n:int(1, 4); a:int(1, 9)[n]"]);
    assert_eq!(sizes(ran.exits(0).says("not checked").result()), json!([1, 2, 4]));
}
