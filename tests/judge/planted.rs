//! Planted bugs of many kinds. Each is found from a format alone, with default settings, and
//! shrunk to within two elements of its known minimum.

use crate::support::programs::c;
use crate::support::test_dir::TestDir;

const ARRAY: &str = "n:int(1, 2e5); a:int(-1e9, 1e9)[n]";
const POSITIVE: &str = "n:int(1, 2e5); a:int(1, 1e9)[n]";

const PRELUDE: &str = r#"#define FOR(i, n) for (long i = 0; i < (n); i++)
    #define MAX(x, y) ((x) > (y) ? (x) : (y))
    static long a[400005], b[400005]; static char s[200005];
    static long next(void) { long x; assert(scanf("%ld", &x) == 1); return x; }
    static long array(void) { long n = next(); FOR(i, n) a[i] = next(); return n; }
    static long root(long v) { return b[v] ? b[v] = root(b[v]) : v; }
    /*main*/ long r = 0;"#;

/// `body` is right where `BUG` is 0. `fewest` counts tokens, and the letters of words.
#[track_caller]
fn plant(format: &str, body: &str, verdict: &str, fewest: usize) {
    let program =
        |bug: u8| c(&format!("#define BUG {bug}\n{PRELUDE} {body} printf(\"%ld\\n\", r);"));
    let dir = TestDir::new();
    dir.write("reference.c", program(0)).write("sol.c", program(1));
    let input = dir.judge(&["stress", "sol.c", "--format", format]).finds(verdict);
    let elements: usize = input
        .split_whitespace()
        .map(|token| if token.parse::<f64>().is_ok() { 1 } else { token.len() })
        .sum();
    assert!((fewest..=fewest + 2).contains(&elements), "{elements} elements in:\n{input}");
}

#[test]
fn a_sum_that_overflows() {
    plant(POSITIVE, "long n = array(); FOR(i, n) r += a[i]; if (BUG) r = (int)r;", "WA", 4);
}

#[test]
fn a_product_that_overflows() {
    plant(
        "a:int(1, 1e9) b:int(1, 1e9)",
        "r = next() * next(); if (BUG) r = (int)r; r %= 998244353;",
        "WA",
        2,
    );
}

#[test]
fn a_loop_that_stops_one_short() {
    plant(ARRAY, "long n = array(); r = a[0]; FOR(i, n - BUG) r = MAX(r, a[i]);", "WA", 3);
}

#[test]
fn ties_broken_the_wrong_way() {
    plant(ARRAY, "long n = array(); FOR(i, n) if (a[i] + BUG > a[r]) r = i;", "WA", 3);
}

#[test]
fn a_maximum_that_starts_at_zero() {
    plant(ARRAY, "long n = array(); r = BUG ? 0 : a[0]; FOR(i, n) r = MAX(r, a[i]);", "WA", 2);
}

#[test]
fn an_empty_array() {
    plant(
        "n:int(0, 1e5); a:int(1, 9)[n]",
        "long n = array(); FOR(i, n) r += a[i]; if (BUG) assert(n); r = n ? r / n : 0;",
        "RE",
        1,
    );
}

#[test]
fn a_single_element() {
    plant(
        POSITIVE,
        "long n = array(), run = 1; r = !BUG; FOR(i, n - 1) run = a[i] < a[i + 1] ? run + 1 : 1, r = MAX(r, run);",
        "WA",
        2,
    );
}

#[test]
fn state_not_reset_between_test_cases() {
    let body = "for (long t = next(); t--;) { long n = array(); FOR(i, n) b[a[i]]++; FOR(i, n) r += b[a[i]] > 1; if (!BUG) FOR(i, n) b[a[i]] = 0; }";
    plant(
        "t:int(1, 1e4); repeat t { n:int(1, 2e5); a:int(1, 1e5)[n] }; sum n <= 2e5",
        body,
        "WA",
        5,
    );
}

#[test]
fn a_path_shaped_tree() {
    let body = "long n = next(), most = 0; FOR(i, 2 * n - 2) { long v = next(); b[v]++; most = MAX(most, b[v]); } r = BUG && n >= 12 && most == 2;";
    plant("n:int(2, 1e5); tree(n)", body, "WA", 23);
}

#[test]
fn a_wrong_greedy() {
    let body = "long n = array(), best[2] = {0, 0};
        FOR(i, n) { long with = best[0] + a[i]; best[0] = best[1]; best[1] = MAX(best[1], with); b[i % 2] += a[i]; }
        r = BUG ? MAX(b[0], b[1]) : best[1];";
    plant(POSITIVE, body, "WA", 5);
}

#[test]
fn a_counter_that_needs_hundreds_of_elements() {
    plant(POSITIVE, "r = array(); if (BUG) r = (unsigned char)r;", "WA", 257);
}

#[test]
fn a_remainder_that_goes_negative() {
    plant(ARRAY, "long n = array(); FOR(i, n) r += BUG ? a[i] % 2 == 1 : a[i] % 2 != 0;", "WA", 2);
}

#[test]
fn overlapping_matches_missed() {
    plant(
        "s:word('a-z', 1, 1e5)",
        r#"scanf("%s", s); for (long i = 0; s[i]; i++) if (s[i] == s[i + 1]) r++, i += BUG;"#,
        "WA",
        3,
    );
}

#[test]
fn a_graph_taken_for_a_forest() {
    let body = "long n = next(), m = next(); r = n; FOR(i, m) { long u = root(next()), v = root(next()); if (u != v) b[u] = v; r -= BUG || u != v; }";
    plant("n:int(1, 1e5) m:int(0, 1e5); graph(n, m) simple", body, "WA", 8);
}

#[test]
fn a_grid_whose_rows_run_together() {
    let body = r#"long n = next(), m = next(); char last = 0;
        FOR(i, n) { scanf("%s", s); if (!BUG) last = 0; FOR(j, m) r += last == '#' && s[j] == '#', last = s[j]; }"#;
    plant("n:int(1, 500) m:int(1, 500); g:grid('.#', n, m)", body, "WA", 4);
}

#[test]
fn precision_lost_in_floating_point() {
    plant("n:int(0, 1e18)", "r = next(); r = BUG ? (long)((double)r / 2) : r / 2;", "WA", 1);
}

#[test]
fn a_range_that_leaves_out_its_end() {
    let body = "long n = array(); FOR(i, n) b[i + 1] = b[i] + a[i]; for (long q = next(); q--;) { long l = next(), h = next(); r ^= b[h - (BUG && h == n && l > 1)] - b[l - 1]; }";
    plant(
        "n:int(1, 1e5); a:int(1, 1e9)[n]; q:int(1, 1e5); repeat q { l:int(1, n) r:int(l, n) }",
        body,
        "WA",
        6,
    );
}
