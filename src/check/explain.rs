//! Describes a difference in words, with a small diff of the lines around it.

use anyhow::Result;

use super::compare::Difference;
use super::diff::{DiffLine, diff};
use super::excerpt::Excerpt;
use super::rules::Comparison;
use crate::base::data::Data;

/// A description, for the user, of how an output differs from the answer.
#[derive(Clone, Debug, Default)]
pub struct Mismatch {
    pub message: String,
    pub diff: Vec<DiffLine>,
}

pub fn explain(
    rules: &Comparison,
    difference: Difference,
    only_whitespace: bool,
    output: &Data,
    answer: &Data,
) -> Result<Mismatch> {
    let received = Excerpt::read(output, difference.in_output, difference.within_token)?;
    let expected = Excerpt::read(answer, difference.in_answer, difference.within_token)?;
    let place = format!("line {}, column {}", received.line, received.token_column());
    let by_character = || {
        let (line, column) = (received.line, received.column);
        let (expected, received) = (expected.next_character(), received.next_character());
        format!("line {line}, column {column}: expected {expected}, received {received}")
    };
    let message = match (received.token(), expected.token()) {
        _ if only_whitespace => format!("only whitespace differs: {}", by_character()),
        (None, Some(token)) if received.is_at_end() && received.blank_so_far => {
            format!("no output: expected `{token}`")
        }
        (None, Some(token)) if received.is_at_end() => {
            format!(
                "missing output: it ends where line {} of the answer has `{token}`",
                expected.line
            )
        }
        (Some(token), None) if expected.is_at_end() => {
            format!("extra output: {place}: received `{token}`")
        }
        (None, Some(token)) if received.is_at_line_end() => {
            format!("missing output: {place}: expected `{token}`")
        }
        (Some(token), None) if expected.is_at_line_end() => {
            format!("extra output: {place}: received `{token}`")
        }
        (Some(got), Some(wanted)) if got != wanted => {
            format!("{place}: expected `{wanted}`, received `{got}`")
        }
        _ => by_character(),
    };
    Ok(Mismatch { message, diff: diff(&expected, &received, rules) })
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;

    use super::*;
    use crate::base::testing::seeded;
    use crate::check::Mode;

    proptest! {
        #![proptest_config(seeded(2000))]

        #[test]
        fn any_difference_is_explained_briefly_and_cleanly(
            parts in [0; 3].map(|_| prop::collection::vec(prop::sample::select(&b"a1 \n\r\0\x1b\xe8\xaa\x9e\xff"[..]), 0..90)),
            mode in prop::sample::select(&[Mode::Tokens, Mode::Lines, Mode::Exact][..]),
        ) {
            let [output, answer] = [1, 2].map(|end| Data::from(&[&parts[0][..], &parts[end]].concat()[..]));
            let rules = Comparison { mode, ..Comparison::default() };
            if let Some(mismatch) = rules.mismatch(&output, &answer).unwrap() {
                prop_assert!(mismatch.message.len() < 600 && mismatch.diff.len() <= 10);
                let texts = mismatch.diff.iter().map(|line| &line.text).chain([&mismatch.message]);
                prop_assert!(texts.flat_map(|text| text.chars()).all(|c| !c.is_control()));
            }
        }
    }
}
