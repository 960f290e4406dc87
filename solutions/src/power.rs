//! Binary exponentiation over any multiplication.

use crate::Natural;

/// `base^exponent` in O(log exponent) products, with `0^0 = 1`.
///
/// Going from the exponent's top bit down keeps every product at or below the result.
pub fn power(
    base: &Natural,
    exponent: u64,
    multiply: impl Fn(&Natural, &Natural) -> Natural,
) -> Natural {
    let mut result = Natural::from(1);
    for bit in (0..u64::BITS - exponent.leading_zeros()).rev() {
        result = multiply(&result, &result);
        if (exponent >> bit) & 1 == 1 {
            result = multiply(&result, base);
        }
    }
    result
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::columns::multiply;
    use crate::testing::{big, pairs};

    #[test]
    fn raises_to_a_power() {
        for (exponent, (base, _)) in (0..).zip(pairs(70, 25)) {
            let result = power(&base, exponent.into(), multiply);
            assert_eq!(big(&result), big(&base).pow(exponent));
        }
    }
}
