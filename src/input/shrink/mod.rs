//! Makes a failing input smaller while it stays valid and still fails.
//!
//! `search` decides which candidates get a trial, that is, a run of the solution. `cuts` and
//! `numbers` hold strategies that do not depend on a format. `structured` applies them using a
//! format. `unstructured` applies them without one, by guessing the input's lines and counts.

mod compound;
mod contraction;
mod cuts;
mod layout;
mod numbers;
mod rewrite;
mod search;
mod structured;
mod unstructured;

pub use self::search::ShrinkStep;
pub use self::structured::shrink;
pub use self::unstructured::shrink_text;
