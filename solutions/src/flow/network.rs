//! The residual network: what can still be sent, and what can be sent back.

use crate::io::{Input, Output};

pub const SOURCE: usize = 0;

#[derive(Clone, Copy, Debug)]
pub struct Arc {
    pub from: usize,
    pub to: usize,
    /// How many more units it can take.
    pub residual: i64,
    pub cost: i64,
}

/// Edge `i` is arc `2 * i`. Arc `2 * i + 1` runs against it and refunds its cost, so `arc ^ 1` is
/// the opposite of `arc`. Naming arcs by index keeps parallel edges apart.
#[derive(Clone, Debug)]
pub struct Network {
    arcs: Vec<Arc>,
    outgoing: Vec<Vec<usize>>,
}

impl Network {
    /// Reads edges written as `from to capacity cost`, with vertices numbered from 1.
    pub fn read(input: &mut Input, vertices: usize, edges: usize) -> Self {
        let mut network = Self { arcs: Vec::new(), outgoing: vec![Vec::new(); vertices] };
        for _ in 0..edges {
            let (from, to) = (input.read::<usize>() - 1, input.read::<usize>() - 1);
            let (capacity, cost) = (input.read(), input.read());
            network.add(Arc { from, to, residual: capacity, cost });
            network.add(Arc { from: to, to: from, residual: 0, cost: -cost });
        }
        network
    }

    fn add(&mut self, arc: Arc) {
        self.outgoing[arc.from].push(self.arcs.len());
        self.arcs.push(arc);
    }

    pub fn vertices(&self) -> usize {
        self.outgoing.len()
    }

    pub fn sink(&self) -> usize {
        self.vertices() - 1
    }

    pub fn arcs(&self) -> &[Arc] {
        &self.arcs
    }

    /// The indices of the arcs that leave `vertex`, full ones included.
    pub fn outgoing(&self, vertex: usize) -> &[usize] {
        &self.outgoing[vertex]
    }

    /// The arcs that can take more flow, with their indices.
    pub fn open_arcs(&self) -> impl Iterator<Item = (usize, Arc)> {
        self.arcs.iter().copied().enumerate().filter(|(_, arc)| arc.residual > 0)
    }

    /// The arcs that leave `vertex` and can take more flow, with their indices.
    pub fn open_arcs_from(&self, vertex: usize) -> impl Iterator<Item = (usize, Arc)> {
        let arcs = self.outgoing[vertex].iter().map(|&index| (index, self.arcs[index]));
        arcs.filter(|(_, arc)| arc.residual > 0)
    }

    pub fn push(&mut self, arc: usize, amount: i64) {
        self.arcs[arc].residual -= amount;
        self.arcs[arc ^ 1].residual += amount;
    }

    /// Sends as much as fits along a path or a cycle, up to `limit`, and returns the amount.
    pub fn augment(&mut self, arcs: &[usize], limit: i64) -> i64 {
        let amount = arcs.iter().map(|&arc| self.arcs[arc].residual).fold(limit, i64::min);
        for &arc in arcs {
            self.push(arc, amount);
        }
        amount
    }

    /// The flow on each edge, which is what could be sent back along it.
    pub fn flows(&self) -> impl Iterator<Item = i64> {
        self.arcs.chunks_exact(2).map(|pair| pair[1].residual)
    }

    pub fn cost(&self) -> i64 {
        self.arcs.chunks_exact(2).map(|pair| pair[0].cost * pair[1].residual).sum()
    }

    /// Prints the cost, then the flow on each edge.
    pub fn print_flow(&self) {
        let mut output = Output::stdout();
        output.line(self.cost());
        self.flows().for_each(|flow| output.line(flow));
    }
}
