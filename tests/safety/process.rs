//! Limits and signals that concern a whole process. Each test runs itself again as a child.

mod outputs;

use std::io::{BufRead, BufReader, ErrorKind};
use std::os::unix::process::ExitStatusExt;
use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};
use std::{env, fs};

use tdag::{Builder, Error, Event, Options, Result, Tree};

use crate::allocator::refusing_on_any_thread;
use crate::checks::ORDERS;
use crate::{build, common};

/// In a child, the path that it works on.
const CHILD_PATH: &str = "TDAG_TEST_CHILD";

fn child_path() -> Option<PathBuf> {
    env::var_os(CHILD_PATH).map(PathBuf::from)
}

/// The command that runs a test of this file as a child.
fn child(test: &str, path: &Path) -> Command {
    let mut command = Command::new(env::current_exe().unwrap());
    command.args(["--exact", &format!("process::{test}"), "--nocapture"]).env(CHILD_PATH, path);
    // Otherwise glibc reserves address space for the test's thread ahead of any limit.
    command.env("MALLOC_ARENA_MAX", "1");
    command
}

fn assert_passes(mut child: Command) {
    let output = child.output().unwrap();
    assert!(output.status.success() && String::from_utf8_lossy(&output.stdout).contains("1 passed"), "{output:?}");
}

#[derive(Clone, Copy)]
enum Resource {
    AddressSpace = libc::RLIMIT_AS as isize,
    FileSize = libc::RLIMIT_FSIZE as isize,
}

/// Runs `work` under a lower limit.
fn limited<T>(resource: Resource, bytes: u64, work: impl FnOnce() -> T) -> T {
    let mut usual = libc::rlimit { rlim_cur: 0, rlim_max: 0 };
    // SAFETY: the call writes one `rlimit`.
    assert_eq!(unsafe { libc::getrlimit(resource as _, &mut usual) }, 0);
    // SAFETY: the call reads one `rlimit`.
    let set = |limit: libc::rlimit| assert_eq!(unsafe { libc::setrlimit(resource as _, &limit) }, 0);
    set(libc::rlimit { rlim_cur: bytes as _, ..usual });
    let result = work();
    set(usual);
    result
}

fn address_space_in_use() -> u64 {
    let status = fs::read_to_string("/proc/self/status").unwrap();
    let kilobytes = status.split_whitespace().skip_while(|&word| word != "VmSize:").nth(1).unwrap();
    kilobytes.parse::<u64>().unwrap() << 10
}

/// Gives `work` ever more address space until it succeeds, which must not be at once.
fn squeeze<T>(what: &str, work: impl Fn() -> Result<T>) -> T {
    let mut spare = 0;
    loop {
        #[cfg(target_env = "gnu")]
        // SAFETY: it only hands free memory back to the system.
        let _ = unsafe { libc::malloc_trim(0) };
        match limited(Resource::AddressSpace, address_space_in_use() + spare, &work) {
            Ok(result) if spare > 0 => return result,
            Err(Error::OutOfMemory) => spare += (spare / 2).max(1 << 18),
            other => panic!("{what} with {spare} bytes to spare: {:?}", other.map(drop)),
        }
    }
}

#[test]
fn running_out_of_address_space_is_an_error() {
    let Some(file) = child_path() else {
        let folder = tempfile::tempdir().unwrap();
        let mut child = child("running_out_of_address_space_is_an_error", &folder.path().join("tree"));
        // Freed blocks go back to the system, and so cannot serve a later step.
        child.env("MALLOC_MMAP_THRESHOLD_", "4096").env("MALLOC_TOP_PAD_", "0");
        return assert_passes(child);
    };
    let plain = common::Plain { labels: (0..200_000).collect(), ..common::comb(200_000) };
    let events = plain.events();
    let from_array = squeeze("array", || Tree::from_parents(&plain.parents, Some(&plain.labels), &Options::new()));
    let on_threads =
        squeeze("threads", || Tree::from_parents(&plain.parents, Some(&plain.labels), Options::new().set_threads(2)));
    let from_events = squeeze("builder", || {
        let mut builder = Builder::new(&Options::new())?;
        events.iter().try_for_each(|event| builder.push(event.map_or(Event::Close, Event::Open)))?;
        builder.finish()
    });
    assert!(from_array.as_bytes() == from_events.as_bytes() && on_threads.as_bytes() == from_events.as_bytes());
    from_events.save(&file).unwrap();
    let tree = squeeze("open", || Tree::open(&file));
    assert!(squeeze("decompress", || tree.decompress(0)) == plain.subtree(0));
    assert_eq!(squeeze("select", || tree.select_leaves()).count(), 100_000);
    assert_eq!(squeeze("child index", || tree.child_index()).child_count(0).unwrap(), 2);
}

#[test]
#[cfg(all(feature = "zstd", feature = "bzip2"))]
fn a_decompressor_without_room_is_an_error() {
    if child_path().is_none() {
        let mut child = child("a_decompressor_without_room_is_an_error", Path::new("unused"));
        child.env("MALLOC_MMAP_THRESHOLD_", "4096").env("MALLOC_TOP_PAD_", "0");
        return assert_passes(child);
    }
    // A window of 8 MiB, 80 blocks of 128 KiB of spaces each, and a last block with a digit.
    let zstd = [&b"\x28\xb5\x2f\xfd\0\x68"[..], &b"\x02\0\x10 ".repeat(80), b"\x09\0\x001"].concat();
    let bzip2 =
        b"BZh91AY\x26SYa\x040l\x00\x00\x00\x08\x00\x20\x00\x20\x00\x21\x18F\x82\xeeH\xa7\x0a\x12\x0c\x20\x86\x0d\x80";
    for (name, bytes) in [("zstd", &zstd[..]), ("bzip2", bzip2)] {
        assert_eq!(squeeze(name, || tdag::text::read(bytes, &Default::default(), &Options::new())).node_count(), 1);
    }
}

#[test]
fn a_build_on_threads_survives_every_failed_allocation() {
    if child_path().is_none() {
        return assert_passes(child("a_build_on_threads_survives_every_failed_allocation", Path::new("unused")));
    }
    // Long enough for two threads to get a share each.
    let parents = common::binary(140_000).parents;
    let build = || Tree::from_parents(&parents, None, Options::new().set_threads(2)).map(drop);
    let runs = (0..).map_while(|number| refusing_on_any_thread(number, build));
    assert!(runs.inspect(|run| assert!(matches!(run, (Err(Error::OutOfMemory), 0)), "{run:?}")).count() > 40);
}

/// The trees before and after a save. The second is much the larger.
fn old_and_new() -> [Tree; 2] {
    let large = common::Plain { labels: (0..20_000).collect(), ..common::star(20_000) };
    [common::path(5), large].map(|plain| build(&plain, ORDERS[0]))
}

/// Gives a test the path of the old tree's file, and then checks that the file holds one of the two.
/// Gives whether it is the new one, and the number of files in the folder.
fn after_saving(test: impl FnOnce(&Path)) -> (bool, usize) {
    let (folder, [old, new]) = (tempfile::tempdir().unwrap(), old_and_new());
    let file = folder.path().join("tree.tdag");
    old.save(&file).unwrap();
    let mapped = Tree::open(&file).unwrap();
    test(&file);
    assert!(mapped.as_bytes() == old.as_bytes());
    let bytes = fs::read(&file).unwrap();
    assert!(bytes == old.as_bytes() || bytes == new.as_bytes());
    (bytes == new.as_bytes(), folder.path().read_dir().unwrap().count())
}

#[test]
fn a_save_without_room_fails_and_leaves_only_the_old_file() {
    let Some(file) = child_path() else {
        let test = |file: &Path| assert_passes(child("a_save_without_room_fails_and_leaves_only_the_old_file", file));
        return assert_eq!(after_saving(test), (false, 1));
    };
    // SAFETY: the default action, which is to die, installs no code.
    unsafe { libc::signal(libc::SIGXFSZ, libc::SIG_DFL) };
    let [_, new] = old_and_new();
    for room in [0, 1, 4096, new.stats().bytes - 1] {
        let saved = limited(Resource::FileSize, room, || new.save(&file));
        assert!(matches!(saved, Err(Error::Io(error)) if error.kind() == ErrorKind::FileTooLarge));
    }
}

#[test]
fn a_file_is_whole_while_it_is_saved_over_and_after_a_kill_at_any_moment() {
    let Some(file) = child_path() else {
        for opens in [0, 1, 5, 20, 100] {
            after_saving(|file| {
                let mut command = child("a_file_is_whole_while_it_is_saved_over_and_after_a_kill_at_any_moment", file);
                let mut saver = command.stdout(Stdio::null()).stderr(Stdio::piped()).spawn().unwrap();
                let mut lines = BufReader::new(saver.stderr.take().unwrap()).lines();
                assert_eq!(lines.next().unwrap().unwrap(), "saved");
                (0..opens).for_each(|_| drop(Tree::open(file).unwrap()));
                saver.kill().unwrap();
                assert_eq!(saver.wait().unwrap().signal(), Some(libc::SIGKILL));
            });
        }
        return;
    };
    // If the parent goes away first, writing to it fails and ends this.
    for tree in old_and_new().iter().cycle() {
        tree.save(&file).unwrap();
        eprintln!("saved");
    }
}
