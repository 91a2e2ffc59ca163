//! Runs parts of a query.

use std::fmt;

use crate::memory::TryPush;
use crate::path::query::Query;
use crate::path::{Borrowed, Scope, message};
use crate::{Error, Node, Result};

/// The results of a part that are looked at.
const SAMPLE: usize = 256;

pub struct Probe<'a> {
    pub tree: &'a Borrowed<'a>,
    pub context: Node,
    pub scope: &'a Scope<'a>,
}

impl Probe<'_> {
    /// The first results. A part that is no query by itself has none.
    fn first(&self, count: usize, query: fmt::Arguments<'_>) -> Result<Vec<Node>> {
        let mut nodes = Vec::new();
        match Query::new(&message::text(query)?, self.tree.document()) {
            Ok(query) => {
                query.for_each(self.tree, self.context, self.scope, |x| {
                    nodes.try_push(x).map(|()| nodes.len() < count)
                })?;
            }
            Err(Error::QuerySyntax { .. }) => {}
            Err(error) => return Err(error),
        }
        Ok(nodes)
    }

    pub fn sample(&self, query: fmt::Arguments<'_>) -> Result<Vec<Node>> {
        self.first(SAMPLE, query)
    }

    pub fn matches(&self, query: fmt::Arguments<'_>) -> Result<bool> {
        self.first(1, query).map(|nodes| !nodes.is_empty())
    }
}
