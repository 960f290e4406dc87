//! Explains a crash by running the solution again under AddressSanitizer and UBSan.

use std::path::Path;

use anyhow::Result;

use super::contestant::Contestant;
use super::jury::Jury;
use super::prepare::Case;
use super::results::TestResult;
use crate::base::verdict::Verdict;
use crate::base::{files, text};
use crate::sandbox::Outcome;
use crate::toolchain::{Built, Request};

impl<'a> Contestant<'a> {
    /// Adds the sanitizers' finding to a crash, where the language has them. The verdict stays.
    pub fn diagnose(&self, result: &mut TestResult, jury: &Jury<'a>, case: &Case) -> Result<()> {
        let can_tell_more = !self.program.sanitized && !self.program.language.sanitize.is_empty();
        let Some(evidence) = result.evidence.as_mut().filter(|evidence| evidence.was_signalled)
        else {
            return Ok(());
        };
        if !can_tell_more || result.verdict != Verdict::RuntimeError {
            return Ok(());
        }
        let request = Request { sanitize: true, ..self.request.clone() };
        let (built, _) = self.engine.gate.shared(|| self.engine.toolchain.build(&request));
        if let Ok(Built::Ready(program)) = built {
            let checked = Contestant::new(self.engine, self.problem, request, program);
            checked.expect_time_outs();
            evidence.diagnosis = summarise(&checked.play_fairly(jury, case)?.outcome);
        }
        Ok(())
    }
}

/// `sol.cpp:7: heap-buffer-overflow`, from a sanitizer's report on stderr.
pub fn summarise(outcome: &Outcome) -> Option<String> {
    [&outcome.stderr_head, &outcome.stderr_tail].into_iter().find_map(|stderr| {
        let stderr = String::from_utf8_lossy(stderr);
        let lines: Vec<_> = stderr.lines().collect();
        let (start, finding) =
            lines.iter().enumerate().find_map(|(index, line)| Some((index, finding(line)?)))?;
        let assertion = lines[..start]
            .iter()
            .rev()
            .take(4)
            .find_map(|line| Some(&line[line.find("Assertion ")?..]));
        let finding = assertion.filter(|_| finding.starts_with("ABRT")).unwrap_or(finding);
        let place = lines[start..].iter().find_map(|line| own_place(line));
        let finding = text::cut(&text::escape(finding), 200);
        Some(place.map_or(finding.clone(), |place| format!("{}: {finding}", text::escape(place))))
    })
}

fn finding(line: &str) -> Option<&str> {
    let address = line
        .split_once("ERROR: AddressSanitizer: ")
        .and_then(|(_, rest)| rest.split(" on ").next());
    address.or(line.split_once(": runtime error: ").map(|(_, rest)| rest))
}

/// The `file:line` in a stack frame or a UBSan message, if the file is the user's.
fn own_place(line: &str) -> Option<String> {
    let starts = line
        .match_indices('/')
        .map(|(at, _)| at)
        .filter(|&at| at == 0 || line[..at].ends_with(' '));
    starts.into_iter().find_map(|start| {
        let rest = &line[start..];
        rest.match_indices(':').find_map(|(colon, _)| {
            let number: String =
                rest[colon + 1..].chars().take_while(char::is_ascii_digit).collect();
            let path = Path::new(&rest[..colon]);
            let is_library = ["/include/c++/", "/usr/include/", "/lib/gcc/", "/lib/clang/"]
                .iter()
                .any(|part| rest[..colon].contains(part));
            (!number.is_empty() && !is_library && path.is_file())
                .then(|| format!("{}:{number}", files::shown(path)))
        })
    })
}
