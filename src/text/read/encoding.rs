//! Finds a document's encoding and decodes it to UTF-8. Bytes that the encoding does not allow
//! are an error, never replaced.

use encoding_rs::{DecoderResult, UTF_8, UTF_16BE, UTF_16LE};

use super::fault::{Excerpt, Parsed, syntax};
use super::labels::Charset;

/// What settled the encoding.
#[derive(Clone, Copy, PartialEq)]
enum Evidence {
    /// A byte-order mark, or the zero bytes of a wide encoding.
    Bytes,
    Caller,
    Declaration,
    None,
}

pub struct Decoder {
    charset: Charset,
    evidence: Evidence,
    /// Unused unless the charset is the library's.
    library: encoding_rs::Decoder,
}

impl Decoder {
    /// Goes by the bytes, then by what the caller stated, then by an XML declaration. A byte-order
    /// mark is decoded like any character.
    pub fn detect(head: &[u8], stated: Option<Charset>) -> Parsed<Self> {
        let shown = match head {
            [0xff, 0xfe, 0, 0, ..] | [1..=0xff, 0, 0, 0, ..] => Some(Charset::Utf32 { big_endian: false }),
            [0, 0, 0xfe, 0xff, ..] | [0, 0, 0, 1..=0xff, ..] => Some(Charset::Utf32 { big_endian: true }),
            [0xff, 0xfe, ..] | [1..=0xff, 0, ..] => Some(Charset::Library(UTF_16LE)),
            [0xfe, 0xff, ..] | [0, 1..=0xff, ..] => Some(Charset::Library(UTF_16BE)),
            [0xef, 0xbb, 0xbf, ..] => Some(Charset::Library(UTF_8)),
            _ => None,
        };
        let (charset, evidence) = match (shown, stated, declared_encoding(head)) {
            (Some(charset), ..) => (charset, Evidence::Bytes),
            (_, Some(charset), _) => (charset, Evidence::Caller),
            (.., Some(label)) => (declared_charset(label)?, Evidence::Declaration),
            _ => (Charset::Library(UTF_8), Evidence::None),
        };
        let encoding = if let Charset::Library(encoding) = charset { encoding } else { UTF_8 };
        Ok(Self { charset, evidence, library: encoding.new_decoder_without_bom_handling() })
    }

    /// Whether a document that declares this encoding, or none, is read in it. A later one in a stream
    /// may not be.
    #[cfg(feature = "xml")]
    pub fn reads_as(&self, label: Option<&str>) -> bool {
        matches!(self.evidence, Evidence::Bytes | Evidence::Caller)
            || declared_charset(label.unwrap_or("utf-8")).is_ok_and(|charset| charset == self.charset)
    }

    /// Appends the block's text to `text`, up to the first fault. Every block but the last must
    /// be a multiple of four bytes long.
    pub fn decode(&mut self, block: &[u8], last: bool, text: &mut String) -> Parsed<()> {
        let advice = match self.evidence {
            Evidence::None => "convert the file to UTF-8, or name its encoding with --encoding",
            Evidence::Bytes => "the file is damaged or cut off",
            Evidence::Caller => "the file is damaged, cut off, or in another encoding than --encoding says",
            Evidence::Declaration => "if the file is in another encoding than it claims, name that with --encoding",
        };
        match self.charset {
            Charset::Library(encoding) => {
                let room = self.library.max_utf8_buffer_length_without_replacement(block.len());
                text.try_reserve(room.unwrap_or(usize::MAX))?;
                let (outcome, read) = self.library.decode_to_string_without_replacement(block, text, last);
                let DecoderResult::Malformed(length, read_past) = outcome else { return Ok(()) };
                let name = encoding.name();
                Err(match read.checked_sub(usize::from(length + read_past)).and_then(|start| block.get(start)) {
                    Some(byte) => syntax!(0, "byte {byte:#04x} does not start a valid {name} character; {advice}"),
                    None => syntax!(0, "these bytes are not a valid {name} character; {advice}"),
                })
            }
            Charset::Ascii => {
                let (valid, rest) = block.split_at(encoding_rs::Encoding::ascii_valid_up_to(block));
                super::append(text, str::from_utf8(valid).unwrap_or_default())?;
                rest.first().map_or(Ok(()), |byte| Err(syntax!(0, "byte {byte:#04x} is not US-ASCII; {advice}")))
            }
            Charset::Latin1 => {
                text.try_reserve(2 * block.len())?;
                text.extend(block.iter().copied().map(char::from));
                Ok(())
            }
            Charset::Table(upper) => {
                let mut table: [char; 256] = std::array::from_fn(|byte| char::from(byte as u8));
                table[128..].iter_mut().zip(upper.chars()).for_each(|(slot, c)| *slot = c);
                text.try_reserve(3 * block.len())?;
                text.extend(block.iter().map(|&byte| table[usize::from(byte)]));
                Ok(())
            }
            Charset::Utf32 { big_endian } => {
                let unit = if big_endian { u32::from_be_bytes } else { u32::from_le_bytes };
                text.try_reserve(block.len())?;
                for bytes in block.chunks(4) {
                    let c = bytes.try_into().ok().map(unit).and_then(char::from_u32);
                    text.push(c.ok_or_else(|| syntax!(0, "these bytes are not a valid UTF-32 character"))?);
                }
                Ok(())
            }
        }
    }
}

fn declared_charset(label: &str) -> Parsed<Charset> {
    // The declaration was legible a byte at a time, so the file is not in a wide encoding,
    // whatever it says. Text that was serialised in memory and then saved often says so.
    match Charset::named(label) {
        Some(Charset::Utf32 { .. }) => Ok(Charset::Library(UTF_8)),
        Some(Charset::Library(wide)) if wide == UTF_16LE || wide == UTF_16BE => Ok(Charset::Library(UTF_8)),
        Some(charset) => Ok(charset),
        None => {
            let label = Excerpt(label);
            Err(syntax!(
                0,
                "the encoding \"{label}\" is not supported; convert the file to UTF-8, and add --encoding utf-8"
            ))
        }
    }
}

/// The `encoding` of an XML declaration at the start. The XML reader checks the rest of it.
fn declared_encoding(head: &[u8]) -> Option<&str> {
    let declaration = head.trim_ascii_start().strip_prefix(b"<?xml")?;
    declaration.first().filter(|byte| byte.is_ascii_whitespace())?;
    let declaration = str::from_utf8(declaration.split(|&byte| byte == b'>').next()?).ok()?;
    let value = declaration.split_once("encoding")?.1.trim_ascii_start().strip_prefix('=')?;
    value.trim_ascii_start().strip_prefix(['"', '\''])?.split(['"', '\'']).next()
}
