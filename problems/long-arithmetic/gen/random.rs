//! Triples with operands of up to SIZE digits, for every operator but `^`.
//!
//! Modes narrow the operators and the shapes of the operands. `longest` gives every operand SIZE
//! digits, except that a divisor gets half as many, which makes long division do the most work.

use generators::decimal::Shape;
use generators::{Args, Rng};

const MAX_DIGITS: usize = 100_000;

/// The longer the operands, the fewer the triples: their count times SIZE stays within this.
const DIGIT_BUDGET: usize = 300_000;

const OPERATORS: [(&str, char); 7] = [
    ("add", '+'),
    ("subtract", '-'),
    ("multiply", '*'),
    ("divide", '/'),
    ("less", '<'),
    ("greater", '>'),
    ("equal", '='),
];

fn main() {
    let args = Args::from_env(
        ["longest"]
            .into_iter()
            .chain(OPERATORS.map(|(name, _)| name))
            .chain(Shape::NAMED.map(|(name, _)| name)),
    );
    let mut rng = args.rng();
    let size = args.size.min(MAX_DIGITS);
    let shapes = args.select(&Shape::NAMED);
    let operand = |rng: &mut Rng, longest: usize| {
        let shortest = if args.has("longest") { longest } else { 1 };
        let length = rng.range(shortest..=longest);
        rng.choose(&shapes).generate(rng, length)
    };

    // Taking turns, unlike drawing, puts as many different operators as fit into a short test.
    let mut operators = args.select(&OPERATORS);
    rng.shuffle(&mut operators);
    for operator in operators.iter().cycle().take(size.min(DIGIT_BUDGET / size)) {
        let a = operand(&mut rng, size);
        let b = match operator {
            '/' if args.has("longest") => operand(&mut rng, size.div_ceil(2)),
            '-' | '<' | '>' | '=' if rng.one_in(2) => close_to(&mut rng, &a, size),
            _ => operand(&mut rng, size),
        };
        println!("{a}\n{b}\n{operator}");
    }
}

/// The same number with at most one digit changed, padded with zeros to at most `size` digits.
fn close_to(rng: &mut Rng, number: &str, size: usize) -> String {
    let mut close = number.to_owned();
    if rng.one_in(2) {
        let place = rng.range(0..=number.len() - 1);
        close.replace_range(place..=place, &rng.range(0..=9).to_string());
    }
    "0".repeat(rng.range(0..=size - number.len())) + &close
}
