//! Strings that are made without aborting.

use std::fmt::{self, Write};

use crate::Error;

/// A string that reports a lack of memory as it is written to.
struct Text(String);

impl Write for Text {
    fn write_str(&mut self, text: &str) -> fmt::Result {
        self.0.try_reserve(text.len()).map_err(|_| fmt::Error)?;
        self.0.write_str(text)
    }
}

/// `to_string` that can fail.
pub(super) fn shown(what: impl fmt::Display) -> crate::Result<String> {
    let mut text = Text(String::new());
    write!(text, "{what}").map_err(|_| Error::OutOfMemory)?;
    Ok(text.0)
}
