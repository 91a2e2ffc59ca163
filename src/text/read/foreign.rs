//! What is often mistaken for a document, so that a refusal can name it.

use super::fault::{Excerpt, Fault, Parsed, syntax};
use super::input::Compression;

/// Refuses archives and the like. `head` is the first block, decompressed.
pub fn refuse_binary(head: &[u8]) -> Parsed<()> {
    let what = match head {
        _ if is_tar(head) => {
            return Err(syntax!(0, "the input is a tar archive; unpack it with tar -xf, and pack the folder"));
        }
        _ if let Some(inner) = Compression::of(head) => {
            return Err(syntax!(0, "the input is {} data inside compressed data; unpack it first", inner.name()));
        }
        [0x4c, 0x6f, 0xa7, 0x94, ..] => {
            return Err(syntax!(0, "the input is in EBCDIC; convert it to UTF-8, and add --encoding utf-8"));
        }
        [b'T', b'D', b'A', b'G', ..] => "a compressed tree already",
        [b'P', b'K', 3, 4, ..] => "a zip archive",
        [b'7', b'z', 0xbc, 0xaf, ..] => "a 7z archive",
        [0x04, 0x22, 0x4d, 0x18, ..] => "compressed with lz4",
        [0x1f, 0x9d, ..] => "compressed with compress",
        [0x5d, 0, 0, ..] => "compressed with lzma, the forerunner of xz",
        [0x78, 0x01 | 0x9c | 0xda, ..] => "compressed with zlib",
        _ => return Ok(()),
    };
    Err(syntax!(0, "the input is {what}; unpack it first"))
}

/// The oldest kind has no magic number, but each has a checksum, in which its own digits count as spaces.
fn is_tar(head: &[u8]) -> bool {
    let Some(header) = head.first_chunk::<512>() else { return false };
    let sum = |bytes: &[u8]| bytes.iter().map(|&byte| u32::from(byte)).sum::<u32>();
    let digits = &header[148..156];
    let stated =
        str::from_utf8(digits).ok().and_then(|text| u32::from_str_radix(text.trim_matches([' ', '\0']), 8).ok());
    [&b"ustar\0"[..], b"ustar  \0"].iter().any(|magic| header[257..].starts_with(magic))
        || header[257..265] == [0; 8] && stated == Some(sum(header) - sum(digits) + sum(&[b' '; 8]))
}

/// The fault of a text that starts like neither format.
pub fn neither(text: &str) -> Fault {
    let line = text.lines().next().unwrap_or_default();
    let advice = match line {
        _ if line.starts_with("```") => "; take off the Markdown fence around the document",
        _ if line.starts_with("HTTP/") => "; take off the HTTP headers before the document",
        _ => "",
    };
    syntax!(0, "neither XML nor JSON starts with \"{}\"{advice}", Excerpt(line))
}
