//! Why a query or a pattern matches nothing.

use super::{Borrowed, Scope};
use crate::{Node, Result, Tree};

pub(super) fn query(_: &Borrowed<'_>, _text: &str, _context: Node, _: &Scope<'_>) -> Result<Option<String>> {
    Ok(None)
}

impl<B: AsRef<[u8]>> Tree<B> {
    /// For a pattern of [`Tree::select`] that matches nothing, a sentence on why, if the tree shows it.
    pub fn explain_pattern(&self, _pattern: impl AsRef<[u8]>) -> Result<Option<String>> {
        Ok(None)
    }
}
