//! JSON and JSON Lines. `value` reads one value, from the tokens of `tokens`; this file decides how
//! many values there are.

mod string;
mod tokens;
mod value;

use super::fault::{Parsed, syntax};
use super::source::Source;
use crate::Document;
use crate::sink::Sink;
use crate::text::file_name::{Promise, promise};
use crate::text::task::{Detail, Task};
use crate::text::warning::Warning;
use tokens::Tokens;
use value::ValueReader;

/// Stands before each record in RFC 7464.
const SEPARATOR: u8 = 0x1e;

pub fn read(source: &mut Source, task: &Task, sink: &mut dyn Sink) -> Parsed<(Document, Option<Warning>)> {
    let is_strict = task.format.is_some();
    let is_named = !is_strict && promise(task.name) == Promise::Records;
    let mut tokens = Tokens::new(source, is_strict);
    let mut reader = ValueReader::new(task.detail > Detail::Structure);

    // Unless something says so now, whether these are records shows only after the first value.
    let first = tokens.peek()?;
    let mut has_records = task.format == Some(Document::JsonLines)
        || !is_strict && first == Some(SEPARATOR)
        || is_named && (task.in_collection || first.is_none());
    if has_records {
        sink.open_records()?;
    } else if first.is_none() {
        return Err(syntax!(0, "the document is empty but for comments"));
    }

    let (mut last_line, mut is_one_line) = (None, false);
    while let Some(next) = next_record(&mut tokens, is_strict)? {
        let line = tokens.source.place(0).0;
        match last_line {
            None => {}
            _ if task.format == Some(Document::Json) => {
                return Err(syntax!(
                    0,
                    "more text follows the JSON value; if these are records, read them as JSON Lines"
                ));
            }
            Some(last) if last == line && is_strict => {
                return Err(syntax!(0, "more text follows the JSON value on the same line"));
            }
            _ if next == b',' => {
                return Err(syntax!(0, "a comma follows the JSON value; records have none between them"));
            }
            _ if !std::mem::replace(&mut has_records, true) => sink.wrap_in_records()?,
            _ => {}
        }
        let outcome = reader.read(&mut tokens, sink);
        last_line = Some(tokens.source.place(0).0);
        is_one_line = last_line == Some(line);
        outcome.map_err(|fault| match is_one_line || !has_records {
            true => fault,
            false => fault.noted(None, format_args!("in the record that starts on line {line}")),
        })?;
    }
    if is_named && is_one_line && !std::mem::replace(&mut has_records, true) {
        sink.wrap_in_records()?;
    }
    if has_records {
        sink.close()?;
    }
    Ok((if has_records { Document::JsonLines } else { Document::Json }, tokens.warning(task.detail)?))
}

/// Consumes what may stand between records, and gives the first byte of the next. Files that were
/// joined bring their byte-order marks with them.
fn next_record(tokens: &mut Tokens, is_strict: bool) -> Parsed<Option<u8>> {
    loop {
        match tokens.peek()? {
            Some(SEPARATOR) if !is_strict => tokens.source.consume(1),
            Some(0xef) if tokens.source.text().starts_with('\u{feff}') => tokens.source.consume(3),
            next => return Ok(next),
        }
    }
}
