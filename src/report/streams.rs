//! Shows all that a run read and wrote. Lines are not indented, so that they can be copied.

use std::io::{BufRead, BufReader};

use anyhow::Result;

use super::style::{self, paint};
use super::{Console, failure, wording};
use crate::base::data::Data;
use crate::base::{files, text};
use crate::results::SolutionResult;

const PRINTED_AT_ONCE: usize = 1 << 16;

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
