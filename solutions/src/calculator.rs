//! The rules of the `long-arithmetic` problem, for any multiplication and division.

use std::fmt::{self, Display};

use crate::io::{Input, Output};
use crate::natural::{BASE, LIMB_DIGITS, Natural};
use crate::power::power;

/// A longer result is an overflow.
const MAX_DIGITS: usize = 200_000;

/// One question: `a operator b`.
pub struct Triple {
    pub a: Natural,
    pub b: Natural,
    pub operator: char,
}

#[derive(Debug, PartialEq, Eq)]
pub enum Answer {
    Number(Natural),
    Truth(bool),
    Error,
}

/// The two methods in which solutions differ.
pub struct Calculator {
    pub multiply: fn(&Natural, &Natural) -> Natural,
    /// Returns the quotient and remainder. The divisor is never zero.
    pub divide: fn(&Natural, &Natural) -> (Natural, Natural),
}

/// Prints the answer to each triple on standard input.
pub fn answer_each<T: Display>(answer: impl Fn(&Triple) -> T) {
    let (mut input, mut output) = (Input::stdin(), Output::stdout());
    while input.has_more() {
        let (a, b, operator) = (input.read(), input.read(), input.read());
        output.line(answer(&Triple { a, b, operator }));
    }
}

impl Calculator {
    /// # Panics
    /// If the operator is not one of `+ - * / ^ < > =`.
    pub fn evaluate(&self, Triple { a, b, operator }: &Triple) -> Answer {
        let result = match operator {
            '<' => return Answer::Truth(a < b),
            '>' => return Answer::Truth(a > b),
            '=' => return Answer::Truth(a == b),
            '+' => Some(a + b),
            '-' => a.checked_sub(b),
            '*' => Some((self.multiply)(a, b)),
            '/' => (!b.is_zero()).then(|| (self.divide)(a, b).0),
            '^' => self.raise(a, b),
            _ => panic!("unknown operator `{operator}`"),
        };
        result
            .filter(|number| number.digit_count() <= MAX_DIGITS)
            .map_or(Answer::Error, Answer::Number)
    }

    /// `None` for `0 ^ 0` and for a power that is sure to overflow.
    fn raise(&self, base: &Natural, exponent: &Natural) -> Option<Natural> {
        match base.limbs() {
            [] if exponent.is_zero() => None,
            [] | [1] => Some(base.clone()),
            _ => {
                let exponent = exponent.to_u64()?;
                // Floating point cannot settle a close call, so those are computed and measured.
                let may_fit = exponent as f64 * log10(base) < (MAX_DIGITS + 1) as f64;
                may_fit.then(|| power(base, exponent, self.multiply))
            }
        }
    }
}

/// The logarithm of a positive number, from its top two limbs.
fn log10(number: &Natural) -> f64 {
    let (low, top) = number.limbs().split_at(number.limbs().len().saturating_sub(2));
    let top = top.iter().rfold(0.0, |value, &limb| value * f64::from(BASE) + f64::from(limb));
    top.log10() + (low.len() * LIMB_DIGITS) as f64
}

impl Display for Answer {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Number(number) => number.fmt(f),
            Self::Truth(truth) => truth.fmt(f),
            Self::Error => f.write_str("Error"),
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::{newton, ntt};

    const HUGE: &str = "18446744073709551616";

    fn evaluate(a: &str, operator: char, b: &str) -> String {
        let calculator = Calculator { multiply: ntt::multiply, divide: newton::divide };
        let (a, b) = (a.parse().unwrap(), b.parse().unwrap());
        calculator.evaluate(&Triple { a, b, operator }).to_string()
    }

    #[test]
    fn applies_each_operator() {
        let answers = ['+', '-', '*', '/', '^', '<', '>', '='].map(|op| evaluate("07", op, "2"));
        assert_eq!(answers, ["9", "5", "14", "3", "49", "false", "true", "false"]);
    }

    #[test]
    fn undefined_results_are_errors() {
        assert_eq!(evaluate("1", '-', "2"), "Error");
        assert_eq!(evaluate("1", '/', "00"), "Error");
        assert_eq!(evaluate("00", '^', "0"), "Error");
    }

    #[test]
    fn only_zero_and_one_survive_a_huge_exponent() {
        assert_eq!(evaluate("0", '^', HUGE), "0");
        assert_eq!(evaluate("1", '^', HUGE), "1");
        assert_eq!(evaluate("2", '^', HUGE), "Error");
        assert_eq!(evaluate("2", '^', "1000000000000"), "Error");
    }

    #[test]
    fn overflow_starts_one_digit_past_the_limit() {
        assert_eq!(evaluate("10", '^', "199999").len(), MAX_DIGITS);
        assert_eq!(evaluate("10", '^', "200000"), "Error");
    }
}
