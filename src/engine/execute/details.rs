//! Collects what a person needs in order to understand a run.

use anyhow::Result;

use super::attempt::Attempt;
use crate::base::data::Data;
use crate::base::text;
use crate::results::{FailureDetails, Preview, Streams};
use crate::sandbox::{Ending, Speaker};
use crate::toolchain::Program;

pub fn failure_details(
    program: &Program,
    attempt: &Attempt,
    answer: Option<&Data>,
    diagnosis: Option<String>,
) -> Result<FailureDetails> {
    let stderr = if diagnosis.is_some() {
        Vec::new()
    } else {
        program.tidy_stderr(&attempt.outcome.stderr_tail)
    };
    let mut dialogue = lines_of(&attempt.transcript);
    Ok(FailureDetails {
        input: Preview::of(&attempt.input)?,
        output: attempt.output.as_ref().map(Preview::of).transpose()?,
        answer: answer.filter(|_| attempt.output.is_some()).map(Preview::of).transpose()?,
        diff: attempt.reason.diff.clone(),
        dialogue: dialogue.split_off(dialogue.len().saturating_sub(10)),
        stderr: text::last_lines(&stderr, 12),
        was_signalled: matches!(attempt.outcome.ending, Ending::Signalled(_)),
        diagnosis,
    })
}

pub fn whole_streams(program: &Program, attempt: &Attempt, answer: Option<Data>) -> Streams {
    let dialogue = lines_of(&attempt.transcript);
    let stderr = program.tidy_stderr(&attempt.outcome.stderr_tail);
    let (input, output) = (attempt.input.clone(), attempt.output.clone());
    Streams { input, output, answer, dialogue, stderr }
}

fn lines_of(transcript: &[(Speaker, Vec<u8>)]) -> Vec<String> {
    let mut lines = Vec::new();
    for (speaker, said) in transcript {
        let parts = said.strip_suffix(b"\n").unwrap_or(said).split(|&byte| byte == b'\n');
        let label = if *speaker == Speaker::Solution { "solution   |" } else { "interactor |" };
        lines.extend(parts.map(|line| format!("{label} {}", text::cut(&text::escape(line), 60))));
    }
    lines
}
