//! Shortest paths with negative costs but no negative cycles, in O(nm).

use std::collections::VecDeque;

use super::{Network, Path, PathTree, SOURCE};

/// The cheapest path from the source to the sink.
pub fn cheapest_path(network: &Network) -> Option<Path> {
    paths_from_source(network).path_to(network, network.sink())
}

/// A queue limits each of the n rounds to the vertices that improved in the round before.
pub fn paths_from_source(network: &Network) -> PathTree {
    let mut tree = PathTree::new(network.vertices(), SOURCE);
    let mut queue = VecDeque::from([SOURCE]);
    let mut queued = vec![false; network.vertices()];
    while let Some(vertex) = queue.pop_front() {
        queued[vertex] = false;
        let length = tree.length(vertex).expect("a queued vertex has been reached");
        for (index, arc) in network.open_arcs_from(vertex) {
            if tree.improve(arc.to, index, length.extended(arc.cost)) && !queued[arc.to] {
                queued[arc.to] = true;
                queue.push_back(arc.to);
            }
        }
    }
    tree
}
