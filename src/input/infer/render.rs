//! Writes a draft in the format language.

use super::layout::{Field, Layout, Part};
use super::rules::{GraphRules, Kind, Rules};
use super::shape::Rounds;
use super::term::{FieldId, Function, Term};

/// Stands for a bound that is not known yet.
const OPEN: i128 = 10i128.pow(36);
const RESERVED: [&str; 14] =
    ["i", "in", "or", "and", "sum", "min", "max", "abs", "len", "gcd", "end", "up", "per", "until"];

/// A name for each field: the statement's, or else a usual one.
pub fn names(layout: &Layout) -> Vec<String> {
    let mut names: Vec<String> = Vec::new();
    for (index, field) in layout.fields.iter().enumerate() {
        let is_free = |name: &String| {
            let clashes = |(other, own): (usize, &String)| {
                own == name && (field.tag.is_none() || layout.is_visible(other, index))
            };
            !RESERVED.contains(&&**name) && !names.iter().enumerate().any(clashes)
        };
        let counts_cases = index == 0
            && matches!(layout.body[..], [_, Part::Repeat(block)] if layout.blocks[block].body.len() > 1);
        let is_before_text = |next: &Field| next.line == field.line + 1 && next.seen.is_none();
        let may_be_a_width = field.seen.is_some()
            && field.length.is_none()
            && layout.fields.iter().any(is_before_text);
        let usual = match () {
            _ if field.is_count && counts_cases => "t",
            _ if field.is_count || may_be_a_width => "nmkqp",
            _ if field.seen.is_none() => "swz",
            _ if field.length.is_some() => "abcd",
            _ => "xyzwuvabcdefgh",
        };
        let is_stated = |name: &String| {
            layout.fields.iter().any(|other| other.stated_name.as_ref() == Some(name))
        };
        let own = field.stated_name.as_ref().map(|name| {
            name.replace(|letter: char| !letter.is_ascii_alphanumeric() && letter != '_', "")
        });
        let choices = match own {
            Some(name) => vec![name],
            None => Vec::from_iter(usual.chars().map(String::from).filter(|name| !is_stated(name))),
        };
        let stem = choices.first().map_or("v", |name| name);
        let numbered = (2..).map(|number| format!("{stem}{number}"));
        let name = choices.iter().cloned().chain(numbered).find(is_free);
        names.extend(name);
    }
    names
}

/// The parts of a draft that are written.
pub struct Outline<'a> {
    pub layout: &'a Layout<'a>,
    pub rules: &'a Rules,
    pub names: &'a [String],
}

pub fn format(draft: &Outline) -> String {
    let mut writer = Writer { draft, ranges: draft.rules.ranges(), text: String::new(), depth: 0 };
    writer.parts(&draft.layout.body);
    writer.sums(None);
    writer.text
}

struct Writer<'a> {
    draft: &'a Outline<'a>,
    ranges: Vec<(f64, f64)>,
    text: String,
    depth: usize,
}

impl Writer<'_> {
    fn write(&mut self, line: &str) {
        self.text += &format!("{}{line}\n", "  ".repeat(self.depth));
    }

    fn parts(&mut self, parts: &[Part]) {
        for part in parts {
            match part {
                &Part::Line(line) => self.line(line, None, 0),
                &Part::Repeat(block) => self.block(block),
                Part::Either(branches) => {
                    for (index, (tag, line)) in branches.iter().enumerate() {
                        self.write(if index == 0 { "either {" } else { "} or {" });
                        self.depth += 1;
                        self.line(*line, Some(quoted(tag)), 0);
                        self.depth -= 1;
                    }
                    self.write("}");
                }
            }
        }
    }

    /// Writes `start`, the line's fields from `skipped` on, and the line's conditions.
    fn line(&mut self, line: usize, start: Option<String>, skipped: usize) {
        let items =
            self.draft.layout.lines[line][skipped..].iter().map(|&field| self.item(field, None));
        let items = Vec::from_iter(start.into_iter().chain(items));
        self.write(&if items.is_empty() { "blank".into() } else { items.join(" ") });
        for condition in
            self.draft.rules.conditions.iter().filter(|condition| condition.line == line)
        {
            let parts = condition.any_of.iter().map(|it| {
                format!("{} {} {}", self.term(&it.left), it.relation.symbol(), self.term(&it.right))
            });
            self.write(&format!("require {}", Vec::from_iter(parts).join(" or ")));
        }
    }

    fn sums(&mut self, block: Option<usize>) {
        for (term, cap, is_per_case) in &self.draft.rules.sums {
            let outermost = term
                .fields()
                .last()
                .and_then(|&field| self.draft.layout.fields[field].blocks.first());
            if outermost.copied().filter(|_| *is_per_case) == block {
                let scope = if block.is_some() { " per repetition" } else { "" };
                self.write(&format!("sum {} <= {}{scope}", self.term(term), self.term(cap)));
            }
        }
    }

    fn block(&mut self, index: usize) {
        let (layout, rules) = (self.draft.layout, &self.draft.rules.blocks[index]);
        let block = &layout.blocks[index];
        let own = (0..layout.fields.len())
            .filter(|&field| layout.fields[field].blocks.last() == Some(&index));
        let own = Vec::from_iter(own);
        let uses_index = |&field: &FieldId| {
            let rules = &self.draft.rules.fields[field];
            match &layout.fields[field].length {
                Some(length) => length.uses_index(),
                None => rules.lows.iter().chain(&rules.highs).any(Term::uses_index),
            }
        };
        let has_inner_count = block.body.iter().any(|part| matches!(*part, Part::Repeat(inner) if layout.count_of(inner).is_some_and(Term::uses_index)));
        let has_counter = has_inner_count || own.iter().any(uses_index);
        let head = match &block.rounds {
            Rounds::Counted(count) => {
                if let (Some(graph), &[Part::Line(line)]) = (&rules.graph, &block.body[..]) {
                    return self.line(line, Some(self.graph(graph, count)), 2);
                }
                if let [field] = own[..]
                    && !has_counter
                    && !rules.is_distinct
                    && self.is_table(field)
                {
                    return self.write(&self.item(field, Some(count)));
                }
                let first =
                    own.iter().find_map(|&field| self.draft.rules.fields[field].first_index);
                self.count(count, has_counter.then_some(first.unwrap_or(1)))
            }
            Rounds::UntilEnd => "up to 1000 until end".into(),
            Rounds::UntilLine(line) => format!("up to 1000 until {}", quoted(line)),
        };
        let longest = own
            .iter()
            .filter(|&&field| layout.fields[field].length.is_none())
            .flat_map(|&field| &layout.fields[field].series)
            .map(Vec::len)
            .max();
        let head = if longest > Some(1000) || longest.is_none() {
            head.replace("up to 1000 ", "")
        } else {
            head
        };
        self.write(&format!(
            "repeat {head}{} {{",
            if rules.is_distinct { " distinct" } else { "" }
        ));
        self.depth += 1;
        self.parts(&block.body);
        self.sums(Some(index));
        self.depth -= 1;
        self.write("}");
    }

    fn is_table(&self, field: FieldId) -> bool {
        let (layout, rules) = (self.draft.layout, &self.draft.rules.fields[field]);
        let has_condition =
            self.draft.rules.conditions.iter().any(|it| it.line == layout.fields[field].line);
        let is_summed =
            self.draft.rules.sums.iter().any(|(term, ..)| term.fields().contains(&field));
        let is_grid = matches!(&rules.kind, Kind::Word(letters) if !letters.contains(&b' '))
            && self.fixed_length(field).is_some();
        // In a matrix, `distinct` would mean all rows together.
        let is_matrix = layout.fields[field].length.is_some()
            && !rules.has("distinct")
            && !rules.lows.iter().chain(&rules.highs).any(Term::uses_index);
        layout.table_rows(field).is_some()
            && !has_condition
            && !is_summed
            && (is_matrix || is_grid && layout.fields[field].length.is_none())
    }

    fn graph(&self, graph: &GraphRules, edges: &Term) -> String {
        let vertices = self.term(&graph.vertices);
        let call = if graph.is_tree {
            format!("tree({vertices})")
        } else {
            format!("graph({vertices}, {})", self.term(edges))
        };
        [&[&*call][..], &graph.modifiers].concat().join(" ")
    }

    fn count(&self, count: &Term, first_index: Option<i128>) -> String {
        match first_index {
            Some(first) => format!("i in {first}..{}", self.term(&count.clone().plus(first - 1))),
            None => self.term(count),
        }
    }

    fn fixed_length(&self, field: FieldId) -> Option<&Term> {
        let rules = &self.draft.rules.fields[field];
        rules.lows.iter().find(|low| rules.highs.contains(low))
    }

    /// With `rows`, the item is a grid or a matrix.
    fn item(&self, field: FieldId, rows: Option<&Term>) -> String {
        let (own, rules) = (&self.draft.layout.fields[field], &self.draft.rules.fields[field]);
        let bounds = |least, most| {
            (
                self.bound(&rules.lows, Function::Max, least),
                self.bound(&rules.highs, Function::Min, most),
            )
        };
        let lengths = |least| match self.fixed_length(field) {
            Some(length) => self.term(length),
            None => format!("{}, {}", bounds(least, OPEN).0, bounds(least, OPEN).1),
        };
        let mut modifiers = rules.modifiers.clone();
        let mut text = match &rules.kind {
            Kind::Integer => {
                let (low, high) = bounds(-OPEN, OPEN);
                let length = own.length.as_ref().filter(|_| modifiers == ["distinct"]);
                match length.map(|length| (self.term(length), self.term(&length.clone().plus(-1))))
                {
                    Some((length, _)) if low == "1" && high == length => {
                        return format!("{}:permutation({length})", self.draft.names[field]);
                    }
                    Some((length, last)) if low == "0" && high == last => {
                        return format!(
                            "{}:permutation({length}) zero_based",
                            self.draft.names[field]
                        );
                    }
                    _ => format!("int({low}, {high})"),
                }
            }
            &Kind::Real { decimals, is_fixed } => {
                let (low, high) = bounds(-10i128.pow(18), 10i128.pow(18));
                modifiers.extend(is_fixed.then(|| "fixed".into()));
                format!("real({low}, {high}, {decimals})")
            }
            Kind::Word(letters) => match rows.filter(|_| own.length.is_none()) {
                Some(rows) => {
                    format!("grid({}, {}, {})", alphabet(letters), self.term(rows), lengths(1))
                }
                None => format!("word({}, {})", alphabet(letters), lengths(0)),
            },
            Kind::Choice(tokens) => format!(
                "choice({})",
                Vec::from_iter(tokens.iter().map(|token| quoted(token))).join(", ")
            ),
            &Kind::Decimal { is_signed } => {
                modifiers.extend(is_signed.then(|| "signed".into()));
                format!("decimal({})", lengths(1))
            }
            Kind::Multiset { values, copies } => {
                return format!(
                    "{}:permutation({}) times {copies}",
                    self.draft.names[field],
                    self.term(values)
                );
            }
            Kind::Joined(items) => return items.clone(),
        };
        if let Some(length) = &own.length {
            text.extend(rows.map(|rows| format!("[{}]", self.term(rows))));
            let has_counter = rules.lows.iter().chain(&rules.highs).any(Term::uses_index);
            text += &format!(
                "[{}]",
                self.count(length, has_counter.then_some(rules.first_index.unwrap_or(1)))
            );
        }
        modifiers.sort_by_key(|modifier| !modifier.starts_with("sorted"));
        [vec![format!("{}:{text}", self.draft.names[field])], modifiers].concat().join(" ")
    }

    /// Joins the bounds of one side with `max` or `min`, without those that another one implies.
    fn bound(&self, bounds: &[Term], function: Function, open: i128) -> String {
        let implies = |one: &Term, other: &Term| {
            let ((least, most), (other_least, other_most)) =
                (one.range(&self.ranges), other.range(&self.ranges));
            match function {
                Function::Max => {
                    least >= other_most || (0..3).any(|step| *one == other.clone().plus(step))
                }
                _ => most <= other_least || (0..3).any(|step| *one == other.clone().plus(-step)),
            }
        };
        let mut kept: Vec<Term> = Vec::new();
        for bound in bounds {
            if !kept.iter().any(|known| implies(known, bound)) {
                kept.retain(|known| !implies(bound, known));
                kept.push(bound.clone());
            }
        }
        match &kept[..] {
            [] => number(open),
            [only] => self.term(only),
            _ => self.term(&Term::Call(function, kept)),
        }
    }

    fn term(&self, term: &Term) -> String {
        match term {
            &Term::Integer(value) => number(value),
            Term::Fraction(digits) => digits.clone(),
            Term::Name(name) => name.base.clone(),
            &Term::Field(field) => self.draft.names[field].clone(),
            Term::Index => "i".into(),
            Term::Call(Function::At, parts) => {
                format!("{}[{}]", self.term(&parts[0]), self.term(&parts[1]))
            }
            Term::Call(function, arguments) => {
                let arguments =
                    Vec::from_iter(arguments.iter().map(|argument| self.term(argument))).join(", ");
                match function {
                    Function::Element => format!("{arguments}[i]"),
                    _ => format!("{}({arguments})", format!("{function:?}").to_lowercase()),
                }
            }
            Term::Binary(operator, left, right) => {
                let binding =
                    |operator| ["+-", "*/%", "^"].iter().position(|level| level.contains(operator));
                let side = |side: &Term, is_right: bool| match side {
                    &Term::Binary(inner, ..)
                        if binding(inner) < binding(*operator)
                            || is_right && binding(inner) == binding(*operator)
                            || inner == '^' && *operator == '^' =>
                    {
                        format!("({})", self.term(side))
                    }
                    Term::Integer(..0) if is_right || *operator == '^' => {
                        format!("({})", self.term(side))
                    }
                    _ => self.term(side),
                };
                match operator {
                    '-' if **left == Term::Integer(0) => format!("-{}", side(right, true)),
                    _ => format!("{} {operator} {}", side(left, false), side(right, true)),
                }
            }
        }
    }
}

/// Writes a round number like `2e5`.
fn number(value: i128) -> String {
    let digits = value.to_string();
    let leading = digits.trim_end_matches('0');
    match digits.len() - leading.len() {
        zeros @ 4.. if zeros > 5 || leading.trim_start_matches('-').len() == 1 => {
            format!("{leading}e{zeros}")
        }
        _ => digits,
    }
}

pub fn quoted(text: &str) -> String {
    format!("\"{}\"", text.replace('\\', "\\\\").replace('"', "\\\""))
}

/// Writes sorted letters with ranges. A dash comes first, where it cannot make a range.
fn alphabet(letters: &[u8]) -> String {
    let mut text = String::from(if letters.contains(&b'-') { "-" } else { "" });
    let others = Vec::from_iter(
        letters.iter().filter(|&&letter| letter != b'-').map(|&letter| letter as char),
    );
    let is_next = |left: &char, right: &char| {
        left.is_ascii_alphanumeric()
            && right.is_ascii_alphanumeric()
            && *left as u8 + 1 == *right as u8
    };
    for run in others.chunk_by(is_next) {
        match run {
            [first, _, _, .., last] => text.extend([first, &'-', last]),
            _ => text.extend(run),
        }
    }
    quoted(&text)
}
