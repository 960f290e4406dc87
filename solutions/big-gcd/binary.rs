//! The binary algorithm, with no long division: set the common twos aside, then keep subtracting
//! one odd number from the other and halving. Each round drops a bit or more: O(n²) for n digits.

use solutions::columns::multiply;
use solutions::io::{Input, Output};
use solutions::natural::{BASE, Natural};
use solutions::power::power;

/// The base is a multiple of 2^9, so the lowest limb shows the lowest nine bits of the number.
const VISIBLE_BITS: u32 = BASE.trailing_zeros();

fn main() {
    let mut input = Input::stdin();
    Output::stdout().line(gcd(input.read(), input.read()));
}

fn gcd(a: Natural, b: Natural) -> Natural {
    if a.is_zero() || b.is_zero() {
        return a.max(b);
    }
    let ((mut a, a_twos), (mut b, b_twos)) = (remove_twos(a), remove_twos(b));
    while a != b {
        if a < b {
            (a, b) = (b, a);
        }
        (a, _) = remove_twos(&a - &b);
    }
    multiply(&a, &power(&Natural::from(2), a_twos.min(b_twos), multiply))
}

/// The odd part of a positive number, and how many twos were divided out.
fn remove_twos(mut number: Natural) -> (Natural, u64) {
    let mut twos = 0;
    while let bits @ 1.. = number.limbs()[0].trailing_zeros().min(VISIBLE_BITS) {
        (number, _) = number.divide_by_limb(1 << bits);
        twos += u64::from(bits);
    }
    (number, twos)
}
