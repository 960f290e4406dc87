//! Runs solutions on prepared tests.

mod attempt;
mod details;
mod hints;
pub mod sanitizer;
pub mod schedule;
pub mod solution;
pub mod test_run;
