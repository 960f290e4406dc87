//! The back end that needs only what Linux and macOS share. It applies limits, and confines nothing.

mod files;
mod runner;
mod sessions;

pub use files::{nameless_file, read_only_copy};
pub use runner::PortableRunner;
