//! The parts of a run that are kept to help a person understand it.

use std::io::{BufRead, BufReader, Read};

use anyhow::Result;

use crate::base::data::Data;
use crate::base::text;
use crate::base::units::show_size;
use crate::base::verdict::Verdict;
use crate::check::DiffLine;

/// What is kept of a failed run. Every part has a limited size.
#[derive(Clone)]
pub struct FailureDetails {
    pub input: Preview,
    pub output: Option<Preview>,
    pub answer: Option<Preview>,
    pub diff: Vec<DiffLine>,
    /// The last lines of a dialogue, escaped, each after a label such as `solution   |`.
    pub dialogue: Vec<String>,
    /// The last lines of stderr, escaped.
    pub stderr: String,
    pub was_signalled: bool,
    /// What the sanitizers found, and where.
    pub diagnosis: Option<String>,
}

impl FailureDetails {
    /// The texts that help to explain `verdict`, each with its heading. Every report shows these.
    pub fn previews(&self, verdict: Verdict) -> impl Iterator<Item = (&'static str, &Preview)> {
        let is_compared =
            matches!(verdict, Verdict::WrongAnswer | Verdict::JudgeError) && self.diff.is_empty();
        let shows_output = is_compared || verdict == Verdict::OutputLimit;
        let answer = self.answer.iter().filter(move |_| is_compared).map(|text| ("answer", text));
        let output = self.output.iter().filter(move |_| shows_output).map(|text| ("output", text));
        [("input", &self.input)].into_iter().chain(answer).chain(output)
    }
}

/// All that a run read and wrote, for a user who asks to see it.
#[derive(Clone)]
pub struct Streams {
    pub input: Data,
    pub output: Option<Data>,
    pub answer: Option<Data>,
    /// Of a long dialogue, and of a long stderr, only the end is kept.
    pub dialogue: Vec<String>,
    pub stderr: Vec<u8>,
}

/// The start of a text.
#[derive(Clone)]
pub struct Preview {
    /// The first lines, escaped and cut to a limited length.
    pub lines: Vec<String>,
    pub has_more_lines: bool,
    pub size: u64,
}

impl Preview {
    const LINES: usize = 20;
    const LINE_BYTES: u64 = 300;
    /// Reading stops after this many bytes, so a huge line is not read just to reach the next one.
    const MOST_BYTES: u64 = 4 << 20;

    /// At most `most_lines` lines, with a note if text is left out. `as_note` styles the note.
    pub fn excerpt(&self, most_lines: usize, as_note: impl Fn(String) -> String) -> String {
        let lines = self.lines[..self.lines.len().min(most_lines)].join("\n");
        if self.has_more_lines || self.lines.len() > most_lines || lines.contains('…') {
            return format!("{lines}\n{}", as_note(format!("… {} in all", show_size(self.size))));
        }
        if lines.trim().is_empty() { as_note("(empty)".into()) } else { lines }
    }

    pub fn of(data: &Data) -> Result<Self> {
        let mut reader = BufReader::new(data.open()?.take(Self::MOST_BYTES));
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
        let has_more_lines = !reader.fill_buf()?.is_empty() || size > Self::MOST_BYTES;
        Ok(Self { lines, has_more_lines, size })
    }
}
