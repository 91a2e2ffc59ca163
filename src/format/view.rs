//! Typed reads of the sections. Every method takes any argument: one that is out of range gives a
//! meaningless value, never a panic.

use super::bits::{Field, Packed, WORD_FIELD, low_bits, read, word};
use super::kernel::{Kernel, SCAN, Slot};
use super::layout::{BLOCK, LITERAL_START_SHIFT, Layout, MAX_LITERAL, MAX_POOL_DEPTH, POOL_DEPTH_WIDTH};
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

/// Two clusters merged. With the hole left out, the right one's nodes are
/// `split..split + length` of the merged cluster's, and the left one has the rest.
///
/// | type | | `drop` | `open` | has a hole |
/// | --- | --- | --- | --- | --- |
/// | a | vertical | above 0 | yes | the right one's |
/// | b | vertical | above 0 | no | no |
/// | c | horizontal | 0 | no | the left one's |
/// | d | horizontal | 0 | yes | the right one's |
/// | e | horizontal | 0 | no | no |
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) struct Merge {
    /// The left or upper cluster.
    pub left: u64,
    /// The right or lower cluster.
    pub right: u64,
    pub split: u64,
    pub length: u64,
    /// How much deeper the right cluster starts: the length of the upper one's spine, or 0.
    pub drop: u64,
    /// Whether the right cluster has a bottom boundary.
    pub open: bool,
}

/// The measures of a cluster that follow from its parts.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Extent {
    /// Nodes in all.
    pub size: u64,
    /// Nodes in the head.
    pub weight: u64,
    /// Edges between the two boundaries; 0 without a bottom boundary.
    pub spine: u64,
    /// How far the deepest node lies below the cluster's level.
    pub height: u64,
}

impl Extent {
    pub fn leaf(bottom: bool) -> Self {
        Self { size: 1, weight: 1, spine: bottom.into(), height: 0 }
    }

    pub fn has_hole(self) -> bool {
        self.spine > 0
    }

    pub fn tail(self) -> u64 {
        self.size - self.weight
    }

    /// The record and the extent of a merge of this cluster with `right`. The record's two
    /// symbols are left at 0.
    pub fn merge(self, right: Self, vertical: bool) -> (Merge, Self) {
        let (split, drop) = if vertical { (self.weight, self.spine) } else { (self.size, 0) };
        let size = self.size + right.size;
        let (weight, spine) = if right.has_hole() {
            (split + right.weight, drop + right.spine)
        } else if self.has_hole() && !vertical {
            (self.weight, self.spine)
        } else {
            (size, 0)
        };
        let merge = Merge { split, length: right.size, drop, open: right.has_hole(), ..Merge::default() };
        (merge, Self { size, weight, spine, height: self.height.max(drop + right.height) })
    }
}

/// The nodes of a literal, as a range of the pool. Its own depths count from that of the first.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) struct Literal {
    pub start: u64,
    pub end: u64,
    /// Whether the last node is a bottom boundary. A literal has no tail.
    pub has_hole: bool,
}

/// [`BLOCK`] levels or depths: each is `base` plus its field.
#[derive(Clone, Copy)]
pub(crate) struct Row {
    fields: Packed,
    base: u64,
}

/// One tier of the search trees over the blocks. An entry of the lowest sums up a block, and an
/// entry of any other a row of the tier below.
#[derive(Clone, Copy)]
pub(crate) struct Tier {
    first_row: u64,
    pub length: u64,
    number: u32,
}

impl Tier {
    #[inline(always)]
    pub fn lowest(layout: &Layout) -> Self {
        Self { first_row: 0, length: layout.blocks(), number: 0 }
    }

    #[inline(always)]
    pub fn above(self) -> Option<Self> {
        let rows = self.length.div_ceil(BLOCK);
        (rows > 1).then_some(Self { first_row: self.first_row + rows, length: rows, number: self.number + 1 })
    }

    #[inline(always)]
    pub fn below(self, layout: &Layout) -> Option<Self> {
        let number = self.number.checked_sub(1)?;
        let length = ((layout.blocks() - 1) >> (number * BLOCK.ilog2())) + 1;
        Some(Self { first_row: self.first_row - self.length, length, number })
    }

    /// This tier's entries within the section `tiers`.
    #[inline(always)]
    pub(super) fn within(self, tiers: Packed) -> Packed {
        tiers.skip(self.first_row * BLOCK)
    }

    #[inline(always)]
    fn row(self, tiers: Packed, row: u64) -> Row {
        Row { fields: tiers.skip(self.first_row.wrapping_add(row).wrapping_mul(BLOCK)), base: 0 }
    }
}

impl<K: Kernel> View<'_, K> {
    #[inline(always)]
    pub(super) fn get(self, array: Packed, index: u64) -> u64 {
        self.kernel.get(self.bytes, array, index)
    }

    /// An entry of the starts or the buckets, whose width a narrow kernel knows.
    #[inline(always)]
    fn sample(self, array: Packed, index: u64) -> u64 {
        if K::NARROW {
            (word(self.bytes, (array.at as u32).wrapping_add((index as u32).wrapping_mul(4)).into()) as u32).into()
        } else {
            self.get(array, index)
        }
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

    /// The label of each rank.
    #[inline(always)]
    pub fn labels(self, ranks: &[u64], labels: &mut [Label]) {
        let pairs = labels.iter_mut().zip(ranks);
        if self.layout.labels.width == 0 {
            pairs.for_each(|(label, &rank)| *label = rank as Label);
        } else {
            pairs.for_each(|(label, &rank)| *label = self.get(self.layout.labels, rank) as Label);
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

    /// The nodes of a leaf or a literal.
    #[inline(always)]
    pub fn literal(self, cluster: u64) -> Literal {
        // All leaves share two entries, which point at a node that stands for any of them.
        let entry = (cluster.wrapping_add(2).wrapping_sub(self.layout.first_merge) as i64).max(cluster as i64 & 1);
        let bits = self.get(self.layout.literals, entry as u64);
        let start = bits >> LITERAL_START_SHIFT;
        Literal { start, end: start + (bits & 0xff), has_hole: bits & 0x100 != 0 }
    }

    #[inline(always)]
    pub fn pool_rank(self, at: u64) -> u64 {
        self.get(self.layout.pool_ranks, at)
    }

    #[inline(always)]
    pub fn eight_pool_ranks(self, at: u64) -> [u64; 8] {
        let (array, mut ranks) = (self.layout.pool_ranks, [0; 8]);
        if K::NARROW && 4 * array.width <= WORD_FIELD {
            for (first, four) in (at..).step_by(4).zip(ranks.as_chunks_mut::<4>().0) {
                let packed = word(self.bytes, array.bit(first) >> 3) >> (array.bit(first) & 7);
                for (index, rank) in (0..).zip(four) {
                    *rank = low_bits(packed >> (index * array.width), array.width);
                }
            }
        } else {
            for (at, rank) in (at..).zip(&mut ranks) {
                *rank = self.get(array, at);
            }
        }
        ranks
    }

    /// The depths of 15 nodes of the pool from `at` on, still packed.
    #[inline(always)]
    pub fn pool_depths(self, at: u64) -> u64 {
        let byte = self.layout.pool_depths.at.wrapping_add(at / 2);
        word(self.bytes, if K::NARROW { (byte as u32).into() } else { byte }) >> (at % 2 * u64::from(POOL_DEPTH_WIDTH))
    }

    #[inline(always)]
    pub fn pool_depth(self, at: u64) -> u64 {
        self.pool_depths(at) & MAX_POOL_DEPTH
    }

    /// A bit for each of the pool's nodes from `window` on whose depth is at most `bound`. `window` is
    /// even, and may have wrapped below 0.
    #[inline(always)]
    pub fn pool_at_most(self, window: u64, bound: u64) -> u32 {
        self.kernel.nibbles_at_most(
            self.bytes,
            self.layout.pool_depths.at.wrapping_add_signed(window as i64 >> 1),
            bound,
        )
    }

    /// The greatest depth among the pool's nodes `from..to`, which are at most a literal's.
    #[inline(always)]
    pub fn pool_greatest(self, from: u64, to: u64) -> u64 {
        let (mut at, mut first) = (self.layout.pool_depths.at.wrapping_add(from / 2), from % 2);
        let (mut end, mut greatest) = (first + to.wrapping_sub(from).min(MAX_LITERAL), 0);
        loop {
            greatest = greatest.max(self.kernel.greatest_nibble(self.bytes, at, first, end.min(SCAN)));
            if end <= SCAN {
                return greatest;
            }
            (at, first, end) = (at.wrapping_add(SCAN / 2), 0, end - SCAN);
        }
    }

    /// The cluster that a tail belongs to.
    #[inline(always)]
    pub fn tail_cluster(self, tail: u64) -> u64 {
        self.get(self.layout.tails, tail.wrapping_sub(self.layout.first_tail))
    }

    #[inline(always)]
    pub fn symbol_in(self, block: u64, slot: u64) -> u64 {
        self.get(self.layout.block_symbols(block), slot)
    }

    /// The symbol at an index of the top.
    #[inline(always)]
    pub fn symbol(self, index: u64) -> u64 {
        self.symbol_in(index / BLOCK, index % BLOCK)
    }

    /// The level at an index of the top. At the index past the last symbol it is 0.
    #[inline(always)]
    pub fn level(self, index: u64) -> u64 {
        self.entry_of(self.levels(index / BLOCK), index % BLOCK)
    }

    /// The first node at an index of the top. At the index past the last symbol it is the node count.
    #[inline(always)]
    pub fn start(self, index: u64) -> Node {
        self.block_start(index / BLOCK).wrapping_add(K::nodes_before(self, index / BLOCK, index % BLOCK))
    }

    #[inline(always)]
    pub fn block_start(self, block: u64) -> Node {
        self.sample(self.layout.starts, block)
    }

    /// The block that holds a node.
    #[inline(always)]
    pub fn block_of(self, x: Node) -> u64 {
        let layout = self.layout;
        let bucket = x.wrapping_shr(layout.bucket_shift);
        let first = self.sample(layout.buckets, bucket);
        let passed = self.kernel.count_at_most(self.bytes, layout.starts, first.wrapping_add(1), x);
        let mut block = first.wrapping_add(passed);
        if passed == BLOCK {
            let mut last = self.sample(layout.buckets, bucket.wrapping_add(1));
            while block < last {
                let middle = last - (last - block) / 2;
                (block, last) =
                    std::hint::select_unpredictable(self.block_start(middle) <= x, (middle, last), (block, middle - 1));
            }
        }
        block
    }

    /// The index of the symbol that holds a node of `block`, that symbol's first node, and the symbol.
    #[inline(always)]
    pub fn find_symbol(self, block: u64, x: Node) -> (u64, Node, u64) {
        let start = self.block_start(block);
        let Slot { slot, symbol, before } = K::find_slot(self, block, x.wrapping_sub(start));
        (block.wrapping_mul(BLOCK) | (slot % BLOCK), start.wrapping_add(before), symbol)
    }

    /// The index of the symbol that holds a node of `block`, and that symbol's first node.
    #[inline(always)]
    pub fn index_of(self, block: u64, x: Node) -> (u64, Node) {
        let (index, start, _) = self.find_symbol(block, x);
        (index, start)
    }

    /// Starts to load a block's symbols and levels.
    #[inline(always)]
    pub fn prefetch_block(self, block: u64) {
        self.kernel.prefetch(self.bytes, self.layout.block_symbols(block).at);
        self.kernel.prefetch(self.bytes, self.layout.block_symbols(block.wrapping_add(1)).at.wrapping_sub(1));
    }

    /// Starts to load a node of the pool.
    #[inline(always)]
    pub fn prefetch_pool(self, at: u64) {
        self.kernel.prefetch(self.bytes, self.layout.pool_ranks.bit(at) / 8);
        self.kernel.prefetch(self.bytes, self.layout.pool_depths.bit(at) / 8);
    }

    /// The levels of a block's symbols.
    #[inline(always)]
    pub fn levels(self, block: u64) -> Row {
        let layout = self.layout;
        if self.get(Packed { width: 1, ..layout.steep_flags }, block) == 0 {
            Row { fields: layout.block_levels(block), base: self.low(block) }
        } else {
            Row { fields: layout.steep_levels.skip(self.get(layout.steep_row(block), 0) * BLOCK), base: 0 }
        }
    }

    /// The least level in a block.
    #[inline(always)]
    pub fn low(self, block: u64) -> u64 {
        self.get(self.layout.lows, block)
    }

    /// A row of least levels.
    #[inline(always)]
    pub fn lows(self, tier: Tier, row: u64) -> Row {
        tier.row(self.layout.lows, row)
    }

    /// A row of greatest depths, taken over the clusters whose heads lie in each entry's range.
    #[inline(always)]
    pub fn highs(self, tier: Tier, row: u64) -> Row {
        tier.row(self.layout.highs, row)
    }

    #[inline(always)]
    pub fn entry_of(self, row: Row, slot: u64) -> u64 {
        row.base + self.get(row.fields, slot)
    }

    /// A bit for each entry of the row that is at most `bound`.
    #[inline(always)]
    pub fn at_most(self, row: Row, bound: u64) -> u32 {
        let mask = self.kernel.at_most(self.bytes, row.fields, bound.wrapping_sub(row.base));
        std::hint::select_unpredictable(bound >= row.base, mask, 0)
    }

    /// The greatest entry in slots `from..to`, which must not be empty.
    #[inline(always)]
    pub fn greatest(self, row: Row, from: u64, to: u64) -> u64 {
        self.kernel.extreme::<true>(self.bytes, row.fields, from, to) + row.base
    }

    /// The least entry in slots `from..to`; a value above every level if there are none.
    #[inline(always)]
    pub fn least(self, row: Row, from: u64, to: u64) -> u64 {
        self.kernel.extreme::<false>(self.bytes, row.fields, from, to).saturating_add(row.base)
    }
}
