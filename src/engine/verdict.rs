//! Decides TLE, MLE, OLE and RE, from how a run ended and what it used.

use std::time::Duration;

use crate::base::units::{show_size, show_time};
use crate::base::verdict::Verdict;
use crate::sandbox::{Limit, Limits, Outcome};

/// What a verdict depends on, besides the run's outcome.
pub struct RunFacts {
    pub time_limit: Duration,
    /// The limits at which the sandbox stops the run.
    pub limits: Limits,
    pub is_interactive: bool,
    /// Whether the language's runtime said that it ran out of memory.
    pub ran_out_of_memory: bool,
}

/// The verdict and message of a run that failed, whatever its output. `None` if it ended well.
pub fn failure(outcome: &Outcome, facts: &RunFacts) -> Option<(Verdict, String)> {
    let described = || outcome.describe(&facts.limits);
    let too_slow = |verb: &str| {
        let (cpu, limit) = (show_time(outcome.cpu), show_time(facts.time_limit));
        (Verdict::TimeLimit, format!("{verb} {cpu} of CPU time; the limit is {limit}"))
    };
    Some(match outcome.exceeded {
        Some(Limit::Memory) => (Verdict::MemoryLimit, described()),
        Some(Limit::Output | Limit::Files) => (Verdict::OutputLimit, described()),
        Some(Limit::Tasks) => (Verdict::RuntimeError, described()),
        Some(Limit::Cpu) => too_slow("stopped after"),
        None if !outcome.succeeded() && facts.ran_out_of_memory => out_of_memory(&facts.limits),
        _ if outcome.cpu > facts.time_limit => too_slow("used"),
        Some(Limit::Wall) => {
            let (wall, cpu) = (show_time(outcome.wall), show_time(outcome.cpu));
            let hint = match facts.is_interactive {
                true => "does it flush its output after each line, and read each reply?",
                false => "it sleeps or waits for something",
            };
            let message = format!("idle: stopped after {wall} with {cpu} of CPU time; {hint}");
            (Verdict::TimeLimit, message)
        }
        None if outcome.succeeded() => return None,
        None => (Verdict::RuntimeError, described()),
    })
}

pub fn out_of_memory(limits: &Limits) -> (Verdict, String) {
    (Verdict::MemoryLimit, format!("ran out of memory; the limit is {}", show_size(limits.memory)))
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::base::units::MIB;
    use crate::sandbox::Ending::{self, Exited, Signalled};

    fn judged(ending: Ending, exceeded: Option<Limit>, cpu_ms: u64, facts: &RunFacts) -> String {
        let outcome = Outcome {
            ending,
            exceeded,
            cpu: Duration::from_millis(cpu_ms),
            wall: Duration::from_secs(3),
            memory: MIB,
            stderr_head: Vec::new(),
            stderr_tail: Vec::new(),
            tried_new_process: false,
            left_input_unread: false,
        };
        failure(&outcome, facts)
            .map_or("none".into(), |(verdict, message)| format!("{verdict} {message}"))
    }

    fn one_second() -> RunFacts {
        let second = Duration::from_secs(1);
        let limits = Limits {
            cpu: second * 3 / 2,
            wall: second * 3,
            memory: MIB,
            output: MIB,
            files: MIB,
            tasks: 9,
        };
        RunFacts { time_limit: second, limits, is_interactive: false, ran_out_of_memory: false }
    }

    #[test]
    fn the_verdict_follows_from_the_ending_and_the_usage() {
        let killed = Ending::KILLED;
        for (ending, exceeded, cpu_ms, start) in [
            (Exited(0), None, 1000, "none"),
            (Exited(0), None, 1001, "TLE used"),
            (Exited(1), None, 10, "RE exited with code 1"),
            (Signalled(libc::SIGSEGV), None, 10, "RE was killed by SIGSEGV"),
            (Signalled(libc::SIGSEGV), None, 1200, "TLE used"),
            (killed, Some(Limit::Cpu), 1500, "TLE stopped"),
            (killed, Some(Limit::Wall), 10, "TLE idle"),
            (killed, Some(Limit::Wall), 1200, "TLE used"),
            (killed, Some(Limit::Memory), 1200, "MLE"),
            (Exited(0), Some(Limit::Memory), 10, "MLE"),
            (killed, Some(Limit::Output), 1200, "OLE printed"),
            (killed, Some(Limit::Files), 10, "OLE wrote"),
            (killed, Some(Limit::Tasks), 10, "RE ran more than 9 threads"),
        ] {
            let found = judged(ending, exceeded, cpu_ms, &one_second());
            assert!(found.starts_with(start), "{ending:?} {exceeded:?} {cpu_ms}: {found}");
        }
    }

    #[test]
    fn the_runtime_and_the_kind_of_problem_count_too() {
        let out_of_memory = RunFacts { ran_out_of_memory: true, ..one_second() };
        assert!(judged(Exited(1), None, 1200, &out_of_memory).starts_with("MLE"));
        assert_eq!(judged(Exited(0), None, 10, &out_of_memory), "none");
        let interactive = RunFacts { is_interactive: true, ..one_second() };
        assert!(judged(Ending::KILLED, Some(Limit::Wall), 10, &interactive).contains("flush"));
    }
}
