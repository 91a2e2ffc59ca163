//! Writes JSON, with no white space but the line feed after each top-level value.

use std::io::Write;

use json_event_parser::{JsonEvent, LowLevelJsonParser};

use super::View;
use super::output::{Hex, Output};
use crate::memory::TryPush;
use crate::text::names::TEXT;
use crate::text::names::json::{ARRAY, BOOLEAN, KEY, LITERAL, NULL, NUMBER, OBJECT, RECORDS, STRING};
use crate::text::walk::{Step, walk};
use crate::{Error, Node, Result};

/// What an open node may still take as a child.
#[derive(Clone, Copy, PartialEq)]
enum Takes {
    Keys,
    Values,
    /// Values, one on each line.
    Lines,
    OneValue,
    Nothing,
}

/// Writes a tree that was read from JSON. A key on its own becomes an object with that one key,
/// and a scalar whose value was not kept becomes the empty value of its type.
pub fn write_document(tree: &View, x: Node, as_lines: bool, output: &mut Output) -> Result<()> {
    let is_key = |name: &[u8]| name.first() == Some(&KEY);
    let top = tree.name(tree.access(x)?).unwrap_or_default();
    let (start, takes, end) = match top {
        _ if is_key(top) => ("{", Takes::Keys, "}\n"),
        RECORDS if as_lines => ("", Takes::OneValue, ""),
        _ => ("", Takes::OneValue, "\n"),
    };
    output.put(start)?;
    let mut outer = Vec::new();
    let mut current = takes;
    let mut follows_sibling = false;
    walk(tree, x, |step, node, label| match step {
        Step::Open => {
            let name = tree.name(label).unwrap_or_default();
            if current == Takes::Nothing || is_key(name) != (current == Takes::Keys) {
                return Err(Error::Unwritable { node, cause: "JSON has no place for it under its parent" });
            }
            if std::mem::take(&mut follows_sibling) && current != Takes::Lines {
                output.put(",")?;
            }
            outer.try_push(if current == Takes::OneValue { Takes::Nothing } else { current })?;
            current = if name == RECORDS && as_lines && node == x { Takes::Lines } else { open(node, name, output)? };
            Ok(())
        }
        Step::Close => {
            match current {
                Takes::Keys => output.put("}")?,
                Takes::Values => output.put("]")?,
                Takes::OneValue => return Err(Error::Unwritable { node, cause: "it is a key without a value" }),
                Takes::Lines | Takes::Nothing => {}
            }
            current = outer.pop().unwrap_or(Takes::Nothing);
            follows_sibling = true;
            output.put(if current == Takes::Lines { "\n" } else { "" })
        }
    })?;
    output.put(end)
}

fn open(node: Node, name: &[u8], output: &mut Output) -> Result<Takes> {
    let (text, takes): (&[u8], _) = match name {
        OBJECT => (b"{", Takes::Keys),
        ARRAY | RECORDS => (b"[", Takes::Values),
        STRING => (b"\"\"", Takes::Nothing),
        NUMBER => (b"0", Takes::Nothing),
        BOOLEAN => (b"false", Takes::Nothing),
        NULL => (b"null", Takes::Nothing),
        [LITERAL, literal @ ..] if is_literal(literal) => (literal, Takes::Nothing),
        [mark @ (KEY | TEXT), text @ ..] => {
            put_string(node, text, output)?;
            if *mark == KEY { (b":", Takes::OneValue) } else { (b"", Takes::Nothing) }
        }
        _ => return Err(Error::Unwritable { node, cause: "its name stands for no part of JSON" }),
    };
    output.put(text)?;
    Ok(takes)
}

fn is_literal(text: &[u8]) -> bool {
    if !matches!(text, [b'-' | b'0'..=b'9', ..]) {
        return matches!(text, b"true" | b"false" | b"null");
    }
    let step = LowLevelJsonParser::new().parse_next(text, true);
    step.consumed_bytes == text.len() && matches!(step.event, Some(Ok(JsonEvent::Number(_))))
}

/// `text` is UTF-8, in which halves of surrogate pairs may stand.
fn put_string(node: Node, mut text: &[u8], output: &mut Output) -> Result<()> {
    output.put("\"")?;
    while let Some(chunk) = text.utf8_chunks().next() {
        put_escaped(chunk.valid().as_bytes(), output)?;
        text = match &text[chunk.valid().len()..] {
            [] => break,
            [0xed, high @ 0xa0..0xc0, low @ 0x80..0xc0, rest @ ..] => {
                write!(output, "\\ud{:03x}", u16::from(high & 0x3f) << 6 | u16::from(low & 0x3f))?;
                rest
            }
            _ => return Err(Error::Unwritable { node, cause: "its text is not UTF-8" }),
        };
    }
    output.put("\"")
}

fn put_escaped(mut text: &[u8], output: &mut Output) -> Result<()> {
    while let Some(at) = text.iter().position(|byte| matches!(byte, b'"' | b'\\' | ..b' ')) {
        output.put(&text[..at])?;
        match text[at] {
            b'\n' => output.put("\\n")?,
            b'\r' => output.put("\\r")?,
            b'\t' => output.put("\\t")?,
            byte @ ..b' ' => write!(output, "\\u{byte:04x}")?,
            byte => output.put([b'\\', byte])?,
        }
        text = &text[at + 1..];
    }
    output.put(text)
}

/// Writes any tree, as `{"label":7,"name":"x","children":[...]}`.
pub fn write_outline(tree: &View, x: Node, output: &mut Output) -> Result<()> {
    let mut follows_sibling = false;
    walk(tree, x, |step, node, label| match step {
        Step::Open => {
            let comma = if std::mem::take(&mut follows_sibling) { "," } else { "" };
            write!(output, "{comma}{{\"label\":{label}")?;
            match tree.name(label) {
                Some(name) if str::from_utf8(name).is_ok() => {
                    output.put(",\"name\":")?;
                    put_string(node, name, output)?;
                }
                Some(name) => write!(output, ",\"hex\":\"{}\"", Hex(name))?,
                None => {}
            }
            output.put(",\"children\":[")
        }
        Step::Close => {
            follows_sibling = true;
            output.put("]}")
        }
    })?;
    output.put("\n")
}
