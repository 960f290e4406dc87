//! Basic types and helpers for all other modules. This module imports none of them.

pub mod archive;
pub mod cancel;
pub mod data;
pub mod decode;
pub mod files;
pub mod once;
pub mod text;
pub mod toml_file;
pub mod units;
pub mod verdict;

#[cfg(test)]
pub mod testing;
