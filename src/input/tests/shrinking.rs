//! Tests how small shrunk inputs get, and how many trials shrinking takes.

use super::{format, numbers, text, trial};
use crate::input::{Fill, ShrinkStep, shrink_text};

const ARRAY: &str = "n:int(1, 1e5); int(0, 1e9)[n]";

fn array(values: impl Iterator<Item = i64>) -> Vec<u8> {
    let tokens: Vec<_> = values.map(|value| value.to_string()).collect();
    format!("{}\n{}\n", tokens.len(), tokens.join(" ")).into()
}

/// Shrinks twice: with the format, then with only its validator.
/// Returns each result and its number of trials.
fn shrink_both_ways(
    source: &str,
    input: &[u8],
    fails: impl Fn(&[u8]) -> bool,
) -> [(String, usize); 2] {
    let format = format(source);
    assert!(format.validate(input).is_ok() && fails(input), "{source}");
    [true, false].map(|structured| {
        let mut trials = 0;
        let mut still_fails = |candidate: &[u8]| {
            trials += 1;
            trial(format.validate(candidate).is_ok() && fails(candidate))
        };
        let shrunk = match structured {
            true => format.shrink(input, &mut still_fails),
            false => shrink_text(input, &mut still_fails),
        };

        (text(&shrunk).into(), trials)
    })
}

#[test]
fn a_small_cause_in_a_large_input_takes_few_trials() {
    let input =
        array((0..100_000).map(|index| if index % 33_000 == 777 { 7 } else { 1000 + index }));
    let fails = |input: &[u8]| {
        text(input).split_ascii_whitespace().skip(1).filter(|&it| it == "7").count() >= 3
    };
    for (shrunk, trials) in shrink_both_ways(ARRAY, &input, fails) {
        assert_eq!(shrunk, "3\n7 7 7\n");
        assert!(trials < 300, "{trials}");
    }
}

#[test]
fn a_cause_of_hundreds_of_elements_takes_a_few_thousand_trials() {
    let input = array((0..900).map(|index| index * 7919 % 100_003));
    let fails = |input: &[u8]| {
        let mut odd: Vec<_> =
            numbers(input)[1..].iter().copied().filter(|it| it % 2 == 1).collect();
        odd.sort_unstable();
        odd.dedup();
        odd.len() >= 300
    };
    for (shrunk, trials) in shrink_both_ways(ARRAY, &input, fails) {
        assert_eq!(numbers(shrunk.as_bytes())[0], 300);
        assert!(trials < 5000, "{trials}");
    }
}

#[test]
fn stop_returns_the_best_so_far() {
    let (format, input) = (format(ARRAY), array(0..100));
    for structured in [true, false] {
        let mut offered = Vec::new();
        let mut still_fails = |candidate: &[u8]| {
            offered.push(candidate.to_vec());
            [ShrinkStep::Passes, ShrinkStep::Fails, ShrinkStep::Stop][offered.len() - 1]
        };
        let shrunk = match structured {
            true => format.shrink(&input, &mut still_fails),
            false => shrink_text(&input, &mut still_fails),
        };
        assert_eq!(shrunk, offered[1]);
    }
}

#[test]
fn common_layouts_shrink_with_and_without_their_format() {
    // Each input fails while it has the token 77, so everything else should be removed.
    for (source, most_tokens) in [
        ("n:int(1, 99); int(70, 80)[n]; int(0, 9)[n]", 3),
        ("n:int(1, 99) k:int(1, n); int(70, 80)[2 * n]", 4),
        ("n:int(1, 99); int(0, 9)[n + 1]; int(70, 80)[n - 1]", 5),
        ("n:int(1, 99); permutation(n); int(70, 80)[n] sorted", 3),
        ("n:int(1, 99) m:int(1, 99); int(70, 80)[n][m]", 3),
        ("n:int(1, 99); int(70, 80)[n][n]", 5),
        ("n:int(1, 99) m:int(1, 99); grid('.#', n, m); '77'", 4),
        ("n:int(1, 99) q:int(1, 99); int(70, 80)[n]; repeat q { l:int(1, n) int(l, n) }", 5),
        ("n:int(1, 99); word('a-z', n); q:int(1, 99); repeat q { int(1, n) int(70, 80) }", 5),
        ("t:int(1, 99); repeat t { n:int(1, 999); int(70, 80)[n] }", 3),
        ("t:int(1, 99); repeat t { n:int(1, 99); repeat n { int(70, 80) int(0, 9) } }", 4),
        ("n:int(1, 99); repeat n { k:int(1, 99) int(70, 80)[k] }", 3),
        ("n:int(1, 99); tree(n) int(70, 80)", 4),
        ("n:int(1, 99); int(70, 80)[n]; tree(n)", 2),
        ("n:int(1, 99); int(1, i - 1)[i in 2..n]; int(70, 80)[n]", 2),
        ("n:int(1, 99) m:int(0, 99); graph(n, m) simple int(70, 80)", 5),
        ("repeat until end { int(70, 80); decimal(1, 60); choice('+', '*') }", 3),
    ] {
        let has_cause =
            |input: &[u8]| text(input).split_ascii_whitespace().any(|token| token == "77");
        let inputs = (0..).map(|seed| format(source).generate(seed, 30, Fill::Full).unwrap());
        for input in inputs.filter(|input| has_cause(input)).take(3) {
            for (shrunk, trials) in shrink_both_ways(source, &input, has_cause) {
                let tokens = shrunk.split_ascii_whitespace().count();
                assert!(
                    tokens <= most_tokens && trials < 1000,
                    "{source}: {trials} trials\n{shrunk}"
                );
            }
        }
    }
}

#[test]
fn related_values_shrink_together() {
    let equal = |input: &[u8]| matches!(numbers(input)[..], [_, a, b] if a == b && a > 10);
    let adjacent = |input: &[u8]| matches!(numbers(input)[..], [_, a, b] if a == b + 1);
    let total = |input: &[u8]| numbers(input)[1..].iter().sum::<i64>() == 600;
    for (input, fails, expected) in [
        ("2\n987654 987654\n", &equal as &dyn Fn(&[u8]) -> bool, "2\n11 11\n"),
        ("2\n987654 987653\n", &adjacent, "2\n1 0\n"),
        ("3\n100 200 300\n", &total, "1\n600\n"),
    ] {
        for (shrunk, _) in shrink_both_ways(ARRAY, input.as_bytes(), fails) {
            assert_eq!(shrunk, expected);
        }
    }
}
