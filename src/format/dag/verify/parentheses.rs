//! Checks a shape of parentheses.

use super::shared::{self, require};
use crate::Result;
use crate::format::dag::bits::{ROW, word};
use crate::format::dag::kernel::Kernel;
use crate::format::dag::layout::STEEP_LEAD;
use crate::format::dag::top::Block;
use crate::format::dag::view::{Buffer, View, with_view};

pub(super) fn check(buffer: Buffer<'_>) -> Result<()> {
    with_view!(buffer, |view| blocks(view))
}

/// Holds each block's depths, as a query reads them, against the parentheses. A node of depth `d` opens
/// at bit `2x - d`, so if those bits ascend and are set, and no others are, they are the tree's.
#[inline(always)]
fn blocks<K: Kernel>(view: View<'_, K>) -> Result<()> {
    let layout = view.layout;
    let (mut deepest_next, mut steep) = (0, 0);
    for block in 0..layout.blocks() {
        let (lead, depths) = (view.get(layout.leads, block), view.entries(view.levels(block)));
        let expected = depths[0].wrapping_sub(view.low(block)).min(STEEP_LEAD);
        require(lead == expected, layout.leads, block, "a block's lead is wrong")?;
        if lead == STEEP_LEAD {
            let is_listed = steep < layout.steep_blocks && view.get(layout.steep_list, steep) == block;
            require(is_listed, layout.steep_list, steep, "a steep block has no row of levels")?;
            steep += 1;
        }
        let (ranks, mut is_tree, mut is_ranked) = (view.fields(layout.node_ranks.skip(block * ROW)), true, true);
        for slot in 0..Block::LEN {
            let (x, depth) = (Block::index(block, slot), depths[slot]);
            is_tree &= (depth <= deepest_next) & ((depth == 0) == (x.wrapping_sub(1) >= layout.nodes - 1));
            is_ranked &= ranks[slot] < layout.ranks;
            deepest_next = depth + 1;
        }
        // Where no depth is stored apart, each came from its bit.
        if lead == STEEP_LEAD {
            is_tree &= (0..).zip(depths).all(|(slot, depth)| view.parentheses_at(block * ROW + slot, depth) & 1 == 1);
        } else {
            let bits = view.parentheses_at(block * ROW, depths[0]);
            is_tree &= bits & 1 == 1 && bits.count_ones() >= ROW as u32;
        }
        require(is_tree, layout.parentheses, 2 * ROW * block, "the parentheses are not those of one tree")?;
        require(is_ranked, layout.node_ranks, ROW * block, "a rank is out of range")?;
        shared::extremes(view, block, &depths, depths.into_iter().fold(0, u64::max))?;
    }
    require(steep == layout.steep_blocks, layout.steep_list, steep, "a row of levels belongs to no block")?;
    let mut ones = 0;
    for block in 0..layout.blocks() {
        ones += u64::from((word(view.bytes, layout.parentheses.at + block * (2 * ROW / 8)) as u32).count_ones());
    }
    require(ones == ROW * layout.blocks(), layout.parentheses, 0, "the parentheses are not those of one tree")
}
