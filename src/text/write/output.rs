//! A write buffer whose allocation can fail, which `BufWriter`'s cannot.

use std::fmt::{self, Display};
use std::io::{self, Write};

use crate::{Result, memory};

const CAPACITY: usize = 32 << 10;

/// Short texts are copied as this many bytes, which takes no call and no branch on their length.
pub const STEP: usize = 32;

/// Takes text piece by piece.
pub trait Put {
    fn put_bytes(&mut self, text: &[u8]) -> Result<()>;
}

impl Put for Vec<u8> {
    fn put_bytes(&mut self, text: &[u8]) -> Result<()> {
        self.try_reserve(text.len())?;
        self.extend_from_slice(text);
        Ok(())
    }
}

pub struct Output<'a> {
    sink: &'a mut dyn Write,
    buffer: Vec<u8>,
    length: usize,
}

impl<'a> Output<'a> {
    pub fn new(sink: &'a mut dyn Write) -> Result<Self> {
        Ok(Self { sink, buffer: memory::filled(CAPACITY, 0)?, length: 0 })
    }

    #[inline(always)]
    pub fn put(&mut self, text: impl AsRef<[u8]>) -> Result<()> {
        let text = text.as_ref();
        match self.buffer.get_mut(self.length..self.length + text.len()) {
            Some(room) => room.copy_from_slice(text),
            None => return self.put_beyond(text),
        }
        self.length += text.len();
        Ok(())
    }

    /// Writes the first `length` bytes of `text`.
    #[inline(always)]
    pub fn put_start(&mut self, text: &[u8], length: usize) -> Result<()> {
        match (self.buffer.get_mut(self.length..self.length + STEP), text.get(..STEP)) {
            (Some(room), Some(text)) if length <= STEP => room.copy_from_slice(text),
            _ => return self.put(&text[..length]),
        }
        self.length += length;
        Ok(())
    }

    #[cold]
    fn put_beyond(&mut self, text: &[u8]) -> Result<()> {
        Ok(self.write_all(text)?)
    }

    fn drain(&mut self) -> io::Result<()> {
        self.sink.write_all(&self.buffer[..std::mem::take(&mut self.length)])
    }
}

impl Put for Output<'_> {
    #[inline(always)]
    fn put_bytes(&mut self, text: &[u8]) -> Result<()> {
        self.put(text)
    }
}

impl Write for Output<'_> {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        if self.length == CAPACITY {
            self.drain()?;
        }
        let length = (&mut self.buffer[self.length..]).write(bytes)?;
        self.length += length;
        Ok(length)
    }

    fn flush(&mut self) -> io::Result<()> {
        self.drain()?;
        self.sink.flush()
    }
}

/// Shows bytes that are not text.
pub struct Hex<'a>(pub &'a [u8]);

impl Display for Hex<'_> {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        self.0.iter().try_for_each(|byte| write!(f, "{byte:02x}"))
    }
}
