//! The network simplex method, for the reference solvers only.
//!
//! It shares no search with the solutions. It keeps a spanning tree outside of which every edge is
//! empty or full, and while some arc closes a negative cycle with the tree, it fills that cycle and
//! swaps the arc for one that became full. A pivot takes O(m).

use super::{Arc, Network, SOURCE};

/// Puts the cheapest flow of value `demand` on an empty network, or returns false if none exists.
pub fn cheapest_flow_of(network: &mut Network, demand: i64) -> bool {
    // A reward greater than the cost of any path makes the value come first.
    let reward = 1 + network.arcs().iter().map(|arc| arc.cost.abs()).sum::<i64>();
    circulate(network, demand, -reward) == demand
}

/// Puts the cheapest flow of any value on an empty network.
pub fn cheapest_flow(network: &mut Network) {
    circulate(network, i64::MAX, 0);
}

/// Finds the cheapest circulation with one more edge, from the sink to the source, and returns the
/// flow on that edge.
fn circulate(network: &mut Network, capacity: i64, cost: i64) -> i64 {
    let real_arcs = network.arcs().len();
    let root = network.vertices();
    let mut simplex = Simplex { arcs: network.arcs().to_vec(), up: Vec::new() };
    simplex.add_edge(network.sink(), SOURCE, capacity, cost);
    // The first tree is a star. Nothing can leave its root, so its edges never carry flow.
    simplex.up = (0..root).map(|vertex| simplex.add_edge(vertex, root, 1, 0)).collect();
    while let Some(entering) = simplex.most_negative_arc() {
        simplex.pivot(entering);
    }
    for arc in (0..real_arcs).step_by(2) {
        network.push(arc, simplex.arcs[arc ^ 1].residual);
    }
    simplex.arcs[real_arcs ^ 1].residual
}

struct Simplex {
    /// Paired as in [`Network`].
    arcs: Vec<Arc>,
    /// The arc from each vertex to its parent. The root is one past the last vertex.
    up: Vec<usize>,
}

impl Simplex {
    fn add_edge(&mut self, from: usize, to: usize, capacity: i64, cost: i64) -> usize {
        self.arcs.push(Arc { from, to, residual: capacity, cost });
        self.arcs.push(Arc { from: to, to: from, residual: 0, cost: -cost });
        self.arcs.len() - 2
    }

    fn most_negative_arc(&self) -> Option<usize> {
        let mut known = vec![None; self.up.len()];
        let to_root: Vec<i64> =
            (0..=self.up.len()).map(|vertex| self.cost_to_root(vertex, &mut known)).collect();
        let (mut best, mut best_cost) = (None, 0);
        for (index, arc) in self.arcs.iter().enumerate() {
            let cycle_cost = arc.cost + to_root[arc.to] - to_root[arc.from];
            if cycle_cost * arc.residual.signum() < best_cost {
                (best, best_cost) = (Some(index), cycle_cost);
            }
        }
        best
    }

    fn cost_to_root(&self, vertex: usize, known: &mut [Option<i64>]) -> i64 {
        let Some(&up) = self.up.get(vertex) else { return 0 };
        let Arc { to: parent, cost, .. } = self.arcs[up];
        let total = known[vertex].unwrap_or_else(|| cost + self.cost_to_root(parent, known));
        known[vertex] = Some(total);
        total
    }

    /// The tree's arcs from the root down to `vertex`, each pointing up.
    fn branch(&self, mut vertex: usize) -> Vec<usize> {
        let mut branch = Vec::new();
        while let Some(&up) = self.up.get(vertex) {
            branch.push(up);
            vertex = self.arcs[up].to;
        }
        branch.reverse();
        branch
    }

    fn pivot(&mut self, entering: usize) {
        let Arc { from, to, .. } = self.arcs[entering];
        let (tail, head) = (self.branch(from), self.branch(to));
        let shared = tail.iter().zip(&head).take_while(|(a, b)| a == b).count();
        // The cycle starts where the branches meet, descends, crosses over and climbs back.
        let descent = tail[shared..].iter().map(|up| up ^ 1);
        let ascent = head[shared..].iter().rev().copied();
        let cycle: Vec<usize> = descent.chain([entering]).chain(ascent).collect();
        let crossing = tail.len() - shared;

        // Dropping the last of the narrowest arcs leaves room on every arc towards the root,
        // which rules out an endless run of pivots that move nothing (Cunningham's rule).
        let room = |&place: &usize| self.arcs[cycle[place]].residual;
        let leaving = (0..cycle.len()).rev().min_by_key(room).expect("a cycle has an arc");
        let amount = room(&leaving);
        for &arc in &cycle {
            self.arcs[arc].residual -= amount;
            self.arcs[arc ^ 1].residual += amount;
        }

        // The vertices that the leaving arc cuts off now reach the root through the entering one.
        let new_ups: Vec<usize> = if leaving < crossing {
            cycle[leaving + 1..=crossing].to_vec()
        } else {
            cycle[crossing..leaving].iter().map(|arc| arc ^ 1).collect()
        };
        for up in new_ups {
            self.up[self.arcs[up].from] = up;
        }
    }
}
