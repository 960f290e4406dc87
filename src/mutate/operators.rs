//! Mistakes in operators: a wrong boundary, a wrong sign, a forgotten condition, `+ 1` or `%`.

use super::chain::{Chain, Level};
use super::code::{Code, Span};
use super::mutant::{Around, Proposals};
use super::token::Kind;

const SWAPS: [(&str, &str); 5] =
    [("<", "<="), (">", ">="), ("&&", "||"), ("and", "or"), ("+", "-")];

pub fn propose(proposals: &mut Proposals, chain: &Chain) {
    let code = proposals.code;
    for (place, &(index, level)) in chain.operators.iter().enumerate() {
        let (left, right) = chain.sides(place, code);
        let (whole, operator) = (left.start..right.end, code.text(index));
        let operand = right.start..chain.end_of_right(place);
        let mut change =
            |span: Span, now: &str| proposals.add(span, now, Around::Expression(whole.clone()));
        // A string that is joined with `+` has no other sign.
        let is_joining = level == Level::Sum
            && code.siblings(whole.clone()).any(|own| code.text(own).ends_with('"'));
        if let Some(other) = partner(&SWAPS, operator).filter(|_| !is_joining) {
            change(index..index + 1, other);
        }
        let is_dropped = match level {
            Level::Sum => code.written(&operand) == "1" || is_modulus(code, &operand),
            Level::Product => operator == "%" && code.written(&operand) != "2",
            _ => matches!(level, Level::And | Level::Or),
        };
        if is_dropped {
            let kept =
                if level > Level::And { chain.operands[place].clone() } else { left.clone() };
            change(kept.start..operand.end, code.written(&kept));
        }
        let is_first = chain.operators[..place].iter().all(|own| own.1 != level);
        if matches!(level, Level::And | Level::Or) && is_first {
            change(left.start..operand.end, code.written(&operand));
        }
        let is_loop_end = level == Level::Range
            || operator == "<" && code.text(right.end) == ";" && code.before(left.start) == ";";
        if is_loop_end {
            stop_early(proposals, operand);
        }
    }
}

/// Ends a loop one step too soon.
pub fn stop_early(proposals: &mut Proposals, end: Span) {
    let code = proposals.code;
    // A number and a `+ 1` have mutants of their own.
    if !code.is(end.end - 1, Kind::Number) {
        proposals.replace(end.clone(), &format!("{} - 1", code.written(&end)));
    }
}

/// The other text of the pair that `text` is in.
pub fn partner<'t>(pairs: &[(&'t str, &'t str)], text: &str) -> Option<&'t str> {
    let both_ways = pairs.iter().flat_map(|&(one, other)| [(one, other), (other, one)]);
    both_ways.into_iter().find(|(own, _)| *own == text).map(|(_, other)| other)
}

fn is_modulus(code: &Code, operand: &Span) -> bool {
    operand.len() == 1 && code.written(operand).to_lowercase().starts_with("mod")
}
