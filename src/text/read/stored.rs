//! The input's bytes as they are stored: buffered, counted, and open to a look ahead.

use std::io::{self, BufRead, ErrorKind, Read};

use super::fault::Fault;
use crate::{Result, memory};

const CAPACITY: usize = 32 << 10;

/// Is told how many more bytes were read, and may stop the work.
pub type Advance<'a> = &'a mut dyn FnMut(u64) -> Result<()>;

pub struct Stored<'a> {
    reader: &'a mut dyn Read,
    advance: Advance<'a>,
    buffer: Vec<u8>,
    start: usize,
    end: usize,
    ended: bool,
    /// Why reading failed. It waits here, since a decompressor would pass it off as its own.
    pub failure: Option<Fault>,
}

impl<'a> Stored<'a> {
    pub fn new(reader: &'a mut dyn Read, advance: Advance<'a>) -> Result<Self> {
        Ok(Self {
            reader,
            advance,
            buffer: memory::filled(CAPACITY, 0)?,
            start: 0,
            end: 0,
            ended: false,
            failure: None,
        })
    }

    /// Whether more was asked for than the input holds.
    pub fn is_exhausted(&self) -> bool {
        self.ended && self.start == self.end
    }

    /// At least the next `length` bytes, or all that are left.
    pub fn peek(&mut self, length: usize) -> io::Result<&[u8]> {
        while self.end - self.start < length && !self.ended {
            self.buffer.copy_within(self.start..self.end, 0);
            (self.start, self.end) = (0, self.end - self.start);
            let mut buffer = std::mem::take(&mut self.buffer);
            let count = self.fetch(&mut buffer[self.end..]);
            self.buffer = buffer;
            self.end += count?;
        }
        Ok(&self.buffer[self.start..self.end])
    }

    /// Reports progress, which gives the caller a chance to stop the work.
    pub fn advance(&mut self, bytes: usize) -> io::Result<()> {
        (self.advance)(bytes as u64).map_err(|error| self.fail(error.into()))
    }

    fn fail(&mut self, fault: Fault) -> io::Error {
        self.failure.get_or_insert(fault);
        ErrorKind::Other.into()
    }

    fn fetch(&mut self, room: &mut [u8]) -> io::Result<usize> {
        loop {
            match self.reader.read(room) {
                Ok(count) => {
                    self.ended = count == 0;
                    return self.advance(count).map(|()| count);
                }
                Err(error) if error.kind() == ErrorKind::Interrupted => self.advance(0)?,
                Err(error) => return Err(self.fail(Fault::Input(error))),
            }
        }
    }
}

impl Read for Stored<'_> {
    fn read(&mut self, room: &mut [u8]) -> io::Result<usize> {
        if self.start == self.end && room.len() >= CAPACITY && !self.ended {
            return self.fetch(room);
        }
        let count = self.fill_buf()?.read(room)?;
        self.consume(count);
        Ok(count)
    }
}

impl BufRead for Stored<'_> {
    fn fill_buf(&mut self) -> io::Result<&[u8]> {
        self.peek(1)
    }

    fn consume(&mut self, count: usize) {
        self.start += count;
    }
}
