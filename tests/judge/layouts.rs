//! `judge run FILE` finds that file's own tests, wherever a contestant's tools have put them.

use serde_json::json;

use crate::support::programs::{ADD, SPIN, c, sum_in_c};
use crate::support::test_dir::{TestDir, has};

/// No test is right for both of these problems.
const SUMS: [(&str, &str); 2] = [("1 2\n", "3\n"), ("4 5\n", "9\n")];
const PRODUCTS: [(&str, &str); 3] = [("2 5\n", "10\n"), ("3 3\n", "9\n"), ("1 7\n", "7\n")];

pub fn product_in_c() -> String {
    c(&ADD.replace("a + b", "a * b"))
}

/// Two problems, `x` and `y`. In the names, `@` stands for the problem and `#` for a test's number.
pub fn two_problems(source: &str, [input, answer]: [&str; 2]) -> TestDir {
    let dir = TestDir::new();
    for (problem, program, tests) in
        [("x", sum_in_c(), &SUMS[..]), ("y", product_in_c(), &PRODUCTS)]
    {
        dir.write(&source.replace('@', problem), program);
        for (number, test) in (1..).zip(tests) {
            let name =
                |pattern: &str| pattern.replace('@', problem).replace('#', &number.to_string());
            dir.write(&name(input), test.0).write(&name(answer), test.1);
        }
    }
    dir
}

#[track_caller]
pub fn passes(dir: &TestDir, source: &str, count: usize) {
    let ran = dir.judge(&["run", source]);
    ran.gets("AC").never_says("unchecked").never_says("warning");
    assert_eq!(
        ran.result()["tests"].as_array().unwrap().len(),
        count,
        "{source}: {}",
        ran.tests("name")
    );
}

fn prob(tests: &[(&str, &str)], more: serde_json::Value) -> String {
    let tests = Vec::from_iter(
        tests.iter().map(|(input, output)| json!({"input": input, "output": output})),
    );
    let mut prob = json!({"name": "A", "tests": tests, "timeLimit": 1000, "memoryLimit": 64});
    prob.as_object_mut().unwrap().extend(more.as_object().cloned().unwrap_or_default());
    prob.to_string()
}

#[test]
fn each_layout_gives_a_solution_its_own_tests_and_no_others() {
    for (tool, source, names) in [
        ("oj", "@/main.c", ["@/test/sample-#.in", "@/test/sample-#.out"]),
        ("atcoder-cli", "r/@/main.c", ["r/@/tests/sample-#.in", "r/@/tests/sample-#.out"]),
        ("atcoder-tools", "@/main.c", ["@/in_#.txt", "@/out_#.txt"]),
        ("cf-tool", "@/@.c", ["@/in#.txt", "@/ans#.txt"]),
        ("HackerRank", "@/sol.c", ["@/input/input0#.txt", "@/output/output0#.txt"]),
        (
            "HackerRank, flat",
            "@Wins.c",
            ["@-wins-testcases/input/input#.txt", "@-wins-testcases/output/output#.txt"],
        ),
        ("CP Editor", "r/@.c", ["r/@_#.in", "r/@_#.ans"]),
        ("CompetiTest", "@. Go.c", ["@. Go_input#.txt", "@. Go_output#.txt"]),
        ("CompetiTest, hidden", "@.c", [".testcases/@_input#.txt", ".testcases/@_output#.txt"]),
        ("cpbooster", "@.Go.c", ["@.Go.in#", "@.Go.ans#"]),
        ("flat", "@.c", ["@#.in", "@#.out"]),
        ("flat, longer names", "@_two_sum.c", ["@#.in", "@#.out"]),
        ("flat, words", "solve_@team.c", ["tests/@team.#.in", "tests/@team.#.ans"]),
        ("a folder each", "@.c", ["@/#.in", "@/#.ans"]),
        ("a subfolder each", "src/@.c", ["tests/@/#.in", "tests/@/#.ans"]),
        ("sources apart", "solutions/@/a.c", ["problems/@/tests/#.in", "problems/@/tests/#.ans"]),
    ] {
        println!("{tool}");
        let dir = two_problems(source, names);
        passes(&dir, &source.replace('@', "x"), 2);
        passes(&dir, &source.replace('@', "y"), 3);
        let third = source.replace('@', "z");
        dir.write(&third, sum_in_c()).judge(&["run", &third]).exits(2).says("judge add");
    }
}

#[test]
fn a_tools_own_file_gives_the_tests() {
    let listed = |tests: &[(&str, &str)]| {
        let entries = tests
            .iter()
            .map(|(input, answer)| json!({"test": input, "correct_answers": ["0", answer.trim()]}));
        json!(Vec::from_iter(entries)).to_string().into_bytes()
    };
    let packed = |tests: &[(&str, &str)]| {
        let text = |text: &str| [&[0xa0 + text.len() as u8], text.as_bytes()].concat();
        let entries = (0..).zip(tests).flat_map(|(key, (input, answer))| {
            [vec![key, 0x82], text("input"), text(input), text("output"), text(answer)]
        });
        [vec![0x80 + tests.len() as u8]].into_iter().chain(entries).flatten().collect()
    };
    let in_yaml = |tests: &[(&str, &str)]| {
        let cases = tests
            .iter()
            .map(|(input, answer)| format!("  - in: |\n      {input}    out: {answer}"));
        format!("type: Batch\ntimelimit: ~\nmatch: Lines\ncases:\n{}", String::from_iter(cases))
            .into_bytes()
    };
    type Writer<'a> = &'a dyn Fn(&[(&str, &str)]) -> Vec<u8>;
    let tools: [(&str, Writer); 5] = [
        (".cph/.@.c_0123.prob", &|tests| prob(tests, json!({})).into()),
        ("@.c:tests", &listed),
        ("tests/@.c__tests", &listed),
        ("@.testcases", &packed),
        ("testcases/@.yml", &in_yaml),
    ];
    for (name, content) in tools {
        let (dir, [x, y]) = (TestDir::new(), ["x", "y"].map(|own| name.replace('@', own)));
        dir.write("x.c", sum_in_c())
            .write(&x, content(&SUMS))
            .write("input.txt", "7 7")
            .write("output.txt", "0");
        dir.write("y.c", product_in_c()).write(&y, content(&PRODUCTS));
        passes(&dir, "x.c", 2);
        passes(&dir, "y.c", 3);
        dir.write("x.c", product_in_c()).judge(&["run", "x.c"]).gets("WA");
        dir.write(&x, &content(&SUMS)[..12]).judge(&["run", "x.c"]).exits(2).says(&x);
    }
}

#[test]
fn limits_and_tolerances_come_from_the_tools_files() {
    let third = c(r#"puts("0.33334");"#);
    let float = "type: Batch\ntimelimit: 2s 500ms\nmatch: {Float: {absolute_error: 1e-4, relative_error: ~}}\ncases: [{in: '', out: 0.33333}]";
    let decimal = r#"{"timeout_ms": 4000, "judge": {"judge_type": "decimal", "diff": 1e-4, "error_type": "absolute"},
        "sample_in_pattern": "q*.dat", "sample_out_pattern": "r*.dat"}"#;
    let dir = TestDir::new();
    dir.write("a/src/bin/a.c", &third).write("a/testcases/a.yml", float);
    dir.judge(&["run", "a/src/bin/a.c"]).gets("AC").says("2.5 s");
    dir.write("b/main.c", &third)
        .write("b/metadata.json", decimal)
        .write("b/q1.dat", "")
        .write("b/r1.dat", "0.33333");
    dir.judge(&["run", "b", "b/main.c"]).gets("AC").says("1 test, 4 s");
    dir.write("b/metadata.json", "").write("b/1.in", "").write("b/1.out", "0.33333");
    dir.judge(&["run", "b/main.c"]).gets("WA").says("metadata.json are not used");

    let slow = c(&format!("{SPIN} /*main*/ spin(0.4); {ADD}"));
    dir.write("c.c", &slow).write(".cph/c.c_1.prob", prob(&SUMS[..1], json!({"timeLimit": 100})));
    dir.judge(&["run", "c.c"]).gets("TLE").says("64 MiB");
    dir.judge(&["run", "c.c", "--time-limit", "5"]).gets("AC");
    dir.write("d_1.in", "1 2").write("d_1.ans", "3");
    dir.write("d.c", format!("// Memory Limit: 32 MB\n// Time Limit: 3000 ms\n{}", sum_in_c()));
    dir.judge(&["run", "d.c"]).gets("AC").says("3 s, 32 MiB");
}

#[test]
fn samples_that_cannot_be_judged_alone_are_refused() {
    let dir = TestDir::new();
    dir.write("a.c", sum_in_c())
        .write(".cph/a.c_1.prob", prob(&SUMS, json!({"interactive": true})));
    dir.judge(&["run", "a.c"]).exits(2).says("--interactor");
    dir.write(".cph/a.c_1.prob", prob(&SUMS, json!({"customCheckerPath": "c:\\check.py"})));
    dir.judge(&["run", "a.c"]).exits(2).says("--checker");
    dir.judge(&["run", "a.c", "--compare", "tokens"]).gets("AC");
}

#[test]
fn of_two_cph_files_the_one_with_this_path_counts() {
    let dir = TestDir::new();
    dir.write("r2/a.c", sum_in_c());
    dir.write("r2/.cph/.a.c_1.prob", prob(&PRODUCTS, json!({"srcPath": "d:\\r1\\a.c"})));
    dir.write("r2/.cph/.a.c_2.prob", prob(&SUMS, json!({"srcPath": "d:\\r2\\a.c"})));
    passes(&dir, "r2/a.c", 2);
    dir.write("r3/a.c", sum_in_c())
        .write(".cph/.a.c_3.prob", prob(&SUMS[..1], json!({"srcPath": "/cp/r3/a.c"})));
    passes(&dir, "r3/a.c", 1);
    dir.write("r4/a.c", sum_in_c()).judge(&["run", "r4/a.c"]).exits(2);
}

#[test]
fn solutions_of_one_problem_share_its_tests() {
    let dir = TestDir::new();
    dir.write("sum1.in", "1 2").write("sum1.out", "3");
    for name in ["sum.c", "sum_slow.c", "brute.c", "main2.c"] {
        passes(dir.write(name, sum_in_c()), name, 1);
    }
    dir.write("tests/1.in", "2 2")
        .write("tests/1.out", "4")
        .write("tests/heap1.in", "3 3")
        .write("tests/heap1.out", "6");
    passes(dir.write("heap.c", sum_in_c()), "heap.c", 3);
    passes(&dir, "sum.c", 3);
}

#[test]
fn several_solutions_are_each_judged_on_their_own_problem() {
    let dir = two_problems("@.c", ["@#.in", "@#.out"]);
    dir.write("z.c", sum_in_c()).write("w.out", "left over");
    for words in [&["run", "x.c", "y.c"][..], &["run"], &["run", ".", "x.c", "y.c"]] {
        assert_eq!(dir.judge(words).exits(0).solutions("problem"), "x y");
    }
    dir.judge(&["run"]).says("no tests are named after them: z.c");
    dir.write("1.in", "")
        .write("1.out", "")
        .judge(&["run", "x.c"])
        .gets("AC")
        .says("not judged: 1.in");
}

#[test]
fn tests_at_the_top_of_a_collection_go_to_no_problem_in_it() {
    let dir = two_problems("@/main.c", ["@/#.in", "@/#.ans"]);
    dir.write("z/main.c", sum_in_c())
        .write("z/bin/Debug/1.in", "")
        .write("tests/1.in", "")
        .write("tests/1.ans", "");
    dir.judge(&["run", "z/main.c"]).exits(2).says("z/bin/Debug/ has tests");
}

#[test]
fn untrusted_code_cannot_choose_its_tests() {
    let dir = two_problems("@.c", ["tests/@#.in", "tests/@#.out"]);
    dir.write("ann/x.c", sum_in_c()).write("ann/1.in", "1 1").write("ann/1.out", "2");
    dir.judge(&["run", "ann/x.c", "--untrusted"]).gets("WA").says("5 tests");
    dir.manifest("").judge(&["run", "ann/x.c"]).gets("WA").says("5 tests");
}

#[test]
fn an_input_with_no_answer_is_run_and_marked_unchecked() {
    let dir = TestDir::new();
    dir.write("a.c", sum_in_c())
        .write("a.in1", "1 2")
        .write("a.ans1", "3")
        .write("a.in2", "70 7")
        .write("a.out2", "stale");
    let ran = dir.judge(&["run", "a.c"]);
    assert_eq!(ran.gets("AC").says("1 unchecked").says("    77").tests("unchecked"), "null true");
    dir.write("tests/3.in", "")
        .judge(&["run", "a.c", "--untrusted"])
        .exits(2)
        .says("has no answer");
}

#[test]
fn starter_code_that_names_its_files_gets_them() {
    let dir = TestDir::new();
    let usaco =
        c(&format!(r#"freopen("ride.in", "r", stdin); freopen("ride.out", "w", stdout); {ADD}"#));
    dir.write("ride.c", format!("/*\nLANG: C\nTASK: ride\n*/\n{usaco}"))
        .write("ride.in", "1 2")
        .write("ride.out", "3");
    passes(&dir, "ride.c", 1);
    dir.write("sol.c", c(r#"fputs("3", fopen(getenv("OUTPUT_PATH"), "w"));"#));
    passes(&dir, "sol.c", 1);
}

#[test]
fn cargo_packages_share_their_dependencies_and_nothing_else() {
    if !has("cargo") {
        return;
    }
    let (dir, package) = (TestDir::new().with_own_cache(), |name: &str| {
        format!("[package]\nname = '{name}'\nedition = '2021'\n")
    });
    let log = dir.outside("log");
    let script = format!(
        "fn main() {{ println!(\"cargo:rerun-if-changed=build.rs\"); let old = std::fs::read_to_string({log:?}).unwrap_or_default(); std::fs::write({log:?}, old + \"x\").unwrap(); }}"
    );
    dir.write("dep/Cargo.toml", package("dep"))
        .write("dep/build.rs", script)
        .write("dep/src/lib.rs", "");
    // The packages have one name and one layout, so Cargo alone would mistake one for another.
    for number in ["1", "2", "3"] {
        dir.write(
            &format!("{number}/Cargo.toml"),
            package("round") + "[dependencies]\ndep = { path = '../dep' }",
        )
        .write(&format!("{number}/src/lib.rs"), format!("pub const N: i32 = {number};"))
        .write(
            &format!("{number}/src/bin/a.rs"),
            format!("fn main() {{ print!(\"{{}} {number}\", round::N); }}"),
        )
        .write(
            &format!("{number}/testcases/a.yml"),
            format!("type: Batch\ncases: [{{in: '', out: {number} {number}}}]"),
        );
    }
    passes(&dir, "1/src/bin/a.rs", 1);
    passes(&dir, "2/src/bin/a.rs", 1);
    assert_eq!(dir.read("../log"), "x");
    let mut cargo = dir.command(
        "cargo",
        &["build", "-q", "--release", "--offline", "--manifest-path=3/Cargo.toml"],
    );
    assert!(cargo.status().unwrap().success());
    dir.plain(&["clean"]).exits(0);
    passes(&dir, "3/src/bin/a.rs", 1);
    assert_eq!(dir.read("../log"), "xx");
}
