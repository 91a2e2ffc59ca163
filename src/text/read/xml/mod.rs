//! XML, read as a processor that checks well-formedness and does not validate.
//!
//! `content` cuts the text into tokens and holds them to the grammar, `tag` reads start tags,
//! `doctype` reads the internal subset, and `entities` resolves references within a budget.

mod content;
mod doctype;
mod entities;
mod scanner;
mod tag;
mod xhtml;

use super::fault::{Excerpt, Fault, Parsed, message, syntax};
use super::source::Source;
use crate::Kind;
use crate::sink::Sink;
use crate::text::names::xml::is_char;
use crate::text::task::{Detail, Task};
use crate::text::warning::Warning;
use content::{Content, Stop};
use doctype::Doctype;
use scanner::{Declaration, Scanner};

/// The longest tag, comment, CDATA section, processing instruction or doctype. Each is held whole.
const MAX_MARKUP: usize = 64 << 20;

pub fn read(source: &mut Source, task: &Task, sink: &mut dyn Sink) -> Parsed<Option<Warning>> {
    if !task.in_collection {
        sink.open(Kind::Document, b"")?;
    }
    let mut content = Content::new(sink, task);
    let mut doctype = Doctype::absent(Declaration::default());
    let (mut first_unresolved, mut is_in_own_encoding) = (None, true);
    loop {
        let text = source.text();
        let within_limit = (0..=text.len().min(MAX_MARKUP)).rfind(|&end| text.is_char_boundary(end));
        let view = &text[..within_limit.unwrap_or(0)];
        let truncated = view.len() < text.len();
        let complete = source.is_complete() && !truncated;

        let (view_start, needs_ascii) = (content.expansion.read(), !is_in_own_encoding);
        let outcome = content.scan(view, complete, &doctype).and_then(|(length, stop)| {
            if let Stop::Prolog { start } = stop {
                let declare = |label: Option<&str>| {
                    is_in_own_encoding = source.decoder().is_none_or(|decoder| decoder.reads_as(label));
                };
                prolog(&view[start..length], declare, &mut content, &mut doctype).map_err(|f| f.shifted(start))?;
            }
            Ok((length, stop))
        });
        // A forbidden character comes before any fault that it may have caused.
        check_chars(
            view,
            match outcome {
                Ok((length, _)) => length,
                Err(Fault::Syntax { at, .. } | Fault::Limit { at, .. }) => at + 1,
                Err(_) => 0,
            },
        )?;
        let (length, stop) = outcome?;
        if needs_ascii && let Some(at) = view[..length].find(|c: char| !c.is_ascii() && c != '\u{feff}') {
            return Err(syntax!(
                at,
                "this is not ASCII, and its document has another encoding than the first; give each a file of its own"
            ));
        }
        if let (None, Some(unresolved)) = (first_unresolved, &content.expansion.unresolved) {
            first_unresolved = Some(source.place(unresolved.offset.saturating_sub(view_start) as usize));
        }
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
    if !task.in_collection {
        content.sink.close()?;
    }

    let Some(unresolved) = &content.expansion.unresolved else { return Ok(None) };
    let (name, count) = (Excerpt(&unresolved.name), unresolved.count);
    let fate = if task.detail == Detail::Structure { "left out with the text" } else { "kept as written" };
    let message = message(format_args!(
        "the entity &{name}; is not declared in the document, and external DTDs are never read; such references \
         ({count} in all) are {fate}"
    ))?;
    Ok(Some(Warning { path: None, place: first_unresolved, message }))
}

/// Takes in an XML declaration or a doctype, each of which ends the rules of an earlier document.
fn prolog(
    token: &str,
    declare_encoding: impl FnOnce(Option<&str>),
    content: &mut Content,
    doctype: &mut Doctype,
) -> Parsed<()> {
    if token.starts_with("<!") {
        *doctype = Doctype::parse(token, doctype.entities.declaration, &mut content.expansion)?;
        return Ok(content.sink.leaf(Kind::Doctype, token.as_bytes())?);
    }
    let (declaration, encoding) = Scanner::new(token).xml_declaration()?;
    declare_encoding(encoding);
    let usual = Declaration::default();
    if declaration != usual || doctype.entities.declaration != usual || doctype.is_declared {
        content.sink.leaf(Kind::Declaration, declaration.text().as_bytes())?;
    }
    *doctype = Doctype::absent(declaration);
    Ok(())
}

/// Refuses a character that XML forbids and that starts before `end`.
fn check_chars(text: &str, end: usize) -> Parsed<()> {
    const CHUNK: usize = 256;
    // Without a branch, so that it is vectorised. U+FFFE and U+FFFF start with 0xef.
    let is_suspect = |byte| (byte < b' ') & (byte != b'\n') & (byte != b'\t') | (byte == 0xef);
    for (index, chunk) in text.as_bytes()[..end.min(text.len())].chunks(CHUNK).enumerate() {
        if !chunk.iter().fold(false, |any, &byte| any | is_suspect(byte)) {
            continue;
        }
        for (at, _) in (index * CHUNK..).zip(chunk).filter(|&(_, &byte)| is_suspect(byte)) {
            if let Some(c) = text[at..].chars().next().filter(|&c| !is_char(c)) {
                return Err(syntax!(at, "XML does not allow the character U+{:04X}", u32::from(c)));
            }
        }
    }
    Ok(())
}
