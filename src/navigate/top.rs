//! Searches in the top: a node's symbol, the nearest symbol at or above a level, and the extremes
//! of a range.

use crate::Node;
use crate::format::{BLOCK, Kernel, Tier, View};

/// Where a node lies in the top.
#[derive(Clone, Copy, Default)]
pub(crate) struct Spot {
    /// The index of its symbol in the top.
    pub index: u64,
    /// The symbol's first node.
    pub start: Node,
    pub cluster: u64,
    /// The node's number within the cluster, with the hole left out.
    pub local: u64,
    /// The cluster's nodes before the symbol: 0 in a head, and the head's weight in a tail.
    pub skipped: u64,
}

impl Spot {
    #[inline(always)]
    pub fn in_tail(self) -> bool {
        self.skipped != 0
    }
}

impl<K: Kernel> View<'_, K> {
    #[inline(always)]
    pub fn locate(self, x: Node) -> Spot {
        self.locate_in(self.block_of(x), x)
    }

    #[inline(always)]
    pub fn locate_in(self, block: u64, x: Node) -> Spot {
        let (index, start, symbol) = self.find_symbol(block, x);
        let local = x.wrapping_sub(start);
        if self.is_tail(symbol) {
            let cluster = self.tail_cluster(symbol);
            let skipped = self.weight(cluster);
            return Spot { index, start, cluster, local: local.wrapping_add(skipped), skipped };
        }
        Spot { index, start, cluster: symbol, local, skipped: 0 }
    }

    /// The spot of the first node of the head at `index`.
    #[inline(always)]
    pub fn head_spot(self, index: u64) -> Spot {
        Spot { index, start: self.start(index), cluster: self.symbol(index), local: 0, skipped: 0 }
    }

    /// The index after a head and all that hangs in its hole.
    #[inline(always)]
    pub fn hole_end(self, index: u64) -> u64 {
        self.next_at_most(index, self.level(index))
    }

    /// The node with number `local` in the spot's cluster, which must not come after the spot's symbol.
    #[inline(always)]
    pub fn node_at(self, spot: Spot, local: u64) -> Node {
        if local >= spot.skipped {
            return spot.start.wrapping_add(local - spot.skipped);
        }
        let index = spot.index;
        self.apart(
            #[inline(always)]
            move |view| view.start(view.previous_at_most(index, view.level(index))),
        )
        .wrapping_add(local)
    }

    /// The node at depth `level - 1` from which the symbol at `index` descends. It is the bottom
    /// boundary, and so the last node, of the nearest head with a lesser level.
    #[inline(always)]
    pub fn boundary_above(self, index: u64, level: u64) -> Node {
        if level <= 1 {
            return 0;
        }
        self.start(self.previous_at_most(index, level - 1).wrapping_add(1)).wrapping_sub(1)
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
        #[inline(always)]
        fn beyond<const FORWARD: bool>(mask: u32, entry: u64) -> u32 {
            mask & if FORWARD { !1 << (entry % BLOCK) } else { (1 << (entry % BLOCK)) - 1 }
        }
        #[inline(always)]
        fn pick<const FORWARD: bool>(row: u64, mask: u32) -> u64 {
            let slot = if FORWARD { (mask | 1 << (BLOCK - 1)).trailing_zeros() } else { (mask | 1).ilog2() };
            row.wrapping_mul(BLOCK) | u64::from(slot)
        }

        let mut entry = index / BLOCK;
        let mask = beyond::<FORWARD>(self.at_most(self.levels(entry), bound), index);
        if mask != 0 {
            return pick::<FORWARD>(entry, mask);
        }
        let mut tier = Tier::lowest(self.layout);
        loop {
            let mask = beyond::<FORWARD>(self.at_most(self.lows(tier, entry / BLOCK), bound), entry);
            entry /= BLOCK;
            if mask != 0 {
                entry = pick::<FORWARD>(entry, mask);
                break;
            }
            match tier.above() {
                Some(above) => tier = above,
                None => return 0,
            }
        }
        while let Some(below) = tier.below(self.layout) {
            tier = below;
            entry = pick::<FORWARD>(entry, self.at_most(self.lows(tier, entry), bound));
        }
        pick::<FORWARD>(entry, self.at_most(self.levels(entry), bound))
    }

    /// The least level in the blocks `from..to`; a value above every level if there are none.
    #[inline(always)]
    pub fn least_in_blocks(self, from: u64, to: u64) -> u64 {
        let mut least = u64::MAX;
        self.cover(
            from,
            to,
            #[inline(always)]
            |tier, row, from, to| least = least.min(self.least(self.lows(tier, row), from, to)),
        );
        least
    }

    /// The greatest depth in the clusters whose heads are at indices `from..to`.
    #[inline(always)]
    pub fn greatest_depth(self, from: u64, to: u64) -> u64 {
        if from >= to {
            return 0;
        }
        let (first, last) = (from / BLOCK, (to - 1) / BLOCK);
        let mut greatest = self.greatest_in_block(last, from.saturating_sub(last * BLOCK), to - last * BLOCK);
        if first < last {
            greatest = greatest.max(self.greatest_in_block(first, from % BLOCK, BLOCK));
            self.cover(
                first + 1,
                last,
                #[inline(always)]
                |tier, row, from, to| greatest = greatest.max(self.greatest(self.highs(tier, row), from, to)),
            );
        }
        greatest
    }

    #[inline(always)]
    fn greatest_in_block(self, block: u64, from: u64, to: u64) -> u64 {
        let (levels, mut greatest) = (self.levels(block), 0);
        for slot in from..to {
            let symbol = self.symbol_in(block, slot);
            let height = self.cluster_height(std::hint::select_unpredictable(self.is_tail(symbol), 0, symbol));
            greatest = greatest.max(self.entry_of(levels, slot) + height);
        }
        greatest
    }

    /// Covers the blocks `from..to` with at most two runs of entries from each tier, and gives
    /// `visit` each run's tier, row, first slot and end.
    #[inline(always)]
    fn cover(self, mut from: u64, mut to: u64, mut visit: impl FnMut(Tier, u64, u64, u64)) {
        let mut tier = Tier::lowest(self.layout);
        while from < to {
            let (first, last) = (from / BLOCK, (to - 1) / BLOCK);
            let end = (to - 1) % BLOCK + 1;
            visit(tier, first, from % BLOCK, std::hint::select_unpredictable(first == last, end, BLOCK));
            let Some(above) = tier.above().filter(|_| first < last) else { return };
            visit(tier, last, 0, end);
            (from, to, tier) = (first + 1, last, above);
        }
    }
}
