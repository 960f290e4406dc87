//! The LCP of two suffixes is the least LCP of neighbours between them in the suffix array. Kasai's
//! algorithm gives those, and a sparse table their minima. O(n log n), then O(1) per query.

use solutions::io::{Input, Output};
use solutions::kasai::neighbour_lcp;
use solutions::sparse_table::SparseTable;
use solutions::suffix_array::{by_doubling, ranks};

fn main() {
    let mut input = Input::stdin();
    let text = input.token().as_bytes().to_vec();
    let order = by_doubling(&text);
    let rank = ranks(&order);
    let neighbours = SparseTable::new(neighbour_lcp(&text, &order));

    let mut output = Output::stdout();
    for _ in 0..input.read::<usize>() {
        let (i, j): (usize, usize) = (input.read(), input.read());
        let between = rank[i].min(rank[j])..rank[i].max(rank[j]);
        output.line(if i == j { text.len() - i } else { neighbours.min(between) });
    }
}
