//! Kasai's LCP with Farach-Colton–Bender range minima: a minimum is a lowest common ancestor in the
//! Cartesian tree, and so a minimum of depths that change by ±1 along the tree's Euler tour.
//! After the O(n log n) suffix array, O(n) to prepare and O(1) per query.

use std::ops::Range;

use solutions::io::{Input, Output};
use solutions::kasai::neighbour_lcp;
use solutions::sparse_table::SparseTable;
use solutions::suffix_array::{by_doubling, ranks};

/// Range minima of any values, in linear memory.
struct RangeMinimum {
    /// For each index, a moment when the tour is at its node.
    visit: Vec<usize>,
    /// For each moment, the value at the tour's node.
    tour_values: Vec<usize>,
    depths: UnitSteps,
}

impl RangeMinimum {
    fn new(values: Vec<usize>) -> Self {
        let (root, mut children) = cartesian_tree(&values);
        let mut visit = vec![0; values.len()];
        let (mut tour_values, mut depths) = (Vec::new(), Vec::new());
        // Not recursive: the tree of sorted values is a path.
        let mut path = Vec::from_iter(root);
        while let Some(&node) = path.last() {
            visit[node] = depths.len();
            tour_values.push(values[node]);
            depths.push(path.len());
            if let Some(child) = children[node].iter_mut().find_map(Option::take) {
                path.push(child);
            } else {
                path.pop();
            }
        }
        Self { visit, tour_values, depths: UnitSteps::new(depths) }
    }

    /// Between two nodes, the tour is at its shallowest in their lowest common ancestor.
    fn min(&self, range: Range<usize>) -> usize {
        let (a, b) = (self.visit[range.start], self.visit[range.end - 1]);
        self.tour_values[self.depths.lowest(a.min(b), a.max(b))]
    }
}

/// The tree with the minimum at its root, and the values on either side of it as its subtrees.
/// Returns the root and each node's left and right child.
fn cartesian_tree(values: &[usize]) -> (Option<usize>, Vec<[Option<usize>; 2]>) {
    let mut children = vec![[None; 2]; values.len()];
    let mut right_spine: Vec<usize> = Vec::new();
    for (node, &value) in values.iter().enumerate() {
        while let Some(larger) = right_spine.pop_if(|last| values[*last] > value) {
            children[node][0] = Some(larger);
        }
        if let Some(&parent) = right_spine.last() {
            children[parent][1] = Some(node);
        }
        right_spine.push(node);
    }
    (right_spine.first().copied(), children)
}

/// Range minima of depths whose neighbours differ by exactly one.
///
/// Blocks of (log n) / 2 depths are few enough for a sparse table of O(n) entries. They also come
/// in at most √n shapes, few enough to tabulate every range of every shape.
struct UnitSteps {
    depths: Vec<usize>,
    block_size: usize,
    /// For each block, a mask with bit `i` set if depth `i + 1` is less than depth `i`.
    shapes: Vec<usize>,
    /// `offsets[shape][first][last]` is where the minimum of `first..=last` lies in such a block.
    offsets: Vec<Vec<Vec<usize>>>,
    /// Over each block's least depth with its index.
    whole_blocks: SparseTable<(usize, usize)>,
}

impl UnitSteps {
    fn new(depths: Vec<usize>) -> Self {
        let block_size = depths.len().max(4).ilog2() as usize / 2;
        let offsets: Vec<_> =
            (0..1 << (block_size - 1)).map(|shape| tabulate(shape, block_size)).collect();
        let (mut shapes, mut block_minima) = (Vec::new(), Vec::new());
        for (number, block) in depths.chunks(block_size).enumerate() {
            let falls = (0..block.len() - 1).filter(|&step| block[step + 1] < block[step]);
            let shape: usize = falls.map(|step| 1 << step).sum();
            let offset = offsets[shape][0][block.len() - 1];
            shapes.push(shape);
            block_minima.push((block[offset], number * block_size + offset));
        }
        Self { depths, block_size, shapes, offsets, whole_blocks: SparseTable::new(block_minima) }
    }

    /// The index of a least depth in `first..=last`.
    fn lowest(&self, first: usize, last: usize) -> usize {
        let size = self.block_size;
        let (first_block, last_block) = (first / size, last / size);
        let within = |block: usize, from: usize, to: usize| {
            let index = block * size + self.offsets[self.shapes[block]][from][to];
            (self.depths[index], index)
        };
        if first_block == last_block {
            return within(first_block, first % size, last % size).1;
        }
        let head = within(first_block, first % size, size - 1);
        let tail = within(last_block, 0, last % size);
        let mut best = head.min(tail);
        if first_block + 1 < last_block {
            best = best.min(self.whole_blocks.min(first_block + 1..last_block));
        }
        best.1
    }
}

/// For every range within a block of this shape, the offset of its minimum.
fn tabulate(shape: usize, block_size: usize) -> Vec<Vec<usize>> {
    let mut depths = vec![0_i32];
    for step in 0..block_size - 1 {
        depths.push(depths[step] + if (shape >> step) & 1 == 1 { -1 } else { 1 });
    }
    let mut table = vec![vec![0; block_size]; block_size];
    for (first, row) in table.iter_mut().enumerate() {
        let mut best = first;
        for last in first..block_size {
            if depths[last] < depths[best] {
                best = last;
            }
            row[last] = best;
        }
    }
    table
}

fn main() {
    let mut input = Input::stdin();
    let text = input.token().as_bytes().to_vec();
    let order = by_doubling(&text);
    let rank = ranks(&order);
    let neighbours = RangeMinimum::new(neighbour_lcp(&text, &order));

    let mut output = Output::stdout();
    for _ in 0..input.read::<usize>() {
        let (i, j): (usize, usize) = (input.read(), input.read());
        let between = rank[i].min(rank[j])..rank[i].max(rank[j]);
        output.line(if i == j { text.len() - i } else { neighbours.min(between) });
    }
}
