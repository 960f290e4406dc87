//! Tests the formats that are inferred from samples and statements.

use proptest::prelude::*;
use proptest::sample::select;

use super::{format, text};
use crate::base::testing::seeded;
use crate::input::infer::NoFormat;
use crate::input::{Scale, allows_several_outputs, infer, samples_in};

/// The format on one line. In `samples`, `|` ends a line and `/` ends a sample.
fn inferred(samples: &str, statement: &str) -> String {
    let samples = samples.replace('|', "\n");
    let samples = Vec::from_iter(samples.split('/').map(str::as_bytes));
    let guess = infer(&samples, Some(statement)).unwrap();
    Vec::from_iter(guess.format.lines().map(str::trim)).join("; ")
}

#[test]
fn samples_alone_give_the_shape_and_the_relations() {
    for (samples, expected) in [
        ("3|5 70 1/1|8/4|20 11 12 20", "n:int(1, 10); a:int(1, 100)[n]"),
        ("5|2 1 5 3 4/3|1 2 3", "a:permutation(n)"),
        ("5|1 2|1 3|3 4|5 3/2|1 2", "tree(n)"),
        ("2 3|#.#|.../3 4|##..|....|#..#", "grid(\"#.\", n, m)"),
        ("3|10 13|7 9|2 50/4|4 20|1 1|6 8|14 30", "y:int(x, 100)"),
        ("2|3|1 2 3|1|9/1|2|40 40", "repeat t {; n:"),
        ("12:30/07:05", "int(0, 23) digits 2 ~ \":\" ~ int(0, 59) digits 2"),
        ("ABC349/ABC007", "\"ABC\" ~ word(\"0-9\", 3)"),
        ("5 8|13 2|0 0/40 7|0 0/6 1|7 2|9 9|0 0", "until \"0 0\""),
        (
            "4|add 5|pop|add 70|pop/3|add 1|add 1|pop",
            "either {; \"add\" x:int(1, 100); } or {; \"pop\"; }",
        ),
    ] {
        let found = inferred(samples, "");
        assert!(found.contains(expected), "{samples}: {found}");
    }
}

#[test]
fn a_statement_reads_the_same_in_every_markup() {
    for statement in [
        "Constraints\n2 <= N <= 200,000\n-10^9 <= A_i <= 10^9\n\nInput\nN\nA_1 ... A_N\n",
        "## Input\n> $N$\n> $A _ 1$ $A _ 2$ $\\ldots$ $A _ N$\n## Constraints\n- $2\\le N\\le 2\\times10^5$\n- $|A _ i| \\leq 10^{9}\\ (1\\le i\\le N)$",
        "<h3>Input</h3><p>The first line contains an integer <i>N</i> (2&nbsp;&le;&nbsp;<i>N</i> &le; 2&middot;10<sup>5</sup>).</p>\
         <p>The second line contains <i>N</i> integers <i>A</i><sub><i>i</i></sub>, i.e. the array. They do not exceed 10<sup>9</sup> by absolute value.</p>",
        "\\section*{Input}\nThe first line has an integer $N$ between $2$ and $200\\,000$.\nThe next line contains $N$ integers $A_1, \\dots, A_N$ ($-10^9 \\le A_i \\le 10^9$).\n\\section*{Output}\nA number $N \\le 5$.",
    ] {
        assert_eq!(
            inferred("3|5 70 1/2|8 8", statement),
            "N:int(2, 2e5); A:int(-1e9, 1e9)[N]",
            "{statement}"
        );
    }
}

#[test]
fn a_web_address_in_a_statement_names_no_value() {
    for statement in [
        "# A. Pairs\n\nhttps://example.com/contest/1/problem/A\n",
        "From http://example.com/?K=9 only",
    ] {
        assert_eq!(inferred("3|5 70 1/2|8 8", statement), inferred("3|5 70 1/2|8 8", ""));
    }
}

#[test]
fn a_statement_gives_rules_that_the_samples_do_not_show() {
    for (samples, statement, expected) in [
        (
            "3|1 1|1|1|2 1|1 2|2|1 1|1|1",
            "The first line has the number of test cases t (1 <= t <= 100). Each test case has two integers n and m (1 <= n, m <= 50). \
             The next line contains n integers a_1, ..., a_n (1 <= a_i <= n). The next line contains m integers b_1, ..., b_m (1 <= b_i <= 9). \
             The sum of n does not exceed 70.",
            "t:int(1, 100); repeat t {; n:int(1, 50) m:int(1, 50); a:int(1, n)[n]; b:int(1, 9)[m]; }; sum n <= 70",
        ),
        (
            "3 7",
            "Two integers n and m (2 <= n <= 99, 2 <= m <= 99, m is a prime).",
            "n:int(2, 99) m:int(2, 99) prime",
        ),
        (
            "6 3",
            "Two integers n and k (1 <= k <= n <= 99). The value n is divisible by k.",
            "require n % k == 0",
        ),
        (
            "9 2 1",
            "N A B\n2 <= N <= 99\n1 <= B <= A\nA + B <= N",
            "A:int(1, N - 1) B:int(1, min(A, N - A))",
        ),
        (
            "3|1 2",
            "N\nP_2 ... P_N\n2 <= N <= 50\n1 <= P_i < i (2 <= i <= N)",
            "P:int(1, i - 1)[i in 2..N]",
        ),
        (
            "a.b",
            "S\n1 <= |S| <= 9\nS consists of lowercase letters and `.`.\nS contains at least one `.`.",
            "word(\".a-z\", 1, 9) with at least 1 \".\"",
        ),
        (
            "2 3|314|159",
            "H W\nc_{1,1}c_{1,2}...c_{1,W}\n1 <= H, W <= 9\n1 <= c_{i,j} <= 9",
            "grid(\"1-9\", H, W)",
        ),
        (
            "5 2|7 8",
            "Two integers x and q (1 <= x <= 1000, 1 <= q <= 9). Then q integers x_1, ..., x_q (1 <= x_i <= 50).",
            "x:int(1, 1000) q:int(1, 9); xs:int(1, 50)[q]",
        ),
        (
            "2|1 3",
            "Constraints\n1 <= N <= 9\n1 <= A_i <= 9\nThe answer is unique.\nInput\nN\nA_1 ... A_N",
            "# not described: The answer is unique",
        ),
        ("1 5", "h i\n0 <= h < i <= 700", "i2:int(h + 1, 700)"),
        (
            "2|1 0|1 1",
            "N\nA_1 ... A_N\nB_1 ... B_N\n1 <= N <= 9\n0 <= A_i, B_i <= 1\nA_N = 0",
            "require A[N] == 0",
        ),
        ("0 1 1", "The line contains three integers (0 or 1).", "z:int(0, 1)"),
        (
            "5|1 2 1 1 1",
            "The first line contains n (1 <= n <= 99). The next line contains n integers a_i. If a_i = 1, Ann won, and if a_i = 2, Bob won.",
            "a:int(1, 2)[n]",
        ),
        // A rule that a sample breaks was misread, or is not meant for all inputs.
        ("50", "An integer n (1 <= n <= 5).", ":int(1, 100)"),
    ] {
        let found = inferred(samples, statement);
        assert!(found.contains(expected), "{statement}: {found}");
    }
}

#[test]
fn the_tightest_guess_keeps_the_stated_bounds() {
    let statement = "N\nP_2 ... P_N\n2 <= N <= 50\n1 <= P_i < i";
    let guess = infer(&[b"3\n1 2", b"6\n1 2 3 4 5"], Some(statement)).unwrap();
    let (likely, tightest) = (format(&guess.format), format(&guess.tightest));
    for seed in 0..25 {
        likely.validate(&tightest.draw(seed, Scale::varied(9)).unwrap().bytes).unwrap();
    }
}

#[test]
fn samples_and_remarks_are_found_in_a_statement() {
    let page = "<h3>Sample Input 1</h3><pre>1 &lt; 2\n</pre><h3>Sample Output 1</h3><pre>3\n</pre>";
    assert_eq!(samples_in(page).concat().trim(), "1 < 2");
    assert!(!allows_several_outputs(page));
    assert!(allows_several_outputs("If there are multiple solutions, print any."));
}

#[test]
fn lines_that_look_like_queries_in_each_sample_alone_do_not_hide_the_shape() {
    let own = format(
        "n:int(2, 99) m:int(1, 99); tree(n) int(1, 1e6); grid('.#', n, m); tree(n) int(1, 1e6)",
    );
    let inputs = [2, 4, 6, 7].map(|size| own.draw(77 + size, Scale::varied(size)).unwrap().bytes);
    let guess = infer(&inputs.each_ref().map(Vec::as_slice), None).unwrap();
    assert!(guess.format.contains("grid(") && guess.format.contains("tree(n)"), "{guess:?}");
}

#[test]
fn samples_that_give_no_format_say_why() {
    let refusal = |samples: &[&[u8]]| infer(samples, None).unwrap_err();
    assert_eq!(refusal(&[b"", b" \n"]), NoFormat::Empty);
    assert_eq!(refusal(&["é".as_bytes()]), NoFormat::NotAscii);
    assert_eq!(refusal(&[&[b'1'; 5 << 20]]), NoFormat::TooLarge);
}

const PARTS: &[&str] = &[
    "int(-99, 1e9)[n]",
    "int(1, n)[m]",
    "permutation(n)",
    "int(0, 9)[n][m]",
    "grid('.#', n, m)",
    "word('a-z', n)",
    "word('01', 1, 30)",
    "real(0, 9, 3) fixed real(-1, 1, 2) fixed",
    "tree(n) int(1, 1e6)",
    "graph(n, m)",
    "repeat m { l:int(1, n) int(l, n) }",
    "repeat n { k:int(1, 5) int(1, 99)[k] }",
    "repeat m { either { '1' int(1, n) int(0, 1e9) } or { '2' int(1, n) } }",
];

fn random_format() -> impl Strategy<Value = String> {
    (prop::collection::vec(select(PARTS), 1..=3), any::<bool>()).prop_map(|(parts, has_cases)| {
        let body = format!("n:int(2, 99) m:int(1, 99); {}", parts.join("; "));
        // A test case of three parts is sometimes beyond the search's steps, and gives no format.
        if has_cases && parts.len() < 3 {
            format!("t:int(1, 3); repeat t {{ {body} }}")
        } else {
            body
        }
    })
}

const WORDS: &[&str] = &[
    "N",
    "A_i",
    "A_{",
    "$",
    "<=",
    "\\le",
    "≠",
    "1",
    "10^",
    "^",
    "99999999999999999999",
    "(",
    ")",
    "|",
    ",",
    ".",
    "\n",
    "…",
    "-",
    "`",
    "語",
    "\\frac",
    "\\text{",
    "\\sum",
    "<sub>",
    "</p>",
    "&#",
    "\n## Input\n",
    "is",
    "prime",
    "distinct",
    "divisible by",
    "0",
    "lines",
    "sum of",
    "at most",
    "permutation",
    "string",
    "test cases",
    "or",
    "=",
];

proptest! {
    #![proptest_config(seeded(30))]

    #[test]
    fn the_inferred_format_reads_the_inputs_of_a_random_one(source in random_format(), first in 0..1000u64) {
        let own = format(&source);
        let inputs = [2, 4, 6, 7].map(|size| own.draw(first + size, Scale::varied(size)).unwrap().bytes);
        let guess = infer(&inputs.each_ref().map(Vec::as_slice), None).unwrap();
        for guessed in [format(&guess.format), format(&guess.tightest)] {
            for input in &inputs {
                prop_assert!(guessed.validate(input).is_ok(), "{guess:?}\n{}", text(input));
            }
        }
    }
}

proptest! {
    #![proptest_config(seeded(400))]

    #[test]
    fn no_statement_makes_a_sample_invalid(words in prop::collection::vec(select(WORDS), 0..40), gap in select(&["", " "][..])) {
        let statement = format!("N\nA_1 ... A_N\n{}", words.join(gap));
        let guess = infer(&[b"2\n5 1\n", b"3\n0 2 2\n"], Some(&statement)).unwrap();
        prop_assert!(format(&guess.format).validate(b"3\n0 2 2\n").is_ok());
        samples_in(&statement);
    }
}
