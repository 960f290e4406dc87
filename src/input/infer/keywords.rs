//! Turns a statement's words, such as "distinct", "permutation" or "prime", into rules.

use super::draft::Draft;
use super::render::quoted;
use super::rules::Kind;
use super::stated::{add_bounds, compare, distinct_rows, fields_of};
use super::statement::{Comparison, Relation, Sentence};
use super::term::{FieldId, Function, Name, Term};

pub fn apply(draft: &mut Draft) {
    for (index, sentence) in draft.statement.sentences.iter().enumerate() {
        let subjects = draft.subjects(index);
        // "n distinct integers a_i" is about the integers, and not about their count.
        let is_value = |&&field: &&FieldId| !draft.layout.fields[field].is_count;
        let values = Vec::from_iter(subjects.iter().filter(is_value).copied());
        let mut is_understood =
            distinct(draft, sentence, &values) | coprime(draft, sentence, &subjects);
        for &field in &values {
            is_understood |= permutation(draft, sentence, field)
                | order(draft, sentence, field)
                | listed(draft, sentence, field);
        }
        for &field in &subjects {
            is_understood |= sign(draft, sentence, field);
        }
        is_understood |= letter_count(draft, sentence, &subjects);
        draft.understood[index] |= divisibility(draft, sentence) | is_understood;
    }
    // The legend often says "permutation" or "distinct" once, and the input section relies on that.
    for sentence in &draft.statement.legend {
        for field in Vec::from_iter(sentence.topic.iter().flat_map(|key| draft.fields_named(key))) {
            let rules = &draft.rules.fields[field];
            let is_whole = draft
                .layout
                .series_length(field)
                .is_some_and(|length| rules.highs.contains(length));
            if draft.layout.fields[field].length.is_some()
                && (is_whole || rules.highs.is_empty())
                && sentence.says(&["given", "you have"])
            {
                permutation(draft, sentence, field);
            }
        }
    }
}

fn distinct(draft: &mut Draft, sentence: &Sentence, fields: &[FieldId]) -> bool {
    let words = [
        "distinct",
        "different",
        "unique",
        "no two",
        "at most once",
        "not coincide",
        "no duplicate",
        "twice",
        "more than once",
        "異なる",
    ];
    let exceptions = [
        "not necessarily",
        "may ",
        "can coincide",
        "can be",
        "number of d",
        "not guaranteed",
        "might ",
    ];
    if !sentence.says(&words) || sentence.says(&exceptions) {
        return false;
    }
    let layout = draft.layout;
    let Some(&last) = fields.last() else { return false };
    let on_its_line = Vec::from_iter(fields.iter().copied().filter(|&field| {
        layout.fields[field].line == layout.fields[last].line
            && layout.fields[field].length.is_none()
    }));
    let is_test_case = draft.statement.has_test_cases && layout.fields[last].blocks.len() == 1;
    if on_its_line.len() > 1 && layout.rows_of(last).is_some() && !is_test_case {
        return distinct_rows(draft, last);
    }
    if let [x, y, other_x, other_y] = on_its_line[..]
        && sentence.says(&["cell", "point", "position", "square"])
    {
        let differs =
            |one, other| Comparison::new(Term::Field(one), Relation::Unequal, Term::Field(other));
        return draft.attempt_condition(vec![differs(x, other_x), differs(y, other_y)]);
    }
    let is_a_bound =
        |&field: &FieldId| draft.rules.fields[last].highs.contains(&Term::Field(field));
    let on_its_line = Vec::from_iter(on_its_line.into_iter().filter(|field| !is_a_bound(field)));
    let mut holds = false;
    for (place, &one) in on_its_line.iter().enumerate() {
        for &other in &on_its_line[..place] {
            holds |= draft.attempt_condition(vec![Comparison::new(
                Term::Field(other),
                Relation::Unequal,
                Term::Field(one),
            )]);
        }
    }
    for &field in fields.iter().filter(|&&field| {
        layout.fields[field].length.is_some() || layout.rows_of(field).is_some() && !is_test_case
    }) {
        holds |= draft.attempt_modifier(field, "distinct");
    }
    holds
}

fn permutation(draft: &mut Draft, sentence: &Sentence, field: FieldId) -> bool {
    let is_stated =
        sentence.says(&["permutation", "順列", "並べ替え"]) || sentence.says(&["exactly once"]);
    is_stated && make_permutation(draft, field)
        || sentence.says(&["exactly twice"]) && make_pairs(draft, field)
}

pub fn make_permutation(draft: &mut Draft, field: FieldId) -> bool {
    let Some(length) = draft.layout.series_length(field) else { return false };
    draft.rules.fields[field].kind == Kind::Integer
        && [1, 0].into_iter().any(|first| {
            draft.attempt_on(field, |rules| {
                // Bounds such as `p_i < i` stay. A constant one is implied, or of no use.
                rules.highs.retain(|high| !high.is_constant());
                rules.lows.push(first.into());
                rules.highs.push(length.clone().plus(first - 1));
                rules.is_stated = true;
                rules.add("distinct");
            })
        })
}

/// Makes an array of `2 * n` values hold each of 1 to `n` twice.
pub fn make_pairs(draft: &mut Draft, field: FieldId) -> bool {
    let Some(Term::Binary('*', copies, values)) = &draft.layout.fields[field].length else {
        return false;
    };
    let Some(copies) = copies.integer() else { return false };
    draft.attempt_on(field, |rules| {
        (rules.kind, rules.is_stated) =
            (Kind::Multiset { values: (**values).clone(), copies }, true)
    })
}

fn order(draft: &mut Draft, sentence: &Sentence, field: FieldId) -> bool {
    let words =
        ["sorted", "ascending", "descending", "increasing", "decreasing", "chronological", "昇順"];
    if !sentence.says(&words)
        || sentence.says(&["not necessarily", "order of numbers", "order of their"])
        || !draft.rules.fields[field].is_number()
    {
        return false;
    }
    let is_sorted = draft.attempt_order(field);
    if is_sorted && (!sentence.says(&["non", "sorted"]) || sentence.says(&["strictly"])) {
        draft.attempt_modifier(field, "distinct");
    }
    is_sorted
}

/// Applies "is 0 or 1" and `x ∈ {-1, 1}`.
fn listed(draft: &mut Draft, sentence: &Sentence, field: FieldId) -> bool {
    let rules = &draft.rules.fields[field];
    let mut values = sentence.listed.clone();
    values.sort_unstable();
    values.dedup();
    let ([low, .., high], Kind::Integer, []) = (&values[..], &rules.kind, &rules.highs[..]) else {
        return false;
    };
    if high - low + 1 == values.len() as i128 {
        return add_bounds(draft, field, Some((*low).into()), Some((*high).into()));
    }
    draft.attempt_on(field, |rules| {
        (rules.kind, rules.is_stated) =
            (Kind::Choice(values.iter().map(i128::to_string).collect()), true)
    })
}

/// Applies "S contains at least one `#`" and "there is exactly one `S`".
fn letter_count(draft: &mut Draft, sentence: &Sentence, fields: &[FieldId]) -> bool {
    let count = match () {
        _ if sentence.says(&["exactly one", "exactly once"]) => "1",
        _ if sentence.says(&["at least one", "at least once", "one or more", "there exist"]) => {
            "at least 1"
        }
        _ => return false,
    };
    let letters = sentence.quoted.iter().filter(|letter| letter.len() == 1);
    if sentence.says(&[" or "]) && letters.clone().count() > 1 {
        return false;
    }
    let mut holds = false;
    for letter in letters {
        for &field in fields {
            let modifier = format!("with {count} {}", quoted(letter));
            holds |=
                draft.rules.fields[field].is_text() && draft.attempt_modifier(field, &modifier);
        }
    }
    holds
}

/// Applies "is prime", "is even" and "is divisible by".
fn divisibility(draft: &mut Draft, sentence: &Sentence) -> bool {
    let remainder_is = |draft: &mut Draft, name: &Name, divisor: &Term, rest: i128| {
        let remainder = Term::Binary('%', Term::Name(name.clone()).into(), divisor.clone().into());
        compare(draft, &Comparison::new(remainder, Relation::Equal, rest.into()))
    };
    let mut holds = false;
    for (name, word) in &sentence.qualities {
        holds |= match *word {
            "prime" => fields_of(draft, name)
                .into_iter()
                .any(|field| draft.attempt_modifier(field, "prime")),
            _ => remainder_is(draft, name, &2.into(), (*word == "odd").into()),
        };
    }
    for (name, divisor) in &sentence.multiples {
        holds |= remainder_is(draft, name, divisor, 0);
    }
    if !holds && sentence.says(&[" prime"]) && !sentence.says(&["not necessarily"]) {
        // "The prime modulus" names no value, but only a modulus is always so large.
        let is_modulus =
            |&field: &FieldId| draft.layout.fields[field].seen.is_some_and(|seen| seen.0 > 10_000);
        let moduli = Vec::from_iter((0..draft.layout.fields.len()).filter(is_modulus));
        holds = moduli.into_iter().any(|field| draft.attempt_modifier(field, "prime"));
    }
    holds
}

fn sign(draft: &mut Draft, sentence: &Sentence, field: FieldId) -> bool {
    if draft.rules.fields[field].kind != Kind::Integer {
        return false;
    }
    let mut holds = false;
    if draft.rules.fields[field].lows.is_empty() {
        let least = if sentence.says(&["non - negative", "nonnegative"]) {
            Some(0)
        } else {
            sentence.says(&["positive", "natural"]).then_some(1)
        };
        holds |= least.is_some_and(|least| add_bounds(draft, field, Some(least.into()), None));
    }
    holds
}

fn coprime(draft: &mut Draft, sentence: &Sentence, fields: &[FieldId]) -> bool {
    let mut holds = false;
    for (place, &one) in fields
        .iter()
        .enumerate()
        .filter(|_| sentence.says(&["coprime", "co - prime", "relatively prime", "互いに素"]))
    {
        for &other in &fields[..place] {
            let divisor = Term::Call(Function::Gcd, vec![Term::Field(other), Term::Field(one)]);
            holds |=
                draft.attempt_condition(vec![Comparison::new(divisor, Relation::Equal, 1.into())]);
        }
    }
    holds
}
