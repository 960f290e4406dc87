//! Reads the keys of `problem.toml` into the parts of a `Problem`, with errors that name the line.

use std::path::PathBuf;
use std::time::Duration;

use anyhow::{Result, bail};
use toml::Spanned;

use super::manifest::{self, Manifest};
use crate::base::toml_file::TomlFile;
use crate::base::units::MIB;
use crate::base::{files, text};
use crate::check::{Comparison, Mode, Protocol, Tolerance};
use crate::problem::{
    Checker, Group, InputFormat, Interactor, Limits, Pipes, Place, is_checktestdata,
};
use crate::toolchain::Languages;

/// A problem's folder and manifest, while they are being turned into a [`Problem`].
pub struct Loader<'a> {
    pub folder: PathBuf,
    pub file: TomlFile,
    pub manifest: Manifest,
    pub languages: &'a Languages,
}

impl Loader<'_> {
    pub fn error<T>(&self, place: &Spanned<T>, message: &str) -> anyhow::Error {
        self.file.error_at(place.span().start, message)
    }

    /// The path of the file or folder that the manifest calls `name`.
    pub fn existing(&self, name: &Spanned<String>) -> Result<PathBuf> {
        let path = self.folder.join(name.get_ref().replace('\\', "/"));
        if !path.exists() {
            let neighbours = files::list_folder(files::folder_of(&path))?;
            let neighbours: Vec<_> = neighbours.iter().map(|path| files::name_of(path)).collect();
            let hint =
                text::did_you_mean(&files::name_of(&path), neighbours.iter().map(String::as_str));
            return Err(self
                .error(name, &format!("there is no file `{name}` in the problem's folder{hint}")));
        }
        Ok(path.components().collect())
    }

    /// The path of the source file that the manifest calls `name`.
    pub fn program(&self, name: &Spanned<String>) -> Result<PathBuf> {
        let path = self.existing(name)?;
        self.languages.require(&path).map_err(|error| self.error(name, &error.to_string()))?;
        files::absolute(&path)
    }

    pub fn group_index(&self, groups: &[Group], name: &str, offset: usize) -> Result<usize> {
        groups.iter().position(|group| group.name == name).ok_or_else(|| {
            let hint = text::did_you_mean(name, groups.iter().map(|group| &*group.name));
            self.file.error_at(offset, &format!("there is no [groups.{name}]{hint}"))
        })
    }

    pub fn format(&self) -> Result<Option<InputFormat>> {
        let parse = |input: &manifest::Input| {
            let (name, line) = self.file.place_of_string(input.format.span().start);
            InputFormat::parse(input.format.get_ref(), Place::File(name, line))
        };
        self.manifest.input.as_ref().map(parse).transpose()
    }

    pub fn file_name(&self, name: &Option<Spanned<String>>) -> Result<Option<String>> {
        match name {
            Some(name) if !files::is_plain_name(name.get_ref()) => {
                Err(self.error(name, "this must be a plain file name, such as \"sum.in\""))
            }
            _ => Ok(name.as_ref().map(|name| name.get_ref().clone())),
        }
    }

    pub fn limits(&self) -> Result<Limits> {
        let written = &self.manifest.limits;
        let mut factors = Vec::new();
        for (name, &factor) in &written.factor {
            let language = self.languages.named(name.get_ref());
            let language = language.map_err(|error| self.error(name, &error.to_string()))?;
            if !(0.01..=1000.0).contains(&factor) {
                return Err(self.error(name, "a factor must be between 0.01 and 1000, such as 3"));
            }
            factors.push((language.name.clone(), factor));
        }
        let time = written.time.map_or(Duration::from_secs(2), |time| time.0);
        let usual_helper_time = (time * 10).max(Duration::from_secs(10));
        Ok(Limits {
            time,
            memory: written.memory.map_or(256 * MIB, |size| size.0),
            output: written.output.map_or(64 * MIB, |size| size.0),
            factors,
            derivation: None,
            own_memory: None,
            helper_time: written.helper_time.map_or(usual_helper_time, |time| time.0),
        })
    }

    pub fn validators(&self, name: &Option<Spanned<String>>) -> Result<Vec<PathBuf>> {
        let path = |name: &Spanned<String>| {
            if is_checktestdata(name.get_ref().as_ref()) {
                self.existing(name)
            } else {
                self.program(name)
            }
        };
        name.iter().map(path).collect()
    }

    fn protocol(&self) -> Protocol {
        let written = self.manifest.checker.protocol.as_ref();
        written.map(|protocol| *protocol.get_ref()).unwrap_or_default()
    }

    pub fn interactor(&self) -> Result<Option<Interactor>> {
        let Manifest { checker, io, .. } = &self.manifest;
        let place = checker
            .processes
            .as_ref()
            .map(Spanned::span)
            .or(checker.named_pipes.as_ref().map(Spanned::span));
        if let Some(place) =
            place.filter(|_| checker.interactor.is_none() || self.protocol() != Protocol::Cms)
        {
            return Err(self.file.error_at(
                place.start,
                "this key needs an `interactor` with protocol = \"cms\"; add one",
            ));
        }
        if let Some(count) = checker
            .processes
            .as_ref()
            .filter(|own| !(1..=Pipes::MOST_PROCESSES).contains(own.get_ref()))
        {
            return Err(self.error(
                count,
                &format!("`processes` must be between 1 and {}", Pipes::MOST_PROCESSES),
            ));
        }
        let Some(name) = &checker.interactor else { return Ok(None) };
        if let Some(file) = io.input.as_ref().or(io.output.as_ref()) {
            let message = "an interactive solution talks on stdin and stdout; remove [io]";
            return Err(self.error(file, message));
        }
        if let (Some(program), Protocol::Icpc | Protocol::Cms) = (&checker.program, self.protocol())
        {
            let message = "an ICPC or CMS interactor is its own checker; remove `program`";
            return Err(self.error(program, message));
        }
        let mut interactor = Interactor::new(self.program(name)?, self.protocol());
        if let Some(pipes) = &mut interactor.pipes {
            pipes.processes = checker.processes.as_ref().map_or(1, |count| *count.get_ref());
            pipes.are_named = checker.named_pipes.as_ref().is_some_and(|own| *own.get_ref());
        }
        Ok(Some(interactor))
    }

    pub fn passes(&self) -> Result<u32> {
        let written = &self.manifest.checker;
        match &written.passes {
            None => Ok(1),
            Some(passes) if self.protocol() != Protocol::Icpc || written.program.is_none() && written.interactor.is_none() => {
                Err(self.error(passes, "`passes` needs a `program` or an `interactor` with protocol = \"icpc\"; add one"))
            }
            Some(passes) if !(2..=1000).contains(passes.get_ref()) => Err(self.error(passes, "`passes` must be between 2 and 1000")),
            Some(passes) => Ok(*passes.get_ref()),
        }
    }

    pub fn checker(&self, warnings: &mut Vec<String>) -> Result<Checker> {
        let written = &self.manifest.checker;
        if let Some(program) = &written.program {
            if written.ignore_case
                || written.tolerance.is_some()
                || written.compare.is_some_and(|mode| mode != Mode::Tokens)
            {
                let message = "the checker program does the comparison, so `compare`, `ignore_case` and `tolerance` have no effect";
                warnings.push(self.file.describe_at(program.span().start, message));
            }
            let sources = vec![self.program(program)?];
            return Ok(Checker::Program { sources, protocol: self.protocol() });
        }
        if let (Some(protocol), None) = (&written.protocol, &written.interactor) {
            let message = "`protocol` has no effect without a `program` or an `interactor`";
            warnings.push(self.file.describe_at(protocol.span().start, message));
        }
        let mode = written.compare.unwrap_or_default();
        if let Some(written) = &written.tolerance {
            match *written.get_ref() {
                _ if mode == Mode::Exact => {
                    let message = "an exact comparison has no tolerance; remove one of the two";
                    return Err(self.error(written, message));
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
                    let message = "a tolerance must be a small positive number, such as 1e-6";
                    return Err(self.error(written, message));
                }
            }
        }
        let tolerance =
            written.tolerance.as_ref().map(|tolerance| Tolerance::Either(*tolerance.get_ref()));
        Ok(Checker::Comparison(Comparison { mode, ignore_case: written.ignore_case, tolerance }))
    }

    pub fn groups(&self) -> Result<Vec<Group>> {
        let declared = &self.manifest.groups;
        let mut groups: Vec<_> = declared
            .keys()
            .map(|name| Group { name: name.get_ref().clone(), ..Group::default() })
            .collect();
        // If no group has points, groups need not be declared: a misspelt name cannot lose points.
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
            let name = groups[index].name.clone();
            groups[index] =
                Group { name, points, scoring: written.scoring, requires, hidden: written.hidden };
        }
        for (index, name) in declared.keys().enumerate() {
            if Group::all_required(&groups, index).contains(&index) {
                bail!(self.error(name, &format!("the group `{name}` requires itself, directly or through others; remove one of those requirements")));
            }
        }
        Ok(groups)
    }
}
