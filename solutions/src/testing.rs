//! Seeded operands, and checks of a method against `num-bigint`.

use generators::Rng;
use generators::decimal::Shape;
use num_bigint::BigUint;

use crate::Natural;
use crate::tuned::limbs;

pub fn big(number: &Natural) -> BigUint {
    number.to_string().parse().unwrap()
}

pub fn to_limbs(number: &BigUint) -> Vec<u32> {
    limbs::parse(number.to_string().as_bytes()).collect()
}

pub fn from_limbs(number: &[u32]) -> BigUint {
    number.iter().rfold(BigUint::ZERO, |value, &limb| value * limbs::BASE + limb)
}

/// Pairs of numbers of every shape.
pub fn pairs(count: u64, max_digits: usize) -> impl Iterator<Item = (Natural, Natural)> {
    let number = move |rng: &mut Rng| {
        let (_, shape) = rng.choose(&Shape::NAMED);
        let length = rng.range(1..=max_digits);
        shape.generate(rng, length).parse().unwrap()
    };
    (0..count).map(Rng::new).map(move |mut rng| (number(&mut rng), number(&mut rng)))
}

pub fn check_product(multiply: fn(&Natural, &Natural) -> Natural, a: &Natural, b: &Natural) {
    assert_eq!(big(&multiply(a, b)), big(a) * big(b), "{a} * {b}");
}

/// Divides `a` by `b`, then the dividends around `a * b`, where an estimate is most often wrong.
pub fn check_division(
    divide: fn(&Natural, &Natural) -> (Natural, Natural),
    a: &Natural,
    b: &Natural,
) {
    if b.is_zero() {
        return;
    }
    let divisor = big(b);
    let multiple = big(a) * &divisor;
    for dividend in [big(a), &multiple + &divisor - 1_u32, multiple] {
        let (quotient, remainder) = divide(&dividend.to_string().parse().unwrap(), b);
        assert_eq!(big(&quotient), &dividend / &divisor, "{dividend} / {b}");
        assert_eq!(big(&remainder), &dividend % &divisor, "{dividend} % {b}");
    }
}
