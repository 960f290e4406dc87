//! Chooses the file that stands for a student's program, without guessing between two programs.

use std::cell::OnceCell;
use std::collections::BTreeSet;
use std::sync::Arc;

use super::names;
use super::student_files::{NotJudged, StudentFiles, SubmittedFile};
use crate::base::{files, text};
use crate::problem::Problem;
use crate::results::Status;
use crate::toolchain::project::{self, Scope, Supply};
use crate::toolchain::{self, Language, Languages, Reach, Role, SourceFile};

/// With more programs than this, nobody could tell which is meant, and comparing them is slow.
const MOST_COMPARED: usize = 30;

/// The chosen file.
pub struct Choice {
    pub file: SubmittedFile,
    /// False if it seems to be only a module, and was chosen because there is nothing else.
    pub is_program: bool,
}

/// A source file that could be the one.
struct Candidate<'a> {
    file: &'a SubmittedFile,
    language: &'a Arc<Language>,
    facts: OnceCell<Facts>,
    parts: OnceCell<Vec<SourceFile>>,
}

impl Candidate<'_> {
    fn is_too_large(&self) -> bool {
        let path = &self.file.path;
        path.metadata().is_ok_and(|found| found.len() > toolchain::largest_source(path))
    }
}

#[derive(Default)]
struct Facts {
    has_entry_point: bool,
    is_editors_sample: bool,
    /// What it gives to the problem's driver, if the problem has one in its language.
    supply: Option<Supply>,
}

struct Chooser<'a> {
    problem: &'a Problem,
    languages: &'a Languages,
    candidates: Vec<Candidate<'a>>,
}

/// Chooses the program that is named after `problem`, or else the one in a folder of that name. If
/// there is neither, and the class has only one problem, chooses the only program.
pub fn choose(
    own: &StudentFiles,
    problem: &Problem,
    is_only_problem: bool,
    languages: &Languages,
) -> Result<Choice, NotJudged> {
    if let Some(refusal) = own.refusal() {
        return Err(refusal);
    }
    let setup = &problem.rules.default_setup;
    let candidates = own.files.iter().filter_map(|file| {
        let inside = &file.inside;
        let is_replaced = setup.provided.iter().any(|path| path.file_name() == inside.file_name());
        let language = setup.language_of_file(languages, inside).filter(|_| !is_replaced)?;
        Some(Candidate { file, language, facts: OnceCell::new(), parts: OnceCell::new() })
    });
    let chooser = Chooser { problem, languages, candidates: candidates.collect() };
    let by_name =
        |own: &Candidate| names::is_named(&files::stem_of(&own.file.inside), &problem.name);
    let by_folder = |own: &Candidate| {
        files::folder_of(&own.file.inside)
            .iter()
            .any(|name| names::is_named(&name.to_string_lossy(), &problem.name))
    };
    let rules: [&dyn Fn(&Candidate) -> bool; 3] = [&by_name, &by_folder, &|_| is_only_problem];

    for is_aside in [false, true] {
        for (index, rule) in rules.iter().enumerate() {
            let in_tier = |own: &&Candidate| chooser.is_aside(own) == is_aside;
            let fitting =
                Vec::from_iter(chooser.candidates.iter().filter(|own| rule(own)).filter(in_tier));
            let everything = Vec::from_iter(chooser.candidates.iter().filter(in_tier));
            // A driver says by itself which file is for its problem.
            let found = chooser.supplier(
                if index == 2 { &everything } else { &fitting },
                is_only_problem || index < 2,
            );
            let programs =
                || chooser.programs(&fitting, if index == 0 { &everything } else { &[] });
            if let Some(found) = found.or_else(|| {
                Some(programs()).filter(|all| !all.is_empty()).map(|all| chooser.only_one(all))
            }) {
                return found.map(|own| Choice { file: own.file.clone(), is_program: true });
            }
            if let Some(refusal) = fitting.iter().find_map(|own| own.file.refusal()) {
                return Err(refusal);
            }
        }
    }
    let unusable = || own.files.iter().find_map(SubmittedFile::refusal);
    let mut modules =
        rules.iter().map(|rule| Vec::from_iter(chooser.candidates.iter().filter(|own| rule(own))));
    if let Some(mut modules) = modules.find(|all| !all.is_empty()) {
        // A file that could not be unpacked may hold the program that uses these modules.
        unusable().filter(|_| modules.iter().all(|own| !by_name(own))).map_or(Ok(()), Err)?;
        if modules.iter().any(|own| !chooser.is_aside(own)) {
            modules.retain(|own| !chooser.is_aside(own));
        }
        return chooser
            .only_one(modules)
            .map(|own| Choice { file: own.file.clone(), is_program: false });
    }
    Err(unusable().unwrap_or_else(|| {
        let wanted = format!("no source for {}", text::escape(&problem.name));
        let reason = match own.files.is_empty() {
            true => format!("{wanted}: nothing was handed in"),
            false => format!("{wanted} among {}", listed(own.files.iter())),
        };
        NotJudged { status: Status::Missing, reason }
    }))
}

impl<'a> Chooser<'a> {
    fn facts<'c>(&self, own: &'c Candidate) -> &'c Facts {
        own.facts.get_or_init(|| {
            if own.file.refusal().is_some() {
                return Facts::default();
            }
            // A file that cannot be read counts as a program, so that its fault is reported.
            let Some(source) = (!own.is_too_large())
                .then(|| SourceFile::read(own.file.path.clone()).ok())
                .flatten()
            else {
                return Facts { has_entry_point: true, ..Facts::default() };
            };
            let provided = project::provided_for(
                &self.problem.rules.default_setup.provided,
                own.language,
                self.languages,
            )
            .unwrap_or_default();
            let supply = project::driver_of(&provided, own.language)
                .map(|_| project::supply_of(&source, &provided, own.language));
            let text = source.text();
            Facts {
                has_entry_point: project::has_entry_point(own.language, &text),
                is_editors_sample: project::is_editors_sample(&text),
                supply,
            }
        })
    }

    /// The file and the other files of its program.
    fn parts<'c>(&self, own: &'c Candidate) -> &'c [SourceFile] {
        own.parts.get_or_init(|| {
            let role = Role::Untrusted(own.file.allowed());
            let gathered = project::gather(
                &own.file.path,
                own.language,
                &Scope::new(&own.file.path, &role),
                &[],
                Reach::Whole,
            );
            gathered.map(|project| project.own).unwrap_or_default()
        })
    }

    fn is_aside(&self, own: &Candidate) -> bool {
        // A problem may itself be called `prime-test`.
        let is_named = |name: &str| names::is_named(name, &self.problem.name);
        let kept =
            own.file.inside.iter().map(|part| {
                if is_named(&files::stem_of(part.as_ref())) { "_".as_ref() } else { part }
            });
        project::is_aside(&std::path::PathBuf::from_iter(kept)) || self.facts(own).is_editors_sample
    }

    /// The file among `all` that gives the problem's driver what it needs. With `may_rename`, a file
    /// counts even if only its content fits.
    fn supplier<'c>(
        &self,
        all: &[&'c Candidate<'a>],
        may_rename: bool,
    ) -> Option<Result<&'c Candidate<'a>, NotJudged>> {
        let supply = |own: &'c Candidate| {
            self.facts(own).supply.as_ref().filter(|supply| !supply.names.is_empty())
        };
        let mut suppliers = Vec::from_iter(all.iter().filter_map(|own| Some((*own, supply(own)?))));
        if suppliers.iter().any(|(_, supply)| supply.is_named_so) || !may_rename {
            suppliers.retain(|(_, supply)| supply.is_named_so);
        }
        suppliers.sort_by_key(|(own, _)| project::is_header(&own.file.inside));
        let (_, first) = suppliers.first()?;
        let overlaps = |names: &BTreeSet<String>| !names.is_disjoint(&first.names);
        Some(
            self.only_one(
                suppliers
                    .iter()
                    .filter(|(_, supply)| overlaps(&supply.names))
                    .map(|(own, _)| *own)
                    .collect(),
            ),
        )
    }

    /// The programs among `fitting`. If there is none, those among `users` that use one of `fitting`.
    fn programs<'c>(
        &self,
        fitting: &[&'c Candidate<'a>],
        users: &[&'c Candidate<'a>],
    ) -> Vec<&'c Candidate<'a>> {
        let is_program = |own: &&Candidate| self.facts(own).has_entry_point;
        let mut programs = Vec::from_iter(fitting.iter().copied().filter(is_program));
        if programs.is_empty() && !fitting.is_empty() {
            let users = users.iter().copied().filter(is_program).take(MOST_COMPARED);
            programs
                .extend(users.filter(|user| fitting.iter().any(|module| self.uses(user, module))));
        }
        programs
    }

    fn uses(&self, user: &Candidate, module: &Candidate) -> bool {
        self.parts(user).iter().skip(1).any(|part| part.path == module.file.path)
    }

    /// Several files are one program if one of them uses the rest, or if they are copies.
    fn only_one<'c>(&self, all: Vec<&'c Candidate<'a>>) -> Result<&'c Candidate<'a>, NotJudged> {
        // It will be refused, which says more than a list of choices.
        if let Some(large) = all.iter().find(|own| own.is_too_large()) {
            return Ok(large);
        }
        let mut tops = all.clone();
        if (2..=MOST_COMPARED).contains(&all.len()) {
            let is_main =
                |own: &Candidate| names::is_named(&files::stem_of(&own.file.inside), "main");
            tops.retain(|own| {
                !all.iter()
                    .any(|user| self.uses(user, own) && (!self.uses(own, user) || is_main(user)))
            });
            tops.sort_by_key(|own| {
                (toolchain::is_notebook(&own.file.inside), own.file.inside.iter().count())
            });
            tops.dedup_by(|later, earlier| {
                later.language.name == earlier.language.name && self.are_copies(earlier, later)
            });
        }
        if let [only] = tops[..] {
            return Ok(only);
        }
        let choices = listed(if tops.is_empty() { &all } else { &tops }.iter().map(|own| own.file));
        let reason = format!("it could be any of {choices}; keep one, named after the problem");
        Err(NotJudged { status: Status::Ambiguous, reason })
    }

    fn are_copies(&self, first: &Candidate, second: &Candidate) -> bool {
        // A script that is exported from a notebook differs from it by comments and blank lines.
        let is_export = [first, second].iter().any(|own| toolchain::is_notebook(&own.file.inside));
        let code = |file: &SourceFile| {
            let is_code = |line: &&str| {
                !is_export
                    || !line.trim().is_empty()
                        && !line.starts_with('#')
                        && !line.contains("get_ipython()")
            };
            Vec::from_iter(file.text().lines().filter(is_code).map(String::from))
        };
        let (first, second) = (self.parts(first), self.parts(second));
        !first.is_empty() && first.iter().map(code).eq(second.iter().map(code))
    }
}

fn listed<'a>(files: impl ExactSizeIterator<Item = &'a SubmittedFile>) -> String {
    text::first_few(files.len(), files.map(|file| text::escape(&file.shown)))
}
