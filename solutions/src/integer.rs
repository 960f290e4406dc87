//! Signed integers of any length: a sign and a [`Natural`].

use std::fmt;
use std::ops::{Add, Neg};
use std::str::FromStr;

use crate::natural::{Natural, NotANatural};

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Integer {
    /// Never set for zero, so that each value has one form.
    negative: bool,
    magnitude: Natural,
}

impl Integer {
    pub fn new(negative: bool, magnitude: Natural) -> Self {
        Self { negative: negative && !magnitude.is_zero(), magnitude }
    }

    pub fn is_negative(&self) -> bool {
        self.negative
    }

    pub fn magnitude(&self) -> &Natural {
        &self.magnitude
    }

    /// The product, given a method that multiplies the magnitudes.
    pub fn times(&self, other: &Self, multiply: impl Fn(&Natural, &Natural) -> Natural) -> Self {
        Self::new(self.negative != other.negative, multiply(&self.magnitude, &other.magnitude))
    }
}

impl Add for &Integer {
    type Output = Integer;

    /// With unlike signs, the larger magnitude loses the smaller and keeps its sign.
    fn add(self, other: Self) -> Integer {
        if self.negative == other.negative {
            Integer::new(self.negative, &self.magnitude + &other.magnitude)
        } else if self.magnitude >= other.magnitude {
            Integer::new(self.negative, &self.magnitude - &other.magnitude)
        } else {
            Integer::new(other.negative, &other.magnitude - &self.magnitude)
        }
    }
}

impl Neg for Integer {
    type Output = Self;

    fn neg(self) -> Self {
        Self::new(!self.negative, self.magnitude)
    }
}

impl FromStr for Integer {
    type Err = NotANatural;

    fn from_str(text: &str) -> Result<Self, NotANatural> {
        let digits = text.strip_prefix('-');
        Ok(Self::new(digits.is_some(), digits.unwrap_or(text).parse()?))
    }
}

impl fmt::Display for Integer {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}{}", if self.negative { "-" } else { "" }, self.magnitude)
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::columns::multiply;

    fn integer(value: i64) -> Integer {
        value.to_string().parse().unwrap()
    }

    #[test]
    fn follows_the_rules_of_signs() {
        let values = [-1_000_000_000, -7, -1, 0, 1, 7, 1_000_000_000];
        for (a, b) in values.into_iter().flat_map(|a| values.map(|b| (a, b))) {
            assert_eq!((&integer(a) + &integer(b)).to_string(), (a + b).to_string());
            assert_eq!(integer(a).times(&integer(b), multiply).to_string(), (a * b).to_string());
            assert_eq!(-integer(a), integer(-a));
        }
    }

    #[test]
    fn a_sign_needs_digits_after_it() {
        for text in ["-", "--1", "+1"] {
            assert_eq!(text.parse::<Integer>(), Err(NotANatural));
        }
    }
}
