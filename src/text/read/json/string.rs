//! JSON's strings, of any length. Half of a surrogate pair, which JavaScript and Python both write, is
//! kept as the three bytes that UTF-8 would give its number (WTF-8), and is written out as an escape again.

use crate::Result;
use crate::text::read::fault::{Parsed, syntax};
use crate::text::read::scan::plain_length;
use crate::text::read::source::Source;

/// The length of an escaped surrogate pair.
const LONGEST_ESCAPE: usize = 12;

/// The inside of the string that `text` starts with, if that is whole and has no escape.
#[inline(always)]
pub fn plain_string(text: &[u8]) -> Option<&[u8]> {
    let inside = text.get(1..)?;
    let length = unescaped_length(inside);
    (inside.get(length) == Some(&b'"')).then(|| &inside[..length])
}

#[inline(always)]
fn unescaped_length(text: &[u8]) -> usize {
    plain_length(text, [b'"', b'\\'], b' ')
}

/// Consumes the string that the source starts with, and decodes it into `output` if there is one.
pub fn read_string(source: &mut Source, mut output: Option<&mut Vec<u8>>) -> Parsed<()> {
    let mut keep = |bytes: &[u8]| -> Result<()> {
        if let Some(output) = &mut output {
            output.try_reserve(bytes.len())?;
            output.extend_from_slice(bytes);
        }
        Ok(())
    };
    source.consume(1);
    loop {
        let text = source.bytes();
        let plain = unescaped_length(text);
        keep(&text[..plain])?;
        source.consume(plain);
        match source.bytes() {
            [b'"', ..] => {
                source.consume(1);
                return Ok(());
            }
            [b'\n', ..] => return Err(syntax!(0, "the line ends inside a string; close it, or write \\n")),
            [0x1b, b'$', b'@' | b'B', ..] => return Err(syntax!(0, "this is not UTF-8; add --encoding iso-2022-jp")),
            [byte @ ..b' ', ..] => return Err(syntax!(0, "a string must write this character as \\u{byte:04x}")),
            text if text.len() < LONGEST_ESCAPE && !source.is_complete() => source.read_more()?,
            [] | [b'\\'] => return Err(syntax!(0, "the document is cut off: it ends inside a string")),
            text => {
                let (code, length) = unescape(text)?;
                match char::from_u32(code) {
                    Some(c) => keep(c.encode_utf8(&mut [0; 4]).as_bytes())?,
                    None => keep(&[0xed, 0x80 | (code >> 6) as u8 & 0x3f, 0x80 | code as u8 & 0x3f])?,
                }
                source.consume(length);
            }
        }
    }
}

/// The code point and the length of the escape that `text` starts with.
fn unescape(text: &[u8]) -> Parsed<(u32, usize)> {
    let byte = match text[1] {
        byte @ (b'"' | b'\\' | b'/') => byte,
        b'b' => 8,
        b'f' => 12,
        b'n' => b'\n',
        b'r' => b'\r',
        b't' => b'\t',
        b'u' => {
            let first = code_unit(text).ok_or_else(|| syntax!(0, "\\u needs four hexadecimal digits"))?;
            return Ok(match (first, code_unit(&text[6..])) {
                (0xd800..0xdc00, Some(second @ 0xdc00..0xe000)) => {
                    (0x10000 + ((first - 0xd800) << 10) + (second - 0xdc00), LONGEST_ESCAPE)
                }
                _ => (first, 6),
            });
        }
        _ => return Err(syntax!(0, "unknown escape in a string; a backslash is written \\\\")),
    };
    Ok((byte.into(), 2))
}

fn code_unit(text: &[u8]) -> Option<u32> {
    let digits = text.strip_prefix(b"\\u")?.get(..4)?;
    digits.iter().try_fold(0, |unit, &digit| Some(unit << 4 | char::from(digit).to_digit(16)?))
}
