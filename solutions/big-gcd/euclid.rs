//! Euclid's algorithm with long division (`src/columns.rs`). A step costs the divisor's length
//! times the quotient's, and all the quotients together are about as long as the input: O(n²) for n
//! digits.

use solutions::io::{Input, Output};
use solutions::{Natural, columns};

fn main() {
    let mut input = Input::stdin();
    Output::stdout().line(gcd(input.read(), input.read()));
}

fn gcd(mut a: Natural, mut b: Natural) -> Natural {
    while !b.is_zero() {
        let (_, remainder) = columns::divide(&a, &b);
        (a, b) = (b, remainder);
    }
    a
}
