//! Column multiplication and division in base 10^9 (`src/columns.rs`), with each quotient digit
//! estimated from the top limbs, and binary exponentiation. O(n²) for numbers of n digits.

use solutions::calculator::{Calculator, answer_each};
use solutions::columns::{divide, multiply};

fn main() {
    let calculator = Calculator { multiply, divide };
    answer_each(|triple| calculator.evaluate(triple));
}
