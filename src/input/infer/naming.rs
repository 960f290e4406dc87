//! Matches the fields of a layout with the names that a statement gives, keeping both in order.

use super::layout::{Field, Layout, Part};
use super::sample::decimals;
use super::statement::{Declared, Statement};
use super::term::{FieldId, Term};

const UNNAMED_FIELD: f64 = -0.7;
/// One name for one more field, as `A_i` for each of `A_1 A_2 A_3`.
const SHARED_NAME: f64 = -0.6;

/// Sets each field's `stated_name`. Returns how well the layout fits the statement.
pub fn name_fields(layout: &mut Layout, statement: &Statement) -> f64 {
    if statement.names.is_empty() {
        return 0.0;
    }
    let mut fit = 0.0;
    // Queries whose form is not stated share the names that come after the tag's name.
    let mut unstated: Vec<Vec<FieldId>> = Vec::new();
    for line in &layout.lines {
        let Some(tag) = line.first().and_then(|&field| layout.fields[field].tag) else { continue };
        match statement.query(tag, line.len()) {
            Some(names) => line
                .iter()
                .zip(names)
                .for_each(|(&field, name)| layout.fields[field].stated_name = Some(name.clone())),
            None => unstated.push(line.clone()),
        }
    }
    let in_queries =
        Vec::from_iter(layout.fields.iter().filter_map(|field| field.stated_name.clone()));
    let plain = Vec::from_iter(
        (0..layout.fields.len()).filter(|&field| layout.fields[field].tag.is_none()),
    );
    let (score, matches) = align(layout, &plain, &statement.names, &in_queries);
    for &(field, name) in &matches {
        layout.fields[field].stated_name = Some(statement.names[name].key.clone());
    }
    for &(field, name) in &matches {
        fit += count_fit(layout, field, &statement.names[name], statement);
    }
    for pair in matches.windows(2) {
        let [one, other] = [pair[0].1, pair[1].1].map(|name| statement.names[name].sentence);
        let shares_line = layout.fields[pair[0].0].line == layout.fields[pair[1].0].line;
        if shares_line != (one == other) {
            fit -= if other.1 { 3.0 } else { 1.0 };
        }
    }
    fit += formulas_fit(layout, statement);
    let rest = Vec::from_iter(
        statement
            .names
            .iter()
            .enumerate()
            .filter(|(index, _)| matches.iter().all(|&(_, name)| name != *index))
            .map(|(_, name)| name.clone()),
    );
    for line in unstated {
        let after_tag = rest.get(usize::from(rest.len() > line.len())..).unwrap_or_default();
        for (field, name) in align(layout, &line, after_tag, &[]).1 {
            layout.fields[field].stated_name = Some(after_tag[name].key.clone());
        }
    }
    let has_cases = matches!(layout.body[..], [Part::Line(_), .., Part::Repeat(_)])
        && layout.fields.first().is_some_and(|field| field.is_count);
    let is_all_cases = has_cases && layout.body.len() == 2;
    fit + score
        + 2.0 * f64::from(statement.has_test_cases && has_cases)
        + 3.0 * f64::from(statement.starts_with_cases() && is_all_cases)
}

/// The best match in order, with its score. `elsewhere` are names that need no field here.
fn align(
    layout: &Layout,
    fields: &[FieldId],
    names: &[Declared],
    elsewhere: &[String],
) -> (f64, Vec<(FieldId, usize)>) {
    let unused = |name: &Declared| {
        if name.is_certain && !elsewhere.contains(&name.key) { -2.0 } else { 0.0 }
    };
    let skipping = |names: &[Declared]| names.iter().map(unused).sum::<f64>();
    // `best[k]` is the best match of the fields so far in which name `k - 1` was used last.
    let mut best = vec![(f64::NEG_INFINITY, Vec::new()); names.len() + 1];
    best[0].0 = 0.0;
    for &field in fields {
        let mut next = Vec::from_iter(
            best.iter().map(|(score, matches)| (score + UNNAMED_FIELD, matches.clone())),
        );
        for (index, name) in names.iter().enumerate() {
            let fit = field_fit(&layout.fields[field], name);
            for used in 0..=index + usize::from(name.is_indexed) {
                let gain = if used > index {
                    SHARED_NAME + (fit - 4.0).min(0.0) / 2.0
                } else {
                    fit + skipping(&names[used..index])
                };
                if best[used].0 + gain > next[index + 1].0 {
                    next[index + 1] =
                        (best[used].0 + gain, [&best[used].1[..], &[(field, index)]].concat());
                }
            }
        }
        best = next;
    }
    let finished = best
        .into_iter()
        .enumerate()
        .map(|(used, (score, matches))| (score + skipping(&names[used..]), matches));
    finished.max_by(|left, right| left.0.total_cmp(&right.0)).unwrap_or_default()
}

fn field_fit(field: &Field, name: &Declared) -> f64 {
    let is_number = field.tokens().take(100).all(|token| decimals(token).is_some());
    let shape = match (name.is_indexed, field.length.is_some()) {
        (true, true) => 1.0,
        (true, false) if field.is_repeated() || !is_number => 0.8,
        (true, false) => -1.5,
        (false, true) => -1.5,
        (false, false) => 0.8,
    };
    let is_misplaced = name.is_array.is_some_and(|is_array| is_array != field.length.is_some());
    let shape = if is_misplaced && is_number && !name.is_text { shape - 2.5 } else { shape };
    let has_bounds = name.bounds != (None, None);
    let values = match field.seen {
        Some((least, most)) if !name.allows(least, most) => -6.0,
        _ if !is_number && has_bounds => -4.0,
        _ if name.is_text => {
            if is_number {
                -0.5
            } else {
                1.0
            }
        }
        _ if is_number && name.is_certain => 1.0,
        _ => 0.0,
    };
    1.5 + shape + values
}

/// Whether the field is counted by the value that the statement counts it by.
fn count_fit(layout: &Layout, field: FieldId, name: &Declared, statement: &Statement) -> f64 {
    let own = &layout.fields[field];
    let counts =
        own.length.iter().chain(own.blocks.iter().filter_map(|&block| layout.count_of(block)));
    let counters = Vec::from_iter(
        counts
            .flat_map(|count| count.fields())
            .filter_map(|field| layout.fields[field].stated_name.as_ref()),
    );
    let is_declared = |counter: &&String| {
        layout.fields[..field].iter().any(|other| other.stated_name.as_ref() == Some(counter))
    };
    let stated = Vec::from_iter(name.counted_by.iter().filter(is_declared));
    let hits = stated.iter().filter(|counter| counters.contains(counter)).count();
    let is_in_a_list = own.blocks.len() > usize::from(statement.has_test_cases);
    match hits {
        _ if stated.is_empty() && is_in_a_list && !name.is_indexed => {
            if name.sentence.1 {
                -2.5
            } else {
                -1.0
            }
        }
        _ if stated.is_empty() => 0.0,
        0 if own.seen.is_none() && own.length.is_none() => 0.0,
        0 => -1.5,
        _ => 1.0 + 0.5 * hits as f64,
    }
}

/// Whether the statement has each length that is more than a plain count, such as `n - 1`.
fn formulas_fit(layout: &Layout, statement: &Statement) -> f64 {
    let counts = (0..layout.blocks.len()).filter_map(|block| layout.count_of(block));
    let lengths = layout.fields.iter().filter_map(|field| field.length.as_ref()).chain(counts);
    let is_spelt_out = |count: i128| {
        let words = ["five", "six", "seven", "eight", "nine", "ten", "eleven", "twelve"];
        let word = usize::try_from(count - 5).ok().and_then(|place| words.get(place));
        word.is_some_and(|word| statement.says(&[&format!(" {word} ")]))
            || ["lines", "integers", "rows"]
                .iter()
                .any(|noun| statement.says(&[&format!(" {count} {noun} ")]))
    };
    let fit = |length: &Term| match length {
        Term::Binary(..) if is_written(length, layout, statement) => 1.0,
        Term::Binary(..) => -2.0,
        &Term::Integer(count) if is_spelt_out(count) => 3.5,
        _ => 0.0,
    };
    lengths.map(fit).sum()
}

/// Whether the statement has the formula, in any spacing.
pub fn is_written(term: &Term, layout: &Layout, statement: &Statement) -> bool {
    fn spell(term: &Term, layout: &Layout) -> Option<String> {
        Some(match term {
            Term::Integer(value) => value.to_string(),
            Term::Index => "i".into(),
            &Term::Field(field) => layout.fields[field].stated_name.clone()?,
            Term::Binary(sign, left, right) => {
                format!("{}{sign}{}", spell(left, layout)?, spell(right, layout)?)
            }
            _ => return None,
        })
    }
    spell(term, layout).is_some_and(|text| statement.has_formula(&text))
}
