//! One frame of zstd. The decoder leaves skippable frames and the checksum to its caller.

use std::io::{self, ErrorKind, Read};

use ruzstd::decoding::errors::{FrameDecoderError, ReadFrameHeaderError};
use ruzstd::decoding::{BlockDecodingStrategy, FrameDecoder};

use super::input::probe_memory;
use super::stored::Stored;

const MAX_BLOCK: u64 = 128 << 10;

pub struct Frame {
    decoder: FrameDecoder,
    /// Known once the header is read.
    window: Option<u64>,
    /// The largest buffer that memory has been found for.
    probed: u64,
}

impl Frame {
    pub fn new(max_window: u32) -> Self {
        let mut decoder = FrameDecoder::new();
        decoder.set_max_window_size(max_window.into());
        Self { decoder, window: None, probed: 0 }
    }

    /// Gives 0 at the frame's end. Too large a window is [`ErrorKind::OutOfMemory`], as it is for xz.
    pub fn read(&mut self, stored: &mut Stored, room: &mut [u8]) -> io::Result<usize> {
        let decoder = &mut self.decoder;
        if self.window.is_none() {
            // RFC 8878, section 3.1.1.1: a frame of one segment has no window but its content.
            let stated = match *stored.peek(6)? {
                [_, _, _, _, flags, window, ..] if flags & 0x20 == 0 => {
                    Some(u64::from(8 + window % 8) << (7 + window / 8))
                }
                _ => None,
            };
            match decoder.init(&mut *stored) {
                Ok(()) => self.window = stated.or(Some(decoder.content_size())),
                Err(FrameDecoderError::ReadFrameHeaderError(ReadFrameHeaderError::SkipFrame { length, .. })) => {
                    let skipped = io::copy(&mut stored.take(length.into()), &mut io::sink())?;
                    return if skipped == length.into() { Ok(0) } else { Err(ErrorKind::UnexpectedEof.into()) };
                }
                Err(FrameDecoderError::WindowSizeTooBig { .. }) => {
                    return Err(io::Error::new(ErrorKind::OutOfMemory, "over the limit"));
                }
                Err(error) => return Err(io::Error::other(error)),
            }
        }
        while decoder.can_collect() == 0 && !decoder.is_finished() {
            let held = (decoder.blocks_decoded() as u64 * MAX_BLOCK).min(self.window.unwrap_or(0));
            let buffer = (held + MAX_BLOCK).next_power_of_two();
            if buffer > std::mem::replace(&mut self.probed, buffer) {
                probe_memory((buffer + 8 * MAX_BLOCK) as usize).map_err(|_| ErrorKind::OutOfMemory)?;
            }
            decoder.decode_blocks(&mut *stored, BlockDecodingStrategy::UptoBlocks(1)).map_err(io::Error::other)?;
        }
        match (decoder.read(room)?, decoder.get_checksum_from_data()) {
            (0, stated @ Some(_)) if stated != decoder.get_calculated_checksum() => {
                Err(io::Error::other("its checksum does not match"))
            }
            (count, _) => Ok(count),
        }
    }
}
