//! The system's calls on paths. Those of the standard library allocate, and abort if that fails.

use std::ffi::{CStr, c_char, c_int};
use std::fmt;
use std::fs::File;
use std::io::{self, Write};
use std::mem::MaybeUninit;
use std::os::fd::FromRawFd;
use std::os::unix::ffi::OsStrExt;
use std::path::Path;

const ROOM: usize = libc::PATH_MAX as usize;

/// A path that ends in a NUL.
#[derive(Clone)]
pub(super) struct SystemPath {
    bytes: [u8; ROOM],
    length: usize,
}

/// The result of a call that gives -1 and sets `errno` when it fails.
pub(super) fn checked(result: c_int) -> io::Result<c_int> {
    if result < 0 { Err(io::Error::last_os_error()) } else { Ok(result) }
}

impl SystemPath {
    pub fn new(path: impl AsRef<Path>) -> io::Result<Self> {
        Self { bytes: [0; ROOM], length: 0 }.beside(path.as_ref().as_os_str().as_bytes())
    }

    /// What follows the last slash.
    pub fn name(&self) -> &[u8] {
        self.bytes[..self.length].rsplit(|&byte| byte == b'/').next().unwrap_or_default()
    }

    /// Where `other` leads from this path's folder.
    pub fn beside(&self, other: &[u8]) -> io::Result<Self> {
        let start = if other.starts_with(b"/") { 0 } else { self.length - self.name().len() };
        let length = start + other.len();
        if length >= ROOM || other.contains(&0) {
            return Err(io::Error::from_raw_os_error(if length >= ROOM { libc::ENAMETOOLONG } else { libc::EINVAL }));
        }
        let mut bytes = self.bytes;
        bytes[start..length].copy_from_slice(other);
        bytes[length] = 0;
        Ok(Self { bytes, length })
    }

    /// [`Self::beside`] for a short, formatted path.
    pub fn beside_formatted(&self, other: fmt::Arguments<'_>) -> io::Result<Self> {
        let mut text = io::Cursor::new([0; 64]);
        text.write_fmt(other)?;
        self.beside(&text.get_ref()[..text.position() as usize])
    }

    pub fn folder(&self) -> io::Result<Self> {
        self.beside(b".")
    }

    pub fn as_ptr(&self) -> *const c_char {
        CStr::from_bytes_until_nul(&self.bytes).unwrap_or_default().as_ptr()
    }

    /// Describes the file at the end of any symbolic links.
    pub fn status(&self) -> io::Result<libc::stat> {
        let mut status = MaybeUninit::uninit();
        // SAFETY: the path is a C string, and a call that succeeds fills `status`.
        unsafe { checked(libc::stat(self.as_ptr(), status.as_mut_ptr())).map(|_| status.assume_init()) }
    }

    /// Where this leads, if it is a symbolic link.
    pub fn follow(&self) -> io::Result<Option<Self>> {
        let mut target = [0; ROOM];
        // SAFETY: the path is a C string, and the call writes at most `ROOM` bytes.
        let length = unsafe { libc::readlink(self.as_ptr(), target.as_mut_ptr().cast(), ROOM) };
        usize::try_from(length).ok().map(|length| self.beside(&target[..length])).transpose()
    }

    /// Opens a file, which no child process inherits and which never becomes the controlling terminal.
    pub fn open(&self, flags: c_int, mode: u32) -> io::Result<File> {
        loop {
            // SAFETY: the path is a C string.
            match checked(unsafe { libc::open(self.as_ptr(), flags | libc::O_CLOEXEC | libc::O_NOCTTY, mode) }) {
                Err(error) if error.kind() == io::ErrorKind::Interrupted => {}
                // SAFETY: the descriptor is new, so nothing else owns it.
                opened => return opened.map(|descriptor| unsafe { File::from_raw_fd(descriptor) }),
            }
        }
    }

    /// Gives the file that this leads to a further name, which must be free.
    pub fn link(&self, name: &Self) -> io::Result<()> {
        let here = libc::AT_FDCWD;
        // SAFETY: both paths are C strings.
        checked(unsafe { libc::linkat(here, self.as_ptr(), here, name.as_ptr(), libc::AT_SYMLINK_FOLLOW) }).map(drop)
    }

    pub fn rename(&self, name: &Self) -> io::Result<()> {
        // SAFETY: both paths are C strings.
        checked(unsafe { libc::rename(self.as_ptr(), name.as_ptr()) }).map(drop)
    }

    pub fn remove(&self) -> io::Result<()> {
        // SAFETY: the path is a C string.
        checked(unsafe { libc::unlink(self.as_ptr()) }).map(drop)
    }
}
