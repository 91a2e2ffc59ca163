//! The choices that reading a document offers.

use crate::Document;

/// How to read a document.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct ReadOptions {
    /// The document's format, which is then held to strictly. By default it is told from the
    /// content, and the common departures from it are accepted.
    pub format: Option<Document>,
    /// Keep attributes, text and scalars too, each distinct one as a label.
    pub values: bool,
    /// Keep the whole document, with its values compressed. This overrides `values`.
    pub packed: bool,
    /// The name of the text's encoding, such as `windows-1252`. It overrides an XML declaration, but
    /// not a byte-order mark.
    pub encoding: Option<String>,
}
