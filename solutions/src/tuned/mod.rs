//! The parts of the `tuned.rs` solutions, which put speed before plainness.
//!
//! Long numbers here are bare slices of [`limbs`], so that they can be cut without copying.

pub mod divide;
pub mod limbs;
pub mod multiply;
pub mod nth_prime;
pub mod prime_count;
mod right_angle;
pub mod vectors;
