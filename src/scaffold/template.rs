//! What a new problem starts from: the user's own template, or a small working example.

use std::fs;
use std::path::Path;

use anyhow::{Context, Result};

use super::Draft;
use crate::base::files;
use crate::toolchain::{Config, Language, Languages};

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

/// A copy of the user's template for a solution in `folder`, if the user has one.
pub fn users_own(
    config: &Config,
    folder: &Path,
    language: Option<&Language>,
) -> Result<Option<Template>> {
    let Some(path) = config.template(folder, language)? else { return Ok(None) };
    let content = fs::read(&path).with_context(|| {
        format!(
            "cannot read the template {}; correct its path under [templates]",
            files::shown(&path)
        )
    })?;
    // A Java file keeps its name, which its class has too.
    let solution = match config.languages.of(&path).is_some_and(|own| own.named_after_class) {
        true => files::name_of(&path),
        false => format!("sol.{}", path.extension().unwrap_or_default().display()),
    };
    Ok(Some(Template { draft: vec![(solution.clone(), content)], solution }))
}

/// The example in `language`, or else in the first language of `SOLUTIONS` that is installed.
pub fn example(
    languages: &Languages,
    language: Option<&Language>,
    is_interactive: bool,
) -> Result<Template> {
    let is_installed =
        |extension| languages.named(extension).is_ok_and(|language| language.is_installed());
    let Solutions(extension, sum, guess) = match language {
        None => SOLUTIONS.iter().find(|own| is_installed(own.0)).unwrap_or(&SOLUTIONS[0]),
        Some(language) => {
            let family = language.family();
            let is_meant =
                |own: &&Solutions| languages.named(own.0).is_ok_and(|found| found.name == family);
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
