//! Compares two numbers within a tolerance.

use serde::{Deserialize, Serialize};

/// How far a number in the output may be from the number in the answer.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub enum Tolerance {
    /// One limit for the absolute or the relative error, with a small margin for rounding.
    /// Accepts decimal numbers only.
    Either(f64),
    /// The rule of the ICPC default validator: meeting either limit is enough, and hexadecimal
    /// numbers are accepted too.
    Icpc { absolute: Option<f64>, relative: Option<f64> },
}

impl Tolerance {
    /// Whether both tokens are numbers, and close enough.
    pub fn allows(self, received: &[u8], expected: &[u8]) -> bool {
        let parse = |token| {
            let text = std::str::from_utf8(token).ok()?;
            let number = text
                .parse()
                .ok()
                .or_else(|| hexadecimal(text).filter(|_| matches!(self, Self::Icpc { .. })));
            // Treat `inf` and `nan` as words, which match only themselves.
            number.filter(|number: &f64| number.is_finite())
        };
        let (Some(received), Some(expected)) = (parse(received), parse(expected)) else {
            return false;
        };
        let (distance, scale) = ((received - expected).abs(), expected.abs());
        match self {
            Self::Either(0.0) => distance == 0.0,
            // Add a margin for rounding: 0.1 and 0.100001 are exactly 1e-6 apart, but
            // neither is exact in binary.
            Self::Either(most) => {
                distance <= most * scale.max(1.0) + 2.0 * f64::EPSILON * scale.max(most)
            }
            Self::Icpc { absolute, relative } => {
                absolute.is_some_and(|most| distance <= most)
                    || relative.is_some_and(|most| distance <= most * scale)
            }
        }
    }
}

/// Parses a hexadecimal float such as `-0x1.8p3`, as C does.
fn hexadecimal(text: &str) -> Option<f64> {
    let sign = if text.starts_with('-') { -1.0 } else { 1.0 };
    let unsigned = text.strip_prefix(['+', '-']).unwrap_or(text);
    let rest = unsigned.strip_prefix("0x").or(unsigned.strip_prefix("0X"))?;
    let (digits, exponent) = rest.split_once(['p', 'P']).unwrap_or((rest, "0"));
    let (whole, fraction) = digits.split_once('.').unwrap_or((digits, ""));
    let mut digits = whole.chars().chain(fraction.chars()).peekable();
    digits.peek()?;
    let value =
        digits.try_fold(0.0, |value, digit| Some(value * 16.0 + f64::from(digit.to_digit(16)?)))?;
    Some(
        sign * value
            * 2f64.powi(exponent.parse::<i32>().ok()?.checked_sub(4 * fraction.len() as i32)?),
    )
}
