//! Networks of up to SIZE edges, both random and shaped to be hard.
//!
//! The modes come in three kinds, and one of each kind is drawn from those named:
//!
//! - the layout: `uniform`, `transport`, `parallel`, `chain` or `zadeh`;
//! - the costs: `varied`, `ties` (from -1 to 1) or `extreme` (with full capacities too);
//! - k: `zero`, `feasible`, `maximum`, or `excess` (one more than the maximum).
//!
//! `thin` keeps capacities low enough to send one unit at a time.

use super::graph::maximum_flow;
use super::instance::{MAX_CAPACITY, MAX_COST, MAX_DEMAND};
use super::{Edge, Instance, Task};
use crate::{Args, Rng};

const THIN_CAPACITY: i64 = 20;

#[derive(Clone, Copy)]
enum Layout {
    /// Edges drawn one by one: from the number of vertices to the two ends of an edge.
    Drawn(fn(&mut Rng, usize) -> (usize, usize)),
    Zadeh,
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Costs {
    Varied,
    Ties,
    Extreme,
}

/// From the value of the maximum flow to k.
type Demand = fn(&mut Rng, i64) -> i64;

const LAYOUTS: [(&str, Layout); 5] = [
    ("uniform", Layout::Drawn(uniform)),
    ("transport", Layout::Drawn(transport)),
    ("parallel", Layout::Drawn(parallel)),
    ("chain", Layout::Drawn(chain)),
    ("zadeh", Layout::Zadeh),
];

const COSTS: [(&str, Costs); 3] =
    [("varied", Costs::Varied), ("ties", Costs::Ties), ("extreme", Costs::Extreme)];

const DEMANDS: [(&str, Demand); 4] = [
    ("zero", |_, _| 0),
    ("feasible", |rng, maximum| rng.range((maximum + 1) / 2..=maximum)),
    ("maximum", |_, maximum| maximum),
    ("excess", |_, maximum| maximum + 1),
];

/// The modes that [`generate`] knows for a task.
pub fn modes(task: Task) -> Vec<&'static str> {
    let mut modes = vec!["thin"];
    modes.extend(LAYOUTS.map(|(name, _)| name));
    modes.extend(COSTS.map(|(name, _)| name));
    if task.has_demand() {
        modes.extend(DEMANDS.map(|(name, _)| name));
    }
    modes
}

pub fn generate(task: Task, args: &Args) -> Instance {
    let mut rng = args.rng();
    let size = args.size.min(task.max_edges());
    // Small networks are made sparser than the limits imply, or they would have two vertices.
    let vertices = (size * task.max_vertices() / task.max_edges()).max(size.isqrt() + 1);
    let max_capacity = if args.has("thin") { THIN_CAPACITY } else { MAX_CAPACITY };

    let mut edges = match rng.choose(&args.select(&LAYOUTS)) {
        Layout::Drawn(draw_ends) => {
            let ends: Vec<_> = (0..size).map(|_| draw_ends(&mut rng, vertices)).collect();
            let costs = rng.choose(&args.select(&COSTS));
            weigh(&mut rng, task, vertices, &ends, costs, max_capacity)
        }
        Layout::Zadeh => zadeh(&mut rng, vertices, size, max_capacity),
    };
    hide_order(&mut rng, vertices, &mut edges);

    let demand = task.has_demand().then(|| {
        let demand = rng.choose(&args.select(&DEMANDS));
        demand(&mut rng, maximum_flow(vertices, &edges)).min(MAX_DEMAND)
    });
    Instance { vertices, edges, demand }
}

/// Any two vertices, but often the source or the sink, so that neither is a narrow cut.
fn uniform(rng: &mut Rng, vertices: usize) -> (usize, usize) {
    let sink = vertices - 1;
    let from = if rng.one_in(5) { 0 } else { rng.range(0..=sink) };
    let to = if rng.one_in(5) { sink } else { rng.range(0..=sink) };
    (from, to)
}

/// From the source to suppliers to consumers to the sink: later paths must undo earlier ones.
fn transport(rng: &mut Rng, vertices: usize) -> (usize, usize) {
    let sink = vertices - 1;
    let supplier = rng.range(0..=sink / 2);
    let consumer = rng.range(sink / 2 + 1..=sink);
    rng.choose(&[(0, supplier), (supplier, consumer), (consumer, sink)])
}

/// Parallel edges, opposite edges and loops on three vertices. Most join the source to the sink.
fn parallel(rng: &mut Rng, vertices: usize) -> (usize, usize) {
    let sink = vertices - 1;
    let few = [0, sink / 2, sink];
    if rng.one_in(2) { (0, sink) } else { (rng.choose(&few), rng.choose(&few)) }
}

/// Short steps along a line, mostly forwards, so that every path to the sink is long.
fn chain(rng: &mut Rng, vertices: usize) -> (usize, usize) {
    let near = rng.range(0..=vertices - 2);
    let far = (near + rng.range(1..=3)).min(vertices - 1);
    if rng.one_in(5) { (far, near) } else { (near, far) }
}

/// Gives each edge a capacity and a cost.
///
/// Where negative cycles are forbidden, vertices get heights and no edge costs less than it climbs.
/// The source is highest and the sink lowest, so some paths between them are negative.
fn weigh(
    rng: &mut Rng,
    task: Task,
    vertices: usize,
    ends: &[(usize, usize)],
    costs: Costs,
    max_capacity: i64,
) -> Vec<Edge> {
    let max_cost = if costs == Costs::Ties { 1 } else { MAX_COST };
    let draw = |rng: &mut Rng, low: i64, high: i64| match costs {
        Costs::Extreme => rng.choose(&[low, high]),
        Costs::Varied | Costs::Ties => rng.range(low..=high),
    };
    let mut height: Vec<i64> = (0..vertices).map(|_| draw(rng, 0, max_cost)).collect();
    (height[0], height[vertices - 1]) = (max_cost, 0);

    let weigh_one = |&(from, to): &(usize, usize)| {
        let cost = if task.allows_negative_cycles() {
            draw(rng, -max_cost, max_cost)
        } else {
            // Long paths stay negative only if most edges cost little more than they climb.
            let max_extra = if rng.one_in(4) { 2 * max_cost } else { max_cost / 20 };
            (height[to] - height[from] + draw(rng, 0, max_extra)).min(max_cost)
        };
        let capacity =
            if costs == Costs::Extreme { max_capacity } else { rng.range(0..=max_capacity) };
        Edge { from, to, capacity, cost }
    };
    ends.iter().map(weigh_one).collect()
}

/// Networks after Zadeh, side by side, on which each level doubles the number of shortest paths.
///
/// A level wraps the previous ones in a new entry and exit. Its free edges first run every inner
/// path, and its dear crossing edges then undo those paths one at a time.
fn zadeh(rng: &mut Rng, vertices: usize, size: usize, max_capacity: i64) -> Vec<Edge> {
    let sink = vertices - 1;
    let max_levels = MAX_COST.min(max_capacity).ilog2() as usize;
    let edge = |from, to, capacity, cost| Edge { from, to, capacity, cost };
    let mut edges = vec![edge(0, sink, rng.range(1..=max_capacity), 1)];
    // Entries are odd vertices, and the matching exit is the next vertex.
    let mut entry = 1;
    while entry + 1 < sink && edges.len() + 3 <= size {
        let levels = max_levels.min((sink - entry - 2) / 2).min((size - edges.len() - 3) / 4);
        let unit = rng.range(1..=max_capacity >> levels);
        edges.push(edge(entry, entry + 1, unit, 0));
        for level in 0..levels {
            let (inner, outer) = (entry, entry + 2);
            let (capacity, crossing_cost) = (unit << level, (2 << level) - 1);
            edges.extend([
                edge(outer, inner, capacity, 0),
                edge(inner + 1, outer + 1, capacity, 0),
                edge(outer, inner + 1, capacity, crossing_cost),
                edge(inner, outer + 1, capacity, crossing_cost),
            ]);
            entry = outer;
        }
        edges.push(edge(0, entry, unit << levels, -MAX_COST));
        edges.push(edge(entry + 1, sink, unit << levels, 0));
        entry += 2;
    }
    edges
}

/// Shuffles the edges and renames the vertices between the source and the sink.
fn hide_order(rng: &mut Rng, vertices: usize, edges: &mut [Edge]) {
    let mut name: Vec<usize> = (0..vertices).collect();
    rng.shuffle(&mut name[1..vertices - 1]);
    for edge in edges.iter_mut() {
        (edge.from, edge.to) = (name[edge.from], name[edge.to]);
    }
    rng.shuffle(edges);
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::Reader;

    fn generated(task: Task, line: &str) -> Instance {
        generate(task, &Args::parse(line.split(' ').map(String::from), &modes(task)).unwrap())
    }

    #[test]
    fn every_mode_gives_valid_input_at_every_size() {
        for task in [Task::KFlow, Task::AnyFlow, Task::Circulation] {
            for mode in modes(task) {
                for size in (1..=40).chain([300]) {
                    let instance = generated(task, &format!("{size} {size} {mode}"));
                    assert!(instance.edges.len() <= size);
                    let text = instance.to_string();
                    let read_back = Instance::read(&mut Reader::new(text.as_bytes()), task);
                    assert_eq!(read_back, Ok(instance));
                }
            }
        }
    }

    #[test]
    fn sizes_beyond_the_limits_reach_them() {
        let instance = generated(Task::KFlow, "1 9999 parallel extreme maximum");
        assert_eq!((instance.vertices, instance.edges.len()), (200, 2000));
        assert_eq!(instance.demand, Some(MAX_DEMAND));
    }
}
