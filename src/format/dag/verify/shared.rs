//! The checks that more than one codec needs.

use crate::Result;
use crate::format::dag::bits::{Packed, ROW};
use crate::format::dag::header::{Header, corrupt};
use crate::format::dag::kernel::Kernel;
use crate::format::dag::search::Tier;
use crate::format::dag::top::Block;
use crate::format::dag::view::{Buffer, View};

/// Blames an entry of a section unless a rule holds.
#[inline(always)]
pub(super) fn require(holds: bool, array: Packed, index: u64, cause: &'static str) -> Result<()> {
    if holds { Ok(()) } else { Err(corrupt(array.bit(index) / 8, cause)) }
}

pub(super) fn labels(buffer: Buffer<'_>) -> Result<()> {
    let (view, labels) = (buffer.view(), buffer.layout.labels);
    let stored = if labels.width == 0 { 0 } else { view.ranks() };
    (1..stored).try_for_each(|rank| {
        require(view.get(labels, rank - 1) < view.get(labels, rank), labels, rank, "the labels are out of order")
    })
}

/// Unpacks a block of clusters or runs, and checks all of it that does not depend on what its symbols are.
#[inline(always)]
pub(super) fn block<K: Kernel>(view: View<'_, K>, number: u64) -> Result<Block> {
    let layout = view.layout;
    if view.get(layout.steep_flags, number) == 1 {
        let row = layout.steep_row(number);
        require(view.get(row, 0) < layout.steep_blocks, row, 0, "a steep block has no row of levels")?;
    }
    let block = view.block(number);
    for slot in view.block_length(number)..Block::LEN {
        let is_zero = block.symbols[slot] == 0 && block.levels[slot] == 0;
        require(is_zero, layout.block_symbols(number), slot as u64, "an unused slot is not zero")?;
    }
    Ok(block)
}

/// Checks a block's entries in the lowest tier, given its levels and its greatest depth.
#[inline(always)]
pub(super) fn extremes<K: Kernel>(view: View<'_, K>, block: u64, levels: &[u64; Block::LEN], high: u64) -> Result<()> {
    let (layout, low) = (view.layout, levels.iter().copied().fold(u64::MAX, u64::min));
    require(view.get(layout.lows, block) == low, layout.lows, block, "a block's least level is wrong")?;
    require(view.get(layout.highs, block) == high, layout.highs, block, "a block's greatest depth is wrong")
}

/// Checks that each bucket has the last of the `count` starts that is at or before its node.
pub(super) fn buckets(buffer: Buffer<'_>, count: u64, start: impl Fn(u64) -> u64) -> Result<()> {
    let (view, layout) = (buffer.view(), buffer.layout);
    (0..layout.bucket_count()).try_for_each(|bucket| {
        let (node, entry) = (bucket << layout.bucket_shift, view.get(layout.buckets, bucket));
        let holds = entry < count && start(entry) <= node && (entry + 1 == count || node < start(entry + 1));
        require(holds, layout.buckets, bucket, "a bucket names the wrong block")
    })
}

pub(super) fn tiers(buffer: Buffer<'_>) -> Result<()> {
    let (view, layout) = (buffer.view(), buffer.layout);
    let mut below = Tier::lowest(layout);
    while let Some(tier) = below.above() {
        for entry in 0..tier.length {
            let row = |section| view.fields(below.within(section).skip(entry * ROW));
            let length = (below.length - entry * ROW).min(ROW) as usize;
            let (low, high) =
                (row(layout.lows).into_iter().take(length).min(), row(layout.highs).into_iter().take(length).max());
            for (entries, expected) in [(tier.within(layout.lows), low), (tier.within(layout.highs), high)] {
                require(
                    Some(view.get(entries, entry)) == expected,
                    entries,
                    entry,
                    "a tier disagrees with the one below",
                )?;
            }
        }
        below = tier;
    }
    Ok(())
}

pub(super) fn names(buffer: Buffer<'_>, header: &Header) -> Result<()> {
    let (view, layout) = (buffer.view(), buffer.layout);
    let mut end = 0;
    for entry in 0..layout.names {
        let ascends = entry == 0 || buffer.entry_label(entry - 1) < buffer.entry_label(entry);
        require(ascends, layout.named_labels, entry, "the named labels are out of order")?;
        let start = std::mem::replace(&mut end, view.get(layout.name_ends, entry));
        require((start..=header.name_bytes).contains(&end), layout.name_ends, entry, "a name is out of bounds")?;
    }
    require(end == header.name_bytes, layout.name_ends, 0, "the names do not fill their section")?;
    let name = |position| buffer.entry_name(buffer.entry_by_name(position));
    (0..layout.names).try_for_each(|position| {
        let holds =
            buffer.entry_by_name(position) < layout.names && (position == 0 || name(position - 1) < name(position));
        require(holds, layout.name_order, position, "the names are out of order")
    })
}
