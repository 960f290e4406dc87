//! The column method in base 10^9 (`src/natural.rs`), with the rules of signs on top
//! (`src/integer.rs`). To subtract is to add the opposite. O(n) for n digits.

use solutions::integer::Integer;
use solutions::io::{Input, Output};

fn main() {
    let mut input = Input::stdin();
    let (a, operator, b): (Integer, char, Integer) = (input.read(), input.read(), input.read());
    let addend = if operator == '-' { -b } else { b };
    Output::stdout().line(&a + &addend);
}
