//! JSONPath (RFC 9535).
//!
//! [`parse`] gives a [`syntax`] tree, and [`select`] applies its segments with an [`engine`]. A selector
//! starts by walking: [`lookup`] and [`nodes`] find children, and [`filter`] tests them. A walk that proves
//! long goes on as a [`sweep`] over the DAG and the store, which gives the results of a run of names and
//! wildcards ([`leap`]), or the few places where a filter or a descendant segment can match ([`clues`]).

mod children;
mod clues;
mod descend;
mod engine;
mod filter;
mod iregexp;
mod leap;
mod lookup;
mod nodes;
mod parse;
mod scanner;
mod select;
mod sweep;
pub(super) mod syntax;
mod value;

pub(super) use nodes::has_members;

use super::budget::Budget;
use super::{Borrowed, Scope, Visit};
use crate::{Document, Error, Node, Result};
use engine::Engine;
use syntax::{Path, Segment, Tables};

#[derive(Debug)]
pub(super) struct Program {
    pub path: Path,
    pub tables: Tables,
}

impl Program {
    pub fn parse(text: &str) -> Result<Self> {
        parse::parse(text).map(|(path, tables)| Self { path, tables })
    }

    pub fn run(&self, tree: &Borrowed<'_>, context: Node, scope: &Scope<'_>, visit: Visit<'_>) -> Result<()> {
        self.start(tree, context, scope, |engine, segments, x| engine.select(segments, x, visit))
    }

    pub fn count(&self, tree: &Borrowed<'_>, context: Node, scope: &Scope<'_>) -> Result<u64> {
        self.start(tree, context, scope, |engine, segments, x| Ok(engine.tally(segments, x, u64::MAX)?.count))
    }

    fn start<T>(
        &self,
        tree: &Borrowed<'_>,
        context: Node,
        scope: &Scope<'_>,
        run: impl for<'a> FnOnce(&mut Engine<'a>, &'a [Segment], Node) -> Result<T>,
    ) -> Result<T> {
        if !matches!(tree.document(), Document::Json | Document::JsonLines) {
            return Err(Error::InvalidArgument { cause: "JSONPath needs a tree of JSON; other trees take XPath" });
        }
        let budget = Budget::new(scope);
        let mut engine = Engine::new(tree, &self.tables, scope, &budget)?;
        let x = if self.path.absolute.is_some() { 0 } else { engine.value_node(context)? };
        run(&mut engine, &self.path.segments, x)
    }
}
