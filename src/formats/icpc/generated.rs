//! Adds the tests of `generators.yaml` that do not lie in `data/`. Their files go to the cache.

use std::collections::BTreeMap;
use std::fs;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use anyhow::{Context, Result, ensure};
use serde_json::Value;

use super::folder::{Child, Folder, laid_over};
use super::generators::{self, ListedFolder, ListedTest};
use super::manifest::{Loader, Making};
use crate::base::files;
use crate::cache::Key;
use crate::formats::{package, yaml};
use crate::problem::{Origin, Recipe};
use crate::toolchain::BuildSettings;

/// The name that a generator gives to the files that it writes.
const STEM: &str = "testcase";
const EXTENSIONS: [&str; 4] = ["in", "ans", "out", "yaml"];

struct Maker<'m, 'a> {
    loader: &'m mut Loader<'a>,
    written: &'m Value,
    /// The folder in the cache with the files that `generators.yaml` spells out.
    literals: PathBuf,
    /// Why the first test that cannot be made cannot be.
    obstacle: Option<String>,
}

/// Returns the reason why some listed test could not be added, if there is one.
pub fn add(loader: &mut Loader, root: &mut Folder) -> Result<Option<String>> {
    let path = loader.problem.folder.join("generators/generators.yaml");
    let written = yaml::read(&path, &loader.constants)?;
    let mut listed = generators::read(&written).with_context(|| files::shown(&path))?;
    // Older versions of BAPCtools numbered tests in another way, so go by their count.
    listed.folders.retain(|folder| {
        let found =
            root.folders().find(|own| own.name == folder.name).map_or(0, |own| own.tests().len());
        found < folder.all_tests().len()
    });
    if listed.folders.is_empty() {
        return Ok(None);
    }
    let literals = write_literals(&loader.problem.folder, &listed)?;
    let mut maker = Maker { loader, written: &written, literals, obstacle: None };
    maker.merge(root, &listed, &Value::Null);
    Ok(maker.obstacle)
}

fn copied(package: &Path, test: &ListedTest, extension: &str) -> Option<PathBuf> {
    Some(resolved(package, &format!("{}.{extension}", yaml::text(&test.keys["copy"])?)))
}

/// A path from the package's folder if it starts with `/`, and otherwise from `generators/`.
fn resolved(package: &Path, written: &str) -> PathBuf {
    files::normalized(
        &written
            .strip_prefix('/')
            .map_or(package.join("generators").join(written), |rest| package.join(rest)),
    )
}

fn has_literals(test: &ListedTest) -> bool {
    EXTENSIONS.iter().any(|extension| !test.keys[extension].is_null())
}

fn write_literals(package: &Path, listed: &ListedFolder) -> Result<PathBuf> {
    let mut contents = BTreeMap::new();
    for test in listed.all_tests().into_iter().filter(|test| has_literals(test)) {
        for extension in EXTENSIONS {
            let content = match &test.keys[extension] {
                Value::String(text) if text.is_empty() || text.ends_with('\n') => {
                    Some(text.clone().into_bytes())
                }
                Value::String(text) => Some(format!("{text}\n").into()),
                // JSON is YAML too.
                map @ Value::Object(_) if extension == "yaml" => Some(map.to_string().into()),
                _ => copied(package, test, extension).and_then(|path| fs::read(path).ok()),
            };
            contents.extend(content.map(|content| (format!("{}.{extension}", test.name), content)));
        }
    }
    let folder = package::cached_files(Key::new("listed-tests").text(package), &contents)?;
    files::show_as(&folder, &package.join("data"));
    Ok(folder)
}

impl Maker<'_, '_> {
    fn merge(&mut self, folder: &mut Folder, listed: &ListedFolder, inherited: &Value) {
        folder.own = laid_over(&listed.settings, &folder.own);
        for inner in &listed.folders {
            if folder.folders().all(|own| own.name != inner.name) {
                folder
                    .children
                    .push(Child::Folder(Folder { name: inner.name.clone(), ..Folder::default() }));
            }
        }
        for test in &listed.tests {
            let name =
                format!("{}/{}", folder.name, test.name.rsplit('/').next().unwrap_or_default());
            if folder.children.iter().all(|child| child.name() != name) {
                match self.input_of(test) {
                    Ok(input) => {
                        folder.children.extend(input.map(|input| Child::Test { name, input }))
                    }
                    Err(error) => drop(
                        self.obstacle.get_or_insert(format!("{name} cannot be made: {error:#}")),
                    ),
                }
            }
        }
        folder.children.sort_by(|one, other| one.name().cmp(other.name()));
        folder.settings = laid_over(inherited, &folder.own);
        let unlisted = ListedFolder {
            name: String::new(),
            settings: Value::Null,
            folders: Vec::new(),
            tests: Vec::new(),
        };
        for child in &mut folder.children {
            if let Child::Folder(inner) = child {
                let own = listed.folders.iter().find(|own| own.name == inner.name);
                self.merge(inner, own.unwrap_or(&unlisted), &folder.settings);
            }
        }
    }

    /// The path of the test's input, beside which its other files lie. A generated input has no file
    /// there. `None` for an example that is only shown in the statement.
    fn input_of(&mut self, test: &ListedTest) -> Result<Option<PathBuf>> {
        let package = self.loader.problem.folder.clone();
        let stored = package.join(format!("data/{}.in", test.name));
        if stored.is_file() {
            return Ok(Some(stored));
        }
        let copy = copied(&package, test, "in").filter(|_| !has_literals(test));
        let input = copy.unwrap_or_else(|| self.literals.join(format!("{}.in", test.name)));
        let mut making = Making::default();
        match test.command.as_ref().filter(|_| !input.is_file()) {
            Some(command) => making.input = Some(self.generated(test, command)?),
            None if input.is_file() => {}
            None if !test.keys["in.statement"].is_null() || !test.keys["interaction"].is_null() => {
                return Ok(None);
            }
            None => anyhow::bail!(
                "{} is missing",
                files::shown(&copied(&package, test, "in").unwrap_or(stored))
            ),
        }
        let solver = yaml::text(&test.keys["solution"]).map(|written| resolved(&package, &written));
        if let Some(source) = solver.filter(|_| {
            !input.with_extension("ans").is_file() && self.loader.problem.needs_answers()
        }) {
            // Any accepted submission can stand in for one whose language is not installed.
            let is_accepted = source.starts_with(package.join("submissions/accepted"));
            let setup = self.loader.setup(&source);
            making.solver = self
                .program(source, setup)
                .map(Some)
                .or_else(|error| if is_accepted { Ok(None) } else { Err(error) })?;
        }
        self.loader.making.insert(input.clone(), making);
        Ok(Some(input))
    }

    fn program(&mut self, source: PathBuf, setup: BuildSettings) -> Result<PathBuf> {
        if !self.loader.problem.rules.setups.contains_key(&source) {
            let (name, languages) = (files::shown(&source), self.loader.languages);
            ensure!(source.exists(), "there is no {name}");
            ensure!(
                package::can_build(languages, &source, &setup),
                "{name} cannot be run: {}",
                package::why_not_built(languages, &source, &setup)
            );
            self.loader.problem.rules.setups.insert(source.clone(), setup);
        }
        Ok(source)
    }

    fn generated(&mut self, test: &ListedTest, command: &str) -> Result<Origin> {
        // A `#` starts no comment here.
        let words = shlex::split(&command.replace("{name}", STEM).replace(" #", " \\#"))
            .context("a quote in its command is never closed")?;
        let (name, args) = words.split_first().context("its command is empty")?;
        let package = &self.loader.problem.folder;
        let parts = yaml::words(&self.written["generators"][name]);
        let (source, entry) = match parts.first() {
            None => (resolved(package, name), None),
            Some(first) => (gathered(package, name, &parts)?, Some(files::name_of(first.as_ref()))),
        };
        let setup = BuildSettings { entry, ..self.loader.setup(&source) };
        let recipe = Recipe {
            generator: Some(self.program(source, setup)?),
            args: args.into(),
            optional_files: Some(STEM.into()),
            retries: yaml::number(&test.keys, "retries")?
                .map_or(0, |tries| (tries as u32).clamp(1, 1000) - 1),
            ..Recipe::default()
        };
        let for_stress = Recipe { may_reject_seeds: true, ..recipe.clone() };
        let known = &mut self.loader.problem.rules.stress_recipes;
        if recipe.takes("{seed}")
            && test.name.starts_with("secret/")
            && !known.contains(&for_stress)
        {
            known.push(for_stress);
        }
        Ok(Origin::Generated { recipe: Arc::new(recipe), seed: test.seed })
    }
}

/// A folder in the cache with the files that the `generators` key lists for one generator.
fn gathered(package: &Path, name: &str, parts: &[String]) -> Result<PathBuf> {
    let read = |part: &String| {
        let path = resolved(package, part);
        Ok((
            files::name_of(&path),
            fs::read(&path).with_context(|| format!("cannot read {}", files::shown(&path)))?,
        ))
    };
    let folder = package::cached_files(
        Key::new("listed-generators").text(package).text(name),
        &parts.iter().map(read).collect::<Result<_>>()?,
    )?;
    files::show_as(&folder, &resolved(package, name));
    Ok(folder)
}
