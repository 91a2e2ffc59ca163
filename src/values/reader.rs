//! Reads many values of one tree.

use std::ops::Range;

use crate::{Label, Node, Result, Tree};

/// Reads the store's columns, for as long as one call of the library lasts. A column belongs to a
/// label, and knows the numbers of its nodes, so that none of this touches the DAG.
pub(crate) struct ValueReader<'a> {
    _bytes: &'a [u8],
}

impl<'a> ValueReader<'a> {
    /// Allocates nothing.
    pub fn new<B: AsRef<[u8]>>(tree: &'a Tree<B>) -> Self {
        Self { _bytes: tree.as_bytes() }
    }

    /// What the store has for node `x`, whose label is `label`. Nodes of one label are quickest in
    /// ascending order.
    pub fn get(&mut self, _x: Node, _label: Label) -> Result<Option<&[u8]>> {
        Ok(None)
    }

    /// The number of values in a label's column.
    pub fn count(&self, _label: Label) -> u64 {
        0
    }

    /// Gives `found` each node in `nodes` that has this label and a value that passes `test`, in
    /// ascending order, until `found` gives `false`. A repeated value is mostly tested once.
    pub fn scan(
        &mut self,
        _label: Label,
        _nodes: Range<Node>,
        _test: &mut dyn FnMut(&[u8]) -> Result<bool>,
        _found: &mut dyn FnMut(Node) -> Result<bool>,
    ) -> Result<()> {
        Ok(())
    }

    /// [`scan`](Self::scan) for one value, which is faster.
    pub fn find(
        &mut self,
        label: Label,
        nodes: Range<Node>,
        value: &[u8],
        found: &mut dyn FnMut(Node) -> Result<bool>,
    ) -> Result<()> {
        self.scan(label, nodes, &mut |other| Ok(other == value), found)
    }
}
