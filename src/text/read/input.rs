//! The document's bytes, in blocks, with gzip taken off.

use std::io::{self, Chain, Cursor, ErrorKind, Read, Take};

use flate2::read::MultiGzDecoder;

use super::fault::{Fault, syntax};
use crate::{Error, Result};

const GZIP_MAGIC: [u8; 2] = [0x1f, 0x8b];

/// The caller's reader, behind the bytes that were taken from it to look for the magic number.
type Rejoined<'a> = Chain<Take<Cursor<[u8; 2]>>, &'a mut dyn Read>;

#[allow(clippy::large_enum_variant)] // There is one for a document, and a `Box` could abort.
pub enum Input<'a> {
    Plain(Rejoined<'a>),
    Gzip(MultiGzDecoder<Rejoined<'a>>),
}

impl<'a> Input<'a> {
    pub fn new(reader: &'a mut dyn Read) -> Result<Self> {
        let mut head = [0; 2];
        let (length, outcome) = fill(reader, &mut head);
        outcome?;
        let rejoined = Cursor::new(head).take(length as u64).chain(reader);
        Ok(if head == GZIP_MAGIC { Self::Gzip(MultiGzDecoder::new(rejoined)) } else { Self::Plain(rejoined) })
    }

    /// Fills the block, unless the input ends or fails first. Gives the length read, and the
    /// fault that follows those bytes.
    pub fn read_block(&mut self, block: &mut [u8]) -> (usize, Option<Fault>) {
        let (length, outcome) = match self {
            Self::Plain(reader) => fill(reader, block),
            Self::Gzip(reader) => fill(reader, block),
        };
        let fault = outcome.err().map(|error| match (self, error.kind(), error.raw_os_error()) {
            (Self::Gzip(_), ErrorKind::UnexpectedEof, None) => syntax!(0, "the gzip data is cut off"),
            (Self::Gzip(_), ErrorKind::InvalidInput, None) => syntax!(0, "the gzip data is damaged: {error}"),
            _ => Error::Io(error).into(),
        });
        (length, fault)
    }
}

fn fill(reader: &mut dyn Read, block: &mut [u8]) -> (usize, io::Result<()>) {
    let mut length = 0;
    while length < block.len() {
        match reader.read(&mut block[length..]) {
            Ok(0) => break,
            Ok(count) => length += count,
            Err(error) if error.kind() == ErrorKind::Interrupted => {}
            Err(error) => return (length, Err(error)),
        }
    }
    (length, Ok(()))
}

/// What a file holds, if it starts like something that is often mistaken for a document.
pub fn foreign_format(head: &[u8]) -> Option<&'static str> {
    const MAGIC_NUMBERS: [(&[u8], &str); 6] = [
        (b"TDAG", "a compressed tree already"),
        (&GZIP_MAGIC, "gzip data inside gzip data"),
        (b"PK\x03\x04", "a zip archive"),
        (b"BZh", "compressed with bzip2"),
        (b"\xfd7zXZ", "compressed with xz"),
        (b"\x28\xb5\x2f\xfd", "compressed with zstd"),
    ];
    MAGIC_NUMBERS.iter().find(|(magic, _)| head.starts_with(magic)).map(|&(_, what)| what)
}
