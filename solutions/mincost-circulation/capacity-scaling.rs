//! Any flow of k units, then the cheapest circulation on top of it by capacity scaling: flow moves
//! in steps that halve from the greatest capacity U down to 1, and each size of step needs at most
//! m shortest paths. O(m² log n log U) after the first flow.

use solutions::flow::{self, Network, dijkstra::Potentials, edmonds_karp};

fn main() {
    let (mut network, demand) = flow::read_with_demand();
    let feasible = edmonds_karp::send_any_flow(&mut network, demand);
    if feasible {
        minimise_cost(&mut network);
    }
    flow::print_answer(&network, feasible);
}

/// After each phase, no arc with room for a step has a negative reduced cost.
/// When the step is 1, that means that no cycle is negative.
fn minimise_cost(network: &mut Network) {
    let widest = network.open_arcs().map(|(_, arc)| arc.residual).max().unwrap_or(1);
    let mut potentials = Potentials::zero(network);
    for step in (0..=widest.ilog2()).rev().map(|bit| 1 << bit) {
        let excess = fill_negative_arcs(network, &potentials, step);
        rebalance(network, &mut potentials, step, excess);
    }
}

/// Returns each vertex's inflow minus its outflow. The previous phase left no negative arc with
/// room for two steps, so one step apiece is enough.
fn fill_negative_arcs(network: &mut Network, potentials: &Potentials, step: i64) -> Vec<i64> {
    let mut excess = vec![0; network.vertices()];
    for index in 0..network.arcs().len() {
        let arc = network.arcs()[index];
        if arc.residual >= step && potentials.reduced_cost(arc) < 0 {
            network.push(index, step);
            excess[arc.from] -= step;
            excess[arc.to] += step;
        }
    }
    excess
}

/// Moves every excess to the nearest shortage. Shortest paths make no arc negative.
fn rebalance(network: &mut Network, potentials: &mut Potentials, step: i64, mut excess: Vec<i64>) {
    for start in 0..network.vertices() {
        while excess[start] > 0 {
            let path = potentials
                .path_to_nearest(network, start, step, |vertex| excess[vertex] < 0)
                .expect("an excess can always go back the way it came");
            network.augment(&path.arcs, step);
            excess[start] -= step;
            excess[path.end] += step;
        }
    }
}
