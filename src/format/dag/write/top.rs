//! The blocks of a top of clusters or runs, and the buckets that lead to them.

use super::shared::widest;
use crate::Result;
use crate::format::dag::bits::{ROW, width_of};
use crate::format::dag::layout::{Layout, steep_row_width};
use crate::memory::{self, TryPush};

/// The bits that a steep block is charged beyond its size, since reading one costs a mispredicted branch.
const STEEP_PENALTY: u64 = 32;

/// The top's symbols, and the level of each.
#[derive(Default)]
pub(crate) struct Top {
    pub symbols: Vec<u32>,
    pub levels: Vec<u64>,
}

/// What the samples need to know of the blocks.
pub(super) struct Survey {
    /// Each block's least level and greatest depth.
    pub extremes: Vec<(u64, u64)>,
    /// The width that each one's levels need above its least.
    spreads: Vec<u8>,
    pub level_width: u32,
    pub steep_blocks: u64,
}

impl Top {
    pub fn with_capacity(length: usize) -> Result<Self> {
        Ok(Self { symbols: memory::with_capacity(length)?, levels: memory::with_capacity(length)? })
    }

    #[inline]
    pub fn push(&mut self, symbol: u32, level: u64) -> Result<()> {
        self.symbols.try_push(symbol)?;
        self.levels.try_push(level)
    }

    /// `height` gives a symbol's, unless it is a tail.
    pub(super) fn survey(&self, height: impl Fn(u32) -> Option<u64>) -> Result<Survey> {
        let (top, size) = (self.symbols.len(), ROW as usize);
        let (mut extremes, mut spreads) =
            (memory::with_capacity(top / size + 1)?, memory::with_capacity(top / size + 1)?);
        for first in (0..=top).step_by(size) {
            // The unused slots of the last block are at level 0.
            let (mut low, mut high, mut deepest_level) = (if first + size > top { 0 } else { u64::MAX }, 0, 0);
            for (&symbol, &level) in self.symbols[first..].iter().zip(&self.levels[first..]).take(size) {
                (low, deepest_level) = (low.min(level), deepest_level.max(level));
                high = high.max(height(symbol).map_or(0, |height| level + height));
            }
            extremes.try_push((low, high))?;
            spreads.try_push(width_of(deepest_level - low) as u8)?;
        }
        let (level_width, steep_blocks) = level_width(&spreads, widest(extremes.iter().map(|&(_, high)| high)));
        Ok(Survey { extremes, spreads, level_width, steep_blocks })
    }

    /// The first node of each `stride` slots of the blocks, the unused ones included.
    pub(super) fn starts(&self, stride: u64, weight: impl Fn(u32) -> u64) -> Result<Vec<u64>> {
        let count = (self.symbols.len() / ROW as usize + 1) * (ROW / stride) as usize;
        let (mut groups, mut next) = (self.symbols.chunks(stride as usize), 0);
        memory::collected((0..count).map(|_| {
            let start = next;
            next += groups.next().map_or(0, |group| group.iter().map(|&symbol| weight(symbol)).sum());
            start
        }))
    }

    pub(super) fn write(&self, bytes: &mut [u8], layout: &Layout, survey: &Survey) {
        let mut steep = 0;
        let rows = self.symbols.chunks(ROW as usize).zip(self.levels.chunks(ROW as usize));
        for (block, (symbols, levels)) in (0..).zip(rows) {
            layout.block_symbols(block).put_all(bytes, symbols.iter().map(|&symbol| symbol.into()));
            if u32::from(survey.spreads[block as usize]) <= layout.level_width {
                let (low, _) = survey.extremes[block as usize];
                layout.block_levels(block).put_all(bytes, levels.iter().map(|level| level - low));
            } else {
                layout.steep_flags.put(bytes, block, 1);
                layout.steep_row(block).put(bytes, 0, steep);
                layout.steep_levels.skip(steep * ROW).put_all(bytes, levels.iter().copied());
                steep += 1;
            }
        }
    }
}

/// The width of levels that makes the top smallest, and the number of blocks too steep for it.
fn level_width(spreads: &[u8], depth_width: u32) -> (u32, u64) {
    let mut by_spread = [0u64; 64];
    spreads.iter().for_each(|&spread| by_spread[usize::from(spread)] += 1);
    (1..=depth_width)
        .map(|width| (width, by_spread[width as usize + 1..].iter().sum::<u64>()))
        .filter(|&(width, steep)| width_of(steep) <= steep_row_width(width))
        .min_by_key(|&(width, steep)| {
            spreads.len() as u64 * u64::from(width) + steep * (u64::from(depth_width) + STEEP_PENALTY / ROW)
        })
        .unwrap_or((depth_width, 0))
}

/// The shift that leaves at least so many starts to a bucket, on average. Sparser buckets are smaller,
/// and more often hold more starts than one comparison covers.
pub(super) fn bucket_shift(nodes: u64, starts: &[u64], starts_per_bucket: u64) -> u32 {
    width_of((nodes - 1) / (starts.len() as u64 / starts_per_bucket).max(1))
}

pub(super) fn write_buckets(bytes: &mut [u8], layout: &Layout, starts: &[u64]) {
    let mut last = 0;
    let buckets = (0..layout.bucket_count()).map(|bucket| {
        while starts.get(last + 1).is_some_and(|&next| next <= bucket << layout.bucket_shift) {
            last += 1;
        }
        last as u64
    });
    layout.buckets.put_all(bytes, buckets);
}
