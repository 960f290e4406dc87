//! Wrong: fills the cheapest path until there is none, O(nm) for each. That gives the cheapest of
//! the maximum flows, but its last paths may cost more than they earn.

use solutions::flow::{self, bellman_ford};

fn main() {
    let mut network = flow::read_without_demand();
    while let Some(path) = bellman_ford::cheapest_path(&network) {
        network.augment(&path.arcs, i64::MAX);
    }
    network.print_flow();
}
