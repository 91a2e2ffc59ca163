//! Text for people, allocated fallibly.

use std::fmt::{self, Write};

use crate::{Error, Result};

struct Growing(String);

impl Write for Growing {
    fn write_str(&mut self, text: &str) -> fmt::Result {
        self.0.try_reserve(text.len()).map_err(|_| fmt::Error)?;
        self.0.push_str(text);
        Ok(())
    }
}

/// `format!` that can fail.
pub(super) fn text(parts: fmt::Arguments<'_>) -> Result<String> {
    let mut text = Growing(String::new());
    text.write_fmt(parts).map_err(|_| Error::OutOfMemory)?;
    Ok(text.0)
}

/// The error for a fault at a byte of the query.
#[cold]
pub(super) fn refuse(position: usize, cause: fmt::Arguments<'_>) -> Error {
    text(cause).map_or_else(|error| error, |cause| Error::QuerySyntax { position: position as u64, cause })
}
