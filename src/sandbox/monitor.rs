//! Watches a running program: drains its output, and ends it when it passes a limit.

use std::fs::File;
use std::io::{self, Write};
use std::os::fd::AsFd;
use std::os::unix::net::UnixStream;
use std::path::Path;
use std::time::{Duration, Instant};

use anyhow::{Context, Result, bail, ensure};
use rustix::event::{PollFd, PollFlags, Timespec, poll};
use rustix::io::retry_on_intr;
use rustix::process::{Pid, Resource, getrlimit};

use super::runner::{Child, Runner};
use super::streams::{Drain, Ends};
use super::wire::{self, Order};
use super::{Ending, Job, Limit, Limits, Outcome, os, scratch};
use crate::base::units::{show_size, show_time};

/// How often usage is sampled. The final figures come from the kernel and are exact.
const TICK: Duration = Duration::from_millis(10);

/// After a small read, the pipes are left to fill for this long, because waking the reader costs
/// the writer time. A program that flushes every line is then as fast as with a file.
const READ_PAUSE: Duration = Duration::from_millis(1);

/// A run that waits for a core for this multiple of its wall limit ends with no verdict.
const MOST_WAIT_FACTOR: u32 = 100;

/// Waits for `child` to end. Whatever happens, none of its processes is left afterwards.
pub fn watch(
    runner: &mut dyn Runner,
    child: Child,
    limits: &Limits,
    output: Option<File>,
    scratch: &Path,
    judge: &UnixStream,
) -> Result<Outcome> {
    let mut watch = Watch {
        runner,
        pid: child.pid,
        started: child.started,
        limits,
        scratch,
        stdout: Drain::new(child.stdout),
        stderr: Drain::new(child.stderr),
        output,
        output_size: 0,
        messages: Ends::default(),
        exceeded: None,
        peak_memory: 0,
        peak_cpu: Duration::ZERO,
        last_sample: child.started,
        asleep: Duration::ZERO,
        was_held_up: false,
        tried_new_process: false,
    };
    let ended = watch.until_end(judge);
    let wall = watch.started.elapsed();
    watch.runner.end_all(child.pid);
    watch.conclude(ended?, wall)
}

struct Watch<'a> {
    runner: &'a mut dyn Runner,
    pid: Pid,
    started: Instant,
    limits: &'a Limits,
    scratch: &'a Path,
    stdout: Drain,
    stderr: Drain,
    /// `None` if the program writes to a pipe that the judge reads directly.
    output: Option<File>,
    output_size: u64,
    messages: Ends,
    exceeded: Option<Limit>,
    peak_memory: u64,
    /// The final figure leaves out the processes that the program did not wait for.
    peak_cpu: Duration,
    last_sample: Instant,
    /// How long no thread has been running or waiting for a core.
    asleep: Duration,
    /// Whether a pipe filled up since the last sample, so the program had to wait for the monitor.
    was_held_up: bool,
    tried_new_process: bool,
}

struct Ended {
    status: i32,
    usage: libc::rusage,
}

impl Watch<'_> {
    fn until_end(&mut self, judge: &UnixStream) -> Result<Ended> {
        // Sample a fork server less often: it has no time limit, and its purpose is to save work.
        let tick = if self.limits.cpu == Limits::FOR_EVER { TICK * 10 } else { TICK };
        let mut next_sample = self.started + tick;
        let mut paused_until = self.started + READ_PAUSE;
        loop {
            let now = Instant::now();
            if now >= next_sample {
                if let Some(limit) = self.sample()? {
                    self.stop(limit);
                }
                next_sample = now + tick;
            }
            let mut sources = vec![self.runner.endings(), judge.as_fd()];
            sources.extend(self.runner.requests());
            let first_pipe = sources.len();
            let mut wake = next_sample;
            if now < paused_until {
                wake = wake.min(paused_until);
            } else {
                sources
                    .extend([&self.stdout, &self.stderr].into_iter().filter_map(Drain::open_pipe));
            }
            let mut ready: Vec<_> =
                sources.into_iter().map(|fd| PollFd::from_borrowed_fd(fd, PollFlags::IN)).collect();
            let timeout = Timespec::try_from(wake - now)?;
            retry_on_intr(|| poll(&mut ready, Some(&timeout)))?;
            let is_ready = |source: &PollFd| !source.revents().is_empty();
            let [has_ended, has_order] = [0, 1].map(|index| is_ready(&ready[index]));
            let has_output = ready[first_pipe..].iter().any(is_ready);
            if ready[2..first_pipe].iter().any(|source| source.revents().contains(PollFlags::IN)) {
                self.tried_new_process |= self.runner.serve_request();
            }
            if has_order {
                wire::receive::<Order<Job>>(judge)?.context("the judge has gone")?;
                self.stop(Limit::Wall);
            }
            if has_ended {
                let _ = rustix::io::read(self.runner.endings(), &mut [0; 1024]);
                if let Some(ended) = reap(self.pid)? {
                    return Ok(ended);
                }
            }
            if has_output {
                self.stdout.enlarge();
                self.stderr.enlarge();
                if self.drain()? {
                    self.was_held_up = true;
                } else {
                    paused_until = Instant::now() + READ_PAUSE;
                }
                if self.output_size > self.limits.output {
                    self.stop(Limit::Output);
                }
            }
        }
    }

    /// Reads what is waiting in both pipes, and says whether either was filling up.
    fn drain(&mut self) -> Result<bool> {
        let stdout_filling = self.stdout.read_waiting(|bytes| {
            let room = self.limits.output.saturating_sub(self.output_size);
            self.output_size += bytes.len() as u64;
            let kept = &bytes[..room.min(bytes.len() as u64) as usize];
            self.output.as_mut().map_or(Ok(()), |output| output.write_all(kept))
        });
        let stdout_filling = stdout_filling.context("cannot store a program's output")?;
        let stderr_filling = self.stderr.read_waiting(|bytes| {
            self.messages.push(bytes);
            Ok(())
        })?;
        Ok(stdout_filling || stderr_filling)
    }

    fn stop(&mut self, limit: Limit) {
        self.exceeded.get_or_insert(limit);
        self.runner.kill(self.pid);
    }

    fn sample(&mut self) -> Result<Option<Limit>> {
        let usage = self.runner.usage(self.pid, self.limits.tasks);
        self.peak_cpu = self.peak_cpu.max(usage.cpu);
        self.peak_memory = self.peak_memory.max(usage.memory);
        let now = Instant::now();
        let interval = now - std::mem::replace(&mut self.last_sample, now);
        if !std::mem::take(&mut self.was_held_up) && !usage.is_awake {
            self.asleep += interval;
        }
        let (limits, elapsed) = (self.limits, now - self.started);
        // Any time that was not spent asleep or computing was spent waiting for a core.
        let waiting = elapsed.saturating_sub(self.asleep + usage.cpu);
        ensure!(
            waiting <= limits.wall * MOST_WAIT_FACTOR,
            "a program has waited {} for a free core; try again when the machine is less busy",
            show_time(waiting)
        );
        Ok(if usage.memory > limits.memory {
            Some(Limit::Memory)
        } else if usage.tasks > limits.tasks {
            Some(Limit::Tasks)
        } else if scratch::holds_more_than(
            self.scratch,
            limits.files,
            self.runner.deleted_bytes(self.pid),
        ) {
            Some(Limit::Files)
        } else if usage.cpu > limits.cpu {
            Some(Limit::Cpu)
        } else {
            (elapsed - waiting > limits.wall).then_some(Limit::Wall)
        })
    }

    fn conclude(mut self, ended: Ended, wall: Duration) -> Result<Outcome> {
        self.drain()?;
        let duration =
            |time: libc::timeval| Duration::new(time.tv_sec as u64, time.tv_usec as u32 * 1000);
        let cpu =
            self.peak_cpu.max(duration(ended.usage.ru_utime) + duration(ended.usage.ru_stime));
        let memory = self.peak_memory.max(ended.usage.ru_maxrss as u64 * os::PEAK_MEMORY_UNIT);
        let ending = Ending::of(ended.status);
        let file_too_large = ending == Ending::Signalled(libc::SIGXFSZ);
        if let Some(most) = getrlimit(Resource::Fsize).maximum
            && file_too_large
            && most <= self.limits.files
        {
            bail!("`ulimit -f` lets programs write only {}; raise it", show_size(most));
        }
        // A program may pass a limit and end between two samples.
        let exceeded = if memory > self.limits.memory {
            Some(Limit::Memory)
        } else if self.exceeded.is_some() {
            self.exceeded
        } else if self.output_size > self.limits.output {
            Some(Limit::Output)
        } else if file_too_large || scratch::holds_more_than(self.scratch, self.limits.files, 0) {
            Some(Limit::Files)
        } else {
            (cpu > self.limits.cpu).then_some(Limit::Cpu)
        };
        let (stderr_head, stderr_tail) = self.messages.into_head_and_tail();
        Ok(Outcome {
            ending,
            exceeded,
            cpu,
            wall,
            memory,
            stderr_head,
            stderr_tail,
            tried_new_process: self.tried_new_process,
            left_input_unread: false,
        })
    }
}

fn reap(pid: Pid) -> io::Result<Option<Ended>> {
    // SAFETY: `rusage` is plain numbers, for which zero is valid.
    let mut ended = Ended { status: 0, usage: unsafe { std::mem::zeroed() } };
    // SAFETY: both pointers are to live values of the types that `wait4` writes.
    match unsafe {
        libc::wait4(pid.as_raw_pid(), &mut ended.status, libc::WNOHANG, &mut ended.usage)
    } {
        ..0 => Err(io::Error::last_os_error()),
        0 => Ok(None),
        _ => Ok(Some(ended)),
    }
}
