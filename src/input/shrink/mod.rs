//! Makes a failing input smaller while it stays valid and still fails.
//!
//! `search` decides what is worth a trial. `cuts` and `numbers` hold the strategies, which know
//! nothing of formats. `structured` applies them through a format, and `unstructured` through
//! guesses about the lines and counts of a bare text.

mod contraction;
mod cuts;
mod escapes;
mod guesses;
mod numbers;
mod rewrite;
mod search;
mod structured;
mod unstructured;

pub use self::search::Trial;
pub use self::structured::shrink;
pub use self::unstructured::shrink_text;
