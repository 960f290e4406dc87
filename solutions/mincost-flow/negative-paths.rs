//! Fills the cheapest path for as long as its cost is negative. Each path costs at least as much as
//! the one before, so after the first that does not pay, none will.
//! O(nm) for each path, by Bellman–Ford (`src/flow/bellman_ford.rs`).

use solutions::flow::{self, bellman_ford};

fn main() {
    let mut network = flow::read_without_demand();
    while let Some(path) = bellman_ford::cheapest_path(&network)
        && path.cost < 0
    {
        network.augment(&path.arcs, i64::MAX);
    }
    network.print_flow();
}
