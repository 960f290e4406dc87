//! Slow: successive shortest paths, but each carries one unit however wide it is, so the same path
//! is found again and again. O(knm).

use solutions::flow::{self, bellman_ford};

fn main() {
    let (mut network, demand) = flow::read_with_demand();
    let feasible = (0..demand).all(|_| flow::send(&mut network, 1, bellman_ford::cheapest_path));
    flow::print_answer(&network, feasible);
}
