//! The trusted solver: a power series inverse on the convolution of `ac-library-rs`. O(n log n).
//! It proves each answer by multiplying back: only the true quotient leaves so short a remainder.

use std::error::Error;
use std::io;

use ac_library::{ModInt998244353 as Residue, convolution};

fn main() -> Result<(), Box<dyn Error>> {
    let input = io::read_to_string(io::stdin())?;
    let numbers: Vec<u32> =
        input.split_ascii_whitespace().map(str::parse).collect::<Result<_, _>>()?;
    let coefficients: Vec<Residue> = numbers[2..].iter().copied().map(Residue::new).collect();
    let (dividend, divisor) = coefficients.split_at(numbers[0] as usize + 1);

    let quotient = quotient(dividend, divisor);
    let product = convolution(&quotient, divisor);
    let degree = divisor.len() - 1;
    assert!(product[degree..] == dividend[degree..], "the quotient is wrong");
    let remainder = (0..degree).map(|power| dividend[power] - product[power]).collect();
    for polynomial in [quotient, remainder] {
        let words: Vec<String> = polynomial.iter().map(Residue::to_string).collect();
        println!("{}", words.join(" "));
    }
    Ok(())
}

fn quotient(dividend: &[Residue], divisor: &[Residue]) -> Vec<Residue> {
    let length = dividend.len() - divisor.len() + 1;
    let [dividend, divisor]: [Vec<Residue>; 2] =
        [dividend, divisor].map(|terms| terms.iter().rev().take(length).copied().collect());
    convolution(&dividend, &inverse(&divisor, length))[..length].iter().rev().copied().collect()
}

/// `1 / f(x)` is `f(-x) / (f(x) f(-x))`, and that denominator is a series in x² of half the length.
fn inverse(series: &[Residue], length: usize) -> Vec<Residue> {
    if length == 1 {
        return vec![series[0].inv()];
    }
    let series = &series[..length.min(series.len())];
    let mut mirrored = series.to_vec();
    mirrored.iter_mut().skip(1).step_by(2).for_each(|term| *term = -*term);
    let even: Vec<Residue> = convolution(series, &mirrored).into_iter().step_by(2).collect();
    let halved = inverse(&even, length.div_ceil(2));
    let spread: Vec<Residue> =
        halved.into_iter().flat_map(|term| [term, Residue::new(0)]).collect();
    convolution(&mirrored, &spread)[..length].to_vec()
}
