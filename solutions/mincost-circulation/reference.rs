//! The network simplex method (`src/flow/simplex.rs`), which no solution uses. O(m) a pivot.
//! The checker proves each of its answers optimal.

use solutions::flow::{self, simplex};

fn main() {
    let (mut network, demand) = flow::read_with_demand();
    let feasible = simplex::cheapest_flow_of(&mut network, demand);
    flow::print_answer(&network, feasible);
}
