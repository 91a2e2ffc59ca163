//! The document's bytes, in blocks, with any compression taken off.
//!
//! A compressed file is a series of members, which may have zeros between and after them.

use std::io::{self, BufRead, ErrorKind, Read};

use flate2::bufread::GzDecoder;

use super::fault::{Fault, message, syntax};
use super::stored::Stored;
#[cfg(feature = "zstd")]
use super::zstd;
use crate::{Error, Result, memory};

/// The most history that a decompressor may hold. The strongest presets of xz and zstd need 64 and 128 MiB.
const MAX_WINDOW: u32 = 128 << 20;

/// The decompressors abort or panic if an allocation fails, so this asks for as much just before they do.
pub fn probe_memory(bytes: usize) -> Result<()> {
    memory::with_capacity::<u8>(bytes).map(|room| drop(std::hint::black_box(room)))
}

#[derive(Clone, Copy, PartialEq)]
pub enum Compression {
    Gzip,
    Zstd,
    Xz,
    Bzip2,
}

impl Compression {
    const LONGEST_MAGIC: usize = 6;

    pub fn of(head: &[u8]) -> Option<Self> {
        match head {
            [0x1f, 0x8b, ..] => Some(Self::Gzip),
            [0x28, 0xb5, 0x2f, 0xfd, ..] | [0x50..=0x5f, 0x2a, 0x4d, 0x18, ..] => Some(Self::Zstd),
            [0xfd, b'7', b'z', b'X', b'Z', ..] => Some(Self::Xz),
            [b'B', b'Z', b'h', ..] => Some(Self::Bzip2),
            _ => None,
        }
    }

    /// More than the decompressor allocates, but for a window that grows.
    fn state_bytes(self) -> usize {
        match self {
            Self::Gzip | Self::Xz => 256 << 10,
            Self::Zstd => 2 << 20,
            Self::Bzip2 => 4 << 20,
        }
    }

    pub fn name(self) -> &'static str {
        match self {
            Self::Gzip => "gzip",
            Self::Zstd => "zstd",
            Self::Xz => "xz",
            Self::Bzip2 => "bzip2",
        }
    }
}

#[allow(clippy::large_enum_variant)] // There is one for a document, and a `Box` could abort.
enum Stage<'a> {
    Plain(Stored<'a>),
    /// At the start, or after a member.
    Between(Stored<'a>),
    Gzip(GzDecoder<Stored<'a>>),
    #[cfg(feature = "zstd")]
    Zstd(zstd::Frame, Stored<'a>),
    #[cfg(feature = "xz")]
    Xz(lzma_rust2::XzReader<Stored<'a>>),
    #[cfg(feature = "bzip2")]
    Bzip2(bzip2::bufread::BzDecoder<Stored<'a>>),
}

impl<'a> Stage<'a> {
    fn stored(&mut self) -> &mut Stored<'a> {
        match self {
            Self::Plain(stored) | Self::Between(stored) => stored,
            Self::Gzip(member) => member.get_mut(),
            #[cfg(feature = "zstd")]
            Self::Zstd(_, stored) => stored,
            #[cfg(feature = "xz")]
            Self::Xz(member) => member.inner_mut(),
            #[cfg(feature = "bzip2")]
            Self::Bzip2(member) => member.get_mut(),
        }
    }

    fn read(&mut self, room: &mut [u8]) -> io::Result<usize> {
        self.stored().advance(0)?;
        match self {
            Self::Plain(stored) => stored.read(room),
            Self::Between(_) => Ok(0),
            Self::Gzip(member) => member.read(room),
            #[cfg(feature = "zstd")]
            Self::Zstd(frame, stored) => frame.read(stored, room),
            #[cfg(feature = "xz")]
            Self::Xz(member) => member.read(room),
            #[cfg(feature = "bzip2")]
            Self::Bzip2(member) => member.read(room),
        }
    }

    /// What follows a stage that has ended.
    fn next(self, compression: &mut Option<Compression>) -> Result<Option<Self>, Fault> {
        Ok(Some(Self::Between(match self {
            Self::Plain(_) => return Ok(None),
            Self::Between(stored) => return Self::start(stored, compression),
            Self::Gzip(member) => member.into_inner(),
            #[cfg(feature = "zstd")]
            Self::Zstd(_, stored) => stored,
            #[cfg(feature = "xz")]
            Self::Xz(member) => member.into_inner(),
            #[cfg(feature = "bzip2")]
            Self::Bzip2(member) => member.into_inner(),
        })))
    }

    /// `compression` is that of the member before, and becomes that of the new one.
    fn start(mut stored: Stored<'a>, compression: &mut Option<Compression>) -> Result<Option<Self>, Fault> {
        let found = loop {
            let head = match stored.peek(Compression::LONGEST_MAGIC) {
                Ok(head) => head,
                Err(error) => return Err(stored.failure.unwrap_or(Fault::Input(error))),
            };
            match (Compression::of(head), *compression, head.iter().take_while(|&&byte| byte == 0).count()) {
                (Some(found), ..) => break found,
                (None, None, _) => return Ok(Some(Self::Plain(stored))),
                _ if head.is_empty() => return Ok(None),
                (None, Some(before), 0) => {
                    let name = before.name();
                    return Err(syntax!(0, "the {name} data is damaged or cut off: other bytes follow its end"));
                }
                (.., zeros) => stored.consume(zeros),
            }
        };
        *compression = Some(found);
        probe_memory(found.state_bytes())?;
        Ok(Some(match found {
            Compression::Gzip => Self::Gzip(GzDecoder::new(stored)),
            #[cfg(feature = "zstd")]
            Compression::Zstd => Self::Zstd(zstd::Frame::new(MAX_WINDOW), stored),
            // The limit is in KiB, and counts the decoder's tables too.
            #[cfg(feature = "xz")]
            Compression::Xz => Self::Xz(lzma_rust2::XzReader::new_mem_limit(stored, false, (MAX_WINDOW >> 10) + 1024)),
            #[cfg(feature = "bzip2")]
            Compression::Bzip2 => Self::Bzip2(bzip2::bufread::BzDecoder::new(stored)),
            #[cfg(not(all(feature = "zstd", feature = "xz", feature = "bzip2")))]
            _ => {
                let name = found.name();
                return Err(syntax!(
                    0,
                    "the input is compressed with {name}, a feature that this build lacks; unpack it"
                ));
            }
        }))
    }
}

pub struct Input<'a> {
    /// `None` at the end.
    stage: Option<Stage<'a>>,
    compression: Option<Compression>,
}

impl<'a> Input<'a> {
    pub fn new(stored: Stored<'a>) -> Self {
        Self { stage: Some(Stage::Between(stored)), compression: None }
    }

    /// Fills the block, unless the input ends or fails first. Gives the length read, and the
    /// fault that follows those bytes.
    pub fn read_block(&mut self, block: &mut [u8]) -> (usize, Option<Fault>) {
        let mut length = 0;
        while let Some(stage) = self.stage.as_mut().filter(|_| length < block.len()) {
            match stage.read(&mut block[length..]) {
                Ok(0) => match self.stage.take().map_or(Ok(None), |stage| stage.next(&mut self.compression)) {
                    Ok(next) => self.stage = next,
                    Err(fault) => return (length, Some(fault)),
                },
                Ok(count) => length += count,
                Err(error) => return (length, Some(explain(&error, stage.stored(), self.compression))),
            }
        }
        (length, None)
    }
}

fn explain(error: &io::Error, stored: &mut Stored, compression: Option<Compression>) -> Fault {
    let name = compression.map_or("", Compression::name);
    match stored.failure.take() {
        Some(fault) => fault,
        // Only its words tell xz's limit from a lack of memory.
        None if error.kind() == ErrorKind::OutOfMemory && !mentions_limit(error) => Error::OutOfMemory.into(),
        None if error.kind() == ErrorKind::OutOfMemory => {
            let limit = MAX_WINDOW >> 20;
            Fault::limit(
                0,
                format_args!("the {name} window passes its limit of {limit} MiB; unpack the file into a pipe"),
            )
        }
        None if stored.is_exhausted() => syntax!(0, "the {name} data is cut off"),
        None => syntax!(0, "the {name} data is damaged: {error}"),
    }
}

fn mentions_limit(error: &io::Error) -> bool {
    message(format_args!("{error}")).is_ok_and(|words| words.contains("limit"))
}
