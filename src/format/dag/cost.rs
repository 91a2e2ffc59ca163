//! What a shape would cost in each codec, in bits, and what each can hold. The build decides by these,
//! and knows no widths of its own.

use super::bits::{ROW, width_of};
use super::layout::{
    LITERAL_START_SHIFT, MAX_LITERAL, MAX_POOL_DEPTH, MAX_RUNS, POOL_DEPTH_WIDTH, RUN_REST_SHIFT, STEEP_LEAD,
    record_bytes, weight_width,
};

/// A symbol's level and its share of the samples, as real trees have them.
const SYMBOL_OVERHEAD: u64 = 6;

/// Whether so many nodes, of this height, can be spelled out as one literal.
pub(crate) fn fits_literal(size: u64, height: u64) -> bool {
    size <= MAX_LITERAL && height <= MAX_POOL_DEPTH
}

/// A node of the pool, in a tree with so many labels.
fn pool_node_bits(ranks: u64) -> u64 {
    (width_of(ranks - 1) + POOL_DEPTH_WIDTH).into()
}

/// Spelling out some of a top DAG's clusters.
pub(crate) fn cluster_literal_bits(ranks: u64, literals: u64, pool: u64) -> u64 {
    pool * pool_node_bits(ranks) + literals * u64::from(LITERAL_START_SHIFT + width_of(pool))
}

/// What a top DAG would hold, without its literals.
#[derive(Default)]
pub(crate) struct ClusterCensus {
    pub ranks: u64,
    pub records: u64,
    pub tails: u64,
    pub top: u64,
    /// The bitwise or of the records' values of each kind.
    pub sizes: u64,
    pub drops: u64,
    pub heights: u64,
}

impl ClusterCensus {
    pub fn bits(&self) -> u64 {
        let (symbol, size) = (width_of(2 * self.ranks + self.records + self.tails - 1), width_of(self.sizes));
        let record = 8 * record_bytes(symbol, size, width_of(self.drops)) + weight_width(size) + width_of(self.heights);
        let tables = self.records * u64::from(record) + self.tails * u64::from(symbol + weight_width(size));
        self.top.saturating_mul(u64::from(symbol) + SYMBOL_OVERHEAD).saturating_add(tables).min(u64::MAX / 2)
    }
}

/// What a shape of runs would hold.
#[derive(Clone, Copy, Default)]
pub(crate) struct RunCensus {
    pub ranks: u64,
    pub literals: u64,
    pub joins: u64,
    pub pool: u64,
    pub top: u64,
}

impl RunCensus {
    /// The greatest number if they are too many for the codec.
    pub fn bits(&self) -> u64 {
        if self.literals + self.joins > MAX_RUNS {
            return u64::MAX;
        }
        let symbol = u64::from(width_of(self.literals + self.joins - 1));
        let entry = 8 + u64::from(RUN_REST_SHIFT);
        self.top * (symbol + SYMBOL_OVERHEAD)
            + self.literals * (entry + u64::from(width_of(self.pool)))
            + self.joins * (entry + u64::from(POOL_DEPTH_WIDTH) + 2 * symbol)
            + self.pool * pool_node_bits(self.ranks)
    }
}

/// A shape of parentheses whose deepest node has this depth.
pub(crate) fn parentheses_bits(nodes: u64, ranks: u64, depth: u64) -> u64 {
    // The header, the padding and the last rows.
    const FIXED: u64 = 8 * 128;
    let block = 2 * width_of(depth) + width_of(STEEP_LEAD) + 1;
    FIXED + nodes * u64::from(2 + width_of(ranks - 1)) + nodes / ROW * u64::from(block)
}
