//! Python's file objects as Rust's, and outputs of either kind.

use std::io::{self, BufWriter, Read, Write};
use std::path::PathBuf;

use pyo3::prelude::*;
use pyo3::pybacked::PyBackedBytes;
use pyo3::types::PyBytes;

use crate::errors::{Outcome, in_file};
use crate::interrupt::{Watch, watched};

/// The bytes that cross at once. Each crossing takes the GIL.
const PIECE: usize = 1 << 20;

/// Stands in for the exception that the watch has kept.
fn raised() -> io::Error {
    io::Error::other("Python raised an exception")
}

/// Reads through a function that takes a length and gives about that many bytes.
pub struct Source<'a> {
    read: &'a Py<PyAny>,
    watch: &'a Watch,
    piece: Option<io::Cursor<PyBackedBytes>>,
}

impl<'a> Source<'a> {
    pub fn new(read: &'a Py<PyAny>, watch: &'a Watch) -> Self {
        Self { read, watch, piece: None }
    }
}

impl Read for Source<'_> {
    fn read(&mut self, room: &mut [u8]) -> io::Result<usize> {
        let left = self.piece.take().filter(|piece| piece.position() < piece.get_ref().len() as u64);
        let next = || self.watch.call(|py| Ok(io::Cursor::new(self.read.call1(py, (PIECE,))?.extract(py)?)));
        self.piece.insert(left.or_else(next).ok_or_else(raised)?).read(room)
    }
}

/// A path, or a function that takes bytes and writes them all.
#[derive(FromPyObject)]
pub enum Output {
    Path(PathBuf),
    Function(Py<PyAny>),
}

/// Writes through a function.
pub struct Sink<'a>(pub &'a Py<PyAny>, pub &'a Watch);

impl Write for Sink<'_> {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        let piece = &bytes[..bytes.len().min(PIECE)];
        let write = |py: Python<'_>| self.0.call1(py, (PyBytes::new(py, piece),)).map(|_| piece.len());
        self.1.call(write).ok_or_else(raised)
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}

/// Looks at the watch before each write.
struct Watchful<'a, W>(W, &'a Watch);

impl<W: Write> Write for Watchful<'_, W> {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        self.1.check().map_err(|_| raised())?;
        self.0.write(&bytes[..bytes.len().min(PIECE)])
    }

    fn flush(&mut self) -> io::Result<()> {
        self.0.flush()
    }
}

impl Output {
    /// Has `write` fill the output, without the GIL. A path is replaced atomically.
    pub fn fill(&self, py: Python<'_>, write: impl FnOnce(&mut dyn Write) -> tdag::Result<()> + Send) -> Outcome {
        watched(py, |watch| match self {
            Self::Path(path) => {
                tdag::write_atomically(path, |file| write(&mut Watchful(file, watch))).map_err(in_file(path))
            }
            Self::Function(function) => {
                let mut sink = BufWriter::with_capacity(PIECE, Sink(function, watch));
                write(&mut sink)?;
                Ok(sink.flush()?)
            }
        })
    }
}
