//! Code that the bundled solutions share.
//!
//! [`Natural`] has the linear-time operations. Multiplication and division are free functions,
//! one module per method, so that each solution says which method it uses.

pub mod calculator;
pub mod columns;
pub mod integer;
pub mod io;
pub mod natural;
pub mod newton;
pub mod ntt;
pub mod power;
#[cfg(test)]
mod testing;

pub use natural::Natural;
