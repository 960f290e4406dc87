//! Slow: compares the two suffixes letter by letter.
//! Quick on random words, but O(n) per query on repetitive ones.

use solutions::io::{Input, Output};

fn main() {
    let mut input = Input::stdin();
    let text = input.token().as_bytes().to_vec();
    let mut output = Output::stdout();
    for _ in 0..input.read::<usize>() {
        let (i, j): (usize, usize) = (input.read(), input.read());
        output.line(text[i..].iter().zip(&text[j..]).take_while(|(a, b)| a == b).count());
    }
}
