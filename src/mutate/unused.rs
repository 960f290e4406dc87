//! Finds the code in which a mistake would not matter: what nothing uses, assertions and debug output.

use std::collections::HashMap;

use super::code::{Code, Span};
use super::token::{DEFINE, Kind, Syntax};

/// Functions that the language or its library calls without naming them in the source.
const CALLED_FROM_OUTSIDE: &str = "main operator run call compare compareTo equals hashCode toString iterator hasNext next begin end";
/// A statement with one of these words is not part of the solution's logic.
const ASIDES: &str = "assert static_assert assert_eq assert_ne debug_assert debug_assert_eq debug dbg cerr clog stderr eprint eprintln sync_with_stdio exit reserve import use";

/// A function, a class, a macro or a constant.
struct Definition {
    name: usize,
    span: Span,
}

/// Says for each token whether it must be left alone.
pub fn find(code: &Code) -> Vec<bool> {
    let mut is_unused = unreachable(code);
    for (index, token) in code.tokens.iter().enumerate() {
        let is_aside = token.kind == Kind::Word && ASIDES.split(' ').any(|word| word == token.text)
            || token.text == "err" && code.text(index.wrapping_sub(2)) == "System"
            || token.text == "tie" && code.before(index) != "::" && code.text(index + 3) == ")"
            || token.text == "__name__";
        if is_aside && !is_unused[index] {
            is_unused[aside(code, index)].fill(true);
        }
    }
    is_unused
}

/// The statement around `index`, without the `if (…)` or `for (…)` before it.
fn aside(code: &Code, index: usize) -> Span {
    let (first, end) = (code.statement_start(index), code.tokens.len());
    let is_header = |own: &usize| match code.syntax {
        Syntax::Python => code.text(*own) == ":",
        _ => code.text(*own) == "(" && matches!(code.before(*own), "if" | "for" | "while"),
    };
    let last_header = code.siblings(first..index).filter(is_header).last();
    let start = last_header.map_or(first, |own| code.after(own)).min(index);
    let is_end = |own: &usize| {
        *own > index && (matches!(code.text(*own), ";" | "{") || code.is(*own, Kind::Close))
    };
    let span = match code.text(first) {
        DEFINE => first..code.after(first),
        _ => start..code.siblings(start..end).find(is_end).unwrap_or(end),
    };
    span.start..span.end.max(index + 1)
}

fn unreachable(code: &Code) -> Vec<bool> {
    let definitions =
        Vec::from_iter((0..code.tokens.len()).filter_map(|index| definition(code, index)));
    let has_entry = code.syntax == Syntax::Python
        || definitions.iter().any(|own| code.text(own.name) == "main");
    // For each token, how many definitions around it are not yet known to be used.
    let mut closed = vec![0u32; code.tokens.len()];
    let mut by_name: HashMap<&str, Vec<&Definition>> = HashMap::new();
    // Without a `main`, a driver may call anything.
    for own in definitions.iter().filter(|own| has_entry && !is_entry(code, own)) {
        closed[own.span.clone()].iter_mut().for_each(|count| *count += 1);
        by_name.entry(code.text(own.name)).or_default().push(own);
    }
    let mut waiting = Vec::from_iter((0..closed.len()).filter(|&index| closed[index] == 0));
    while let Some(index) = waiting.pop() {
        // Python's f-strings and Rust's format strings name things too.
        let has_names = code.is(index, Kind::Word) || code.text(index).contains('{');
        let names =
            code.text(index).split(|letter: char| !letter.is_alphanumeric() && letter != '_');
        for own in names.filter(|_| has_names).filter_map(|name| by_name.remove(name)).flatten() {
            for inner in own.span.clone() {
                closed[inner] -= 1;
                waiting.extend((closed[inner] == 0).then_some(inner));
            }
        }
    }
    closed.into_iter().map(|count| count > 0).collect()
}

fn is_entry(code: &Code, own: &Definition) -> bool {
    let name = code.text(own.name);
    let is_function = code.siblings(own.span.clone()).any(|index| code.text(index) == "(");
    let is_of_a_trait = code.syntax == Syntax::Rust
        && code.parent(own.name).is_some_and(|block| {
            code.siblings(code.statement_start(block)..block).any(|index| code.text(index) == "for")
        });
    let holds_main = || own.span.clone().any(|index| code.text(index) == "main");
    name.starts_with("__")
        || is_of_a_trait
        || is_function && CALLED_FROM_OUTSIDE.split(' ').any(|known| known == name)
        || code.syntax == Syntax::Java && holds_main()
}

/// The definition that the token at `index` is the mark of, if any.
fn definition(code: &Code, index: usize) -> Option<Definition> {
    let start = code.statement_start(index);
    let is_outside = code.function(index).is_none();
    let (name, span) = match code.text(index) {
        DEFINE => (index + 1, index..code.after(index)),
        "def" | "class" if code.syntax == Syntax::Python => {
            (index + 1, start..end_of_body(code, start)?)
        }
        "{" if is_outside && code.is_block(index) => {
            let is_class = |own: &usize| matches!(code.before(*own), "class" | "struct");
            // In `struct { … } list;`, the class has a use at once.
            let class = code
                .siblings(start..index)
                .find(is_class)
                .filter(|_| code.syntax != Syntax::C || code.text(code.after(index)) == ";");
            (code.function_name(index).or(class)?, start..code.after(index))
        }
        "typedef" | "using" | "type" | "const" | "constexpr" if is_outside && index == start => {
            constant(code, start)?
        }
        "=" if code.indentation(start) == Some("")
            && index == start + 1
            && code.syntax == Syntax::Python =>
        {
            constant(code, start)?
        }
        _ => return None,
    };
    code.is(name, Kind::Word).then_some(Definition { name, span })
}

/// The name and the statement of a constant or an alias that is defined without calling anything.
fn constant(code: &Code, start: usize) -> Option<(usize, Span)> {
    let all = || code.siblings(start..code.tokens.len()).take(100);
    let end = all().find(|&index| matches!(code.text(index), ";" | "," | "(" | "{"))?;
    let mark =
        all().take_while(|&index| index < end).find(|&index| matches!(code.text(index), "=" | ":"));
    let name =
        code.siblings(start..mark.unwrap_or(end)).filter(|&index| code.is_name(index)).last()?;
    let has_call = (start..end).any(|index| code.text(index) == "(");
    (code.text(end) == ";" && !has_call).then_some((name, start..end))
}

/// Where the indented block of the Python statement at `start` ends.
fn end_of_body(code: &Code, start: usize) -> Option<usize> {
    let depth = code.indentation(start)?.len();
    let is_outside = |&index: &usize| {
        code.before(index) == ";" && code.indentation(index).is_some_and(|own| own.len() <= depth)
    };
    Some((start + 1..code.tokens.len()).find(is_outside).unwrap_or(code.tokens.len()))
}
