//! Slow: any flow of k units, then the cycle of least mean cost is filled while it is negative.
//! That takes O(nm² log n) cycles whatever the capacities and costs, and about m in practice,
//! but Karp's method spends O(nm) on each.

use solutions::flow::{self, Arc, Network, edmonds_karp};

/// The cost of a walk that does not exist. Adding real costs leaves it above half of this.
const NO_WALK: i64 = i64::MAX / 2;

fn main() {
    let (mut network, demand) = flow::read_with_demand();
    let feasible = edmonds_karp::send_any_flow(&mut network, demand);
    while feasible && let Some(cycle) = negative_cycle_of_least_mean(&network) {
        network.augment(&cycle, i64::MAX);
    }
    flow::print_answer(&network, feasible);
}

fn negative_cycle_of_least_mean(network: &Network) -> Option<Vec<usize>> {
    let n = network.vertices();
    let arcs: Vec<(usize, Arc)> = network.open_arcs().collect();

    // `cost[i][v]` is that of the cheapest walk of exactly i arcs from anywhere to v.
    let mut cost = vec![vec![0; n]];
    for length in 0..n {
        let mut longer = vec![NO_WALK; n];
        for (_, arc) in &arcs {
            longer[arc.to] = longer[arc.to].min(cost[length][arc.from] + arc.cost);
        }
        cost.push(longer);
    }

    // Karp's theorem: the least mean is the least over v of the greatest over i of this fraction.
    // Its terms are small enough for `f64` to tell any two different values apart.
    let mean = |v: usize, i: usize| (cost[n][v] - cost[i][v]) as f64 / (n - i) as f64;
    let (least_mean, mut vertex) = (0..n)
        .filter(|&v| cost[n][v] < NO_WALK / 2)
        .map(|v| ((0..n).map(|i| mean(v, i)).fold(f64::MIN, f64::max), v))
        .min_by(|a, b| a.0.total_cmp(&b.0))?;
    if least_mean >= 0.0 {
        return None;
    }

    // Every cycle on the cheapest walk of n arcs to that vertex has the least mean.
    let mut walk = Vec::new();
    let mut seen_at = vec![None; n];
    while seen_at[vertex].is_none() {
        seen_at[vertex] = Some(walk.len());
        let length = n - walk.len();
        let &(index, arc) = (arcs.iter().filter(|(_, arc)| arc.to == vertex))
            .find(|(_, arc)| cost[length - 1][arc.from] + arc.cost == cost[length][vertex])
            .expect("some arc ends the cheapest walk");
        walk.push(index);
        vertex = arc.from;
    }
    seen_at[vertex].map(|start| walk.split_off(start))
}
