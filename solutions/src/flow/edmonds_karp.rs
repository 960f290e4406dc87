//! A flow of a given value at any cost, along paths with the fewest arcs. O(nm²).

use std::collections::VecDeque;

use super::{Length, Network, Path, PathTree, SOURCE};

/// Sends `demand` units from the source to the sink, or returns false if they do not fit.
pub fn send_any_flow(network: &mut Network, demand: i64) -> bool {
    super::send(network, demand, path_with_fewest_arcs)
}

fn path_with_fewest_arcs(network: &Network) -> Option<Path> {
    let mut tree = PathTree::new(network.vertices(), SOURCE);
    let mut queue = VecDeque::from([(SOURCE, Length::ZERO)]);
    while tree.length(network.sink()).is_none() {
        let (vertex, length) = queue.pop_front()?;
        let extended = length.extended(0);
        for (index, arc) in network.open_arcs_from(vertex) {
            if tree.improve(arc.to, index, extended) {
                queue.push_back((arc.to, extended));
            }
        }
    }
    tree.path_to(network, network.sink())
}
