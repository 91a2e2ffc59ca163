//! A reader's error before it has a line and a column.

use std::collections::TryReserveError;
use std::fmt::{self, Display, Write};
use std::io;

use crate::Error;

pub type Parsed<T> = Result<T, Fault>;

/// `at` is a byte offset in the text that the failing function was given.
pub enum Fault {
    Syntax {
        at: usize,
        cause: String,
    },
    Limit {
        at: usize,
        cause: String,
    },
    /// Reading failed.
    Input(io::Error),
    /// A lack of memory, or an error of the sink or the caller.
    Other(Error),
}

/// A [`Fault::Syntax`] from an offset and a format string.
macro_rules! syntax {
    ($at:expr, $($cause:tt)+) => {
        $crate::text::read::fault::Fault::syntax($at, format_args!($($cause)+))
    };
}
pub(super) use syntax;

impl Fault {
    #[cold]
    pub fn syntax(at: usize, cause: fmt::Arguments) -> Self {
        message(cause).map_or_else(Self::Other, |cause| Self::Syntax { at, cause })
    }

    #[cold]
    pub fn limit(at: usize, cause: fmt::Arguments) -> Self {
        message(cause).map_or_else(Self::Other, |cause| Self::Limit { at, cause })
    }

    /// The same fault, seen from a text in which the faulty one starts at `start`.
    pub fn shifted(mut self, start: usize) -> Self {
        if let Self::Syntax { at, .. } | Self::Limit { at, .. } = &mut self {
            *at += start;
        }
        self
    }

    /// The same fault with a remark after its cause, moved to `place` if one is given.
    pub fn noted(self, place: Option<usize>, note: fmt::Arguments) -> Self {
        match self {
            Self::Syntax { at, cause } => syntax!(place.unwrap_or(at), "{cause} ({note})"),
            Self::Limit { at, cause } => Self::limit(place.unwrap_or(at), format_args!("{cause} ({note})")),
            other => other,
        }
    }
}

impl From<Error> for Fault {
    fn from(error: Error) -> Self {
        Self::Other(error)
    }
}

impl From<TryReserveError> for Fault {
    fn from(error: TryReserveError) -> Self {
        Self::Other(error.into())
    }
}

/// `format!` that fails, and does not abort, for lack of memory.
pub fn message(arguments: fmt::Arguments) -> Result<String, Error> {
    struct Message(String);
    impl Write for Message {
        fn write_str(&mut self, text: &str) -> fmt::Result {
            super::append(&mut self.0, text).map_err(|_| fmt::Error)
        }
    }
    let mut message = Message(String::new());
    message.write_fmt(arguments).map_err(|_| Error::OutOfMemory)?;
    Ok(message.0)
}

/// A piece of the document, made short and harmless enough to quote in a message.
pub struct Excerpt<'a>(pub &'a str);

impl Display for Excerpt<'_> {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        const LONGEST: usize = 120;
        let mut chars = self.0.chars();
        for c in chars.by_ref().take(LONGEST) {
            if c.is_control() { write!(f, "{}", c.escape_debug()) } else { f.write_char(c) }?;
        }
        chars.next().map_or(Ok(()), |_| f.write_str("..."))
    }
}
