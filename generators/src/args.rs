//! The command line of a generator: `SEED SIZE [MODE...]`.

use std::{env, fmt, process};

use crate::Rng;

#[derive(Debug, PartialEq, Eq)]
pub struct Args {
    pub seed: u64,
    /// At least 1. Each generator says what it measures.
    pub size: usize,
    modes: Vec<String>,
}

#[derive(Debug, PartialEq, Eq)]
pub enum UsageError {
    Missing(&'static str),
    BadSeed(String),
    BadSize(String),
    UnknownMode(String),
}

impl Args {
    /// Reads this process's arguments. On a mistake, prints it with the usage and exits with 2.
    pub fn from_env<'a>(known_modes: impl IntoIterator<Item = &'a str>) -> Self {
        let known_modes: Vec<&str> = known_modes.into_iter().collect();
        let mut words = env::args_os().map(|word| word.to_string_lossy().into_owned());
        let program = words.next().unwrap_or_default();
        Self::parse(words, &known_modes).unwrap_or_else(|error| {
            eprintln!("error: {error}");
            if known_modes.is_empty() {
                eprintln!("usage: {program} SEED SIZE");
            } else {
                eprintln!("usage: {program} SEED SIZE [MODE...]");
                eprintln!("modes: {}", known_modes.join(", "));
            }
            process::exit(2)
        })
    }

    /// Parses the words that follow the program's name.
    pub fn parse(
        words: impl IntoIterator<Item = String>,
        known_modes: &[&str],
    ) -> Result<Self, UsageError> {
        let mut words = words.into_iter();
        let seed = words.next().ok_or(UsageError::Missing("SEED"))?;
        let seed = seed.parse().map_err(|_| UsageError::BadSeed(seed))?;
        let size = words.next().ok_or(UsageError::Missing("SIZE"))?;
        let size = match size.parse() {
            Ok(size @ 1..) => size,
            _ => return Err(UsageError::BadSize(size)),
        };
        let modes: Vec<String> = words.collect();
        match modes.iter().find(|mode| !known_modes.contains(&mode.as_str())) {
            Some(unknown) => Err(UsageError::UnknownMode(unknown.clone())),
            None => Ok(Self { seed, size, modes }),
        }
    }

    pub fn rng(&self) -> Rng {
        Rng::new(self.seed)
    }

    pub fn has(&self, mode: &str) -> bool {
        self.modes.iter().any(|given| given == mode)
    }

    /// The options that the command line names, or all of them if it names none.
    pub fn select<T: Clone>(&self, options: &[(&str, T)]) -> Vec<T> {
        let any_named = options.iter().any(|(name, _)| self.has(name));
        options
            .iter()
            .filter(|(name, _)| !any_named || self.has(name))
            .map(|(_, option)| option.clone())
            .collect()
    }
}

impl fmt::Display for UsageError {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Missing(name) => write!(f, "{name} is missing"),
            Self::BadSeed(word) => {
                write!(f, "SEED must be an integer from 0 to 2^64 - 1, not `{word}`")
            }
            Self::BadSize(word) => write!(f, "SIZE must be a positive integer, not `{word}`"),
            Self::UnknownMode(word) => write!(f, "there is no mode `{word}`"),
        }
    }
}

impl std::error::Error for UsageError {}

#[cfg(test)]
mod tests {
    use super::*;

    fn parse(line: &str) -> Result<Args, UsageError> {
        Args::parse(line.split_whitespace().map(String::from), &["up", "down", "long"])
    }

    #[test]
    fn reads_seed_size_and_modes() {
        let args = parse("7 100 long").unwrap();
        assert_eq!((args.seed, args.size), (7, 100));
        assert!(args.has("long") && !args.has("up"));
    }

    #[test]
    fn selects_the_named_options_or_else_all() {
        let directions = [("up", 1), ("down", -1)];
        assert_eq!(parse("1 1 down").unwrap().select(&directions), [-1]);
        assert_eq!(parse("1 1 long").unwrap().select(&directions), [1, -1]);
    }

    #[test]
    fn errors_name_the_argument_at_fault() {
        for (line, message) in [
            ("", "SEED is missing"),
            ("1", "SIZE is missing"),
            ("-1 5", "SEED must be an integer from 0 to 2^64 - 1, not `-1`"),
            ("1 0", "SIZE must be a positive integer, not `0`"),
            ("1 5 up left", "there is no mode `left`"),
        ] {
            assert_eq!(parse(line).unwrap_err().to_string(), message);
        }
    }
}
