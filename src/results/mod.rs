//! Holds the results of judging as plain data, and computes scores from them.

mod compile_error;
mod event;
mod failure;
mod record;
pub mod score;
mod solution;
mod table;
mod test;

pub use compile_error::first_errors;
pub use event::{Event, Listener};
pub use failure::{FailureDetails, Preview, Streams};
pub use record::{Details, Record, TestRecord, Usage};
pub use score::Score;
pub use solution::SolutionResult;
pub use table::{Fault, Provenance, ResultRow, ResultTable, Status};
pub use test::TestResult;
