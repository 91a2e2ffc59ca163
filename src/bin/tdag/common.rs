//! What the subcommands share: failures, and opening a tree.

use std::fmt::{self, Display};
use std::fs::{self, File};
use std::io::{self, ErrorKind, Read, Write};
use std::path::{Path, PathBuf};

use tdag::{Document, Error, MappedFile};

pub use crate::shown::show_label;

pub type Outcome<T = ()> = Result<T, Failure>;

pub enum Failure {
    /// Whoever reads the output has seen enough.
    ClosedPipe,
    Usage(String),
    Other(String),
}

impl Failure {
    pub fn about(path: &Path, cause: impl Display) -> Self {
        match is_standard_stream(path) {
            true => Self::Other(format!("standard input: {cause}")),
            false => Self::Other(format!("{}: {cause}", path.display())),
        }
    }

    /// An I/O error that names no file is the output's.
    pub fn writing(output: &Path, error: Error) -> Self {
        match error {
            Error::Io(error) if error.kind() != ErrorKind::BrokenPipe && !is_standard_stream(output) => {
                Self::about(output, error)
            }
            error => error.into(),
        }
    }
}

/// Errors of files carry their path, by [`Failure::about`]. What is left is standard output.
impl From<io::Error> for Failure {
    fn from(error: io::Error) -> Self {
        match error.kind() {
            ErrorKind::BrokenPipe => Self::ClosedPipe,
            _ => Self::Other(format!("standard output: {error}")),
        }
    }
}

impl From<Error> for Failure {
    fn from(error: Error) -> Self {
        match error {
            Error::Io(error) => error.into(),
            Error::InFile { path, error } => Self::about(&path, error),
            error => Self::Other(error.to_string()),
        }
    }
}

/// Writes a line to standard error. Unlike `eprintln!`, it does not panic if that is closed.
pub fn note(line: fmt::Arguments) {
    let _ = writeln!(io::stderr(), "{line}");
}

pub fn is_standard_stream(path: &Path) -> bool {
    path.as_os_str() == "-"
}

/// A tree's bytes: mapped if they are in a regular file, and read otherwise.
pub enum Bytes {
    Mapped(MappedFile),
    Read(Vec<u8>),
}

impl AsRef<[u8]> for Bytes {
    fn as_ref(&self) -> &[u8] {
        match self {
            Self::Mapped(file) => file.as_ref(),
            Self::Read(bytes) => bytes,
        }
    }
}

pub type Tree = tdag::Tree<Bytes>;

#[derive(clap::Args)]
pub struct TreeFile {
    /// A file written by `tdag pack`, `tdag build` or the library, or - for standard input
    file: PathBuf,
    /// Skip verifying the file, which takes time in proportion to its size
    #[arg(long)]
    trusted: bool,
}

impl TreeFile {
    pub fn open(&self) -> Outcome<Tree> {
        open_tree(&self.file, self.trusted)
    }
}

pub fn open_tree(path: &Path, trusted: bool) -> Outcome<Tree> {
    let tree = load(path).and_then(if trusted { Tree::from_bytes_trusted } else { Tree::from_bytes });
    tree.map_err(|error| match error {
        Error::BadMagic => {
            Failure::about(path, "not a tdag file; `tdag pack` or `tdag build` makes one from XML or JSON")
        }
        error => Failure::about(path, error),
    })
}

pub fn load(path: &Path) -> tdag::Result<Bytes> {
    let mut bytes = Vec::new();
    if is_standard_stream(path) {
        io::stdin().read_to_end(&mut bytes)?;
    } else if fs::metadata(path)?.is_file() {
        return Ok(Bytes::Mapped(tdag::Tree::open_trusted(path)?.into_inner()));
    } else {
        File::open(path)?.read_to_end(&mut bytes)?;
    }
    Ok(Bytes::Read(bytes))
}

#[derive(Clone, Copy, clap::ValueEnum)]
pub enum Format {
    Xml,
    Json,
    /// JSON Lines
    #[value(alias = "ndjson")]
    Jsonl,
}

impl From<Format> for Document {
    fn from(format: Format) -> Self {
        match format {
            Format::Xml => Self::Xml,
            Format::Json => Self::Json,
            Format::Jsonl => Self::JsonLines,
        }
    }
}
