//! Puts a whole new file in the place of an old one, or of none.

use std::fs::File;
use std::io::{self, ErrorKind};
use std::os::fd::AsRawFd;
use std::time::SystemTime;

use super::access;
use super::path::SystemPath;
use crate::Result;

/// Fills a new file in the folder of `path`, and then gives it that name. `old` is what has it now.
pub(super) fn replace(
    path: &SystemPath,
    old: Option<&libc::stat>,
    write: impl FnOnce(&mut File) -> Result<()>,
) -> Result<()> {
    // Until it has the old file's permissions, nobody else may open it.
    let mut draft = Draft::new(path, if old.is_some() { 0o600 } else { 0o666 })?;
    write(&mut draft.file)?;
    if let Some(old) = old {
        access::pass_on(path, old, &draft.file)?;
    }
    draft.file.sync_all()?;
    draft.publish(path)?;
    // This only hastens the new name to the disk, and some systems cannot do it.
    let _ = path.folder().and_then(|folder| folder.open(libc::O_RDONLY, 0)?.sync_all());
    Ok(())
}

/// A file that vanishes unless it is published.
struct Draft {
    file: File,
    /// Without one, it vanishes even if the process is killed.
    name: Option<SystemPath>,
}

impl Draft {
    fn new(path: &SystemPath, mode: u32) -> io::Result<Self> {
        #[cfg(target_os = "linux")]
        if let Ok(file) = path.folder()?.open(libc::O_WRONLY | libc::O_TMPFILE, mode)
            && by_descriptor(&file)?.status().is_ok()
        {
            return Ok(Self { file, name: None });
        }
        Self::named(path, mode)
    }

    fn named(path: &SystemPath, mode: u32) -> io::Result<Self> {
        let (name, file) = take_name(path, |name| name.open(libc::O_WRONLY | libc::O_CREAT | libc::O_EXCL, mode))?;
        Ok(Self { file, name: Some(name) })
    }

    fn publish(mut self, path: &SystemPath) -> io::Result<()> {
        let name = match &mut self.name {
            Some(name) => name,
            none => {
                let unnamed = by_descriptor(&self.file)?;
                match unnamed.link(path) {
                    // Only a rename replaces a file in one step.
                    Err(error) if error.kind() == ErrorKind::AlreadyExists => {
                        none.insert(take_name(path, |name| unnamed.link(name))?.0)
                    }
                    linked => return linked,
                }
            }
        };
        name.rename(path)?;
        self.name = None;
        Ok(())
    }
}

impl Drop for Draft {
    fn drop(&mut self) {
        // The failure that led here is the one to report.
        let _ = self.name.as_ref().map(SystemPath::remove);
    }
}

fn by_descriptor(file: &File) -> io::Result<SystemPath> {
    SystemPath::new("/proc/self/fd/")?.beside_formatted(format_args!("{}", file.as_raw_fd()))
}

/// Has `create` make a file beside `path`, under a name that is free.
fn take_name<T>(path: &SystemPath, create: impl Fn(&SystemPath) -> io::Result<T>) -> io::Result<(SystemPath, T)> {
    let mut number = SystemTime::UNIX_EPOCH.elapsed().unwrap_or_default().as_nanos() as u64;
    loop {
        let name = path.beside_formatted(format_args!(".tdag-{}-{number:x}.tmp", std::process::id()))?;
        match create(&name) {
            Err(error) if error.kind() == ErrorKind::AlreadyExists => number = number.wrapping_add(1),
            created => return created.map(|created| (name, created)),
        }
    }
}

#[cfg(test)]
mod tests {
    use std::fs;
    use std::io::Write;
    use std::os::unix::fs::MetadataExt;

    use super::*;

    #[test]
    fn a_draft_is_private_and_leaves_nothing_for_a_kill_to_strand() {
        let folder = tempfile::tempdir().unwrap();
        fs::write(folder.path().join("file"), "old").unwrap();
        let path = SystemPath::new(folder.path().join("file")).unwrap();
        #[cfg(target_os = "linux")]
        let has_unnamed_files = path.folder().unwrap().open(libc::O_WRONLY | libc::O_TMPFILE, 0).is_ok();
        #[cfg(not(target_os = "linux"))]
        let has_unnamed_files = false;
        let write = |file: &mut File| {
            assert_eq!(file.metadata()?.mode() & 0o077, 0);
            assert_eq!(folder.path().read_dir()?.count(), if has_unnamed_files { 1 } else { 2 });
            Ok(file.write_all(b"new")?)
        };
        replace(&path, Some(&path.status().unwrap()), write).unwrap();
        assert_eq!(fs::read(folder.path().join("file")).unwrap(), b"new");
    }

    #[test]
    fn a_named_draft_is_published_or_removed() {
        let folder = tempfile::tempdir().unwrap();
        let path = SystemPath::new(folder.path().join("file")).unwrap();
        let names = || folder.path().read_dir().unwrap().map(|entry| entry.unwrap().file_name()).collect::<Vec<_>>();
        let drafts = [Draft::named(&path, 0o600).unwrap(), Draft::named(&path, 0o600).unwrap()];
        assert_eq!(names().len(), 2);
        let [published, dropped] = drafts;
        published.publish(&path).unwrap();
        drop(dropped);
        assert_eq!(names(), ["file"]);
    }
}
