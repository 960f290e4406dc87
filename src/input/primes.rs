//! Primes and greatest common divisors.

/// No number above this counts as a prime, because the test works on 64 bits.
pub const LARGEST: i128 = u64::MAX as i128;

pub fn gcd(mut left: i128, mut right: i128) -> i128 {
    while right != 0 {
        (left, right) = (right, left % right);
    }
    left.abs()
}

/// The Miller-Rabin test. With these bases it is exact for every 64-bit number.
pub fn is_prime(number: i128) -> bool {
    const BASES: [u128; 12] = [2, 3, 5, 7, 11, 13, 17, 19, 23, 29, 31, 37];
    if !(2..=LARGEST).contains(&number) {
        return false;
    }
    let number = number as u128;
    if let Some(&factor) = BASES.iter().find(|&&base| number.is_multiple_of(base)) {
        return factor == number;
    }
    let twos = (number - 1).trailing_zeros();
    BASES.iter().all(|&base| {
        let first = power(base, (number - 1) >> twos, number);
        let squares = std::iter::successors(Some(first), |value| Some(value * value % number));
        first == 1 || squares.take(twos as usize).any(|value| value == number - 1)
    })
}

fn power(mut base: u128, mut exponent: u128, modulus: u128) -> u128 {
    let mut result = 1;
    while exponent > 0 {
        if exponent % 2 == 1 {
            result = result * base % modulus;
        }
        (base, exponent) = (base * base % modulus, exponent / 2);
    }
    result
}

/// The primes in the span: first from `start` down, then from `start` up.
pub fn primes_near(start: i128, (low, high): (i128, i128)) -> impl Iterator<Item = i128> {
    let (low, high, start) = (low.max(2), high.min(LARGEST), start.clamp(1, LARGEST));
    (low..=start.min(high)).rev().chain((start + 1).max(low)..=high).filter(|&it| is_prime(it))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_test_agrees_with_trial_division_and_knows_hard_cases() {
        for number in -3..3000 {
            let is_plainly = number > 1 && (2..number).all(|factor| number % factor != 0);
            assert_eq!(is_prime(number), is_plainly, "{number}");
        }
        assert!(is_prime(998_244_353) && is_prime(LARGEST - 58));
        assert!(!is_prime(3_215_031_751) && !is_prime(3_825_123_056_546_413_051));
    }
}
