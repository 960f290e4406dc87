//! Minimum-cost flow: a residual [`Network`], and the searches that solutions run on it.

pub mod bellman_ford;
pub mod dijkstra;
pub mod edmonds_karp;
mod network;
mod paths;
pub mod simplex;
#[cfg(test)]
mod tests;

pub use network::{Arc, Network, SOURCE};
pub use paths::{Length, Path, PathTree};

use crate::io::Input;

/// What to print when no flow has the value asked for.
pub const IMPOSSIBLE: &str = "IMPOSSIBLE";

/// Reads `n m k` and the edges from standard input, and returns the network and `k`.
pub fn read_with_demand() -> (Network, i64) {
    let mut input = Input::stdin();
    let (vertices, edges, demand) = (input.read(), input.read(), input.read());
    (Network::read(&mut input, vertices, edges), demand)
}

/// Reads `n m` and the edges from standard input.
pub fn read_without_demand() -> Network {
    let mut input = Input::stdin();
    let (vertices, edges) = (input.read(), input.read());
    Network::read(&mut input, vertices, edges)
}

/// Sends `demand` units, filling each path that `find_path` offers. False if the paths run out.
pub fn send(
    network: &mut Network,
    mut demand: i64,
    mut find_path: impl FnMut(&Network) -> Option<Path>,
) -> bool {
    while demand > 0 {
        let Some(path) = find_path(network) else { return false };
        demand -= network.augment(&path.arcs, demand);
    }
    true
}

/// Prints the network's flow if it is `feasible`, and [`IMPOSSIBLE`] otherwise.
pub fn print_answer(network: &Network, feasible: bool) {
    if feasible { network.print_flow() } else { println!("{IMPOSSIBLE}") }
}
