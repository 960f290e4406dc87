//! Tests the rules that relate values to one another: conditions, counts, joins and kinds of graph.

use std::collections::HashSet;

use super::{format, numbers, text, trial};
use crate::input::{Format, Scale};

/// Each format, with a valid input and then invalid ones. `|` ends a line.
const RULES: &[(&str, &[&str])] = &[
    ("a:int(1, 50) b:int(1, 50) c:int(1, 50); require a < b < c", &["1 2 3", "2 2 3", "1 3 3"]),
    (
        "x:int(-1e9, 1e9) y:int(-1e9, 1e9); require x == 0 or y == 0 and x > 5",
        &["6 0", "5 0", "7 7"],
    ),
    ("x:int(0, 9) y:int(0, 9); require (x == 0 or y == 0) and x + y > 5", &["0 6", "0 5"]),
    ("p:int(1, 1e18) q:int(1, 1e18); require gcd(p, q) == 1", &["9 10", "9 12"]),
    ("n:int(1, 100); a:int(0, 100)[n]; require sum(a) == 100", &["2|1 99", "2|1 98"]),
    (
        "p:int(2, 1e18) prime; int(2, 99)[3] prime distinct",
        &["1000000007|2 3 5", "561|2 3 5", "7|2 3 9"],
    ),
    ("int(0, 23) digits 2 ~ ':' ~ int(0, 59) digits 2", &["07:30", "7:30", "07 :30", "24:00"]),
    (
        "word('a-h', 1) ~ int(1, 8) word('A-Z', 1, 3) ~ int(1, 99)",
        &["e4 AB12", "e 4 AB12", "e4 12"],
    ),
    ("n:int(1, 1e5); permutation(n) times 2", &["2|1 2 2 1", "2|1 1 1 2"]),
    (
        "n:int(2, 99) m:int(1, 99); grid('.#SG', n, m) with 1 'S' with 1 'G'",
        &["2 2|S.|#G", "2 2|SS|#G", "2 2|S.|#."],
    ),
    ("n:int(1, 99); word('()', 2 * n) with n '('", &["2|)(()", "2|((()"]),
    ("n:int(1, 99) m:int(1, 99); grid('.#', n, m) with at least 1 '#'", &["2 1|#|#", "2 1|.|."]),
    (
        "n:int(1, 99); int(0, 9)[n][n] symmetric diagonal 0",
        &["2|0 3|3 0", "2|0 3|4 0", "2|1 3|3 0"],
    ),
    ("n:int(1, 99); grid('YN', n, n) symmetric diagonal 'N'", &["2|NY|YN", "2|NY|NN", "2|YY|YN"]),
    ("n:int(2, 1e5); tree(n) ordered", &["3|1 3|2 3", "3|3 1|2 3"]),
    ("n:int(2, 1e5); tree(n) reachable", &["3|1 3|3 2", "3|1 3|2 3"]),
    (
        "n:int(2, 999) m:int(1, 2000); graph(n, m) simple directed reachable",
        &["3 2|1 2|2 3", "3 2|1 2|3 2"],
    ),
    (
        "n:int(2, 999) m:int(2, 2000); graph(n, m) directed strongly_connected",
        &["2 2|1 2|2 1", "2 2|1 2|1 2"],
    ),
    ("repeat until '0 0' { int(0, 2) int(0, 2) }", &["1 0|0 0", "1 0", "0 0|1 0|0 0"]),
    (
        "t:int(1, 9); repeat t { n:int(1, 99); repeat n { k:int(0, 99) }; sum k <= 99 per repetition; blank }",
        &["2|1|99||1|99|", "1|2|99|1|"],
    ),
];

fn draws(format: &Format, seeds: std::ops::Range<u64>) -> impl Iterator<Item = Vec<u8>> {
    let largest = format.largest_size().min(300);
    seeds.map(move |seed| format.draw(seed, Scale::of_seed(seed, largest)).unwrap().bytes)
}

#[test]
fn each_rule_accepts_and_rejects_what_it_says() {
    for (source, inputs) in RULES {
        for (index, input) in inputs.iter().enumerate() {
            let read = format(source).validate((input.replace('|', "\n") + "\n").as_bytes());
            assert_eq!(read.is_ok(), index == 0, "{source} on {input}");
        }
    }
}

#[test]
fn inputs_are_valid_and_varied_and_stay_valid_while_shrinking() {
    for (source, _) in RULES {
        let format = format(source);
        let inputs = Vec::from_iter(draws(&format, 0..120));
        assert!(HashSet::<_>::from_iter(&inputs).len() >= 8, "{source}");
        for (seed, input) in inputs.iter().enumerate() {
            assert!(format.validate(input).is_ok(), "{source}\n{}", text(input));
            if seed % 23 == 0 {
                let shrunk = format.shrink(input, &mut |candidate| {
                    assert!(format.validate(candidate).is_ok(), "{source}\n{}", text(candidate));
                    trial(true)
                });
                assert!(shrunk.len() <= 40, "{source}\n{}", text(&shrunk));
            }
        }
    }
}

#[test]
fn a_rare_condition_is_met_without_collapsing_the_input() {
    let parts = format("n:int(1, 1000) s:int(n, 1e6); a:int(1, s)[n]; require sum(a) == s");
    assert!(draws(&parts, 0..60).any(|input| HashSet::<_>::from_iter(numbers(&input)).len() > 20));

    let axes = format("x:int(-1e9, 1e9) y:int(-1e9, 1e9); require x == 0 or y == 0");
    for axis in 0..2 {
        assert!(draws(&axes, 0..99).any(|input| numbers(&input)[axis].abs() > 1000));
    }
}

#[test]
fn a_common_mistake_gets_advice_that_fits_it() {
    for (source, advice) in [
        ("1 <= n <= 100", "n:int(1, 100)"),
        ("n:int(2, 9); tree(n); require u < v", "add `ordered`"),
        ("n:int(2, 9); graph(n, n) undirected", "so remove it"),
        ("a:int(1, 9) b:int(1, 9); require a < 3 && b < 3", "write `and`"),
        ("p:int(2, 9); require prime(p) == 1", "after the item"),
        ("int(1, 99) ~ int(1, 99)", "nothing shows where"),
        ("word('ab', 5) with 1 'a' with 1 'b'", "leave one letter"),
    ] {
        let error = Format::parse(source).unwrap_err();
        assert!(error.message.contains(advice), "{source}: {error}");
    }
    assert!(format("word('[a-z]', 1, 9)").warnings()[0].message.contains("brackets"));
    assert!(format("word('()[]', 1, 9)").warnings().is_empty());
}
