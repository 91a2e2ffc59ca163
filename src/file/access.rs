//! Who may use a file: its owner, its group, its mode and its access control list.

use std::fs::{File, Permissions};
use std::os::unix::fs::{MetadataExt, PermissionsExt, fchown};

use super::path::SystemPath;
use crate::Result;

/// Opens `new` to those who could use the file at `path`, whose status is `old`, and to no others.
pub(super) fn pass_on(path: &SystemPath, old: &libc::stat, new: &File) -> Result<()> {
    // Only root may give a file away, and others may choose only among their own groups.
    let _ = fchown(new, None, Some(old.st_gid));
    let keeps_group = new.metadata()?.gid() == old.st_gid;
    let keeps_list = copy_list(path, new)?;

    let mut mode = old.st_mode & 0o777;
    if !(keeps_group && keeps_list) {
        // These bits were meant for other people, so they now give no more than everyone has.
        mode &= !0o070 | (mode & 0o007) << 3;
    }
    new.set_permissions(Permissions::from_mode(mode as _))?;
    // Last, since only its owner may change a file.
    let _ = fchown(new, Some(old.st_uid), None);
    Ok(())
}

/// Gives `new` the access control list of `path`, or none, in place of any that its folder gave it.
/// Says whether that worked.
#[cfg(target_os = "linux")]
fn copy_list(path: &SystemPath, new: &File) -> Result<bool> {
    use std::os::fd::AsRawFd;

    const MAX_ATTRIBUTE_BYTES: usize = 64 << 10;
    let (name, new) = (c"system.posix_acl_access".as_ptr(), new.as_raw_fd());
    let is_absent = || matches!(std::io::Error::last_os_error().raw_os_error(), Some(libc::ENODATA | libc::ENOTSUP));
    let mut list = crate::memory::filled(MAX_ATTRIBUTE_BYTES, 0u8)?;
    // SAFETY: the path and the name are C strings, and each length is at most that of `list`.
    Ok(unsafe {
        match usize::try_from(libc::getxattr(path.as_ptr(), name, list.as_mut_ptr().cast(), list.len())) {
            Ok(length) => libc::fsetxattr(new, name, list.as_ptr().cast(), length, 0) == 0,
            Err(_) => is_absent() && (libc::fremovexattr(new, name) == 0 || is_absent()),
        }
    })
}

#[cfg(not(target_os = "linux"))]
fn copy_list(_: &SystemPath, _: &File) -> Result<bool> {
    Ok(true)
}
