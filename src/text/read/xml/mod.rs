//! XML 1.0, read as a processor that checks well-formedness and does not validate.
//!
//! quick-xml cuts the text into tokens and leaves the rest to its caller: `content` holds the
//! tokens to the grammar and builds the tree, `tag` reads attributes, `doctype` reads the internal
//! subset, and `entities` resolves references within a budget.

mod content;
mod doctype;
mod entities;
mod scanner;
mod tag;
mod xhtml;

use super::fault::{Fault, Parsed, syntax};
use super::source::Source;
use crate::compress::ShapeBuilder as Builder;
use crate::text::names::xml::is_char;
use crate::{Document, Options, Tree};
use content::{Content, Stop};
use doctype::Doctype;

/// The longest tag, comment, CDATA section, processing instruction or doctype. Each is held whole,
/// and quick-xml copies the name of a tag, which aborts if memory is short.
const MAX_MARKUP: usize = 64 << 20;

pub fn read(source: &mut Source, values: bool, options: &Options) -> Parsed<Tree> {
    let mut builder = Builder::new(options)?;
    builder.set_document(Document::Xml, values);
    let mut content = Content::new(&mut builder, values);
    let mut doctype = Doctype::default();
    loop {
        let text = source.text();
        let within_limit = (0..=text.len().min(MAX_MARKUP)).rfind(|&end| text.is_char_boundary(end));
        let view = &text[..within_limit.unwrap_or(0)];
        let truncated = view.len() < text.len();
        let complete = source.is_complete() && !truncated;

        let outcome = content.scan(view, complete, &doctype).and_then(|(length, stop)| {
            if let Stop::Doctype { start } = stop {
                doctype = Doctype::parse(&view[start..length], content.expansion()).map_err(|f| f.shifted(start))?;
            }
            Ok((length, stop))
        });
        // A forbidden character comes before any fault that it may have caused.
        check_chars(
            view,
            match outcome {
                Ok((length, _)) => length,
                Err(Fault::Syntax { at, .. } | Fault::Limit { at, .. }) => at + 1,
                Err(Fault::Other(_)) => 0,
            },
        )?;
        let (length, stop) = outcome?;
        source.consume(length);
        match stop {
            Stop::End if complete => break,
            Stop::End if !truncated => source.read_more()?,
            Stop::End if length == 0 => {
                return Err(Fault::limit(0, format_args!("this markup is not closed within {} MiB", MAX_MARKUP >> 20)));
            }
            _ => {}
        }
    }
    content.finish()?;
    Ok(builder.finish()?)
}

/// Refuses a character that XML forbids and that starts before `end`.
fn check_chars(text: &str, end: usize) -> Parsed<()> {
    // Without a branch, so that it is vectorised. U+FFFE and U+FFFF start with 0xef.
    let is_suspect = |byte| (byte < b' ') & (byte != b'\n') & (byte != b'\t') | (byte == 0xef);
    if !text.as_bytes()[..end.min(text.len())].iter().fold(false, |any, &byte| any | is_suspect(byte)) {
        return Ok(());
    }
    match text.char_indices().take_while(|&(at, _)| at < end).find(|&(_, c)| !is_char(c)) {
        Some((at, c)) => Err(syntax!(at, "XML does not allow the character U+{:04X}", u32::from(c))),
        None => Ok(()),
    }
}
