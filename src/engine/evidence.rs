//! What is kept of a failed run so that a person can understand it. All of it is bounded.

use std::io::{BufRead, BufReader, Read};

use anyhow::Result;

use super::contestant::Attempt;
use crate::base::data::Data;
use crate::base::text;
use crate::check::DiffLine;
use crate::sandbox::Ending;
use crate::toolchain::Program;

#[derive(Clone)]
pub struct Evidence {
    pub input: Preview,
    pub output: Option<Preview>,
    pub answer: Option<Preview>,
    pub diff: Vec<DiffLine>,
    /// The last lines, escaped.
    pub stderr: String,
    pub was_signalled: bool,
    /// What the sanitizers found, and where.
    pub diagnosis: Option<String>,
}

impl Evidence {
    pub(super) fn gather(
        program: &Program,
        attempt: &Attempt,
        input: &Data,
        answer: Option<&Data>,
        diff: Vec<DiffLine>,
    ) -> Result<Self> {
        let diagnosis =
            program.sanitized.then(|| super::sanitizer::summarise(&attempt.outcome)).flatten();
        let stderr = if diagnosis.is_some() {
            Vec::new()
        } else {
            program.tidy_stderr(&attempt.outcome.stderr_tail)
        };
        Ok(Self {
            input: Preview::of(input)?,
            output: attempt.output.as_ref().map(Preview::of).transpose()?,
            answer: answer.map(Preview::of).transpose()?,
            diff,
            stderr: text::last_lines(&stderr, 12),
            was_signalled: matches!(attempt.outcome.ending, Ending::Signalled(_)),
            diagnosis,
        })
    }
}

/// The start of a text.
#[derive(Clone)]
pub struct Preview {
    /// Escaped and cut.
    pub lines: Vec<String>,
    pub has_more_lines: bool,
    pub size: u64,
}

impl Preview {
    const LINES: usize = 20;
    const LINE_BYTES: u64 = 300;
    /// Very long lines are not read to their end just to show the next.
    const REACH: u64 = 4 << 20;

    pub fn of(data: &Data) -> Result<Self> {
        let mut reader = BufReader::new(data.open()?.take(Self::REACH));
        let mut lines = Vec::new();
        while lines.len() < Self::LINES {
            let mut line = Vec::new();
            if (&mut reader).take(Self::LINE_BYTES).read_until(b'\n', &mut line)? == 0 {
                break;
            }
            let is_cut =
                line.pop_if(|last| *last == b'\n').is_none() && reader.skip_until(b'\n')? > 1;
            let shown = text::escape(&line) + if is_cut { "…" } else { "" };
            lines.push(text::cut(&shown, Self::LINE_BYTES as usize / 4));
        }
        let size = data.size()?;
        Ok(Self {
            lines,
            has_more_lines: !reader.fill_buf()?.is_empty() || size > Self::REACH,
            size,
        })
    }
}
