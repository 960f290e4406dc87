//! Makes a small diff of the lines around the first difference.
//!
//! Line 5 of an output answers the same question as line 5 of the answer. So lines are compared in
//! place, and not matched by their text: in a list of YES and NO, that would mark right lines.

use super::compare::first_difference;
use super::excerpt::Excerpt;
use super::rules::{Comparison, Mode};
use crate::base::data::Data;
use crate::base::text::{cut, escape};

const CONTEXT_LINES: usize = 2;
const LINE_WIDTH: usize = 64;

/// One line of the diff between the answer and the output.
#[derive(Clone, Debug)]
pub struct DiffLine {
    pub side: Side,
    pub number: u64,
    /// The line, escaped and shortened for display.
    pub text: String,
}

/// Where a diff line occurs: in the answer (`Expected`), the output (`Received`) or both.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Side {
    Both,
    Expected,
    Received,
}

impl Side {
    /// The mark before a line of a diff.
    pub fn sign(self) -> char {
        match self {
            Self::Both => ' ',
            Self::Expected => '-',
            Self::Received => '+',
        }
    }
}

pub fn diff(expected: &Excerpt, received: &Excerpt, rules: &Comparison) -> Vec<DiffLine> {
    let is_exact = rules.mode == Mode::Exact;
    let line = |side, number, text: &[u8]| {
        let text = escape(if is_exact { text } else { text.trim_ascii_end() });
        DiffLine { side, number, text: cut(&text, LINE_WIDTH) }
    };
    let agree = |(right, own): (&Vec<u8>, &Vec<u8>)| {
        matches!(first_difference(rules, &Data::from(&own[..]), &Data::from(&right[..])), Ok(None))
    };
    let [old, new] = [expected, received].map(|excerpt| {
        let mut lines = excerpt.lines_from_here();
        while !is_exact && lines.pop_if(|last| last.trim_ascii().is_empty()).is_some() {}
        lines
    });
    // Lines are missing or extra only if skipping them makes all the later lines agree.
    let (missing, extra) =
        (old.len().saturating_sub(new.len()), new.len().saturating_sub(old.len()));
    let is_shifted = old[missing..].iter().zip(&new[extra..]).all(agree) && missing + extra > 0;
    let (missing, extra) = if is_shifted { (missing, extra) } else { (0, 0) };

    let before = received.lines_before(CONTEXT_LINES);
    let numbered = (received.line - before.len() as u64..).zip(before);
    let mut lines = Vec::from_iter(numbered.map(|(number, text)| line(Side::Both, number, text)));
    let of_answer = |index: usize| {
        old.get(index).map(|text| line(Side::Expected, expected.line + index as u64, text))
    };
    let of_output = |side, index: usize| {
        new.get(index).map(|text| line(side, received.line + index as u64, text))
    };
    let shown = CONTEXT_LINES + 1;
    lines.extend((0..missing.min(shown)).flat_map(of_answer));
    lines.extend((0..extra.min(shown)).flat_map(|index| of_output(Side::Received, index)));
    for step in 0..shown.saturating_sub(missing + extra) {
        let (in_answer, in_output) = (missing + step, extra + step);
        // The first line differs for certain, though perhaps beyond what was read of it.
        if (is_shifted || step > 0) && old.get(in_answer).zip(new.get(in_output)).is_some_and(agree)
        {
            lines.extend(of_output(Side::Both, in_output));
        } else {
            lines.extend(
                of_answer(in_answer).into_iter().chain(of_output(Side::Received, in_output)),
            );
        }
    }
    lines
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;

    use super::*;
    use crate::base::testing::seeded;

    fn marks(rules: Comparison, output: &str, answer: &str) -> String {
        let [output, answer] = [output, answer].map(|text| Data::from(text.as_bytes()));
        let lines = rules.mismatch(&output, &answer).unwrap().unwrap_or_default().diff;
        let marked = lines.iter().filter(|line| line.side != Side::Both);
        marked.map(|line| format!("{}{} ", line.side.sign(), line.number)).collect()
    }

    #[test]
    fn missing_and_extra_lines_are_marked_alone() {
        let usual = Comparison::default();
        assert_eq!(marks(usual, "1\n3\n4\n5\n", "1\n2\n3\n4\n5\n"), "-2 ");
        assert_eq!(marks(usual, "1\nx\n2\n3\n", "1\n2\n3\n\n"), "+2 ");
        assert_eq!(marks(usual, "1\n", "1\n2\n3\n"), "-2 -3 ");
        assert_eq!(
            marks(Comparison { ignore_case: true, ..usual }, "a\nb\nc", "z\nB\nC"),
            "-1 +1 "
        );
    }

    proptest! {
        #![proptest_config(seeded(500))]

        #[test]
        fn in_a_list_of_similar_answers_only_wrong_lines_are_marked(pairs: Vec<(bool, bool)>) {
            let text = |pick: fn(&(bool, bool)) -> bool| String::from_iter(pairs.iter().map(|pair| if pick(pair) { "YES\n" } else { "NO\n" }));
            let wrong = Vec::from_iter((1..).zip(&pairs).filter(|(_, (own, right))| own != right).map(|(number, _)| number));
            let near = wrong.iter().filter(|&&number: &&usize| number <= wrong[0] + CONTEXT_LINES);
            let expected = String::from_iter(near.map(|number| format!("-{number} +{number} ")));
            prop_assert_eq!(marks(Comparison::default(), &text(|pair| pair.0), &text(|pair| pair.1)), expected);
        }
    }
}
