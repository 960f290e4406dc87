//! Slow: subtract the smaller number from the larger until one is zero. That takes as many steps as
//! Euclid's quotients add up to: few for most pairs, but O(10^n) for n digits against a small
//! number.

use solutions::Natural;
use solutions::io::{Input, Output};

fn main() {
    let mut input = Input::stdin();
    Output::stdout().line(gcd(input.read(), input.read()));
}

fn gcd(mut a: Natural, mut b: Natural) -> Natural {
    while !b.is_zero() {
        match a.checked_sub(&b) {
            Some(difference) => a = difference,
            None => (a, b) = (b, a),
        }
    }
    a
}
