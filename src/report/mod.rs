//! Turns events and results into text.

mod console;
mod failure;
pub mod json;
pub mod list;
pub mod stress;
mod style;
pub mod terminal;
pub mod verify;

pub use console::{Console, print_error};
