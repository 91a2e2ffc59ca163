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

    pub fn count(&self, _: &Borrowed<'_>, _context: Node, _: &Scope<'_>) -> Result<u64> {
        match *self {}
    }
}

impl<B: AsRef<[u8]>> crate::Tree<B> {
    /// The value of the last member of an object with this key.
    pub fn member(&self, object: Node, key: impl AsRef<[u8]>) -> Result<Option<Node>> {
        let (mut child, mut found) = (self.first_child(object)?, None);
        while let Some(x) = child {
            found = if self.node_name(x)?.as_deref() == Some(key.as_ref()) { Some(x + 1) } else { found };
            child = self.next_sibling(x)?;
        }
        Ok(found)
    }

    /// The element of an array that has `index` elements before it.
    pub fn item(&self, array: Node, index: u64) -> Result<Option<Node>> {
        self.child_index()?.child(array, index)
    }

    /// The number of elements or members.
    pub fn item_count(&self, x: Node) -> Result<u64> {
        self.child_index()?.child_count(x)
    }
}
