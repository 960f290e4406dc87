//! Removes vertices from a graph.

use std::collections::HashSet;
use std::ops::Range;

use crate::input::syntax::{Edge, GraphRules};
use crate::input::union_find::UnionFind;

/// Removes the vertices in `removed` and renumbers the later ones.
/// Returns each edge's new ends, or `None` for a deleted edge.
///
/// With `contract`, a removed vertex is merged into a neighbour, so paths stay connected and a tree
/// stays a tree. Otherwise the vertex's edges are deleted.
pub fn without_vertices(
    edges: &[Edge],
    removed: Range<usize>,
    rules: GraphRules,
    contract: bool,
) -> Vec<Option<Edge>> {
    // Make sets only for removed vertices and their neighbours, because the graph may be huge.
    let touches_removed = |&&(from, to): &&Edge| removed.contains(&from) || removed.contains(&to);
    let mut involved: Vec<_> =
        edges.iter().filter(touches_removed).flat_map(|&(a, b)| [a, b]).collect();
    involved.sort_unstable();
    involved.dedup();
    let mut sets = UnionFind::new(involved.len());
    let place = |vertex| involved.binary_search(&vertex).ok();
    for &(from, to) in edges.iter().filter(|_| contract).filter(touches_removed) {
        let (Some(from), Some(to)) = (place(from), place(to)) else { continue };
        if removed.contains(&involved[sets.root(to)]) {
            sets.merge(to, from);
        } else if removed.contains(&involved[sets.root(from)]) {
            sets.merge(from, to);
        }
    }
    let mut renumber = |vertex| match place(vertex).map_or(vertex, |it| involved[sets.root(it)]) {
        host if host >= removed.end => Some(host - removed.len()),
        host => (host < removed.start).then_some(host),
    };
    let mut used = HashSet::new();
    let remaining = edges.iter().map(|&(from, to)| {
        let edge = (renumber(from)?, renumber(to)?);
        let edge = if rules.ordered { (edge.0.min(edge.1), edge.0.max(edge.1)) } else { edge };
        let is_new_loop = edge.0 == edge.1 && from != to;
        (!is_new_loop && (!rules.simple || used.insert(rules.edge_key(edge)))).then_some(edge)
    });
    remaining.collect()
}
