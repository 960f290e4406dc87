//! However the judge ends, it leaves nothing running and nothing broken.

use std::process::Stdio;
use std::time::Duration;

use rustix::process::{Pid, Signal, kill_process};

use crate::support::programs::{c, sum_in_c};
use crate::support::test_dir::{JUDGE, RunOutput, TestDir, eventually, processes_naming};

#[test]
fn a_signal_in_mid_run_leaves_no_process() {
    let dir = TestDir::sum().with_own_cache();
    dir.manifest("[limits]\ntime = 30").write("slow.c", c("sleep(20);"));
    let running = || processes_naming(&dir.cache.join("judge-store-1/builds"));
    for (signal, code) in
        [(Signal::INT, Some(130)), (Signal::TERM, Some(130)), (Signal::KILL, None)]
    {
        let judge = dir
            .command(JUDGE, &["run", "slow.c"])
            .stdout(Stdio::piped())
            .stderr(Stdio::piped())
            .spawn()
            .unwrap();
        assert!(eventually(Duration::from_secs(60), || !running().is_empty()));
        kill_process(Pid::from_child(&judge), signal).unwrap();
        assert!(eventually(Duration::from_secs(1), || running().is_empty()));
        assert_eq!(RunOutput::new(judge.wait_with_output().unwrap()).code, code);
        dir.submit("sol.c", sum_in_c()).gets("AC");
    }
}

#[test]
fn a_reader_that_goes_away_causes_no_panic() {
    let dir = TestDir::sum();
    dir.write("sol.c", sum_in_c());
    for arguments in [&["run", "-v"][..], &["run", "--json", "-"]] {
        let mut judge = dir
            .command(JUDGE, arguments)
            .stdout(Stdio::piped())
            .stderr(Stdio::piped())
            .spawn()
            .unwrap();
        drop(judge.stdout.take());
        RunOutput::new(judge.wait_with_output().unwrap()).exits(0);
    }
}
