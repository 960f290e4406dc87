//! Decimal numbers, both random and shaped to break long arithmetic.

use crate::Rng;

/// Digits per limb in the bases that solutions commonly use.
const LIMB_WIDTHS: [usize; 4] = [4, 8, 9, 18];

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Shape {
    /// Independent uniform digits.
    Uniform,
    /// `99…9`: the longest carries and the largest column sums.
    Nines,
    /// `10…0`: the longest borrows.
    PowerOfTen,
    /// Alternating runs of nines and zeros: carries and borrows that stop midway.
    Runs,
    /// Every limb is next to zero, half the base or the base, for one of the usual bases.
    LimbBorders,
    /// A shorter number, possibly zero, padded with zeros on the left.
    LeadingZeros,
}

impl Shape {
    /// Every shape with its name as a mode, for [`Args::select`](crate::Args::select).
    pub const NAMED: [(&str, Self); 6] = [
        ("uniform", Self::Uniform),
        ("nines", Self::Nines),
        ("power-of-ten", Self::PowerOfTen),
        ("runs", Self::Runs),
        ("limb-borders", Self::LimbBorders),
        ("leading-zeros", Self::LeadingZeros),
    ];

    /// A number of exactly `length` digits. Only [`Shape::LeadingZeros`] starts with a zero.
    ///
    /// # Panics
    /// If `length` is zero.
    pub fn generate(self, rng: &mut Rng, length: usize) -> String {
        assert!(length > 0, "a number has at least one digit");
        match self {
            Self::Uniform => rng.range(1..=9).to_string() + &digits(rng, length - 1),
            Self::Nines => "9".repeat(length),
            Self::PowerOfTen => format!("1{}", "0".repeat(length - 1)),
            Self::Runs => runs(rng, length),
            Self::LimbBorders => limb_borders(rng, length),
            Self::LeadingZeros => {
                let zeros = rng.range(1..=length);
                "0".repeat(zeros) + &digits(rng, length - zeros)
            }
        }
    }
}

fn digits(rng: &mut Rng, length: usize) -> String {
    (0..length).map(|_| char::from(rng.range(b'0'..=b'9'))).collect()
}

fn runs(rng: &mut Rng, length: usize) -> String {
    let longest_run = 3 * length.isqrt();
    let mut number = String::new();
    while number.len() < length {
        for digit in ["9", "0"] {
            number += &digit.repeat(rng.range(1..=longest_run));
        }
    }
    number.truncate(length);
    number
}

fn limb_borders(rng: &mut Rng, length: usize) -> String {
    let width = rng.choose(&LIMB_WIDTHS);
    // Limbs are counted from the right, so it is the first one that may be short.
    let first_width = (length - 1) % width + 1;
    let mut number = rng.choose(&[Shape::PowerOfTen, Shape::Nines]).generate(rng, first_width);
    let base = 10_u64.pow(width as u32);
    while number.len() < length {
        let limb = rng.choose(&[0, 1, base / 2 - 1, base / 2, base - 2, base - 1]);
        number += &format!("{limb:0width$}");
    }
    number
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_shape_gives_the_length_asked_for() {
        let mut rng = Rng::new(1);
        for (name, shape) in Shape::NAMED {
            for length in 1..=100 {
                let number = shape.generate(&mut rng, length);
                assert_eq!(number.len(), length, "{name}");
                assert!(number.bytes().all(|byte| byte.is_ascii_digit()), "{name}");
                assert_eq!(number.starts_with('0'), shape == Shape::LeadingZeros);
            }
        }
    }

    #[test]
    fn shapes_are_pinned() {
        let numbers = Shape::NAMED.map(|(_, shape)| shape.generate(&mut Rng::new(3), 20));
        assert_eq!(
            numbers,
            [
                "48663311198809270379",
                "99999999999999999999",
                "10000000000000000000",
                "99999999999900000000",
                "99000000001999999998",
                "00000008663311198809"
            ]
        );
    }
}
