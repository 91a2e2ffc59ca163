//! XPath 1.0.

use super::{Answer, Borrowed, Scope, Visit};
use crate::{Error, Node, Result};

#[derive(Debug)]
pub(super) enum Program {}

impl Program {
    pub fn parse(_text: &str) -> Result<Self> {
        Err(Error::InvalidArgument { cause: "this library has no XPath 1.0" })
    }

    pub fn run(&self, _: &Borrowed<'_>, _context: Node, _: &Scope<'_>, _: Visit<'_>) -> Result<Option<Answer>> {
        match *self {}
    }

    pub fn count(&self, _: &Borrowed<'_>, _context: Node, _: &Scope<'_>) -> Result<Option<u64>> {
        match *self {}
    }

    pub fn mentions(&self) -> &[super::Mention] {
        match *self {}
    }
}
