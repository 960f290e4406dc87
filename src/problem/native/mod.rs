//! Loads a problem in the judge's own layout, with or without `problem.toml`.

mod discover;
mod left_out;
mod manifest;
mod names;
mod plan;
mod solutions;

use std::path::{Path, PathBuf};
use std::time::Duration;

use anyhow::{Result, bail};
use toml::Spanned;

pub use discover::STRESS_PREFIX;
pub use manifest::FILE_NAME as MANIFEST;

use self::manifest::Manifest;
use super::{
    Answer, Changes, Checker, Group, InputFormat, Interactor, Limits, NamedFiles, Place, Problem,
    Test,
};
use crate::base::toml_file::TomlFile;
use crate::base::units::MIB;
use crate::base::{files, text};
use crate::check::{Comparison, Mode, Protocol, Tolerance};
use crate::toolchain::Languages;

/// A problem's folder and manifest, while they are being turned into a [`Problem`].
pub struct Loader<'a> {
    pub folder: PathBuf,
    pub file: TomlFile,
    pub manifest: Manifest,
    pub languages: &'a Languages,
}

pub fn load(folder: &Path, languages: &Languages, changes: Changes) -> Result<Problem> {
    let folder = files::canonical(folder)?;
    let listed = files::list_folder(&folder)?;
    let file = match listed.iter().rfind(|path| is_manifest(path)) {
        Some(path) => TomlFile::read(path)?,
        None => TomlFile::from_text(manifest::FILE_NAME, ""),
    };
    let loader = Loader { manifest: file.parse()?, folder, file, languages };
    let manifest = &loader.manifest;

    let mut warnings = Vec::new();
    let groups = loader.groups()?;
    let reference = if changes.reference.is_some() {
        changes.reference
    } else {
        solutions::reference(&loader)?
    };
    let format = loader.format()?;
    let named_files = NamedFiles {
        input: loader.file_name(&manifest.io.input)?,
        output: loader.file_name(&manifest.io.output)?,
    };
    let generated = plan::generated_tests(&loader, &groups, format.as_ref())?;
    let search = discover::Search {
        groups: &groups,
        has_reference: reference.is_some()
            || changes.has_own_input
            || manifest.checker.interactor.is_some()
            || manifest.checker.passes.is_some(),
        has_other_tests: !generated.is_empty(),
        has_manifest: listed.iter().any(|path| is_manifest(path)),
        named_files: &named_files,
    };
    let mut tests = search.fixed_tests(&loader.folder, &mut warnings)?;
    let not_data = tests.iter().flat_map(Test::files).map(PathBuf::from);
    let not_data = not_data
        .chain(listed.iter().filter(|path| is_manifest(path) || is_statement(path)).cloned())
        .collect();
    tests.extend(generated);
    for (index, (name, _)) in manifest.groups.iter().enumerate() {
        if groups[index].points > 0.0 && tests.iter().all(|test| test.group != Some(index)) {
            let message = format!(
                "the group `{name}` has points but no tests; put some in tests/{name}/, or give a [[tests]] entry this group"
            );
            return Err(loader.error(name, &message));
        }
    }
    let mut problem = Problem {
        title: manifest.title.clone(),
        statement: listed.iter().find(|path| is_statement(path)).cloned(),
        secrets: solutions::folders(&loader.folder),
        limits: loader.limits()?,
        checker: loader.checker(&mut warnings)?,
        files: named_files,
        format,
        reference,
        validators: manifest
            .validator
            .iter()
            .map(|name| loader.program(name))
            .collect::<Result<_>>()?,
        interactor: loader.interactor()?,
        passes: loader.passes()?,
        tests,
        groups,
        warnings,
        ..Problem::blank(&loader.folder)
    };
    problem.customs.not_data = not_data;
    problem.warnings.extend(left_out::warnings(&problem, &listed, languages));
    if !problem.needs_answers() {
        for test in problem.tests.iter_mut().filter(|test| test.answer == Answer::Reference) {
            test.answer = Answer::Any;
        }
    }
    problem.solutions = solutions::all(&loader, &problem).map_err(|error| format!("{error:#}"));
    Ok(problem)
}

pub fn is_in(folder: &Path) -> bool {
    let marks =
        || discover::SAMPLE_FOLDERS.iter().chain(&discover::TEST_FOLDERS).chain([&MANIFEST]);
    let is_mark =
        |path: &PathBuf| marks().any(|mark| files::name_of(path).eq_ignore_ascii_case(mark));
    files::list_folder(folder).unwrap_or_default().iter().any(is_mark)
        || names::has_loose_tests(folder)
}

pub fn has_manifest(folder: &Path) -> bool {
    files::list_folder(folder).unwrap_or_default().iter().any(|path| is_manifest(path))
}

fn is_manifest(path: &Path) -> bool {
    files::name_of(path).eq_ignore_ascii_case(MANIFEST)
}

fn is_statement(path: &Path) -> bool {
    let name = files::name_of(path).to_lowercase();
    let is_named_so = name.starts_with("statement")
        || ["problem.md", "problem.pdf", "task.md", "readme.md"].contains(&&*name);
    is_named_so && path.metadata().is_ok_and(|found| found.len() > 0)
}

impl Loader<'_> {
    pub fn error<T>(&self, place: &Spanned<T>, message: &str) -> anyhow::Error {
        self.file.error_at(place.span().start, message)
    }

    /// The source that the manifest names at `name`.
    pub fn program(&self, name: &Spanned<String>) -> Result<PathBuf> {
        let path = self.folder.join(name.get_ref().replace('\\', "/"));
        if !path.is_file() {
            let neighbours: Vec<_> = files::list_folder(files::folder_of(&path))?
                .iter()
                .map(|path| files::name_of(path))
                .collect();
            let hint =
                text::did_you_mean(&files::name_of(&path), neighbours.iter().map(String::as_str));
            return Err(self
                .error(name, &format!("there is no file `{name}` in the problem's folder{hint}")));
        }
        self.languages.require(&path).map_err(|error| self.error(name, &error.to_string()))?;
        files::absolute(&path)
    }

    pub fn group_index(&self, groups: &[Group], name: &str, offset: usize) -> Result<usize> {
        groups.iter().position(|group| group.name == name).ok_or_else(|| {
            let hint = text::did_you_mean(name, groups.iter().map(|group| &*group.name));
            self.file.error_at(offset, &format!("there is no [groups.{name}]{hint}"))
        })
    }

    fn format(&self) -> Result<Option<InputFormat>> {
        let parse = |input: &manifest::Input| {
            let (name, line) = self.file.place_of_string(input.format.span().start);
            InputFormat::parse(input.format.get_ref(), Place::File(name, line))
        };
        self.manifest.input.as_ref().map(parse).transpose()
    }

    fn file_name(&self, name: &Option<Spanned<String>>) -> Result<Option<String>> {
        match name {
            Some(name) if !files::is_plain_name(name.get_ref()) => {
                Err(self.error(name, "this must be a plain file name, such as \"sum.in\""))
            }
            _ => Ok(name.as_ref().map(|name| name.get_ref().clone())),
        }
    }

    fn limits(&self) -> Result<Limits> {
        let written = &self.manifest.limits;
        let mut factors = Vec::new();
        for (name, &factor) in &written.factor {
            let language = self
                .languages
                .named(name.get_ref())
                .map_err(|error| self.error(name, &error.to_string()))?;
            if !(0.01..=1000.0).contains(&factor) {
                return Err(self.error(name, "a factor must be between 0.01 and 1000, such as 3"));
            }
            factors.push((language.name.clone(), factor));
        }
        let time = written.time.map_or(Duration::from_secs(2), |time| time.0);
        Ok(Limits {
            time,
            memory: written.memory.map_or(256 * MIB, |size| size.0),
            output: written.output.map_or(64 * MIB, |size| size.0),
            factors,
            derivation: None,
            own_memory: None,
            helper_time: written
                .helper_time
                .map_or((time * 10).max(Duration::from_secs(10)), |time| time.0),
        })
    }

    fn protocol(&self) -> Protocol {
        self.manifest
            .checker
            .protocol
            .as_ref()
            .map(|protocol| *protocol.get_ref())
            .unwrap_or_default()
    }

    fn interactor(&self) -> Result<Option<Interactor>> {
        let Manifest { checker, io, .. } = &self.manifest;
        let Some(name) = &checker.interactor else { return Ok(None) };
        if let Some(file) = io.input.as_ref().or(io.output.as_ref()) {
            return Err(
                self.error(file, "an interactive solution talks on stdin and stdout; remove [io]")
            );
        }
        if let (Some(program), Protocol::Icpc) = (&checker.program, self.protocol()) {
            return Err(
                self.error(program, "an ICPC interactor is its own checker; remove `program`")
            );
        }
        Ok(Some(Interactor { source: self.program(name)?, protocol: self.protocol() }))
    }

    fn passes(&self) -> Result<u32> {
        let written = &self.manifest.checker;
        match &written.passes {
            None => Ok(1),
            Some(passes) if self.protocol() != Protocol::Icpc || written.program.is_none() && written.interactor.is_none() => {
                Err(self.error(passes, "passes are asked for by a `program` or an `interactor` with protocol = \"icpc\"; add one"))
            }
            Some(passes) if !(2..=1000).contains(passes.get_ref()) => Err(self.error(passes, "`passes` must be between 2 and 1000")),
            Some(passes) => Ok(*passes.get_ref()),
        }
    }

    fn checker(&self, warnings: &mut Vec<String>) -> Result<Checker> {
        let written = &self.manifest.checker;
        if let Some(program) = &written.program {
            if written.ignore_case
                || written.tolerance.is_some()
                || written.compare.is_some_and(|mode| mode != Mode::Tokens)
            {
                let message = "a checker program decides alone, so `compare`, `ignore_case` and `tolerance` have no effect";
                warnings.push(self.file.describe_at(program.span().start, message));
            }
            return Ok(Checker::Program {
                sources: vec![self.program(program)?],
                protocol: self.protocol(),
            });
        }
        if let (Some(protocol), None) = (&written.protocol, &written.interactor) {
            warnings.push(self.file.describe_at(
                protocol.span().start,
                "`protocol` has no effect without a `program` or an `interactor`",
            ));
        }
        let mode = written.compare.unwrap_or_default();
        if let Some(written) = &written.tolerance {
            match *written.get_ref() {
                _ if mode == Mode::Exact => {
                    return Err(self.error(
                        written,
                        "an exact comparison has no tolerance; remove one of the two",
                    ));
                }
                0.0..1.0 => {}
                tolerance @ 1.0..f64::INFINITY => {
                    let message = format!(
                        "a tolerance of {tolerance} accepts almost any number; did you mean {:e}?",
                        1.0 / tolerance.max(10.0)
                    );
                    warnings.push(self.file.describe_at(written.span().start, &message));
                }
                _ => {
                    return Err(self.error(
                        written,
                        "a tolerance must be a small positive number, such as 1e-6",
                    ));
                }
            }
        }
        let tolerance =
            written.tolerance.as_ref().map(|tolerance| Tolerance::Either(*tolerance.get_ref()));
        Ok(Checker::Comparison(Comparison { mode, ignore_case: written.ignore_case, tolerance }))
    }

    fn groups(&self) -> Result<Vec<Group>> {
        let declared = &self.manifest.groups;
        let mut groups: Vec<_> = declared
            .keys()
            .map(|name| Group { name: name.get_ref().clone(), ..Group::default() })
            .collect();
        // Where no points are at stake, a misspelt group loses none, so it need not be declared.
        if declared.values().all(|group| group.points.is_none()) {
            for name in
                self.manifest.tests.iter().filter_map(|entry| entry.get_ref().group.as_ref())
            {
                Group::index_in(&mut groups, name.get_ref());
            }
        }
        for (index, written) in declared.values().enumerate() {
            let points = match &written.points {
                Some(points) if !(0.0..=1e9).contains(points.get_ref()) => {
                    return Err(self.error(points, "points must be between 0 and 1e9"));
                }
                points => points.as_ref().map_or(0.0, |points| *points.get_ref()),
            };
            let requires = written
                .requires
                .iter()
                .map(|name| self.group_index(&groups, name.get_ref(), name.span().start));
            let requires = requires.collect::<Result<_>>()?;
            groups[index] = Group {
                name: groups[index].name.clone(),
                points,
                scoring: written.scoring,
                requires,
                hidden: written.hidden,
            };
        }
        for (index, name) in declared.keys().enumerate() {
            if Group::all_required(&groups, index).contains(&index) {
                bail!(self.error(name, &format!("the group `{name}` requires itself, directly or through others; break the circle")));
            }
        }
        Ok(groups)
    }
}
