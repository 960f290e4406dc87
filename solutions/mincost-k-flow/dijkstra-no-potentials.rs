//! Wrong: successive shortest paths by plain Dijkstra, O(m log n) for each path. It settles a
//! vertex for good, though a negative arc may later reach it more cheaply. Even if no edge is
//! negative, the arcs that undo flow are.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use solutions::flow::{self, Length, Network, Path, PathTree, SOURCE};

fn main() {
    let (mut network, demand) = flow::read_with_demand();
    let feasible = flow::send(&mut network, demand, seemingly_cheapest_path);
    flow::print_answer(&network, feasible);
}

fn seemingly_cheapest_path(network: &Network) -> Option<Path> {
    let mut tree = PathTree::new(network.vertices(), SOURCE);
    let mut settled = vec![false; network.vertices()];
    let mut heap = BinaryHeap::from([Reverse((Length::ZERO, SOURCE))]);
    while let Some(Reverse((length, vertex))) = heap.pop() {
        if settled[vertex] {
            continue;
        }
        settled[vertex] = true;
        for (index, arc) in network.open_arcs_from(vertex) {
            let extended = length.extended(arc.cost);
            if !settled[arc.to] && tree.improve(arc.to, index, extended) {
                heap.push(Reverse((extended, arc.to)));
            }
        }
    }
    tree.path_to(network, network.sink())
}
