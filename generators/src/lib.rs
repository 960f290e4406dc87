//! Seeded data for generators and a strict reader for validators.
//!
//! A generator reads its command line with [`Args`], draws from an [`Rng`] and prints one test.
//! A validator describes the input format to a [`Reader`] inside [`validate`].

mod args;
pub mod decimal;
pub mod flow;
pub mod operands;
mod reader;
mod rng;
pub mod word;

pub use args::{Args, UsageError};
pub use reader::{InvalidInput, Reader, validate};
pub use rng::Rng;
