//! The bytes of an input, an answer or an output, wherever they are kept.

use std::fs::File;
use std::io::{self, Read, Seek};
use std::os::unix::fs::FileExt;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use anyhow::{Context, Result};

use super::decode;

/// The content of an input, an answer or an output, in a file or in memory.
#[derive(Clone, Debug)]
pub enum Data {
    /// A file that a person saved. Reading converts UTF-16 to UTF-8, and line ends to LF.
    Saved(PathBuf),
    /// A file that a program wrote, read byte for byte.
    Written(PathBuf),
    /// An open file with no name.
    Unnamed(Arc<File>),
    Memory(Arc<[u8]>),
}

impl Data {
    pub fn empty() -> Self {
        Self::Memory(Arc::default())
    }

    /// Opens a reader at the start of the content. Each reader has its own position.
    pub fn open(&self) -> Result<Box<dyn Read + '_>> {
        let open = |path: &Path| File::open(path).with_context(|| self.cannot_read());
        Ok(match self {
            Self::Saved(path) => Box::new(decode::clean_reader(open(path)?)),
            Self::Written(path) => Box::new(open(path)?),
            Self::Unnamed(file) => Box::new(ReadAt { file, offset: 0 }),
            Self::Memory(bytes) => Box::new(&bytes[..]),
        })
    }

    /// Passes the content to `consume` piece by piece.
    pub fn for_each_chunk(&self, mut consume: impl FnMut(&[u8]) -> io::Result<()>) -> Result<()> {
        if let Self::Memory(bytes) = self {
            return Ok(consume(bytes)?);
        }
        let mut reader = self.open()?;
        // Most tests are tiny, so the buffer grows only when it fills.
        let mut buffer = vec![0; 1 << 10];
        loop {
            let count = match reader.read(&mut buffer) {
                Err(error) if error.kind() == io::ErrorKind::Interrupted => continue,
                count => count.with_context(|| self.cannot_read())?,
            };
            if count == 0 {
                return Ok(());
            }
            consume(&buffer[..count])?;
            if count > buffer.len() / 2 && buffer.len() < 1 << 18 {
                buffer.resize(buffer.len() * 4, 0);
            }
        }
    }

    pub fn write_to(&self, mut sink: impl io::Write) -> Result<()> {
        self.for_each_chunk(|chunk| sink.write_all(chunk))
    }

    /// Replaces the whole content of an open file with this data.
    pub fn overwrite(&self, mut file: &File) -> Result<()> {
        file.set_len(0)?;
        file.rewind()?;
        self.write_to(file)
    }

    /// Copies the content into a new file.
    pub fn copy_to(&self, path: &Path) -> Result<()> {
        let copy = || self.write_to(File::create_new(path)?);
        copy().with_context(|| format!("cannot write {}", path.display()))
    }

    /// The whole content, in memory.
    pub fn bytes(&self) -> Result<Arc<[u8]>> {
        if let Self::Memory(bytes) = self {
            return Ok(Arc::clone(bytes));
        }
        let mut bytes = Vec::new();
        self.write_to(&mut bytes)?;
        Ok(bytes.into())
    }

    /// The size in bytes as stored, before any decoding.
    pub fn size(&self) -> Result<u64> {
        Ok(match self {
            Self::Saved(path) | Self::Written(path) => {
                path.metadata().with_context(|| self.cannot_read())?.len()
            }
            Self::Unnamed(file) => file.metadata()?.len(),
            Self::Memory(bytes) => bytes.len() as u64,
        })
    }

    pub fn digest(&self) -> Result<blake3::Hash> {
        let mut hasher = blake3::Hasher::new();
        self.write_to(&mut hasher)?;
        Ok(hasher.finalize())
    }

    fn cannot_read(&self) -> String {
        match self {
            Self::Saved(path) | Self::Written(path) => format!("cannot read {}", path.display()),
            Self::Unnamed(_) | Self::Memory(_) => "cannot read a program's output".into(),
        }
    }
}

impl From<&[u8]> for Data {
    fn from(bytes: &[u8]) -> Self {
        Self::Memory(bytes.into())
    }
}

struct ReadAt<'a> {
    file: &'a File,
    offset: u64,
}

impl Read for ReadAt<'_> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let count = self.file.read_at(buffer, self.offset)?;
        self.offset += count as u64;
        Ok(count)
    }
}
