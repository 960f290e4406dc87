//! Slow: halve one number and double the other, and add up the doubles that stand beside an odd
//! half. O(n²) for n digits like columns, but with a row for every bit instead of every limb.

use solutions::Natural;
use solutions::integer::Integer;
use solutions::io::{Input, Output};

fn main() {
    let mut input = Input::stdin();
    let (a, b): (Integer, Integer) = (input.read(), input.read());
    Output::stdout().line(a.times(&b, multiply));
}

fn multiply(a: &Natural, b: &Natural) -> Natural {
    let (mut halved, mut doubled) = (a.clone(), b.clone());
    let mut product = Natural::ZERO;
    while !halved.is_zero() {
        let (half, bit) = halved.divide_by_limb(2);
        if bit == 1 {
            product = &product + &doubled;
        }
        (halved, doubled) = (half, &doubled + &doubled);
    }
    product
}
