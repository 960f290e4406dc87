//! Tests that many kinds of bug are found and shrunk using only the input's format.

use std::collections::BTreeSet;

use super::{format, numbers, text, trial};
use crate::input::Scale;

const ARRAY: &str = "n:int(1, 2e5); int(-1e9, 1e9)[n]";
const TREE: &str = "n:int(1, 2e5); tree(n)";
const WORD: &str = "word('a-z', 1, 1e5)";
const ARITHMETIC: &str = "repeat until end { decimal(1, 100000) padded; decimal(1, 100000) padded
    choice('+', '-', '*', '/', '^', '<', '>', '=') }";

/// Finds an input that `fails`, shrinks it, and checks that the result is nearly minimal.
/// `measure` counts an input's elements. A failing input has at least `minimum` of them.
fn find(source: &str, measure: fn(&[u8]) -> usize, minimum: usize, fails: impl Fn(&[u8]) -> bool) {
    let format = format(source);
    for run in 0..3 {
        let generate = |iteration| {
            let scale = Scale::of_seed(iteration, format.largest_size());
            format.draw(run * 1_000_003 + iteration, scale).unwrap().bytes
        };
        let input = (0..2000).map(generate).find(|input| fails(input)).expect("not found");
        let shrunk = format.shrink(&input, &mut |candidate| trial(fails(candidate)));
        assert!(fails(&shrunk));
        assert!((minimum..=minimum + 2).contains(&measure(&shrunk)), "{}", text(&shrunk));
    }
}

fn first_number(input: &[u8]) -> usize {
    numbers(input)[0] as usize
}

fn tokens(input: &[u8]) -> usize {
    text(input).split_ascii_whitespace().count()
}

fn letters(input: &[u8]) -> usize {
    input.iter().filter(|byte| !byte.is_ascii_whitespace()).count()
}

fn find_in_array(source: &str, minimum: usize, fails: impl Fn(&[i64]) -> bool) {
    find(source, first_number, minimum, |input| fails(&numbers(input)[1..]));
}

/// The distance of each vertex from vertex 1, or -1 if unreachable. `edges` holds pairs of ends.
fn depths(vertices: i64, edges: &[i64]) -> Vec<i64> {
    let mut neighbours = vec![Vec::new(); vertices as usize];
    for edge in edges.chunks(2) {
        neighbours[edge[0] as usize - 1].push(edge[1] as usize - 1);
        neighbours[edge[1] as usize - 1].push(edge[0] as usize - 1);
    }
    let mut depths = vec![-1; neighbours.len()];
    let mut queue = std::collections::VecDeque::from([(0, 0)]);
    while let Some((vertex, depth)) = queue.pop_front() {
        if depths[vertex] < 0 {
            depths[vertex] = depth;
            queue.extend(neighbours[vertex].iter().map(|&next| (next, depth + 1)));
        }
    }
    depths
}

#[test]
fn a_sum_that_overflows() {
    find_in_array(ARRAY, 3, |a| i32::try_from(a.iter().sum::<i64>()).is_err());
}

#[test]
fn a_sum_that_overflows_only_with_many_values() {
    find_in_array("n:int(1, 2e5); int(1, 2e7)[n]", 108, |a| {
        a.iter().sum::<i64>() > i32::MAX.into()
    });
}

#[test]
fn the_last_element_is_skipped() {
    find_in_array(ARRAY, 2, |a| a.len() > 1 && a[..a.len() - 1].iter().max() != a.iter().max());
}

#[test]
fn ties_count_as_increasing() {
    let longest =
        |a: &[i64], rises: fn(&i64, &i64) -> bool| a.chunk_by(rises).map(<[_]>::len).max();
    find_in_array(ARRAY, 2, |a| longest(a, i64::lt) != longest(a, i64::le));
}

#[test]
fn an_empty_array() {
    find_in_array("n:int(0, 2e5); int(1, 1e9)[n]", 0, <[_]>::is_empty);
}

#[test]
fn a_single_element_at_the_lower_bound() {
    find_in_array(ARRAY, 1, |a| a == [-1_000_000_000]);
}

#[test]
fn a_buffer_of_256_different_values() {
    find_in_array(ARRAY, 257, |a| a.iter().collect::<BTreeSet<_>>().len() > 256);
}

#[test]
fn a_long_descending_run() {
    find_in_array(ARRAY, 40, |a| a.chunk_by(i64::gt).any(|run| run.len() >= 40));
}

#[test]
fn a_pair_uses_one_element_twice() {
    find_in_array("n:int(2, 1e5) int(1, 2e9); int(1, 1e9)[n]", 2, |values| {
        let (target, a) = (values[0], &values[1..]);
        let mut seen = BTreeSet::new();
        let has_pair = a
            .iter()
            .any(|&it| seen.contains(&(target - it)) | (!seen.insert(it) && 2 * it == target));
        !has_pair && a.iter().any(|&it| 2 * it == target)
    });
}

#[test]
fn a_greedy_knapsack() {
    find_in_array(
        "n:int(1, 100) int(1, 1000); repeat n { int(1, 1000) int(1, 1e9) }",
        2,
        |values| {
            let (mut room, mut items) = (values[0], values[1..].chunks(2).collect::<Vec<_>>());
            let mut best = vec![0; room as usize + 1];
            for item in &items {
                for used in (item[0] as usize..best.len()).rev() {
                    best[used] = best[used].max(best[used - item[0] as usize] + item[1]);
                }
            }
            items.sort_by(|a, b| (b[1] * a[0]).cmp(&(a[1] * b[0])));
            items.retain(|item| {
                item[0] <= room && {
                    room -= item[0];
                    true
                }
            });
            items.iter().map(|item| item[1]).sum::<i64>() != best[best.len() - 1]
        },
    );
}

#[test]
fn a_greedy_split_into_two_heaps() {
    find_in_array("n:int(1, 12); int(1, 1e4)[n] sorted descending", 5, |a| {
        let greedy = a.iter().fold(0, |gap: i64, it| (gap - it).abs());
        let gaps = a
            .iter()
            .fold(vec![0], |gaps, it| gaps.iter().flat_map(|gap| [gap + it, gap - it]).collect());
        gaps.iter().any(|gap: &i64| gap.abs() < greedy)
    });
}

#[test]
fn state_is_kept_between_test_cases() {
    let source = "t:int(1, 1e4); repeat t { n:int(1, 2e5); int(1, 1e9)[n] }; sum n <= 2e5";
    find(source, tokens, 5, |input| {
        let arrays = text(input).lines().skip(2).step_by(2);
        !arrays.map(|line| numbers(line.as_bytes()).into_iter().max()).is_sorted()
    });
}

#[test]
fn a_query_that_ends_at_the_last_element() {
    let source = "n:int(1, 1e5) q:int(1, 1e5); int(0, 1e9)[n]; repeat q { l:int(1, n) int(l, n) }";
    find(source, tokens, 7, |input| {
        let values = numbers(input);
        let (n, queries) = (values[0], &values[2 + values[0] as usize..]);
        queries.chunks(2).any(|it| it[1] == n && it[1] - it[0] >= 2 && values[n as usize + 1] > 0)
    });
}

#[test]
fn a_permutation_with_a_long_cycle() {
    find_in_array("n:int(1, 1e5); permutation(n)", 4, |p| {
        let step = |it: i64| p[it as usize - 1];
        p.iter().any(|&it| step(step(it)) != it && step(step(step(it))) != it)
    });
}

#[test]
fn a_path_shaped_tree() {
    find(TREE, first_number, 101, |input| {
        let values = numbers(input);
        depths(values[0], &values[1..]).contains(&100)
    });
}

#[test]
fn a_star_shaped_tree() {
    find_in_array(TREE, 31, |ends| {
        let mut ends = ends.to_vec();
        ends.sort_unstable();
        ends.chunk_by(i64::eq).any(|same| same.len() >= 30)
    });
}

#[test]
fn a_deep_parent_array() {
    find_in_array("n:int(1, 1e5); int(1, i - 1)[i in 2..n]", 21, |parents| {
        let mut depths = vec![0];
        parents.iter().for_each(|&parent| depths.push(depths[parent as usize - 1] + 1));
        depths.contains(&20)
    });
}

#[test]
fn an_odd_cycle_is_missed() {
    find("n:int(1, 1e5) m:int(0, 2e5); graph(n, m) simple connected", tokens, 8, |input| {
        let values = numbers(input);
        let depths = depths(values[0], &values[2..]);
        values[2..].chunks(2).any(|it| depths[it[0] as usize - 1] == depths[it[1] as usize - 1])
    });
}

#[test]
fn a_repeated_edge_overwrites_a_lighter_one() {
    find("n:int(2, 1e5) m:int(1, 2e5); graph(n, m) directed int(1, 1e9)", tokens, 8, |input| {
        let mut weights = std::collections::BTreeMap::new();
        let values = numbers(input);
        values[2..]
            .chunks(3)
            .any(|it| weights.insert(&it[..2], it[2]).is_some_and(|old| old < it[2]))
    });
}

#[test]
fn diagonal_cells_count_as_neighbours() {
    find("n:int(1, 500) m:int(1, 500); grid('.#', n, m)", letters, 6, |input| {
        let rows: Vec<_> = text(input).lines().skip(1).collect();
        let has_corner = |it: &[&str]| {
            (2..=it[0].len())
                .any(|end| &it[0][end - 2..end] == "#." && &it[1][end - 2..end] == ".#")
        };
        rows.windows(2).any(has_corner)
    });
}

#[test]
fn overlapping_matches_are_missed() {
    find("word('a-z', 1, 1e5); word('a-z', 1, 100)", letters, 5, |input| {
        let (haystack, needle) = text(input).trim_end().split_once('\n').unwrap();
        let all = haystack.as_bytes().windows(needle.len()).filter(|it| *it == needle.as_bytes());
        all.count() != haystack.matches(needle).count()
    });
}

#[test]
fn an_even_palindrome_of_several_letters() {
    find(WORD, letters, 6, |input| {
        let word = input.trim_ascii_end();
        let is_palindrome = word.iter().eq(word.iter().rev());
        is_palindrome && word.len() % 2 == 0 && word.iter().collect::<BTreeSet<_>>().len() >= 3
    });
}

#[test]
fn cents_are_truncated() {
    find("n:int(1, 1e5); real(0, 1e6, 2)[n]", first_number, 1, |input| {
        let mut cents =
            text(input).split_ascii_whitespace().map(|it| it.parse::<f64>().unwrap() * 100.0);
        cents.any(|cents| cents as i64 != cents.round() as i64)
    });
}

#[test]
fn zero_to_the_zero() {
    find(ARITHMETIC, letters, 3, |input| {
        let lines: Vec<_> = text(input).lines().map(|line| line.trim_start_matches('0')).collect();
        lines.chunks(3).any(|triple| triple == ["", "", "^"])
    });
}

#[test]
fn a_limb_is_printed_without_its_zeros() {
    find(ARITHMETIC, tokens, 3, |input| {
        let lines: Vec<_> = text(input).lines().collect();
        let sum =
            |it: &[&str]| Some(it[0].parse::<u64>().ok()? / 2 + it[1].parse::<u64>().ok()? / 2);
        let has_short_limb = |sum: u64| sum >= 1_000_000_000 && sum % 1_000_000_000 < 100_000_000;
        lines.chunks(3).any(|it| it[2] == "+" && sum(it).is_some_and(has_short_limb))
    });
}
