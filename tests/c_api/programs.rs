//! Compiles C programs with warnings as errors, links them straight against cargo's shared library,
//! and runs them.

use std::fs::File;
use std::path::PathBuf;
use std::process::Command;

use tempfile::TempDir;

use crate::{c_files, project_path};

fn stdout_of(command: &mut Command) -> String {
    let output = command.output().unwrap_or_else(|error| panic!("{command:?}: {error}"));
    let complaints = String::from_utf8_lossy(&output.stderr);
    assert!(output.status.success() && complaints.is_empty(), "{command:?}: {}\n{complaints}", output.status);
    String::from_utf8(output.stdout).unwrap()
}

struct Program(TempDir);

impl Program {
    fn compile(sources: &[PathBuf]) -> Self {
        Self::linked(sources, &["-ltdag"])
    }

    fn linked(sources: &[PathBuf], flags: &[&str]) -> Self {
        let directory = TempDir::new().unwrap();
        // Cargo leaves the libraries beside the test.
        let test = std::env::current_exe().unwrap();
        let libraries = test.parent().unwrap().display();
        let compiler = cc::Build::new()
            .cargo_metadata(false)
            .target(env!("TDAG_TARGET"))
            .host(env!("TDAG_TARGET"))
            .opt_level(0)
            .std("c99")
            .warnings(true)
            .warnings_into_errors(true)
            .include(project_path("include"))
            .get_compiler();
        let mut command = compiler.to_command();
        command.args(["-pedantic", "-pthread", "-o"]).arg(directory.path().join("program")).args(sources);
        stdout_of(command.args([&format!("-L{libraries}"), &format!("-Wl,-rpath,{libraries}")]).args(flags));
        Self(directory)
    }

    fn command(&self) -> Command {
        let mut command = Command::new(self.0.path().join("program"));
        // Cargo's search path could lead to the library of an earlier `cargo build`.
        command.current_dir(self.0.path()).env_remove("LD_LIBRARY_PATH");
        command
    }
}

/// Under `dlopen`, where the loader also checks that no call uses thread-local storage.
#[test]
#[cfg(target_os = "linux")]
fn c_suites_pass_and_print_nothing() {
    let suites = c_files("c-tests/suites");
    let library = Program::linked(&[c_files("c-tests"), suites.clone()].concat(), &["-shared", "-ltdag"]);
    let loader = Program::linked(&c_files("c-tests/loader"), &["-ldl"]);
    for suite in suites.iter().map(|path| path.file_stem().unwrap()) {
        let reads_documents = matches!(suite.to_str(), Some("documents" | "packing" | "paths" | "values"));
        if !reads_documents || cfg!(all(feature = "xml", feature = "json")) {
            assert_eq!(stdout_of(loader.command().arg(library.0.path().join("program")).arg(suite)), "");
        }
    }
}

#[test]
fn the_quickstart_runs() {
    let program = Program::compile(&[project_path("examples/quickstart.c")]);
    assert_eq!(stdout_of(&mut program.command()), "2 and 3 meet at node 1, labelled 20\n");
}

#[test]
fn the_trie_example_finds_words() {
    let program = Program::compile(&[project_path("examples/trie.c")]);
    let words = program.0.path().join("words");
    let trie = |list: &str| {
        std::fs::write(&words, list).unwrap();
        let mut command = program.command();
        command.stdin(File::open(&words).unwrap()).args(["car", "ca", "cab", "é"]);
        command
    };
    let output = stdout_of(&mut trie("car\r\ncar\ncart\n\ncat\né"));
    assert!(output.starts_with("12 nodes in "), "{output}");
    assert!(output.ends_with(" bytes\ncar: a word\nca: only a prefix\ncab: absent\né: a word\n"), "{output}");

    let unsorted = trie("b\na\n").output().unwrap();
    assert!(!unsorted.status.success() && String::from_utf8_lossy(&unsorted.stderr).contains("sorted"));
}
