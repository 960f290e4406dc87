//! Turns the `[[tests]]` entries into named tests with fixed seeds.

use std::collections::HashMap;
use std::sync::Arc;

use anyhow::Result;
use toml::Spanned;

use super::manifest::{Tests, Whole, Words};
use super::settings::Loader;
use crate::base::{files, text};
use crate::problem::{Answer, Group, InputFormat, Origin, Recipe, Test};

const MOST_TESTS: u64 = 1_000_000;

/// The seed of the `number`th test with this generator and size. Adding or removing an entry does
/// not change the seeds of entries with another generator or size.
fn derived_seed(generator: &str, size: u64, number: u64) -> u32 {
    let digest = blake3::hash(format!("{generator}\n{size}\n{number}").as_bytes());
    let [a, b, c, d, ..] = *digest.as_bytes();
    u32::from_le_bytes([a, b, c, d]) & Recipe::LARGEST_SEED
}

pub fn generated_tests(
    loader: &Loader,
    groups: &[Group],
    format: Option<&InputFormat>,
) -> Result<Vec<Test>> {
    let mut tests = Vec::new();
    let (mut seeds_drawn, mut names_given) = (HashMap::new(), HashMap::new());
    for spanned in &loader.manifest.tests {
        let entry = spanned.get_ref();
        let recipe = Arc::new(recipe(loader, spanned, format)?);
        let generator = recipe.generator.as_deref().map_or("input".into(), files::stem_of);
        let count =
            within(loader, &entry.count, "count", 1, MOST_TESTS - tests.len() as u64)?.unwrap_or(1);
        let first_seed =
            within(loader, &entry.seed, "seed", 0, u64::from(Recipe::LARGEST_SEED) + 1 - count)?;
        let index_of =
            |name: &Spanned<String>| loader.group_index(groups, name.get_ref(), name.span().start);
        let group = entry.group.as_ref().map(index_of).transpose()?;
        let folder = group.map_or(String::new(), |group| format!("{}/", groups[group].name));
        let name = entry.name.as_ref().map_or(&generator, Spanned::get_ref);
        let stem = format!("generated/{folder}{name}");
        for index in 0..count {
            let seed = match first_seed {
                Some(first) => (first + index) as u32,
                None => {
                    let number = next(&mut seeds_drawn, (generator.clone(), recipe.size));
                    derived_seed(&generator, recipe.size, number)
                }
            };
            let name = format!("{stem}-{}", next(&mut names_given, stem.clone()));
            let input = Origin::Generated { recipe: Arc::clone(&recipe), seed };
            tests.push(Test { group, ..Test::new(name, input, Answer::Reference) });
        }
    }
    Ok(tests)
}

fn next<K: Eq + std::hash::Hash>(counters: &mut HashMap<K, u64>, key: K) -> u64 {
    *counters.entry(key).and_modify(|number| *number += 1).or_insert(1)
}

fn recipe(
    loader: &Loader,
    spanned: &Spanned<Tests>,
    format: Option<&InputFormat>,
) -> Result<Recipe> {
    let entry = spanned.get_ref();
    let size = within(loader, &entry.size, "size", 0, u64::MAX)?;
    match (&entry.generator, &entry.args, format) {
        (Some(generator), args, _) => {
            let size = size.unwrap_or(Recipe::DEFAULT_SIZE);
            let mut recipe = Recipe::plain(Some(loader.program(generator)?), size);
            if let Some(args) = args {
                recipe.args = words(loader, args)?;
            }
            Ok(recipe)
        }
        (None, Some(args), _) => {
            Err(loader.error(args, "`args` needs a `generator`; name one, or remove `args`"))
        }
        (None, None, Some(format)) => {
            Ok(Recipe::plain(None, size.unwrap_or(format.rules.largest_size())))
        }
        (None, None, None) => Err(loader.error(
            spanned,
            "these tests have no `generator`; name one, or describe the input under [input]",
        )),
    }
}

fn words(loader: &Loader, written: &Spanned<Words>) -> Result<Vec<String>> {
    let words = match written.get_ref() {
        Words::List(words) => words.clone(),
        // Split without `shlex`, which would take a `#` as the start of a comment.
        Words::Line(line) if !line.contains(['"', '\'']) => {
            line.split_whitespace().map(Into::into).collect()
        }
        Words::Line(line) => shlex::split(line)
            .ok_or_else(|| loader.error(written, "a quote in `args` is never closed"))?,
    };
    let placeholders = words
        .iter()
        .flat_map(|word| word.split('{').skip(1))
        .filter_map(|rest| Some(rest.split_once('}')?.0));
    for name in placeholders.filter(|name| !["seed", "size"].contains(name)) {
        if let Some(meant) = text::nearest(name, ["seed", "size"]) {
            let message = format!("unknown placeholder `{{{name}}}`; did you mean `{{{meant}}}`?");
            return Err(loader.error(written, &message));
        }
    }
    Ok(words)
}

fn within(
    loader: &Loader,
    written: &Option<Spanned<Whole>>,
    key: &str,
    least: u64,
    most: u64,
) -> Result<Option<u64>> {
    match written {
        Some(number) if !(least..=most).contains(&number.get_ref().0) => {
            Err(loader.error(number, &format!("`{key}` must be between {least} and {most}")))
        }
        _ => Ok(written.as_ref().map(|number| number.get_ref().0)),
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn seeds_are_pinned() {
        let seeds = [("random", 100, 1), ("random", 100, 2), ("tree", 5, 1)];
        assert_eq!(
            seeds.map(|(generator, size, number)| derived_seed(generator, size, number)),
            [1156874260, 2108872400, 607246717]
        );
    }
}
