//! What the formats of archives have in common.

use std::io::Read;

use anyhow::Result;

/// One item that an archive lists.
pub struct Entry {
    /// Its place in the list.
    pub index: usize,
    pub name: String,
    /// The size that the archive claims for it.
    pub size: u64,
    pub kind: Kind,
}

#[derive(Clone, Copy, PartialEq)]
pub enum Kind {
    File,
    Program,
    Folder,
    /// Its content is the path that it leads to.
    Link,
    Other,
}

/// Takes an entry, with its content or the reason why that cannot be read.
pub type Visitor<'a> = &'a mut dyn FnMut(&Entry, Result<&mut dyn Read>);

pub trait Archive {
    fn list(&mut self) -> Result<Vec<Result<Entry>>>;

    /// Passes each of `entries` to `visit`. They must be in the order of the list.
    fn read(&mut self, entries: &[Entry], visit: Visitor) -> Result<()>;

    /// How many bytes it takes to get through the list, if the entries must be read for that.
    fn bytes_to_read(&self) -> u64 {
        0
    }
}
