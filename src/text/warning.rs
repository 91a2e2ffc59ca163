//! What a reader accepted although it departs from the format.

use std::fmt::{self, Display};
use std::path::PathBuf;

/// Something that was read leniently or left out, and what became of it.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Warning {
    /// The file of a collection that it is about.
    pub path: Option<PathBuf>,
    /// The line and the column where it was first met, from 1.
    pub place: Option<(u64, u64)>,
    /// What was met, and whether it is kept.
    pub message: String,
}

impl Display for Warning {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        if let Some(path) = &self.path {
            write!(f, "{}: ", path.display())?;
        }
        if let Some((line, column)) = self.place {
            write!(f, "line {line}, column {column}: ")?;
        }
        f.write_str(&self.message)
    }
}
