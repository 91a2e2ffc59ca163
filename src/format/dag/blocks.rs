//! Reads of the top: its blocks of symbols and levels, and the samples and tiers over them.

use super::bits::{Packed, word};
use super::kernel::{Kernel, Slot};
use super::layout::{BLOCK, Layout};
use super::view::View;
use crate::Node;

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
    /// An entry of the starts or the buckets, whose width a narrow kernel knows.
    #[inline(always)]
    fn sample(self, array: Packed, index: u64) -> u64 {
        if K::NARROW {
            (word(self.bytes, (array.at as u32).wrapping_add((index as u32).wrapping_mul(4)).into()) as u32).into()
        } else {
            self.get(array, index)
        }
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

    /// Starts to load a block's symbols and levels.
    #[inline(always)]
    pub fn prefetch_block(self, block: u64) {
        self.kernel.prefetch(self.bytes, self.layout.block_symbols(block).at);
        self.kernel.prefetch(self.bytes, self.layout.block_symbols(block.wrapping_add(1)).at.wrapping_sub(1));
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
