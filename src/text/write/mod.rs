//! Documents out. `xml` and `json` undo the readers; each also has an outline, which can show any
//! tree.

#[cfg(feature = "json")]
mod json;
#[cfg(feature = "xml")]
mod namespaces;
mod output;
mod spellings;
#[cfg(feature = "xml")]
mod xml;
#[cfg(feature = "xml")]
mod xml_text;

use std::io::Write;

use super::FEATURE_OFF;
use super::walk::Walker;
use crate::values::ValueReader;
use crate::{Document, Node, Result, Tree};
use output::Output;

/// The writers are compiled once, for borrowed bytes.
type View<'a> = Tree<&'a [u8]>;

/// What every format writes with.
struct Tools<'a> {
    tree: View<'a>,
    walker: Walker<'a>,
    values: ValueReader<'a>,
    output: Output<'a>,
}

enum Format {
    #[cfg(feature = "xml")]
    Xml(xml::XmlWriter),
    #[cfg(feature = "xml")]
    XmlOutline,
    #[cfg(feature = "json")]
    Json(json::JsonWriter),
    #[cfg(feature = "json")]
    JsonOutline,
}

/// Writes many subtrees of one tree, each as [`write()`](super::write()) does. It keeps its buffers and what
/// it has decoded, so it is much quicker than that for each, above all in document order.
///
/// ```
/// use tdag::text::{self, ReadOptions, Writer};
///
/// let tree = text::read(&b"<a><b/><c><b/></c></a>"[..], &ReadOptions::default(), &tdag::Options::new())?;
/// let mut output = Vec::new();
/// let mut writer = Writer::new(&tree, None, &mut output)?;
/// writer.write(1)?;
/// writer.write(2)?;
/// writer.flush()?;
/// drop(writer);
/// assert_eq!(output, b"<b/>\n<c><b/></c>\n");
/// # Ok::<(), tdag::Error>(())
/// ```
pub struct Writer<'a> {
    tools: Tools<'a>,
    format: Format,
}

impl<'a> Writer<'a> {
    /// The default format is the tree's own. The output needs no buffering.
    pub fn new<B: AsRef<[u8]>>(tree: &'a Tree<B>, format: Option<Document>, output: &'a mut dyn Write) -> Result<Self> {
        let (own, stated) = (tree.document(), format.filter(|&format| format != Document::None));
        let default = if cfg!(feature = "xml") { Document::Xml } else { Document::Json };
        let format = match (stated.unwrap_or(if own == Document::None { default } else { own }), own) {
            #[cfg(feature = "xml")]
            (Document::Xml, Document::Xml) => Format::Xml(xml::XmlWriter::default()),
            #[cfg(feature = "xml")]
            (Document::Xml, _) => Format::XmlOutline,
            #[cfg(feature = "json")]
            (Document::Json | Document::JsonLines, Document::Json | Document::JsonLines) => {
                Format::Json(json::JsonWriter::new(stated != Some(Document::Json)))
            }
            #[cfg(feature = "json")]
            (Document::Json | Document::JsonLines, _) => Format::JsonOutline,
            _ => return Err(FEATURE_OFF),
        };
        let (walker, values) = (Walker::new(tree)?, ValueReader::new(tree));
        Ok(Self { tools: Tools { tree: tree.borrowed(), walker, values, output: Output::new(output)? }, format })
    }

    /// Writes the subtree of `x`, and a line feed.
    pub fn write(&mut self, x: Node) -> Result<()> {
        match &mut self.format {
            #[cfg(feature = "xml")]
            Format::Xml(writer) => writer.write(&mut self.tools, x),
            #[cfg(feature = "xml")]
            Format::XmlOutline => xml::write_outline(&mut self.tools, x),
            #[cfg(feature = "json")]
            Format::Json(writer) => writer.write(&mut self.tools, x),
            #[cfg(feature = "json")]
            Format::JsonOutline => json::write_outline(&mut self.tools, x),
        }
    }

    /// Writes `text` as it is, in order with the subtrees. It is for the command, and no part of the stable interface.
    #[doc(hidden)]
    pub fn write_verbatim(&mut self, text: &[u8]) -> Result<()> {
        self.tools.output.put(text)
    }

    /// Passes on all that has been written. Dropping the writer does not.
    pub fn flush(&mut self) -> Result<()> {
        Ok(self.tools.output.flush()?)
    }
}

pub fn write(tree: &View, x: Node, format: Option<Document>, sink: &mut dyn Write) -> Result<()> {
    let mut writer = Writer::new(tree, format, sink)?;
    writer.write(x).and_then(|()| writer.flush())
}
