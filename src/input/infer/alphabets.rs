//! Chooses the letters of a text, from the samples and the statement.

use std::collections::BTreeSet;

use super::draft::Draft;
use super::statement::Sentence;
use super::term::FieldId;

/// `about` are the sentences that speak of the field.
pub fn alphabet(draft: &mut Draft, field: FieldId, about: &[usize]) -> Vec<u8> {
    let own = &draft.layout.fields[field];
    let seen = BTreeSet::from_iter(own.letters());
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
    // Long tests with only a few letters show what "uppercase letters A and B" means.
    if seen.len() <= 4 && stated.len() > 20 && own.tokens().map(str::len).sum::<usize>() > 500 {
        stated.clone_from(&seen);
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
    if letters.is_empty() && sentence.says(&["character", "letter"]) && !sentence.says(&["strings"])
    {
        // "(A, B, C or D)" lists letters without quotes, but "the strings A, B and C" does not.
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
