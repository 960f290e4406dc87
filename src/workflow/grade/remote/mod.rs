//! Grades on other machines. This file defines the messages between the sender and the workers.
//!
//! A job may be delivered more than once. Its result is saved under the job's key, so a second
//! result changes nothing.

mod pack;
mod packed_problem;
mod sender;
mod worker;
mod worker_status;

use std::collections::BTreeMap;

use serde::{Deserialize, Serialize};

pub use sender::Remote;
pub use worker::Worker;

use super::submission::Judged;

/// Raise the number after `+` whenever the form in which a problem is sent changes.
const VERSION: &str = concat!(env!("CARGO_PKG_VERSION"), "+3");

/// A job that has been started this often without a result ends as JE.
const MOST_TRIES: u32 = 5;

/// A job as JSON. Every version can read these fields, and so can give the job back.
#[derive(Serialize, Deserialize)]
struct Envelope {
    version: String,
    run: String,
    key: String,
    /// How many tries the job had before it was last given back.
    earlier_tries: u32,
    order: serde_json::Value,
}

#[derive(Serialize, Deserialize)]
struct JobDetails {
    /// This field and the next are the names of objects on the server.
    problem: String,
    submission: String,
    language: String,
    flags: Vec<String>,
    /// The kind of machine that the problem's compiled programs are for, if it has any.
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
    /// The name of an object that holds another `Outcome`, which was too large for a message.
    Stored(String),
    /// Why the last try failed.
    Failed(String),
}

#[derive(Serialize, Deserialize)]
struct Heartbeat {
    worker: String,
    /// The key of a job that the worker gave back, and why. With `None`, the message only says that
    /// the worker is running.
    refusal: Option<(String, String)>,
    /// The version of each compiler that the worker has, by language.
    #[serde(default)]
    compilers: BTreeMap<String, String>,
}

/// The kind of machine that can run this machine's executables. For Linux, only the processor is named.
fn platform() -> String {
    use std::env::consts::{ARCH, OS};
    if OS == "linux" { ARCH.into() } else { format!("{ARCH} {OS}") }
}
