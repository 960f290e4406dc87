//! Grading on other machines: what is sent, the grader that sends it, and the worker.
//!
//! Delivery is at least once. A result is saved under its job's key, so a second changes nothing.

mod pack;
mod packed_problem;
mod sender;
mod worker;
mod worker_status;

use serde::{Deserialize, Serialize};

pub use sender::Remote;
pub use worker::Worker;

use super::submission::Judged;

/// The second part changes with the form in which a problem is sent.
const VERSION: &str = concat!(env!("CARGO_PKG_VERSION"), "+2");

/// A job that has been started this often without a result ends as JE.
const MOST_TRIES: u32 = 5;

/// A job as JSON. Every version can read this much of it, and so give it back.
#[derive(Serialize, Deserialize)]
struct Envelope {
    version: String,
    run: String,
    key: String,
    /// Those from before it was last given back.
    earlier_tries: u32,
    order: serde_json::Value,
}

#[derive(Serialize, Deserialize)]
struct JobDetails {
    /// The names of two objects.
    problem: String,
    submission: String,
    language: String,
    flags: Vec<String>,
    /// The processor that the problem's compiled programs are for, if it has any.
    architecture: Option<String>,
    fail_fast: bool,
}

#[derive(Serialize, Deserialize)]
struct Reply<O = Outcome> {
    key: String,
    outcome: O,
}

#[derive(Serialize, Deserialize)]
enum Outcome {
    Judged(Box<Judged>),
    /// The name of an object that holds one of the others, which was too large for a message.
    Stored(String),
    /// Why the last try failed.
    Failed(String),
}

#[derive(Serialize, Deserialize)]
struct Heartbeat {
    worker: String,
    /// The key of a job that it gave back, and why. Without one it only says that it lives.
    refusal: Option<(String, String)>,
}
