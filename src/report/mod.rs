//! Turns events and results into text.

pub mod bench;
mod console;
pub mod csv;
pub mod doctor;
mod failure;
pub mod github;
pub mod grade;
pub mod gradescope;
pub mod harden;
pub mod html;
pub mod inference;
pub mod json;
pub mod junit;
pub mod list;
pub mod streams;
pub mod stress;
mod style;
pub mod terminal;
pub mod verify;
mod wording;

pub use console::{Console, print_error};
