//! Wrong: the O(n²) column methods, but a zero exponent gives 1 before the base is looked at,
//! as it does in most power routines. The statement makes `0 ^ 0` an error.

use solutions::Natural;
use solutions::calculator::{Answer, Calculator, answer_each};
use solutions::columns::{divide, multiply};

fn main() {
    let calculator = Calculator { multiply, divide };
    answer_each(|triple| {
        if triple.operator == '^' && triple.b.is_zero() {
            Answer::Number(Natural::from(1))
        } else {
            calculator.evaluate(triple)
        }
    });
}
