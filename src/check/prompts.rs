//! Compares an output that may hold prompts and labels: by its numbers, or by how it ends.

use super::rules::{Comparison, Mode, is_space};
use crate::base::text;

/// How `output` differs from `answer`, or `None` if the output is right.
pub fn difference(rules: &Comparison, output: &[u8], answer: &[u8]) -> Option<String> {
    // Otherwise every output without a number would pass for an answer such as `NO`.
    if rules.mode == Mode::Numbers && numbers(answer).next().is_some() {
        return in_numbers(rules, output, answer);
    }
    let mut received = output.rsplit(|&byte| is_space(byte)).filter(|token| !token.is_empty());
    let mut expected = answer
        .rsplit(|&byte| is_space(byte))
        .filter(|token| !token.is_empty())
        .enumerate()
        .peekable();
    while let Some((after, right)) = expected.next() {
        let place = if after == 0 {
            "at its end".into()
        } else {
            format!("before its last {}", text::count(after, "word"))
        };
        let Some(own) = received.next() else {
            return Some(format!("missing output: expected `{}` {place}", shown(right)));
        };
        let agrees = |own: &[u8]| {
            own == right
                || rules.ignore_case && own.eq_ignore_ascii_case(right)
                || rules.tolerance.is_some_and(|most| most.allows(own, right))
        };
        // A prompt with no space after it is joined to the first word: `Sum=42`.
        let after_prompt = || {
            (1..own.len())
                .rev()
                .take(right.len() + 64)
                .any(|at| b":=>?".contains(&own[at - 1]) && agrees(&own[at..]))
        };
        let is_right = agrees(own) || expected.peek().is_none() && after_prompt();
        if !is_right {
            return Some(format!(
                "the output has `{}` {place}, and the answer has `{}`",
                shown(own),
                shown(right)
            ));
        }
    }
    None
}

fn in_numbers(rules: &Comparison, output: &[u8], answer: &[u8]) -> Option<String> {
    let (mut received, mut expected) = (numbers(output), numbers(answer));
    for place in 1.. {
        match (received.next(), expected.next()) {
            (None, None) => break,
            (None, Some(right)) => {
                return Some(format!(
                    "missing output: number {place} should be `{}`",
                    shown(right)
                ));
            }
            (Some(own), None) => {
                return Some(format!(
                    "extra output: number {place} is `{}`, and the answer has only {}",
                    shown(own),
                    place - 1
                ));
            }
            (Some(own), Some(right))
                if value_of(own) == value_of(right)
                    || rules.tolerance.is_some_and(|most| most.allows(own, right)) => {}
            (Some(own), Some(right)) => {
                return Some(format!(
                    "number {place}: expected `{}`, received `{}`",
                    shown(right),
                    shown(own)
                ));
            }
        }
    }
    None
}

/// The decimal numbers in `text`, even those inside words.
fn numbers(text: &[u8]) -> impl Iterator<Item = &[u8]> {
    let digits_from = |at: usize| {
        at + text
            .get(at..)
            .unwrap_or_default()
            .iter()
            .take_while(|byte| byte.is_ascii_digit())
            .count()
    };
    let mut end = 0;
    std::iter::from_fn(move || {
        let mut start = end + text[end..].iter().position(u8::is_ascii_digit)?;
        let before = |at: usize| text[..at].last().copied().unwrap_or(b' ');
        // The point of `.5` belongs to the number, but not that of `No.5` or `wait...5`.
        let is_fraction = start > end
            && before(start) == b'.'
            && !before(start - 1).is_ascii_alphanumeric()
            && before(start - 1) != b'.';
        end = digits_from(start);
        if !is_fraction && text.get(end) == Some(&b'.') && digits_from(end + 1) > end + 1 {
            end = digits_from(end + 1);
        }
        let exponent = end + 1 + usize::from(matches!(text.get(end + 1), Some(b'+' | b'-')));
        if matches!(text.get(end), Some(b'e' | b'E')) && digits_from(exponent) > exponent {
            end = digits_from(exponent);
        }
        start -= usize::from(is_fraction);
        // The dash of `3-5` or `---5` is no sign.
        let has_sign = before(start) == b'-'
            && !before(start - 1).is_ascii_digit()
            && before(start - 1) != b'-';
        Some(&text[start - usize::from(has_sign)..end])
    })
}

/// A number's sign, digits and power of ten. This is exact for any length, and the same for `42`,
/// `042`, `42.0` and `4.2e1`.
fn value_of(number: &[u8]) -> (bool, Vec<u8>, i64) {
    let text = String::from_utf8_lossy(number);
    let (digits, exponent) = text
        .trim_start_matches('-')
        .split_once(['e', 'E'])
        .unwrap_or((text.trim_start_matches('-'), "0"));
    let (whole, fraction) = digits.split_once('.').unwrap_or((digits, ""));
    let all = format!("{whole}{fraction}");
    let significant = all.trim_matches('0');
    let zeros = all.len() - all.trim_end_matches('0').len();
    let power =
        exponent.parse().unwrap_or(i64::MAX).saturating_add(zeros as i64 - fraction.len() as i64);
    if significant.is_empty() {
        (false, Vec::new(), 0)
    } else {
        (text.starts_with('-'), significant.into(), power)
    }
}

fn shown(token: &[u8]) -> String {
    text::cut(&text::escape(&token[..token.len().min(100)]), 24)
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;

    use super::*;
    use crate::base::testing::seeded;

    fn accepts(mode: Mode, output: &str, answer: &str) -> bool {
        difference(
            &Comparison { mode, ..Comparison::default() },
            output.as_bytes(),
            answer.as_bytes(),
        )
        .is_none()
    }

    #[test]
    fn prompts_do_not_count_and_everything_else_does() {
        for (mode, output, answer, is_right) in [
            (Mode::Numbers, "Total: $42.50.", "42.5", true),
            (Mode::Numbers, "range 3-5, x=-.5e1", "3 5 -5", true),
            (Mode::Numbers, "1.2.3", "1.2 3", true),
            (Mode::Numbers, "10000000000000000001", "10000000000000000000", false),
            (Mode::Numbers, "-4", "4", false),
            (Mode::Numbers, "Prime? YES", "NO", false),
            (Mode::Numbers, "Prime? NO", "NO", true),
            (Mode::Ending, "n?\nSum=4 2\n", "4 2", true),
            (Mode::Ending, "4 x=2", "4 2", false),
            (Mode::Ending, "-4", "4", false),
            (Mode::Ending, "2", "4 2", false),
        ] {
            assert_eq!(accepts(mode, output, answer), is_right, "{output}");
        }
    }

    proptest! {
        #![proptest_config(seeded(1000))]

        #[test]
        fn any_output_is_its_own_answer_and_words_change_no_number(text in "[0-9eE.+ a\n-]{0,30}", values: Vec<i64>) {
            prop_assert!(accepts(Mode::Numbers, &text, &text) && accepts(Mode::Ending, &text, &text));
            let written = |label: &str| String::from_iter(values.iter().map(|value| format!("{label}{value}. ")));
            prop_assert!(accepts(Mode::Numbers, &written("Value: "), &written("")));
        }
    }
}
