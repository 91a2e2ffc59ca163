//! Checks a shape of runs.

use super::shared::{self, require};
use crate::Result;
use crate::format::dag::bits::ROW;
use crate::format::dag::header::{Header, SHORT_COUNTS_AT, corrupt};
use crate::format::dag::kernel::Kernel;
use crate::format::dag::layout::{HALF, HALVES_PER_BASE};
use crate::format::dag::marks::marks;
use crate::format::dag::view::{Buffer, View, with_view};
use crate::memory::{self, TryPush};

/// A run that has passed.
#[derive(Clone, Copy, Default)]
struct Checked {
    size: u8,
    height: u8,
    /// The depth of its last node, plus one if that has children.
    reach: u8,
    has_hole: bool,
}

impl Checked {
    /// Whether the next run may start `drop` below this one. A drop below zero has wrapped.
    #[inline(always)]
    fn admits(self, drop: u64) -> bool {
        let slack = i64::from(self.reach) - drop as i64;
        (slack == 0) | (slack > 0) & !self.has_hole
    }
}

pub(super) fn check(buffer: Buffer<'_>, header: &Header) -> Result<()> {
    let starts = with_view!(buffer, |view| {
        pool(view, header.pool)?;
        top(view, &runs(view, header.pool)?)
    })?;
    let (view, layout) = (buffer.view(), buffer.layout);
    let unused = [layout.nodes as u32; ROW as usize];
    for (half, &start) in (0..).zip(starts.iter().chain(&unused)) {
        require(view.short_start(half) == start as u16, layout.starts, half, "a block's first node is wrong")?;
    }
    for (base, &start) in (0..).zip(starts.iter().step_by(HALVES_PER_BASE as usize)) {
        require(view.get(layout.bases, base) == start.into(), layout.bases, base, "a base is wrong")?;
    }
    if layout.has_marks {
        let sizes = (0..layout.top).map(|index| view.weight(view.symbol(index)) as u8);
        return (0..).zip(marks(sizes, layout.nodes)).try_for_each(|(index, word)| {
            require(view.get(layout.marks, index) == word, layout.marks, index, "a mark is wrong")
        });
    }
    shared::buckets(buffer, layout.halves(), |half| starts[half as usize].into())
}

#[inline(always)]
fn pool<K: Kernel>(view: View<'_, K>, length: u64) -> Result<()> {
    let (layout, mut previous) = (view.layout, u64::MAX >> 1);
    for first in (0..length).step_by(ROW as usize) {
        let (ranks, depths) = (view.fields(layout.pool_ranks.skip(first)), view.fields(layout.pool_depths.skip(first)));
        for (at, (rank, depth)) in (first..length).zip(ranks.into_iter().zip(depths)) {
            require(rank < layout.ranks, layout.pool_ranks, at, "a rank is out of range")?;
            require(depth <= previous + 1, layout.pool_depths, at, "a node of the pool has no parent")?;
            previous = depth;
        }
    }
    Ok(())
}

#[inline(always)]
fn runs<K: Kernel>(view: View<'_, K>, pool: u64) -> Result<Vec<Checked>> {
    let layout = view.layout;
    let mut runs: Vec<Checked> = memory::with_capacity(memory::length(view.symbol_count())?)?;
    for symbol in 0..layout.first_join {
        let (run, height) = (view.literal(symbol), view.height(symbol));
        require(run.size > 0 && run.start + run.size <= pool, layout.literals, symbol, "a run is not in the pool")?;
        let holds = run.greatest(0, run.size) == height && run.least(0, run.size) == 0;
        require(holds, layout.literals, symbol, "a run's depths disagree with its entry")?;
        let reach = run.depth(run.size - 1) as u8 + u8::from(run.has_hole);
        runs.try_push(Checked { size: run.size as u8, height: height as u8, reach, has_hole: run.has_hole })?;
    }
    for (index, symbol) in (0..).zip(layout.first_join..view.symbol_count()) {
        let (run, (left, right, drop)) = (view.literal(symbol), view.join(symbol));
        let (Some(&left), Some(&right)) = (runs.get(left as usize), runs.get(right as usize)) else {
            return require(false, layout.joins, index, "a join uses a run that does not come before it")
                .map(|()| runs);
        };
        let height = u64::from(left.height).max(drop + u64::from(right.height));
        let expected = (u64::from(left.size) + u64::from(right.size), height, right.has_hole);
        let holds = left.admits(drop) && (run.size, view.height(symbol), run.has_hole) == expected;
        require(holds, layout.joins, index, "a join disagrees with its parts")?;
        runs.try_push(Checked {
            size: run.size as u8,
            height: height as u8,
            reach: drop as u8 + right.reach,
            ..right
        })?;
    }
    let root = view.symbol(0);
    require(root < view.symbol_count(), layout.symbols, 0, "a symbol is out of range")?;
    let root = view.literal(root);
    require(view.level(0) == 0 && root.next_at_most(0, 0) == root.size, layout.symbols, 0, "the top has no one root")?;
    Ok(runs)
}

/// Gives the first node of each half.
#[inline(always)]
fn top<K: Kernel>(view: View<'_, K>, runs: &[Checked]) -> Result<Vec<u32>> {
    let layout = view.layout;
    let mut starts = memory::with_capacity(memory::length(layout.halves())?)?;
    // The first symbol is known to be at level 0, and any other is not.
    let (mut nodes, mut previous, mut previous_level, mut roots) = (0u64, Checked::default(), 0, 0);
    for number in 0..layout.blocks() {
        let (block, length, mut high) = (shared::block(view, number)?, view.block_length(number), 0);
        for first in [0, HALF as usize] {
            starts.try_push(nodes as u32)?;
            for slot in first..length.min(first + HALF as usize) {
                let (run, level) = (runs.get(block.symbols[slot] as usize), block.levels[slot]);
                let Some(&run) = run.filter(|_| previous.admits(level.wrapping_sub(previous_level))) else {
                    let cause = if run.is_none() { "a symbol is out of range" } else { "a run hangs from no node" };
                    return Err(corrupt(layout.block_symbols(number).bit(slot as u64) / 8, cause));
                };
                (nodes, high) = (nodes + u64::from(run.size), high.max(level + u64::from(run.height)));
                (previous, previous_level, roots) = (run, level, roots + u64::from(level == 0));
            }
        }
        require(roots == 1, layout.block_symbols(number), 0, "the top has no one root")?;
        shared::extremes(view, number, &block.levels, high)?;
    }
    if nodes != layout.nodes || previous.has_hole {
        return Err(corrupt(SHORT_COUNTS_AT as u64, "the top does not end where the tree does"));
    }
    Ok(starts)
}
