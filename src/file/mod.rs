//! Trees in files: atomic saving, and opening by memory map.

mod access;
mod output;
mod path;
mod replace;
mod signals;

use std::io::{self, ErrorKind, Write};
use std::path::Path;

use memmap2::Mmap;
pub use output::write_atomically;
use path::SystemPath;

use crate::{Error, Result, Tree};

/// The bytes of a file, mapped into memory.
///
/// The mapping outlives the file's name, so [`Tree::save`] over it is harmless. But nobody may
/// truncate or rewrite the file in place, as `docs/languages.md` explains. Where that can happen, read
/// the file and use [`Tree::from_bytes`].
#[derive(Debug)]
pub struct MappedFile(Mmap);

impl MappedFile {
    fn open(path: &Path) -> Result<Self> {
        let path = SystemPath::new(path)?;
        // Checked first, since opening a named pipe would wait for a writer.
        match path.status()?.st_mode & libc::S_IFMT {
            libc::S_IFREG => {}
            libc::S_IFDIR => return Err(io::Error::from_raw_os_error(libc::EISDIR).into()),
            _ => return Err(Error::InvalidArgument { cause: "only a regular file can be mapped" }),
        }
        // SAFETY: sound as long as nobody changes the file in place, which this library never does and this
        // type's documentation asks of others.
        match unsafe { Mmap::map(&path.open(libc::O_RDONLY, 0)?) } {
            Ok(map) => Ok(Self(map)),
            Err(error) if error.kind() == ErrorKind::OutOfMemory => Err(Error::OutOfMemory),
            Err(error) => Err(error.into()),
        }
    }
}

impl AsRef<[u8]> for MappedFile {
    #[inline]
    fn as_ref(&self) -> &[u8] {
        &self.0
    }
}

impl Tree<MappedFile> {
    /// Maps a file and verifies it, as [`Tree::from_bytes`] does.
    pub fn open(path: impl AsRef<Path>) -> Result<Self> {
        Self::from_bytes(MappedFile::open(path.as_ref())?)
    }

    /// Maps a file in constant time, as [`Tree::from_bytes_trusted`] does.
    pub fn open_trusted(path: impl AsRef<Path>) -> Result<Self> {
        Self::from_bytes_trusted(MappedFile::open(path.as_ref())?)
    }
}

impl<B: AsRef<[u8]>> Tree<B> {
    /// Writes the buffer to a file, atomically: after a failure, a kill or a crash, the path holds
    /// either the old file or the new one. Readers that have the old one mapped keep it.
    ///
    /// The old file passes on its permissions and, as far as the caller may set them, its owner and
    /// group. Symbolic links are followed. A device, a pipe or an open descriptor such as `/dev/stdout`
    /// is written to as it is, and a closed pipe is an error and never a signal.
    ///
    /// On Linux's usual file systems the new file has no name until it is whole. Elsewhere a kill
    /// can leave a file named `.tdag-*.tmp`, which is safe to delete.
    pub fn save(&self, path: impl AsRef<Path>) -> Result<()> {
        write_atomically(path.as_ref(), |file| Ok(file.write_all(self.as_bytes())?))
    }
}
