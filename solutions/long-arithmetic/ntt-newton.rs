//! Multiplication by the number-theoretic transform (`src/ntt.rs`), division by Newton's reciprocal
//! (`src/newton.rs`) and binary exponentiation. O(n log n) for numbers of n digits.

use solutions::calculator::{Calculator, answer_each};
use solutions::newton::divide;
use solutions::ntt::multiply;

fn main() {
    let calculator = Calculator { multiply, divide };
    answer_each(|triple| calculator.evaluate(triple));
}
