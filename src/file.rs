//! Trees in files: atomic saving, and opening by memory map.

use std::ffi::OsString;
use std::fmt::Write as _;
use std::fs::{self, File};
use std::hash::{BuildHasher, RandomState};
use std::io::{ErrorKind, Write};
use std::path::{Path, PathBuf};

use memmap2::Mmap;

use crate::{Error, Result, Tree};

/// The bytes of a file, mapped into memory.
///
/// The mapping outlives the file's name, so [`Tree::save`] over it is harmless. But if another
/// program truncates the file in place, reading the lost pages kills the process with `SIGBUS`, and
/// if it rewrites the file, the bytes are no longer those that were verified. Where that can happen,
/// read the file and use [`Tree::from_bytes`].
#[derive(Debug)]
pub struct MappedFile(Mmap);

impl MappedFile {
    fn open(path: &Path) -> Result<Self> {
        // Checked first, since opening a named pipe would wait for a writer.
        match fs::metadata(path)? {
            found if found.is_file() => {}
            found if found.is_dir() => return Err(Error::Io(ErrorKind::IsADirectory.into())),
            _ => return Err(Error::InvalidArgument { cause: "only a regular file can be mapped" }),
        }
        // SAFETY: sound as long as nobody changes the file in place, which this library never does and this
        // type's documentation asks of others.
        match unsafe { Mmap::map(&File::open(path)?) } {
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
    /// either the old file or the new one. Readers that have the old one mapped keep it. A kill can
    /// leave a file named `.tdag-*.tmp` beside it, which is safe to delete.
    pub fn save(&self, path: impl AsRef<Path>) -> Result<()> {
        write_atomically(path.as_ref(), |file| Ok(file.write_all(self.as_bytes())?))
    }
}

/// Fills a new file beside `path`, and then renames it to `path`. An old file passes on its
/// permissions, and a symbolic link is followed. A device or a pipe is written to as it is.
pub(crate) fn write_atomically(path: &Path, write: impl FnOnce(&mut File) -> Result<()>) -> Result<()> {
    let old = fs::metadata(path).ok();
    if old.as_ref().is_some_and(|old| !old.is_file()) {
        return write(&mut File::options().write(true).open(path)?);
    }
    let path = if old.is_some() && path.is_symlink() { &fs::canonicalize(path)? } else { path };
    let folder = path.parent().filter(|folder| !folder.as_os_str().is_empty()).unwrap_or(Path::new("."));
    let temporary = temporary_in(folder)?;

    let mut file = File::create_new(&temporary)?;
    let replace = || -> Result<()> {
        if let Some(old) = old {
            file.set_permissions(old.permissions())?;
        }
        write(&mut file)?;
        file.sync_all()?;
        drop(file);
        Ok(fs::rename(&temporary, path)?)
    };
    replace().inspect_err(|_| drop(fs::remove_file(&temporary)))?;
    // This only hastens the rename to the disk, and some systems cannot do it.
    let _ = File::open(folder).and_then(|folder| folder.sync_all());
    Ok(())
}

/// A path in `folder` that nobody can foresee.
fn temporary_in(folder: &Path) -> Result<PathBuf> {
    const NAME_BYTES: usize = "/.tdag-0123456789abcdef.tmp".len();
    let mut path = PathBuf::new();
    path.try_reserve_exact(folder.as_os_str().len() + NAME_BYTES)?;
    path.push(folder);
    path.push(".tdag-");
    let mut path = OsString::from(path);
    // Writing to a string cannot fail.
    let _ = write!(path, "{:016x}.tmp", RandomState::new().hash_one(std::process::id()));
    Ok(path.into())
}
