//! Decides by name which solution a test belongs to: `a_1.in` is a test of `a.py`.
//!
//! Names are compared as keys, in which case and most punctuation do not count.

use std::collections::{HashMap, HashSet};
use std::sync::LazyLock;

use crate::formats::discover::names::Label;

/// Words that say what kind of program a file is, and not which problem it solves.
static ROLES: WordList = LazyLock::new(|| {
    word_list(
        "main sol soln solution solutions solve solver code program prog brute bruteforce \
    force bf naive slow fast faster greedy dp simple stupid dumb smart correct wrong right good bad ac wa tle \
    mle re ok ref reference model std alt other another second first mine my new old try attempt draft tmp \
    temp template copy backup fixed final opt optimal optimized v gen generate generator check checker \
    validate validator interactor stress test debug editorial upsolve",
    )
});

/// Words that say what kind of test a file is, and not which problem it is for.
static KINDS: WordList = LazyLock::new(|| {
    word_list(
        "test tests testcase testcases case cases sample samples example examples input \
    inputs in output out answer ans data secret hidden random rand stress big small large tiny huge max min \
    edge corner custom hand manual hack my mine extra subtask group ts tc",
    )
});

type WordList = LazyLock<HashSet<&'static str>>;

fn word_list(words: &'static str) -> HashSet<&'static str> {
    words.split_whitespace().collect()
}

/// The names of all the solutions in a folder.
#[derive(Default)]
pub struct Owners {
    /// The key of each whole name, and of each name without its role words.
    names: HashSet<String>,
    /// The key of a word such as the `A` of `A_Two_Sum`, with the names that have that word.
    letters: HashMap<String, HashSet<String>>,
}

impl Owners {
    pub fn add(&mut self, stem: &str) {
        let name = problem_name(stem).unwrap_or_default();
        for letter in letters_of(stem) {
            self.letters.entry(letter).or_default().insert(name.clone());
        }
        self.names.extend([key_of(stem), name].into_iter().filter(|key| !key.is_empty()));
    }

    fn has(&self, key: &str) -> bool {
        self.names.contains(key) || self.letters.contains_key(key)
    }

    /// The keys that the tests of the solution `stem` may have: first its own, then its letters.
    pub fn keys_of(&self, stem: &str) -> [Vec<String>; 2] {
        let is_only_its = |letter: &String| {
            !self.names.contains(letter)
                && self.letters.get(letter).is_some_and(|all| all.len() == 1)
        };
        let letters = letters_of(stem).into_iter().filter(is_only_its);
        [[key_of(stem)].into_iter().chain(problem_name(stem)).collect(), letters.collect()]
    }

    /// The owner of a test file. The longest name wins: `C1_1.in` is a test of `C1`, not of `C`.
    pub fn of_file(&self, label: &Label) -> Option<String> {
        let all = words_of(&label.name);
        let skipped = all.iter().take_while(|word| is_listed(&KINDS, word)).count();
        let in_words = |words: &[String]| {
            (1..=words.len()).rev().find_map(|count| {
                let key = joined(&words[..count]);
                let may_be_numbered = count == words.len() && !label.is_whole;
                if self.has(&key) {
                    Some(key)
                } else {
                    self.before_number(&key).filter(|_| may_be_numbered)
                }
            })
        };
        // The `1` of `sample-1.in` is no solution's name.
        let is_named = |word: &String| skipped > 0 && !is_short_number(word);
        all.get(skipped)
            .filter(|word| is_named(word))
            .and_then(|_| in_words(&all[skipped..]))
            .or_else(|| in_words(&all))
    }

    /// The owner whose name is `key` without a number at its end.
    fn before_number(&self, key: &str) -> Option<String> {
        let letters = key.trim_end_matches(|c: char| c.is_ascii_digit());
        // `p12` may be test 2 of `p1`, but `1002` is not a test of `100`.
        let shorter = key
            .get(..key.len().checked_sub(1)?)
            .filter(|_| !letters.is_empty() && !key.ends_with('0'));
        let shorter = shorter.filter(|name| name.len() == letters.len() + 1 && letters.len() == 1);
        shorter.into_iter().chain([letters]).find(|name| self.has(name)).map(Into::into)
    }

    /// The owner of a folder of tests such as `a`, `a_tests` or `site-two-sum-testcases`.
    pub fn of_folder(&self, name: &str) -> Option<String> {
        let all = words_of(name);
        let named = trimmed(&all, |word| is_listed(&KINDS, word));
        let most_skipped = if named.len() < all.len() { named.len().saturating_sub(2) } else { 0 };
        let keys = (0..=most_skipped).map(|skipped| joined(&named[skipped..]));
        [joined(&all)].into_iter().chain(keys).find(|key| self.has(key))
    }
}

pub fn key_of(name: &str) -> String {
    joined(&words_of(name))
}

/// The key of the problem that a solution is named after. `None` for a name such as `brute2`.
pub fn problem_name(stem: &str) -> Option<String> {
    let words = words_of(stem);
    let is_role = |word: &String| is_listed(&ROLES, word) && word != "v";
    let has_role = words.iter().any(is_role);
    let named = trimmed(&words, |word| is_role(word) || has_role && is_short_number(word));
    // `a_2` is a second try at `a`, but `problem_2` is a problem of its own.
    let named = match named {
        [letter, number] if is_letter(letter) && is_short_number(number) => &named[..1],
        _ => named,
    };
    Some(joined(named)).filter(|name| !name.is_empty())
}

/// Whether a solution's name has a word such as `brute` or `main`.
pub fn has_role(stem: &str) -> bool {
    words_of(stem).iter().any(|word| is_listed(&ROLES, word) && word != "v")
}

/// Whether a name is like those that contests give to problems: `a`, `C2`, `1520A`, `abc300_d`.
pub fn is_like_a_problem(name: &str) -> bool {
    let words = words_of(name);
    let is_number = |word: &String| {
        word.bytes().filter(u8::is_ascii_digit).count() >= 3 && !is_listed(&KINDS, word)
    };
    let is_numbered =
        ["problem", "task", "day"].iter().any(|word| name.to_lowercase().starts_with(word))
            && !name.ends_with('s');
    words.first().is_some_and(|first| is_letter(first) || is_number(first)) || is_numbered
}

/// Whether a name says only what kind of test something is: `sample-2`, `big`, `07`.
pub fn is_generic(name: &str) -> bool {
    words_of(name)
        .iter()
        .all(|word| is_listed(&KINDS, word) || word.bytes().all(|byte| byte.is_ascii_digit()))
}

/// Whether `name` is a folder of tests that is named after some problem: `two-sum-testcases`.
pub fn is_named_test_folder(name: &str) -> bool {
    matches!(&words_of(name)[..], [_, .., last] if ["testcases", "tests", "samples"].contains(&&**last))
}

pub fn is_short_number(word: &str) -> bool {
    word.len() <= 2 && word.bytes().all(|byte| byte.is_ascii_digit())
}

/// The first or last word of a longer name, if that word is a problem's letter or number.
fn letters_of(stem: &str) -> Vec<String> {
    let words = words_of(stem);
    let [first, .., last] = &words[..] else { return Vec::new() };
    let first = Some(first).filter(|word| {
        is_like_a_problem(word) && word.contains(|c: char| c.is_ascii_digit()) || is_letter(word)
    });
    first
        .into_iter()
        .chain(Some(last).filter(|word| is_letter(word) && !is_listed(&ROLES, word)))
        .cloned()
        .collect()
}

fn is_letter(word: &str) -> bool {
    matches!(word.as_bytes(), [b'a'..=b'z'] | [b'a'..=b'z', b'0'..=b'9'])
}

/// Whether `word`, with or without a number at its end, is in `list`.
fn is_listed(list: &WordList, word: &str) -> bool {
    list.contains(word.trim_end_matches(|c: char| c.is_ascii_digit()))
}

fn trimmed(words: &[String], is_spare: impl Fn(&String) -> bool) -> &[String] {
    let start = words.iter().position(|word| !is_spare(word)).unwrap_or(words.len());
    let end = words.iter().rposition(|word| !is_spare(word)).map_or(start, |last| last + 1);
    &words[start..end]
}

fn words_of(name: &str) -> Vec<String> {
    let words = name.split(|c: char| !c.is_alphanumeric()).filter(|word| !word.is_empty());
    words.map(str::to_lowercase).collect()
}

/// `twoSum` and `two-sum` have one key. A separator before a digit stays: `c_1` is not `c1`.
fn joined(words: &[String]) -> String {
    let mut key = String::new();
    for word in words {
        if !key.is_empty() && word.starts_with(|c: char| c.is_ascii_digit()) {
            key.push('_');
        }
        key += word;
    }
    key
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::formats::discover::names::label_of;

    #[test]
    fn a_test_belongs_to_the_longest_name_that_it_starts_with() {
        let mut owners = Owners::default();
        for stem in ["C", "C1", "milk", "milk2", "D. Two Sum", "b_sol", "100", "1", "abc100_e"] {
            owners.add(stem);
        }
        for (file, owner) in [
            ("C_1.in", Some("c")),
            ("c3.in", Some("c")),
            ("C1_1.in", Some("c1")),
            ("C12.in", Some("c1")),
            ("C2_1.in", None),
            ("C2.in1", None),
            ("C.in1", Some("c")),
            ("sample-c-2.in", Some("c")),
            ("in_c2.txt", Some("c")),
            ("milk2.in", Some("milk2")),
            ("milk3.in", Some("milk")),
            ("milky.in", None),
            ("D.TwoSum_input0.txt", Some("dtwosum")),
            ("d1.in", Some("d")),
            ("e1.in", Some("e")),
            ("b1.in", Some("b")),
            ("1002.in", None),
            ("sample-1.in", None),
            ("cat.in", None),
        ] {
            assert_eq!(
                owners.of_file(&label_of(file.as_ref()).unwrap()).as_deref(),
                owner,
                "{file}"
            );
        }
    }

    #[test]
    fn words_for_kinds_of_program_are_no_part_of_a_problems_name() {
        for (stem, name) in [
            ("main", None),
            ("brute_2", None),
            ("a_brute", Some("a")),
            ("slow-two_sum", Some("twosum")),
            ("a-2", Some("a")),
            ("problem_2", Some("problem_2")),
            ("v", Some("v")),
        ] {
            assert_eq!(problem_name(stem).as_deref(), name, "{stem}");
        }
    }
}
