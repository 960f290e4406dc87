//! Dijkstra's O(m log n) search on a network with negative costs, made possible by potentials.
//!
//! The reduced cost of an arc is `cost + potential[from] - potential[to]`. Along a path the inner
//! potentials cancel, so the same paths are shortest, and good potentials leave no arc negative.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use super::{Arc, Length, Network, Path, PathTree, SOURCE, bellman_ford};

#[derive(Debug)]
pub struct Potentials(Vec<i64>);

impl Potentials {
    pub fn zero(network: &Network) -> Self {
        Self(vec![0; network.vertices()])
    }

    /// Distances from the source. A vertex out of its reach stays so, and needs no potential.
    pub fn from_distances(network: &Network) -> Self {
        let tree = bellman_ford::paths_from_source(network);
        let distance = |vertex| tree.length(vertex).map_or(0, |length| length.cost);
        Self((0..network.vertices()).map(distance).collect())
    }

    pub fn reduced_cost(&self, arc: Arc) -> i64 {
        arc.cost + self.0[arc.from] - self.0[arc.to]
    }

    /// The cheapest path from the source to the sink.
    pub fn cheapest_path(&mut self, network: &Network) -> Option<Path> {
        self.path_to_nearest(network, SOURCE, 1, |vertex| vertex == network.sink())
    }

    /// The shortest path by reduced costs from `start` to any goal, over arcs with room for
    /// `amount`. None of those may be negative, and none will be once the path is augmented.
    pub fn path_to_nearest(
        &mut self,
        network: &Network,
        start: usize,
        amount: i64,
        is_goal: impl Fn(usize) -> bool,
    ) -> Option<Path> {
        let mut tree = PathTree::new(network.vertices(), start);
        let mut heap = BinaryHeap::from([Reverse((Length::ZERO, start))]);
        while let Some(Reverse((length, vertex))) = heap.pop() {
            if tree.length(vertex) != Some(length) {
                continue;
            }
            if is_goal(vertex) {
                self.update(&tree, length.cost);
                return tree.path_to(network, vertex);
            }
            for (index, arc) in network.open_arcs_from(vertex) {
                let extended = length.extended(self.reduced_cost(arc));
                if arc.residual >= amount && tree.improve(arc.to, index, extended) {
                    heap.push(Reverse((extended, arc.to)));
                }
            }
        }
        None
    }

    /// Adding distances makes every arc of the path cost zero, and so its opposite too.
    /// Distances beyond the goal's are not final, but capping them there keeps arcs non-negative.
    fn update(&mut self, tree: &PathTree, goal_distance: i64) {
        for (vertex, potential) in self.0.iter_mut().enumerate() {
            let length = tree.length(vertex);
            *potential += length.map_or(goal_distance, |length| length.cost.min(goal_distance));
        }
    }
}
