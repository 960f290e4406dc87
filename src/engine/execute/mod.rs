//! Runs solutions on prepared tests.

mod attempt;
mod details;
mod hints;
mod managed;
pub mod sanitizer;
pub mod schedule;
pub mod solution;
pub mod test_run;
