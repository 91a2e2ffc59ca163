//! A write buffer whose allocation can fail, which `BufWriter`'s cannot.

use std::fmt::{self, Display};
use std::io::{self, Write};

use crate::{Result, memory};

const CAPACITY: usize = 32 << 10;

pub struct Output<'a> {
    sink: &'a mut dyn Write,
    buffer: Vec<u8>,
}

impl<'a> Output<'a> {
    pub fn new(sink: &'a mut dyn Write) -> Result<Self> {
        Ok(Self { sink, buffer: memory::with_capacity(CAPACITY)? })
    }

    pub fn put(&mut self, text: impl AsRef<[u8]>) -> Result<()> {
        Ok(self.write_all(text.as_ref())?)
    }

    pub fn finish(mut self) -> Result<()> {
        Ok(self.flush()?)
    }

    fn drain(&mut self) -> io::Result<()> {
        self.sink.write_all(&self.buffer)?;
        self.buffer.clear();
        Ok(())
    }
}

impl Write for Output<'_> {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        if self.buffer.len() == CAPACITY {
            self.drain()?;
        }
        let length = bytes.len().min(CAPACITY - self.buffer.len());
        self.buffer.extend_from_slice(&bytes[..length]);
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
