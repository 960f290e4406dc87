//! Generates trees and graphs of many shapes.

use std::collections::HashSet;

use super::random::Random;
use super::{Allowance, Generator, Stuck, Written};
use crate::input::syntax::{Edge, Graph, GraphRules};

impl Generator<'_> {
    pub(super) fn graph(&mut self, graph: &Graph) -> Written {
        let (vertices, count) = (self.length(&graph.vertices)?, self.length(&graph.edges)?);
        let (rules, offset) = (graph.rules, graph.edges.source.offset);
        if count > rules.most_edges(vertices) {
            return Err(Stuck { offset, reason: "is more edges than such a graph can have" });
        }
        if count < rules.fewest_edges(vertices) {
            return Err(Stuck { offset, reason: "is too few edges to connect the graph" });
        }
        self.check_room(4 * vertices.max(count), offset)?;
        let mut edges = edges(self.random, rules, vertices as usize, count as usize);
        shuffle_graph(self.random, rules, vertices as usize, &mut edges);
        self.start_series(&graph.extras, count);
        let outer = self.allowance;
        for (index, (from, to)) in (0..).zip(edges) {
            self.allowance = Allowance {
                pending: outer.pending + count - index - 1,
                primary: outer.primary && index == 0,
                ..outer
            };
            self.printer.integer(from as i128 + rules.first_vertex());
            self.printer.integer(to as i128 + rules.first_vertex());
            self.rest_of_line(&graph.extras)?;
        }
        self.allowance = outer;
        Ok(())
    }
}

/// The edges of a tree, each from a parent to a child with a greater number.
fn tree(random: &mut Random, vertices: usize) -> Vec<Edge> {
    let shape = random.below(12);
    let spine = 1 + random.below(vertices);
    let parent = |child: usize| match shape {
        0 | 1 => child - 1,
        2 => 0,
        // Shapes 3, 4 and 5 start with a path: a caterpillar tree, a broom tree and a spider tree.
        3..=5 if child < spine => child - 1,
        3 => random.below(spine),
        4 => spine - 1,
        5 => child.saturating_sub(spine),
        6 => (child - 1) / 2,
        7 => child - 1 - random.below(child.min(3)),
        _ => random.below(child),
    };
    (1..vertices).map(parent).zip(1..).collect()
}

/// At most `most` edges that join every vertex to every other: a cycle, and then paths that leave
/// what is built and return to it.
fn strong_skeleton(random: &mut Random, vertices: usize, most: usize) -> Vec<Edge> {
    let (mut edges, mut built) = (Vec::new(), 1);
    while built < vertices {
        let (left, may_branch) = (vertices - built, edges.len() + vertices - built + 1 < most);
        let length =
            if may_branch { 1 + random.any_magnitude(left as i128 - 1) as usize } else { left };
        let (from, to) = (random.below(built), random.below(built));
        let path = [from].into_iter().chain(built..built + length);
        edges.extend(path.zip((built..built + length).chain([to])));
        built += length;
    }
    edges
}

fn edges(random: &mut Random, rules: GraphRules, vertices: usize, count: usize) -> Vec<Edge> {
    let mut edges = Vec::new();
    if rules.strongly_connected {
        edges = strong_skeleton(random, vertices, count);
    } else if rules.connected || rules.is_forest() || random.one_in(3) {
        edges = tree(random, vertices);
        if edges.len() > count && random.one_in(2) {
            random.shuffle(&mut edges);
        }
        edges.truncate(count);
    }
    if edges.len() == count {
        return edges;
    }
    let mut used = HashSet::new();
    if rules.simple {
        used.extend(edges.iter().copied());
    }
    if rules.simple && 2 * count as i128 > rules.most_edges(vertices as i128) {
        let both_ways = rules.directed && !rules.acyclic;
        let pairs = (0..vertices).flat_map(|from| (0..vertices).map(move |to| (from, to)));
        let mut unused: Vec<_> = pairs
            .filter(|&(from, to)| {
                (from < to || both_ways && from > to) && !used.contains(&(from, to))
            })
            .collect();
        random.shuffle(&mut unused);
        edges.extend(unused.into_iter().take(count - edges.len()));
        return edges;
    }
    let shape = random.below(8);
    let mut misses = 0;
    while edges.len() < count {
        // After four misses, pick any edge: the shape may have no unused edges left.
        let (from, to) = any_edge(random, if misses < 4 { shape } else { usize::MAX }, vertices);
        let edge = if rules.acyclic { (from.min(to), from.max(to)) } else { (from, to) };
        if (from != to || rules.allows_loops())
            && (!rules.simple || used.insert(rules.edge_key(edge)))
        {
            edges.push(edge);
            misses = 0;
        } else {
            misses += 1;
        }
    }
    edges
}

fn any_edge(random: &mut Random, shape: usize, vertices: usize) -> Edge {
    let (from, half) = (random.below(vertices), vertices / 2);
    let within_half = |random: &mut Random, upper: bool| match upper {
        true => half + random.below(vertices - half),
        false => random.below(half),
    };
    let to = match shape {
        // Shapes 0 to 3: a ring, a star, a bipartite graph, and two separate clusters.
        0 => (from + 1 + random.below(2)) % vertices,
        1 => random.below(vertices.min(2)),
        2 => within_half(random, from < half),
        3 => within_half(random, from >= half),
        _ => random.below(vertices),
    };
    (from, to)
}

/// Hides how the graph was built. Each step is done at random: relabel the vertices, swap the ends
/// of edges, and shuffle the edges.
fn shuffle_graph(random: &mut Random, rules: GraphRules, vertices: usize, edges: &mut [Edge]) {
    let mut labels: Vec<_> = (0..vertices).collect();
    match random.below(8) {
        _ if rules.ordered && rules.directed => {}
        0..3 => {}
        _ if rules.reachable => random.shuffle(&mut labels[vertices.min(1)..]),
        3 => labels.reverse(),
        4 => random.shuffle(&mut labels[vertices.min(1)..]),
        _ => random.shuffle(&mut labels),
    }
    let has_paths = rules.reachable || rules.strongly_connected;
    let may_flip = !(has_paths || rules.directed && rules.acyclic) && random.one_in(2);
    for (from, to) in edges.iter_mut() {
        (*from, *to) = (labels[*from], labels[*to]);
        if may_flip && !(rules.directed && rules.simple) && random.one_in(2) {
            std::mem::swap(from, to);
        }
        if rules.ordered && from > to {
            std::mem::swap(from, to);
        }
    }
    if random.one_in(2) {
        random.shuffle(edges);
    }
}
