//! The choices that a build offers.

use super::names::Names;
use crate::{Label, Result};

/// The order in which clusters are merged. Both give the same answers.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum MergeOrder {
    /// The commonest pairs of clusters first. Gives the smaller and quicker buffer on most trees.
    #[default]
    FrequentPairs,
    /// The rounds of Bille, Gørtz, Landau and Weimann, which look only at the tree's shape. They always
    /// give a top DAG and, without values, a buffer of format 1.
    Greedy,
}

/// What a build favours. Every choice gives the same answers, each in O(log n) time.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Tuning {
    /// The smallest buffer, with slower queries.
    Small,
    /// Quick queries for a modest price in bytes.
    #[default]
    Balanced,
    /// The quickest queries, for about a bit and a half more for each node.
    Fast,
}

/// How to build a tree. The same input and options always give the same bytes.
///
/// ```
/// use tdag::{NO_NODE, Options, Tree, Tuning};
///
/// let mut options = Options::new();
/// options.set_tuning(Tuning::Small).set_name(7, "root")?;
/// let tree = Tree::from_parents(&[NO_NODE, 0], Some(&[7, 8]), &options)?;
/// assert_eq!(tree.label("root"), Some(7));
/// # Ok::<(), tdag::Error>(())
/// ```
#[derive(Clone, Debug, Default)]
pub struct Options {
    pub(super) merge_order: MergeOrder,
    pub(crate) tuning: Tuning,
    pub(crate) threads: usize,
    pub(super) names: Names,
}

/// The options that the streams need.
#[derive(Clone, Copy)]
pub(super) struct Settings {
    pub merge_order: MergeOrder,
    pub tuning: Tuning,
    pub threads: usize,
    /// Nodes gathered between contractions, at 8 bytes each. A larger window sees rarer repeats.
    pub window: usize,
}

impl Options {
    pub(super) fn settings(&self, window: usize) -> Settings {
        Settings { merge_order: self.merge_order, tuning: self.tuning, threads: self.threads, window }
    }

    /// The defaults: frequent pairs first, balanced, no threads and no names.
    pub fn new() -> Self {
        Self::default()
    }

    /// Chooses the merge order.
    pub fn set_merge_order(&mut self, order: MergeOrder) -> &mut Self {
        self.merge_order = order;
        self
    }

    /// Chooses between a smaller buffer and quicker queries.
    pub fn set_tuning(&mut self, tuning: Tuning) -> &mut Self {
        self.tuning = tuning;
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
