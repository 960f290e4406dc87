//! The input of a flow problem: its limits, reading it and printing it.

use std::fmt;

use super::graph::has_negative_cycle;
use crate::{InvalidInput, Reader};

pub(super) const MAX_CAPACITY: i64 = 1_000_000;
pub(super) const MAX_COST: i64 = 1000;
pub(super) const MAX_DEMAND: i64 = 1_000_000_000;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Task {
    /// Exactly k units, with no negative cycles.
    KFlow,
    /// Any number of units, with no negative cycles.
    AnyFlow,
    /// Exactly k units, with negative cycles allowed.
    Circulation,
}

impl Task {
    pub(super) fn max_vertices(self) -> usize {
        if self == Self::Circulation { 500 } else { 200 }
    }

    pub(super) fn max_edges(self) -> usize {
        if self == Self::Circulation { 4000 } else { 2000 }
    }

    pub(super) fn has_demand(self) -> bool {
        self != Self::AnyFlow
    }

    pub(super) fn allows_negative_cycles(self) -> bool {
        self == Self::Circulation
    }
}

/// Vertices count from 0 here and from 1 in the text.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Edge {
    pub from: usize,
    pub to: usize,
    pub capacity: i64,
    pub cost: i64,
}

/// A network whose first vertex is the source and whose last is the sink.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Instance {
    pub vertices: usize,
    pub edges: Vec<Edge>,
    /// The value that the flow must have, or `None` if any will do.
    pub demand: Option<i64>,
}

impl Instance {
    /// Reads an input and checks every rule of the task.
    pub fn read(reader: &mut Reader, task: Task) -> Result<Self, InvalidInput> {
        let vertices = reader.integer("n", 2..=task.max_vertices())?;
        reader.space()?;
        let edge_count = reader.integer("m", 1..=task.max_edges())?;
        let demand = if task.has_demand() {
            reader.space()?;
            Some(reader.integer("k", 0..=MAX_DEMAND)?)
        } else {
            None
        };
        reader.newline()?;
        let edges: Vec<Edge> =
            (0..edge_count).map(|_| read_edge(reader, vertices)).collect::<Result<_, _>>()?;
        if !task.allows_negative_cycles() && has_negative_cycle(vertices, &edges) {
            return Err(reader.error("the edges form a cycle of negative cost"));
        }
        Ok(Self { vertices, edges, demand })
    }

    pub fn sink(&self) -> usize {
        self.vertices - 1
    }
}

fn read_edge(reader: &mut Reader, vertices: usize) -> Result<Edge, InvalidInput> {
    let from = reader.integer("u", 1..=vertices)? - 1;
    reader.space()?;
    let to = reader.integer("v", 1..=vertices)? - 1;
    reader.space()?;
    let capacity = reader.integer("the capacity", 0..=MAX_CAPACITY)?;
    reader.space()?;
    let cost = reader.integer("the cost", -MAX_COST..=MAX_COST)?;
    reader.newline()?;
    Ok(Edge { from, to, capacity, cost })
}

impl fmt::Display for Instance {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{} {}", self.vertices, self.edges.len())?;
        if let Some(demand) = self.demand {
            write!(f, " {demand}")?;
        }
        writeln!(f)?;
        for Edge { from, to, capacity, cost } in &self.edges {
            writeln!(f, "{} {} {capacity} {cost}", from + 1, to + 1)?;
        }
        Ok(())
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn read(text: &str, task: Task) -> Result<Instance, InvalidInput> {
        Instance::read(&mut Reader::new(text.as_bytes()), task)
    }

    #[test]
    fn only_circulations_may_have_negative_cycles() {
        for text in ["2 1 0\n2 2 5 -1\n", "4 2 0\n2 3 0 4\n3 2 1 -5\n"] {
            assert!(read(text, Task::KFlow).unwrap_err().message.contains("negative cost"));
            assert!(read(text, Task::Circulation).is_ok());
        }
    }

    #[test]
    fn a_cycle_may_cost_zero() {
        assert!(read("2 2\n1 2 1 -5\n2 1 1 5\n", Task::AnyFlow).is_ok());
    }
}
