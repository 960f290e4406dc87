//! Karatsuba's method: split both numbers in half, and get the two cross products from a single
//! product of sums. Three half-size products instead of four give O(n^1.58) for n digits.
//!
//! The limbs are multiplied as polynomials, and all carrying is left to the end.

use std::num::Wrapping;

use solutions::io::{Input, Output};

const LIMB_DIGITS: usize = 16;
const BASE: u128 = 10_u128.pow(LIMB_DIGITS as u32);

/// For at most this many limbs, columns are faster. It also keeps 600,000 digits within ten
/// splits: each can double a limb, and `2^10 * BASE` just fits a `u64`.
const COLUMN_LIMBS: usize = 40;

/// A product of sums can overflow, but the final columns fit, so wrapping around does no harm.
type Column = Wrapping<u128>;

fn main() {
    let mut input = Input::stdin();
    let [(a_negative, mut a), (b_negative, mut b)] = [(); 2].map(|()| parse(input.token()));
    let length = a.len().max(b.len());
    a.resize(length, 0);
    b.resize(length, 0);
    let digits = carry(&multiply(&a, &b));
    let sign = if a_negative != b_negative && digits != "0" { "-" } else { "" };
    Output::stdout().line(format_args!("{sign}{digits}"));
}

/// The 2n columns of the product of two numbers of n limbs.
fn multiply(a: &[u64], b: &[u64]) -> Vec<Column> {
    if a.len() <= COLUMN_LIMBS {
        return multiply_by_columns(a, b);
    }
    let half = a.len().div_ceil(2);
    let ((a_low, a_high), (b_low, b_high)) = (a.split_at(half), b.split_at(half));
    let low = multiply(a_low, b_low);
    let high = multiply(a_high, b_high);
    let mut cross = multiply(&add(a_low, a_high), &add(b_low, b_high));
    for part in [&low, &high] {
        cross.iter_mut().zip(part).for_each(|(column, taken)| *column -= taken);
    }
    let mut product = [low, high].concat();
    product[half..].iter_mut().zip(cross).for_each(|(column, added)| *column += added);
    product
}

fn multiply_by_columns(a: &[u64], b: &[u64]) -> Vec<Column> {
    let column = |place: usize| {
        let (first, end) = ((place + 1).saturating_sub(a.len()), a.len().min(place + 1));
        let pairs = a[first..end].iter().zip(b[first..end].iter().rev());
        pairs.map(|(&x, &y)| Wrapping(u128::from(x) * u128::from(y))).sum()
    };
    (0..2 * a.len()).map(column).collect()
}

fn add(longer: &[u64], shorter: &[u64]) -> Vec<u64> {
    let mut sum = longer.to_vec();
    sum.iter_mut().zip(shorter).for_each(|(limb, added)| *limb += added);
    sum
}

/// Whether the number is negative, and its limbs, least significant first.
fn parse(text: &str) -> (bool, Vec<u64>) {
    let append = |limb, digit: &u8| limb * 10 + u64::from(digit - b'0');
    let limbs = text.trim_start_matches('-').as_bytes().rchunks(LIMB_DIGITS);
    (text.starts_with('-'), limbs.map(|digits| digits.iter().fold(0, append)).collect())
}

/// The decimal digits of the number that the columns add up to.
fn carry(columns: &[Column]) -> String {
    let mut limbs = Vec::with_capacity(columns.len());
    let mut carry = 0;
    for Wrapping(column) in columns {
        let total = column + carry;
        limbs.push((total % BASE) as u64);
        carry = total / BASE;
    }
    let mut limbs = limbs.iter().rev().skip_while(|&&limb| limb == 0);
    let mut digits = limbs.next().unwrap_or(&0).to_string();
    digits.extend(limbs.map(|limb| format!("{limb:0LIMB_DIGITS$}")));
    digits
}
