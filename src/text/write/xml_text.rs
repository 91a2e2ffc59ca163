//! Text in XML: escaped where it can be, and refused where it would turn into markup.

use std::io::Write;

use super::output::{Output, Put};
use crate::kind::UNRESOLVED;
use crate::text::names::xml::{is_char, leading_name};
use crate::{Error, Kind, Node, Result};

#[derive(Clone, Copy)]
pub struct Escaping {
    /// Also escapes what XML 1.1 would refuse, or take for the end of a line.
    pub for_any_version: bool,
}

/// The bytes as text, if XML 1.0 can hold them.
pub fn as_text(bytes: &[u8]) -> Option<&str> {
    str::from_utf8(bytes).ok().filter(|text| text.chars().all(is_char))
}

/// A bit for each byte that may start what needs a closer look: in content, and in an attribute.
static SPECIAL: [u8; 256] = {
    let (mut table, mut byte) = ([0; 256], 0);
    while byte < 256 {
        table[byte] = match byte as u8 {
            b'\t' | b'\n' | b'"' => 2,
            ..b' ' | b'&' | b'<' | b'>' | 0x7f | 0xc2 | 0xe2 | 0xef => 3,
            0x80.. => 4,
            _ => 0,
        };
        byte += 1;
    }
    table
};

/// Escapes markup, and the white space that a parser would change.
#[inline]
pub fn put_text(node: Node, text: &[u8], in_attribute: bool, escaping: Escaping, output: &mut impl Put) -> Result<()> {
    let (found, wanted) =
        (text.iter().fold(0, |all, &byte| all | SPECIAL[usize::from(byte)]), 1 << u8::from(in_attribute));
    if found == 0 || found & wanted == 0 && encoding_rs::Encoding::utf8_valid_up_to(text) == text.len() {
        return output.put_bytes(text);
    }
    let unwritable = Error::Unwritable { node, cause: "its text has a character that XML cannot hold" };
    let Ok(text) = str::from_utf8(text) else { return Err(unwritable) };
    let (mut done, mut room) = (0, [0; 8]);
    for (at, _) in text.bytes().enumerate().filter(|&(_, byte)| SPECIAL[usize::from(byte)] & wanted != 0) {
        let c = text[at..].chars().next().unwrap_or_default();
        let escape: &[u8] = match c {
            '&' => b"&amp;",
            '<' => b"&lt;",
            '>' => b"&gt;",
            '"' => b"&quot;",
            _ if c == UNRESOLVED.into() => {
                let name = leading_name(&text[at + 1..]);
                if name.is_empty() || !text[at + 1 + name.len()..].starts_with(';') {
                    return Err(unwritable);
                }
                b"&"
            }
            '\u{fffe}' | '\u{ffff}' => return Err(unwritable),
            _ if c < ' ' || escaping.for_any_version && matches!(c, '\u{7f}'..='\u{9f}' | '\u{2028}') => {
                let mut rest = &mut room[..];
                write!(rest, "&#{};", u32::from(c))?;
                let unused = rest.len();
                &room[..room.len() - unused]
            }
            _ => continue,
        };
        output.put_bytes(&text.as_bytes()[done..at])?;
        output.put_bytes(escape)?;
        done = at + c.len_utf8();
    }
    output.put_bytes(&text.as_bytes()[done..])
}

pub fn put_attribute(node: Node, name: &str, value: &[u8], escaping: Escaping, output: &mut Output) -> Result<()> {
    write!(output, " {name}=\"")?;
    put_text(node, value, true, escaping, output)?;
    output.put("\"")
}

/// Writes a comment, a doctype, a declaration, or an instruction from after its target. None has escapes.
pub fn put_markup(node: Node, kind: Kind, value: &[u8], output: &mut Output) -> Result<()> {
    let pieces = as_text(value).and_then(|text| match kind {
        Kind::Comment => (!text.contains("--") && !text.ends_with('-')).then_some(["<!--", text, "-->"]),
        Kind::Doctype => (text.starts_with("<!DOCTYPE") && text.ends_with('>')).then_some(["", text, ""]),
        _ if text.contains("?>") => None,
        Kind::Declaration => Some(["<?xml ", text, "?>"]),
        _ => Some([if text.is_empty() { "" } else { " " }, text, "?>"]),
    });
    let pieces = pieces.ok_or(Error::Unwritable { node, cause: "its text would not stay within its markup" })?;
    pieces.iter().try_for_each(|piece| output.put(piece))
}
