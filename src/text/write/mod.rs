//! Documents out. `xml` and `json` undo the readers; each also has an outline, which can show any
//! tree.

#[cfg(feature = "json")]
mod json;
mod output;
#[cfg(feature = "xml")]
mod xml;

use std::io::Write;

use super::FEATURE_OFF;
use crate::{Document, Node, Result, Tree};
use output::Output;

/// The writers are compiled once, for borrowed bytes.
type View<'a> = Tree<&'a [u8]>;

pub fn write(tree: &View, x: Node, format: Option<Document>, sink: &mut dyn Write) -> Result<()> {
    let own = tree.document();
    let format = match (format.unwrap_or(Document::None), own) {
        (Document::None, Document::None) if cfg!(feature = "xml") => Document::Xml,
        (Document::None, Document::None) => Document::Json,
        (Document::None, format) | (format, _) => format,
    };
    let mut output = Output::new(sink)?;
    match (format, own) {
        #[cfg(feature = "xml")]
        (Document::Xml, Document::Xml) => xml::write_document(tree, x, &mut output),
        #[cfg(feature = "xml")]
        (Document::Xml, _) => xml::write_outline(tree, x, &mut output),
        #[cfg(feature = "json")]
        (Document::Json | Document::JsonLines, Document::Json | Document::JsonLines) => {
            json::write_document(tree, x, format == Document::JsonLines, &mut output)
        }
        #[cfg(feature = "json")]
        (Document::Json | Document::JsonLines, _) => json::write_outline(tree, x, &mut output),
        _ => Err(FEATURE_OFF),
    }?;
    output.finish()
}
