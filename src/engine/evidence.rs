//! What is kept of a run so that a person can understand it.

use std::io::{BufRead, BufReader, Read};

use anyhow::Result;

use super::trial::Played;
use crate::base::data::Data;
use crate::base::text;
use crate::check::DiffLine;
use crate::sandbox::{Ending, Speaker};
use crate::toolchain::Program;

/// What a failure keeps. All of it is bounded.
#[derive(Clone)]
pub struct Evidence {
    pub input: Preview,
    pub output: Option<Preview>,
    pub answer: Option<Preview>,
    pub diff: Vec<DiffLine>,
    /// The last lines of a dialogue, escaped, each with whether the solution said it.
    pub dialogue: Vec<(bool, String)>,
    /// The last lines, escaped.
    pub stderr: String,
    pub was_signalled: bool,
    /// What the sanitizers found, and where.
    pub diagnosis: Option<String>,
}

impl Evidence {
    pub(super) fn gather(
        program: &Program,
        played: &Played,
        answer: Option<&Data>,
        diagnosis: Option<String>,
    ) -> Result<Self> {
        let stderr = if diagnosis.is_some() {
            Vec::new()
        } else {
            program.tidy_stderr(&played.outcome.stderr_tail)
        };
        let mut dialogue = lines_of(&played.transcript);
        Ok(Self {
            input: Preview::of(&played.input)?,
            output: played.output.as_ref().map(Preview::of).transpose()?,
            answer: answer.filter(|_| played.output.is_some()).map(Preview::of).transpose()?,
            diff: played.reason.diff.clone(),
            dialogue: dialogue.split_off(dialogue.len().saturating_sub(10)),
            stderr: text::last_lines(&stderr, 12),
            was_signalled: matches!(played.outcome.ending, Ending::Signalled(_)),
            diagnosis,
        })
    }
}

/// All that a run read and wrote, for a user who asks to see it.
#[derive(Clone)]
pub struct Streams {
    pub input: Data,
    pub output: Option<Data>,
    pub answer: Option<Data>,
    /// Only their ends are kept.
    pub dialogue: Vec<(bool, String)>,
    pub stderr: Vec<u8>,
}

impl Streams {
    pub(super) fn of(program: &Program, played: &Played, answer: Option<Data>) -> Self {
        let (dialogue, stderr) =
            (lines_of(&played.transcript), program.tidy_stderr(&played.outcome.stderr_tail));
        Self {
            input: played.input.clone(),
            output: played.output.clone(),
            answer,
            dialogue,
            stderr,
        }
    }
}

fn lines_of(transcript: &[(Speaker, Vec<u8>)]) -> Vec<(bool, String)> {
    let mut lines = Vec::new();
    for (speaker, said) in transcript {
        let own = said.strip_suffix(b"\n").unwrap_or(said).split(|&byte| byte == b'\n');
        lines.extend(
            own.map(|line| (*speaker == Speaker::Solution, text::cut(&text::escape(line), 60))),
        );
    }
    lines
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
