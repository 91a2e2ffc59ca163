//! Writes JSON, with no white space but the line feed after each top-level value.

use std::io::Write;

use super::output::{Hex, Put};
use super::spellings::Spellings;
use super::{Tools, View};
use crate::kind::{Meaning, RECORDS, Source};
use crate::memory::TryPush;
use crate::text::walk::Step;
use crate::{Error, Kind, Label, Node, Result};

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

/// What a label's nodes are.
#[derive(Clone, Copy)]
struct Role {
    /// What they take. A key, and a file of a collection, take one value.
    takes: Takes,
    stored: Option<Stored>,
}

#[derive(Clone, Copy)]
enum Stored {
    String,
    Number,
}

/// Writes a tree that was read from JSON. A key on its own becomes an object with that one key,
/// and a scalar whose value was not kept becomes the empty value of its type.
pub struct JsonWriter {
    /// Whether records that are written on their own get a line each.
    as_lines: bool,
    spellings: Spellings<Role>,
    outer: Vec<Takes>,
}

impl JsonWriter {
    pub fn new(as_lines: bool) -> Self {
        Self { as_lines, spellings: Spellings::default(), outer: Vec::new() }
    }

    pub fn write(&mut self, Tools { tree, walker, values, output }: &mut Tools, mut x: Node) -> Result<()> {
        let mut top = tree.access(x)?;
        let mut kind = tree.meaning(top).kind;
        if kind == Kind::File {
            x += 1;
            top = tree.access(x)?;
            kind = tree.meaning(top).kind;
        }
        let as_lines = self.as_lines && kind == Kind::Array && tree.name(top) == Some(RECORDS);
        let (start, mut current, end) = match kind {
            Kind::Key => ("{", Takes::Keys, "}\n"),
            _ => ("", Takes::OneValue, if as_lines { "" } else { "\n" }),
        };
        output.put(start)?;
        let (Self { spellings, outer, .. }, mut follows_sibling) = (self, false);
        outer.clear();
        walker.walk(
            tree,
            x,
            matches!(kind, Kind::String | Kind::Number | Kind::Boolean | Kind::Null).then_some(top),
            #[inline(always)]
            |step, node, label| match step {
                Step::Open => {
                    let spelling = spellings.get(label, |follows, text| spell(tree, node, label, follows, text))?;
                    let Role { takes, stored } = spelling.role;
                    if current == Takes::Nothing || (takes == Takes::OneValue) != (current == Takes::Keys) {
                        return Err(Error::Unwritable { node, cause: "JSON has no place for it under its parent" });
                    }
                    let comma = std::mem::take(&mut follows_sibling) & (current != Takes::Lines);
                    outer.try_push(if current == Takes::OneValue { Takes::Nothing } else { current })?;
                    if as_lines && node == x {
                        current = Takes::Lines;
                        return Ok(());
                    }
                    current = takes;
                    spellings.put(&spelling, comma, output)?;
                    let Some(stored) = stored else { return Ok(()) };
                    let text =
                        values.get(node, label)?.ok_or(Error::Unwritable { node, cause: "its value is missing" })?;
                    match stored {
                        Stored::Number => put_number(node, text, output),
                        Stored::String => put_string(node, text, output),
                    }?;
                    if takes == Takes::OneValue { output.put(":") } else { Ok(()) }
                }
                Step::Close => {
                    match current {
                        Takes::Lines | Takes::Nothing => {}
                        Takes::Keys => output.put("}")?,
                        Takes::Values => output.put("]")?,
                        Takes::OneValue => {
                            return Err(Error::Unwritable { node, cause: "it is a key without a value" });
                        }
                    }
                    current = outer.pop().unwrap_or(Takes::Nothing);
                    follows_sibling = true;
                    if current == Takes::Lines { output.put("\n") } else { Ok(()) }
                }
            },
        )?;
        output.put(end)
    }
}

/// Writes what a label's nodes start with, after a comma if they follow a sibling.
fn spell(tree: &View, node: Node, label: Label, follows: bool, text: &mut Vec<u8>) -> Result<Role> {
    let Meaning { kind, name, value } = tree.meaning(label);
    let mut role = Role { takes: Takes::Nothing, stored: None };
    text.put_bytes(if follows { b"," } else { b"" })?;
    match (kind, if kind == Kind::Key { name } else { value }) {
        (Kind::Key | Kind::File | Kind::String, Source::Store) => role.stored = Some(Stored::String),
        (Kind::Number, Source::Store) => role.stored = Some(Stored::Number),
        (Kind::Key, Source::Label(key)) => put_string(node, key, text).and_then(|()| text.put_bytes(b":"))?,
        (Kind::String, Source::Label(value)) => put_string(node, value, text)?,
        (Kind::Number, Source::Label(value)) => put_number(node, value, text)?,
        (Kind::Boolean, Source::Label(value)) => text.put_bytes(value)?,
        (Kind::Object | Kind::Collection, _) => text.put_bytes(b"{")?,
        (Kind::Array, _) => text.put_bytes(b"[")?,
        (Kind::String, _) => text.put_bytes(b"\"\"")?,
        (Kind::Number, _) => text.put_bytes(b"0")?,
        (Kind::Boolean, _) => text.put_bytes(b"false")?,
        (Kind::Null, _) => text.put_bytes(b"null")?,
        _ => return Err(Error::Unwritable { node, cause: "its name stands for no part of JSON" }),
    }
    role.takes = match kind {
        Kind::Key | Kind::File => Takes::OneValue,
        Kind::Object | Kind::Collection => Takes::Keys,
        Kind::Array => Takes::Values,
        _ => Takes::Nothing,
    };
    Ok(role)
}

#[inline]
fn put_number(node: Node, text: &[u8], output: &mut impl Put) -> Result<()> {
    /// What follows one digit or more.
    fn after_digits(text: &[u8]) -> Option<&[u8]> {
        Some(text.iter().take_while(|byte| byte.is_ascii_digit()).count())
            .filter(|&count| count > 0)
            .map(|count| &text[count..])
    }
    let unsigned = text.strip_prefix(b"-").unwrap_or(text);
    let rest = unsigned.strip_prefix(b"0").or_else(|| after_digits(unsigned));
    let rest = rest.and_then(|rest| rest.strip_prefix(b".").map_or(Some(rest), after_digits));
    let rest = rest.and_then(|rest| match rest {
        [b'e' | b'E', b'+' | b'-', exponent @ ..] | [b'e' | b'E', exponent @ ..] => after_digits(exponent),
        _ => Some(rest),
    });
    if rest.is_some_and(<[u8]>::is_empty) || unsigned == b"Infinity" || unsigned == b"NaN" {
        return output.put_bytes(text);
    }
    Err(Error::Unwritable { node, cause: "its name stands for no part of JSON" })
}

#[inline(always)]
fn is_special(byte: u8) -> bool {
    (byte == b'"') | (byte == b'\\') | (byte < b' ')
}

/// `text` is UTF-8, in which halves of surrogate pairs may stand.
#[inline]
fn put_string(node: Node, mut text: &[u8], output: &mut impl Put) -> Result<()> {
    output.put_bytes(b"\"")?;
    let (special, all) = text.iter().fold((false, 0), |(special, all), &byte| (special | is_special(byte), all | byte));
    if !special && (all < 0x80 || encoding_rs::Encoding::utf8_valid_up_to(text) == text.len()) {
        output.put_bytes(std::mem::take(&mut text))?;
    }
    while let Some(chunk) = text.utf8_chunks().next() {
        put_escaped(chunk.valid().as_bytes(), output)?;
        text = match &text[chunk.valid().len()..] {
            [] => break,
            [0xed, high @ 0xa0..0xc0, low @ 0x80..0xc0, rest @ ..] => {
                put_code_unit(0xd000 | u16::from(high & 0x3f) << 6 | u16::from(low & 0x3f), output)?;
                rest
            }
            _ => return Err(Error::Unwritable { node, cause: "its text is not UTF-8" }),
        };
    }
    output.put_bytes(b"\"")
}

fn put_escaped(mut text: &[u8], output: &mut impl Put) -> Result<()> {
    while let Some(at) = text.iter().position(|&byte| is_special(byte)) {
        output.put_bytes(&text[..at])?;
        match text[at] {
            b'\n' => output.put_bytes(b"\\n"),
            b'\r' => output.put_bytes(b"\\r"),
            b'\t' => output.put_bytes(b"\\t"),
            byte @ ..b' ' => put_code_unit(byte.into(), output),
            byte => output.put_bytes(&[b'\\', byte]),
        }?;
        text = &text[at + 1..];
    }
    output.put_bytes(text)
}

fn put_code_unit(unit: u16, output: &mut impl Put) -> Result<()> {
    output.put_bytes(b"\\u")?;
    output.put_bytes(&[12, 8, 4, 0].map(|shift| b"0123456789abcdef"[usize::from(unit >> shift & 0xf)]))
}

/// Writes any tree, as `{"label":7,"name":"x","children":[...]}`.
pub fn write_outline(Tools { tree, walker, values, output }: &mut Tools, x: Node) -> Result<()> {
    let mut follows_sibling = false;
    walker.walk(tree, x, None, |step, node, label| match step {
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
            match values.get(node, label)? {
                Some(value) if str::from_utf8(value).is_ok() => {
                    output.put(",\"value\":")?;
                    put_string(node, value, output)?;
                }
                Some(value) => write!(output, ",\"value_hex\":\"{}\"", Hex(value))?,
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
