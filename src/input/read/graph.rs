//! Reads the edges of a tree or a graph and checks its shape.

use super::token::parse_number;
use super::value::describe_bound;
use super::{Meaning, Read, Reader, reject};
use crate::input::print::{excerpt, quote};
use crate::input::syntax::{Edge, Graph, GraphRules};
use crate::input::union_find::UnionFind;

impl Reader<'_> {
    pub(super) fn graph(&mut self, graph: &Graph) -> Read<()> {
        let (vertices, count) = (self.length(&graph.vertices)?, self.length(&graph.edges)?);
        let (rules, start) = (graph.rules, self.position);
        self.forget(&graph.extras);
        let mut edges = Vec::new();
        for _ in 0..count {
            let edge = (self.vertex(graph, vertices)?, self.vertex(graph, vertices)?);
            if edge.0 == edge.1 && !rules.allows_loops() {
                return reject(self.last_line_start, "this edge joins a vertex to itself".into());
            }
            if rules.ordered && edge.0 > edge.1 {
                return reject(
                    self.last_line_start,
                    "the lower end of an edge must come first".into(),
                );
            }
            if rules.simple || rules.connected || rules.acyclic {
                edges.push(edge);
            }
            self.rest_of_line(&graph.extras)?;
        }
        if rules.connected && count < vertices - 1 {
            let message = format!("{count} edges are too few to connect {vertices} vertices");
            return reject(start, message);
        }
        let Some((edge, message)) = fault(rules, vertices, edges) else { return Ok(()) };
        let mut line_ends = memchr::memchr_iter(b'\n', &self.input[start..]);
        let offset = edge.checked_sub(1).and_then(|before| line_ends.nth(before));
        reject(start + offset.map_or(0, |newline| newline + 1), message)
    }

    fn vertex(&mut self, graph: &Graph, vertices: i128) -> Read<usize> {
        if !self.separator() {
            return self.unexpected("a space and a vertex");
        }
        let (start, token) = (self.position, self.token_ahead());
        let first = graph.rules.first_vertex();
        let vertex = match parse_number(token, 0, false) {
            Ok(number) => number - first,
            Err(_) if token.is_empty() => return self.unexpected("a vertex"),
            Err(problem) => return reject(start, format!("a vertex {problem}: {}", quote(token))),
        };
        let Some(index) = usize::try_from(vertex).ok().filter(|_| vertex < vertices) else {
            let (found, count) = (excerpt(token), describe_bound(&graph.vertices, vertices, 0));
            let message = format!("there is no vertex {found}: there are {count}, from {first}");
            return reject(start, message);
        };
        self.position += token.len();
        self.record(Meaning::Vertex, start, vertex);
        Ok(index)
    }
}

/// Finds a broken rule. Returns the index of the edge to report, and the message.
fn fault(rules: GraphRules, vertices: i128, mut edges: Vec<Edge>) -> Option<(usize, String)> {
    if let Some(edge) = rules.simple.then(|| repeated_edge(rules, &edges)).flatten() {
        return Some((edge, "this edge repeats an earlier one, but the graph is simple".into()));
    }
    if !rules.connected && !rules.acyclic {
        return None;
    }
    let vertices = match usize::try_from(vertices) {
        Ok(vertices) if vertices <= 2 * edges.len() + 1 => vertices,
        _ => drop_isolated_vertices(&mut edges),
    };
    let mut components = UnionFind::new(vertices);
    for (index, &(from, to)) in edges.iter().enumerate() {
        if !components.merge(from, to) && rules.is_forest() {
            return Some((index, "this edge closes a cycle".into()));
        }
    }
    let is_apart = |&vertex: &usize| components.root(vertex) != components.root(0);
    if let Some(apart) = (1..vertices).filter(|_| rules.connected).find(is_apart) {
        let first = rules.first_vertex();
        let apart = apart as i128 + first;
        return Some((0, format!("the graph is not connected: no path joins {first} and {apart}")));
    }
    if rules.reachable || rules.strongly_connected {
        let first = rules.first_vertex();
        let name = |vertex: usize| vertex as i128 + first;
        if let Some(vertex) = unreached(vertices, edges.iter().copied()) {
            return Some((0, format!("no path leads from {first} to {}", name(vertex))));
        }
        let reversed = edges.iter().map(|&(from, to)| (to, from));
        if let Some(vertex) = unreached(vertices, reversed).filter(|_| rules.strongly_connected) {
            return Some((0, format!("no path leads from {} to {first}", name(vertex))));
        }
    }
    let cyclic = (rules.acyclic && rules.directed).then(|| edge_on_cycle(vertices, &edges))??;
    Some((cyclic, "this edge is on a cycle, but the graph is acyclic".into()))
}

/// A vertex to which no path leads from vertex 0.
fn unreached(vertices: usize, edges: impl Iterator<Item = Edge>) -> Option<usize> {
    let mut targets = vec![Vec::new(); vertices];
    edges.for_each(|(from, to)| targets[from].push(to));
    let mut is_reached = vec![false; vertices];
    let mut waiting = Vec::from_iter((vertices > 0).then_some(0));
    while let Some(vertex) = waiting.pop() {
        is_reached[vertex] = true;
        waiting.append(&mut targets[vertex]);
    }
    is_reached.iter().position(|&is_reached| !is_reached)
}

fn repeated_edge(rules: GraphRules, edges: &[Edge]) -> Option<usize> {
    let mut keys: Vec<_> = edges.iter().map(|&edge| rules.edge_key(edge)).zip(0..).collect();
    keys.sort_unstable();
    keys.windows(2).filter(|pair| pair[0].0 == pair[1].0).map(|pair| pair[1].1).min()
}

/// Renumbers the vertices that have edges, and returns their number.
/// Memory use then depends on the input's length, not on the declared number of vertices.
fn drop_isolated_vertices(edges: &mut [Edge]) -> usize {
    let mut used: Vec<_> = edges.iter().flat_map(|&(from, to)| [from, to]).collect();
    used.sort_unstable();
    used.dedup();
    let rank = |vertex| used.partition_point(|&other| other < vertex);
    for edge in edges {
        *edge = (rank(edge.0), rank(edge.1));
    }
    used.len()
}

fn edge_on_cycle(vertices: usize, edges: &[Edge]) -> Option<usize> {
    #[derive(Clone, Copy, PartialEq)]
    enum Visit {
        Due,
        Open,
        Done,
    }
    // Each vertex's unexplored edges form a linked list.
    let mut heads = vec![None; vertices];
    let links: Vec<_> = edges.iter().zip(0..).map(|(edge, at)| heads[edge.0].replace(at)).collect();
    let mut visits = vec![Visit::Due; vertices];
    let mut path = Vec::new();
    for root in 0..vertices {
        path.push(root);
        while let Some(&vertex) = path.last() {
            let Some(edge): Option<usize> = heads[vertex] else {
                visits[vertex] = Visit::Done;
                path.pop();
                continue;
            };
            (visits[vertex], heads[vertex]) = (Visit::Open, links[edge]);
            match visits[edges[edge].1] {
                Visit::Open => return Some(edge),
                Visit::Due => path.push(edges[edge].1),
                Visit::Done => {}
            }
        }
    }
    None
}
