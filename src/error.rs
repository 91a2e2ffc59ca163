//! The one error type. Only the variants that come from documents and files own heap memory, so
//! running out of it can always be reported.

mod parents;

use std::collections::TryReserveError;
use std::fmt::{self, Display};
use std::path::{Path, PathBuf};

use crate::{Label, Node};
use parents::{FROM_ONE, NARROW_ROOT, WIDEN, counts_from_one};

/// The result of every fallible call.
pub type Result<T, E = Error> = std::result::Result<T, E>;

/// What went wrong, and where.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
#[allow(missing_docs)] // Each message says what its fields are.
pub enum Error {
    #[error("invalid argument: {cause}")]
    InvalidArgument { cause: &'static str },
    #[error("node {node} is outside the tree, which has {count} nodes")]
    NodeOutOfRange { node: Node, count: u64 },
    #[error("the output is too small: {needed} entries are needed")]
    Capacity { needed: u64 },
    #[error("out of memory")]
    OutOfMemory,
    #[error("too large: {cause}")]
    TooLarge { cause: &'static str },
    #[error(transparent)]
    Io(#[from] std::io::Error),

    #[error("the tree has no nodes")]
    EmptyTree,
    #[error("no root: every entry has another as its parent")]
    NoRoot,
    /// The position is an index of the parent array, or the number of builder events before it.
    #[error("a second root at position {position}{}", if_counted_from_one(*position == 1))]
    MultipleRoots { position: u64 },
    #[error("entry {index} is its own ancestor")]
    Cycle { index: u64 },
    #[error("entry {index} has parent {parent}, which is outside the array{}", why_outside(*parent))]
    ParentOutOfRange { index: u64, parent: u64 },
    #[error("event {event} closes a node, but none is open")]
    UnbalancedClose { event: u64 },
    #[error("the events end after {event}, with {open} nodes still open")]
    Unfinished { event: u64, open: u64 },
    #[error("the builder was finished after {event} events")]
    Finished { event: u64 },
    #[error("label {label} already has another name, or the name another label")]
    DuplicateName { label: Label },

    #[error("not a tdag buffer: it starts with other bytes than the magic number")]
    BadMagic,
    #[error("the buffer has format version {found}; this library reads up to {supported}")]
    UnsupportedVersion { found: u32, supported: u32 },
    #[error("the buffer is cut off: it has {length} bytes of {needed}")]
    Truncated { length: u64, needed: u64 },
    #[error("the buffer is damaged: its checksum is {computed:#010x}, not {stored:#010x}")]
    Checksum { stored: u32, computed: u32 },
    #[error("the buffer is damaged at byte {offset}: {cause}")]
    Corrupt { offset: u64, cause: &'static str },

    /// A malformed document. Lines and columns count from 1.
    #[error("line {line}, column {column}: {cause}")]
    Syntax { line: u64, column: u64, cause: String },
    /// A document that passes one of the readers' stated limits.
    #[error("line {line}, column {column}: {cause}")]
    DocumentLimit { line: u64, column: u64, cause: String },
    /// What is wrong with one of the files that were read or written.
    #[error("{}: {error}", path.display())]
    InFile { path: PathBuf, error: Box<Error> },
    #[error("node {node} cannot be written in this format: {cause}")]
    Unwritable { node: Node, cause: &'static str },

    #[error("bad pattern at byte {position}: {cause}")]
    PatternSyntax { position: u64, cause: &'static str },
    #[error("the pattern needs more than {limit} {what}")]
    PatternTooComplex { limit: u64, what: &'static str },

    /// A malformed XPath or JSONPath query, or one that uses an unbound variable or a wrong type.
    #[error("bad query at byte {position}: {cause}")]
    QuerySyntax { position: u64, cause: String },
    /// A query that passes a stated limit of length, nesting or size.
    #[error("the query has more than {limit} {what}")]
    QueryLimit { limit: u64, what: &'static str },
    #[error("the query needs more than the {limit} steps of work that it was allowed")]
    WorkLimit { limit: u64 },
    #[error("the query needs {what}, but the tree was built without values; pack the document instead")]
    NeedsValues { what: &'static str },
    #[error("the caller interrupted the work")]
    Interrupted,
}

impl Error {
    /// Where the fault is: an array index, an event number, a node, a label, a byte offset in a
    /// buffer or a pattern, or a line of a document. `None` if it has no one place.
    pub fn position(&self) -> Option<u64> {
        match *self {
            Self::NodeOutOfRange { node, .. } | Self::Unwritable { node, .. } => Some(node),
            Self::MultipleRoots { position }
            | Self::PatternSyntax { position, .. }
            | Self::QuerySyntax { position, .. } => Some(position),
            Self::Cycle { index } | Self::ParentOutOfRange { index, .. } => Some(index),
            Self::UnbalancedClose { event } | Self::Unfinished { event, .. } | Self::Finished { event } => Some(event),
            Self::DuplicateName { label } => Some(label.into()),
            Self::EmptyTree | Self::BadMagic => Some(0),
            Self::Truncated { length, .. } => Some(length),
            Self::Corrupt { offset, .. } => Some(offset),
            Self::Syntax { line, .. } | Self::DocumentLimit { line, .. } => Some(line),
            Self::InFile { ref error, .. } => error.position(),
            _ => None,
        }
    }

    /// The message, or a better one if `parents`, which gave this error, are a tree by another convention.
    pub fn explained_by(&self, parents: &[u64]) -> impl Display {
        let is_about_parents = matches!(
            self,
            Self::NoRoot | Self::MultipleRoots { .. } | Self::Cycle { .. } | Self::ParentOutOfRange { .. }
        );
        let is_from_one = is_about_parents && counts_from_one(parents);
        let is_narrow = parents.contains(&NARROW_ROOT);
        fmt::from_fn(move |f| match *self {
            _ if is_from_one => {
                write!(f, "the parents are counted from 1, but entries are counted from 0; {FROM_ONE}")?;
                if is_narrow { write!(f, "; it is marked {NARROW_ROOT}, and {WIDEN}") } else { Ok(()) }
            }
            Self::MultipleRoots { position } => write!(f, "a second root at position {position}"),
            Self::ParentOutOfRange { index, parent } if parent != NARROW_ROOT => {
                write!(f, "entry {index} has parent {parent}, which is outside the array")
            }
            _ => self.fmt(f),
        })
    }

    /// Lays the error to a file, unless it is the machine's or the caller's own.
    pub(crate) fn in_file(self, path: &Path) -> Self {
        match self {
            Self::OutOfMemory | Self::Interrupted => self,
            error => Self::InFile { path: path.into(), error: Box::new(error) },
        }
    }
}

/// An error does not hold the array, so it can only say when counting from 1 is a likely cause.
fn if_counted_from_one(is_likely: bool) -> impl Display {
    fmt::from_fn(move |f| if is_likely { write!(f, "; if the parents are counted from 1, {FROM_ONE}") } else { Ok(()) })
}

fn why_outside(parent: u64) -> impl Display {
    fmt::from_fn(move |f| match parent {
        NARROW_ROOT => write!(f, "; {WIDEN}"),
        _ => if_counted_from_one(true).fmt(f),
    })
}

impl From<TryReserveError> for Error {
    fn from(_: TryReserveError) -> Self {
        Self::OutOfMemory
    }
}
