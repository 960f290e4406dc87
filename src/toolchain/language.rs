//! The table of languages. Each row says how to find, build and run one language.

use std::path::Path;
use std::sync::{Arc, OnceLock};

use anyhow::{Context, Result, ensure};
use indexmap::IndexMap;
use regex_lite::{Regex, RegexBuilder};
use serde::{Deserialize, Serialize};

use crate::base::{files, text};

/// One row of the table of languages. `docs/languages.md` explains every field.
#[derive(Debug, Default, Serialize, Deserialize)]
#[serde(default, deny_unknown_fields)]
pub struct Language {
    #[serde(skip)]
    pub name: String,
    pub title: String,
    /// The language whose settings this one inherits.
    pub like: Option<String>,
    pub extensions: Vec<String>,
    pub tools: Vec<String>,
    pub install: Option<String>,
    pub version: Vec<String>,
    pub locate: Option<Locate>,
    pub real_tool: Option<String>,
    pub watch: Vec<String>,
    pub selectors: Vec<String>,
    pub reads: Vec<String>,
    pub flags: Vec<String>,
    pub compile: Vec<String>,
    pub compile_env: IndexMap<String, String>,
    pub copy_flags: Vec<String>,
    pub testlib_flags: Vec<String>,
    pub warnings: Warnings,
    pub debug: Option<Debugging>,
    pub precompile: Option<Precompile>,
    pub run: Vec<String>,
    pub fork: Vec<String>,
    pub serve: Vec<String>,
    pub env: IndexMap<String, String>,
    pub choices: IndexMap<String, Vec<String>>,
    pub fallback: IndexMap<String, Options>,
    pub sanitize: IndexMap<String, String>,
    pub files: IndexMap<String, String>,
    pub file_name: Option<String>,
    pub named_after_class: bool,
    pub cargo: bool,
    pub imports: Vec<Import>,
    pub changes_search_path: Vec<Pattern>,
    pub computed_imports: Option<ComputedImports>,
    pub path_variables: Vec<String>,
    pub package_folder: Option<String>,
    pub out_of_memory: Vec<Pattern>,
    pub crash: Vec<Pattern>,
    pub thread_crash: Vec<Pattern>,
    pub noise: Vec<Pattern>,
    pub hints: Vec<Hint>,
    pub incomplete: Vec<Pattern>,
    pub sample: Option<String>,
}

/// How to ask a tool where it is installed.
#[derive(Debug, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Locate {
    pub args: Vec<String>,
    pub pattern: Option<Pattern>,
    /// The suffixes of the folders in which libraries are installed.
    #[serde(default)]
    pub watch: Vec<String>,
}

/// The flags of a fallback: one set, or several sets to try.
#[derive(Debug, Serialize, Deserialize)]
#[serde(
    untagged,
    expecting = "write the flags as one string, or as a list of strings to try in order"
)]
pub enum Options {
    One(String),
    Several(Vec<String>),
}

impl Options {
    pub fn all(&self) -> &[String] {
        match self {
            Self::One(only) => std::slice::from_ref(only),
            Self::Several(all) => all,
        }
    }
}

/// A source that matches `pattern` may import any of `files`.
#[derive(Debug, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct ComputedImports {
    pub pattern: Pattern,
    pub files: Vec<String>,
}

/// What to tell the user when a compiler's message or a failed run's stderr matches.
#[derive(Debug, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Hint {
    pub pattern: Pattern,
    pub say: String,
}

/// How to precompile a language's common header, and how to use the result.
#[derive(Debug, Default, Serialize, Deserialize)]
#[serde(default, deny_unknown_fields)]
pub struct Precompile {
    pub header: String,
    /// The header is precompiled only if the compiler's version contains this text.
    pub version: String,
    pub command: Vec<String>,
    /// Extra flags for the builds that use the precompiled header.
    pub flags: Vec<String>,
    /// More flags for the builds whose own opening lines were precompiled, as `{header}`.
    pub preamble_flags: Vec<String>,
}

/// Which of the compiler's warnings may explain a wrong answer or a crash.
#[derive(Debug, Default, Serialize, Deserialize)]
#[serde(default, deny_unknown_fields)]
pub struct Warnings {
    /// The flags that turn those warnings on.
    pub flags: Vec<String>,
    pub shown: Vec<Pattern>,
}

/// How to open a program in a debugger.
#[derive(Debug, Default, Serialize, Deserialize)]
#[serde(default, deny_unknown_fields)]
pub struct Debugging {
    /// The debugger's name in messages.
    pub title: String,
    /// Sets of compiler flags. The first set with which the program builds is used.
    pub flags: Vec<String>,
    /// Commands that start a debugger. The first one whose program is installed is used.
    pub commands: Vec<Vec<String>>,
    pub env: IndexMap<String, String>,
}

/// A pattern that finds imports, and the files that each may mean. `$1` is the captured name.
#[derive(Debug, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Import {
    pub pattern: Pattern,
    pub files: Vec<String>,
    /// Only lines that match this are searched.
    pub line: Option<Pattern>,
    /// Whether dots in the name separate folders.
    #[serde(default)]
    pub dotted: bool,
}

/// A regular expression that is compiled on first use, because most patterns are never used.
#[derive(Debug, Serialize, Deserialize)]
#[serde(transparent)]
pub struct Pattern {
    text: String,
    #[serde(skip)]
    compiled: OnceLock<Result<Regex, regex_lite::Error>>,
}

impl Pattern {
    pub fn regex(&self) -> Result<&Regex> {
        let compiled =
            self.compiled.get_or_init(|| RegexBuilder::new(&self.text).multi_line(true).build());
        let regex = compiled.as_ref().map_err(Clone::clone);
        regex.with_context(|| format!("`{}` is not a regular expression", self.text))
    }

    pub fn any_matches(patterns: &[Self], text: &str) -> bool {
        patterns.iter().any(|pattern| pattern.matches(text))
    }

    pub fn matches(&self, text: &str) -> bool {
        self.regex().is_ok_and(|regex| regex.is_match(text))
    }
}

impl Language {
    /// Whether the compiler reads the user's files directly. Only a compiler that lists the files
    /// it read does so. Other compilers get copies.
    pub fn builds_in_place(&self) -> bool {
        self.compile.iter().any(|word| word.contains("{deps}"))
    }

    /// The name of the language that this one is a variant of, or else its own name.
    pub fn family(&self) -> &str {
        self.like.as_ref().unwrap_or(&self.name)
    }

    pub fn has_headers(&self) -> bool {
        ["c", "cpp"].contains(&self.family())
    }

    pub fn takes_compile_flags(&self) -> bool {
        self.compile.iter().any(|word| word == "{flags}")
    }

    pub fn is_installed(&self) -> bool {
        self.tools.iter().any(|name| which::which(name).is_ok())
    }

    pub fn makes_executables(&self) -> bool {
        self.run.first().is_some_and(|first| first == "{program}")
    }

    pub fn is_for_solutions(&self) -> bool {
        self.name != SCRIPTS
    }

    pub fn hint_for(&self, message: &str) -> Option<&str> {
        self.hints.iter().find(|hint| hint.pattern.matches(message)).map(|hint| &*hint.say)
    }

    /// Whether a compiler's message may mean that some of the program's files were left out.
    pub fn lacks_files(&self, message: &str) -> bool {
        Pattern::any_matches(&self.incomplete, message)
    }

    /// Whether `--sanitize` gives a report on a crash, and not only more checks.
    pub fn has_sanitizer_reports(&self) -> bool {
        self.sanitize.values().any(|flags| flags.contains("-fsanitize"))
    }

    pub fn keeps_state(&self) -> bool {
        self.compile.iter().chain(self.compile_env.values()).any(|word| word.contains("{state}"))
    }

    /// Checks a row from the user's config file for missing or invalid settings.
    pub fn check(&self) -> Result<()> {
        ensure!(
            !self.tools.is_empty(),
            "`tools` must name the compiler or interpreter, as in tools = [\"ruby\"]"
        );
        ensure!(
            !self.run.is_empty(),
            "`run` must give a command, as in run = [\"{{tool}}\", \"{{source}}\"]"
        );
        ensure!(
            self.choices.values().all(|options| !options.is_empty()),
            "each of `choices` needs an option"
        );
        let imports =
            self.imports.iter().flat_map(|import| import.line.iter().chain([&import.pattern]));
        let messages = self.out_of_memory.iter().chain(&self.crash).chain(&self.noise);
        let messages =
            messages.chain(&self.thread_crash).chain(self.hints.iter().map(|hint| &hint.pattern));
        let messages = messages.chain(&self.warnings.shown).chain(&self.incomplete);
        let computed = self.computed_imports.iter().map(|imports| &imports.pattern);
        let imports = imports.chain(computed).chain(&self.changes_search_path);
        imports.chain(messages).try_for_each(|pattern| pattern.regex().map(drop))
    }
}

/// All the known languages, built in or from the config file.
pub struct Languages(pub Vec<Arc<Language>>);

impl Languages {
    pub fn all(&self) -> &[Arc<Language>] {
        &self.0
    }

    pub fn names(&self) -> impl Iterator<Item = &str> {
        let for_solutions = self.0.iter().filter(|language| language.is_for_solutions());
        for_solutions.map(|language| language.name.as_str())
    }

    /// Finds a language by its name, its title or one of its extensions.
    pub fn named(&self, name: &str) -> Result<&Arc<Language>> {
        let is = |other: &str| other.eq_ignore_ascii_case(name);
        let by_name = self.0.iter().find(|language| is(&language.name) || is(&language.title));
        by_name.or_else(|| self.by_extension(name)).with_context(|| {
            let known = self.names().collect::<Vec<_>>().join(", ");
            let suggestion = text::did_you_mean(name, self.names());
            format!("unknown language `{name}` (the languages are {known}){suggestion}")
        })
    }

    pub fn of(&self, source: &Path) -> Option<&Arc<Language>> {
        self.by_extension(source.extension()?.to_str()?)
    }

    pub fn require(&self, source: &Path) -> Result<&Arc<Language>> {
        self.of(source).with_context(|| {
            let extensions = self.0.iter().flat_map(|language| &language.extensions);
            let known = Vec::from_iter(extensions.map(|end| format!(".{end}"))).join(" ");
            format!(
                "{}: no language has this extension; the known ones are {known}, and a config file can add more",
                files::shown(source)
            )
        })
    }

    /// Searches from the end, where the user's rows are, so that they override built-in extensions.
    fn by_extension(&self, extension: &str) -> Option<&Arc<Language>> {
        let matches = |own: &String| own.trim_start_matches('.').eq_ignore_ascii_case(extension);
        self.0.iter().rev().find(|language| language.extensions.iter().any(matches))
    }
}

/// The name of the language for programs that have their own `build` and `run` scripts.
pub const SCRIPTS: &str = "script";
