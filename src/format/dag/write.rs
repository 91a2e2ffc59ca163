//! Turns the parts of a compressed tree into a buffer.

use super::bits::{put, width_of};
use super::header::Header;
use super::layout::{BLOCK, LITERAL_START_SHIFT, Layout, steep_row_width};
use super::{Extent, Merge, Tier};
use crate::memory::{self, TryPush};
use crate::{Document, Label, Result};

/// The fewest blocks to a bucket, on average. Sparser buckets are smaller, and more often hold
/// more blocks than one comparison covers.
const BLOCKS_PER_BUCKET: u64 = 4;

/// The bits that a steep block is charged beyond its size, since reading one costs a mispredicted branch.
const STEEP_PENALTY: u64 = 32;

/// A compressed tree before packing, in the symbols of the format.
#[derive(Default)]
pub(crate) struct Parts<'a> {
    pub nodes: u64,
    /// The label of each rank, ascending.
    pub labels: Vec<Label>,
    pub merges: Vec<(Merge, Extent)>,
    pub dag_height: u16,
    /// Where each of the first merges, the literals, starts in the pool.
    pub literal_starts: Vec<u64>,
    /// The pool after its first node: ranks with their depths.
    pub pool: Vec<(u32, u8)>,
    /// The cluster of each tail.
    pub tails: Vec<u64>,
    /// The top's symbols, and the level of each.
    pub symbols: Vec<u32>,
    pub levels: Vec<u64>,
    /// In ascending order of label.
    pub names: Vec<(Label, &'a [u8])>,
    pub document: Document,
    pub values: bool,
}

impl Parts<'_> {
    fn extent(&self, cluster: u64) -> Extent {
        match cluster.checked_sub(2 * self.labels.len() as u64) {
            Some(merge) => self.merges[merge as usize].1,
            None => Extent::leaf(cluster % 2 == 1),
        }
    }
}

/// What the samples need to know of one block.
struct Block {
    start: u64,
    low: u64,
    high: u64,
    /// The width that its levels need above the lowest.
    spread: u32,
}

pub(crate) fn write(parts: &Parts<'_>) -> Result<Vec<u8>> {
    let first_merge = 2 * parts.labels.len();
    let weights = parts.merges.iter().map(|(_, extent)| extent.weight);
    let tail_weights = parts.tails.iter().map(|&cluster| parts.extent(cluster).tail());
    let weights = memory::collected([1].into_iter().chain(weights).chain(tail_weights))?;
    let heights = memory::collected([0].into_iter().chain(parts.merges.iter().map(|(_, extent)| extent.height)))?;
    let blocks = sum_up_blocks(parts, |symbol| {
        let entry = (symbol as usize).saturating_sub(first_merge - 1);
        (weights[entry], heights.get(entry).copied())
    })?;

    let header = header(parts, &blocks, &weights, &heights);
    let (layout, length) = Layout::new(&header)?;
    let mut buffer = memory::filled(memory::length(length)?, 0)?;
    let bytes = buffer.as_mut_slice();
    if header.label_width > 0 {
        layout.labels.put_all(bytes, parts.labels.iter().map(|&label| label.into()));
    }
    write_records(bytes, &layout, parts);
    layout.weights.put_all(bytes, weights);
    layout.heights.put_all(bytes, heights);
    let literals = parts.literal_starts.iter().copied().zip(parts.merges.iter().map(|&(_, extent)| extent));
    let literals = [false, true].map(|bottom| (0, Extent::leaf(bottom))).into_iter().chain(literals);
    layout.literals.put_all(
        bytes,
        literals.map(|(start, extent)| start << LITERAL_START_SHIFT | u64::from(extent.has_hole()) << 8 | extent.size),
    );
    layout.pool_ranks.put_all(bytes, [0].into_iter().chain(parts.pool.iter().map(|&(rank, _)| rank.into())));
    layout.pool_depths.put_all(bytes, [0].into_iter().chain(parts.pool.iter().map(|&(_, depth)| depth.into())));
    layout.tails.put_all(bytes, parts.tails.iter().copied());
    write_top(bytes, &layout, parts, &blocks);
    write_samples(bytes, &layout, &blocks)?;
    write_names(bytes, &layout, &parts.names)?;
    header.write(bytes);
    Ok(buffer)
}

/// `measure` gives a symbol's weight and, unless it is a tail, its height.
fn sum_up_blocks(parts: &Parts<'_>, measure: impl Fn(u32) -> (u64, Option<u64>)) -> Result<Vec<Block>> {
    let (top, size) = (parts.symbols.len(), BLOCK as usize);
    let mut blocks = memory::with_capacity(top / size + 1)?;
    let mut next = 0;
    for first in (0..=top).step_by(size) {
        // The unused slots of the last block are at level 0.
        let mut block = Block { start: next, low: if first + size > top { 0 } else { u64::MAX }, high: 0, spread: 0 };
        let mut deepest_level = 0;
        for (&symbol, &level) in parts.symbols[first..].iter().zip(&parts.levels[first..]).take(size) {
            let (weight, height) = measure(symbol);
            next += weight;
            block.low = block.low.min(level);
            block.high = block.high.max(height.map_or(0, |height| level + height));
            deepest_level = deepest_level.max(level);
        }
        blocks.try_push(Block { spread: width_of(deepest_level - block.low), ..block })?;
    }
    Ok(blocks)
}

fn header(parts: &Parts<'_>, blocks: &[Block], weights: &[u64], heights: &[u64]) -> Header {
    fn widest(values: impl Iterator<Item = u64>) -> u32 {
        width_of(values.fold(0, |all, value| all | value))
    }
    // An ascending list that is not 0, 1, 2 and so on ends above its last index.
    let list_width = |last: Option<Label>, count: usize| match last {
        Some(last) if last as usize >= count => width_of(last.into()),
        _ => 0,
    };
    let merges = || parts.merges.iter().map(|(merge, _)| merge);
    let depth_width = widest(blocks.iter().map(|block| block.high));
    let (level_width, steep_blocks) = level_width(blocks, depth_width);
    let buckets = blocks.len() as u64 / BLOCKS_PER_BUCKET;
    Header {
        document: parts.document,
        values: parts.values,
        dag_height: parts.dag_height,
        nodes: parts.nodes,
        ranks: parts.labels.len() as u64,
        merges: parts.merges.len() as u64,
        literals: parts.literal_starts.len() as u64,
        pool: 1 + parts.pool.len() as u64,
        tails: parts.tails.len() as u64,
        top: parts.symbols.len() as u64,
        steep_blocks,
        names: parts.names.len() as u64,
        name_bytes: parts.names.iter().map(|(_, name)| name.len() as u64).sum(),
        label_width: list_width(parts.labels.last().copied(), parts.labels.len()),
        named_width: list_width(parts.names.last().map(|&(label, _)| label), parts.names.len()),
        size_width: widest(merges().map(|merge| merge.split | merge.length).chain(weights.iter().copied())),
        drop_width: widest(merges().map(|merge| merge.drop)),
        height_width: widest(heights.iter().copied()),
        depth_width,
        level_width,
        bucket_shift: width_of((parts.nodes - 1) / buckets.max(1)),
    }
}

/// The width of levels that makes the top smallest, and the number of blocks too steep for it.
fn level_width(blocks: &[Block], depth_width: u32) -> (u32, u64) {
    let mut by_spread = [0u64; 64];
    blocks.iter().for_each(|block| by_spread[block.spread as usize] += 1);
    (1..=depth_width)
        .map(|width| (width, by_spread[width as usize + 1..].iter().sum::<u64>()))
        .filter(|&(width, steep)| width_of(steep) <= steep_row_width(width))
        .min_by_key(|&(width, steep)| {
            blocks.len() as u64 * u64::from(width) + steep * (u64::from(depth_width) + STEEP_PENALTY / BLOCK)
        })
        .unwrap_or((depth_width, 0))
}

fn write_records(bytes: &mut [u8], layout: &Layout, parts: &Parts<'_>) {
    let records = &layout.records;
    for (at, (merge, _)) in (records.at..).step_by(records.stride as usize).zip(&parts.merges) {
        let links = at + u64::from(records.links);
        for (at, field, value) in [
            (at, records.split, merge.split),
            (at, records.length, merge.length),
            (at, records.drop, merge.drop),
            (at, records.open, merge.open.into()),
            (links, records.left, merge.left),
            (links, records.right, merge.right),
        ] {
            put(bytes, 8 * at + u64::from(field.shift()), value);
        }
    }
}

fn write_top(bytes: &mut [u8], layout: &Layout, parts: &Parts<'_>, blocks: &[Block]) {
    let mut steep = 0;
    let rows = parts.symbols.chunks(BLOCK as usize).zip(parts.levels.chunks(BLOCK as usize));
    for ((number, block), (symbols, levels)) in (0..).zip(blocks).zip(rows) {
        layout.block_symbols(number).put_all(bytes, symbols.iter().map(|&symbol| symbol.into()));
        if block.spread <= layout.level_width {
            layout.block_levels(number).put_all(bytes, levels.iter().map(|level| level - block.low));
        } else {
            layout.steep_flags.put(bytes, number, 1);
            layout.steep_row(number).put(bytes, 0, steep);
            layout.steep_levels.skip(steep * BLOCK).put_all(bytes, levels.iter().copied());
            steep += 1;
        }
    }
}

fn write_samples(bytes: &mut [u8], layout: &Layout, blocks: &[Block]) -> Result<()> {
    let starts = blocks.iter().map(|block| block.start).chain([layout.nodes; BLOCK as usize]);
    layout.starts.put_all(bytes, starts);
    let mut block = 0;
    for bucket in 0..((layout.nodes - 1) >> layout.bucket_shift) + 2 {
        while blocks.get(block + 1).is_some_and(|next| next.start <= bucket << layout.bucket_shift) {
            block += 1;
        }
        layout.buckets.put(bytes, bucket, block as u64);
    }

    let mut entries = memory::collected(blocks.iter().map(|block| (block.low, block.high)))?;
    for tier in std::iter::successors(Some(Tier::lowest(layout)), |tier| tier.above()) {
        tier.within(layout.lows).put_all(bytes, entries.iter().map(|&(low, _)| low));
        tier.within(layout.highs).put_all(bytes, entries.iter().map(|&(_, high)| high));
        let sum_up =
            |row: &[(u64, u64)]| row.iter().fold((u64::MAX, 0), |all, one| (all.0.min(one.0), all.1.max(one.1)));
        entries = memory::collected(entries.chunks(BLOCK as usize).map(sum_up))?;
    }
    Ok(())
}

fn write_names(bytes: &mut [u8], layout: &Layout, names: &[(Label, &[u8])]) -> Result<()> {
    if layout.named_labels.width > 0 {
        layout.named_labels.put_all(bytes, names.iter().map(|&(label, _)| label.into()));
    }
    let mut order = memory::collected(0..names.len())?;
    order.sort_unstable_by_key(|&entry| names[entry].1);
    layout.name_order.put_all(bytes, order.into_iter().map(|entry| entry as u64));
    let mut end = 0;
    for (entry, (_, name)) in (0..).zip(names) {
        bytes[layout.name_text as usize + end..][..name.len()].copy_from_slice(name);
        end += name.len();
        layout.name_ends.put(bytes, entry, end as u64);
    }
    Ok(())
}
