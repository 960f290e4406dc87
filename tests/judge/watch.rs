//! `judge run --watch`.

use rustix::process::Signal;

use crate::support::background::AT_MOST;
use crate::support::programs::{ADD, c, sum_in_c};
use crate::support::test_dir::{TestDir, eventually, processes_naming};

const WAITING: &str = "Waiting for a change";

#[test]
fn every_kind_of_save_starts_one_run() {
    let dir = TestDir::sum();
    dir.write("tests/2.in", "5 5")
        .write("tests/2.out", "10")
        .write("lib/skew.h", "#define SKEW (a == 5)");
    let source = format!("#include \"lib/skew.h\"\n{}", c(&ADD.replace("a + b", "a + b + SKEW")));
    let mut judge =
        dir.write("sol.c", &source).start(&["run", "sol.c", "--watch", "--json=report.json"]);
    assert!(judge.awaits(WAITING).contains("WA on tests/2"));

    dir.write("lib/skew.h", "#define SKEW 0");
    let said = judge.awaits(WAITING);
    assert!(
        said.contains("tests/2, which failed last time: AC\nsum: 2 tests")
            && said.contains("AC  sol.c"),
        "{said}"
    );

    for (content, verdict) in [("int", "CE  sol.c"), (&source, "AC  sol.c")] {
        dir.write(".sol.c.new", content).write("other.c", "").write("sol.c~", "");
        std::fs::rename(dir.path(".sol.c.new"), dir.path("sol.c")).unwrap();
        assert!(judge.awaits(WAITING).contains(verdict));
    }
    dir.write("tests/3.in", "1 1");
    assert!(judge.awaits(WAITING).contains("has no answer"));
    dir.write("tests/3.out", "2");
    assert!(judge.awaits(WAITING).contains("3 tests"));
    dir.manifest("[limits]\ntime = 7");
    assert!(judge.awaits(WAITING).contains("7 s"));
    assert!(dir.read("report.json").contains("tests/3"));
    judge.signal(Signal::INT).ends_with(Some(130));
    assert_eq!(judge.log().matches(WAITING).count(), 7);
}

#[test]
fn a_save_cancels_the_run_in_progress() {
    let dir = TestDir::sum().with_own_cache();
    dir.manifest("[limits]\ntime = '600s'").write("sol.c", c("sleep(300);"));
    let mut judge = dir.start(&["run", "--watch"]);
    let running = || processes_naming(&dir.cache.join("judge-store-1/builds"));
    assert!(eventually(AT_MOST, || !running().is_empty()));
    dir.write("sol.c", sum_in_c());
    let said = judge.awaits(WAITING);
    assert!(
        said.contains("cancelled") && said.contains("AC  sol.c") && running().is_empty(),
        "{said}"
    );
}

#[test]
fn a_tools_file_and_a_library_are_watched_too() {
    let dir = TestDir::new();
    dir.write("judge.toml", "[flags]\nc = ['-Ilib']")
        .write("lib/n.h", "#define N 3")
        .write("r/.cph/.keep", "");
    dir.write("r/a.c", format!("#include <n.h>\n{}", c(r#"printf("%d", N);"#)));
    let mut judge = dir.start(&["run", "r/a.c", "--watch"]);
    assert!(judge.awaits(WAITING).contains("no tests"));
    dir.write("r/.cph/.a.c_1.prob", r#"{"tests": [{"input": "1", "output": "4"}]}"#);
    assert!(judge.awaits(WAITING).contains("WA  a.c"));
    dir.write("lib/n.h", "#define N 4");
    assert!(judge.awaits(WAITING).contains("AC  a.c"));
}
