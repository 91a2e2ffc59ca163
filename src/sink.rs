//! Where a reader sends the parts of a document.

use crate::{Kind, Result};

/// Takes the parts of a document in order. Each sink keeps those that its kind of tree holds.
#[cfg_attr(not(all(feature = "xml", feature = "json")), allow(dead_code))]
pub(crate) trait Sink {
    /// Opens an element, a key or a file, whose name or path is `text`, or else an object, an array, a
    /// document or a collection.
    fn open(&mut self, kind: Kind, text: &[u8]) -> Result<()>;

    /// Opens the array over the records of JSON Lines.
    fn open_records(&mut self) -> Result<()>;

    /// Closes the open node.
    fn close(&mut self) -> Result<()>;

    /// Adds a text, a comment, a doctype, a declaration or a JSON scalar.
    fn leaf(&mut self, kind: Kind, value: &[u8]) -> Result<()>;

    /// Adds an attribute, before any other child of the open element.
    fn attribute(&mut self, name: &[u8], value: &[u8]) -> Result<()>;

    /// Adds a processing instruction.
    fn instruction(&mut self, target: &[u8], data: &[u8]) -> Result<()>;

    /// As [`open_records`](Self::open_records), when the first record has already been given: the
    /// root, or the only child of the open file.
    fn wrap_in_records(&mut self) -> Result<()>;
}
