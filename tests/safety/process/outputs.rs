//! A save harms nothing that its path names.

use std::ffi::CString;
use std::fs::{self, File, Permissions};
use std::io::{ErrorKind, Read, Write};
use std::os::fd::AsRawFd;
use std::os::unix::ffi::OsStrExt;
use std::os::unix::fs::{FileTypeExt, MetadataExt, PermissionsExt, chown, symlink};
use std::os::unix::net::UnixStream;
use std::path::Path;
use std::process::{Command, Stdio};
use std::thread;

use tdag::{Error, Tree};

use crate::checks::ORDERS;
use crate::{build, common};

fn small() -> Tree {
    build(&common::path(5), ORDERS[0])
}

/// More than a pipe holds.
fn large() -> Tree {
    let tree = build(&common::Plain { labels: (0..50_000).collect(), ..common::star(50_000) }, ORDERS[0]);
    assert!(tree.as_bytes().len() > 1 << 16);
    tree
}

fn c_path(path: &Path) -> CString {
    CString::new(path.as_os_str().as_bytes()).unwrap()
}

#[test]
fn an_open_descriptor_is_written_through_at_its_place() {
    let (folder, tree) = (tempfile::tempdir().unwrap(), small());
    let (log, link) = (folder.path().join("log"), folder.path().join("link"));
    let mut file = File::create(&log).unwrap();
    let number = file.as_raw_fd();
    symlink(format!("/dev/fd/{number}"), &link).unwrap();
    let folders = ["/dev/fd", "/proc/self/fd", "/proc/thread-self/fd", &format!("/proc/{}/fd", std::process::id())];
    for path in folders.iter().map(|folder| Path::new(folder).join(number.to_string())).chain([link]) {
        file.write_all(b"before").unwrap();
        tree.save(path).unwrap();
    }
    assert_eq!(fs::read(&log).unwrap(), [b"before", tree.as_bytes()].concat().repeat(5));

    let read_only = File::open(&log).unwrap();
    assert!(matches!(tree.save(format!("/dev/fd/{}", read_only.as_raw_fd())), Err(Error::Io(_))));
    assert_eq!(fs::metadata(&log).unwrap().ino(), file.metadata().unwrap().ino());
}

#[test]
fn the_descriptor_of_another_process_is_appended_to() {
    let (log, tree) = (tempfile::NamedTempFile::new().unwrap(), small());
    fs::write(&log, "before").unwrap();
    let mut owner = Command::new("cat").stdin(Stdio::piped()).stdout(log.reopen().unwrap()).spawn().unwrap();
    tree.save(format!("/proc/{}/fd/1", owner.id())).unwrap();
    owner.wait().unwrap();
    assert_eq!(fs::read(&log).unwrap(), [b"before", tree.as_bytes()].concat());
}

#[test]
fn sockets_and_pipes_that_do_not_wait_get_everything() {
    fn check(mut reader: impl Read + Send + 'static, writer: impl AsRawFd) {
        let (tree, mut bytes) = (large(), Vec::new());
        let reading = thread::spawn(move || reader.read_to_end(&mut bytes).map(|_| bytes));
        tree.save(format!("/dev/fd/{}", writer.as_raw_fd())).unwrap();
        drop(writer);
        assert!(reading.join().unwrap().unwrap() == tree.as_bytes());
    }
    let (reader, writer) = UnixStream::pair().unwrap();
    check(reader, writer);
    let (reader, writer) = std::io::pipe().unwrap();
    // SAFETY: the call takes only numbers.
    assert_eq!(unsafe { libc::fcntl(writer.as_raw_fd(), libc::F_SETFL, libc::O_NONBLOCK) }, 0);
    check(reader, writer);
}

#[test]
fn a_named_pipe_stays_one_and_its_reader_may_leave() {
    let folder = tempfile::tempdir().unwrap();
    let pipe = folder.path().join("pipe");
    // SAFETY: the path is a C string.
    assert_eq!(unsafe { libc::mkfifo(c_path(&pipe).as_ptr(), 0o600) }, 0);
    thread::scope(|scope| {
        scope.spawn(|| File::open(&pipe).unwrap().read_exact(&mut [0; 4]).unwrap());
        assert!(matches!(large().save(&pipe), Err(Error::Io(error)) if error.kind() == ErrorKind::BrokenPipe));
    });
    assert!(fs::metadata(&pipe).unwrap().file_type().is_fifo());
}

#[test]
fn dangling_links_are_written_through_and_circles_refused() {
    let (folder, tree) = (tempfile::tempdir().unwrap(), small());
    let at = |name| folder.path().join(name);
    fs::create_dir(at("inner")).unwrap();
    for (link, target) in [("first", "inner/second"), ("inner/second", "../file"), ("circle", "circle")] {
        symlink(target, at(link)).unwrap();
    }
    tree.save(at("first")).unwrap();
    assert_eq!(fs::read(at("file")).unwrap(), tree.as_bytes());
    assert!(matches!(tree.save(at("circle")), Err(Error::Io(error)) if error.raw_os_error() == Some(libc::ELOOP)));
    assert!(at("first").is_symlink() && at("inner/second").is_symlink() && at("circle").is_symlink());
}

#[test]
fn the_owner_the_group_and_the_access_list_pass_on() {
    let file = tempfile::NamedTempFile::new().unwrap();
    let (path, name) = (c_path(file.path()), c"system.posix_acl_access");
    fs::set_permissions(&file, Permissions::from_mode(0o640)).unwrap();
    // Only root can make a file of someone else's, and only some file systems have lists.
    let _ = chown(&file, Some(1234), Some(5678));
    // A version, and then tag, rights and user: the owner, user 99, the group, the mask and the others.
    let list = [2, 0x6_0001, !0, 0x4_0002, 99, 0x0_0004, !0, 0x4_0010, !0, 0x0_0020, !0].map(u32::to_le_bytes).concat();
    // SAFETY: the path and the name are C strings, and the length is the list's.
    unsafe { libc::setxattr(path.as_ptr(), name.as_ptr(), list.as_ptr().cast(), list.len(), 0) };
    let access = || {
        let (status, mut list) = (fs::metadata(&file).unwrap(), [0u8; 64]);
        // SAFETY: as above.
        unsafe { libc::getxattr(path.as_ptr(), name.as_ptr(), list.as_mut_ptr().cast(), list.len()) };
        (status.uid(), status.gid(), status.mode(), list)
    };
    let before = access();
    small().save(&file).unwrap();
    assert_eq!(access(), before);
}
