//! Turns a task's subtasks, or the score type in its `task.yaml`, into groups and a `ScoreTree`.

use anyhow::{Context, Result, bail, ensure};
use regex_lite::Regex;
use serde_json::Value;

use super::plan::Plan;
use super::programs::Task;
use super::test_list;
use crate::formats::yaml;
use crate::problem::{Group, Part, ScoreTree, Total};

/// A subtask's name, its points, and the numbers of its tests.
type Scored = (String, f64, Vec<usize>);

pub fn add(task: &mut Task, plan: &Plan) -> Result<()> {
    let (written, count) = (&task.written, plan.cases.len());
    let (kind, parameters) =
        (yaml::text(&written["score_type"]), &written["score_type_parameters"]);
    let is_single = plan.subtasks.is_empty() || plan.subtasks.len() == 1 && task.is_task_makers;
    let total = match kind.as_deref() {
        Some("Sum" | "sum") => Total::Sum,
        None if is_single => Total::Sum,
        None | Some("GroupMin" | "min") => Total::Least,
        Some("GroupMul") => Total::Product,
        Some(other) => {
            bail!("the score type `{other}` is not supported; Sum, GroupMin and GroupMul are")
        }
    };
    let whole = |points| vec![("all".to_owned(), points, Vec::from_iter(0..count))];
    let is_replaced = kind.is_some()
        && !parameters.is_null()
        && (!written["n_input"].is_null() || plan.subtasks.is_empty());
    let subtasks = match total {
        Total::Sum if is_replaced => whole(
            yaml::number(written, "score_type_parameters")?
                .context("the parameter of Sum must be the points of one test")?
                * count as f64,
        ),
        _ if is_replaced => listed(parameters, count)?,
        _ if plan.subtasks.is_empty() => {
            whole(yaml::number(written, "total_value")?.unwrap_or(100.0))
        }
        _ => planned(plan)?,
    };
    let (problem, mut parts) = (&mut task.problem, Vec::new());
    for (index, (name, points, members)) in subtasks.into_iter().enumerate() {
        let each = if total == Total::Sum { points / members.len() as f64 } else { points };
        for &number in &members {
            let own = plan.cases[number].subtask.filter(|_| !is_replaced);
            problem.tests[number].group.get_or_insert(own.unwrap_or(index));
        }
        let tests = members.iter().map(|&number| Part::test(&test_list::name(number), each));
        problem.groups.push(Group { name: name.clone(), points, ..Group::default() });
        parts.push(Part::Group(ScoreTree {
            name,
            parts: tests.collect(),
            total,
            ..ScoreTree::default()
        }));
    }
    problem.score_tree = Some(ScoreTree { parts, ..ScoreTree::default() });
    Ok(())
}

fn planned(plan: &Plan) -> Result<Vec<Scored>> {
    let mut all: Vec<Scored> = Vec::new();
    for (index, subtask) in plan.subtasks.iter().enumerate() {
        let free = subtask.name.clone().filter(|name| all.iter().all(|(other, ..)| other != name));
        let (name, members) =
            (free.unwrap_or(format!("subtask-{}", index + 1)), plan.members(index)?);
        ensure!(
            !members.is_empty() || subtask.points == 0.0,
            "the subtask `{name}` has points, but no tests"
        );
        all.push((name, subtask.points, members));
    }
    Ok(all)
}

/// Reads `[[points, tests], ...]`, where `tests` is a count or a pattern for names.
fn listed(parameters: &Value, count: usize) -> Result<Vec<Scored>> {
    let usage = "`score_type_parameters` must be a list such as [[40, 5], [60, 10]]";
    let (mut all, mut next) = (Vec::new(), 0usize);
    for (pair, number) in parameters.as_array().context(usage)?.iter().zip(1..) {
        let points = yaml::text(&pair[0])
            .and_then(|text| yaml::finite(&text))
            .filter(|points| *points >= 0.0)
            .context(usage)?;
        let tests = yaml::text(&pair[1]).context(usage)?;
        // A count has no leading zero, unlike the name of a test.
        let members = match tests.parse::<u32>().ok().filter(|_| !tests.starts_with('0')) {
            Some(length) => {
                let start = next;
                next += length as usize;
                ensure!(
                    next <= count,
                    "`score_type_parameters` counts more than the {count} tests that there are"
                );
                Vec::from_iter(start..next)
            }
            None => {
                let pattern = Regex::new(&format!("^(?:{tests})"))
                    .with_context(|| format!("`{tests}` is not a valid pattern"))?;
                (0..count).filter(|&own| pattern.is_match(&test_list::name(own))).collect()
            }
        };
        ensure!(!members.is_empty(), "in `score_type_parameters`, `{tests}` matches no test");
        all.push((format!("subtask-{number}"), points, members));
    }
    Ok(all)
}
