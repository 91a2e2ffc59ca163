//! What an output path names: a file to replace, or something to write through.

use std::fs::File;
use std::io::{self, ErrorKind};
use std::os::fd::{AsRawFd, FromRawFd, RawFd};
use std::path::Path;

use super::path::{SystemPath, checked};
use super::replace::replace;
use super::signals::WriteSignalsHeld;
use crate::Result;

/// Linux's own limit.
const MAX_LINKS: usize = 40;

/// Gives `write` the output at `path`, as [`Tree::save`](crate::Tree::save) describes. It may be a
/// pipe, so `write` cannot count on seeking.
#[doc(hidden)]
pub fn write_atomically(path: &Path, write: impl FnOnce(&mut File) -> Result<()>) -> Result<()> {
    let signals = WriteSignalsHeld::new();
    write_to(SystemPath::new(path)?, write).inspect_err(|_| signals.discard_raised())
}

fn write_to(mut path: SystemPath, write: impl FnOnce(&mut File) -> Result<()>) -> Result<()> {
    // This also lets the system refuse a link that the caller may not follow.
    let old = match path.status() {
        Err(error) if error.kind() == ErrorKind::NotFound => None,
        status => Some(status?),
    };
    for _ in 0..=MAX_LINKS {
        if let Some(mut descriptor) = open_descriptor(&path)? {
            return write(&mut descriptor);
        }
        match (path.follow()?, &old) {
            (Some(target), _) => path = target,
            (None, Some(old)) if !is_regular(old) => return write(&mut path.open(libc::O_WRONLY, 0)?),
            (None, _) => return replace(&path, old.as_ref(), write),
        }
    }
    Err(io::Error::from_raw_os_error(libc::ELOOP).into())
}

fn is_regular(status: &libc::stat) -> bool {
    status.st_mode & libc::S_IFMT == libc::S_IFREG
}

/// Opens `path` if it is an entry in a process's folder of descriptors.
fn open_descriptor(path: &SystemPath) -> io::Result<Option<File>> {
    let number = str::from_utf8(path.name()).ok().and_then(|name| name.parse::<RawFd>().ok());
    let (Some(number), Ok(folder)) = (number, path.folder()?.status()) else { return Ok(None) };
    let status = |name| SystemPath::new(name).and_then(|path| path.status()).ok();
    let mut own = ["/dev/fd", "/proc/self/fd", "/proc/thread-self/fd"].into_iter().filter_map(status);
    if own.any(|own| (own.st_dev, own.st_ino) == (folder.st_dev, folder.st_ino)) {
        return duplicate(number, path).map(Some);
    }
    // Another process's place in its file cannot be shared. Appending at least destroys nothing.
    let is_foreign = status("/proc/self").is_some_and(|processes| processes.st_dev == folder.st_dev);
    is_foreign.then(|| path.open(libc::O_WRONLY | libc::O_APPEND, 0)).transpose()
}

/// Writes through a duplicate go where the owner's next write would. Opening the path again would
/// start a file over, and fails for a socket.
fn duplicate(number: RawFd, path: &SystemPath) -> io::Result<File> {
    // SAFETY: these calls take only numbers, and nothing else owns the new descriptor.
    unsafe {
        let shared = File::from_raw_fd(checked(libc::fcntl(number, libc::F_DUPFD_CLOEXEC, 0))?);
        let flags = checked(libc::fcntl(shared.as_raw_fd(), libc::F_GETFL))?;
        // The owner has chosen not to wait for a full pipe, and must keep that choice while we wait.
        if flags & libc::O_NONBLOCK != 0
            && flags & libc::O_ACCMODE != libc::O_RDONLY
            && cfg!(target_os = "linux")
            && !is_regular(&path.status()?)
            && let Ok(own) = path.open(libc::O_WRONLY | libc::O_NONBLOCK, 0)
        {
            return checked(libc::fcntl(own.as_raw_fd(), libc::F_SETFL, 0)).map(|_| own);
        }
        Ok(shared)
    }
}
