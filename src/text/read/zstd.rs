//! One frame of zstd. The decoder leaves skippable frames and the checksum to its caller.

use std::io::{self, ErrorKind, Read};

use ruzstd::decoding::errors::{FrameDecoderError, ReadFrameHeaderError};
use ruzstd::decoding::{BlockDecodingStrategy, FrameDecoder};

pub struct Frame {
    decoder: FrameDecoder,
    started: bool,
}

impl Frame {
    pub fn new(max_window: u32) -> Self {
        let mut decoder = FrameDecoder::new();
        decoder.set_max_window_size(max_window.into());
        Self { decoder, started: false }
    }

    /// Gives 0 at the frame's end. Too large a window is [`ErrorKind::OutOfMemory`].
    pub fn read(&mut self, stored: &mut impl Read, room: &mut [u8]) -> io::Result<usize> {
        let decoder = &mut self.decoder;
        if !std::mem::replace(&mut self.started, true) {
            match decoder.init(&mut *stored) {
                Ok(()) => {}
                Err(FrameDecoderError::ReadFrameHeaderError(ReadFrameHeaderError::SkipFrame { length, .. })) => {
                    let skipped = io::copy(&mut stored.take(length.into()), &mut io::sink())?;
                    return if skipped == length.into() { Ok(0) } else { Err(ErrorKind::UnexpectedEof.into()) };
                }
                Err(FrameDecoderError::WindowSizeTooBig { .. }) => return Err(ErrorKind::OutOfMemory.into()),
                Err(error) => return Err(io::Error::other(error)),
            }
        }
        while decoder.can_collect() == 0 && !decoder.is_finished() {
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
