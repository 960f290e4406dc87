//! Explains a crash by running the solution again under AddressSanitizer and UBSan.

use std::ffi::OsString;
use std::path::Path;
use std::sync::Arc;

use anyhow::{Result, ensure};

use super::attempt::run_and_recheck;
use crate::base::data::Data;
use crate::base::verdict::Verdict;
use crate::base::{files, text};
use crate::engine::{PreparedTest, ProblemPrograms, RunnableSolution};
use crate::results::TestResult;
use crate::sandbox::{self, Outcome, Profile};
use crate::toolchain::{self, Built, Request};

/// Runs a crashed solution again with sanitizers, if its language has them, and adds what they find
/// to `result`. The verdict does not change.
pub fn diagnose<'a>(
    runnable: &RunnableSolution<'a>,
    result: &mut TestResult,
    programs: &ProblemPrograms<'a>,
    test: &PreparedTest,
) -> Result<()> {
    let can_tell_more =
        !runnable.program.sanitized && runnable.program.language.has_sanitizer_reports();
    let Some(details) = result.details.as_mut().filter(|details| details.was_signalled) else {
        return Ok(());
    };
    if !can_tell_more || result.verdict != Verdict::RuntimeError {
        return Ok(());
    }
    let request = Request { sanitize: true, ..runnable.request.clone() };
    let (built, _) =
        runnable.engine.run_lock.shared(|| toolchain::build(&runnable.engine.toolchain, &request));
    if let Ok(Built::Ready(program)) = built {
        let sanitized = RunnableSolution::new(runnable.engine, runnable.problem, request, program);
        sanitized.expect_time_outs();
        details.diagnosis =
            sanitizer_finding(&sanitized, &run_and_recheck(&sanitized, programs, test)?.outcome);
    }
    Ok(())
}

/// Sums up a sanitizer's report on stderr in one line, such as `sol.cpp:7: heap-buffer-overflow`.
pub fn sanitizer_finding(runnable: &RunnableSolution, outcome: &Outcome) -> Option<String> {
    let symbolize = |frames: &[&str]| source_lines(runnable, frames).ok();
    runnable.program.sanitized.then(|| summarise(outcome, symbolize)).flatten()
}

/// Turns the addresses in `frames` into source lines. Clang's report has only addresses, because a
/// solution may not start the symbolizer.
fn source_lines(runnable: &RunnableSolution, frames: &[&str]) -> Result<String> {
    let executable = runnable.program.executable();
    let mark = format!("({}+", executable.display());
    let addresses = frames.iter().filter_map(|line| line.split_once(&mark)?.1.split(')').next());
    let is_address = |word: &&str| {
        word.strip_prefix("0x").is_some_and(|digits| u64::from_str_radix(digits, 16).is_ok())
    };
    let addresses = Vec::from_iter(addresses.filter(is_address).take(32).map(OsString::from));
    ensure!(!addresses.is_empty(), "the report has no addresses");
    let tool = which::which("llvm-addr2line").or_else(|_| which::which("addr2line"))?;
    let mut lease = runnable.engine.threads.sandbox.lease(Profile::Helper)?;
    let mut job = runnable.job(&[], lease.scratch())?;
    job.command = [tool.into(), "-i".into(), "-e".into(), executable.into()].into();
    job.command.extend(addresses);
    let stdout = Arc::new(sandbox::memory_file()?);
    lease.run(&job, &Data::empty(), &stdout)?;
    Ok(String::from_utf8_lossy(&Data::Unnamed(stdout).bytes()?).into())
}

fn summarise(outcome: &Outcome, symbolize: impl Fn(&[&str]) -> Option<String>) -> Option<String> {
    [&outcome.stderr_head, &outcome.stderr_tail].into_iter().find_map(|stderr| {
        let stderr = String::from_utf8_lossy(stderr);
        let lines: Vec<_> = stderr.lines().collect();
        let (start, finding) =
            lines.iter().enumerate().find_map(|(index, line)| Some((index, finding(line)?)))?;
        let mut before = lines[..start].iter().rev().take(4);
        let assertion = before.find_map(|line| Some(&line[line.find("Assertion ")?..]));
        let finding = assertion.filter(|_| finding.starts_with("ABRT")).unwrap_or(finding);
        let place = lines[start..].iter().find_map(|line| user_location(line));
        let place = place.or_else(|| symbolize(&lines[start..])?.lines().find_map(user_location));
        let finding = text::cut(&text::escape(finding), 200);
        Some(place.map_or(finding.clone(), |place| format!("{}: {finding}", text::escape(place))))
    })
}

fn finding(line: &str) -> Option<&str> {
    let report = line.split_once("ERROR: AddressSanitizer: ");
    let address = report.and_then(|(_, rest)| rest.split(" on ").next());
    address.or(line.split_once(": runtime error: ").map(|(_, rest)| rest))
}

/// The `file:line` in a stack frame or a UBSan message, if the file is the user's.
fn user_location(line: &str) -> Option<String> {
    const LIBRARIES: [&str; 4] = ["/include/c++/", "/usr/include/", "/lib/gcc/", "/lib/clang/"];
    let slashes = line.match_indices('/').map(|(at, _)| at);
    for start in slashes.filter(|&at| at == 0 || line[..at].ends_with(' ')) {
        let rest = &line[start..];
        for (colon, _) in rest.match_indices(':') {
            let (path, after) = (&rest[..colon], &rest[colon + 1..]);
            let number: String = after.chars().take_while(char::is_ascii_digit).collect();
            let is_library = LIBRARIES.iter().any(|part| path.contains(part));
            if !number.is_empty() && !is_library && Path::new(path).is_file() {
                return Some(format!("{}:{number}", files::shown(Path::new(path))));
            }
        }
    }
    None
}
