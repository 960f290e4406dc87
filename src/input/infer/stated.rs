//! Turns the comparisons of a statement into bounds, modifiers and conditions.

use super::draft::Draft;
use super::rules::{FieldRules, Kind};
use super::statement::{Comparison, Relation};
use super::term::{FieldId, Function, Name, Term};

pub fn apply(draft: &mut Draft) {
    let statement = draft.statement;
    for (index, sentence) in statement.sentences.iter().enumerate() {
        let is_about_input = |comparison: &&Comparison| {
            comparison.names().iter().any(|name| !fields_of(draft, name).is_empty())
        };
        let comparisons = Vec::from_iter(sentence.comparisons.iter().filter(is_about_input));
        if comparisons.is_empty() {
            continue;
        }
        let is_one_of_them = comparisons.len() > 1
            && sentence.says(&[" or "])
            && comparisons.iter().all(|it| it.relation == Relation::Unequal);
        draft.understood[index] |= if is_one_of_them {
            let side = |pick: fn(&Comparison) -> &Term| {
                Term::Call(Function::Tuple, comparisons.iter().map(|it| pick(it).clone()).collect())
            };
            compare(
                draft,
                &Comparison::new(side(|it| &it.left), Relation::Unequal, side(|it| &it.right)),
            )
        } else {
            Vec::from_iter(
                comparisons.iter().map(|it| compare(draft, it) || compare_elements(draft, it)),
            )
            .iter()
            .all(|&holds| holds)
        };
    }
    for (index, sentence) in statement.sentences.iter().enumerate() {
        for (term, cap) in &sentence.sums {
            let subjects = if term.is_some() { Vec::new() } else { draft.subjects(index) };
            let texts = subjects.into_iter().filter(|&field| draft.rules.fields[field].is_text());
            let terms =
                Vec::from_iter(texts.map(|field| Term::call(Function::Len, Term::Field(field))));
            for term in term.iter().chain(&terms) {
                draft.understood[index] |= cap_sum(draft, term, cap);
            }
        }
        draft.understood[index] &= !sentence.is_loosened;
        for (names, low, high) in &sentence.ranges {
            let named = Vec::from_iter(names.iter().flat_map(|name| fields_of(draft, name)));
            let is_about_all = sentence.says(&[
                "all the numbers",
                "all numbers",
                "all number ",
                "all values",
                "all coordinates",
                "all the coordinates",
            ]);
            let subjects = match named.is_empty() {
                true if is_about_all => Vec::from_iter(0..draft.layout.fields.len()),
                true => draft.subjects(index),
                false => named,
            };
            for field in subjects {
                let (low, is_count) = (low.as_ref(), draft.layout.fields[field].is_count);
                let low = low.filter(|low| !is_count || low.integer() >= Some(0));
                let is_length =
                    sentence.says(&["length", "characters", "letters", "digits", "symbols"]);
                if draft.rules.fields[field].is_text() == is_length {
                    draft.understood[index] |= add_range(draft, field, low, high.as_ref());
                }
            }
        }
    }
    bound_by_later_values(draft);
}

pub fn fields_of(draft: &Draft, name: &Name) -> Vec<FieldId> {
    draft.fields_named(&draft.statement.key(name))
}

/// Replaces the names in `term` with the fields that `subject` can see.
fn bind(draft: &Draft, term: &Term, subject: FieldId) -> Option<Term> {
    let layout = draft.layout;
    let field_for = |name: &Name| {
        fields_of(draft, name)
            .into_iter()
            .rfind(|&field| field == subject || layout.is_visible(field, subject))
    };
    term.rewrite(&|part| match part {
        Term::Call(function @ (Function::Abs | Function::Sum), arguments) => {
            let field = field_for(arguments.first()?.name()?)?;
            let is_length = *function == Function::Abs && draft.rules.fields[field].is_text();
            (is_length || *function == Function::Sum).then(|| {
                Some(Term::call(
                    if is_length { Function::Len } else { *function },
                    Term::Field(field),
                ))
            })
        }
        Term::Name(name) => Some(match field_for(name) {
            Some(field) if field != subject && layout.fields[field].length.is_some() => {
                Some(Term::call(Function::Element, Term::Field(field)))
            }
            Some(field) => Some(Term::Field(field)),
            None => {
                (name.base == "i" && layout.fields[subject].is_repeated()).then_some(Term::Index)
            }
        }),
        _ => None,
    })
}

/// Applies the comparison to each field that it can be about. Returns whether any took it.
pub fn compare(draft: &mut Draft, comparison: &Comparison) -> bool {
    let Comparison { left, relation, right } = comparison;
    match (left, right) {
        (Term::Call(Function::Tuple, ours), Term::Call(Function::Tuple, theirs)) => {
            return *relation == Relation::Unequal && differ(draft, ours, theirs);
        }
        (Term::Name(one), Term::Name(other))
            if draft.statement.key(one) == draft.statement.key(other) =>
        {
            return each(fields_of(draft, one), |field| {
                relate_elements(draft, field, one, *relation, other)
            });
        }
        (Term::Name(name), &Term::Integer(value))
            if is_diagonal(name) && *relation == Relation::Equal =>
        {
            return each(fields_of(draft, name), |field| {
                draft.attempt_modifier(field, &format!("diagonal {value}"))
            });
        }
        (Term::Call(Function::Sum, summed), cap)
            if matches!(relation, Relation::AtMost | Relation::Less) =>
        {
            return cap_sum(
                draft,
                &summed[0],
                &cap.clone().plus(-i128::from(*relation == Relation::Less)),
            );
        }
        _ => {}
    }
    let mut subjects =
        Vec::from_iter(comparison.names().into_iter().flat_map(|name| fields_of(draft, name)));
    subjects.sort_unstable();
    subjects.dedup();
    each(subjects, |subject| {
        let (Some(left), Some(right)) = (bind(draft, left, subject), bind(draft, right, subject))
        else {
            return false;
        };
        [&left, &right].iter().any(|side| side.fields().contains(&subject))
            && constrain(draft, subject, Comparison::new(left, *relation, right))
    })
}

/// Applies a comparison that is about single elements, such as `A_1 = B_N`.
fn compare_elements(draft: &mut Draft, comparison: &Comparison) -> bool {
    let single = |key: &str| match draft.fields_named(key)[..] {
        [field] if !draft.layout.fields[field].is_repeated() => Some(Term::Field(field)),
        _ => None,
    };
    let place = |subscript: &str| {
        let (start, back) = subscript.split_once('-').unwrap_or((subscript, "0"));
        let start = start
            .parse::<u16>()
            .ok()
            .map(|number| i128::from(number).into())
            .or_else(|| single(start))?;
        Some(Term::plus(start, -i128::from(back.parse::<u16>().ok()?)))
    };
    let element = |name: &Name| match fields_of(draft, name)[..] {
        [field] if draft.layout.fields[field].length.is_some() => {
            Some(Term::Call(Function::At, vec![Term::Field(field), place(&name.subscript)?]))
        }
        _ => single(&draft.statement.key(name)),
    };
    let bound = comparison.map(|side| side.rewrite(&|part| part.name().map(element)));
    bound.is_some_and(|bound| draft.attempt_condition(vec![bound]))
}

fn each(fields: Vec<FieldId>, mut apply: impl FnMut(FieldId) -> bool) -> bool {
    fields.into_iter().filter(|&field| apply(field)).count() > 0
}

fn is_diagonal(name: &Name) -> bool {
    matches!(&*name.subscript, "i,i" | "ii")
}

/// Applies a comparison of two elements of one field, such as `A_i < A_{i+1}`.
fn relate_elements(
    draft: &mut Draft,
    field: FieldId,
    one: &Name,
    relation: Relation,
    other: &Name,
) -> bool {
    let are_neighbours = [one, other].iter().any(|name| name.subscript.contains(['+', '-']));
    match relation {
        _ if one == other => true,
        Relation::Equal => {
            one.subscript.chars().rev().eq(other.subscript.chars())
                && draft.attempt_modifier(field, "symmetric")
        }
        Relation::Unequal => !are_neighbours && draft.attempt_modifier(field, "distinct"),
        _ => {
            let is_sorted = draft.attempt_order(field);
            is_sorted && (relation == Relation::AtMost || draft.attempt_modifier(field, "distinct"))
        }
    }
}

/// Applies `(a, b) != (c, d)`.
fn differ(draft: &mut Draft, ours: &[Term], theirs: &[Term]) -> bool {
    let keys = |side: &[Term]| {
        let mut keys = Vec::from_iter(
            side.iter().filter_map(Term::name).map(|name| draft.statement.key(name)),
        );
        keys.sort();
        keys
    };
    let fields = Vec::from_iter(
        ours.iter().chain(theirs).flat_map(Term::names).flat_map(|name| fields_of(draft, name)),
    );
    let Some(&last) = fields.iter().max() else { return false };
    if keys(ours) == keys(theirs) {
        return distinct_rows(draft, last);
    }
    let pair = |(left, right)| {
        Some(Comparison::new(
            bind(draft, left, last)?,
            Relation::Unequal,
            bind(draft, right, last)?,
        ))
    };
    let any_of = ours.iter().zip(theirs).map(pair).collect::<Option<Vec<_>>>();
    any_of.is_some_and(|any_of| draft.attempt_condition(any_of))
}

pub fn distinct_rows(draft: &mut Draft, field: FieldId) -> bool {
    draft
        .layout
        .rows_of(field)
        .is_some_and(|block| draft.attempt(|rules| rules.blocks[block].is_distinct = true))
}

/// Makes a comparison a bound of `subject` if it can, and otherwise a condition.
fn constrain(draft: &mut Draft, subject: FieldId, comparison: Comparison) -> bool {
    let rules = &draft.rules.fields[subject];
    let itself = if rules.is_text() {
        Term::call(Function::Len, Term::Field(subject))
    } else {
        Term::Field(subject)
    };
    let gap = i128::from(comparison.relation == Relation::Less);
    let step = |bound: Term, sign: i128| match rules.kind {
        Kind::Real { decimals, .. } if gap == 1 => {
            bound.with(if sign < 0 { '-' } else { '+' }, Term::Fraction(format!("1e-{decimals}")))
        }
        _ => bound.plus(sign * gap),
    };
    let Comparison { left, relation, right } = comparison.clone();
    if let (Kind::Decimal { .. }, Term::Field(_), Term::Binary('^', _, exponent)) =
        (&rules.kind, &left, &right)
    {
        return add_bounds(draft, subject, Some(1.into()), Some((**exponent).clone()));
    }
    if matches!(rules.kind, Kind::Decimal { .. }) && left == Term::Integer(1) {
        return draft.attempt_modifier(subject, "nonzero");
    }
    let is_absolute =
        left == Term::call(Function::Abs, itself.clone()) && !right.fields().contains(&subject);
    let (low, high) = match (relation, isolate(&itself, left, right.clone())) {
        (Relation::Less | Relation::AtMost, _) if is_absolute => {
            (Some(step(right.clone(), -1).negated()), Some(step(right, -1)))
        }
        // `r^x` is more often a name with a mark than a power.
        (_, None)
            if [&comparison.left, &comparison.right].iter().any(|side| is_odd_power(side)) =>
        {
            return false;
        }
        (Relation::Unequal, _) | (_, None) => {
            limit_factors(draft, &comparison);
            return draft.attempt_condition(vec![comparison]);
        }
        (Relation::Equal, Some((bound, _))) => (Some(bound.clone()), Some(bound)),
        (_, Some((bound, true))) => (None, Some(step(bound, -1))),
        (_, Some((bound, false))) => (Some(step(bound, 1)), None),
    };
    add_bounds(draft, subject, low, high)
}

fn is_odd_power(term: &Term) -> bool {
    matches!(term, Term::Binary('^', base, exponent) if !base.is_constant() && !exponent.is_constant())
}

/// Solves `left <= right` for `unknown`. Returns its bound, and whether that is an upper bound.
fn isolate(unknown: &Term, left: Term, right: Term) -> Option<(Term, bool)> {
    let has = |term: &Term| term.parts().contains(&unknown);
    match (has(&left), has(&right), left) {
        (true, false, left) if left == *unknown => Some((right, true)),
        (true, false, Term::Binary(operator @ ('+' | '-'), one, other)) => {
            match (operator, has(&one)) {
                ('+', true) => isolate(unknown, *one, minus(right, *other)),
                ('+', false) => isolate(unknown, *other, minus(right, *one)),
                (_, true) => isolate(unknown, *one, right.with('+', *other)),
                (_, false) => isolate(unknown, minus(*one, right), *other),
            }
        }
        (false, true, left) => {
            isolate(unknown, right, left).map(|(bound, is_upper)| (bound, !is_upper))
        }
        _ => None,
    }
}

fn minus(left: Term, right: Term) -> Term {
    match right.integer() {
        Some(value) => left.plus(-value),
        None => left.with('-', right),
    }
}

/// `n * m <= 1e6` also bounds each of `n` and `m`.
fn limit_factors(draft: &mut Draft, comparison: &Comparison) {
    let Comparison { left, relation: Relation::AtMost, right } = comparison else { return };
    for (product, bound, is_upper) in [(left, right, true), (right, left, false)] {
        let is_product = matches!(product, Term::Binary('*', ..))
            && bound.integer().is_some_and(|bound| is_upper || bound == 1);
        for field in product.fields().into_iter().filter(|_| is_product) {
            let bound = Some(bound.clone());
            add_bounds(
                draft,
                field,
                bound.clone().filter(|_| !is_upper),
                bound.filter(|_| is_upper),
            );
        }
    }
}

pub fn add_bounds(
    draft: &mut Draft,
    field: FieldId,
    low: Option<Term>,
    high: Option<Term>,
) -> bool {
    let rules = &draft.rules.fields[field];
    if !rules.is_number() && !rules.is_text() {
        return false;
    }
    let uses_index = low.iter().chain(&high).any(|bound| bound.parts().contains(&&Term::Index));
    // `P_i < i` is often about `P_2` to `P_N`, and some statements count from 0.
    let is_short = draft
        .layout
        .series_length(field)
        .is_some_and(|length| matches!(length, Term::Binary('-', ..)));
    let firsts: &[Option<i128>] = match rules.first_index {
        None if uses_index && is_short => &[None, Some(2)],
        None if uses_index => &[None, Some(0)],
        known => &[known],
    };
    firsts.iter().any(|&first| {
        draft.attempt_on(field, |rules: &mut FieldRules| {
            rules.first_index = first;
            rules.is_stated |= high.is_some();
            rules.lows.extend(low.clone());
            rules.highs.extend(high.clone());
        })
    })
}

/// Adds bounds from prose, which is read less surely, on the sides that have none yet.
fn add_range(draft: &mut Draft, field: FieldId, low: Option<&Term>, high: Option<&Term>) -> bool {
    let rules = &draft.rules.fields[field];
    let usable = |bound: Option<&Term>, known: &[Term]| {
        bind(draft, bound.filter(|_| known.is_empty())?, field)
            .filter(|bound| !bound.fields().contains(&field))
    };
    match (usable(low, &rules.lows), usable(high, &rules.highs)) {
        (None, None) => !rules.highs.is_empty(),
        (low, high) => add_bounds(draft, field, low, high),
    }
}

/// Caps the total of `term` over all its values.
fn cap_sum(draft: &mut Draft, term: &Term, cap: &Term) -> bool {
    let named = term.names().into_iter().flat_map(|name| fields_of(draft, name));
    let Some(last) = named.chain(term.fields()).max() else { return false };
    let of_text = |field: FieldId| {
        draft.rules.fields[field].is_text().then(|| Term::call(Function::Len, Term::Field(field)))
    };
    let term = match bind(draft, term, last) {
        Some(Term::Field(field)) => of_text(field).or(Some(Term::Field(field))),
        bound => bound,
    };
    let (Some(term), Some(cap)) = (term, bind(draft, cap, last)) else { return false };
    let is_new = !draft.rules.sums.iter().any(|(known, ..)| *known == term);
    let holds = !is_new
        || [false, true].into_iter().any(|is_per_case| {
            draft.attempt(|rules| rules.sums.push((term.clone(), cap.clone(), is_per_case)))
        });
    let rules = &draft.rules.fields[last];
    if holds && rules.highs.is_empty() && term.fields() == [last] {
        add_bounds(draft, last, None, Some(cap));
    }
    holds
}

/// A range must not be empty. So with `B:int(1, N - A)`, an `A` that has no bound gets `N - 1`.
fn bound_by_later_values(draft: &mut Draft) {
    for later in (0..draft.rules.fields.len()).rev() {
        let FieldRules { lows, highs, .. } = draft.rules.fields[later].clone();
        for (low, high) in lows.iter().flat_map(|low| highs.iter().map(move |high| (low, high))) {
            let Some(&field) = [low.fields(), high.fields()].concat().iter().max() else {
                continue;
            };
            let rules = &draft.rules.fields[field];
            match isolate(&Term::Field(field), low.clone(), high.clone()) {
                Some((bound, _)) if bound.uses_index() => false,
                Some((bound, true)) if rules.highs.is_empty() => {
                    add_bounds(draft, field, None, Some(bound))
                }
                Some((bound, false)) if rules.lows.is_empty() => {
                    add_bounds(draft, field, Some(bound), None)
                }
                _ => false,
            };
        }
    }
}
