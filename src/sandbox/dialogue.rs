//! Runs a solution against an interactor, and passes each one's output to the other.
//!
//! The judge decides when each program sees the end of its input. The solution sees it only after
//! the interactor has closed its stdout. The interactor sees it only when it is idle and has
//! handled all of the solution's output. So no race decides which program ended the dialogue.

use std::collections::VecDeque;
use std::os::fd::{AsFd, OwnedFd};
use std::time::{Duration, Instant};

use anyhow::Result;
use rustix::event::{PollFd, PollFlags, Timespec, poll};
use rustix::fs::{OFlags, fcntl_setfl};
use rustix::io::{Errno, retry_on_intr};

use super::{Job, Lease, Limit, Outcome, streams};

/// The most bytes to buffer for a program that is not reading. The writer then has to wait.
const MOST_PENDING: usize = 1 << 20;
const TICK: Duration = Duration::from_millis(10);
/// An interactor counts as idle after this many idle samples in a row.
const IDLE_SAMPLES: u32 = 3;
/// After the solution fails, an interactor that has closed its stdout gets this long to decide the
/// verdict. Any other interactor is probably waiting for a line, so it gets much less time.
const TIME_TO_DECIDE: Duration = Duration::from_secs(1);
const TRANSCRIPT_BYTES: usize = 4096;

/// One of the two programs in a dialogue.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Speaker {
    Solution,
    Interactor,
}

/// The result of running a solution against an interactor.
pub struct Dialogue {
    pub solution: Outcome,
    pub interactor: Outcome,
    /// Whether the interactor was still reading after the solution ended or closed its stdout.
    pub solution_left_first: bool,
    /// Whether the interactor was given the end of its input.
    pub interactor_saw_end: bool,
    /// The last messages that the programs exchanged.
    pub transcript: Vec<(Speaker, Vec<u8>)>,
}

struct Side<'l, 'a> {
    lease: &'l mut Lease<'a>,
    outcome: Option<Outcome>,
    /// The judge's ends of the program's stdout and stdin pipes.
    stdout_fd: Option<OwnedFd>,
    stdin_fd: Option<OwnedFd>,
    /// The bytes that are waiting to be written to the program's stdin.
    pending: VecDeque<u8>,
    bytes_written: u64,
    was_told_to_stop: bool,
}

/// Runs both programs. They are stopped if they wait for each other for `idle_limit` in total.
/// The solution is also stopped as soon as the interactor ends, unless `awaits_solution` says that
/// the way the solution ends still matters.
pub fn run_interactive<'a>(
    solution: (&mut Lease<'a>, &Job),
    interactor: (&mut Lease<'a>, &Job),
    idle_limit: Duration,
    awaits_solution: &dyn Fn(&Outcome) -> bool,
) -> Result<Dialogue> {
    let output_limit = solution.1.limits.output;
    let mut sides = [Side::start(solution)?, Side::start(interactor)?];
    let mut transcript = Transcript::default();
    let (mut idle, mut idle_samples, mut solution_left_first) = (Duration::ZERO, 0, false);
    let (mut flood, mut solution_ended) = (Flood::default(), None);
    loop {
        let is_closing =
            |sides: &[Side; 2]| sides[0].outcome.is_some() && sides[1].stdin_fd.is_some();
        let (started, timeout) =
            (Instant::now(), if is_closing(&sides) { TICK / 20 } else { TICK });
        let was_active = exchange(&mut sides, &mut transcript, timeout)?;
        let is_closing = is_closing(&sides);
        let [solution, interactor] = &mut sides;
        if was_active || solution.is_busy() || interactor.is_busy() {
            idle_samples = 0;
        } else {
            (idle, idle_samples) = (idle + started.elapsed(), idle_samples + 1);
        }
        if let (Some(own), Some(other)) = (&mut solution.outcome, &interactor.outcome) {
            if solution.bytes_written > output_limit {
                own.exceeded = Some(Limit::Output);
            }
            let transcript = transcript.turns.into();
            return Ok(Dialogue {
                solution: own.clone(),
                interactor: other.clone(),
                solution_left_first,
                interactor_saw_end: interactor.stdin_fd.is_none(),
                transcript,
            });
        }
        let has_rejected =
            interactor.outcome.as_ref().is_some_and(|outcome| !awaits_solution(outcome));
        if has_rejected && !solution_left_first {
            solution.stop()?;
        } else if interactor.stdout_fd.is_none() && solution.pending.is_empty() {
            solution.stdin_fd = None;
        }
        let since_end = solution
            .outcome
            .as_ref()
            .map_or(Duration::ZERO, |_| solution_ended.get_or_insert_with(Instant::now).elapsed());
        // A solution that passed a limit has failed, even if some of its output is still unread.
        let has_failed = since_end > idle_limit
            && solution.outcome.as_ref().is_some_and(|outcome| outcome.exceeded.is_some());
        if flood.duration(solution, interactor)? > idle_limit || has_failed {
            solution_left_first |= interactor.outcome.is_none() && !interactor.was_told_to_stop;
            solution.stop()?;
            interactor.stop()?;
            interactor.pending.clear();
            continue;
        }
        // The solution may have failed because of the interactor's last output, or because that
        // output ended. So give the interactor time to decide.
        let time_to_decide =
            if solution.stdin_fd.is_none() { TIME_TO_DECIDE } else { TIME_TO_DECIDE / 20 };
        let may_yet_decide = since_end < time_to_decide
            && solution.outcome.as_ref().is_some_and(|outcome| !outcome.succeeded());
        let has_read_all = idle_samples >= IDLE_SAMPLES
            && (interactor.pending.is_empty() || idle > idle_limit)
            && !may_yet_decide;
        if is_closing && has_read_all {
            (interactor.stdin_fd, solution_left_first, idle) = (None, true, Duration::ZERO);
        } else if solution.stdout_fd.is_none() && interactor.stdin_fd.is_some() && has_read_all {
            // The solution closed its stdout. It may be waiting for a last reply, or about to fail.
            (interactor.stdin_fd, solution_left_first, idle) = (None, true, Duration::ZERO);
        } else if solution.outcome.is_some() && !is_closing && idle > idle_limit {
            interactor.stop()?;
        } else if idle > idle_limit || solution.bytes_written > output_limit {
            solution.stop()?;
        }
    }
}

/// Detects a solution that keeps sending queries and reads no replies. Without the judge's buffers
/// between them, the two programs would soon deadlock.
#[derive(Default)]
struct Flood {
    /// When the queries piled up, and how many bytes of replies were read and sent by then.
    start: Option<(Instant, u64, u64)>,
}

impl Flood {
    /// How long the queries have been piled up while replies were sent and none was read.
    fn duration(&mut self, solution: &Side, interactor: &Side) -> Result<Duration> {
        let is_piled_up =
            solution.outcome.is_none() && interactor.pending.len() >= MOST_PENDING / 2;
        let Some(stdin_fd) = solution.stdin_fd.as_ref().filter(|_| is_piled_up) else {
            self.start = None;
            return Ok(Duration::ZERO);
        };
        let unread = rustix::io::ioctl_fionread(stdin_fd)? + solution.pending.len() as u64;
        let (sent, read) =
            (interactor.bytes_written, interactor.bytes_written.saturating_sub(unread));
        match self.start {
            Some((since, read_then, sent_then)) if read == read_then && sent > sent_then => {
                Ok(since.elapsed())
            }
            _ => {
                self.start = Some((Instant::now(), read, sent));
                Ok(Duration::ZERO)
            }
        }
    }
}

/// Waits up to `timeout` for either program, and says whether anything happened.
fn exchange(sides: &mut [Side; 2], transcript: &mut Transcript, timeout: Duration) -> Result<bool> {
    #[derive(Clone, Copy)]
    enum Ready {
        Stdout,
        Stdin,
        Ended,
    }
    let (mut kinds, mut sources) = (Vec::with_capacity(6), Vec::with_capacity(7));
    for (index, side) in sides.iter().enumerate() {
        let has_room = sides[1 - index].pending.len() < MOST_PENDING;
        let stdout = side.stdout_fd.as_ref().filter(|_| has_room);
        let stdin = side.stdin_fd.as_ref().filter(|_| !side.pending.is_empty());
        let watched = [
            (Ready::Stdout, stdout.map(AsFd::as_fd), PollFlags::IN),
            (Ready::Stdin, stdin.map(AsFd::as_fd), PollFlags::OUT),
            (Ready::Ended, side.outcome.is_none().then(|| side.lease.replies()), PollFlags::IN),
        ];
        for (kind, source, flags) in watched {
            kinds.extend(source.map(|_| (index, kind)));
            sources.extend(source.map(|source| PollFd::from_borrowed_fd(source, flags)));
        }
    }
    let timeout = Timespec::try_from(timeout)?;
    retry_on_intr(|| poll(&mut sources, Some(&timeout)))?;
    let ready: Vec<_> = kinds
        .into_iter()
        .zip(sources)
        .filter(|(_, source)| !source.revents().is_empty())
        .map(|(kind, _)| kind)
        .collect();
    sides[0].lease.check_cancel()?;
    for &(index, kind) in &ready {
        let [side, other] = sides.get_disjoint_mut([index, 1 - index])?;
        match kind {
            Ready::Stdout => side.forward_to(other, |bytes| {
                transcript.push([Speaker::Solution, Speaker::Interactor][index], bytes)
            })?,
            Ready::Stdin => side.write_pending(),
            Ready::Ended => side.outcome = Some(side.lease.outcome()?),
        }
    }
    Ok(!ready.is_empty())
}

impl<'l, 'a> Side<'l, 'a> {
    fn start((lease, job): (&'l mut Lease<'a>, &Job)) -> Result<Self> {
        let (stdin, stdin_fd) = streams::pipe()?;
        let (stdout_fd, stdout) = streams::pipe()?;
        fcntl_setfl(&stdin_fd, OFlags::NONBLOCK)?;
        lease.start_on_pipes(job, stdin.as_fd(), stdout.as_fd())?;
        Ok(Self {
            lease,
            outcome: None,
            stdout_fd: Some(stdout_fd),
            stdin_fd: Some(stdin_fd),
            pending: VecDeque::new(),
            bytes_written: 0,
            was_told_to_stop: false,
        })
    }

    fn forward_to(&mut self, other: &mut Self, record: impl FnOnce(&[u8])) -> Result<()> {
        let Some(stdout_fd) = &self.stdout_fd else { return Ok(()) };
        let mut buffer = [std::mem::MaybeUninit::uninit(); 1 << 16];
        match rustix::io::read(stdout_fd, &mut buffer) {
            Ok(([], _)) => self.stdout_fd = None,
            Ok((bytes, _)) => {
                self.bytes_written += bytes.len() as u64;
                other.pending.extend(&*bytes);
                other.write_pending();
                record(bytes);
            }
            Err(Errno::INTR) => {}
            Err(error) => return Err(error.into()),
        }
        Ok(())
    }

    /// Writes pending bytes to the program. If the program no longer reads, the bytes are dropped,
    /// so that neither program gets SIGPIPE.
    fn write_pending(&mut self) {
        let bytes = self.pending.as_slices().0;
        match self.stdin_fd.as_ref().map(|stdin_fd| rustix::io::write(stdin_fd, bytes)) {
            Some(Ok(count)) => drop(self.pending.drain(..count)),
            Some(Err(Errno::AGAIN | Errno::INTR)) => {}
            Some(Err(_)) | None => self.pending.clear(),
        }
    }

    fn is_busy(&self) -> bool {
        self.outcome.is_none() && self.lease.is_busy()
    }

    fn stop(&mut self) -> Result<()> {
        if self.outcome.is_none() && !std::mem::replace(&mut self.was_told_to_stop, true) {
            self.lease.stop()?;
        }
        Ok(())
    }
}

#[derive(Default)]
struct Transcript {
    turns: VecDeque<(Speaker, Vec<u8>)>,
}

impl Transcript {
    const TURNS: usize = 12;

    fn push(&mut self, speaker: Speaker, bytes: &[u8]) {
        if self.turns.back().is_none_or(|(last, _)| *last != speaker) {
            if self.turns.len() == Self::TURNS {
                self.turns.pop_front();
            }
            self.turns.push_back((speaker, Vec::new()));
        }
        if let Some((_, said)) = self.turns.back_mut() {
            said.extend(&bytes[bytes.len().saturating_sub(TRANSCRIPT_BYTES)..]);
            said.drain(..said.len().saturating_sub(TRANSCRIPT_BYTES));
        }
    }
}
