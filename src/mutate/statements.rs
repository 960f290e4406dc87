//! Mistakes in statements: a forgotten special case, reset, sort or `%=`, and a wrong update.

use super::chain::{Chain, Level};
use super::code::Code;
use super::mutant::{Around, Proposals};
use super::token::{END_OF_DEFINE, Kind, Syntax};

/// Calls that people forget, and without which a program still compiles.
const FORGOTTEN: &str = "sort sort_unstable stable_sort sort_by_key reverse swap clear memset fill dedup setrecursionlimit";

pub fn propose(proposals: &mut Proposals, chain: &Chain) {
    let (code, span) = (proposals.code, chain.span());
    if !starts_statement(code, span.start) || code.text(span.end) != ";" {
        return;
    }
    let (whole, nothing) = match code.syntax {
        Syntax::Python => (span.clone(), "pass"),
        _ => (span.start..span.end + 1, "{}"),
    };
    let around = || Around::Statement(whole.clone());
    let is_forgotten = match chain.operators[..] {
        [] => code.siblings(span).any(|own| {
            code.text(own) == "(" && FORGOTTEN.split(' ').any(|name| name == code.before(own))
        }),
        [(sign, Level::Assignment), ..] => {
            let others: &[&str] = match code.text(sign) {
                "+=" => &["-=", "="],
                "-=" => &["+="],
                _ => &[],
            };
            let is_text = code.siblings(span.clone()).any(|own| code.is(own, Kind::Text));
            for other in others.iter().filter(|_| !is_text) {
                proposals.add(sign..sign + 1, other, around());
            }
            // In Python, an assignment that is not indented is where the variable comes from.
            let is_reset = code.text(sign) == "="
                && span.end == sign + 2
                && matches!(code.text(sign + 1), "0" | "false" | "False")
                && code.indentation(span.start) != Some("");
            is_reset || code.text(sign) == "%="
        }
        _ => false,
    };
    if is_forgotten {
        proposals.add(whole.clone(), nothing, around());
    }
}

fn starts_statement(code: &Code, index: usize) -> bool {
    let is_in_block =
        code.parent(index).map_or(code.syntax == Syntax::Python, |open| code.is_block(open));
    is_in_block
        && match code.before(index) {
            "" | ";" | "{" | "}" | "else" | END_OF_DEFINE => true,
            ")" => code.syntax.has_c_statements(),
            ":" => {
                code.syntax == Syntax::Python
                    && code.syntax.is_keyword(code.text(code.statement_start(index)))
            }
            _ => false,
        }
}

/// Makes each `if` never take its branch.
pub fn drop_branches(proposals: &mut Proposals) {
    let code = proposals.code;
    for index in (0..code.tokens.len()).filter(|&index| matches!(code.text(index), "if" | "elif")) {
        let up_to = |ends: &[&str]| {
            let mut rest = code.siblings(index + 1..code.tokens.len());
            let end = rest.find(|&own| ends.contains(&code.text(own)) || code.is(own, Kind::Close));
            end.filter(|&end| code.text(end) == ends[0]).map(|end| index + 1..end)
        };
        let (condition, never) = match code.syntax {
            Syntax::Python if code.statement_start(index) == index => (up_to(&[":", ";"]), "False"),
            Syntax::Python => (up_to(&["else", "for", ";", ":", "if"]), "False"),
            Syntax::Rust => (up_to(&["{", "let", "=>", ";"]), "false"),
            _ => {
                let inside = Some(code.inside(index + 1)).filter(|_| code.text(index + 1) == "(");
                // A condition that declares or assigns something must stay.
                let is_pure = |own: usize| !matches!(code.text(own), "=" | ";" | "auto");
                let never = if code.syntax == Syntax::C { "0" } else { "false" };
                (inside.filter(|inside| code.siblings(inside.clone()).all(is_pure)), never)
            }
        };
        if let Some(condition) = condition.filter(|condition| !condition.is_empty()) {
            let is_joined = code.tokens[index].end == code.tokens[condition.start].start;
            proposals.replace(condition, &format!("{}{never}", if is_joined { " " } else { "" }));
        }
    }
}
