//! Typed reads of the sections. Every method takes any argument: one that is out of range gives a
//! meaningless value, never a panic. The reads of the top are in [`blocks`](super::blocks), and those
//! of the literals in [`pool`](super::pool).

use super::bits::{Field, Packed, read, word};
use super::cluster::Merge;
use super::kernel::Kernel;
use super::layout::Layout;
use crate::{Error, Label, Node, Result};

/// A tree's bytes with their parsed header.
#[derive(Clone, Copy)]
pub(crate) struct Buffer<'a> {
    pub bytes: &'a [u8],
    pub layout: &'a Layout,
}

impl<'a> Buffer<'a> {
    #[inline(always)]
    pub fn view<K: Kernel>(self, kernel: K) -> View<'a, K> {
        View { bytes: self.bytes, layout: self.layout, kernel }
    }

    /// Runs `work` on a portable kernel, out of line so that it does not weigh on the tuned path.
    #[inline(never)]
    pub fn run<K: Kernel, T>(self, kernel: K, work: impl FnOnce(View<'a, K>) -> T) -> T {
        work(self.view(kernel))
    }

    /// Refuses a node outside the tree.
    #[inline(always)]
    pub fn check(self, node: Node) -> Result<()> {
        let count = self.layout.nodes;
        if node < count { Ok(()) } else { Err(Error::NodeOutOfRange { node, count }) }
    }
}

/// A buffer read through one kernel.
#[derive(Clone, Copy)]
pub(crate) struct View<'a, K> {
    pub(super) bytes: &'a [u8],
    pub layout: &'a Layout,
    pub(super) kernel: K,
}

impl<K: Kernel> View<'_, K> {
    #[inline(always)]
    pub(super) fn get(self, array: Packed, index: u64) -> u64 {
        self.kernel.get(self.bytes, array, index)
    }

    /// Runs a step that most queries skip. Whatever it calls must be `#[inline(always)]`, as must it.
    #[inline(always)]
    pub fn apart<T>(self, work: impl FnOnce(Self) -> T) -> T {
        K::apart(self, work)
    }

    #[inline(always)]
    pub fn is_leaf(self, symbol: u64) -> bool {
        symbol < self.layout.first_merge
    }

    /// Whether a cluster is a leaf or a literal.
    #[inline(always)]
    pub fn is_spelled(self, cluster: u64) -> bool {
        cluster < self.layout.first_unspelled
    }

    #[inline(always)]
    pub fn is_tail(self, symbol: u64) -> bool {
        symbol >= self.layout.first_tail
    }

    /// The label of a leaf cluster's node.
    #[inline(always)]
    pub fn label(self, leaf: u64) -> Label {
        let labels = self.layout.labels;
        (if labels.width == 0 { leaf / 2 } else { self.get(labels, leaf / 2) }) as Label
    }

    /// Turns each rank into its label.
    #[inline(always)]
    pub fn label_ranks(self, ranks: &mut [u64]) {
        if self.layout.labels.width > 0 {
            for rank in ranks {
                *rank = self.get(self.layout.labels, *rank);
            }
        }
    }

    #[inline(always)]
    pub fn merge(self, cluster: u64) -> Merge {
        let records = &self.layout.records;
        let (shape_at, links_at) = if K::NARROW {
            let offset = (cluster as u32).wrapping_mul(records.stride);
            (offset.wrapping_add(records.origins[0]).into(), offset.wrapping_add(records.origins[1]).into())
        } else {
            let index = cluster.wrapping_sub(self.layout.first_merge);
            let at = records.at.wrapping_add(index.wrapping_mul(records.stride.into()));
            (at, at.wrapping_add(records.links.into()))
        };
        let (shape, links) = ((shape_at, word(self.bytes, shape_at)), (links_at, word(self.bytes, links_at)));
        Merge {
            left: self.field(links, records.left),
            right: self.field(links, records.right),
            split: self.field(shape, records.split),
            length: self.field(shape, records.length),
            drop: self.field(shape, records.drop),
            open: self.field(shape, records.open) != 0,
        }
    }

    /// A field that counts its bits from byte `at`, where `word` was loaded.
    #[inline(always)]
    fn field(self, (at, word): (u64, u64), field: Field) -> u64 {
        if K::NARROW {
            self.kernel.extract(word, field)
        } else {
            read(self.bytes, (at << 3).wrapping_add(field.shift().into()), field.width())
        }
    }

    /// A symbol's place among the weights and heights. The leaves share the first.
    #[inline(always)]
    fn entry(self, symbol: u64) -> u64 {
        symbol.saturating_sub(self.layout.first_merge - 1)
    }

    /// The nodes in a head or a tail.
    #[inline(always)]
    pub fn weight(self, symbol: u64) -> u64 {
        self.get(self.layout.weights, self.entry(symbol))
    }

    /// How far a cluster's deepest node lies below its level.
    #[inline(always)]
    pub fn cluster_height(self, cluster: u64) -> u64 {
        self.get(self.layout.heights, self.entry(cluster))
    }

    /// The cluster that a tail belongs to.
    #[inline(always)]
    pub fn tail_cluster(self, tail: u64) -> u64 {
        self.get(self.layout.tails, tail.wrapping_sub(self.layout.first_tail))
    }
}
