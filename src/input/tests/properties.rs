//! Tests the properties that must hold for every format and every input.

use std::collections::HashSet;

use proptest::prelude::*;
use proptest::sample::select;

use super::{FORMATS, format, text, trial};
use crate::base::testing::seeded;
use crate::input::{Fill, Format, shrink_text};

fn assert_generates_valid(
    format: &Format,
    source: &str,
    seed: u64,
    size: u64,
    fill: Fill,
) -> Vec<u8> {
    let context = format!("{source} with seed {seed}, size {size}, {fill:?}");
    let input =
        format.generate(seed, size, fill).unwrap_or_else(|error| panic!("{context}: {error}"));
    if let Err(rejection) = format.validate(&input) {
        panic!("{context}: {rejection}\n{}", text(&input));
    }
    input
}

/// An arbitrary but repeatable answer, so that shrinking takes many different paths.
fn fails_by_chance(input: &[u8], one_in: u8) -> bool {
    blake3::hash(input).as_bytes()[0].is_multiple_of(one_in)
}

#[test]
fn whatever_is_generated_is_valid() {
    for source in FORMATS {
        let format = format(source);
        for seed in 0..200 {
            let size = if seed < 197 { 1 + seed % 13 } else { 300 };
            for fill in [Fill::Varied, Fill::Full] {
                assert_generates_valid(&format, source, seed, size, fill);
            }
        }
    }
}

#[test]
fn whatever_is_offered_while_shrinking_is_valid_and_new() {
    for source in FORMATS {
        let format = format(source);
        for seed in 0..6 {
            let input = assert_generates_valid(&format, source, seed, 3 + 2 * seed, Fill::Varied);
            let mut offered = HashSet::from([input.clone()]);
            let mut last_failing = input.clone();
            let shrunk = format.shrink(&input, &mut |candidate| {
                assert!(format.validate(candidate).is_ok(), "{source}\n{}", text(candidate));
                assert!(offered.insert(candidate.into()), "{source}\n{}", text(candidate));
                let fails = fails_by_chance(candidate, 3 + 4 * seed as u8);
                if fails {
                    last_failing = candidate.into();
                }
                trial(fails)
            });
            assert_eq!(shrunk, last_failing);
        }
    }
}

#[test]
fn every_format_shrinks_to_a_few_tokens_when_anything_fails() {
    for source in FORMATS {
        let format = format(source);
        for seed in 0..3 {
            let input = assert_generates_valid(&format, source, seed, 40, Fill::Full);
            let shrunk = format.shrink(&input, &mut |_| trial(true));
            let tokens = text(&shrunk).split_ascii_whitespace().count();
            assert!(tokens <= 13 && shrunk.len() <= 40, "{source}\n{}", text(&shrunk));
        }
    }
}

#[test]
fn the_examples_in_the_manual_work() {
    let manual = include_str!("../../../docs/input-format.md");
    let mut latest = None;
    let mut inputs = 0;
    for block in manual.split("```").skip(1).step_by(2) {
        if let Some(source) = block.strip_prefix("format\n") {
            let format = format(source);
            for seed in 0..20 {
                assert_generates_valid(&format, source, seed, 1 + seed, Fill::Varied);
            }
            latest = Some(format);
        } else if let Some(input) = block.strip_prefix("input\n") {
            latest.take().unwrap().validate(input.as_bytes()).unwrap();
            inputs += 1;
        }
    }
    assert!(inputs >= 5);
}

const FRAGMENTS: &[&str] = &[
    "",
    " ",
    "\n",
    ";",
    "(",
    ")",
    "[",
    "]",
    "{",
    "}",
    ",",
    ":",
    "-",
    "*",
    "/",
    "%",
    "^",
    "'",
    "\\",
    "#",
    "é",
    "0",
    "1",
    "2",
    "-1",
    "9e36",
    "1e9",
    "0.5",
    "n",
    "m",
    "k",
    "i",
    "a",
    "s",
    "t",
    "[n]",
    " - n",
    " * n",
    " distinct",
    " sorted",
    " zero_based",
    "len(s)",
    "a[1]",
    "i in 0..",
    "sum ",
];

/// A real format with a few of its characters replaced, which often still parses.
fn mutated_format() -> impl Strategy<Value = String> {
    let edit = (any::<prop::sample::Index>(), 0..3usize, select(FRAGMENTS));
    (select(FORMATS), prop::collection::vec(edit, 1..3)).prop_map(|(source, edits)| {
        let mut characters: Vec<_> = source.chars().collect();
        for (place, removed, fragment) in edits {
            let start = place.index(characters.len());
            characters.splice(start..characters.len().min(start + removed), fragment.chars());
        }
        characters.into_iter().collect()
    })
}

proptest! {
    #![proptest_config(seeded(4000))]

    #[test]
    fn a_damaged_format_is_refused_or_works(source in mutated_format(), seed in 0..50u64) {
        match Format::parse(&source) {
            Err(error) => prop_assert!(source.is_char_boundary(error.offset)),
            Ok(format) => {
                if let Ok(input) = format.generate(seed, 1 + seed % 6, Fill::Varied) {
                    prop_assert!(format.validate(&input).is_ok(), "{:?}", format.validate(&input));
                }
            }
        }
    }
}

proptest! {
    #![proptest_config(seeded(500))]

    #[test]
    fn any_text_is_parsed_without_a_panic(source: String, pieces in prop::collection::vec(select(FRAGMENTS), 0..12)) {
        let _ = Format::parse(&source);
        let _ = Format::parse(&format!("n:int({}", pieces.concat()));
    }

    #[test]
    fn a_damaged_input_is_validated_without_a_panic(
        source in select(FORMATS),
        seed: u64,
        place: prop::sample::Index,
        noise: Vec<u8>,
        fragment in select(&["", "9", "-", " ", "\n", "0", ".", "99999999999999999999999999999999999999999"][..]),
    ) {
        let format = format(source);
        let mut input = format.generate(seed, 5, Fill::Varied).unwrap();
        let start = place.index(input.len());
        input.splice(start..start + usize::from(seed.is_multiple_of(2)), fragment.bytes());
        for input in [input, noise] {
            if let Err(rejection) = format.validate(&input) {
                prop_assert!(rejection.message.len() < 400 && !rejection.message.contains(char::is_control));
                prop_assert_eq!(format.shrink(&input, &mut |_| trial(true)), input);
            }
        }
    }
}

proptest! {
    #![proptest_config(seeded(150))]

    #[test]
    fn any_text_is_shrunk_without_a_repeat(source in select(FORMATS), seed: u64, noise: Vec<u8>) {
        for input in [format(source).generate(seed, 5, Fill::Varied).unwrap(), noise] {
            let mut offered = HashSet::from([input.clone()]);
            let shrunk = shrink_text(&input, &mut |candidate| {
                assert!(offered.insert(candidate.into()));
                trial(fails_by_chance(candidate, 9))
            });
            prop_assert!(shrunk == input || fails_by_chance(&shrunk, 9));
        }
    }
}
