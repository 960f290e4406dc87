//! Code that the bundled solutions share.
//!
//! [`Natural`] has the linear-time operations. Multiplication and division are free functions,
//! one module per method, so that each solution says which method it uses.

pub mod calculator;
pub mod columns;
pub mod complex;
pub mod fft;
pub mod flow;
pub mod integer;
pub mod io;
pub mod kasai;
pub mod natural;
pub mod newton;
pub mod ntt;
pub mod polynomial;
pub mod polynomial_hash;
pub mod power;
pub mod primes;
pub mod residues;
pub mod selection;
pub mod spaced;
pub mod sparse_table;
pub mod suffix_array;
#[cfg(test)]
mod testing;
pub mod tuned;

pub use natural::Natural;
