//! Recognises a wrong output that a small change would make right.

use std::fmt;

use anyhow::Result;

use super::compare::first_difference;
use super::number::Tolerance;
use super::prompts;
use super::rules::{Comparison, Mode, is_space};
use crate::base::data::Data;
use crate::base::text;

/// Larger outputs get no hint, because some of the checks read them into memory.
const LARGEST: u64 = 4 << 20;
/// The tolerances that problems usually allow.
const TOLERANCES: [f64; 3] = [1e-9, 1e-6, 1e-4];

/// The only way in which an output is wrong.
#[derive(Debug, PartialEq)]
pub enum NearMiss {
    Spacing,
    LetterCase,
    /// The numbers agree within this tolerance.
    LastDigits(f64),
    /// Holds the first of the lines that look like tracing.
    Tracing(String),
    /// The answer comes after some text.
    Prompts,
}

impl Comparison {
    /// How `output`, which these rules reject, could easily be right.
    pub fn near_miss(&self, output: &Data, answer: &Data) -> Result<Option<NearMiss>> {
        if output.size()?.max(answer.size()?) > LARGEST {
            return Ok(None);
        }
        if self.mode.allows_prompts() {
            return Ok(None);
        }
        let accepts = |rules: Self| {
            Ok::<_, anyhow::Error>(first_difference(&rules, output, answer)?.is_none())
        };
        if self.mode != Mode::Tokens && accepts(Self { mode: Mode::Tokens, ..*self })? {
            return Ok(Some(NearMiss::Spacing));
        }
        if !self.ignore_case && accepts(Self { ignore_case: true, ..*self })? {
            return Ok(Some(NearMiss::LetterCase));
        }
        let (received, expected) = (output.bytes()?, answer.bytes()?);
        // A problem that states its tolerance means it.
        if self.tolerance.is_none()
            && self.mode != Mode::Exact
            && !whole_numbers_differ(&received, &expected)
        {
            for most in TOLERANCES {
                if accepts(Self { tolerance: Some(Tolerance::Either(most)), ..*self })? {
                    return Ok(Some(NearMiss::LastDigits(most)));
                }
            }
        }
        if let Some(line) = first_tracing(&received, &expected) {
            return Ok(Some(NearMiss::Tracing(text::cut(&text::escape(line), 30))));
        }
        let first_line = received.split(|&byte| byte == b'\n').next().unwrap_or_default();
        let has_prompt = first_line.first().is_some_and(u8::is_ascii_alphabetic)
            && first_line.iter().any(|byte| b":=?".contains(byte) && !expected.contains(byte));
        let ends_right = || {
            prompts::difference(&Self { mode: Mode::Ending, ..*self }, &received, &expected)
                .is_none()
        };
        Ok((has_prompt && tokens(&expected).next().is_some() && ends_right())
            .then_some(NearMiss::Prompts))
    }
}

impl NearMiss {
    /// The flag with which the output is accepted.
    pub fn flag(&self) -> Option<String> {
        match self {
            Self::Spacing => Some("--compare tokens".into()),
            Self::LetterCase => Some("--ignore-case".into()),
            Self::LastDigits(most) => Some(format!("--tolerance {most:e}")),
            Self::Prompts => Some("--compare ending".into()),
            Self::Tracing(_) => None,
        }
    }
}

impl fmt::Display for NearMiss {
    fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        match self {
            Self::Spacing => formatter.write_str("the words and numbers are right"),
            Self::Prompts => {
                formatter.write_str("the output is right without the prompt or label before it")
            }
            Self::LetterCase => formatter.write_str("only the letter case differs"),
            Self::LastDigits(most) => write!(formatter, "the numbers differ by less than {most:e}"),
            Self::Tracing(line) => write!(
                formatter,
                "the output is right without lines such as `{line}`; print debug output to stderr"
            ),
        }
    }
}

fn tokens(text: &[u8]) -> impl Iterator<Item = &[u8]> {
    text.split(|&byte| is_space(byte)).filter(|token| !token.is_empty())
}

/// 1000000008 is within 1e-9 of 1000000007, but no problem allows that.
fn whole_numbers_differ(output: &[u8], answer: &[u8]) -> bool {
    let is_whole = |token: &[u8]| token.iter().all(|byte| byte.is_ascii_digit() || *byte == b'-');
    // With no point in the answer, `1e+09` in the output is a whole number that was printed badly.
    let is_inexact = |own: &[u8], right: &[u8]| {
        is_whole(right) && (is_whole(own) || own.contains(&b'e') || right.len() > 6)
    };
    tokens(output).zip(tokens(answer)).any(|(own, right)| own != right && is_inexact(own, right))
}

/// The first extra line, if `output` is the lines of `answer` among lines that look like tracing.
fn first_tracing<'a>(output: &'a [u8], answer: &[u8]) -> Option<&'a [u8]> {
    let has_letters = |text: &[u8]| text.iter().any(u8::is_ascii_alphabetic);
    let is_text = |line: &&[u8]| !line.trim_ascii().is_empty();
    let mut wanted = answer.split(|&byte| byte == b'\n').filter(is_text).peekable();
    wanted.peek()?;
    let lines = output.split(|&byte| byte == b'\n').filter(is_text);
    let extra = Vec::from_iter(
        lines.filter(|line| wanted.next_if(|right| tokens(right).eq(tokens(line))).is_none()),
    );
    // An extra `7` or `NO` is more likely a wrong answer, and `Case #2: 5` is one if the answer has such lines.
    let marks = Vec::from_iter(b"=:[{(|>".iter().filter(|mark| !answer.contains(mark)));
    let answer_has_letters = has_letters(answer);
    let is_tracing = |line: &&[u8]| {
        marks.iter().any(|mark| line.contains(mark))
            || has_letters(line) && !answer_has_letters && line.len() > 3
    };
    extra.into_iter().find(is_tracing).filter(|_| wanted.peek().is_none()).map(<[u8]>::trim_ascii)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_hint_is_given_only_where_it_makes_the_output_right() {
        for (output, answer, miss) in [
            ("yes", "YES", Some(NearMiss::LetterCase)),
            ("yes 1", "YES 2", None),
            ("0.3333334 2", "0.3333333 2", Some(NearMiss::LastDigits(1e-6))),
            ("2.000000", "2", Some(NearMiss::LastDigits(1e-9))),
            ("0.5 999999999", "0.50 1000000000", None),
            ("1e+09", "1000000001", None),
            ("n=2\n7\n3 4\n8", "7\n8", Some(NearMiss::Tracing("n=2".into()))),
            ("n=2\n7", "7\n8", None),
            ("6\n7", "7", None),
            ("NO\nYES", "YES", None),
            ("Case 1: 5\nCase 2: 5", "Case 1: 5", None),
        ] {
            let [output, answer] = [output, answer].map(|text| Data::from(text.as_bytes()));
            assert_eq!(
                Comparison::default().near_miss(&output, &answer).unwrap(),
                miss,
                "{output:?}"
            );
        }
    }
}
