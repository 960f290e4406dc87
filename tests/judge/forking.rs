//! Stress testing keeps Python, Java and JavaScript running between inputs, which must change nothing.

use crate::support::programs::{ADD, c};
use crate::support::test_dir::{TestDir, has, processes_naming};

/// True in a fork alone: only there is a timer running.
const IS_FORKED: &str = "__import__('signal').getitimer(2)[0] > 0";

fn dir(generator: &str, reference: &str, solution: &str) -> TestDir {
    let dir = TestDir::new();
    dir.manifest("[[tests]]\ngenerator = 'gen.py'").write("gen.py", generator);
    dir.write("reference.py", reference).write("sol.c", c(solution));
    dir
}

const GENERATOR: &str =
    "import random, sys\nrandom.seed(sys.argv[1])\nprint(random.randrange(99), 1)";
const SUM: &str = "print(sum(map(int, input().split())))";

#[test]
fn a_forked_reference_prints_what_it_ordinarily_does() {
    if !has("python3") {
        return;
    }
    let ways = [
        "print(s)",
        "print(s); sys.exit()",
        "out = open(1, 'w', closefd=False); out.write(s)",
        "out = open('/dev/stdout', 'w'); out.write(s)",
        "import atexit; atexit.register(print, s)",
        "class Last:\n  def __del__(self): print(s)\nlast = Last()",
        "import threading, time; threading.Thread(target=lambda: (time.sleep(0.01), print(s))).start()",
        "import ctypes; ctypes.CDLL(None).puts(s.encode())",
        "import random; print(s * (not hasattr(random, 'mark'))); random.mark = 1",
        "import os; m = os.environ['TMPDIR'] + '/mark'; print(s * (not os.path.exists(m))); open(m, 'w')",
        "print(s * ({name for name in dir() if name[0] != '_'} == {'s', 'sys'} and __name__ == '__main__'))",
        "print(' ' * 300000, s); print(' ' * 300000, file=sys.stderr)",
    ];
    let dir = dir(GENERATOR, "", ADD);
    for way in ways {
        // An ordinary run, which any difference would lead to, is an error here.
        let start = format!(
            "import sys\nassert {IS_FORKED}\ns = str(sum(map(int, open(0).read().split())))"
        );
        dir.write("reference.py", format!("{start}\n{way}\n"));
        dir.judge(&["stress", "sol.c", "--iterations=6", "-j1"]).exits(0).never_says("warning");
    }
    assert!(processes_naming(&dir.root).is_empty());
}

#[test]
fn a_failure_stands_only_if_ordinary_runs_give_it() {
    if !has("python3") {
        return;
    }
    let stress = |dir: &TestDir| dir.judge(&["stress", "sol.c", "--iterations=8", "--no-save"]);
    stress(&dir(GENERATOR, &format!("{SUM}\nif {IS_FORKED}: print(1)"), ADD)).exits(0);
    stress(&dir(GENERATOR, &format!("{SUM}\nassert not {IS_FORKED}"), ADD)).exits(0);
    stress(&dir(&format!("if {IS_FORKED}: exit(print(5))\n{GENERATOR}"), SUM, ADD)).exits(0);
    stress(&dir(GENERATOR, "import os\nos.abort()", ADD)).exits(2).says("SIGABRT");

    let unseeded = dir("import random\nprint(random.random(), 1)", "print(0)", "");
    assert!(stress(&unseeded).says("ignores its seed").finds("WA").starts_with("0."));
}

#[test]
fn a_forked_reference_is_stopped_at_its_limit() {
    if !has("python3") {
        return;
    }
    let slow =
        "a, b = map(int, input().split())\nfor _ in range(10**9 * (a == 1)): pass\nprint(a + b)";
    let dir = dir("import sys\nprint(sys.argv[1], 1)", slow, ADD);
    assert_eq!(dir.judge(&["stress", "sol.c", "--iterations=3"]).exits(0).json["skipped"], 1);
}

/// Runs `solution` on enough inputs for its server to start.
fn stress_sum(name: &str, solution: &str) -> crate::support::test_dir::RunOutput {
    let dir = TestDir::new();
    dir.write("reference.c", c(ADD)).write(name, solution);
    dir.judge(&["stress", name, "--format=int(1, 99) int(1, 99)", "--iterations=24", "-j1"])
}

#[test]
fn a_forked_solution_passes_inputs_but_never_fails_one() {
    if !has("python3") {
        return;
    }
    // Only the first run, and the run that confirms a failure, are ordinary ones.
    let right_if_forked =
        format!("a, b = map(int, input().split())\nprint(a + b + (a > 20) * (not {IS_FORKED}))");
    stress_sum("sol.py", &right_if_forked).exits(0);
    stress_sum("sol.py", &format!("{SUM}\nassert not {IS_FORKED}")).exits(0);
    stress_sum("sol.py", "a, b = map(int, input().split())\nprint(a + b + (a > 20))").finds("WA");
    stress_sum("sol.py", &format!("import os\nif os.fork(): {SUM}")).finds("RE");
}

/// The solutions are wrong for large values unless they run in a server, and there they are wrong if
/// they keep anything from an earlier input.
#[test]
fn java_and_javascript_start_afresh_in_their_servers() {
    let format = "--format=int(1, 1e9) int(1, 1e9)";
    let java = r#"public class Main { static long sum;
        public static void main(String[] words) { new Thread(() -> {
            java.util.Scanner in = new java.util.Scanner(System.in);
            sum += in.nextLong() + in.nextLong();
            boolean isServed = Main.class.getClassLoader() != ClassLoader.getSystemClassLoader();
            System.out.println(sum > 80 && !isServed ? 0 : sum); }).start(); } }"#;
    let javascript = r#"require("readline").createInterface({input: process.stdin}).on("line", line => {
        for (const word of line.split(" ")) globalThis.sum = (globalThis.sum ?? 0) + +word;
        console.log(sum > 80 && process.stdout._type ? 0 : sum); process.exit(); });"#;
    for (tool, name, source) in [("javac", "Main.java", java), ("node", "sol.js", javascript)] {
        if has(tool) {
            let dir = TestDir::new();
            dir.write("reference.c", c(ADD)).write(name, source);
            dir.judge(&["stress", name, format, "--iterations=40", "-j1"]).exits(0);
            assert!(processes_naming(&dir.root).is_empty());
        }
    }
}
