//! Documents in. Bytes flow through `input` (gzip), `encoding` (to UTF-8) and `source` (a window
//! with line numbers) to `xml` or `json`, which send events to a `Builder`.

mod encoding;
mod fault;
mod input;
#[cfg(feature = "json")]
mod json;
mod source;
#[cfg(feature = "xml")]
mod xml;

use std::io::Read;
use std::path::Path;

use super::{FEATURE_OFF, ReadOptions};
use crate::{Document, Options, Result, Tree};
use fault::{Parsed, syntax};
use source::Source;

const NO_COMMENTS: &str = "JSON does not allow comments; remove them first";

#[cfg_attr(not(feature = "json"), allow(unused_variables))]
pub fn read(input: &mut dyn Read, name: &Path, read_options: &ReadOptions, options: &Options) -> Result<Tree> {
    let mut source = Source::new(input)?;
    let stated = read_options.format.filter(|&format| format != Document::None);
    let values = read_options.values;
    let parsed = choose_format(&mut source, stated).and_then(|format| match format {
        #[cfg(feature = "xml")]
        Document::Xml => xml::read(&mut source, values, options),
        #[cfg(feature = "json")]
        Document::Json | Document::JsonLines => json::read(&mut source, stated, name, values, options),
        _ => Err(FEATURE_OFF.into()),
    });
    parsed.map_err(|fault| source.locate(fault))
}

/// Skips leading blanks, and tells XML from JSON by what follows.
fn choose_format(source: &mut Source, stated: Option<Document>) -> Parsed<Document> {
    match (source.skip_blanks()?, stated) {
        (None, None | Some(Document::Xml | Document::Json)) => Err(syntax!(0, "the document is empty")),
        (_, Some(format)) => Ok(format),
        (Some('<'), _) => Ok(Document::Xml),
        (Some('{' | '[' | '"' | '-' | '0'..='9' | 't' | 'f' | 'n'), _) => Ok(Document::Json),
        (Some('/'), _) => Err(syntax!(0, "{NO_COMMENTS}")),
        (Some(first), _) => Err(syntax!(0, "neither XML nor JSON starts with {first:?}")),
    }
}

/// Appends to a string, or fails for lack of memory.
fn append(string: &mut String, text: &str) -> Result<()> {
    string.try_reserve(text.len())?;
    string.push_str(text);
    Ok(())
}

/// A label name being put together: a mark, then text.
#[derive(Default)]
struct MarkedName(Vec<u8>);

impl MarkedName {
    fn start(&mut self, mark: u8) -> Result<&mut Self> {
        self.0.clear();
        self.append(&[mark])
    }

    fn append(&mut self, text: &[u8]) -> Result<&mut Self> {
        self.0.try_reserve(text.len())?;
        self.0.extend_from_slice(text);
        Ok(self)
    }

    fn as_bytes(&self) -> &[u8] {
        &self.0
    }
}
