//! Helpers for unit tests.

use std::io::{self, Read};

use proptest::test_runner::{Config, RngSeed};

/// A property-test configuration that tries the same cases on every run.
pub fn seeded(cases: u32) -> Config {
    Config { cases, rng_seed: RngSeed::Fixed(1), failure_persistence: None, ..Config::default() }
}

/// A reader that returns at most the given number of bytes from each `read`.
pub struct ShortReader<'a>(pub &'a [u8], pub usize);

impl Read for ShortReader<'_> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let most = buffer.len().min(self.1);
        self.0.read(&mut buffer[..most])
    }
}
