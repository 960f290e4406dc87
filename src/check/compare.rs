//! Finds where an output first differs from the answer, in constant memory.
//!
//! For speed, equal bytes are skipped in blocks.
//! Tokens and whitespace are examined only where the bytes differ.

use std::io::{self, Read};

use anyhow::{Context, Result};

use super::rules::{Comparison, Mode, is_space};
use super::window::Window;
use crate::base::data::Data;

/// The byte offsets at which the output and the answer first differ.
#[derive(Clone, Copy, Debug)]
pub struct Difference {
    pub in_output: u64,
    pub in_answer: u64,
    /// Whether two tokens differ here. If so, the tokens may start before these offsets.
    pub within_token: bool,
}

pub fn first_difference(
    rules: &Comparison,
    output: &Data,
    answer: &Data,
) -> Result<Option<Difference>> {
    let mut pair =
        Pair { rules, output: Window::new(output.open()?), answer: Window::new(answer.open()?) };
    pair.first_difference().context("cannot compare an output with its answer")
}

struct Pair<'a, R> {
    rules: &'a Comparison,
    output: Window<R>,
    answer: Window<R>,
}

impl<R: Read> Pair<'_, R> {
    fn first_difference(&mut self) -> io::Result<Option<Difference>> {
        loop {
            if self.rules.mode != Mode::Exact {
                let (in_output, in_answer) =
                    alike_but_for_padding(self.output.ahead()?, self.answer.ahead()?);
                self.output.advance(in_output);
                self.answer.advance(in_answer);
            }
            self.pass_equal_bytes()?;
            let next = (self.output.peek()?, self.answer.peek()?);
            if next == (None, None) {
                return Ok(None);
            }
            let in_token = |byte: Option<u8>| byte.is_some_and(|byte| !is_space(byte));
            let tokens_differ = if self.output.is_inside_token() {
                in_token(next.0) || in_token(next.1)
            } else {
                in_token(next.0) && in_token(next.1)
            };
            let here = Difference { within_token: tokens_differ, ..self.here() };
            let difference = match self.rules.mode {
                _ if tokens_differ => (!self.pass_close_numbers()?).then_some(here),
                Mode::Exact => Some(here),
                Mode::Tokens | Mode::Numbers | Mode::Ending => self.pass_whitespace()?,
                Mode::Lines | Mode::LineTokens => self.pass_line_ends(here)?,
            };
            if difference.is_some() {
                return Ok(difference);
            }
        }
    }

    fn here(&self) -> Difference {
        Difference {
            in_output: self.output.offset(),
            in_answer: self.answer.offset(),
            within_token: false,
        }
    }

    fn pass_equal_bytes(&mut self) -> io::Result<()> {
        loop {
            let (output, answer) = (self.output.ahead()?, self.answer.ahead()?);
            let available = output.len().min(answer.len());
            let mut equal = common_prefix(output, answer);
            if self.rules.ignore_case {
                let pairs = output[equal..].iter().zip(&answer[equal..]);
                equal += pairs.take_while(|(a, b)| a.eq_ignore_ascii_case(b)).count();
            }
            self.output.advance(equal);
            self.answer.advance(equal);
            if equal < available || available == 0 {
                return Ok(());
            }
        }
    }

    fn pass_close_numbers(&mut self) -> io::Result<bool> {
        let Some(tolerance) = self.rules.tolerance else { return Ok(false) };
        match (self.output.token()?, self.answer.token()?) {
            (Some((received, output_rest)), Some((expected, answer_rest)))
                if tolerance.allows(received, expected) =>
            {
                self.output.advance(output_rest);
                self.answer.advance(answer_rest);
                Ok(true)
            }
            _ => Ok(false),
        }
    }

    fn pass_whitespace(&mut self) -> io::Result<Option<Difference>> {
        let next = (self.output.skip(is_space)?, self.answer.skip(is_space)?);
        Ok((next.0.is_some() != next.1.is_some()).then(|| self.here()))
    }

    fn pass_line_ends(&mut self, start: Difference) -> io::Result<Option<Difference>> {
        let is_blank = |byte| byte != b'\n' && is_space(byte);
        match (self.output.skip(is_blank)?, self.answer.skip(is_blank)?) {
            (Some(b'\n'), Some(b'\n')) => Ok(None),
            (None, _) | (_, None) => self.pass_whitespace(),
            (Some(b'\n'), _) | (_, Some(b'\n')) => Ok(Some(self.here())),
            _ => Ok((self.rules.mode == Mode::Lines).then_some(start)),
        }
    }
}

/// The lengths of the prefixes of `a` and `b` that are equal except for a space or a CR at line
/// ends. This difference is common and occurs on every line, so it has its own fast loop.
#[inline(never)]
fn alike_but_for_padding(a: &[u8], b: &[u8]) -> (usize, usize) {
    fn after_padded_end(text: &[u8]) -> Option<&[u8]> {
        match text {
            [b'\n', rest @ ..]
            | [b' ' | b'\r', b'\n', rest @ ..]
            | [b' ', b'\r', b'\n', rest @ ..] => Some(rest),
            _ => None,
        }
    }
    let (mut rest_a, mut rest_b) = (a, b);
    loop {
        let equal = common_prefix(rest_a, rest_b);
        (rest_a, rest_b) = (&rest_a[equal..], &rest_b[equal..]);
        match (after_padded_end(rest_a), after_padded_end(rest_b)) {
            (Some(next_a), Some(next_b)) => (rest_a, rest_b) = (next_a, next_b),
            _ => return (a.len() - rest_a.len(), b.len() - rest_b.len()),
        }
    }
}

#[inline(always)]
fn common_prefix(a: &[u8], b: &[u8]) -> usize {
    const BLOCK: usize = 1024;
    let length = a.len().min(b.len());
    let mut equal = 0;
    while let (Some(x), Some(y)) = (a[equal..].first_chunk(), b[equal..].first_chunk()) {
        let differing = u64::from_le_bytes(*x) ^ u64::from_le_bytes(*y);
        if differing != 0 {
            return equal + differing.trailing_zeros() as usize / 8;
        }
        equal += 8;
        // Differences are often close together, so compare whole blocks only after 128 equal bytes.
        if equal == 128 {
            while equal + BLOCK <= length && a[equal..equal + BLOCK] == b[equal..equal + BLOCK] {
                equal += BLOCK;
            }
        }
    }
    equal + a[equal..].iter().zip(&b[equal..]).take_while(|(x, y)| x == y).count()
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;

    use super::*;
    use crate::base::testing::{ShortReader, seeded};
    use crate::check::Tolerance;

    /// A simple reference implementation of the manual's rules, on whole strings.
    fn plainly_equal(rules: &Comparison, output: &str, answer: &str) -> bool {
        let same_token = |a: &str, b: &str| {
            a == b
                || rules.ignore_case && a.eq_ignore_ascii_case(b)
                || rules.tolerance.is_some_and(|most| most.allows(a.as_bytes(), b.as_bytes()))
        };
        let same = |a: Vec<&str>, b: Vec<&str>| {
            a.len() == b.len() && a.iter().zip(b).all(|(a, b)| same_token(a, b))
        };
        fn pieces(text: &str) -> Vec<&str> {
            let lines = text.trim_end().split('\n');
            lines.flat_map(|line| line.trim_end().split(' ').chain(["\n"])).collect()
        }
        match rules.mode {
            Mode::Numbers | Mode::Ending => unreachable!("these are tested in `prompts`"),
            Mode::LineTokens => {
                let words =
                    |text| Vec::from_iter(pieces(text).into_iter().filter(|own| !own.is_empty()));
                same(words(output), words(answer))
            }
            Mode::Exact => {
                let spaces = |text: &str| text.replace(|c: char| !c.is_whitespace(), "");
                spaces(output) == spaces(answer)
                    && same(
                        output.split([' ', '\n']).collect(),
                        answer.split([' ', '\n']).collect(),
                    )
            }
            Mode::Tokens => {
                same(output.split_whitespace().collect(), answer.split_whitespace().collect())
            }
            Mode::Lines => same(pieces(output), pieces(answer)),
        }
    }

    fn streams_equal(rules: &Comparison, output: &str, answer: &str, step: usize) -> bool {
        let output = Window::new(ShortReader(output.as_bytes(), step));
        let answer = Window::new(ShortReader(answer.as_bytes(), step + 3));
        Pair { rules, output, answer }.first_difference().unwrap().is_none()
    }

    proptest! {
        #![proptest_config(seeded(20_000))]

        #[test]
        fn streaming_agrees_with_the_plain_rules(
            pieces in prop::collection::vec((0..10usize, 0..10usize, 0..3), 0..7),
            mode in prop::sample::select(&[Mode::Tokens, Mode::LineTokens, Mode::Lines, Mode::Exact][..]),
            ignore_case: bool, tolerant: bool, step in 1..9usize,
        ) {
            const PIECES: [&str; 10] = ["", " ", " ", "\n", "\n", "1", ".0", "0", "a", "A"];
            let answer: String = pieces.iter().map(|piece| PIECES[piece.0]).collect();
            let output: String = pieces.iter().map(|&(same, other, pick)| PIECES[if pick == 0 { other } else { same }]).collect();
            let rules = Comparison { mode, ignore_case, tolerance: tolerant.then_some(Tolerance::Either(1e-6)) };
            prop_assert_eq!(streams_equal(&rules, &output, &answer, step), plainly_equal(&rules, &output, &answer));
        }
    }

    #[test]
    fn numbers_are_compared_whole_across_buffer_ends() {
        let rules =
            Comparison { tolerance: Some(Tolerance::Either(1e-6)), ..Comparison::default() };
        let (output, answer) = ("12345.6789012 ".repeat(40_000), "12345.6789\n".repeat(40_000));
        assert!(streams_equal(&rules, &output, &answer, 1 << 20));
        assert!(!streams_equal(&rules, &(output + "1"), &(answer + "1.1"), 1 << 20));
    }
}
