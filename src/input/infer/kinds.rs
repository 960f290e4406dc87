//! Chooses the type of each field, and the letters of each text.

use std::collections::BTreeSet;

use super::draft::Draft;
use super::layout::Field;
use super::naming::is_written;
use super::rules::{FieldRules, Kind};
use super::sample::{decimals, integer, is_digits};
use super::term::{FieldId, Function, Term};
use super::{alphabets, joins};

/// `None` if no types read the samples.
pub fn choose(draft: &mut Draft) -> Option<()> {
    let fields = &draft.layout.fields;
    for (field, own) in fields.iter().enumerate() {
        draft.rules.fields[field].kind = plain_kind(own);
    }
    if !draft.reads_samples() {
        // A number may be spelt in a way that the language does not allow, such as `-0.0`.
        for (own, rules) in
            fields.iter().zip(&mut draft.rules.fields).filter(|(own, _)| own.seen.is_none())
        {
            rules.kind = Kind::Word(own.letters());
        }
        draft.reads_samples().then_some(())?;
    }
    for field in 0..fields.len() {
        refine(draft, field);
    }
    Some(())
}

fn plain_kind(field: &Field) -> Kind {
    let has_leading_zero =
        |token: &str| matches!(token.trim_start_matches('-').as_bytes(), [b'0', b'0'..=b'9', ..]);
    let most_decimals = field.tokens().try_fold(0, |most, token| {
        Some(decimals(token).filter(|_| !has_leading_zero(token))?.max(most))
    });
    match (field.seen, most_decimals) {
        _ if field.is_text_line => Kind::Word(field.letters()),
        (Some((low, high)), _) if low.abs().max(high.abs()) < 10i128.pow(20) => Kind::Integer,
        (_, Some(0)) => {
            Kind::Decimal { is_signed: field.tokens().any(|token| token.starts_with('-')) }
        }
        (_, Some(most @ 1..=18)) => Kind::Real {
            decimals: most,
            is_fixed: field.tokens().all(|token| decimals(token) == Some(most)),
        },
        _ => Kind::Word(field.letters()),
    }
}

fn refine(draft: &mut Draft, field: FieldId) {
    let (own, statement) = (&draft.layout.fields[field], draft.statement);
    let about = Vec::from_iter(
        (0..statement.sentences.len())
            .filter(|&sentence| draft.subjects(sentence).contains(&field)),
    );
    let declared = own.stated_name.as_ref().and_then(|key| statement.declared(key));
    let is_digit_string = !own.is_count && own.tokens().all(is_digits);
    if is_digit_string
        && declared.is_some_and(|name| name.has_many_digits)
        && own.tokens().all(|token| integer(&token[..1]) != Some(0) || token.len() == 1)
    {
        draft.attempt_on(field, |rules| rules.kind = Kind::Decimal { is_signed: false });
        return;
    }
    if is_digit_string && !matches!(draft.rules.fields[field].kind, Kind::Word(_)) {
        let as_word = |rules: &mut FieldRules| rules.kind = Kind::Word(own.letters());
        let is_bounded = declared.is_some_and(|name| name.bounds.1.is_some() && !name.is_text);
        let is_in_rows = draft.layout.table_rows(field).is_some()
            && statement.says(&["characters", "digits", "without spaces"]);
        let is_binary = own.letters() == b"01" && own.tokens().any(|token| token.len() > 4);
        if !is_bounded && (declared.is_some_and(|name| name.is_text) || is_binary) {
            draft.attempt_on(field, as_word);
        } else if !is_bounded
            && own.tokens().any(|token| token.len() > if is_in_rows { 1 } else { 3 })
            && own.tokens().nth(1).is_some()
        {
            fix_length(draft, field, as_word, true);
        }
    }
    if !matches!(draft.rules.fields[field].kind, Kind::Word(_)) {
        return;
    }
    if let Some((tokens, sentence)) = choices(draft, own, &about) {
        if draft
            .attempt_on(field, |rules| (rules.kind, rules.is_stated) = (Kind::Choice(tokens), true))
        {
            sentence.into_iter().for_each(|sentence| draft.understood[sentence] = true);
        }
        return;
    }
    if joins::items(own, !declared.is_some_and(|name| name.has_length_range))
        .is_some_and(|items| draft.attempt_on(field, |rules| rules.kind = Kind::Joined(items)))
    {
        return;
    }
    let letters = alphabets::alphabet(draft, field, &about);
    draft.attempt_on(field, |rules| rules.kind = Kind::Word(letters));
    fix_length(draft, field, |_| {}, false);
}

/// Makes `change`, if the texts then all have a length that an earlier field gives.
fn fix_length(
    draft: &mut Draft,
    field: FieldId,
    change: impl Fn(&mut FieldRules),
    only_plain: bool,
) {
    let (layout, own) = (draft.layout, &draft.layout.fields[field]);
    let is_usable = |&earlier: &FieldId| {
        layout.is_visible(earlier, field) && layout.fields[earlier].length.is_none()
    };
    let mut earlier = Vec::from_iter((0..field).filter(is_usable));
    // In `h w` with a grid, the width is the count that the rows have not used.
    let rows = layout.series_length(field).map(Term::fields).unwrap_or_default();
    let is_taken = |other: FieldId| {
        draft
            .rules
            .fields
            .iter()
            .any(|rules| rules.is_text() && rules.lows.contains(&Term::Field(other)))
    };
    earlier.sort_by_key(|&other| {
        (
            std::cmp::Reverse(layout.fields[other].blocks.len()),
            rows.contains(&other),
            is_taken(other),
        )
    });
    let numbers = earlier
        .iter()
        .filter(|&&other| draft.rules.fields[other].kind == Kind::Integer)
        .map(|&other| Term::Field(other));
    let mut lengths = Vec::from_iter(numbers.clone());
    let sizes = BTreeSet::from_iter(own.tokens().map(str::len));
    let is_stated = own
        .stated_name
        .as_ref()
        .and_then(|key| draft.statement.declared(key))
        .is_some_and(|name| name.has_length_range);
    if !only_plain && !is_stated && (sizes.len() > 1 || own.stated_name.is_some()) {
        let twice = |n: Term| Term::from(2).with('*', n);
        lengths.extend(numbers.flat_map(|n| {
            [
                n.clone().plus(-1),
                twice(n.clone()),
                n.clone().plus(1),
                Term::from(2).with('^', n.clone()),
                twice(n).plus(-1),
            ]
        }));
    }
    if !only_plain && (sizes.len() > 1 || own.tokens().nth(2).is_some()) {
        let texts = earlier.iter().filter(|&&other| draft.rules.fields[other].is_text());
        lengths.extend(
            texts
                .map(|&other| Term::call(Function::Len, Term::Field(other)))
                .filter(|_| !is_stated || sizes.len() > 2),
        );
    }
    if sizes == BTreeSet::from([1]) && layout.lines[own.line].len() > 1 {
        return;
    }
    let has_width = earlier.iter().any(|other| !rows.contains(other));
    let is_by_chance =
        is_stated && sizes.len() == 1 && (layout.table_rows(field).is_none() || !has_width);
    // A length that the statement does not give needs more than one size to support it.
    let is_supported = |length: &Term| match length {
        _ if sizes.len() > 1 || own.stated_name.is_none() => true,
        Term::Binary(..) => is_written(length, layout, draft.statement),
        _ => true,
    };
    lengths.retain(|length| !is_by_chance && is_supported(length));
    for length in lengths {
        let fix = |rules: &mut FieldRules| {
            change(rules);
            (rules.lows, rules.highs, rules.is_stated) = (vec![length.clone()], vec![length], true);
        };
        if draft.attempt_on(field, fix) {
            return;
        }
    }
}

/// The few words that the field takes, and the sentence that lists them.
fn choices(draft: &Draft, field: &Field, about: &[usize]) -> Option<(Vec<String>, Option<usize>)> {
    let seen = BTreeSet::from_iter(field.tokens().take(5000));
    if field.is_text_line || seen.iter().all(|token| token.len() == 1) {
        return None;
    }
    for &sentence in about {
        let listed = BTreeSet::from_iter(
            draft.statement.sentences[sentence]
                .quoted
                .iter()
                .map(String::as_str)
                .filter(|token| !token.contains(' ')),
        );
        if listed.len() > 1 && seen.is_subset(&listed) {
            return Some((listed.into_iter().map(Into::into).collect(), Some(sentence)));
        }
    }
    let is_word =
        |token: &&str| token.len() > 1 && token.bytes().all(|letter| letter.is_ascii_alphabetic());
    let is_declared = field
        .stated_name
        .as_ref()
        .is_some_and(|key| draft.statement.declared(key).is_some_and(|name| name.has_length_range));
    let repeats = field.tokens().count() >= 3 * seen.len().max(2) && seen.len() <= 6;
    (repeats && !is_declared && field.letters().len() > 3 && seen.iter().all(is_word))
        .then(|| (seen.into_iter().map(Into::into).collect(), None))
}
