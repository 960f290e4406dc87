//! Successive shortest paths: filling the cheapest path never creates a negative cycle, so the flow
//! stays the cheapest of its value. Bellman–Ford (`src/flow/bellman_ford.rs`) copes with the
//! negative arcs that undo flow. O(nm) for each path.

use solutions::flow::{self, bellman_ford};

fn main() {
    let (mut network, demand) = flow::read_with_demand();
    let feasible = flow::send(&mut network, demand, bellman_ford::cheapest_path);
    flow::print_answer(&network, feasible);
}
