//! XML, JSON and JSON Lines documents, in and out.
//!
//! [`read`] streams a document into a [`Tree`], and [`write()`] streams any subtree out again. The
//! two meet only at the names of labels, whose first byte says what a node stands for:
//!
//! | name | node |
//! | --- | --- |
//! | `title` | an XML element, named as written |
//! | `@id` | an XML attribute; its one child is its value |
//! | `"hello` | XML text, an attribute's value, or a JSON string |
//! | `.key` | a JSON key; its one child is its value |
//! | `=1.50`, `=true`, `=null` | a JSON number or literal, as written |
//! | `object`, `array` | a JSON container |
//! | `string`, `number`, `boolean`, `null` | a JSON scalar whose value was not kept |
//! | `records` | the root over the records of JSON Lines |
//!
//! A format whose cargo feature (`xml`, `json`) is off gives [`Error::InvalidArgument`].

#[cfg(any(feature = "xml", feature = "json"))]
mod names;
#[cfg(any(feature = "xml", feature = "json"))]
mod read;
#[cfg(any(feature = "xml", feature = "json"))]
mod walk;
#[cfg(any(feature = "xml", feature = "json"))]
mod write;

use std::fs::File;
use std::io::{Read, Write};
use std::path::Path;

use crate::{Document, Error, Node, Options, Result, Tree};

/// How to read a document.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct ReadOptions {
    /// The document's format. By default it is told from the content.
    pub format: Option<Document>,
    /// Keep attributes, text and scalars too, so that [`write()`] gives back an equal document.
    pub values: bool,
}

/// Reads a document, plain or gzipped, in one pass. The input needs no buffering.
///
/// A malformed document gives [`Error::Syntax`], and one that passes a limit
/// [`Error::DocumentLimit`]. Nothing but `input` is ever read: no DTD and no external entity.
pub fn read(input: impl Read, read_options: &ReadOptions, options: &Options) -> Result<Tree> {
    read_named(input, Path::new(""), read_options, options)
}

/// Reads a document from a file, as [`read`] does.
///
/// The file's name settles only what the content cannot: a single line of JSON is one record of
/// JSON Lines if the name ends in `.jsonl` or `.ndjson`, with or without `.gz`.
pub fn read_file(path: impl AsRef<Path>, read_options: &ReadOptions, options: &Options) -> Result<Tree> {
    read_named(File::open(&path)?, path.as_ref(), read_options, options)
}

/// [`read_file`] for a caller that has opened the file: the command, which counts the bytes read.
#[doc(hidden)]
#[cfg_attr(not(any(feature = "xml", feature = "json")), allow(unused))]
pub fn read_named(mut input: impl Read, name: &Path, read_options: &ReadOptions, options: &Options) -> Result<Tree> {
    #[cfg(any(feature = "xml", feature = "json"))]
    return read::read(&mut input, name, read_options, options);
    #[cfg(not(any(feature = "xml", feature = "json")))]
    Err(FEATURE_OFF)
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
