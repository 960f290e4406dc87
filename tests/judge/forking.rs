//! Stress testing forks Python helpers from a warm interpreter, which must change nothing.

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
