//! Waiting for a core is not idleness.

use std::sync::atomic::{AtomicBool, Ordering};
use std::time::{Duration, Instant};

use rustix::thread::{CpuSet, sched_getaffinity, sched_setaffinity};

use crate::support::programs::{ADD, SPIN, c};
use crate::support::test_dir::{RunOutput, TestDir};

/// Runs the judge on one core, which eight other threads keep busy for a minute at most.
fn on_a_crowded_core(run: impl FnOnce() -> RunOutput + Send) -> RunOutput {
    let (is_done, start) = (AtomicBool::new(false), Instant::now());
    let allowed = sched_getaffinity(None).unwrap();
    let mut one = CpuSet::new();
    one.set((0..CpuSet::MAX_CPU).find(|&core| allowed.is_set(core)).unwrap());
    std::thread::scope(|scope| {
        for _ in 0..8 {
            scope.spawn(|| {
                sched_setaffinity(None, &one).unwrap();
                while !is_done.load(Ordering::Relaxed) && start.elapsed() < Duration::from_secs(60)
                {
                    std::hint::spin_loop()
                }
            });
        }
        let judge = scope.spawn(|| {
            sched_setaffinity(None, &one).unwrap();
            run()
        });
        let ran = judge.join();
        is_done.store(true, Ordering::Relaxed);
        ran.unwrap()
    })
}

/// A+B after ten threads have each run `work`, one after another.
fn in_threads(work: &str) -> String {
    c(&format!(
        "{SPIN} void *work(void *p) {{ {work}; return p; }} /*main*/
        for (int i = 0; i < 10; i++) {{ pthread_t t; pthread_create(&t, 0, work, 0); pthread_join(t, 0); }} {ADD}"
    ))
}

#[test]
fn threads_that_wait_for_a_core_are_not_idle_and_sleeping_ones_are() {
    let dir = TestDir::sum();
    dir.manifest("[limits]\ntime = 0.5").submit("works.c", in_threads("spin(0.03)")).gets("AC");
    on_a_crowded_core(|| dir.judge(&["run", "works.c"])).gets("AC");
    dir.manifest("[limits]\ntime = 0.05").submit("sleeps.c", in_threads("sleep(3)")).gets("TLE");
    on_a_crowded_core(|| dir.judge(&["run", "sleeps.c"])).gets("TLE").says("idle");
}

#[test]
fn a_compiler_that_waits_for_a_core_is_within_its_time() {
    let dir = TestDir::sum();
    dir.write("../work.c", in_threads("spin(0.03)").replace(ADD, ""));
    assert!(
        dir.command("cc", &["../work.c", "-pthread", "-o", "../work"]).status().unwrap().success()
    );
    dir.config(&format!(
        "[build]\ntime = 1\n[languages.slow]\nextensions = ['slow']\ntools = ['cat']\ncompile = ['{}']\nrun = ['{{tool}}', '{{source}}']",
        dir.outside("work").display()
    ));
    on_a_crowded_core(|| dir.submit("sol.slow", "3")).gets("AC");
}
