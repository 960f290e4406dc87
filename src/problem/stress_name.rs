//! The name of a test that stress testing saved, which says how far the test can be trusted.

const PREFIX: &str = "stress-";
const INFERRED: &str = "inferred-";
const UNCHECKED: &str = "unchecked-";

/// What stands before the hash in `stress-inferred-unchecked-<hash>.in`.
#[derive(Clone, Copy, Default, PartialEq)]
pub struct StressName {
    /// The input is from an inferred format, so it may break a constraint.
    pub is_inferred: bool,
    /// The input is too hard for the reference, which must not be asked for its answer.
    pub is_unchecked: bool,
}

impl StressName {
    /// Reads the name of a test or of its file. `None` if the test is not from stress testing.
    pub fn of(name: &str) -> Option<Self> {
        let rest = name.rsplit('/').next()?.strip_prefix(PREFIX)?;
        let is_unchecked = rest.trim_start_matches(INFERRED).starts_with(UNCHECKED);
        Some(Self { is_inferred: rest.starts_with(INFERRED), is_unchecked })
    }

    pub fn says_inferred(name: &str) -> bool {
        Self::of(name).is_some_and(|name| name.is_inferred)
    }

    pub fn prefix(self) -> String {
        let marks = [(true, PREFIX), (self.is_inferred, INFERRED), (self.is_unchecked, UNCHECKED)];
        marks.into_iter().filter_map(|(applies, mark)| applies.then_some(mark)).collect()
    }
}
