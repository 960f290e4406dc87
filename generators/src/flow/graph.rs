//! The two graph questions that generating, validating and checking flows come down to.

use std::collections::VecDeque;

use super::Edge;

/// Bellman–Ford from every vertex at once. Capacities play no part.
pub fn has_negative_cycle(vertices: usize, edges: &[Edge]) -> bool {
    let mut distance = vec![0; vertices];
    (0..vertices).all(|_| {
        let mut improved = false;
        for edge in edges {
            if distance[edge.from] + edge.cost < distance[edge.to] {
                distance[edge.to] = distance[edge.from] + edge.cost;
                improved = true;
            }
        }
        improved
    })
}

/// The greatest value of a flow from the first vertex to the last, by Edmonds–Karp.
pub fn maximum_flow(vertices: usize, edges: &[Edge]) -> i64 {
    let mut residual = vec![vec![0; vertices]; vertices];
    let mut neighbours = vec![Vec::new(); vertices];
    for edge in edges {
        residual[edge.from][edge.to] += edge.capacity;
        neighbours[edge.from].push(edge.to);
        neighbours[edge.to].push(edge.from);
    }
    let mut value = 0;
    while let Some(path) = augmenting_path(&neighbours, &residual) {
        let amount = path.iter().map(|&(from, to)| residual[from][to]).min();
        let amount = amount.expect("the source is not the sink");
        for (from, to) in path {
            residual[from][to] -= amount;
            residual[to][from] += amount;
        }
        value += amount;
    }
    value
}

fn augmenting_path(
    neighbours: &[Vec<usize>],
    residual: &[Vec<i64>],
) -> Option<Vec<(usize, usize)>> {
    let sink = neighbours.len() - 1;
    let mut parent = vec![None; neighbours.len()];
    let mut queue = VecDeque::from([0]);
    while parent[sink].is_none() {
        let from = queue.pop_front()?;
        for &to in &neighbours[from] {
            if to != 0 && parent[to].is_none() && residual[from][to] > 0 {
                parent[to] = Some(from);
                queue.push_back(to);
            }
        }
    }
    let mut path = Vec::new();
    let mut to = sink;
    while let Some(from) = parent[to] {
        path.push((from, to));
        to = from;
    }
    Some(path)
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::Rng;

    #[test]
    fn the_maximum_flow_equals_the_minimum_cut() {
        for mut rng in (0..200).map(Rng::new) {
            let edges = [(); 16].map(|()| {
                let (from, to) = (rng.range(0..=5), rng.range(0..=5));
                Edge { from, to, capacity: rng.range(0..=9), cost: 0 }
            });
            let cut = |side: u32| {
                let crosses = |edge: &&Edge| side >> edge.from & 1 > side >> edge.to & 1;
                edges.iter().filter(crosses).map(|edge| edge.capacity).sum()
            };
            let sides_with_source_but_not_sink = (1..1 << 5).step_by(2);
            let minimum_cut = sides_with_source_but_not_sink.map(cut).min();
            assert_eq!(Some(maximum_flow(6, &edges)), minimum_cut);
        }
    }

    #[test]
    fn a_negative_path_in_the_worst_order_is_not_a_cycle() {
        let edge = |from, to, cost| Edge { from, to, capacity: 1, cost };
        let mut edges: Vec<Edge> = (0..9).rev().map(|from| edge(from, from + 1, -1)).collect();
        assert!(!has_negative_cycle(10, &edges));
        edges.push(edge(9, 0, 8));
        assert!(has_negative_cycle(10, &edges));
    }
}
