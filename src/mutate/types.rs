//! Mistakes in types: 32 bits where 64 are needed.

use super::code::{Code, Span};
use super::mutant::{Around, Proposals};
use super::token::{DEFINE, Syntax};

/// Narrows all the wide types of one line together, because they often have to agree.
pub fn propose(proposals: &mut Proposals) {
    let code = proposals.code;
    let aliases = aliases(code);
    let mut found: Vec<(Span, &str)> = Vec::new();
    for index in (0..code.tokens.len()).filter(|&index| proposals.is_used(index)) {
        let is_use =
            aliases.iter().any(|&name| name != index && code.text(name) == code.text(index));
        if found.last().is_none_or(|(last, _)| last.end <= index) {
            found.extend(narrower(code, index).or(is_use.then_some((index..index + 1, "int"))));
        }
    }
    let line_of = |(span, _): &(Span, &str)| proposals.line_of(span.start);
    let lines = Vec::from_iter(found.chunk_by(|one, other| line_of(one) == line_of(other)));
    for line in lines {
        let whole = line[0].0.start..line[line.len() - 1].0.end;
        let (mut now, mut copied) = (String::new(), code.bytes(&whole).start);
        for (span, narrow) in line {
            now.extend([&code.source[copied..code.bytes(span).start], narrow]);
            copied = code.bytes(span).end;
        }
        proposals.add(whole, &now, Around::Nothing);
    }
}

/// The wide type that starts at `index`, if one does, and its narrow counterpart.
fn narrower(code: &Code, index: usize) -> Option<(Span, &'static str)> {
    let narrow = match (code.syntax, code.text(index)) {
        (Syntax::C, "long" | "double")
            if code.text(index + 1) == "double" || code.before(index) == "long" =>
        {
            return None;
        }
        (Syntax::C, "long") => {
            let end = (index..).find(|&own| !matches!(code.text(own), "long" | "int"))?;
            return Some((index..end, "int"));
        }
        (Syntax::C, "int64_t") => "int32_t",
        (Syntax::C, "uint64_t") => "uint32_t",
        (Syntax::C, "__int128" | "__int128_t") => "long long",
        (Syntax::C | Syntax::Java, "double") => "float",
        (Syntax::Java, "long") => "int",
        (Syntax::Rust, "i64") => "i32",
        (Syntax::Rust, "u64") => "u32",
        (Syntax::Rust, "i128") => "i64",
        (Syntax::Rust, "u128") => "u64",
        (Syntax::Rust, "f64") => "f32",
        _ => return None,
    };
    Some((index..index + 1, narrow))
}

/// The tokens that give a 64-bit integer type another name, as `ll` does in `using ll = long long`.
fn aliases(code: &Code) -> Vec<usize> {
    let alias = |index: usize| {
        let first = index
            + match code.text(index) {
                "typedef" => 1,
                DEFINE => 2,
                "using" => 3,
                _ => return None,
            };
        let is_part =
            |own: &usize| matches!(code.text(*own), "long" | "int" | "int64_t" | "std" | "::");
        let end = (first..).find(|own| !is_part(own))?;
        let name = if first == index + 1 { end } else { index + 1 };
        let is_wide = (first..end).any(|own| matches!(code.text(own), "long" | "int64_t"));
        (is_wide && !matches!(code.text(end), "double") && code.text(name) != "int").then_some(name)
    };
    (0..code.tokens.len()).filter(|_| code.syntax == Syntax::C).filter_map(alias).collect()
}
