//! Decides where a program's files go in its build folder.

use std::collections::HashSet;
use std::path::{Path, PathBuf};

use super::classes;
use super::plan::Plan;
use super::template::Values;
use crate::base::files;

pub const EXECUTABLE: &str = "program";
/// The file that records the flags of the fallback, if a program needed one to build.
pub const FALLBACK: &str = "fallback";
/// The file that holds the compiler's warnings about the user's own files.
pub const WARNINGS: &str = "warnings";

/// The paths of one program's files in a build folder.
#[derive(Default)]
pub struct Layout {
    pub folder: PathBuf,
    /// The main file as the compiler sees it.
    pub source: PathBuf,
    pub original: PathBuf,
    class: String,
    others: Vec<PathBuf>,
    /// The folder under which Java looks for packages.
    source_root: PathBuf,
    /// Java files whose folder is not that of their package, each with the place of its copy.
    moved: Vec<(PathBuf, PathBuf)>,
}

impl Layout {
    pub fn new(plan: &Plan, folder: &Path) -> Self {
        let (language, original) = (&plan.request.language, &plan.request.source);
        let mut layout = Self::in_place(folder, original);
        if let Some(assembled) = &plan.request.extras.assembled {
            layout.others = assembled.others.clone();
        }
        if !language.builds_in_place() {
            layout.use_copies();
            let extension = original.extension().unwrap_or_default();
            layout.source.set_extension(extension.to_ascii_lowercase());
        }
        if let Some(name) = &language.file_name {
            layout.source.set_file_name(name);
        }
        if language.named_after_class {
            let classes = classes::find(&String::from_utf8_lossy(&plan.sources.main().as_utf8()));
            let extension = language.extensions.first().map_or("java", |extension| extension);
            let stem = classes.public.as_deref().unwrap_or("Main");
            layout.source.set_file_name(format!("{stem}.{extension}"));
            layout.class = classes.entry;
            layout.arrange_packages(plan, &classes.package);
        }
        layout
    }

    /// The compiler finds a class only in the folder that is named after its package.
    fn arrange_packages(&mut self, plan: &Plan, package: &[String]) {
        let folder = files::folder_of(&self.source);
        let is_in_place = files::folder_of(&self.original).ends_with(PathBuf::from_iter(package));
        let root = folder.ancestors().nth(if is_in_place { package.len() } else { 0 });
        self.source_root = root.unwrap_or(folder).into();
        // An assembled program passes all its sources to the compiler, so none has to move.
        if plan.request.extras.assembled.is_some() {
            return;
        }
        let mut taken =
            HashSet::<_>::from_iter(plan.sources.0.iter().map(|file| self.copy_of(&file.path)));
        for file in &plan.sources.0[1..] {
            let mut place = self.source_root.clone();
            place.extend(classes::find(&String::from_utf8_lossy(&file.as_utf8())).package);
            place.push(file.path.file_name().unwrap_or_default());
            if taken.insert(place.clone()) {
                self.moved.push((file.path.clone(), place));
            }
        }
    }

    /// The layout of a program that is built in `folder`, with no copies of its sources.
    pub fn in_place(folder: &Path, source: &Path) -> Self {
        let (source, original) = (source.into(), source.into());
        Self { folder: folder.into(), source, original, ..Self::default() }
    }

    pub fn use_copies(&mut self) {
        self.others = self.others.iter().map(|path| self.copy_of(path)).collect();
        self.source = self.copy_of(&self.source);
    }

    /// The path of a file's copy. A copy keeps the whole original path, so that relative imports
    /// work and the paths in messages can be changed back.
    pub fn copy_of(&self, path: &Path) -> PathBuf {
        match self.moved.iter().find(|(original, _)| original == path) {
            Some((_, place)) => place.clone(),
            None => self.copies().join(path.strip_prefix("/").unwrap_or(path)),
        }
    }

    pub fn copies(&self) -> PathBuf {
        self.folder.join("sources")
    }

    pub fn add_to(&self, values: Values) -> Values {
        values
            .with("build", &self.folder)
            .with("copies", self.copies())
            .with("program", self.folder.join(EXECUTABLE))
            .with("source", &self.source)
            .with("folder", files::folder_of(&self.source))
            .with("source_root", &self.source_root)
            .with("class", &self.class)
            .with_words("others", &self.others)
    }

    /// Replaces the paths of copies in `message` with the paths of the user's files.
    pub fn with_users_paths(&self, message: &str) -> String {
        files::shorten_paths(&self.with_original_paths(message))
    }

    /// Like [`Self::with_users_paths`], but the paths stay absolute.
    pub fn with_original_paths(&self, message: &str) -> String {
        let mut message =
            message.replace(&*self.source.to_string_lossy(), &self.original.to_string_lossy());
        for (original, place) in &self.moved {
            message = message.replace(&*place.to_string_lossy(), &original.to_string_lossy());
        }
        message.replace(&*self.copies().to_string_lossy(), "")
    }
}
