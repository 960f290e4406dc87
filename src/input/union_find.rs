//! Disjoint sets of vertices.

/// A union-find structure that stores the parent of each element.
pub struct UnionFind(Vec<usize>);

impl UnionFind {
    pub fn new(count: usize) -> Self {
        Self((0..count).collect())
    }

    pub fn root(&mut self, mut member: usize) -> usize {
        while self.0[member] != member {
            self.0[member] = self.0[self.0[member]];
            member = self.0[member];
        }
        member
    }

    /// Merges the set of `member` into the set of `host`, which keeps its root.
    /// Returns false if they were already in the same set.
    pub fn merge(&mut self, member: usize, host: usize) -> bool {
        let (member, host) = (self.root(member), self.root(host));
        self.0[member] = host;
        member != host
    }
}
