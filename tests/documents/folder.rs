//! A place to run the `tdag` command in.

use std::fs::{self, File};
use std::path::PathBuf;
use std::process::{Command, Output};

use tempfile::TempDir;

/// Nodes: 0 lib, 1 book, 2 title, 3 year, 4 book, 5 title, 6 shelf.
pub const LIBRARY: &str =
    "<lib><book id=\"1\"><title>A &amp; B</title><year/></book><book><title/></book><shelf/></lib>\n";

/// A folder with `in.xml`, and `t` built from it.
pub struct Folder(TempDir);

impl Folder {
    pub fn new() -> Self {
        let folder = Self(tempfile::tempdir().unwrap());
        folder.write("in.xml", LIBRARY);
        folder.succeed("build in.xml -o t");
        folder
    }

    pub fn path(&self, name: &str) -> PathBuf {
        self.0.path().join(name)
    }

    /// The names of the entries of a folder in it, sorted, with spaces between.
    pub fn list(&self, name: &str) -> String {
        let entries = fs::read_dir(self.path(name)).unwrap();
        let mut names: Vec<_> = entries.map(|entry| entry.unwrap().file_name().into_string().unwrap()).collect();
        names.sort();
        names.join(" ")
    }

    pub fn write(&self, name: &str, bytes: impl AsRef<[u8]>) {
        fs::create_dir_all(self.path(name).parent().unwrap()).unwrap();
        fs::write(self.path(name), bytes).unwrap();
    }

    pub fn read(&self, name: &str) -> Vec<u8> {
        fs::read(self.path(name)).unwrap()
    }

    pub fn open(&self, name: &str) -> File {
        File::open(self.path(name)).unwrap()
    }

    pub fn command(&self, line: &str) -> Command {
        let mut command = Command::new(env!("CARGO_BIN_EXE_tdag"));
        command.current_dir(self.0.path()).args(line.split(' '));
        command
    }

    /// The command, under the limits that these options of `ulimit` set.
    #[cfg(target_os = "linux")]
    pub fn under(&self, limits: &str, line: &str) -> Command {
        let (mut command, script) = (Command::new("bash"), format!(r#"ulimit {limits} && exec "$0" "$@""#));
        command.current_dir(self.0.path()).args(["-c", &script, env!("CARGO_BIN_EXE_tdag")]).args(line.split(' '));
        command
    }

    pub fn run(&self, line: &str) -> Output {
        self.command(line).output().unwrap()
    }

    #[track_caller]
    pub fn succeed(&self, line: &str) -> String {
        let output = self.run(line);
        assert!(output.status.success(), "{line}: {output:?}");
        String::from_utf8(output.stdout).unwrap()
    }

    /// What a command that succeeds prints on standard error.
    #[track_caller]
    pub fn report(&self, line: &str) -> String {
        let output = self.run(line);
        assert!(output.status.success(), "{line}: {output:?}");
        String::from_utf8(output.stderr).unwrap()
    }

    #[track_caller]
    pub fn fail(&self, line: &str, status: i32, words: &str) {
        let output = self.run(line);
        assert_eq!((output.status.code(), output.stdout.len()), (Some(status), 0), "{line}: {output:?}");
        assert!(String::from_utf8_lossy(&output.stderr).contains(words), "{line}: {output:?}");
    }
}
