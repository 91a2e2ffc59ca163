//! JSON and JSON Lines. `value` reads one value; this file decides how many there are.

mod parser;
mod string;
mod value;

use std::ffi::OsStr;
use std::path::Path;

use super::NO_COMMENTS;
use super::fault::{Parsed, syntax};
use super::source::Source;
use crate::compress::ShapeBuilder as Builder;
use crate::text::names::json::RECORDS;
use crate::text::walk::{Step, walk};
use crate::{Document, Options, Result, Tree};
use value::ValueReader;

/// `stated` is the format that the caller asked for, and `name` the file's.
pub fn read(
    source: &mut Source,
    stated: Option<Document>,
    name: &Path,
    values: bool,
    options: &Options,
) -> Parsed<Tree> {
    let mut reader = ValueReader::new(values);
    let mut first_record = None;
    let mut last_line = 0;
    if stated != Some(Document::JsonLines) {
        // Whether records follow shows only after the first value, which may be of any size. So
        // it is built as a document, and if they do, copied from its compressed form.
        let mut builder = Builder::new(options)?;
        let first_line = source.line();
        reader.read(source, &mut builder)?;
        last_line = source.line();
        let more = has_more(source)?;
        if more && stated.is_some() {
            return Err(syntax!(0, "more text follows the JSON value; if these are records, read them as JSON Lines"));
        }
        builder.set_document(Document::Json, values);
        let tree = builder.finish()?;
        let named_record = stated.is_none() && first_line == last_line && is_named_json_lines(name);
        if !more && !named_record {
            return Ok(tree);
        }
        first_record = Some(tree);
    }

    let mut builder = Builder::new(options)?;
    builder.set_document(Document::JsonLines, values);
    builder.open_named(RECORDS)?;
    if let Some(tree) = first_record {
        copy(&tree, &mut builder)?;
    }
    while has_more(source)? {
        let line = source.line();
        if line == last_line {
            return Err(syntax!(0, "more text follows the JSON value on the same line"));
        }
        let outcome = reader.read(source, &mut builder);
        last_line = source.line();
        outcome.map_err(|fault| match last_line == line {
            true => fault,
            false => fault.noted(None, format_args!("in the record that starts on line {line}")),
        })?;
    }
    builder.close()?;
    Ok(builder.finish()?)
}

fn has_more(source: &mut Source) -> Parsed<bool> {
    match source.skip_blanks()? {
        Some('/' | '#') => Err(syntax!(0, "{NO_COMMENTS}")),
        next => Ok(next.is_some()),
    }
}

fn is_named_json_lines(name: &Path) -> bool {
    let has =
        |name: &Path, extension| name.extension().is_some_and(|own| own.eq_ignore_ascii_case(OsStr::new(extension)));
    let name = name.file_stem().filter(|_| has(name, "gz")).map_or(name, Path::new);
    has(name, "jsonl") || has(name, "ndjson")
}

fn copy(tree: &Tree, builder: &mut Builder) -> Result<()> {
    walk(tree, 0, |step, _, label| match step {
        Step::Open => builder.open_named(tree.name(label).unwrap_or_default()),
        Step::Close => builder.close(),
    })
}
