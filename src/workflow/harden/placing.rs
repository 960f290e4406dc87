//! Chooses the group for a new test.

use crate::engine::PreparedProblem;
use crate::problem::Group;

/// The group with the fewest limits on its inputs, if the problem's tests are in groups.
///
/// Nothing states a group's limits. A test in a group whose limits it breaks would take points from a
/// right solution, so even a small test goes to the group that allows the most.
pub fn loosest_group<'a>(tests: &PreparedProblem<'a>) -> Option<&'a Group> {
    let problem = tests.programs.problem;
    if problem.is_read_only() {
        // New inputs are validated as for the last group. `sample` and `secret` alone are no real groups.
        return problem.groups.last().filter(|_| problem.groups.len() > 2);
    }
    let members = problem.tests.iter().zip(&tests.tests).filter(|(test, _)| !test.is_sample);
    let ranked = members.filter_map(|(test, prepared)| {
        let (index, size) = (test.group?, prepared.as_ref()?.input.size().ok()?);
        let required = Group::all_required(&problem.groups, index).len();
        // Lengths that are close say nothing, and then the later group is taken.
        Some((problem.groups[index].points > 0.0, required, size.max(256).ilog2() / 2, index))
    });
    ranked.max().map(|(.., index)| &problem.groups[index])
}
