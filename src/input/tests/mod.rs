//! Tests of the module as a whole, through its public interface.

mod errors;
mod generation;
mod inference;
mod known_bugs;
mod properties;
mod rules;
mod shrinking;

use super::{Format, ShrinkStep};

/// Together with those in `rules`, these formats use every construct of the language. A test holds a
/// hash of their inputs, so the list must not change.
const FORMATS: &[&str] = &[
    "n:int(1, 2e5) k:int(1, n); a:int(-1e9, 1e9)[n]",
    "int(-2^63, 2^63 - 1) int(0, 2^64 - 1) int(-9e36, 9e36)[3]",
    "n:int(0, 50); int(0, 5)[n] sorted; int(-50, 50)[n] sorted descending distinct",
    "n:int(1, 1e5); int(1, 10)[n] distinct",
    "n:int(1, 1e5); int(1, 1e18)[n] distinct; int(1, n)[n] sorted distinct",
    "n:int(1, 1e5) k:int(1, n - 1); int(1, k)[n - k]",
    "n:int(1, 500); int(0, 9)[2 * n]; int(0, 9)[n + 1]; int(1, n - 1)[n - 1]",
    "k:int(0, 17); int(0, 1)[2 ^ k]",
    "x:real(-1, 1, 6) y:real(x, 1.5, 2) real(1e-3, 1 / 3, 4) fixed real(0, 9, 0); real(0, 1, 18)[4] sorted",
    "n:int(1, 300) m:int(1, 300); int(0, 9)[n][m]; grid('.#', n, m)",
    "n:int(1, 30); int(1, n * n)[n][n] distinct; int(0, i + j)[i in 1..n][j in 1..i]",
    "n:int(1, 1e6) m:int(1, 1e6 / n); grid('a-c', n, m)",
    "n:int(1, 1e6) m:int(1, 1e6); require n * m <= 1e6; grid('01', n, m)",
    "s:word('a-z', 1, 1e5); word('ab', len(s)); word('()', 0, len(s)); int(1, len(s))",
    "n:int(1, 100); word('a-c', 1, 5)[n] sorted distinct; word(' -~', 0, 20)",
    "n:int(1, 1e5); s:word('a-z', 1, 1e5)[n]; sum len(s) <= 1e5",
    "n:int(1, 1000); repeat n { word('ab', 1, 12) distinct int(0, 1e6) sorted distinct }",
    "repeat until end { a:decimal(1, 100000) padded; b:decimal(1, 100000) padded; choice('+', '-', '^') }",
    "repeat up to 9 until end { decimal(1, 30) signed nonzero decimal(3, 5) decimal(1, 2)[3] signed sorted distinct }",
    "n:int(1, 1e5); permutation(n); permutation(n) zero_based",
    "n:int(1, 1e5); int(0, 9)[n]; tree(n) w:int(1, 1e9); q:int(0, 1e5); repeat q { int(1, n) int(1, n) }",
    "n:int(1, 1e5); tree(n) zero_based; int(1, i - 1)[i in 2..n]",
    "n:int(1, 1e5) m:int(0, 2e5); graph(n, m) simple connected int(1, 1e6) distinct",
    "n:int(1, 100) m:int(0, n * (n - 1)); graph(n, m) simple directed",
    "n:int(1, 1e5) m:int(1, 1e5); graph(n, m) directed acyclic; graph(n, m) zero_based",
    "n:int(1, 1e5) m:int(0, 1e5); graph(n, m) acyclic choice('red', 'blue')",
    "n:int(3, 1e5); graph(n, n) simple connected; graph(n, n) simple directed acyclic connected",
    "t:int(1, 1e4); repeat t { n:int(1, 2e5); int(1, n)[n] }; sum n <= 2e5",
    "t:int(1, 1e4); repeat t { n:int(2, 1e5) m:int(1, 1e5); sum n * m <= 1e5; grid('.#', n, m) }",
    "t:int(1, 100); repeat t { n:int(1, 1000); repeat n { k:int(0, 1000) int(1, n)[k] distinct } }; sum k <= 5000",
    "n:int(1, 1000); a:int(1, 1000)[n]; sum a <= 1000; int(min(a), max(a)) int(1, sum(a)) int(0, a[n])",
    "n:int(1, 100); k:int(0, 100)[n]; repeat i in 1..len(k) { int(-i, abs(-i))[k[i]] }",
    "n:int(1, 1e5) q:int(1, 1e5); repeat q { either { '1' l:int(1, n) int(l + 1, n) } or { choice(2, 3); int(0, n % 7) } }",
    "n:int(1, 1e5); require n % 2 == 0; repeat n { u:int(1, n) v:int(1, n); require u != v }",
    "n:int(1, 200); repeat n distinct { int(0, 20) int(0, 20) }; a:int(0, 1e9) b:int(0, 1e9); require a + b == 1e9",
    "repeat until end { n:int(1, 100); int(0, 1)[n] }; sum n <= 150",
];

fn format(text: &str) -> Format {
    Format::parse(text).unwrap_or_else(|error| panic!("{text}: at {}: {error}", error.offset))
}

fn text(bytes: &[u8]) -> &str {
    str::from_utf8(bytes).unwrap()
}

/// The tokens that are integers.
fn numbers(input: &[u8]) -> Vec<i64> {
    text(input).split_ascii_whitespace().filter_map(|token| token.parse().ok()).collect()
}

fn trial(fails: bool) -> ShrinkStep {
    if fails { ShrinkStep::Fails } else { ShrinkStep::Passes }
}
