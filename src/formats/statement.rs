//! Finds the file that holds a problem's statement as text.

use std::path::{Path, PathBuf};

use crate::base::files;
use crate::problem::{Problem, Test};

/// The kinds of file that can be read, best first.
const EXTENSIONS: [&str; 7] = ["md", "markdown", "tex", "txt", "html", "htm", "rst"];
/// How a statement's name may begin, best first.
const NAMES: [&str; 6] = ["statement", "problem", "task", "question", "description", "readme"];

/// The statement of `problem`, which `solution` is for. `is_shared` says that the folder holds other
/// problems too, so that only a file named after the solution counts.
pub fn readable_statement(
    problem: &Problem,
    solution: Option<&Path>,
    is_shared: bool,
) -> Option<PathBuf> {
    let is_test =
        |path: &PathBuf| problem.tests.iter().flat_map(Test::files).any(|own| own == path);
    let texts_in = |folder: &Path| {
        let mut listed = files::list_folder(folder).unwrap_or_default();
        listed.retain(|path| rank_of_kind(path).is_some() && !is_test(path));
        listed.sort_by_key(|path| rank_of_kind(path));
        listed
    };
    let beside_solution = solution.and_then(|solution| {
        let is_namesake =
            |path: &PathBuf| files::stem_of(path).eq_ignore_ascii_case(&files::stem_of(solution));
        texts_in(files::folder_of(solution)).into_iter().find(is_namesake)
    });
    if is_shared {
        return beside_solution;
    }
    let listed = texts_in(&problem.folder);
    let by_name = NAMES.iter().find_map(|name| {
        listed.iter().find(|path| files::name_of(path).to_lowercase().starts_with(name))
    });
    // A browser names a saved page after its title.
    let pages = Vec::from_iter(listed.iter().filter(|path| files::name_of(path).contains(".htm")));
    let only_page = pages.first().copied().filter(|_| pages.len() == 1);
    let in_folder = problem.statement.as_deref().filter(|path| path.is_dir()).and_then(best_under);
    in_folder.or(by_name.cloned()).or(beside_solution).or(only_page.cloned())
}

/// The statement in a package's folder of statements, in English if there is a choice.
fn best_under(folder: &Path) -> Option<PathBuf> {
    let is_statement = |path: &PathBuf| {
        rank_of_kind(path).is_some() && files::name_of(path).starts_with("problem")
    };
    let is_english = |path: &Path| {
        let name = path.strip_prefix(folder).unwrap_or(path).to_string_lossy();
        name.contains(".en.") || name.contains("english")
    };
    let statements = files::files_under(folder).ok()?.into_iter().filter(is_statement);
    statements.min_by_key(|path| (!is_english(path), rank_of_kind(path)))
}

fn rank_of_kind(path: &Path) -> Option<usize> {
    let extension = path.extension()?;
    let rank = EXTENSIONS.iter().position(|known| extension.eq_ignore_ascii_case(known))?;
    path.metadata().is_ok_and(|found| found.is_file() && found.len() > 0).then_some(rank)
}
