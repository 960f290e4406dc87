//! Input and output of the two polynomial problems, for any multiplication and division.
//!
//! Coefficients are listed from the constant term up.

use std::fmt::{self, Debug, Display};
use std::str::FromStr;

use crate::io::{Input, Output};

/// Answers `polynomial-multiply` on standard input.
pub fn answer_product(multiply: impl Fn(&[i64], &[i64]) -> Vec<i64>) {
    let mut input = Input::stdin();
    let lengths = [input.read(), input.read()];
    let [a, b] = lengths.map(|length| read_coefficients(&mut input, length));
    Output::stdout().line(Spaced(&multiply(&a, &b)));
}

/// Answers `polynomial-divide` on standard input. `divide` returns the quotient and remainder.
pub fn answer_division(divide: impl Fn(&[u32], &[u32]) -> (Vec<u32>, Vec<u32>)) {
    let mut input = Input::stdin();
    let degrees: [usize; 2] = [input.read(), input.read()];
    let [dividend, divisor] = degrees.map(|degree| read_coefficients(&mut input, degree + 1));
    let (quotient, remainder) = divide(&dividend, &divisor);
    let mut output = Output::stdout();
    output.line(Spaced(&quotient));
    output.line(Spaced(&remainder));
}

fn read_coefficients<T: FromStr<Err: Debug>>(input: &mut Input, count: usize) -> Vec<T> {
    (0..count).map(|_| input.read()).collect()
}

struct Spaced<'a, T>(&'a [T]);

impl<T: Display> Display for Spaced<'_, T> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        for (index, value) in self.0.iter().enumerate() {
            if index > 0 {
                f.write_str(" ")?;
            }
            value.fmt(f)?;
        }
        Ok(())
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn prints_what_it_read() {
        let coefficients: Vec<i64> = read_coefficients(&mut Input::new("1 -2\n0 7".to_owned()), 3);
        assert_eq!(Spaced(&coefficients).to_string(), "1 -2 0");
    }
}
