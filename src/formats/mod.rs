//! Turns files into a `Problem`. There is one loader for each format.

mod cms;
pub mod contest;
mod detect;
mod discover;
mod icpc;
mod library_checker;
mod locate;
mod native;
mod package;
mod polygon;
mod statement;
mod unsupported;
mod yaml;

pub use detect::{is_declared, load};
pub use locate::{all_at, is_package_file, locate, nearest_collection};
pub use native::add_format::add_format;
pub use native::{LoadOptions, has_manifest};
pub use statement::readable_statement;
