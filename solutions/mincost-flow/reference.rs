//! The network simplex method (`src/flow/simplex.rs`), which no solution uses. O(m) a pivot.
//! The checker proves each of its answers optimal.

use solutions::flow::{self, simplex};

fn main() {
    let mut network = flow::read_without_demand();
    simplex::cheapest_flow(&mut network);
    network.print_flow();
}
