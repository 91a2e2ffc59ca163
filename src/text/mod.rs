//! XML, JSON and JSON Lines documents, in and out.
//!
//! [`read`] streams a document into a [`Tree`], and [`write()`] streams any subtree out again. A
//! [`Reader`] also packs in bounded memory, takes folders, and gives warnings and progress.
//! [`Tree::kind`] says what a node of a document stands for.
//!
//! A format whose cargo feature (`xml`, `json`) is off gives [`Error::InvalidArgument`].

mod collection;
mod file_name;
mod files;
#[cfg(feature = "xml")]
mod names;
mod options;
#[cfg_attr(not(any(feature = "xml", feature = "json")), path = "absent.rs")]
mod read;
mod reader;
mod shape;
mod task;
#[cfg(any(feature = "xml", feature = "json"))]
mod walk;
mod warning;
#[cfg(any(feature = "xml", feature = "json"))]
mod write;

use std::io::{Read, Write};
use std::path::Path;

use crate::{Document, Error, Node, Options, Result, Tree};
pub use files::{file_of, files, find_file, write_files};
pub use options::ReadOptions;
pub use reader::{Input, Progress, Reader, Summary};
pub use warning::Warning;
#[cfg(any(feature = "xml", feature = "json"))]
pub use write::Writer;

/// Reads a document, plain or compressed, in one pass. The input needs no buffering.
///
/// A malformed document gives [`Error::Syntax`], and one that passes a limit
/// [`Error::DocumentLimit`]. Nothing but `input` is ever read: no DTD and no external entity.
pub fn read(input: impl Read, read_options: &ReadOptions, options: &Options) -> Result<Tree> {
    read_named(input, Path::new(""), read_options, options)
}

/// Reads a document from a file, as [`read`] does. A packed tree may also come from a folder.
///
/// The file's name settles only what the content cannot: a single line of JSON, or none, is JSON
/// Lines if the name ends in `.jsonl` or `.ndjson`, with or without an ending such as `.gz`.
pub fn read_file(path: impl AsRef<Path>, read_options: &ReadOptions, options: &Options) -> Result<Tree> {
    Reader::new(read_options, options).with_bare_errors().read(&mut [Input::Path(path.as_ref())])
}

/// [`read_file`] for a caller that has opened the file.
#[doc(hidden)]
pub fn read_named(mut input: impl Read, name: &Path, read_options: &ReadOptions, options: &Options) -> Result<Tree> {
    Reader::new(read_options, options).with_bare_errors().read(&mut [Input::Stream(&mut input, name)])
}

/// Writes the subtree of `x` as UTF-8, ending in a line feed. The output needs no buffering.
///
/// The default format is the one that the tree was read from, or XML if it came from no document.
/// In any other format than its own, a tree is written as an outline of its labels and names.
#[cfg_attr(not(any(feature = "xml", feature = "json")), allow(unused))]
pub fn write<B: AsRef<[u8]>>(tree: &Tree<B>, x: Node, format: Option<Document>, mut output: impl Write) -> Result<()> {
    #[cfg(any(feature = "xml", feature = "json"))]
    return write::write(&tree.borrowed(), x, format, &mut output);
    #[cfg(not(any(feature = "xml", feature = "json")))]
    Err(FEATURE_OFF)
}

const FEATURE_OFF: Error = Error::InvalidArgument { cause: "the library was built without this document format" };
