//! Searches in the top by level: the nearest symbol at or above one, and the extremes of a range.
//!
//! Over the blocks stand *tiers* of least levels and greatest depths. An entry of the lowest sums up a
//! block, and an entry of any other a row of the tier below.

use std::hint::select_unpredictable as select;

use super::bits::{Packed, ROW};
use super::header::Codec;
use super::kernel::Kernel;
use super::layout::Layout;
use super::top::{Row, Sample};
use super::view::{View, inline_if_tuned, out_of_line};

#[derive(Clone, Copy)]
pub(super) struct Tier {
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
        let rows = self.length.div_ceil(ROW);
        (rows > 1).then_some(Self { first_row: self.first_row + rows, length: rows, number: self.number + 1 })
    }

    #[inline(always)]
    fn below(self, layout: &Layout) -> Option<Self> {
        let number = self.number.checked_sub(1)?;
        let length = ((layout.blocks() - 1) >> (number * ROW.ilog2())) + 1;
        Some(Self { first_row: self.first_row - self.length, length, number })
    }

    /// This tier's entries within the section `tiers`.
    #[inline(always)]
    pub fn within(self, tiers: Packed) -> Packed {
        tiers.skip(self.first_row * ROW)
    }

    #[inline(always)]
    fn row(self, tiers: Packed, row: u64) -> Row {
        Row::Fields { fields: tiers.skip(self.first_row.wrapping_add(row).wrapping_mul(ROW)), base: 0 }
    }
}

/// The indices of the symbols at one level, up to a symbol at a lesser one.
pub(crate) struct SymbolsAt {
    level: u64,
    block: u64,
    /// The slots of that block that are still to come, and whether a lesser level follows them in it.
    slots: u32,
    is_last: bool,
}

impl SymbolsAt {
    #[inline(always)]
    pub fn next<K: Kernel>(&mut self, view: View<'_, K>) -> Option<u64> {
        while self.slots == 0 {
            let next = if self.is_last { 0 } else { view.nearest_block::<true>(self.block, self.level)? };
            if next <= self.block || next >= view.layout.blocks() {
                return None;
            }
            (self.block, (self.slots, self.is_last)) = (next, view.slots_at(next, u32::MAX, self.level));
        }
        let slot = self.slots.trailing_zeros();
        self.slots &= self.slots - 1;
        Some(self.block.wrapping_mul(ROW) | u64::from(slot))
    }
}

/// The bits of a row's mask that lie beyond an entry.
#[inline(always)]
fn beyond<const FORWARD: bool>(mask: u32, entry: u64) -> u32 {
    mask & if FORWARD { !1 << (entry % ROW) } else { (1 << (entry % ROW)) - 1 }
}

/// The first or the last entry that a row's mask has.
#[inline(always)]
fn pick<const FORWARD: bool>(row: u64, mask: u32) -> u64 {
    let slot = if FORWARD { (mask | 1 << (ROW - 1)).trailing_zeros() } else { (mask | 1).ilog2() };
    row.wrapping_mul(ROW) | u64::from(slot)
}

impl<K: Kernel> View<'_, K> {
    /// The symbols at `level`, which is above 0, after the index `after`.
    #[inline(always)]
    pub fn symbols_at(self, after: u64, level: u64) -> SymbolsAt {
        let (slots, is_last) = self.slots_at(after / ROW, !1 << (after % ROW), level);
        SymbolsAt { level, block: after / ROW, slots, is_last }
    }

    /// Those of a block's slots `among` that are at `level` and come before any of them at a lesser
    /// level, and whether there is such a one.
    #[inline(always)]
    pub fn slots_at(self, block: u64, among: u32, level: u64) -> (u32, bool) {
        inline_if_tuned!(self, |view| {
            let row = view.levels(block);
            let above = view.at_most(row, level.saturating_sub(1)) & among;
            (view.at_most(row, level) & among & !above & above.wrapping_sub(1), above != 0)
        })
    }

    /// A bit for each slot of a block whose level is at most `bound`.
    #[inline(always)]
    pub fn slots_at_most(self, block: u64, bound: u64) -> u32 {
        inline_if_tuned!(self, |view| { view.at_most(view.levels(block), bound) })
    }

    /// The last index before `index` whose level is at most `bound`. The root's symbol, at index 0
    /// and level 0, ends every search.
    #[inline(always)]
    pub fn previous_at_most(self, index: u64, bound: u64) -> u64 {
        self.nearest::<false>(index, bound)
    }

    /// The first index after `index` whose level is at most `bound`. The slot past the last symbol,
    /// at level 0, ends every search.
    #[inline(always)]
    pub fn next_at_most(self, index: u64, bound: u64) -> u64 {
        self.nearest::<true>(index, bound)
    }

    #[inline(always)]
    fn nearest<const FORWARD: bool>(self, index: u64, bound: u64) -> u64 {
        inline_if_tuned!(self, |view| {
            let mask = beyond::<FORWARD>(view.slots_at_most(index / ROW, bound), index);
            if mask != 0 {
                return pick::<FORWARD>(index / ROW, mask);
            }
            let Some(block) = view.nearest_block::<FORWARD>(index / ROW, bound) else { return 0 };
            pick::<FORWARD>(block, view.slots_at_most(block, bound))
        })
    }

    /// The nearest block beyond `entry` that has a level of at most `bound`.
    #[inline(always)]
    fn nearest_block<const FORWARD: bool>(self, mut entry: u64, bound: u64) -> Option<u64> {
        out_of_line!(self, |view| {
            let lows = view.layout.lows;
            let mut tier = Tier::lowest(view.layout);
            loop {
                let mask = beyond::<FORWARD>(view.at_most(tier.row(lows, entry / ROW), bound), entry);
                entry /= ROW;
                if mask != 0 {
                    entry = pick::<FORWARD>(entry, mask);
                    break;
                }
                tier = tier.above()?;
            }
            while let Some(below) = tier.below(view.layout) {
                tier = below;
                entry = pick::<FORWARD>(entry, view.at_most(tier.row(lows, entry), bound));
            }
            Some(entry)
        })
    }

    /// The least level in the block of a sample.
    #[inline(always)]
    pub fn least_around(self, sample: Sample) -> u64 {
        self.low(sample.block())
    }

    /// The least level in the blocks between those of two samples; a value above every level if there are none.
    #[inline(always)]
    pub fn least_in_gap(self, first: Sample, last: Sample) -> u64 {
        out_of_line!(self, |view| {
            let mut least = u64::MAX;
            view.cover(
                first.block() + 1,
                last.block(),
                #[inline(always)]
                |tier, row, from, to| {
                    least = least.min(view.extreme::<false>(tier.row(view.layout.lows, row), from, to))
                },
            );
            least
        })
    }

    /// The levels at two indices, and the least between them, given that in the gap between their blocks.
    #[inline(always)]
    pub fn levels_between(self, first: u64, last: u64, gap: u64) -> (u64, u64, u64) {
        inline_if_tuned!(self, |view| {
            let (first_row, last_row) = (view.levels(first / ROW), view.levels(last / ROW));
            let (first_slot, last_slot) = (first % ROW, last % ROW);
            let between = if first / ROW == last / ROW {
                view.extreme::<false>(first_row, first_slot + 1, last_slot)
            } else {
                let after_first = view.extreme::<false>(first_row, first_slot + 1, ROW);
                gap.min(after_first).min(view.extreme::<false>(last_row, 0, last_slot))
            };
            (view.entry(first_row, first_slot), between, view.entry(last_row, last_slot))
        })
    }

    /// The greatest depth in the symbols at indices `from..to`, and in the tails of those that are heads.
    #[inline(always)]
    pub fn greatest_depth(self, from: u64, to: u64) -> u64 {
        out_of_line!(self, |view| {
            if from >= to {
                return 0;
            }
            let (first, last) = (from / ROW, (to - 1) / ROW);
            let mut greatest = view.greatest_in_block(last, from.saturating_sub(last * ROW), to - last * ROW);
            if first < last {
                greatest = greatest.max(view.greatest_in_block(first, from % ROW, ROW));
                view.cover(
                    first + 1,
                    last,
                    #[inline(always)]
                    |tier, row, from, to| {
                        greatest = greatest.max(view.extreme::<true>(tier.row(view.layout.highs, row), from, to));
                    },
                );
            }
            greatest
        })
    }

    #[inline(always)]
    fn greatest_in_block(self, block: u64, from: u64, to: u64) -> u64 {
        let (levels, mut greatest) = (self.levels(block), 0);
        if self.codec() == Codec::Parentheses {
            return self.extreme::<true>(levels, from, to);
        }
        for slot in from..to {
            let symbol = self.get(self.layout.block_symbols(block), slot);
            greatest = greatest.max(self.entry(levels, slot) + self.height(select(self.is_tail(symbol), 0, symbol)));
        }
        greatest
    }

    /// Covers the blocks `from..to` with at most two ranges of entries from each tier, and gives
    /// `visit` each range's tier, row, first slot and end.
    #[inline(always)]
    fn cover(self, mut from: u64, mut to: u64, mut visit: impl FnMut(Tier, u64, u64, u64)) {
        let mut tier = Tier::lowest(self.layout);
        while from < to {
            let (first, last) = (from / ROW, (to - 1) / ROW);
            let end = (to - 1) % ROW + 1;
            visit(tier, first, from % ROW, select(first == last, end, ROW));
            let Some(above) = tier.above().filter(|_| first < last) else { return };
            visit(tier, last, 0, end);
            (from, to, tier) = (first + 1, last, above);
        }
    }

    /// A bit for each entry of the row that is at most `bound`.
    #[inline(always)]
    fn at_most(self, row: Row, bound: u64) -> u32 {
        match row {
            Row::Fields { fields, base } => {
                select(bound >= base, self.kernel.at_most(self.bytes, fields, bound.wrapping_sub(base)), 0)
            }
            Row::Parentheses { mut bits, first } => {
                // A node is that high if its parenthesis comes that late. The mask fills from its far end.
                let (mut earliest, mut deeper) = (first.wrapping_sub(bound) as i32, 0u32);
                for _ in 0..ROW {
                    deeper = deeper >> 1 | (bits.trailing_zeros().wrapping_sub(earliest as u32) & 1 << 31);
                    (bits, earliest) = (bits & bits.wrapping_sub(1), earliest.wrapping_add(2));
                }
                !deeper >> ROW
            }
        }
    }

    /// The greatest or the least entry in slots `from..to`. If there are none, the least is above every level.
    #[inline(always)]
    fn extreme<const GREATEST: bool>(self, row: Row, from: u64, to: u64) -> u64 {
        if let Row::Fields { fields, base } = row {
            return self.kernel.extreme::<GREATEST>(self.bytes, fields, from, to).saturating_add(base);
        }
        let none = if GREATEST { 0 } else { u32::MAX };
        let mut extreme = none;
        for (slot, entry) in (0..).zip(self.entries(row)) {
            let entry = select((from <= slot) & (slot < to), entry as u32, none);
            extreme = if GREATEST { extreme.max(entry) } else { extreme.min(entry) };
        }
        extreme.into()
    }
}
