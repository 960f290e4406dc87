//! Kärkkäinen–Sanders: sort the two thirds of the suffixes whose starts are not multiples of 3 by
//! recursion, derive the order of the rest, and merge. T(n) = T(2n/3) + O(n) = O(n).
//! Then Kasai's LCP, also in O(n).

use solutions::io::{Input, Output};
use solutions::kasai::neighbour_lcp;
use solutions::spaced::Spaced;
use solutions::suffix_array::counting_sort;

/// Symbols are from 1 to `largest`, which leaves 0 to stand for what is past the end.
fn sort_suffixes(text: &[usize], largest: usize) -> Vec<usize> {
    let n = text.len();
    let symbol = |index: usize| text.get(index).copied().unwrap_or(0);

    let mut sample = sort_sample(n, largest, symbol);
    // Rank 0 is for suffixes past the end.
    let mut rank = vec![0; n + 3];
    for (place, &start) in sample.iter().enumerate() {
        rank[start] = place + 1;
    }

    // Each other suffix is one symbol followed by a suffix of the sample.
    let by_tail = sample.iter().filter(|&start| start % 3 == 1).map(|start| start - 1);
    let others = counting_sort(by_tail, largest + 1, symbol);
    sample.retain(|&start| start < n);

    // After one or two symbols both suffixes continue in the sample, where ranks decide.
    merge(&sample, &others, |sampled, other| {
        let one_step = |start: usize| (symbol(start), rank[start + 1]);
        let two_steps = |start: usize| (symbol(start), symbol(start + 1), rank[start + 2]);
        match sampled % 3 {
            1 => one_step(sampled) < one_step(other),
            _ => two_steps(sampled) < two_steps(other),
        }
    })
}

/// Sorts the starts that are not multiples of 3.
///
/// If `n % 3 == 1`, that includes the empty suffix at `n`. The last triple of remainder 1 then
/// always runs past the end, so no comparison goes on from it into the triples of remainder 2.
fn sort_sample(n: usize, largest: usize, symbol: impl Fn(usize) -> usize) -> Vec<usize> {
    let starts: Vec<usize> = (1..=n).step_by(3).chain((2..n).step_by(3)).collect();
    let mut by_triple: Vec<usize> = (0..starts.len()).collect();
    for offset in [2, 1, 0] {
        let key = |index: usize| symbol(starts[index] + offset);
        by_triple = counting_sort(by_triple.into_iter(), largest + 1, key);
    }

    // Replacing each triple by its number gives a shorter text whose suffixes sort the same way.
    let triple = |index: usize| [0, 1, 2].map(|offset| symbol(starts[index] + offset));
    let mut names = vec![0; starts.len()];
    let mut name_count = 0;
    for equal_triples in by_triple.chunk_by(|&a, &b| triple(a) == triple(b)) {
        name_count += 1;
        for &index in equal_triples {
            names[index] = name_count;
        }
    }
    let all_distinct = name_count == starts.len();
    let order = if all_distinct { by_triple } else { sort_suffixes(&names, name_count) };
    order.into_iter().map(|index| starts[index]).collect()
}

fn merge(left: &[usize], right: &[usize], precedes: impl Fn(usize, usize) -> bool) -> Vec<usize> {
    let mut merged = Vec::with_capacity(left.len() + right.len());
    let mut right = right.iter().copied().peekable();
    for &item in left {
        while let Some(earlier) = right.next_if(|&other| !precedes(item, other)) {
            merged.push(earlier);
        }
        merged.push(item);
    }
    merged.extend(right);
    merged
}

fn main() {
    let mut input = Input::stdin();
    let text = input.token().as_bytes();
    let symbols: Vec<usize> = text.iter().map(|letter| usize::from(letter - b'a') + 1).collect();
    let order = sort_suffixes(&symbols, 26);
    let mut output = Output::stdout();
    output.line(Spaced(&order));
    output.line(Spaced(&neighbour_lcp(text, &order)));
}
