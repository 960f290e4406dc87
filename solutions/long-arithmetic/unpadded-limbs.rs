//! Wrong: the O(n²) column methods, but inner limbs are printed without their leading zeros,
//! so 1000000007 comes out as 17. Nine random limbs in ten hide the mistake.

use solutions::calculator::{Answer, Calculator, answer_each};
use solutions::columns::{divide, multiply};

fn main() {
    let calculator = Calculator { multiply, divide };
    answer_each(|triple| match calculator.evaluate(triple) {
        Answer::Number(number) if !number.is_zero() => {
            number.limbs().iter().rev().map(u32::to_string).collect()
        }
        answer => answer.to_string(),
    });
}
