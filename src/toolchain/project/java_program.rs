//! Finds the files that declare the classes which a Java program uses, wherever those files lie.

use std::collections::HashSet;
use std::path::Path;

use super::model::{Project, Scope, has_extension};
use crate::base::files;
use crate::toolchain::classes;
use crate::toolchain::request::Reach;

const MOST_CANDIDATES: usize = 500;

/// What one file declares and uses.
pub struct JavaFile {
    package: Vec<String>,
    pub declared: Vec<String>,
    pub used: HashSet<String>,
}

impl JavaFile {
    pub fn of(text: &str) -> Self {
        let (tokens, mut depth, mut declared) = (classes::tokens(text), 0usize, Vec::new());
        for pair in tokens.windows(2) {
            match pair[0] {
                "{" => depth += 1,
                "}" => depth = depth.saturating_sub(1),
                "class" | "interface" | "enum" | "record" if depth == 0 => {
                    declared.push(pair[1].to_owned())
                }
                _ => {}
            }
        }
        Self {
            package: classes::find(text).package,
            declared,
            used: tokens.into_iter().map(Into::into).collect(),
        }
    }

    /// Whether this file uses a class of `other`, and can see it.
    fn uses(&self, other: &Self) -> bool {
        let can_see = self.package == other.package
            || !other.package.is_empty()
                && other.package.iter().all(|part| self.used.contains(part));
        can_see && other.declared.iter().any(|name| self.used.contains(name))
    }

    fn repeats(&self, other: &Self) -> bool {
        self.package == other.package
            && self.declared.iter().any(|name| other.declared.contains(name))
    }
}

pub fn complete(project: &mut Project, scope: &Scope, replaced: &[String], reach: Reach) {
    let mut known =
        Vec::from_iter(project.files.keys().map(|path| JavaFile::of(&project.text_of(path))));
    let named = project.own[0].path.clone();
    let is_wanted = |path: &Path| {
        reach == Reach::Whole
            && has_extension(path, &["java"])
            && !replaced.contains(&files::name_of(path))
    };
    let near = scope.files_near(&named, is_wanted).into_iter().take(MOST_CANDIDATES);
    let mut candidates = Vec::from_iter(
        near.filter_map(|path| scope.read(path)).map(|file| (JavaFile::of(&file.text()), file)),
    );
    // Another program lends only the class that its file is named after.
    for (java, file) in candidates.iter_mut().filter(|(_, file)| classes::has_main(&file.text())) {
        let public = classes::find(&file.text()).public.unwrap_or(files::stem_of(&file.path));
        java.declared.retain(|name| *name == public);
    }
    loop {
        candidates.retain(|(java, _)| !known.iter().any(|own| own.repeats(java)));
        let is_named_so = |index: &usize| {
            candidates[*index].0.declared.contains(&files::stem_of(&candidates[*index].1.path))
        };
        let rank = |index: &usize| {
            (scope.distance(&named, &candidates[*index].1.path), !is_named_so(index))
        };
        let needed = Vec::from_iter(
            (0..candidates.len())
                .filter(|&index| known.iter().any(|own| own.uses(&candidates[index].0))),
        );
        let Some(best) = needed.iter().copied().min_by_key(rank) else { break };
        let (java, file) = &candidates[best];
        let is_rival = |index: &&usize| {
            rank(index) == rank(&best)
                && candidates[**index].0.repeats(java)
                && candidates[**index].1.content != file.content
        };
        let rivals = needed
            .iter()
            .find(is_rival)
            .map(|&index| [file.path.clone(), candidates[index].1.path.clone()]);
        project.rivals = project.rivals.take().or(rivals);
        let (java, file) = candidates.remove(best);
        known.push(java);
        project.add_own(file);
    }
    project.linked = project.files.keys().filter(|path| **path != project.entry).cloned().collect();
    // A download may have renamed a file, and the compiler wants the name of its public class.
    for path in project.linked.clone() {
        if let Some(public) = classes::find(&project.text_of(&path)).public {
            project.rename(&path, path.with_file_name(format!("{public}.java")));
        }
    }
}
