//! The record that a shortest-path search keeps.

use super::Network;

/// Ordered by cost, then by the number of arcs. As in Edmonds–Karp, taking the fewest arcs keeps
/// the number of equally cheap augmentations from growing with the capacities.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Length {
    pub cost: i64,
    pub arcs: u32,
}

impl Length {
    pub const ZERO: Self = Self { cost: 0, arcs: 0 };

    /// The length after one more arc.
    pub fn extended(self, cost: i64) -> Self {
        Self { cost: self.cost + cost, arcs: self.arcs + 1 }
    }
}

#[derive(Debug)]
pub struct Path {
    pub end: usize,
    /// From the end back to the start.
    pub arcs: Vec<usize>,
    /// The cost of one unit.
    pub cost: i64,
}

/// The best path found so far from one vertex to each of the others.
#[derive(Debug)]
pub struct PathTree {
    length: Vec<Option<Length>>,
    last_arc: Vec<Option<usize>>,
}

impl PathTree {
    pub fn new(vertices: usize, start: usize) -> Self {
        let mut length = vec![None; vertices];
        length[start] = Some(Length::ZERO);
        Self { length, last_arc: vec![None; vertices] }
    }

    /// `None` if the vertex has not been reached.
    pub fn length(&self, vertex: usize) -> Option<Length> {
        self.length[vertex]
    }

    /// Records a path that reaches `vertex` by `arc`, and returns true, if it is the best yet.
    #[inline]
    pub fn improve(&mut self, vertex: usize, arc: usize, length: Length) -> bool {
        let is_better = self.length[vertex].is_none_or(|best| length < best);
        if is_better {
            self.length[vertex] = Some(length);
            self.last_arc[vertex] = Some(arc);
        }
        is_better
    }

    pub fn path_to(&self, network: &Network, end: usize) -> Option<Path> {
        self.length[end]?;
        let mut path = Path { end, arcs: Vec::new(), cost: 0 };
        let mut vertex = end;
        while let Some(index) = self.last_arc[vertex] {
            let arc = network.arcs()[index];
            path.arcs.push(index);
            path.cost += arc.cost;
            vertex = arc.from;
        }
        Some(path)
    }
}
