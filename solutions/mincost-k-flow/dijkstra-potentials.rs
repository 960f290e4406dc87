//! Successive shortest paths by Dijkstra (`src/flow/dijkstra.rs`). One run of Bellman–Ford gives
//! potentials under which no arc is negative, and each search's distances keep them so.
//! O(nm) once, then O(m log n) for each path.

use solutions::flow::{self, dijkstra::Potentials};

fn main() {
    let (mut network, demand) = flow::read_with_demand();
    let mut potentials = Potentials::from_distances(&network);
    let feasible = flow::send(&mut network, demand, |network| potentials.cheapest_path(network));
    flow::print_answer(&network, feasible);
}
