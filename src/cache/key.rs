//! Builds the keys under which things are stored in the cache.

use std::ffi::OsStr;
use std::os::unix::ffi::OsStrExt;

/// A hash of everything that a cached item was made from.
#[derive(Clone)]
pub struct Key {
    kind: &'static str,
    hasher: blake3::Hasher,
}

impl Key {
    /// Starts a key. It includes the judge's version, because another version may make the same
    /// item differently.
    pub fn new(kind: &'static str) -> Self {
        Self { kind, hasher: blake3::Hasher::new() }.text(env!("CARGO_PKG_VERSION")).text(kind)
    }

    pub fn bytes(mut self, part: impl AsRef<[u8]>) -> Self {
        // Hash the length too, so that ("ab", "c") and ("a", "bc") give different keys.
        self.hasher.update(&(part.as_ref().len() as u64).to_le_bytes()).update(part.as_ref());
        self
    }

    pub fn text(self, part: impl AsRef<OsStr>) -> Self {
        self.bytes(part.as_ref().as_bytes())
    }

    pub fn texts(self, parts: impl IntoIterator<Item = impl AsRef<OsStr>>) -> Self {
        parts.into_iter().fold(self, Self::text).bytes([0xff])
    }

    pub fn with(self, digest: blake3::Hash) -> Self {
        self.bytes(digest.as_bytes())
    }

    pub fn digest(&self) -> blake3::Hash {
        self.hasher.finalize()
    }

    pub(super) fn kind(&self) -> &'static str {
        self.kind
    }

    pub(super) fn name(&self) -> String {
        self.digest().to_hex()[..32].into()
    }
}
