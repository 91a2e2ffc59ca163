//! Typed reads of a shape. Every method takes any argument: one that is out of range gives a
//! meaningless value, never a panic. This file has the symbols; [`top`](super::top),
//! [`search`](super::search) and [`literal`](super::literal) have the rest.

use std::ops::Range;

use super::bits::{Field, Packed, read, word};
use super::cluster::Merge;
use super::header::{Codec, SHORT_HEADER_BYTES};
use super::kernel::{ANY, CLUSTERS, Kernel, PARENTHESES, Portable, RUNS};
use super::layout::{Layout, MAX_POOL_DEPTH};
use crate::{Error, Label, Node, Result};

/// The bytes of a tree's shape, with their parsed header.
#[derive(Clone, Copy)]
pub(crate) struct Buffer<'a> {
    pub bytes: &'a [u8],
    pub layout: &'a Layout,
}

/// Evaluates `$body` with `$view` bound to a view of the buffer through its kernel. Whatever the
/// body calls must be `#[inline(always)]` to be compiled with the kernel's instructions.
macro_rules! with_view {
    ($buffer:expr, |$view:ident| $body:expr $(,)?) => {
        $crate::format::with_view!(@ $buffer, [], $view, $body)
    };
    ($buffer:expr, move |$view:ident| $body:expr $(,)?) => {
        $crate::format::with_view!(@ $buffer, [move], $view, $body)
    };
    (@ $buffer:expr, [$($move:tt)?], $view:ident, $body:expr) => {{
        use $crate::format::KernelChoice as Choice;
        let buffer: $crate::format::Buffer<'_> = $buffer;
        match buffer.layout.kernel {
            #[cfg(target_arch = "x86_64")]
            Choice::Avx2Runs(kernel) => buffer.run(kernel, #[inline(always)] $($move)? |$view| $body),
            #[cfg(target_arch = "x86_64")]
            Choice::Avx2Clusters(kernel) => buffer.seldom().run(kernel, #[inline(always)] $($move)? |$view| $body),
            #[cfg(target_arch = "x86_64")]
            Choice::Avx2Parentheses(kernel) => buffer.seldom().run(kernel, #[inline(always)] $($move)? |$view| $body),
            #[cfg(any(target_arch = "x86_64", all(target_arch = "aarch64", target_endian = "little")))]
            Choice::Vector128Runs(kernel) => buffer.seldom().run(kernel, #[inline(always)] $($move)? |$view| $body),
            #[cfg(any(target_arch = "x86_64", all(target_arch = "aarch64", target_endian = "little")))]
            Choice::Vector128(kernel) => buffer.seldom().run(kernel, #[inline(always)] $($move)? |$view| $body),
            Choice::Portable => buffer.seldom().run($crate::format::Portable, #[inline(always)] $($move)? |$view| $body),
        }
    }};
}
pub(crate) use with_view;

/// Evaluates `$body` in a function of its own, which all callers on one kernel share.
macro_rules! out_of_line {
    ($outer:expr, |$view:ident| $body:expr $(,)?) => {
        $outer.out_of_line(
            #[inline(always)]
            move |$view| $body,
        )
    };
}
pub(crate) use out_of_line;

/// The same, but in line where the code is optimised for one codec. Inlining everywhere would make the
/// library several times as large, and as slow to compile.
macro_rules! inline_if_tuned {
    ($outer:expr, |$view:ident| $body:expr $(,)?) => {
        $outer.inline_if_tuned(
            #[inline(always)]
            move |$view| $body,
        )
    };
}
pub(crate) use inline_if_tuned;

impl<'a> Buffer<'a> {
    /// A view for work that is not worth a copy for each kernel.
    #[inline(always)]
    pub fn view(self) -> View<'a, Portable> {
        View { bytes: self.bytes, layout: self.layout, kernel: Portable }
    }

    /// Marks a rarer kernel's branch, so that the usual one is reached by a comparison and not a table of jumps.
    #[inline(always)]
    pub fn seldom(self) -> Self {
        if cfg!(target_arch = "x86_64") {
            std::hint::cold_path();
        }
        self
    }

    /// Runs `work` out of line, on a kernel that fits the layout.
    #[inline(always)]
    pub fn run<K: Kernel, T>(self, kernel: K, work: impl FnOnce(View<'a, K>) -> T) -> T {
        kernel.run(
            self.bytes,
            self.layout,
            #[inline(always)]
            move |bytes, layout| {
                // Only a holder of bytes that changes its mind can fail this. It spares each read a test.
                assert!(bytes.len() >= SHORT_HEADER_BYTES, "the buffer has shrunk");
                work(View { bytes, layout, kernel })
            },
        )
    }

    /// Refuses a node outside the tree.
    #[inline(always)]
    pub fn check(self, node: Node) -> Result<()> {
        let count = self.layout.nodes;
        if node < count { Ok(()) } else { Err(Error::NodeOutOfRange { node, count }) }
    }
}

/// A node by itself: the rank of its label, and whether it has children.
#[derive(Clone, Copy, Default, PartialEq, Eq)]
pub(crate) struct Leaf(u64);

impl Leaf {
    #[inline(always)]
    pub fn new(rank: u64, has_children: bool) -> Self {
        Self(rank << 1 | u64::from(has_children))
    }

    #[inline(always)]
    pub fn rank(self) -> u64 {
        self.0 >> 1
    }

    #[inline(always)]
    pub fn has_children(self) -> bool {
        self.0 & 1 == 1
    }

    /// Its symbol, where leaves have them. It is below twice the number of ranks.
    #[inline(always)]
    pub fn number(self) -> u64 {
        self.0
    }
}

/// A shape read through one kernel.
#[derive(Clone, Copy)]
pub(crate) struct View<'a, K> {
    pub(super) bytes: &'a [u8],
    pub layout: &'a Layout,
    pub(super) kernel: K,
}

impl<'a, K: Kernel> View<'a, K> {
    #[inline(always)]
    pub fn buffer(self) -> Buffer<'a> {
        Buffer { bytes: self.bytes, layout: self.layout }
    }

    #[inline(always)]
    pub(super) fn get(self, array: Packed, index: u64) -> u64 {
        self.kernel.get(self.bytes, array, index)
    }

    /// Runs a step that most queries skip, so that it takes no registers from the others. Whatever it
    /// calls must be `#[inline(always)]`, as must it.
    #[inline(always)]
    pub fn out_of_line<T>(self, work: impl FnOnce(Self) -> T) -> T {
        self.buffer().run(self.kernel, work)
    }

    #[inline(always)]
    pub fn inline_if_tuned<T>(self, work: impl FnOnce(Self) -> T) -> T {
        if const { K::FORM != ANY && !cfg!(debug_assertions) } { work(self) } else { self.out_of_line(work) }
    }

    #[inline(always)]
    pub(super) fn codec(self) -> Codec {
        match K::FORM {
            CLUSTERS => Codec::Clusters,
            RUNS => Codec::Runs,
            PARENTHESES => Codec::Parentheses,
            _ => self.layout.codec,
        }
    }

    /// Whether the symbols are runs: all of them literals, and each open to later symbols at any of its
    /// last node's ancestors. Otherwise they are clusters, which are open only at a bottom boundary.
    #[inline(always)]
    pub fn has_runs(self) -> bool {
        self.codec() == Codec::Runs
    }

    /// Whether each symbol of the top is one node, whose number is its index.
    #[inline(always)]
    pub fn has_only_leaves(self) -> bool {
        self.codec() == Codec::Parentheses
    }

    /// The most steps down from a symbol to a literal.
    #[inline(always)]
    pub fn dag_height(self) -> u32 {
        if matches!(K::FORM, RUNS | PARENTHESES) { 0 } else { self.layout.dag_height }
    }

    /// The number of labels that nodes may have.
    #[inline(always)]
    pub fn ranks(self) -> u64 {
        self.layout.ranks
    }

    /// The number of symbols.
    #[inline(always)]
    pub fn symbol_count(self) -> u64 {
        self.layout.symbol_end
    }

    /// The symbols of the stored clusters or runs. A merge comes after its parts.
    #[inline(always)]
    pub fn shared(self) -> Range<u64> {
        self.layout.leaf_end..self.layout.merge_end
    }

    /// The node of a symbol that stands for a label alone. No run does.
    #[inline(always)]
    pub fn leaf(self, symbol: u64) -> Option<Leaf> {
        (K::FORM != RUNS && symbol < self.layout.leaf_end).then_some(Leaf(symbol))
    }

    /// Whether a symbol's nodes are spelled out. A leaf's is.
    #[inline(always)]
    pub fn is_literal(self, symbol: u64) -> bool {
        self.codec() != Codec::Clusters || symbol < self.layout.literal_end
    }

    #[inline(always)]
    pub fn is_tail(self, symbol: u64) -> bool {
        self.codec() == Codec::Clusters && symbol >= self.layout.merge_end
    }

    #[inline(always)]
    pub(super) fn is_join(self, symbol: u64) -> bool {
        K::FORM == ANY && symbol >= self.layout.first_join
    }

    #[inline(always)]
    pub fn label(self, rank: u64) -> Label {
        let labels = self.layout.labels;
        (if labels.width == 0 { rank } else { self.get(labels, rank) }) as Label
    }

    /// Turns each rank into its label.
    #[inline(always)]
    pub fn label_all(self, ranks: &mut [u32]) {
        if self.layout.labels.width > 0 {
            for rank in ranks {
                *rank = self.get(self.layout.labels, (*rank).into()) as Label;
            }
        }
    }

    /// The record of a cluster that is no leaf.
    #[inline(always)]
    pub fn merge(self, cluster: u64) -> Merge {
        let records = &self.layout.records;
        let (shape_at, links_at) = if K::NARROW {
            let offset = (cluster as u32).wrapping_mul(records.stride);
            (offset.wrapping_add(records.origins[0]).into(), offset.wrapping_add(records.origins[1]).into())
        } else {
            let index = cluster.wrapping_sub(self.layout.leaf_end);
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

    /// The weights of runs, by any value that a symbol's bits can have.
    #[inline(always)]
    pub(super) fn run_weights(self) -> RunWeights<'a> {
        let (at, mask) = (self.layout.weights.array.at, self.layout.symbol_mask as usize);
        let at = if K::NARROW { at as u32 as usize } else { at as usize };
        RunWeights { table: &self.bytes[at..][..=mask], mask }
    }

    /// The nodes of a symbol.
    #[inline(always)]
    pub fn weight(self, symbol: u64) -> u64 {
        match self.codec() {
            Codec::Clusters => self.kernel.weight(self.bytes, &self.layout.weights, symbol),
            Codec::Runs => {
                let at = self.layout.weights.array.at.wrapping_add(symbol & u64::from(self.layout.symbol_mask));
                self.bytes.get(at as usize).map_or(0, |&weight| weight.into())
            }
            Codec::Parentheses => 1,
        }
    }

    /// The entry of a run, among the literals or the joins.
    #[inline(always)]
    pub(super) fn run_entry(self, run: u64) -> u64 {
        if self.is_join(run) {
            self.get(self.layout.joins, run - self.layout.first_join)
        } else {
            self.get(self.layout.literals, run)
        }
    }

    /// How far the deepest node of a cluster or a run lies below its level.
    #[inline(always)]
    pub fn height(self, symbol: u64) -> u64 {
        match self.codec() {
            Codec::Clusters => self.get(self.layout.heights, symbol.saturating_sub(self.layout.weights.last_leaf)),
            Codec::Runs => self.run_entry(symbol) >> 1 & MAX_POOL_DEPTH,
            Codec::Parentheses => 0,
        }
    }

    /// The cluster that a tail belongs to.
    #[inline(always)]
    pub fn tail_cluster(self, tail: u64) -> u64 {
        self.get(self.layout.tails, tail.wrapping_sub(self.layout.merge_end))
    }
}

/// A table that a masked symbol cannot miss, so that reading it needs no test.
#[derive(Clone, Copy)]
pub(super) struct RunWeights<'a> {
    table: &'a [u8],
    mask: usize,
}

impl RunWeights<'_> {
    /// The weight of the run in the low bits of `symbol`.
    #[inline(always)]
    pub fn of(self, symbol: u64) -> u8 {
        self.table[symbol as usize & self.mask]
    }
}
