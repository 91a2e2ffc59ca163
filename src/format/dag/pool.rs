//! Reads of the literals and their pool.

use super::bits::{WORD_FIELD, low_bits, word};
use super::kernel::{Kernel, SCAN};
use super::layout::{LITERAL_START_SHIFT, MAX_LITERAL, MAX_POOL_DEPTH, POOL_DEPTH_WIDTH};
use super::view::View;

/// The nodes of a literal, as a range of the pool. Its own depths count from that of the first.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) struct Literal {
    pub start: u64,
    pub end: u64,
    /// Whether the last node is a bottom boundary. A literal has no tail.
    pub has_hole: bool,
}

impl<K: Kernel> View<'_, K> {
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

    /// Starts to load a node of the pool.
    #[inline(always)]
    pub fn prefetch_pool(self, at: u64) {
        self.kernel.prefetch(self.bytes, self.layout.pool_ranks.bit(at) / 8);
        self.kernel.prefetch(self.bytes, self.layout.pool_depths.bit(at) / 8);
    }
}
