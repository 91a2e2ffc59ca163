//! Trees with values: the shape goes to `compress`, and the values to `values`.

mod builder;

use std::io::Write;

pub use builder::{Builder, Event};

use crate::sink::Sink;
use crate::{Document, Error, Kind, Options, Result};

const UNBUILT: Error = Error::InvalidArgument { cause: "this library has no store for values" };

/// Packs a document, and writes the buffer to `output` as it goes. The root of XML must be a
/// [`Kind::Document`] or a [`Kind::Collection`].
pub(crate) struct Packer<'a> {
    _output: &'a mut dyn Write,
}

impl<'a> Packer<'a> {
    pub fn new(_options: &Options, output: &'a mut dyn Write) -> Result<Self> {
        Ok(Self { _output: output })
    }

    /// Writes the rest, once the root is closed. Gives the number of nodes and of bytes written.
    pub fn finish(self, _document: Document) -> Result<(u64, u64)> {
        Err(UNBUILT)
    }
}

impl Sink for Packer<'_> {
    fn open(&mut self, _: Kind, _: &[u8]) -> Result<()> {
        Err(UNBUILT)
    }

    fn open_records(&mut self) -> Result<()> {
        Err(UNBUILT)
    }

    fn close(&mut self) -> Result<()> {
        Err(UNBUILT)
    }

    fn leaf(&mut self, _: Kind, _: &[u8]) -> Result<()> {
        Err(UNBUILT)
    }

    fn attribute(&mut self, _: &[u8], _: &[u8]) -> Result<()> {
        Err(UNBUILT)
    }

    fn instruction(&mut self, _: &[u8], _: &[u8]) -> Result<()> {
        Err(UNBUILT)
    }

    fn wrap_in_records(&mut self) -> Result<()> {
        Err(UNBUILT)
    }
}
