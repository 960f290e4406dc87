//! Accepts one or more triples: two operands and an operator, each on its own line.

use std::process::ExitCode;

const MAX_DIGITS: usize = 100_000;
const OPERATORS: [&str; 8] = ["+", "-", "*", "/", "^", "<", ">", "="];

fn main() -> ExitCode {
    generators::validate(|reader| {
        loop {
            for operand in ["the first operand", "the second operand"] {
                reader.token(operand, 1..=MAX_DIGITS, u8::is_ascii_digit)?;
                reader.newline()?;
            }
            reader.one_of("the operator", &OPERATORS)?;
            reader.newline()?;
            if reader.at_end() {
                return Ok(());
            }
        }
    })
}
