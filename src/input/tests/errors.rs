//! Tests the messages for faulty formats, invalid inputs and bounds that no test reaches.

use super::format;
use crate::input::{Fill, Format, FormatError, Reached};

/// `@` marks where the error must point.
fn assert_error(marked: &str, expected: &str, run: impl Fn(&str) -> Option<FormatError>) {
    let error = run(&marked.replace('@', "")).unwrap_or_else(|| panic!("{marked} was accepted"));
    assert!(error.message.contains(expected), "{marked}: {error}");
    assert_eq!(Some(error.offset), marked.find('@'), "{marked}: {error}");
}

#[test]
fn a_faulty_format_is_explained_at_its_place() {
    for (marked, expected) in [
        ("@", "empty"),
        ("n:@itn(1, 5)", "is not a type"),
        ("n:@integer(1, 5)", "did you mean `int`?"),
        ("count:int(1, 5)\nint(1, 5)[@cuont]", "did you mean `count`?"),
        ("int(1, 5)[3] @sortd", "did you mean `sorted`?"),
        ("int(1, 5) @sorted", "needs several values"),
        ("int(1@)", "write `int(least, greatest)`"),
        ("int(@5, 1)", "lower bound comes first"),
        ("int(1, @2.5)", "whole number"),
        ("int(1, @2n)", "not a number"),
        ("int(1, @1e99)", "too large"),
        ("int(1, 9 @^ 99)", "too large"),
        ("int(1, 5 @/ 0)", "divides by zero"),
        ("word(@'a-z, 5)", "never closed"),
        ("word(@'z-a', 5)", "write a-z"),
        ("s:word('a', 5) int(1, @s)", "`len(s)`"),
        ("n:int(1, 5) @n:int(1, 5)", "already a name"),
        ("repeat 2 { n:int(1, 5) }; int(1, @n)", "local to its block"),
        ("repeat 2 @{ int(1, 5)", "never closed"),
        ("int(1, 5) @}", "closes no block"),
        ("repeat until end { int(1, 5) }; @int(1, 5)", "nothing can follow"),
        ("int(1, 5) @grid('.', 2, 2)", "whole lines"),
        ("either { 'a' } @or { 'a' int(1, 2) }", "same token"),
        ("a:int(1, 9)[@1e12]", "256 MiB"),
        ("n:int(1, @1e12); int(1, 9)[n]", "10^12 elements"),
        ("word('a', 1, @1e12)", "10^12 elements"),
        (
            "a:int(1, @1e4) b:int(1, 1e4) c:int(1, 1e4); repeat a { repeat b { int(1, 9)[c] } }",
            "10^12",
        ),
    ] {
        assert_error(marked, expected, |source| Format::parse(source).err());
    }
}

#[test]
fn absurd_nesting_and_length_are_refused() {
    for source in [
        "repeat 1 { ".repeat(5000),
        "either { 'a'; ".repeat(4000),
        format!("int(1, {}1{})", "(".repeat(20_000), ")".repeat(20_000)),
        format!("int(1, {}1)", "-".repeat(50_000)),
        format!("n:int(1, 2) int(1, n{})", "+n".repeat(20_000)),
        format!("n:int(1, 2) int(1, n{})", "^n".repeat(20_000)),
        "int(1, 2) ".repeat(1_000_000),
    ] {
        assert!(Format::parse(&source).is_err());
    }
}

#[test]
fn an_unsatisfiable_format_is_explained_at_its_place() {
    for (marked, expected) in [
        ("n:int(1, 5) int(@n + 9, 9)", "lower bound is above"),
        ("@int(1, 3)[4] distinct", "distinct"),
        ("graph(3, @4) simple", "more edges"),
        ("n:int(1, 5); require @n > 7", "never held"),
        ("repeat 5 { n:int(3, 9) }; sum @n <= 10", "above its cap"),
    ] {
        assert_error(marked, expected, |source| format(source).generate(1, 9, Fill::Full).err());
    }
}

#[test]
fn line_breaks_can_be_written_three_ways() {
    for source in
        ["n:int(1,9); int(0,9)[n]", "n:int(1,9) # n\r\nint(0,9)[n]", "n:int(1,9) # n\\nint(0,9)[n]"]
    {
        format(source).validate(b"2\n0 9").unwrap();
    }
}

#[test]
fn a_rejection_names_the_place_and_the_rule() {
    let array = "n:int(1, 5); a:int(-9, n)[n]";
    let graph = "graph(4, 3) simple connected";
    for (source, input, expected) in [
        (array, "0\n\n", "1:1 n is 0, below its lower bound 1"),
        (array, "2\n1 3\n", "2:3 a[2] is 3, above its upper bound n = 2"),
        (array, "2\n1\n", "2:2 expected a space and a[2], found the end of the line"),
        (array, "1\n1 1\n", "2:2 expected the end of the line, found `1`"),
        (array, "2\n1  1\n", "2:3 expected a[2], found an extra space"),
        (array, "1\n1 \n", "2:2 expected the end of the line, found an extra space"),
        (array, "1\r\n1\r\n", "1:2 expected the end of the line, found a carriage return"),
        (array, "1\n01\n", "2:1 a[1] has a leading zero: `01`"),
        (array, "1\n-0\n", "2:1 a[1] is zero with a minus sign"),
        (array, "+1\n\x1b\n", "1:1 n is not an integer: `+1`"),
        (array, "1\n1\n\n", "3:1 expected the end of the input, found an empty line"),
        (array, "", "1:1 expected n, found the end of the input"),
        ("x:real(0, 1, 2)", "0.125", "1:1 x must have at most 2 decimals"),
        ("x:real(0, 0.5, 2)", "0.51", "1:1 x is 0.51, above its upper bound 0.5"),
        ("s:word('a-z', 1, 3)", "aB", "1:2 s has `B`, which is not in \"a-z\""),
        ("s:word('a-z', 1, 3)", "abcd", "1:1 s has length 4, above its upper bound 3"),
        ("a:int(1, 9)[3] sorted", "1 3 2", "1:5 a[3] is 2 after 3, but must be sorted"),
        ("p:permutation(3)", "1 3 1", "1:5 p[3] is 1 again"),
        ("a:decimal(1, 5)", "007", "1:1 a has a leading zero"),
        ("choice('+', '-')", "*", "1:1 expected one of `+`, `-`, found `*`"),
        (
            "repeat 2 { n:int(1, 9) }; sum n <= 9",
            "5\n5\n",
            "2:1 the sum of n is 10, above its cap 9",
        ),
        ("repeat up to 1 until end { 'a' }", "a\na\n", "2:1 there are more rounds"),
        (
            "u:int(1, 2) v:int(1, 2); require u < v",
            "2 2",
            "1:1 `u < v` does not hold: u is 2, v is 2",
        ),
        ("tree(4)", "1 2\n2 3\n3 1\n", "3:1 this edge closes a cycle"),
        (graph, "1 2\n2 3\n3 1\n", "1:1 the graph is not connected: no path joins 1 and 4"),
        (graph, "1 2\n2 1\n3 4\n", "2:1 this edge repeats an earlier one"),
        (graph, "1 2\n2 5\n", "2:3 there is no vertex 5"),
        ("graph(99, 3) directed acyclic", "1 2\n2 3\n3 1\n", "3:1 this edge is on a cycle"),
    ] {
        let rejection = format(source).validate(input.as_bytes()).unwrap_err();
        let found = format!("{}:{} {}", rejection.line, rejection.column, rejection.message);
        assert!(found.starts_with(expected), "{input:?}: {found}");
    }
}

#[test]
fn bounds_that_no_test_touches_are_listed() {
    let format = format("repeat 2 { n:int(1, 2e5) s:word('a', 1, n) }; sum n <= 3e5");
    let mut reached = Reached::default();
    assert_eq!(format.unreached(&reached).len(), 5);
    reached.merge(&format.validate(b"1 a\n5 aa\n").unwrap());
    let expected =
        ["no test has n at its upper bound 200000", "no test has the sum of n at its cap 300000"];
    assert_eq!(format.unreached(&reached), expected);
    reached.merge(&format.validate(b"200000 a\n100000 a\n").unwrap());
    assert!(format.unreached(&reached).is_empty());
}
