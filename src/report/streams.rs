//! Shows all that a run read and wrote. Lines are not indented, so that they can be copied.

use std::io::{BufRead, BufReader};

use anyhow::Result;

use super::style::{self, paint};
use super::{Console, failure, wording};
use crate::base::data::Data;
use crate::base::{files, text};
use crate::results::SolutionResult;

const PRINTED_AT_ONCE: usize = 1 << 16;
const MOST_UNCHECKED: usize = 5;

pub fn show(console: &Console, result: &SolutionResult, with_input: bool) -> Result<()> {
    let solution = files::name_of(&result.source);
    for (test, own) in result.tests() {
        let heading = |what: &str| {
            let title = text::escape(format!("── {}: {what}", test.name));
            console.print(&format!("{}\n", paint(style::STRONG, title)));
        };
        let Some(streams) = &own.streams else {
            if result.problem.is_hidden(test) {
                heading(wording::HIDDEN);
            }
            continue;
        };
        let stderr = Data::from(&streams.stderr[..]);
        for (what, data) in [
            ("input".into(), Some(&streams.input).filter(|_| with_input)),
            (format!("output of {solution}"), streams.output.as_ref()),
            ("answer".into(), streams.answer.as_ref()),
            ("end of stderr".into(), Some(&stderr).filter(|_| !streams.stderr.is_empty())),
        ] {
            if let Some(data) = data {
                heading(&what);
                print_whole(console, data)?;
            }
        }
        if !streams.dialogue.is_empty() {
            heading("end of the dialogue");
            console.print(&failure::dialogue(&streams.dialogue));
        }
    }
    Ok(())
}

/// The start of each output that there was no answer to compare with.
pub fn unchecked(result: &SolutionResult) -> String {
    let outputs =
        result.tests().filter_map(|(test, own)| Some((test, own.unchecked_output.as_ref()?)));
    let (count, solution) = (outputs.clone().count(), files::name_of(&result.source));
    let mut text = String::new();
    for (test, output) in outputs.take(MOST_UNCHECKED) {
        let heading = text::escape(format!(
            "{} has no answer, so this output of {solution} is unchecked",
            test.name
        ));
        text += &failure::preview(&heading, output, if count == 1 { 20 } else { 8 });
    }
    if count > MOST_UNCHECKED {
        text += &format!(
            "  {} more have no answer; --show prints every output\n",
            count - MOST_UNCHECKED
        );
    }
    text
}

fn print_whole(console: &Console, data: &Data) -> Result<()> {
    let mut lines = String::new();
    for line in BufReader::new(data.open()?).split(b'\n') {
        lines += &Vec::from_iter(line?.split(|&byte| byte == b'\t').map(text::escape)).join("\t");
        lines.push('\n');
        if lines.len() > PRINTED_AT_ONCE {
            console.print(&std::mem::take(&mut lines));
        }
    }
    console.print(&lines);
    Ok(())
}
