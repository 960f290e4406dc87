//! Tests that generated inputs are reproducible and have the right sizes.

use super::{FORMATS, format, numbers, text};
use crate::input::{Fill, Reached, Scale};

/// Problems store seeds instead of tests, so a change to this hash changes every problem's tests.
#[test]
fn seeds_give_the_same_bytes_in_every_release() {
    let mut hasher = blake3::Hasher::new();
    for format in FORMATS.iter().map(|source| format(source)) {
        for seed in 0..30 {
            for fill in [Fill::Full, Fill::Varied] {
                hasher.update(&format.generate(seed, 1 + seed, fill).unwrap());
            }
        }
    }
    assert_eq!(&hasher.finalize().to_hex()[..16], "bf33385f4b421fff");
}

#[test]
fn ordinary_formats_grow_to_their_bounds() {
    for (source, largest) in [
        ("int(1, 1e18) int(1, 1e18)", 1),
        ("n:int(1, 2e5); int(1, 1e9)[n]", 200_000),
        ("n:int(1, 1e5); int(1, 1e9)[2 * n]", 200_000),
        ("t:int(1, 1e4); repeat t { n:int(1, 2e5); int(1, 1e9)[n] }", 200_000),
        ("t:int(1, 1e6); repeat t { n:int(1, 1e6); int(1, 9)[n] }; sum n <= 1e6", 1_000_000),
        ("n:int(1, 5000) m:int(1, 5000); grid('.#', n, m)", 5000),
        ("n:int(1, 1e6) m:int(1, 1e6 / n); grid('.#', n, m)", 1_000_000),
        ("repeat until end { decimal(1, 100000) }", 100_000),
    ] {
        assert_eq!(format(source).largest_size(), largest, "{source}");
    }
    assert!(format("n:int(1, 1e11); int(1, 1e9)[n]").largest_size() < 30_000_000);
}

#[test]
fn size_caps_counts_but_not_values_or_lower_bounds() {
    let format = format("n:int(5, 1000) x:int(1e6, 1e9); int(1, 9)[n]");
    for (size, expected) in [(1, 5), (70, 70), (u64::MAX, 1000)] {
        assert_eq!(numbers(&format.generate(1, size, Fill::Full).unwrap())[0], expected);
    }
}

#[test]
fn full_tests_reach_the_bounds_of_test_cases() {
    let format = format("t:int(1, 100); repeat t { n:int(1, 2000); int(1, 2)[n] }; sum n <= 2000");
    let mut reached = Reached::default();
    for seed in 0..8 {
        let input = format.generate(seed, 2000, Fill::Full).unwrap();
        assert!(numbers(&input)[1] > 1900);
        reached.merge(&format.validate(&input).unwrap());
    }
    assert_eq!(format.unreached(&reached), [""; 0]);
}

#[test]
fn nested_blocks_share_the_size() {
    let format = format(
        "a:int(1, 900); repeat a { b:int(1, 900); repeat b { c:int(1, 900); repeat c { word('a', 1, 900) } } }",
    );
    for seed in 0..20 {
        for fill in [Fill::Full, Fill::Varied] {
            assert!(format.generate(seed, 500, fill).unwrap().len() < 100 * 500);
        }
    }
}

#[test]
fn a_count_that_empties_a_range_is_still_tried_when_nothing_uses_the_range() {
    let format = format("n:int(1, 9); repeat n - 1 { int(1, n - 1) }");
    assert!((0..50).any(|seed| text(&format.generate(seed, 2, Fill::Varied).unwrap()) == "1\n"));
}

#[test]
fn stress_sizes_start_tiny_reach_the_bound_and_stay_cheap() {
    let sizes = Vec::from_iter((0..100_000).map(|seed| Scale::of_seed(seed, 200_000).size));
    assert!(sizes[..20].iter().all(|&size| (1..=5).contains(&size)));
    assert!(sizes[..30].contains(&200_000));
    assert!(sizes[..1000].iter().filter(|&&size| size == 200_000).count() >= 3);
    assert!(sizes.iter().sum::<u64>() / 100_000 < 200);
    assert_eq!(Scale::of_seed(u64::MAX, 0).size, 1);
}
