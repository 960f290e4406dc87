//! Decides which input each seed stands for.

use std::sync::Arc;

use anyhow::Result;
use rand::{Rng, SeedableRng};
use rand_xoshiro::SplitMix64;

use super::examine::InputTester;
use crate::base::data::Data;
use crate::base::files;
use crate::engine::{Engine, ProblemPrograms};
use crate::input::{Generated, Scale};
use crate::problem::{InputFormat, Recipe};

/// The format and the generators that a search takes inputs from.
pub struct Inputs<'a> {
    format: Option<&'a InputFormat>,
    recipes: Vec<&'a Recipe>,
    largest_size: Option<u64>,
}

/// What makes an input.
#[derive(Clone, Copy)]
pub enum Source<'a> {
    Format(&'a InputFormat),
    Generator(&'a Recipe),
}

/// Everything that is needed to make one input.
#[derive(Clone, Copy)]
pub struct Draw<'a> {
    pub source: Source<'a>,
    pub seed: u32,
    pub scale: Scale,
}

impl<'a> Inputs<'a> {
    pub fn new(programs: &'a ProblemPrograms<'a>, largest_size: Option<u64>) -> Self {
        let problem = programs.problem;
        let format = problem.format.as_ref().filter(|_| problem.draws_from_format);
        let mut recipes: Vec<_> =
            problem.recipes().into_iter().filter(|recipe| recipe.generator.is_some()).collect();
        // A recipe without `{seed}` or `{size}` makes one test, which `judge run` already tries.
        let varies = |recipe: &&Recipe| recipe.takes("{seed}") || recipe.takes("{size}");
        if format.is_some() || recipes.iter().any(varies) {
            recipes.retain(varies);
        }
        Self { format, recipes, largest_size }
    }

    /// The inputs of another format alone.
    pub fn with_format(&self, format: &'a InputFormat) -> Self {
        Self { format: Some(format), recipes: Vec::new(), ..*self }
    }

    pub fn draw(&self, seed: u32) -> Draw<'a> {
        // The sizes repeat in cycles. Pick the source at random, so that no source always gets the
        // same sizes.
        let pick = SplitMix64::seed_from_u64(seed.into()).next_u64();
        let (source, largest) = match self.format {
            Some(format) if self.recipes.is_empty() || pick.is_multiple_of(2) => {
                (Source::Format(format), format.rules.largest_size())
            }
            _ => {
                let recipe = self.recipes[(pick / 2 % self.recipes.len() as u64) as usize];
                (Source::Generator(recipe), recipe.size)
            }
        };
        let largest = self.largest_size.map_or(largest, |most| most.min(largest));
        Draw { source, seed, scale: Scale::of_seed(seed.into(), largest) }
    }

    pub fn warn_of_ignored_seeds(&self, engine: &Engine, tester: &InputTester) -> Result<()> {
        let own_recipes = self.recipes.iter().filter(|recipe| !recipe.may_reject_seeds);
        let mut generators = Vec::from_iter(own_recipes.flat_map(|recipe| &recipe.generator));
        generators.sort();
        generators.dedup();
        for generator in generators {
            let own =
                self.recipes.iter().filter(|recipe| recipe.generator.as_ref() == Some(generator));
            if let Some(fault) = tester.confirming(Option::is_none, |programs| {
                self.seed_fault(programs, own.clone().copied())
            })? {
                engine.warn(&format!(
                    "the generator {} {fault}; seed it from its first argument",
                    files::shown(generator)
                ));
            }
        }
        Ok(())
    }

    /// Says how a generator ignores its seed, if it does. One recipe may give a fixed input on
    /// purpose, so a fixed input is a fault only if all the generator's recipes give one.
    fn seed_fault(
        &self,
        programs: &ProblemPrograms,
        recipes: impl Iterator<Item = &'a Recipe>,
    ) -> Result<Option<&'static str>> {
        for recipe in recipes {
            let size = recipe.size.min(self.largest_size.unwrap_or(u64::MAX)).min(40);
            let (source, scale) = (Source::Generator(recipe), Scale::varied(size));
            let make = |seed| Draw { source, seed, scale }.make(programs).map(|made| made.bytes);
            let first = make(1)?;
            for seed in 2..12 {
                if make(seed)? != first {
                    let repeats = make(1)? == first;
                    return Ok((!repeats).then_some("ignores its seed: it prints different inputs for the same one, so a failure will not replay"));
                }
            }
        }
        Ok(Some("ignores its seed: it prints the same input for each"))
    }
}

impl Draw<'_> {
    pub fn make(&self, programs: &ProblemPrograms) -> Result<Generated> {
        match self.source {
            Source::Format(format) => format.draw(self.seed, self.scale),
            Source::Generator(recipe) => {
                let file = crate::sandbox::memory_file()?;
                programs.generate(recipe, self.seed, self.scale.size, &file)?;
                let bytes = Data::Unnamed(Arc::new(file)).bytes()?.to_vec();
                Ok(Generated {
                    bytes,
                    size: self.effective_size().unwrap_or(0),
                    was_reduced: false,
                })
            }
        }
    }

    pub fn is_from_format(&self) -> bool {
        matches!(self.source, Source::Format(_))
    }

    /// Whether it is nobody's fault if no input can be made.
    pub fn may_reject_seeds(&self) -> bool {
        match self.source {
            Source::Generator(recipe) => recipe.may_reject_seeds,
            Source::Format(format) => format.is_inferred(),
        }
    }

    /// Whether the input is made to be large, in its size or in its values.
    pub fn is_large(&self) -> bool {
        self.effective_size().is_some_and(|size| size > 10 || Scale::is_largest(self.seed.into()))
    }

    /// `None` if the generator is not given the size.
    pub fn effective_size(&self) -> Option<u64> {
        match self.source {
            Source::Generator(recipe) if !recipe.takes("{size}") => None,
            _ => Some(self.scale.size),
        }
    }

    pub fn describe(&self) -> String {
        match self.source {
            Source::Format(_) => {
                format!("the format, with seed {} and size {}", self.seed, self.scale.size)
            }
            Source::Generator(recipe) => {
                format!("`{}`", recipe.describe(self.seed, self.scale.size))
            }
        }
    }
}
