//! The small working problems that `judge new` writes.

use anyhow::{Context, Result};

use super::Draft;
use crate::toolchain::{Language, Languages};

/// A language's extension, and its solutions of the plain and of the interactive problem.
struct Solutions(&'static str, &'static str, &'static str);

macro_rules! solutions {
    ($($extension:literal),*) => {
        [$(Solutions(
            $extension,
            include_str!(concat!("templates/sum/sol.", $extension)),
            include_str!(concat!("templates/guess/sol.", $extension)),
        )),*]
    };
}

/// In order of preference.
const SOLUTIONS: [Solutions; 7] = solutions!["cpp", "c", "rs", "py", "java", "js", "go"];

/// The files of a new problem, and the name of its solution.
pub struct Template {
    pub draft: Draft,
    /// The name of the solution file, which the user will edit.
    pub solution: String,
}

/// The template in `language`, or else in the first language of `SOLUTIONS` that is installed.
pub fn template(
    languages: &Languages,
    language: Option<&Language>,
    is_interactive: bool,
) -> Result<Template> {
    let is_installed =
        |extension| languages.named(extension).is_ok_and(|language| language.is_installed());
    let Solutions(extension, sum, guess) = match language {
        None => SOLUTIONS.iter().find(|own| is_installed(own.0)).unwrap_or(&SOLUTIONS[0]),
        Some(language) => {
            let family = language.like.as_ref().unwrap_or(&language.name);
            let is_meant =
                |own: &&Solutions| languages.named(own.0).is_ok_and(|found| found.name == *family);
            SOLUTIONS.iter().find(is_meant).with_context(|| {
                format!("there is no template in {}; choose cpp, c, rust, python, java, javascript or go", language.title)
            })?
        }
    };
    let (solution, reference) = (format!("sol.{extension}"), format!("reference.{extension}"));
    let source = if is_interactive { guess } else { sum };
    let (interactor, its_source) =
        match *extension == "py" || !is_installed("cpp") && is_installed("py") {
            true => ("interactor.py", include_str!("templates/guess/interactor.py")),
            false => ("interactor.cpp", include_str!("templates/guess/interactor.cpp")),
        };
    let manifest = include_str!("templates/guess/problem.toml").replace("INTERACTOR", interactor);
    let rest = match is_interactive {
        true => [
            ("statement.md", include_str!("templates/guess/statement.md")),
            ("problem.toml", &manifest),
            (interactor, its_source),
            ("samples/1.in", "42\n"),
            ("tests/least.in", "1\n"),
            ("tests/greatest.in", "1000000000\n"),
        ],
        false => [
            ("statement.md", include_str!("templates/sum/statement.md")),
            ("problem.toml", include_str!("templates/sum/problem.toml")),
            ("samples/1.in", "3\n1 2 3\n"),
            ("samples/1.ans", "6\n"),
            ("tests/single.in", "1\n-1000000000\n"),
            ("tests/overflow.in", "3\n1000000000 1000000000 1000000000\n"),
        ],
    };
    let files = [(&*solution, *source), (&reference, source)].into_iter().chain(rest);
    let draft = files.map(|(name, content)| (name.into(), content.into())).collect();
    Ok(Template { draft, solution })
}
