//! Slow: any flow of k units, then Klein's method: fill any negative cycle until there is none.
//! Bellman–Ford finds one in O(nm), but it may save as little as 1, so the bound is O(nm²CU)
//! for costs up to C and capacities up to U.

use solutions::flow::{self, Network, edmonds_karp};

fn main() {
    let (mut network, demand) = flow::read_with_demand();
    let feasible = edmonds_karp::send_any_flow(&mut network, demand);
    while feasible && let Some(cycle) = any_negative_cycle(&network) {
        network.augment(&cycle, i64::MAX);
    }
    flow::print_answer(&network, feasible);
}

fn any_negative_cycle(network: &Network) -> Option<Vec<usize>> {
    let n = network.vertices();
    // Starting from every vertex at once also finds cycles that the source cannot reach.
    let mut distance = vec![0; n];
    let mut last_arc = vec![usize::MAX; n];
    let mut round = || {
        let mut improved = None;
        for (index, arc) in network.open_arcs() {
            if distance[arc.from] + arc.cost < distance[arc.to] {
                distance[arc.to] = distance[arc.from] + arc.cost;
                last_arc[arc.to] = index;
                improved = Some(arc.to);
            }
        }
        improved
    };
    for _ in 1..n {
        round()?;
    }
    // A vertex that still improves in round n lies at most n arcs past a negative cycle.
    let past_cycle = round()?;
    let previous = |vertex: usize| network.arcs()[last_arc[vertex]].from;
    let start = (0..n).fold(past_cycle, |vertex, _| previous(vertex));

    let mut cycle = vec![last_arc[start]];
    let mut vertex = previous(start);
    while vertex != start {
        cycle.push(last_arc[vertex]);
        vertex = previous(vertex);
    }
    Some(cycle)
}
