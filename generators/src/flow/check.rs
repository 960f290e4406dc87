//! The checker, which accepts any cheapest flow.
//!
//! It takes nothing on trust: the jury's answer is first proved optimal, by finding no negative
//! cycle in its residual network, and a claim that there is no flow is tested by a maximum flow.

use std::path::PathBuf;
use std::process::ExitCode;
use std::{env, fmt, fs, str};

use super::graph::{has_negative_cycle, maximum_flow};
use super::{Edge, Instance, Task};
use crate::Reader;

const IMPOSSIBLE: &str = "IMPOSSIBLE";

#[derive(Debug, PartialEq, Eq)]
pub enum Rejection {
    Wrong(String),
    Malformed(String),
    /// The test or the jury's answer is at fault.
    Jury(String),
}

impl Rejection {
    /// The exit code that testlib uses.
    pub fn exit_code(&self) -> u8 {
        match self {
            Self::Wrong(_) => 1,
            Self::Malformed(_) => 2,
            Self::Jury(_) => 3,
        }
    }
}

impl fmt::Display for Rejection {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let (Self::Wrong(message) | Self::Malformed(message) | Self::Jury(message)) = self;
        f.write_str(message)
    }
}

impl std::error::Error for Rejection {}

/// The whole of a checker program, called as `check INPUT OUTPUT ANSWER`.
pub fn run_checker(task: Task) -> ExitCode {
    let paths: Vec<PathBuf> = env::args_os().skip(1).map(PathBuf::from).collect();
    match check_files(task, &paths) {
        Ok(()) => {
            eprintln!("ok");
            ExitCode::SUCCESS
        }
        Err(rejection) => {
            eprintln!("{rejection}");
            ExitCode::from(rejection.exit_code())
        }
    }
}

fn check_files(task: Task, paths: &[PathBuf]) -> Result<(), Rejection> {
    let [input, output, answer] = paths else {
        return Err(Rejection::Jury("usage: check INPUT OUTPUT ANSWER".to_owned()));
    };
    let read = |path: &PathBuf| {
        fs::read(path)
            .map_err(|error| Rejection::Jury(format!("cannot read {}: {error}", path.display())))
    };
    let instance = Instance::read(&mut Reader::new(&read(input)?), task)
        .map_err(|error| Rejection::Jury(format!("the input is invalid: {error}")))?;
    check(&instance, &read(output)?, &read(answer)?)
}

/// Accepts `output` if it is as good as `answer`, which must itself be optimal.
pub fn check(instance: &Instance, output: &[u8], answer: &[u8]) -> Result<(), Rejection> {
    let best = proved_optimum(instance, answer)
        .map_err(|fault| Rejection::Jury(format!("the jury's answer is at fault: {fault}")))?;
    let cost = read_flow(instance, output)?.map(|flow| flow.cost);
    match (cost, best) {
        (Some(cost), Some(best)) if cost != best => {
            Err(Rejection::Wrong(format!("the flow costs {cost}, but the cheapest costs {best}")))
        }
        _ => Ok(()),
    }
}

/// A flow that meets the capacities and the demand.
struct Flow {
    amounts: Vec<i64>,
    value: i64,
    cost: i64,
}

fn proved_optimum(instance: &Instance, answer: &[u8]) -> Result<Option<i64>, Rejection> {
    match read_flow(instance, answer)? {
        Some(flow) if has_negative_cycle(instance.vertices, &residual_edges(instance, &flow)) => {
            Err(Rejection::Wrong(format!("some flow costs less than {}", flow.cost)))
        }
        flow => Ok(flow.map(|flow| flow.cost)),
    }
}

/// A valid flow, or `None` for a true claim that there is none.
fn read_flow(instance: &Instance, text: &[u8]) -> Result<Option<Flow>, Rejection> {
    let text = str::from_utf8(text)
        .map_err(|_| Rejection::Malformed("the output is not text".to_owned()))?;
    if text.trim_ascii() == IMPOSSIBLE {
        return match instance.demand {
            Some(demand) if maximum_flow(instance.vertices, &instance.edges) < demand => Ok(None),
            _ => Err(Rejection::Wrong(format!("{IMPOSSIBLE} is printed, but a flow exists"))),
        };
    }

    let mut tokens = text.split_ascii_whitespace();
    let printed_cost = integer(tokens.next(), "the cost")?;
    let amounts = (1..=instance.edges.len())
        .map(|number| integer(tokens.next(), &format!("the flow on edge {number}")))
        .collect::<Result<_, _>>()?;
    if tokens.next().is_some() {
        return Err(Rejection::Malformed("the output goes on after the last edge".to_owned()));
    }

    let flow = valid_flow(instance, amounts).map_err(Rejection::Wrong)?;
    if flow.cost != printed_cost {
        let message = format!("the cost is given as {printed_cost}, but is {}", flow.cost);
        return Err(Rejection::Wrong(message));
    }
    Ok(Some(flow))
}

fn integer(token: Option<&str>, name: &str) -> Result<i64, Rejection> {
    let token = token.ok_or_else(|| Rejection::Malformed(format!("{name} is missing")))?;
    token.parse().map_err(|_| {
        let start: String = token.escape_debug().take(24).collect();
        Rejection::Malformed(format!("{name} is not a 64-bit integer: it starts with `{start}`"))
    })
}

fn valid_flow(instance: &Instance, amounts: Vec<i64>) -> Result<Flow, String> {
    let mut net_outflow = vec![0; instance.vertices];
    let mut cost = 0;
    for (number, (edge, &amount)) in (1..).zip(instance.edges.iter().zip(&amounts)) {
        if !(0..=edge.capacity).contains(&amount) {
            return Err(format!("edge {number} carries {amount}, outside 0 to {}", edge.capacity));
        }
        net_outflow[edge.from] += amount;
        net_outflow[edge.to] -= amount;
        cost += amount * edge.cost;
    }
    if let Some(vertex) = (1..instance.sink()).find(|&vertex| net_outflow[vertex] != 0) {
        let (number, difference) = (vertex + 1, net_outflow[vertex]);
        return Err(format!("outflow minus inflow at vertex {number} is {difference}, not 0"));
    }
    let value = net_outflow[0];
    match instance.demand {
        Some(demand) if value != demand => Err(format!("the value is {value}, not {demand}")),
        None if value < 0 => Err(format!("the value is {value}, which is negative")),
        _ => Ok(Flow { amounts, value, cost }),
    }
}

/// Every way to change the flow by one unit on one edge.
fn residual_edges(instance: &Instance, flow: &Flow) -> Vec<Edge> {
    // A value that is free to change is the flow on one more edge, back from the sink.
    let back = Edge { from: instance.sink(), to: 0, capacity: i64::MAX, cost: 0 };
    let closing = instance.demand.is_none().then_some((&back, &flow.value));
    (instance.edges.iter().zip(&flow.amounts).chain(closing))
        .flat_map(|(&edge, &amount)| {
            let undo = Edge { from: edge.to, to: edge.from, capacity: amount, cost: -edge.cost };
            [Edge { capacity: edge.capacity - amount, ..edge }, undo]
        })
        .filter(|edge| edge.capacity > 0)
        .collect()
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::Rng;

    /// Two routes that cost 3 a unit, and one that costs 5.
    const TIED: &str = "3 4 2\n1 2 2 1\n2 3 2 2\n1 3 2 3\n1 3 2 5\n";
    const TIED_ANSWER: &str = "6\n2\n2\n0\n0\n";

    fn exit_code(task: Task, input: &str, output: impl AsRef<[u8]>, answer: &str) -> u8 {
        let instance = Instance::read(&mut Reader::new(input.as_bytes()), task).unwrap();
        let verdict = check(&instance, output.as_ref(), answer.as_bytes());
        verdict.map_or_else(|rejection| rejection.exit_code(), |()| 0)
    }

    #[test]
    fn accepts_every_optimum_in_any_layout() {
        for output in [TIED_ANSWER, "6 1 1 1 0", " 6\r\n0 0\t2 0\n\n"] {
            assert_eq!(exit_code(Task::KFlow, TIED, output, TIED_ANSWER), 0, "{output}");
        }
    }

    #[test]
    fn says_why_a_flow_is_wrong() {
        let instance = Instance::read(&mut Reader::new(TIED.as_bytes()), Task::KFlow).unwrap();
        for (output, message) in [
            ("8 0 0 1 1", "the flow costs 8, but the cheapest costs 6"),
            ("6 0 0 1 1", "the cost is given as 6, but is 8"),
            ("3 0 0 1 0", "the value is 1, not 2"),
            ("4 2 1 0 0", "outflow minus inflow at vertex 2 is -1, not 0"),
            ("6 3 3 -1 0", "edge 1 carries 3, outside 0 to 2"),
            ("4 1 1 2 -1", "edge 4 carries -1, outside 0 to 2"),
            ("6 0 0 0 9223372036854775807", "edge 4 carries 9223372036854775807, outside 0 to 2"),
            ("IMPOSSIBLE", "IMPOSSIBLE is printed, but a flow exists"),
        ] {
            let verdict = check(&instance, output.as_bytes(), TIED_ANSWER.as_bytes());
            assert_eq!(verdict, Err(Rejection::Wrong(message.to_owned())));
        }
    }

    #[test]
    fn junk_is_malformed() {
        for output in ["", "6 2 2 0", "6 2 2 0 0 0", "6 2 2 0 0.0", "IMPOSS", "IMPOSSIBLE 0"] {
            assert_eq!(exit_code(Task::KFlow, TIED, output, TIED_ANSWER), 2, "{output}");
        }
        for mut rng in (0..100).map(Rng::new) {
            let bytes = [(); 6].map(|()| rng.range(0..=u8::MAX));
            assert_eq!(exit_code(Task::KFlow, TIED, bytes, TIED_ANSWER), 2);
        }
    }

    #[test]
    fn a_faulty_answer_is_blamed_on_the_jury_even_if_the_output_agrees() {
        for answer in ["8 0 0 1 1", "3 0 0 1 0", "IMPOSSIBLE", ""] {
            assert_eq!(exit_code(Task::KFlow, TIED, answer, answer), 3, "{answer}");
        }
    }

    #[test]
    fn too_great_a_demand_is_impossible() {
        let input = "2 1 4\n1 2 3 1\n";
        assert_eq!(exit_code(Task::KFlow, input, "IMPOSSIBLE\n", IMPOSSIBLE), 0);
        assert_eq!(exit_code(Task::KFlow, input, "3 3", IMPOSSIBLE), 1);
    }

    #[test]
    fn a_free_value_must_be_the_best_one_and_not_negative() {
        let input = "2 3\n1 2 1 -2\n1 2 1 0\n1 2 1 3\n";
        assert_eq!(exit_code(Task::AnyFlow, input, "-2 1 1 0", "-2 1 0 0"), 0);
        for flow in ["0 0 0 0", "1 1 1 1", IMPOSSIBLE] {
            assert_eq!(exit_code(Task::AnyFlow, input, flow, "-2 1 0 0"), 1, "{flow}");
            assert_eq!(exit_code(Task::AnyFlow, input, flow, flow), 3, "{flow}");
        }
        assert_eq!(exit_code(Task::AnyFlow, "2 1\n2 1 1 -1\n", "-1 1", "0 0"), 1);
    }

    #[test]
    fn a_negative_loop_must_be_full() {
        let input = "2 1 0\n2 2 3 -1\n";
        assert_eq!(exit_code(Task::Circulation, input, "-3 3", "-3 3"), 0);
        assert_eq!(exit_code(Task::Circulation, input, "-2 2", "-3 3"), 1);
        assert_eq!(exit_code(Task::Circulation, input, "-3 3", "-2 2"), 3);
    }
}
