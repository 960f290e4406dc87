//! Chooses the type of each field, and the letters of each text.

use std::collections::BTreeSet;

use super::draft::{Draft, FieldRules, Kind};
use super::layout::Field;
use super::naming::is_written;
use super::render::quoted;
use super::sample::{decimals, integer, is_digits};
use super::statement::Sentence;
use super::term::{FieldId, Function, Term};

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
            rules.kind = Kind::Word(letters_of(own));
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
        _ if field.is_text_line => Kind::Word(letters_of(field)),
        (Some((low, high)), _) if low.abs().max(high.abs()) < 10i128.pow(20) => Kind::Integer,
        (_, Some(0)) => {
            Kind::Decimal { is_signed: field.tokens().any(|token| token.starts_with('-')) }
        }
        (_, Some(most @ 1..=18)) => Kind::Real {
            decimals: most,
            is_fixed: field.tokens().all(|token| decimals(token) == Some(most)),
        },
        _ => Kind::Word(letters_of(field)),
    }
}

fn letters_of(field: &Field) -> Vec<u8> {
    let mut seen = [false; 256];
    field.tokens().flat_map(str::bytes).for_each(|letter| seen[usize::from(letter)] = true);
    seen[usize::from(b' ')] = field.is_text_line;
    (0..=u8::MAX).filter(|&letter| seen[usize::from(letter)]).collect()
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
        let as_word = |rules: &mut FieldRules| rules.kind = Kind::Word(letters_of(own));
        let is_bounded = declared.is_some_and(|name| name.bounds.1.is_some() && !name.is_text);
        let is_in_rows = draft.layout.table_rows(field).is_some()
            && statement.says(&["characters", "digits", "without spaces"]);
        let is_binary = letters_of(own) == b"01" && own.tokens().any(|token| token.len() > 4);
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
    if joined(own)
        .is_some_and(|items| draft.attempt_on(field, |rules| rules.kind = Kind::Joined(items)))
    {
        return;
    }
    let letters = alphabet(draft, field, &about);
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
    (repeats && !is_declared && letters_of(field).len() > 3 && seen.iter().all(is_word))
        .then(|| (seen.into_iter().map(Into::into).collect(), None))
}

/// The items for tokens that are all numbers with the same signs between them, such as times.
fn joined(field: &Field) -> Option<String> {
    let signs =
        |token: &str| String::from_iter(token.chars().filter(|letter| !letter.is_ascii_digit()));
    let first = signs(field.tokens().next()?);
    let parts = |token| Vec::from_iter(str::split(token, |letter: char| !letter.is_ascii_digit()));
    let fits = |token| {
        signs(token) == first && parts(token).iter().all(|part| (1..=9).contains(&part.len()))
    };
    if field.length.is_some()
        || first.is_empty()
        || first.len() > 5
        || !first.chars().all(|sign| ":/-.,x".contains(sign))
        || !field.tokens().all(fits)
    {
        return None;
    }
    let mut items = Vec::new();
    for place in 0..=first.len() {
        let column = Vec::from_iter(field.tokens().map(|token| parts(token)[place]));
        let values = column.iter().filter_map(|part| part.parse::<u64>().ok());
        let (mut low, mut high) = (values.clone().min()?, values.max()?);
        let is_time = first.starts_with(':');
        if is_time && high < 60 {
            (low, high) = (0, if place == 0 && high < 24 { 23 } else { 59 });
        }
        let width = column[0].len();
        let is_padded = width > 1
            && column.iter().all(|part| part.len() == width)
            && (is_time || column.iter().any(|part| part.starts_with('0')));
        items.push(format!(
            "int({low}, {high}){}",
            if is_padded { format!(" digits {width}") } else { String::new() }
        ));
        items.extend(first.get(place..=place).map(quoted));
    }
    Some(items.join(" ~ "))
}

fn alphabet(draft: &mut Draft, field: FieldId, about: &[usize]) -> Vec<u8> {
    let own = &draft.layout.fields[field];
    let seen = BTreeSet::from_iter(letters_of(own));
    let (mut stated, mut covers) = (BTreeSet::new(), false);
    let all = Vec::from_iter(0..draft.statement.sentences.len());
    // A sentence such as "all strings are lowercase" names no field.
    for sentences in [about, &all] {
        for &sentence in sentences {
            let letters = stated_letters(&draft.statement.sentences[sentence]);
            if !covers && !letters.is_disjoint(&seen) {
                draft.understood[sentence] = true;
                stated.extend(letters);
                covers = seen.is_subset(&stated);
            }
        }
    }
    let declared = own.stated_name.as_ref().and_then(|key| draft.statement.declared(key));
    if let Some((Some(low @ 0..=9), Some(high @ 0..=9))) = declared.map(|name| name.bounds)
        && seen.iter().all(u8::is_ascii_digit)
    {
        stated = (b'0' + low as u8..=b'0' + high as u8).collect();
    }
    let mut letters = &seen | &stated;
    for class in [b'a'..=b'z', b'A'..=b'Z', b'0'..=b'9'].into_iter().filter(|_| stated.is_empty()) {
        let used = Vec::from_iter(seen.iter().copied().filter(|letter| class.contains(letter)));
        // Few letters that come often are a set of their own, like `LRUD`. Others stand for any letter.
        let uses =
            own.tokens().flat_map(str::bytes).filter(|letter| class.contains(letter)).count();
        if used.len() > 5 || used.len() > 2 && uses < 2 * used.len() {
            letters.extend(class);
        }
    }
    letters.into_iter().collect()
}

fn stated_letters(sentence: &Sentence) -> BTreeSet<u8> {
    let singles =
        sentence.quoted.iter().filter_map(|token| <[u8; 1]>::try_from(token.as_bytes()).ok());
    let mut letters = BTreeSet::from_iter(singles.flatten().filter(u8::is_ascii_graphic));
    if letters.is_empty() && sentence.says(&["character", "letter"]) {
        // "(A, B, C or D)" lists letters without quotes.
        let runs = sentence
            .shown
            .split([',', ' ', '(', ')'])
            .filter(|word| !["", "or", "and"].contains(word));
        let runs = Vec::from_iter(runs);
        let is_letter = |word: &&str| matches!(word.as_bytes(), [b'A'..=b'Z']);
        let lists = runs.split(|word| !is_letter(word)).filter(|list| list.len() > 2);
        letters.extend(lists.flatten().flat_map(|word| word.bytes()));
    }
    let pairs = sentence.quoted.windows(2).filter(|pair| pair[0].len() == 1 && pair[1].len() == 1);
    let mut has_range = false;
    for pair in pairs {
        let says = |joint: &str| {
            sentence.words.contains(&format!("{} {joint} {}", pair[0], pair[1]).to_lowercase())
        };
        if ["to", "through", "-", "…", ", … ,"].into_iter().any(says)
            || says("and") && sentence.says(&["between"])
        {
            letters.extend(
                (pair[0].as_bytes()[0]..=pair[1].as_bytes()[0]).filter(u8::is_ascii_alphanumeric),
            );
            has_range = true;
        }
    }
    let has = |class: fn(&u8) -> bool| letters.iter().filter(|letter| class(letter)).count() > 1;
    let is_limited =
        has_range || sentence.says(&["first"]) && !sentence.says(&["first line", "first string"]);
    let is_lower = sentence.says(&[
        "lowercase",
        "lower case",
        "lower - case",
        "small latin",
        "small english",
        "small letters",
        "英小文字",
    ]);
    let is_upper = sentence.says(&[
        "uppercase",
        "upper case",
        "upper - case",
        "capital",
        "large english",
        "large latin",
        "big latin",
        "英大文字",
    ]);
    let mut classes = Vec::new();
    classes
        .extend((is_lower && !is_limited && !has(u8::is_ascii_lowercase)).then_some(b'a'..=b'z'));
    classes
        .extend((is_upper && !is_limited && !has(u8::is_ascii_uppercase)).then_some(b'A'..=b'Z'));
    if sentence.says(&["binary", "0 and 1", "0 or 1", "zeros and ones", "zeroes and ones"]) {
        classes.push(b'0'..=b'1');
    } else if sentence.says(&[
        "1 to 9",
        "1 and 9",
        "1 through 9",
        "non - zero digit",
        "nonzero digit",
    ]) {
        classes.push(b'1'..=b'9');
    } else if sentence.says(&["digit"]) && !has(u8::is_ascii_digit) {
        classes.push(b'0'..=b'9');
    }
    letters.extend(classes.into_iter().flatten());
    letters
}
