//! What the minimum-cost flow problems share: their input, its generator, and their checker.

mod check;
mod generate;
mod graph;
mod instance;

pub use check::{Rejection, check, run_checker};
pub use generate::{generate, modes};
pub use instance::{Edge, Instance, Task};
