//! Documents in. Bytes flow through `stored` (the caller's reader), `input` (decompression), `encoding`
//! (to UTF-8) and `source` (a window with line numbers) to `xml` or `json`, which send the parts to a sink.

mod encoding;
mod fault;
mod foreign;
mod input;
#[cfg(feature = "json")]
mod json;
mod labels;
mod scan;
mod source;
mod stored;
#[cfg(feature = "xml")]
mod xml;
#[cfg(feature = "zstd")]
mod zstd;

use std::io::Read;

use super::FEATURE_OFF;
use super::file_name::{Promise, promise};
use super::task::Task;
use super::warning::Warning;
use crate::sink::Sink;
use crate::{Document, Error, Result};
use fault::{Fault, Parsed, syntax};
use source::Source;
use stored::Advance;

/// Sends one input's parts to the sink. Gives its format, and what was read leniently.
pub fn read(
    input: &mut dyn Read,
    task: &Task,
    advance: Advance,
    sink: &mut dyn Sink,
) -> Result<(Document, Option<Warning>)> {
    let mut source = Source::new(input, task.encoding, advance)?;
    let parsed = choose_format(&mut source, task).and_then(|format| match format {
        #[cfg(feature = "xml")]
        Document::Xml => Ok((format, xml::read(&mut source, task, sink)?)),
        #[cfg(feature = "json")]
        Document::Json | Document::JsonLines => json::read(&mut source, task, sink),
        _ => Err(FEATURE_OFF.into()),
    });
    parsed.map_err(|fault| match fault {
        Fault::Other(of_output @ Error::Io(_)) => of_output,
        fault => task.blame(source.locate(fault)),
    })
}

/// Skips leading blanks, and tells XML from JSON by what follows.
fn choose_format(source: &mut Source, task: &Task) -> Parsed<Document> {
    let first = source.skip_blanks()?;
    source.look_ahead("Infinity".len());
    let format = match (first, task.format) {
        (None, None) if promise(task.name) == Promise::Records => Document::JsonLines,
        (None, None | Some(Document::Xml | Document::Json)) => return Err(syntax!(0, "the document is empty")),
        (_, Some(format)) => format,
        (Some('<'), _) => Document::Xml,
        (Some('{' | '[' | '"' | '-' | '0'..='9' | 't' | 'f' | 'n' | '/' | '#' | '\u{1e}'), _) => Document::Json,
        _ if source.text().starts_with("NaN") || source.text().starts_with("Infinity") => Document::Json,
        _ => return Err(foreign::neither(source.text())),
    };
    match task.like {
        Some((other, path)) if (other == Document::Xml) != (format == Document::Xml) => {
            let (this, that) = if format == Document::Xml { ("XML", "JSON") } else { ("JSON", "XML") };
            let path = path.display();
            Err(syntax!(0, "this is {this} and {path} is {that}, but a collection cannot mix them; pack them apart"))
        }
        _ => Ok(format),
    }
}

/// Whether a file whose name says nothing is meant as a document. Logs and settings start with
/// brackets too, so this looks one token further than the reader does.
pub fn starts_like_a_document(input: &mut dyn Read, encoding: Option<&str>) -> Result<bool> {
    let mut unwatched = |_| Ok(());
    let mut source = Source::new(input, encoding, &mut unwatched)?;
    let mut next = || -> Parsed<Option<char>> {
        let found = source.skip_blanks()?;
        source.consume(found.map_or(0, char::len_utf8));
        Ok(found)
    };
    match next().and_then(|first| Ok((first, next()?))) {
        Ok((Some('<'), Some(second))) => Ok(second.is_alphabetic() || matches!(second, '?' | '!' | '_')),
        Ok((Some('{'), Some('"' | '}' | '/')) | (Some('[' | '\u{1e}'), Some('{' | '[' | '"' | ']'))) => Ok(true),
        Ok(_) | Err(Fault::Syntax { .. }) => Ok(false),
        Err(fault) => Err(source.locate(fault)),
    }
}

/// Appends to a string, or fails for lack of memory.
fn append(string: &mut String, text: &str) -> Result<()> {
    string.try_reserve(text.len())?;
    string.push_str(text);
    Ok(())
}
