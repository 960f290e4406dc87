//! Wrong: the O(n) column method, but the result takes the sign of the first operand unless the
//! second is larger in magnitude. When they cancel, as in `-5 + 5`, it prints `-0`.

use solutions::integer::Integer;
use solutions::io::{Input, Output};

fn main() {
    let mut input = Input::stdin();
    let (a, operator, b): (Integer, char, Integer) = (input.read(), input.read(), input.read());
    let addend = if operator == '-' { -b } else { b };
    let larger = if addend.magnitude() > a.magnitude() { &addend } else { &a };
    let sign = if larger.is_negative() { "-" } else { "" };
    Output::stdout().line(format_args!("{sign}{}", (&a + &addend).magnitude()));
}
