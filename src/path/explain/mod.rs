//! Why a query or a pattern matches nothing. The reasons come from running parts of it, so they hold
//! for the tree at hand.

/// Gives a hint, formatted as by `format!`.
macro_rules! hint {
    ($($parts:tt)*) => { $crate::path::message::text(format_args!($($parts)*)).map(Some) };
}

mod json;
mod labels;
mod nearest;
mod pattern;
mod probe;
mod xml;

use super::Scope;
use super::query::{Program, Query};
use crate::{Error, Node, Result, Tree};
use probe::Probe;

impl Query {
    /// For a query that gave no nodes, a sentence on why, if the tree shows it: a name that it lacks and
    /// the nearest one that it has, or a step that meets the wrong kind of node. It is for the
    /// command, and no part of the stable interface.
    #[doc(hidden)]
    pub fn explain_empty<B: AsRef<[u8]>>(
        &self,
        tree: &Tree<B>,
        context: Node,
        scope: &Scope<'_>,
    ) -> Result<Option<String>> {
        tree.buffer().check(context)?;
        let probe = Probe { tree: &tree.borrowed(), context, scope };
        let hint = match &self.program {
            Program::XPath(program) => xml::explain(&probe, &self.text, program.mentions()),
            Program::JsonPath(program) => json::explain(&probe, &self.text, program, 0),
        };
        match hint {
            Err(Error::WorkLimit { .. } | Error::QueryLimit { .. } | Error::NeedsValues { .. }) => Ok(None),
            hint => hint,
        }
    }
}

impl<B: AsRef<[u8]>> Tree<B> {
    /// For a pattern of [`Tree::select`] that matches nothing, a sentence on why, if the tree shows it.
    #[doc(hidden)]
    pub fn explain_pattern(&self, pattern: impl AsRef<[u8]>) -> Result<Option<String>> {
        pattern::explain(&self.borrowed(), pattern.as_ref())
    }
}
