//! Reads of the top: which symbol holds a node, and the start and the level of each.

use std::hint::{cold_path, select_unpredictable as select};

use super::bits::{Packed, ROW, word};
use super::header::Codec;
use super::kernel::{Kernel, Slot, cold};
use super::layout::{HALF, HALVES_PER_BASE, MARK_BYTES, MARKED, STEEP_LEAD};
use super::view::{Leaf, View, inline_if_tuned, out_of_line};
use crate::Node;

/// The widest symbols of which one load reads four.
const QUARTER_FIELD: u32 = 15;

/// The part of the top that the samples give for a node: its block or, among runs, half of that.
#[derive(Clone, Copy, Default)]
pub(crate) struct Sample {
    half: u64,
}

impl Sample {
    #[inline(always)]
    fn of_block(block: u64) -> Self {
        Self { half: block << 1 }
    }

    #[inline(always)]
    pub fn block(self) -> u64 {
        self.half >> 1
    }

    /// The index at which its block starts.
    #[inline(always)]
    pub fn block_index(self) -> u64 {
        self.block().wrapping_mul(ROW)
    }
}

/// A symbol in its place in the top.
#[derive(Clone, Copy)]
pub(crate) struct Placed {
    pub index: u64,
    /// Its first node.
    pub start: Node,
    pub symbol: u64,
}

/// Neighbouring symbols of the top, unpacked: block `b` has those from index `b * Block::LEN` on.
/// Slots past the end of the top have symbol 0 and level 0.
#[derive(Clone, Copy, Default)]
pub(crate) struct Block {
    pub symbols: [u64; Self::LEN],
    pub levels: [u64; Self::LEN],
}

impl Block {
    pub const LEN: usize = ROW as usize;

    /// The block and the slot of an index of the top.
    #[inline(always)]
    pub fn of(index: u64) -> (u64, usize) {
        (index / ROW, (index % ROW) as usize)
    }

    #[inline(always)]
    pub fn index(block: u64, slot: usize) -> u64 {
        block.wrapping_mul(ROW) | slot as u64
    }
}

/// [`ROW`] levels or depths.
#[derive(Clone, Copy)]
pub(super) enum Row {
    /// Each is `base` plus its field.
    Fields { fields: Packed, base: u64 },
    /// Each one among the bits opens a node, and each zero closes one.
    Parentheses { bits: u64, first: u64 },
}

impl<K: Kernel> View<'_, K> {
    /// The blocks that hold the top's symbols.
    #[inline(always)]
    pub fn block_count(self) -> u64 {
        self.layout.top.div_ceil(ROW)
    }

    /// The symbols of the top in a block.
    #[inline(always)]
    pub fn block_length(self, block: u64) -> usize {
        self.layout.top.saturating_sub(block.wrapping_mul(ROW)).min(ROW) as usize
    }

    #[inline(always)]
    pub fn block(self, block: u64) -> Block {
        out_of_line!(self, |view| view.block_in_line(block))
    }

    /// For loops that do little else with a block.
    #[inline(always)]
    pub fn block_in_line(self, block: u64) -> Block {
        inline_if_tuned!(self, |view| {
            let levels = view.entries(view.levels(block));
            if view.codec() != Codec::Parentheses {
                return Block { symbols: view.fields(view.layout.block_symbols(block)), levels };
            }
            let mut symbols = view.fields(view.layout.node_ranks.skip(block.wrapping_mul(ROW)));
            for slot in 0..Block::LEN - 1 {
                symbols[slot] = Leaf::new(symbols[slot], levels[slot + 1] > levels[slot]).number();
            }
            let last = Block::LEN - 1;
            symbols[last] = view.node_symbol(Block::index(block, last), levels[last]);
            Block { symbols, levels }
        })
    }

    /// The symbol at an index of the top.
    #[inline(always)]
    pub fn symbol(self, index: u64) -> u64 {
        inline_if_tuned!(self, |view| {
            if view.codec() == Codec::Parentheses {
                return view.node_symbol(index, view.level(index));
            }
            view.get(view.layout.block_symbols(index / ROW), index % ROW)
        })
    }

    /// The level at an index of the top. At the index past the last symbol it is 0.
    #[inline(always)]
    pub fn level(self, index: u64) -> u64 {
        inline_if_tuned!(self, |view| { view.entry(view.levels(index / ROW), index % ROW) })
    }

    /// The first node at an index of the top. At the index past the last symbol it is the node count.
    #[inline(always)]
    pub fn start(self, index: u64) -> Node {
        inline_if_tuned!(self, |view| {
            match view.codec() {
                Codec::Clusters => {
                    let symbols = view.layout.block_symbols(index / ROW);
                    let before = view.kernel.nodes_before(view.bytes, symbols, &view.layout.weights, index % ROW);
                    view.block_start(index / ROW).wrapping_add(before)
                }
                Codec::Runs => {
                    let [a, b, c, d, e, f, g] = view.half_weights(index / HALF);
                    let weights = u64::from_le_bytes([a, b, c, d, e, f, g, 0]);
                    view.half_start(index / HALF) + byte_sum(view.kernel.low_bits(weights, 8 * (index % HALF) as u32))
                }
                Codec::Parentheses => index,
            }
        })
    }

    #[inline(always)]
    pub fn block_start(self, block: u64) -> Node {
        match self.codec() {
            Codec::Clusters => self.whole(self.layout.starts, block),
            Codec::Runs => self.half_start(block << 1),
            Codec::Parentheses => block.wrapping_mul(ROW),
        }
    }

    /// The first step of finding a node.
    #[inline(always)]
    pub fn sample(self, x: Node) -> Sample {
        inline_if_tuned!(self, |view| {
            let (layout, bucket) = (view.layout, x.wrapping_shr(view.layout.bucket_shift));
            match view.codec() {
                Codec::Clusters => {
                    let first = view.whole(layout.buckets, bucket);
                    let passed = view.kernel.count_at_most(view.bytes, layout.starts, first.wrapping_add(1), x);
                    let mut block = first.wrapping_add(passed);
                    if passed == ROW {
                        let last = view.whole(layout.buckets, bucket.wrapping_add(1));
                        block = last_that(block, last, |block| view.block_start(block) <= x);
                    }
                    Sample::of_block(block)
                }
                Codec::Runs if layout.has_marks => Sample { half: view.marked(x).0 / HALF },
                Codec::Runs => {
                    let first = view.get(layout.buckets, bucket);
                    // The block is seldom far after the bucket's, so the two cache misses can overlap.
                    if K::NARROW {
                        view.kernel.prefetch(view.bytes, layout.block_symbols(first / 2 + 1).at);
                    }
                    let passed = view.kernel.count_reached(view.bytes, layout.starts.at + 2 * first + 2, x as u16);
                    let mut half = first + passed;
                    if passed == ROW {
                        let last = cold(view.get(layout.buckets, bucket.wrapping_add(1)));
                        half =
                            last_that(half, last, |half| (x as u16).wrapping_sub(view.short_start(half)) as i16 >= 0);
                    }
                    Sample { half }
                }
                Codec::Parentheses => Sample::of_block(x / ROW),
            }
        })
    }

    /// Starts to load the symbols and the levels of a sample.
    #[inline(always)]
    pub fn prefetch(self, sample: Sample) {
        let (layout, block) = (self.layout, sample.block());
        if self.codec() != Codec::Parentheses {
            self.kernel.prefetch(self.bytes, layout.block_symbols(block).at);
            self.kernel.prefetch(self.bytes, layout.block_symbols(block + 1).at.wrapping_sub(1));
        }
    }

    /// The symbol that holds `x`, whose sample is given.
    #[inline(always)]
    pub fn find(self, sample: Sample, x: Node) -> Placed {
        inline_if_tuned!(self, |view| {
            match view.codec() {
                Codec::Clusters => {
                    let (start, symbols) =
                        (view.block_start(sample.block()), view.layout.block_symbols(sample.block()));
                    let Slot { slot, symbol, before } =
                        view.kernel.find_slot(view.bytes, symbols, &view.layout.weights, x.wrapping_sub(start));
                    Placed { index: sample.block_index() | (slot % ROW), start: start.wrapping_add(before), symbol }
                }
                Codec::Runs if view.layout.has_marks => {
                    let (index, offset) = view.marked(x);
                    Placed { index, start: x.wrapping_sub(offset), symbol: view.symbol(index) }
                }
                Codec::Runs => {
                    let (slot, offset, symbol) =
                        view.find_in_half(sample.half, (x as u16).wrapping_sub(view.short_start(sample.half)));
                    Placed { index: (sample.half * HALF) | slot, start: x.wrapping_sub(offset), symbol }
                }
                Codec::Parentheses => Placed { index: x, start: x, symbol: view.symbol(x) },
            }
        })
    }

    /// An entry of 32 or 64 bits, of which a narrow kernel knows the width.
    #[inline(always)]
    fn whole(self, array: Packed, index: u64) -> u64 {
        if K::NARROW {
            (word(self.bytes, (array.at as u32).wrapping_add((index as u32).wrapping_mul(4)).into()) as u32).into()
        } else {
            self.get(array, index)
        }
    }

    /// The low 16 bits of a half's first node.
    #[inline(always)]
    pub(super) fn short_start(self, half: u64) -> u16 {
        word(self.bytes, self.layout.starts.at.wrapping_add(half << 1)) as u16
    }

    #[inline(always)]
    fn half_start(self, half: u64) -> Node {
        let base = self.whole(self.layout.bases, half / HALVES_PER_BASE);
        base + u64::from(self.short_start(half).wrapping_sub(base as u16))
    }

    #[inline(always)]
    fn half_symbols(self, half: u64) -> Packed {
        let Packed { at, width } = self.layout.block_symbols(half >> 1);
        Packed { at: at.wrapping_add((half & 1) * u64::from(width)), width }
    }

    /// The weights of a half's runs, but for the last.
    #[inline(always)]
    fn half_weights(self, half: u64) -> [u8; HALF as usize - 1] {
        let symbols = self.half_symbols(half);
        if symbols.width <= QUARTER_FIELD {
            return self.quarter_weights(self.quarters(symbols), symbols.width);
        }
        out_of_line!(self, |view| {
            let (table, mut weights) = (view.run_weights(), [0; HALF as usize - 1]);
            for (slot, weight) in (0..).zip(&mut weights) {
                *weight = table.of(view.get(symbols, slot));
            }
            weights
        })
    }

    /// A half's symbols in two words of four.
    #[inline(always)]
    fn quarters(self, Packed { at, width }: Packed) -> [u64; 2] {
        [word(self.bytes, at), word(self.bytes, at.wrapping_add((width / 2).into())) >> (width % 2 * 4)]
    }

    #[inline(always)]
    fn quarter_weights(self, mut quarters: [u64; 2], width: u32) -> [u8; HALF as usize - 1] {
        let (table, mut weights) = (self.run_weights(), [0; HALF as usize - 1]);
        for (slot, weight) in weights.iter_mut().enumerate() {
            *weight = table.of(quarters[slot / 4]);
            quarters[slot / 4] >>= width;
        }
        weights
    }

    /// The slot that holds node `offset` of a half, the node's offset there, and the symbol.
    #[inline(always)]
    fn find_in_half(self, half: u64, offset: u16) -> (u64, u64, u64) {
        let symbols = self.half_symbols(half);
        if symbols.width > QUARTER_FIELD {
            cold_path();
            let (slot, offset) = self.kernel.find_among(self.half_weights(half), offset);
            return (slot, offset, self.get(symbols, slot));
        }
        let quarters = self.quarters(symbols);
        let (slot, offset) = self.kernel.find_among(self.quarter_weights(quarters, symbols.width), offset);
        let symbol = select(slot < 4, quarters[0], quarters[1]) >> (slot as u32 % 4 * symbols.width);
        (slot, offset, self.kernel.low_bits(symbol, symbols.width))
    }

    /// The index of the run that holds `x`, and the offset of `x` in it, by the marks.
    #[inline(always)]
    fn marked(self, x: Node) -> (u64, u64) {
        let at = u64::from((self.layout.marks.at as u32).wrapping_add(((x / MARKED) as u32).wrapping_mul(MARK_BYTES)));
        let (first, marks) = (word(self.bytes, at) as u32, word(self.bytes, at + 4) << (!x % MARKED));
        let offset = select(marks == 0, u64::from(first & 0xff) + x % MARKED, marks.leading_zeros().into());
        (((first >> 8) + marks.count_ones()).into(), offset)
    }

    /// At least 57 of the parentheses, from the one that opens a node of this depth.
    #[inline(always)]
    pub(super) fn parentheses_at(self, x: Node, depth: u64) -> u64 {
        let bit = (x << 1).wrapping_sub(depth);
        word(self.bytes, self.layout.parentheses.at.wrapping_add(bit >> 3)) >> (bit & 7)
    }

    /// The rank of a node's label, where the top has only leaves.
    #[inline(always)]
    pub fn node_rank(self, x: Node) -> u64 {
        self.get(self.layout.node_ranks, x)
    }

    #[inline(always)]
    fn node_symbol(self, x: Node, depth: u64) -> u64 {
        Leaf::new(self.node_rank(x), self.parentheses_at(x, depth) & 2 != 0).number()
    }

    /// The least level in a block.
    #[inline(always)]
    pub(super) fn low(self, block: u64) -> u64 {
        self.get(self.layout.lows, block)
    }

    /// The levels of a block's symbols.
    #[inline(always)]
    pub(super) fn levels(self, block: u64) -> Row {
        let layout = self.layout;
        let steep_row = if self.codec() == Codec::Parentheses {
            let lead = self.get(layout.leads, block);
            if lead < STEEP_LEAD {
                let first = self.low(block) + lead;
                return Row::Parentheses { bits: self.parentheses_at(block.wrapping_mul(ROW), first), first };
            }
            last_that(0, cold(layout.steep_blocks.saturating_sub(1)), |row| self.whole(layout.steep_list, row) <= block)
        } else if self.get(Packed { width: 1, ..layout.steep_flags }, block) == 0 {
            return Row::Fields { fields: layout.block_levels(block), base: self.low(block) };
        } else {
            self.get(layout.steep_row(block), 0)
        };
        Row::Fields { fields: layout.steep_levels.skip(steep_row * ROW), base: 0 }
    }

    #[inline(always)]
    pub(super) fn entry(self, row: Row, slot: u64) -> u64 {
        match row {
            Row::Fields { fields, base } => base + self.get(fields, slot),
            Row::Parentheses { bits, first } => (first + 2 * slot).saturating_sub(self.kernel.nth_one(bits, slot)),
        }
    }

    #[inline(always)]
    pub(super) fn entries(self, row: Row) -> [u64; Block::LEN] {
        let mut entries = [0; Block::LEN];
        match row {
            Row::Fields { fields, base } => {
                for (entry, field) in entries.iter_mut().zip(self.fields(fields)) {
                    *entry = base + field;
                }
            }
            Row::Parentheses { mut bits, first } => {
                for (slot, entry) in (0..).zip(&mut entries) {
                    *entry = (first + 2 * slot).wrapping_sub(bits.trailing_zeros().into()) & u64::from(u32::MAX);
                    bits &= bits.wrapping_sub(1);
                }
            }
        }
        entries
    }

    #[inline(always)]
    pub(super) fn fields(self, row: Packed) -> [u64; Block::LEN] {
        let mut fields = [0; Block::LEN];
        if K::NARROW || row.width <= 32 {
            for (field, narrow) in fields.iter_mut().zip(self.kernel.sixteen(self.bytes, row, 0)) {
                *field = narrow.into();
            }
        } else {
            (0..).zip(&mut fields).for_each(|(slot, field)| *field = self.get(row, slot));
        }
        fields
    }
}

/// The sum of a word's bytes.
#[inline(always)]
fn byte_sum(word: u64) -> u64 {
    const SHORTS: u64 = u64::MAX / 0xffff;
    ((word & (0xff * SHORTS)) + (word >> 8 & (0xff * SHORTS))).wrapping_mul(SHORTS) >> 48
}

/// The last number in `first..=last` that passes a test, which `first` is taken to pass.
#[inline(always)]
pub(crate) fn last_that(mut first: u64, mut last: u64, passes: impl Fn(u64) -> bool) -> u64 {
    while first < last {
        let middle = last - (last - first) / 2;
        (first, last) = select(passes(middle), (middle, last), (first, middle - 1));
    }
    first
}
