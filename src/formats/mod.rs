//! Turns files into a `Problem`. There is one loader for each format.

mod detect;
mod discover;
mod icpc;
mod library_checker;
mod locate;
mod native;
mod package;
mod polygon;
mod unsupported;

pub use detect::load;
pub use discover::STRESS_PREFIX;
pub use locate::{all_at, is_package_file, locate, nearest_collection};
pub use native::LoadOptions;
