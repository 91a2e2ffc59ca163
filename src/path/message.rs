//! Text for people, allocated fallibly.

use std::fmt::{self, Write};

use crate::{Error, Result};

/// A string whose writes fail for lack of memory.
#[derive(Default)]
pub(super) struct Growing(String);

impl Growing {
    pub fn finish(self, written: fmt::Result) -> Result<String> {
        written.map(|()| self.0).map_err(|_| Error::OutOfMemory)
    }
}

impl Write for Growing {
    fn write_str(&mut self, text: &str) -> fmt::Result {
        self.0.try_reserve(text.len()).map_err(|_| fmt::Error)?;
        self.0.push_str(text);
        Ok(())
    }
}

/// `format!` that can fail.
pub(super) fn text(parts: fmt::Arguments<'_>) -> Result<String> {
    let mut text = Growing::default();
    let written = text.write_fmt(parts);
    text.finish(written)
}

pub(super) fn copy(original: &str) -> Result<String> {
    text(format_args!("{original}"))
}

/// The error for a fault at a byte of the query.
#[cold]
pub(super) fn refuse(position: usize, cause: fmt::Arguments<'_>) -> Error {
    text(cause).map_or_else(|error| error, |cause| Error::QuerySyntax { position: position as u64, cause })
}
