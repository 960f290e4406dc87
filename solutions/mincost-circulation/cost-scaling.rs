//! Any flow of k units, then the cheapest circulation on top of it by cost scaling: reduced costs
//! may be as low as -ε, and push–relabel restores that each time ε is halved.
//! O(n²m log nC) after the first flow, for costs up to C.

use std::collections::VecDeque;

use solutions::flow::{self, Arc, Network, edmonds_karp};

fn main() {
    let (mut network, demand) = flow::read_with_demand();
    let feasible = edmonds_karp::send_any_flow(&mut network, demand);
    if feasible {
        CostScaling::new(&mut network).minimise_cost();
    }
    flow::print_answer(&network, feasible);
}

struct CostScaling<'a> {
    network: &'a mut Network,
    /// Costs are multiplied by n + 1. A negative cycle then costs less than -n, which its n or
    /// fewer arcs cannot add up to once ε is 1.
    scale: i64,
    potential: Vec<i64>,
    /// Inflow minus outflow.
    excess: Vec<i64>,
}

impl<'a> CostScaling<'a> {
    fn new(network: &'a mut Network) -> Self {
        let vertices = network.vertices();
        let scale = vertices as i64 + 1;
        Self { network, scale, potential: vec![0; vertices], excess: vec![0; vertices] }
    }

    fn minimise_cost(&mut self) {
        let costs = self.network.open_arcs().map(|(_, arc)| self.reduced_cost(arc));
        let mut epsilon = -costs.min().unwrap_or(0);
        while epsilon > 1 {
            epsilon /= 2;
            self.refine(epsilon);
        }
    }

    fn reduced_cost(&self, arc: Arc) -> i64 {
        arc.cost * self.scale + self.potential[arc.from] - self.potential[arc.to]
    }

    fn is_admissible(&self, arc: Arc) -> bool {
        arc.residual > 0 && self.reduced_cost(arc) < 0
    }

    /// Filling every negative arc meets any ε, but unbalances the vertices. They are then drained.
    fn refine(&mut self, epsilon: i64) {
        for index in 0..self.network.arcs().len() {
            let arc = self.network.arcs()[index];
            if self.is_admissible(arc) {
                self.push(index, arc.residual);
            }
        }
        let vertices = self.network.vertices();
        let mut active: VecDeque<usize> =
            (0..vertices).filter(|&vertex| self.excess[vertex] > 0).collect();
        // An arc that has been passed over cannot become admissible until its start is relabelled.
        let mut next_arc = vec![0; vertices];
        while let Some(vertex) = active.pop_front() {
            while self.excess[vertex] > 0 {
                let Some(&index) = self.network.outgoing(vertex).get(next_arc[vertex]) else {
                    self.relabel(vertex, epsilon);
                    next_arc[vertex] = 0;
                    continue;
                };
                let arc = self.network.arcs()[index];
                if self.is_admissible(arc) {
                    let was_active = self.excess[arc.to] > 0;
                    self.push(index, arc.residual.min(self.excess[vertex]));
                    if !was_active && self.excess[arc.to] > 0 {
                        active.push_back(arc.to);
                    }
                } else {
                    next_arc[vertex] += 1;
                }
            }
        }
    }

    fn push(&mut self, index: usize, amount: i64) {
        let arc = self.network.arcs()[index];
        self.network.push(index, amount);
        self.excess[arc.from] -= amount;
        self.excess[arc.to] += amount;
    }

    /// Lowers the potential until the cheapest way out costs -ε. No potential changes a loop.
    fn relabel(&mut self, vertex: usize, epsilon: i64) {
        let exits = self.network.open_arcs_from(vertex).filter(|(_, arc)| arc.to != vertex);
        let cheapest = exits.map(|(_, arc)| self.reduced_cost(arc)).min();
        self.potential[vertex] -= cheapest.expect("an excess came in by some arc") + epsilon;
    }
}
