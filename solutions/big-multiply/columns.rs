//! Slow: the column method in base 10^9. Each limb of one number multiplies the whole of the other,
//! and the row is added in at its place. O(n²) for n digits.

use solutions::integer::Integer;
use solutions::io::{Input, Output};
use solutions::natural::{Natural, WIDE_BASE};

fn main() {
    let mut input = Input::stdin();
    let (a, b): (Integer, Integer) = (input.read(), input.read());
    Output::stdout().line(a.times(&b, multiply));
}

fn multiply(a: &Natural, b: &Natural) -> Natural {
    let (a, b) = (a.limbs(), b.limbs());
    let mut product = vec![0; a.len() + b.len()];
    for (row, &factor) in a.iter().enumerate() {
        let mut carry = 0;
        for (sum, &limb) in product[row..].iter_mut().zip(b) {
            let total = u64::from(*sum) + u64::from(factor) * u64::from(limb) + carry;
            (carry, *sum) = (total / WIDE_BASE, (total % WIDE_BASE) as u32);
        }
        product[row + b.len()] = carry as u32;
    }
    Natural::from_limbs(product)
}
