//! The end of a descent that has reached a literal: a cluster whose nodes are spelled out, each
//! with its label and its depth. A leaf is treated as a literal of one node, which spares a
//! branch that nothing could predict.

use std::hint::select_unpredictable as select;

use crate::format::{Kernel, Literal, MAX_LITERAL, MAX_POOL_DEPTH, POOL_DEPTH_WIDTH, SCAN, View};

/// Nodes spelled at a time. Going past a literal's end spares most a loop of unpredictable length.
const SPELL_STEP: usize = 16;

/// Room for the nodes of any literal.
pub(super) const SPELL_ROOM: usize = (MAX_LITERAL as usize).next_multiple_of(SPELL_STEP);

impl<K: Kernel> View<'_, K> {
    /// The leaf symbol of a literal's node at `at` in the pool.
    #[inline(always)]
    pub fn literal_leaf(self, cluster: u64, literal: Literal, at: u64) -> u64 {
        let depths = self.pool_depths(at);
        let (depth, next) = (depths & MAX_POOL_DEPTH, depths >> POOL_DEPTH_WIDTH & MAX_POOL_DEPTH);
        let has_children = select(at.wrapping_add(1) == literal.end, literal.has_hole, next > depth);
        select(self.is_leaf(cluster), cluster / 2, self.pool_rank(at)) << 1 | u64::from(has_children)
    }

    /// Writes the depth and the rank of each node of a leaf or a literal at `level`, and gives their
    /// number. It may write up to [`SPELL_STEP`] entries more.
    #[inline(always)]
    pub(super) fn spell(
        self,
        cluster: u64,
        level: u64,
        depths: &mut [u64; SPELL_ROOM],
        ranks: &mut [u64; SPELL_ROOM],
    ) -> usize {
        let Literal { start, end, .. } = self.literal(cluster);
        let (offset, count) = (level.wrapping_sub(self.pool_depth(start)), (end - start) as usize);
        let mut done = 0;
        while done < count {
            for eighth in [done, done + 8] {
                let (at, packed) = (start + eighth as u64, self.pool_depths(start + eighth as u64));
                for (index, depth) in (0..).zip(&mut depths[eighth..][..8]) {
                    *depth = offset.wrapping_add(packed >> (index * POOL_DEPTH_WIDTH) & MAX_POOL_DEPTH);
                }
                ranks[eighth..][..8].copy_from_slice(&self.eight_pool_ranks(at));
            }
            done += SPELL_STEP;
        }
        ranks[0] = select(self.is_leaf(cluster), cluster / 2, ranks[0]);
        count
    }

    /// The first node after `at` whose depth is at most `bound`, or else `end`.
    #[inline(always)]
    pub(super) fn pool_next(self, at: u64, bound: u64, end: u64) -> u64 {
        let mut window = at & !1;
        let mut mask = self.pool_at_most(window, bound) & !1 << (at & 1);
        for _ in 0..MAX_LITERAL.div_ceil(SCAN) {
            if (mask != 0) | (window.wrapping_add(SCAN) >= end) {
                break;
            }
            window = window.wrapping_add(SCAN);
            mask = self.pool_at_most(window, bound);
        }
        window.wrapping_add(mask.trailing_zeros().into()).min(end)
    }

    /// The last node up to `at` whose depth is at most `bound`. The literal's first node is one.
    #[inline(always)]
    pub(super) fn pool_previous(self, at: u64, bound: u64) -> u64 {
        let mut window = (at | 1).wrapping_sub(SCAN - 1);
        let mut mask = self.pool_at_most(window, bound) & u32::MAX >> (!at & 1);
        for _ in 0..MAX_LITERAL.div_ceil(SCAN) {
            if mask != 0 {
                break;
            }
            window = window.wrapping_sub(SCAN);
            mask = self.pool_at_most(window, bound);
        }
        window.wrapping_add((mask | 1).ilog2().into())
    }

    /// The number in a literal of the ancestor at `depth` of its node `target`.
    #[inline(always)]
    pub(super) fn literal_ancestor(self, cluster: u64, target: u64, depth: u64) -> u64 {
        let start = self.literal(cluster).start;
        let base = self.pool_depth(start);
        self.pool_previous(start.wrapping_add(target), base.wrapping_add(depth)).wrapping_sub(start)
    }

    /// The number in a literal of the nearest common ancestor of two of its nodes; `None` if that is
    /// its top boundary.
    #[inline(always)]
    pub(super) fn literal_nca(self, cluster: u64, one: u64, other: u64) -> Option<u64> {
        let start = self.literal(cluster).start;
        let base = self.pool_depth(start);
        let (first, end) = (start.wrapping_add(one.min(other)), start.wrapping_add(one.max(other)).wrapping_add(1));
        // Each node on the way that is no deeper than the candidate rules it out.
        let (mut at, mut depth) = (first, self.pool_depth(first));
        loop {
            at = self.pool_next(at, depth, end);
            if at == end {
                return Some(self.pool_previous(first, depth).wrapping_sub(start));
            }
            depth = self.pool_depth(at).min(depth).checked_sub(1).filter(|&depth| depth >= base)?;
        }
    }
}
