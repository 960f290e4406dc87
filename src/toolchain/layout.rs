//! Where a program's files lie in its build folder.

use std::path::{Path, PathBuf};

use super::template::Values;
use super::{Plan, classes};
use crate::base::files;

pub const EXECUTABLE: &str = "program";

pub struct Layout {
    pub folder: PathBuf,
    /// The main file as the compiler sees it.
    pub source: PathBuf,
    pub original: PathBuf,
    class: String,
    others: Vec<PathBuf>,
}

impl Layout {
    pub(super) fn new(plan: &Plan, folder: &Path) -> Self {
        let (language, original) = (&plan.request.language, &plan.request.source);
        let mut layout = Self {
            folder: folder.into(),
            source: original.clone(),
            original: original.clone(),
            class: String::new(),
            others: plan
                .request
                .extras
                .bundle
                .iter()
                .flat_map(|bundle| bundle.others.clone())
                .collect(),
        };
        if !language.builds_in_place() {
            layout.use_copies();
            layout
                .source
                .set_extension(original.extension().unwrap_or_default().to_ascii_lowercase());
        }
        if let Some(name) = &language.file_name {
            layout.source.set_file_name(name);
        }
        if language.named_after_class {
            let classes = classes::find(&String::from_utf8_lossy(&plan.sources.main().as_utf8()));
            let extension = language.extensions.first().map_or("java", |extension| extension);
            layout.source.set_file_name(format!(
                "{}.{extension}",
                classes.public.as_deref().unwrap_or("Main")
            ));
            layout.class = classes.entry;
        }
        layout
    }

    /// For an executable that is run where it lies.
    pub fn of_executable(path: &Path, original: &Path) -> Self {
        Self {
            folder: files::folder_of(path).into(),
            source: original.into(),
            original: original.into(),
            class: String::new(),
            others: Vec::new(),
        }
    }

    pub fn use_copies(&mut self) {
        self.others = self.others.iter().map(|path| self.copy_of(path)).collect();
        self.source = self.copy_of(&self.source);
    }

    /// Copies keep their whole path, so relative imports work and messages can be put right.
    pub fn copy_of(&self, path: &Path) -> PathBuf {
        self.copies().join(path.strip_prefix("/").unwrap_or(path))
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
            .with("class", &self.class)
            .with_words("others", &self.others)
    }

    /// Names the user's files in `message`, instead of their copies.
    pub fn in_users_terms(&self, message: &str) -> String {
        let message =
            message.replace(&*self.source.to_string_lossy(), &self.original.to_string_lossy());
        files::shorten_paths(&message.replace(&*self.copies().to_string_lossy(), ""))
    }
}
