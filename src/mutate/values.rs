//! Mistakes in operands: a number that is off by one, a small infinity or array, `min` for `max`.

use super::chain::{Chain, Level};
use super::code::{Code, Span};
use super::mutant::{Around, Proposals};
use super::operators::{partner, stop_early};
use super::token::{Kind, Syntax};

const CONFUSED: [(&str, &str); 12] = [
    ("min", "max"),
    ("fmin", "fmax"),
    ("MIN", "MAX"),
    ("chmin", "chmax"),
    ("ckmin", "ckmax"),
    ("min_element", "max_element"),
    ("min_by_key", "max_by_key"),
    ("lower_bound", "upper_bound"),
    ("bisect_left", "bisect_right"),
    ("floor", "ceil"),
    ("floorKey", "lowerKey"),
    ("ceilingKey", "higherKey"),
];
/// Named infinities, without spaces or `std::`, each with a value that is too small.
const INFINITIES: [(&str, &str); 4] = [
    ("INT_MAX INT32_MAX Integer.MAX_VALUE i32::MAX u32::MAX numeric_limits<int>::max()", "1000000"),
    (
        "LLONG_MAX LONG_MAX LONG_LONG_MAX INT64_MAX Long.MAX_VALUE i64::MAX u64::MAX usize::MAX numeric_limits<longlong>::max() numeric_limits<ll>::max()",
        "1000000000",
    ),
    ("float('inf') float(\"inf\") math.inf sys.maxsize", "1000000000"),
    (
        "INT_MIN LONG_MIN LLONG_MIN Integer.MIN_VALUE Long.MIN_VALUE i32::MIN i64::MIN float('-inf') float(\"-inf\")",
        "0",
    ),
];
/// A longer list of numbers is a table, whose entries are left alone.
const LONGEST_LIST: usize = 20;

/// A number as it is written.
struct Literal<'s> {
    value: f64,
    is_real: bool,
    suffix: &'s str,
}

pub fn propose(proposals: &mut Proposals, chain: &Chain) {
    let code = proposals.code;
    for (place, operand) in chain.operands.iter().enumerate() {
        let before = place.checked_sub(1).map(|own| chain.operators[own]);
        let after = chain.operators.get(place).copied();
        let is_assigned = after.is_none() && before.is_some_and(|(sign, _)| code.text(sign) == "=");
        let (written, last) = (code.written(operand), operand.end - 1);
        let plain = written.replace("std::", "").replace(' ', "");
        let is_negative = code.text(operand.start) == "-";
        if let Some((_, small)) =
            INFINITIES.iter().find(|(names, _)| names.split(' ').any(|name| name == plain))
        {
            proposals.replace(operand.clone(), small);
        } else if code.is(last, Kind::Number) && operand.len() == 1 + usize::from(is_negative) {
            number(proposals, operand, before, after);
        } else if let Some(other) = partner(&[("true", "false"), ("True", "False")], written) {
            if is_assigned || code.before(operand.start) == "return" {
                proposals.replace(operand.clone(), other);
            }
        } else if is_negative && plain.to_lowercase().contains("inf")
            || is_assigned && plain.ends_with("[0]")
        {
            proposals.replace(operand.clone(), "0");
        } else if !is_declaration(code, operand) {
            calls(proposals, operand);
        }
    }
}

/// Whether the operand is the `min(int a, int b)` that starts a function.
fn is_declaration(code: &Code, operand: &Span) -> bool {
    matches!(code.before(operand.start), "def" | "fn")
        || code.is_name(operand.start.wrapping_sub(1))
}

fn calls(proposals: &mut Proposals, operand: &Span) {
    let code = proposals.code;
    for open in
        code.siblings(operand.clone()).filter(|&own| code.text(own) == "(" && own > operand.start)
    {
        let (name, arguments) = (open - 1..open, code.inside(open));
        let around = || Around::Expression(operand.clone());
        let is_plain = code
            .siblings(operand.start..open)
            .all(|own| matches!(code.text(own), "std" | "::" | "Math" | ".") || own == name.start);
        let last_comma =
            code.siblings(arguments.clone()).filter(|&own| code.text(own) == ",").last();
        let commas = code.siblings(arguments.clone()).filter(|&own| code.text(own) == ",").count();
        if let Some(other) = partner(&CONFUSED, code.before(open)) {
            proposals.add(name.clone(), other, around());
        }
        match code.before(open) {
            "abs" | "fabs" | "llabs" if is_plain && !arguments.is_empty() => {
                let call = open..code.after(open);
                proposals.add(operand.start..call.end, code.written(&call), around());
            }
            "abs" if code.syntax == Syntax::Rust && code.before(name.start) == "." => {
                proposals.add(name.start - 1..code.after(open), "", around());
            }
            "range" | "rep" | "REP" | "FOR" | "forn" if commas < 2 || code.syntax == Syntax::C => {
                let end = last_comma.map_or(arguments.start, |comma| comma + 1)..arguments.end;
                if !end.is_empty() {
                    stop_early(proposals, end);
                }
            }
            _ => {}
        }
    }
}

fn number(
    proposals: &mut Proposals,
    operand: &Span,
    before: Option<(usize, Level)>,
    after: Option<(usize, Level)>,
) {
    let code = proposals.code;
    let (index, parent) = (operand.end - 1, code.parent(operand.start));
    let is_in_table = parent.is_some_and(|open| {
        let mut items = code.siblings(code.inside(open));
        before.is_none() && code.text(operand.end) != ";" && items.nth(2 * LONGEST_LIST).is_some()
    });
    let is_exit_code = code.before(operand.start) == "return"
        && code.function(index).is_some_and(|name| code.text(name) == "main");
    let Some(literal) = Literal::read(code.text(index)).filter(|_| !is_in_table && !is_exit_code)
    else {
        return;
    };
    let Literal { value, suffix, .. } = literal;
    let sign = if operand.len() == 2 { -1.0 } else { 1.0 };
    let is_constant = code.needs_constants(index);
    let tightest = [before, after]
        .into_iter()
        .flatten()
        .reduce(|one, other| if other.1 > one.1 { other } else { one });
    let operator = before.map_or("", |(own, _)| code.text(own));
    let steps: &[f64] = match tightest.map(|(_, level)| level) {
        _ if value > 1e6 || value.fract() != 0.0 => &[],
        None if is_constant => &[],
        // `x < 6` would be the same as the mutant `x <= 5`.
        Some(Level::Comparison) if matches!(operator, "<" | ">=") => &[-1.0],
        Some(Level::Comparison) if matches!(operator, "<=" | ">") => &[1.0],
        Some(Level::Sum) if value == 1.0 => &[1.0],
        Some(Level::Assignment) => &[1.0, -1.0],
        Some(Level::LooseBits | Level::Bits | Level::Shift | Level::Product | Level::Power) => &[],
        _ if value == 0.0 => &[1.0],
        _ => &[1.0, -1.0],
    };
    let mut values = Vec::from_iter(steps.iter().map(|step| sign * value + step));
    let is_exponent =
        matches!(operator, "<<" | "**") && after.is_none_or(|(_, level)| level != Level::Shift);
    let is_decimal = operator == "**" && code.text(operand.start.wrapping_sub(2)) == "10";
    let smaller = match value {
        12.0.. if is_decimal => Some(9.0),
        4.0.. if is_decimal => Some(value - (value / 4.0).floor()),
        40.0.. if is_exponent => Some(30.0),
        15.0.. if is_exponent => Some(value - (value / 4.0).floor()),
        1e12.. => Some(1e9),
        1e8.. => Some(1e6),
        50.0.. => Some((value / 2.0).floor()),
        _ => None,
    };
    values.extend(smaller.map(|smaller| sign * smaller));
    values.extend((sign < 0.0 && value > 1.0).then_some(0.0));
    for value in values {
        proposals.replace(operand.clone(), &literal.rewritten(value));
    }
    let is_wide = suffix.to_lowercase().ends_with('l') && !literal.is_real && value < 2e9;
    if is_wide && code.syntax.has_c_statements() {
        proposals.add(
            index..index + 1,
            code.text(index).trim_end_matches(['l', 'L']),
            Around::Nothing,
        );
    }
}

impl<'s> Literal<'s> {
    fn read(text: &'s str) -> Option<Self> {
        if let Some(rest) = text.strip_prefix("0x") {
            let digits = rest.trim_end_matches(['l', 'L', 'u', 'U']);
            let value = u64::from_str_radix(digits, 16).ok()? as f64;
            // A small one is a mask or a byte for `memset`.
            return (value > 1e8).then_some(Self {
                value,
                is_real: false,
                suffix: &rest[digits.len()..],
            });
        }
        let (digits, suffix) = text.split_at(
            text.find(|letter: char| letter.is_alphabetic() && letter != 'e' && letter != 'E')
                .unwrap_or(text.len()),
        );
        let is_known = !suffix.starts_with(['b', 'B', 'o', 'O', 'X', 'j']);
        let value = digits
            .replace(['_', '\''], "")
            .parse()
            .ok()
            .filter(|value: &f64| is_known && value.is_finite())?;
        Some(Self { value, is_real: digits.contains(['.', 'e', 'E']), suffix })
    }

    /// Another value, written with the same type.
    fn rewritten(&self, value: f64) -> String {
        // Adding zero turns -0 into 0.
        match (value + 0.0, self.suffix) {
            (value, suffix) if self.is_real && value.abs() >= 1e4 => format!("{value:e}{suffix}"),
            (value, suffix) if self.is_real => format!("{value:.1}{suffix}"),
            (value, suffix) => format!("{value}{suffix}"),
        }
    }
}
