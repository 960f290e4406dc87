//! The trusted solver. All arithmetic is `num-bigint`'s, in binary, and the rules are written out
//! again, so that it shares no mistake with the solutions. At most O(n²) for n digits.

use std::error::Error;
use std::io::{self, BufWriter, Write};

use num_bigint::BigUint;

const MAX_DIGITS: usize = 200_000;

fn main() -> Result<(), Box<dyn Error>> {
    let input = io::read_to_string(io::stdin())?;
    let tokens: Vec<&str> = input.split_ascii_whitespace().collect();
    let mut output = BufWriter::new(io::stdout().lock());
    for triple in tokens.chunks(3) {
        let &[a, b, operator] = triple else {
            return Err("the last triple is incomplete".into());
        };
        let answer = evaluate(a.parse()?, b.parse()?, operator);
        let answer = answer.filter(|text| text.len() <= MAX_DIGITS);
        writeln!(output, "{}", answer.as_deref().unwrap_or("Error"))?;
    }
    Ok(output.flush()?)
}

fn evaluate(a: BigUint, b: BigUint, operator: &str) -> Option<String> {
    Some(match operator {
        "-" if a < b => return None,
        "/" if b == BigUint::ZERO => return None,
        "+" => (a + b).to_string(),
        "-" => (a - b).to_string(),
        "*" => (a * b).to_string(),
        "/" => (a / b).to_string(),
        "^" => power(a, b)?.to_string(),
        "<" => (a < b).to_string(),
        ">" => (a > b).to_string(),
        "=" => (a == b).to_string(),
        _ => panic!("unknown operator `{operator}`"),
    })
}

fn power(base: BigUint, exponent: BigUint) -> Option<BigUint> {
    if base == BigUint::ZERO && exponent == BigUint::ZERO {
        return None;
    }
    if base <= BigUint::from(1_u32) {
        return Some(base);
    }
    // The power is at least 2^doublings, and four doublings add at least one digit.
    let exponent = u32::try_from(exponent).ok()?;
    let doublings = (base.bits() - 1) * u64::from(exponent);
    (doublings < 4 * MAX_DIGITS as u64).then(|| base.pow(exponent))
}
