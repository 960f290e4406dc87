//! What every kind of server is asked, and what it answers.

use std::ffi::OsString;
use std::fs::File;
use std::time::Duration;

use super::streams::Ends;
use super::{Ending, Limit, Outcome};
use crate::base::data::Data;

/// One run of a server's program.
pub struct Call<'a> {
    pub arguments: &'a [OsString],
    pub input: &'a Data,
    pub output: &'a File,
}

impl Outcome {
    /// A server measures neither CPU time nor memory.
    pub(super) fn of_server(
        ending: Ending,
        exceeded: Option<Limit>,
        wall: Duration,
        messages: Ends,
    ) -> Self {
        let (stderr_head, stderr_tail) = messages.into_head_and_tail();
        Self {
            ending,
            exceeded,
            cpu: wall,
            wall,
            memory: 0,
            stderr_head,
            stderr_tail,
            tried_new_process: false,
            left_input_unread: false,
        }
    }
}
