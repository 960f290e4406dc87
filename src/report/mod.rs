//! Turns events and results into text.

mod console;
pub mod csv;
mod failure;
pub mod github;
pub mod grade;
pub mod gradescope;
pub mod html;
pub mod json;
pub mod junit;
pub mod list;
mod prose;
pub mod stress;
mod style;
pub mod terminal;
pub mod verify;

pub use console::{Console, print_error};
