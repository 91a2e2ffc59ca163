//! The choices that a build offers.

use super::names::Names;
use crate::{Label, Result};

/// The order in which clusters are merged. Both write the same format.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum MergeOrder {
    /// The commonest pairs of clusters first. Gives the smaller buffer on most trees.
    #[default]
    FrequentPairs,
    /// The rounds of Bille, Gørtz, Landau and Weimann, which look only at the tree's shape.
    Greedy,
}

/// How to build a tree. The same input and options always give the same bytes.
#[derive(Clone, Debug, Default)]
pub struct Options {
    pub(super) merge_order: MergeOrder,
    pub(crate) threads: usize,
    pub(super) names: Names,
}

impl Options {
    /// The defaults: frequent pairs first, no threads and no names.
    pub fn new() -> Self {
        Self::default()
    }

    /// Chooses the merge order.
    pub fn set_merge_order(&mut self, order: MergeOrder) -> &mut Self {
        self.merge_order = order;
        self
    }

    /// Lets [`MergeOrder::FrequentPairs`] work on up to this many threads, the caller's included.
    /// With 0 or 1, none is started. The bytes do not depend on it.
    pub fn set_threads(&mut self, threads: usize) -> &mut Self {
        self.threads = threads;
        self
    }

    /// Stores a name for a label in the buffer. A label has one name, and a name one label:
    /// anything else is [`Error::DuplicateName`](crate::Error::DuplicateName).
    pub fn set_name(&mut self, label: Label, name: impl AsRef<[u8]>) -> Result<()> {
        self.names.insert(label, name.as_ref())
    }
}
