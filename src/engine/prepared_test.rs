//! A test that is ready to run.

use std::sync::Arc;

use crate::base::data::Data;
use crate::problem::TestSettings;

/// A test's input and answer, after they have been read or generated.
#[derive(Clone)]
pub struct PreparedTest {
    pub input: Data,
    /// `None` if any output is right.
    pub answer: Option<Data>,
    pub settings: Arc<TestSettings>,
}
