//! Describes how generated tests are made.

use std::path::PathBuf;

use crate::base::{files, text};

/// A generator with its arguments. Together with a seed, a recipe makes one input.
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
pub struct Recipe {
    /// `None` stands for the `[input]` format.
    pub generator: Option<PathBuf>,
    /// The arguments, with `{seed}` and `{size}` still to be filled in.
    pub args: Vec<String>,
    pub size: u64,
    /// The file that the generator writes the test to, in place of stdout.
    pub output_file: Option<String>,
    /// The generator may write the files of this name with `.in` and `.ans`. If it writes no input,
    /// its stdout is the input.
    pub optional_files: Option<String>,
    /// How often a generator that fails is called again, each time with the next seed.
    pub retries: u32,
    /// Whether the generator gets seeds that it was not written for. If so, it is allowed to fail.
    pub may_reject_seeds: bool,
}

impl Recipe {
    /// Generators read a seed with `atoi`, so a seed must fit in an `int`.
    pub const LARGEST_SEED: u32 = i32::MAX.cast_unsigned();

    pub const DEFAULT_SIZE: u64 = 100;

    /// A recipe with the default arguments.
    pub fn plain(generator: Option<PathBuf>, size: u64) -> Self {
        Self { generator, args: vec!["{seed}".into(), "{size}".into()], size, ..Self::default() }
    }

    pub fn takes(&self, placeholder: &str) -> bool {
        self.args.iter().any(|word| word.contains(placeholder))
    }

    pub fn arguments(&self, seed: u32, size: u64) -> Vec<String> {
        let fill = |word: &String| {
            word.replace("{seed}", &seed.to_string()).replace("{size}", &size.to_string())
        };
        self.args.iter().map(fill).collect()
    }

    /// The call that makes one test, as a command line.
    pub fn describe(&self, seed: u32, size: u64) -> String {
        let Some(generator) = &self.generator else {
            return format!("the format, with seed {seed} and size {size}");
        };
        text::shell_line([files::shown(generator)].into_iter().chain(self.arguments(seed, size)))
    }
}
