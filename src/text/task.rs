//! What one input is to be read as.

use std::path::Path;

use crate::{Document, Error};

/// How much the sink keeps. A reader checks the rest, but does not put it together.
#[derive(Clone, Copy, PartialEq, PartialOrd)]
pub enum Detail {
    Structure,
    /// Text then runs on through comments and processing instructions.
    Values,
    Everything,
}

#[cfg_attr(not(any(feature = "xml", feature = "json")), allow(dead_code))]
pub struct Task<'a> {
    /// The path of the file, or nothing.
    pub name: &'a Path,
    /// A stated format, which is held to strictly.
    pub format: Option<Document>,
    pub encoding: Option<&'a str>,
    pub detail: Detail,
    /// Whether a node for the file is open, to take the top-level nodes.
    pub in_collection: bool,
    /// The format of the collection, and the file that settled it.
    pub like: Option<(Document, &'a Path)>,
    pub names_errors: bool,
}

impl Task<'_> {
    /// The error of a fault that lies with the input.
    pub fn blame(&self, error: Error) -> Error {
        if self.names_errors { error.in_file(self.name) } else { error }
    }
}
