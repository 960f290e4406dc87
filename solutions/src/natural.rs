//! Natural numbers of any length, with the operations that take linear time.

use std::cmp::Ordering;
use std::fmt;
use std::ops::{Add, Sub};
use std::str::FromStr;

/// Decimal digits in one limb.
pub const LIMB_DIGITS: usize = 9;

/// A power of ten makes reading and printing linear. This is the largest that fits a `u32`.
pub const BASE: u32 = 10_u32.pow(LIMB_DIGITS as u32);

/// [`BASE`] in the type that holds a product of two limbs.
pub const WIDE_BASE: u64 = BASE as u64;

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Natural {
    /// Least significant first. The last is never 0, so equal numbers have equal limbs.
    limbs: Vec<u32>,
}

impl Natural {
    pub const ZERO: Self = Self { limbs: Vec::new() };

    /// Takes limbs below [`BASE`], least significant first. Zeros at the top are dropped.
    pub fn from_limbs(mut limbs: Vec<u32>) -> Self {
        debug_assert!(limbs.iter().all(|&limb| limb < BASE));
        while limbs.last() == Some(&0) {
            limbs.pop();
        }
        Self { limbs }
    }

    /// Least significant first; zero has none.
    pub fn limbs(&self) -> &[u32] {
        &self.limbs
    }

    pub fn is_zero(&self) -> bool {
        self.limbs.is_empty()
    }

    /// The length of the number as printed.
    pub fn digit_count(&self) -> usize {
        match self.limbs.split_last() {
            Some((top, rest)) => rest.len() * LIMB_DIGITS + top.ilog10() as usize + 1,
            None => 1,
        }
    }

    /// The value, if it fits.
    pub fn to_u64(&self) -> Option<u64> {
        self.limbs
            .iter()
            .try_rfold(0_u64, |value, &limb| value.checked_mul(WIDE_BASE)?.checked_add(limb.into()))
    }

    /// The difference, unless it is negative.
    pub fn checked_sub(&self, other: &Self) -> Option<Self> {
        if self < other {
            return None;
        }
        let mut borrow = 0;
        let limbs = (0..self.limbs.len()).map(|place| {
            let (limb, taken) = (self.limbs[place], other.limb(place) + borrow);
            borrow = u32::from(limb < taken);
            limb + borrow * BASE - taken
        });
        Some(Self::from_limbs(limbs.collect()))
    }

    /// The product with a factor below [`BASE`].
    pub fn multiply_by_limb(&self, factor: u32) -> Self {
        debug_assert!(factor < BASE);
        let mut carry = 0;
        let limbs = self.limbs.iter().chain(&[0]).map(|&limb| {
            let product = u64::from(limb) * u64::from(factor) + carry;
            carry = product / WIDE_BASE;
            (product % WIDE_BASE) as u32
        });
        Self::from_limbs(limbs.collect())
    }

    /// The quotient and remainder. Panics if `divisor` is zero.
    pub fn divide_by_limb(&self, divisor: u32) -> (Self, u32) {
        assert!(divisor != 0, "division by zero");
        let divisor = u64::from(divisor);
        let mut quotient = self.limbs.clone();
        let mut remainder = 0;
        for limb in quotient.iter_mut().rev() {
            let dividend = remainder * WIDE_BASE + u64::from(*limb);
            *limb = (dividend / divisor) as u32;
            remainder = dividend % divisor;
        }
        (Self::from_limbs(quotient), remainder as u32)
    }

    /// The product with `BASE^places`.
    pub fn shift_up(&self, places: usize) -> Self {
        let mut limbs = vec![0; places];
        limbs.extend(&self.limbs);
        Self::from_limbs(limbs)
    }

    /// The quotient by `BASE^places`, rounded down.
    pub fn shift_down(&self, places: usize) -> Self {
        Self::from_limbs(self.limbs.get(places..).unwrap_or_default().to_vec())
    }

    fn limb(&self, place: usize) -> u32 {
        self.limbs.get(place).copied().unwrap_or(0)
    }
}

impl From<u64> for Natural {
    fn from(mut value: u64) -> Self {
        let mut limbs = Vec::new();
        while value > 0 {
            limbs.push((value % WIDE_BASE) as u32);
            value /= WIDE_BASE;
        }
        Self { limbs }
    }
}

impl Add for &Natural {
    type Output = Natural;

    fn add(self, other: Self) -> Natural {
        let mut carry = 0;
        let limbs = (0..=self.limbs.len().max(other.limbs.len())).map(|place| {
            let sum = self.limb(place) + other.limb(place) + carry;
            carry = u32::from(sum >= BASE);
            sum - carry * BASE
        });
        Natural::from_limbs(limbs.collect())
    }
}

impl Sub for &Natural {
    type Output = Natural;

    /// Panics if the difference is negative.
    fn sub(self, other: Self) -> Natural {
        self.checked_sub(other).expect("the difference is negative")
    }
}

impl Ord for Natural {
    fn cmp(&self, other: &Self) -> Ordering {
        let by_length = self.limbs.len().cmp(&other.limbs.len());
        by_length.then_with(|| self.limbs.iter().rev().cmp(other.limbs.iter().rev()))
    }
}

impl PartialOrd for Natural {
    fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}

/// The text is empty or holds something other than decimal digits.
#[derive(Debug, PartialEq, Eq)]
pub struct NotANatural;

impl FromStr for Natural {
    type Err = NotANatural;

    /// Leading zeros are allowed.
    fn from_str(text: &str) -> Result<Self, NotANatural> {
        if text.is_empty() || !text.bytes().all(|byte| byte.is_ascii_digit()) {
            return Err(NotANatural);
        }
        let limbs = text
            .as_bytes()
            .rchunks(LIMB_DIGITS)
            .map(|digits| digits.iter().fold(0, |limb, digit| limb * 10 + u32::from(digit - b'0')));
        Ok(Self::from_limbs(limbs.collect()))
    }
}

impl fmt::Display for Natural {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let mut limbs = self.limbs.iter().rev();
        write!(f, "{}", limbs.next().unwrap_or(&0))?;
        limbs.try_for_each(|limb| write!(f, "{limb:0LIMB_DIGITS$}"))
    }
}

#[cfg(test)]
mod tests {
    use num_bigint::BigUint;

    use super::*;
    use crate::testing::{big, pairs};

    #[test]
    fn parses_and_prints() {
        let number: Natural = "0001000000002000000000".parse().unwrap();
        assert_eq!(number.limbs(), [0, 2, 1]);
        assert_eq!(number.to_string(), "1000000002000000000");
        assert_eq!("000".parse(), Ok(Natural::ZERO));
        assert_eq!(Natural::ZERO.to_string(), "0");
        for text in ["", "-1", "1 2"] {
            assert_eq!(text.parse::<Natural>(), Err(NotANatural));
        }
    }

    #[test]
    fn converts_to_u64_only_when_it_fits() {
        let largest = Natural::from(u64::MAX);
        assert_eq!(largest.to_u64(), Some(u64::MAX));
        assert_eq!((&largest + &Natural::from(1)).to_u64(), None);
    }

    #[test]
    fn adds_subtracts_and_compares() {
        for (a, b) in pairs(2000, 40) {
            let (big_a, big_b) = (big(&a), big(&b));
            assert_eq!(a.digit_count(), big_a.to_string().len());
            assert_eq!(a.cmp(&b), big_a.cmp(&big_b));
            assert_eq!(big(&(&a + &b)), &big_a + &big_b);
            let difference = (big_a >= big_b).then(|| big_a - big_b);
            assert_eq!(a.checked_sub(&b).as_ref().map(big), difference);
        }
    }

    #[test]
    fn scales_by_a_limb_and_by_powers_of_the_base() {
        let base_squared = BigUint::from(BASE).pow(2);
        for (a, b) in pairs(1000, 40) {
            let limb = b.limb(0).max(1);
            assert_eq!(big(&a.multiply_by_limb(limb)), big(&a) * limb);
            let (quotient, remainder) = a.divide_by_limb(limb);
            assert_eq!(big(&quotient), big(&a) / limb);
            assert_eq!(BigUint::from(remainder), big(&a) % limb);
            assert_eq!(big(&a.shift_up(2)), big(&a) * &base_squared);
            assert_eq!(big(&a.shift_down(2)), big(&a) / &base_squared);
        }
    }
}
