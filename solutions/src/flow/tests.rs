//! Each method against the checker, which proves an answer optimal by itself.

use generators::Args;
use generators::flow::{Instance, Task, check, generate};

use super::dijkstra::Potentials;
use super::*;

fn cases(task: Task) -> impl Iterator<Item = (Instance, Network)> {
    (0..400).map(move |seed| {
        let args = Args::parse([seed, 1 + seed % 80].map(|word| word.to_string()), &[]).unwrap();
        let instance = generate(task, &args);
        let text = instance.to_string();
        let (_, edges) = text.split_once('\n').unwrap();
        let mut input = Input::new(edges.to_owned());
        let network = Network::read(&mut input, instance.vertices, instance.edges.len());
        (instance, network)
    })
}

fn assert_optimal(task: Task, solve: impl Fn(&mut Network, i64) -> bool) {
    for (instance, mut network) in cases(task) {
        let answer = if solve(&mut network, instance.demand.unwrap_or(0)) {
            network.flows().fold(network.cost().to_string(), |text, flow| format!("{text} {flow}"))
        } else {
            IMPOSSIBLE.to_owned()
        };
        assert_eq!(check(&instance, answer.as_bytes(), answer.as_bytes()), Ok(()), "{instance}");
    }
}

#[test]
fn bellman_ford_gives_the_cheapest_flow() {
    assert_optimal(Task::KFlow, |network, demand| {
        send(network, demand, bellman_ford::cheapest_path)
    });
}

#[test]
fn dijkstra_gives_the_cheapest_flow() {
    assert_optimal(Task::KFlow, |network, demand| {
        let mut potentials = Potentials::from_distances(network);
        send(network, demand, |network| potentials.cheapest_path(network))
    });
}

#[test]
fn simplex_solves_every_task() {
    assert_optimal(Task::KFlow, simplex::cheapest_flow_of);
    assert_optimal(Task::Circulation, simplex::cheapest_flow_of);
    assert_optimal(Task::AnyFlow, |network, _| {
        simplex::cheapest_flow(network);
        true
    });
}

#[test]
fn edmonds_karp_finds_a_flow_whenever_there_is_one() {
    for (instance, mut network) in cases(Task::Circulation) {
        let demand = instance.demand.unwrap();
        let feasible = simplex::cheapest_flow_of(&mut network.clone(), demand);
        assert_eq!(edmonds_karp::send_any_flow(&mut network, demand), feasible, "{instance}");
    }
}
