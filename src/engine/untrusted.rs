//! Judges solutions whose authors may be hostile.

use std::fs;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use anyhow::{Context, Result, bail};

use super::cast::{Entrant, Task};
use super::contestant::Contestant;
use super::{Engine, Match, Rules, SolutionResult};
use crate::base::{files, text};
use crate::cache::Key;
use crate::problem::{Expectation, Problem, Solution, Test};
use crate::sandbox;
use crate::toolchain::{Built, Fence, Language, Role, Toolchain};

impl Engine<'_> {
    /// Confines solutions' compilers from now on, or refuses where the kernel cannot.
    pub fn distrust_solutions(&mut self, even_unconfined: bool) -> Result<()> {
        if let Some(gap) = sandbox::confinement_gap().filter(|_| !even_unconfined) {
            bail!(
                "untrusted code is not run, because {gap}; use Linux 5.13 or later with Landlock, or pass --no-sandbox on a machine that you can throw away"
            );
        }
        self.distrusts_solutions = true;
        Ok(())
    }

    /// In an untrusted checkout, a `rust-toolchain.toml` could name any program as the compiler.
    pub fn distrust_current_folder(&mut self) {
        self.toolchain.config.trusts_current_folder = false;
    }

    /// An untrusted solution owns its folder, but for the problem and the other solutions.
    pub(super) fn fence(&self, task: &Task, source: &Path) -> Option<Fence> {
        if !self.distrusts_solutions {
            return None;
        }
        let problem = task.problem;
        let tests = problem.tests.iter().flat_map(Test::files);
        let test_folders: indexmap::IndexSet<_> = tests.map(files::folder_of).collect();
        let solutions = problem.solutions.iter().flatten().chain(&task.solutions);
        let others = solutions.map(|solution| &solution.source).filter(|other| !other.is_symlink());
        let programs = problem.helpers().into_iter().map(|(_, source)| source);
        let owned = others.chain(programs).chain(&problem.reference).map(PathBuf::as_path);
        let mut closed = self.closed_folders(problem);
        closed.extend(owned.chain(test_folders).flat_map(Path::canonicalize));
        let fence = Fence { folder: files::folder_of(source).into(), closed };
        let imports = || Toolchain::imports(self.languages(), source);
        if fence.closed.contains(&fence.folder) && !source.is_symlink() && !imports().is_empty() {
            self.warn(&format!(
                "{} lies among the problem's files, so it is built without its neighbours; give it a folder of its own",
                files::shown(source)
            ));
        }
        Some(fence)
    }

    fn closed_folders(&self, problem: &Problem) -> Vec<PathBuf> {
        // The other problems of a course have answers too.
        let course = Some(files::folder_of(&problem.folder)).filter(|up| up.ends_with("problems"));
        let solutions = course.map(|course| course.with_file_name("solutions"));
        let mut closed = problem.secrets.clone();
        closed.extend(course.map(Into::into).into_iter().chain(solutions));
        closed.push(self.cache.folder().into());
        closed
    }

    /// Keeps files in a folder whose name depends on `digest` alone, so that builds are reused.
    pub fn keep_files(&self, digest: blake3::Hash, kept: &[(PathBuf, Vec<u8>)]) -> Result<PathBuf> {
        let key = Key::new("submissions").with(digest);
        if let Some(entry) = self.cache.entry(&key) {
            return Ok(entry.folder);
        }
        let draft = self.cache.draft()?;
        for (name, content) in kept {
            let path = draft.path().join(name);
            fs::create_dir_all(files::folder_of(&path))
                .and_then(|()| fs::write(&path, content))
                .with_context(|| self.cache.cannot_write())?;
        }
        Ok(self.cache.commit(&key, draft)?.folder)
    }

    /// Builds and judges, on the calling thread, a solution that has `folder` to itself.
    pub fn judge_untrusted<'a>(
        &'a self,
        one: &Match<'_, 'a>,
        (folder, source): (&Path, &Path),
        language: &Arc<Language>,
        rules: Rules,
    ) -> Result<SolutionResult<'a>> {
        let problem = one.cast.jury.problem;
        let fence = Fence { folder: folder.into(), closed: self.closed_folders(problem) };
        let request = self.toolchain.request(
            source,
            &problem.customs.usual_setup,
            Some(language),
            Role::Untrusted(fence),
        )?;
        // Others are being timed meanwhile, and a compiler is company for them.
        let (built, _) = self.gate.shared(|| self.toolchain.build(&request));
        let contestant = match built? {
            Built::Ready(program) => Ok(Contestant::new(self, problem, request, program)),
            Built::Rejected(message) => Err(text::first_lines(message.as_bytes(), 40)),
        };
        let solution = Solution { source: source.into(), expect: Expectation::default() };
        Self::judge_here(one, &Entrant { solution, contestant }, rules)
    }
}
