//! Finds a document's encoding and decodes it to UTF-8. Bytes that the encoding does not allow
//! are an error, never replaced.

use encoding_rs::{DecoderResult, Encoding, UTF_8, UTF_16BE, UTF_16LE, WINDOWS_1252};

use super::fault::{Excerpt, Parsed, syntax};

pub enum Decoder {
    /// `assumed` says that nothing in the document named this encoding.
    Library { decoder: encoding_rs::Decoder, assumed: bool },
    /// ISO-8859-1 proper. The library, as browsers do, would read it as Windows-1252.
    Latin1,
    /// Holds the function that reads a unit in the right byte order.
    Utf32(fn([u8; 4]) -> u32),
}

impl Decoder {
    /// Goes by a byte-order mark, then by the zero bytes of a wide encoding, then by an XML
    /// declaration. The mark itself is decoded like any character.
    pub fn detect(head: &[u8]) -> Parsed<Self> {
        Ok(match head {
            [0xff, 0xfe, 0, 0, ..] | [1..=0xff, 0, 0, 0, ..] => Self::Utf32(u32::from_le_bytes),
            [0, 0, 0xfe, 0xff, ..] | [0, 0, 0, 1..=0xff, ..] => Self::Utf32(u32::from_be_bytes),
            [0xff, 0xfe, ..] | [1..=0xff, 0, ..] => Self::library(UTF_16LE, false),
            [0xfe, 0xff, ..] | [0, 1..=0xff, ..] => Self::library(UTF_16BE, false),
            _ => match declared_encoding(head) {
                Some(label) => Self::for_label(label)?,
                None => Self::library(UTF_8, true),
            },
        })
    }

    fn library(encoding: &'static Encoding, assumed: bool) -> Self {
        Self::Library { decoder: encoding.new_decoder_without_bom_handling(), assumed }
    }

    fn for_label(label: &str) -> Parsed<Self> {
        let is_any_of = |labels: &[&str]| labels.iter().any(|other| other.eq_ignore_ascii_case(label));
        // The declaration was legible a byte at a time, so the file is not in a wide encoding,
        // whatever it says. Text that was serialised in memory and then saved often says so.
        if is_any_of(&["us-ascii", "ascii", "utf-32"]) {
            return Ok(Self::library(UTF_8, false));
        }
        match Encoding::for_label_no_replacement(label.as_bytes()) {
            Some(encoding) if encoding == UTF_16LE || encoding == UTF_16BE => Ok(Self::library(UTF_8, false)),
            Some(encoding) if encoding == WINDOWS_1252 && !label.ends_with("1252") => Ok(Self::Latin1),
            Some(encoding) => Ok(Self::library(encoding, false)),
            // Python's ElementTree declares whichever of Python's own spellings it was given.
            None if is_any_of(&["latin-1", "latin_1"]) => Ok(Self::Latin1),
            None if is_any_of(&["utf_8", "utf-8-sig"]) => Ok(Self::library(UTF_8, false)),
            None => Err(syntax!(0, "the encoding \"{}\" is not supported; convert the file to UTF-8", Excerpt(label))),
        }
    }

    /// Appends the block's text to `text`, up to the first fault. Every block but the last must
    /// be a multiple of four bytes long.
    pub fn decode(&mut self, block: &[u8], last: bool, text: &mut String) -> Parsed<()> {
        match self {
            Self::Library { decoder, assumed } => {
                text.try_reserve(
                    decoder.max_utf8_buffer_length_without_replacement(block.len()).unwrap_or(usize::MAX),
                )?;
                let name = decoder.encoding().name();
                let (outcome, read) = decoder.decode_to_string_without_replacement(block, text, last);
                let DecoderResult::Malformed(length, read_past) = outcome else { return Ok(()) };
                let advice = match assumed {
                    true => "convert the file to UTF-8 or, if it is XML, declare its encoding",
                    false => "the file is damaged, cut off, or in another encoding than it claims",
                };
                Err(match read.checked_sub(usize::from(length + read_past)).and_then(|start| block.get(start)) {
                    Some(byte) => syntax!(0, "byte {byte:#04x} does not start a valid {name} character; {advice}"),
                    None => syntax!(0, "these bytes are not a valid {name} character; {advice}"),
                })
            }
            Self::Latin1 => {
                text.try_reserve(2 * block.len())?;
                text.extend(block.iter().copied().map(char::from));
                Ok(())
            }
            Self::Utf32(unit) => {
                text.try_reserve(block.len())?;
                for bytes in block.chunks(4) {
                    let c = bytes.try_into().ok().map(*unit).and_then(char::from_u32);
                    text.push(c.ok_or_else(|| syntax!(0, "these bytes are not a valid UTF-32 character"))?);
                }
                Ok(())
            }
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
