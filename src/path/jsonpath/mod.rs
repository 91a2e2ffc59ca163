//! JSONPath.

use super::{Borrowed, Scope, Visit};
use crate::{Error, Node, Result};

#[derive(Debug)]
pub(super) enum Program {}

impl Program {
    pub fn parse(_text: &str) -> Result<Self> {
        Err(Error::InvalidArgument { cause: "this library has no JSONPath" })
    }

    pub fn run(&self, _: &Borrowed<'_>, _context: Node, _: &Scope<'_>, _: Visit<'_>) -> Result<()> {
        match *self {}
    }
}
