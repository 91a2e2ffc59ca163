//! The C ABI, as plain `cargo test` sees it. CTest runs the same C suites in a CMake build.

mod allocation;
mod header;
mod panic_hook;
mod programs;

use std::path::{Path, PathBuf};

fn project_path(path: impl AsRef<Path>) -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join(path)
}

fn project_file(path: impl AsRef<Path>) -> String {
    let path = project_path(path);
    std::fs::read_to_string(&path).unwrap_or_else(|error| panic!("{}: {error}", path.display()))
}

/// The C files in a directory of the project.
fn c_files(directory: &str) -> Vec<PathBuf> {
    let paths = std::fs::read_dir(project_path(directory)).unwrap().map(|entry| entry.unwrap().path());
    paths.filter(|path| path.extension().is_some_and(|extension| extension == "c")).collect()
}
