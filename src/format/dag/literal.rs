//! Reads of a literal: a symbol whose nodes are spelled out in the pool, each with its rank and depth.
//!
//! A leaf is a literal of one node, which spares a branch that nothing could predict. A join is read
//! as one too, a stretch of the pool at a time.

use std::hint::select_unpredictable as select;

use super::bits::{ROW, low_bits, word};
use super::header::Codec;
use super::kernel::{Kernel, NIBBLES};
use super::layout::{LITERAL_START_SHIFT, MAX_LITERAL, MAX_POOL_DEPTH, POOL_DEPTH_WIDTH, RUN_REST_SHIFT};
use super::view::{Leaf, View, inline_if_tuned, out_of_line};

/// The most nodes in a literal.
pub(crate) const LITERAL_NODES: usize = MAX_LITERAL as usize;

/// Its depths are below this.
pub(crate) const LITERAL_DEPTHS: usize = MAX_POOL_DEPTH as usize + 1;

/// Nodes spelled at a time. Going past a literal's end spares most a loop of unpredictable length.
pub(crate) const SPELLED: usize = ROW as usize;

/// Its nodes count from 0 in preorder, and its depths from that of the first, which is the least.
#[derive(Clone, Copy)]
pub(crate) struct Literal<'a, K> {
    view: View<'a, K>,
    symbol: u64,
    /// Its first node in the pool, unless it is a join.
    pub(super) start: u64,
    /// The number of nodes.
    pub size: u64,
    /// Whether the last node has children.
    pub has_hole: bool,
}

/// The nodes `first..end` of a literal, which lie together in the pool.
#[derive(Clone, Copy)]
struct Stretch {
    first: u64,
    end: u64,
    /// The depth of the first.
    drop: u64,
    /// The first one's place in the pool.
    start: u64,
}

impl Stretch {
    #[inline(always)]
    fn place(self, node: u64) -> u64 {
        self.start.wrapping_add(node).wrapping_sub(self.first)
    }
}

impl<'a, K: Kernel> View<'a, K> {
    /// The nodes of a symbol that [is a literal](Self::is_literal).
    #[inline(always)]
    pub fn literal(self, symbol: u64) -> Literal<'a, K> {
        let (start, size, has_hole) = match self.codec() {
            Codec::Clusters => {
                // All leaves share two entries, which point at a node that stands for any of them.
                let entry = (symbol.wrapping_add(2).wrapping_sub(self.layout.leaf_end) as i64).max(symbol as i64 & 1);
                let bits = self.get(self.layout.literals, entry as u64);
                (bits >> LITERAL_START_SHIFT, bits & 0xff, bits & 0x100 != 0)
            }
            Codec::Runs => {
                let bits = self.run_entry(symbol);
                (bits >> RUN_REST_SHIFT, self.weight(symbol), bits & 1 != 0)
            }
            Codec::Parentheses => (0, 1, symbol & 1 != 0),
        };
        Literal { view: self, symbol, start, size, has_hole }
    }

    /// Whether later symbols may descend from a literal's node that is its last, or an ancestor of that.
    #[inline(always)]
    pub fn may_go_on(self, literal: Literal<'a, K>, node: u64) -> bool {
        literal.has_hole | self.has_runs() & (node.wrapping_add(1) < literal.size)
    }

    /// The two runs of a join, and how far below the first the second starts.
    #[inline(always)]
    pub(super) fn join(self, symbol: u64) -> (u64, u64, u64) {
        let (bits, width) = (self.run_entry(symbol) >> RUN_REST_SHIFT, self.layout.symbols.width);
        let parts = bits >> POOL_DEPTH_WIDTH;
        (low_bits(parts, width), parts >> width, bits & MAX_POOL_DEPTH)
    }

    #[inline(always)]
    pub(super) fn pool_rank(self, at: u64) -> u64 {
        self.get(self.layout.pool_ranks, at)
    }

    /// The depths of 15 nodes of the pool from `at` on, still packed.
    #[inline(always)]
    fn pool_depths(self, at: u64) -> u64 {
        let byte = self.pool_byte(at);
        word(self.bytes, if K::NARROW { (byte as u32).into() } else { byte }) >> (at % 2 * u64::from(POOL_DEPTH_WIDTH))
    }

    #[inline(always)]
    pub(super) fn pool_depth(self, at: u64) -> u64 {
        self.pool_depths(at) & MAX_POOL_DEPTH
    }

    /// The byte with the depth of node `at`, which may have wrapped below 0.
    #[inline(always)]
    fn pool_byte(self, at: u64) -> u64 {
        self.layout.pool_depths.at.wrapping_add_signed(at as i64 >> 1)
    }
}

impl<K: Kernel> Literal<'_, K> {
    /// The stretch that holds a node. If that lies below `bound`, it may be only a range of nodes that all do.
    #[inline(always)]
    fn stretch(self, node: u64, bound: u64) -> Stretch {
        let Self { view, mut symbol, start, size, .. } = self;
        let mut stretch = Stretch { first: 0, end: size, drop: 0, start };
        if !view.is_join(symbol) {
            return stretch;
        }
        out_of_line!(view, |view| {
            // The stretch shrinks at each step, whatever the buffer holds.
            while view.is_join(symbol) && stretch.drop <= bound && stretch.first + 1 < stretch.end {
                let (left, right, drop) = view.join(symbol);
                let middle = (stretch.first + view.weight(left).max(1)).min(stretch.end - 1);
                (symbol, stretch.first, stretch.end, stretch.drop) = select(
                    node < middle,
                    (left, stretch.first, middle, stretch.drop),
                    (right, middle, stretch.end, stretch.drop + drop),
                );
            }
            Stretch { start: view.get(view.layout.literals, symbol) >> RUN_REST_SHIFT, ..stretch }
        })
    }

    /// What turns a depth of the pool into one of the literal, when added.
    #[inline(always)]
    fn rise(self, stretch: Stretch) -> u64 {
        stretch.drop.wrapping_sub(self.view.pool_depth(stretch.start))
    }

    /// A bit for each of the [`NIBBLES`] places of the pool from `window` on, which is even, at a depth of at most `bound`.
    #[inline(always)]
    fn window(self, stretch: Stretch, window: u64, bound: u64) -> u32 {
        let bound = bound.wrapping_sub(self.rise(stretch)).min(MAX_POOL_DEPTH);
        self.view.kernel.nibbles_at_most(self.view.bytes, self.view.pool_byte(window), bound)
    }

    #[inline(always)]
    pub fn depth(self, node: u64) -> u64 {
        inline_if_tuned!(self.view, |view| {
            let literal = Self { view, ..self };
            let stretch = literal.stretch(node, u64::MAX);
            literal.view.pool_depth(stretch.place(node)).wrapping_add(literal.rise(stretch)) & MAX_POOL_DEPTH
        })
    }

    #[inline(always)]
    pub fn leaf(self, node: u64) -> Leaf {
        inline_if_tuned!(self.view, |view| {
            let literal = Self { view, ..self };
            let (view, stretch, next) = (literal.view, literal.stretch(node, u64::MAX), node.wrapping_add(1));
            let depths = view.pool_depths(stretch.place(node));
            let mut goes_down = depths >> POOL_DEPTH_WIDTH & MAX_POOL_DEPTH > depths & MAX_POOL_DEPTH;
            if view.is_join(literal.symbol) && next == stretch.end && next < literal.size {
                goes_down = literal.depth(next) > literal.depth(node);
            }
            let rank =
                select(view.leaf(literal.symbol).is_some(), literal.symbol / 2, view.pool_rank(stretch.place(node)));
            Leaf::new(rank, select(next == literal.size, literal.has_hole, goes_down))
        })
    }

    /// Writes the ranks of some nodes from `from` on, and their depths plus `level`, and gives their
    /// number. That is at least 1 unless the buffer is damaged. The other entries get any values.
    #[inline(always)]
    pub fn spell(self, from: u64, level: u64, depths: &mut [u64; SPELLED], ranks: &mut [u32; SPELLED]) -> usize {
        inline_if_tuned!(self.view, |view| {
            let literal = Self { view, ..self };
            let view = literal.view;
            if view.codec() == Codec::Parentheses {
                (depths[0], ranks[0]) = (level, (literal.symbol / 2) as u32);
                return 1;
            }
            let stretch = literal.stretch(from, u64::MAX);
            let (at, offset) = (stretch.place(from), level.wrapping_add(literal.rise(stretch)));
            for (half, eight) in (0..).zip(depths.as_chunks_mut::<8>().0) {
                let packed = view.pool_depths(at.wrapping_add(8 * half));
                for (index, depth) in (0..).zip(eight) {
                    *depth = offset.wrapping_add(packed >> (index * POOL_DEPTH_WIDTH) & MAX_POOL_DEPTH);
                }
            }
            *ranks = view.kernel.sixteen(view.bytes, view.layout.pool_ranks, at);
            if !view.has_runs() {
                ranks[0] = select(view.leaf(literal.symbol).is_some(), (literal.symbol / 2) as u32, ranks[0]);
            }
            stretch.end.saturating_sub(from).min(SPELLED as u64) as usize
        })
    }

    /// As [`spell`](Self::spell) at level 0, with a byte for each depth, for a literal that is no leaf.
    #[inline(always)]
    pub(super) fn spell_bytes(self, from: u64, depths: &mut [u8; SPELLED], ranks: &mut [u32; SPELLED]) -> usize {
        let (view, stretch) = (self.view, self.stretch(from, u64::MAX));
        let (at, rise) = (stretch.place(from), self.rise(stretch).wrapping_mul(u64::MAX / 0xff));
        for (half, eight) in (0..).zip(depths.as_chunks_mut().0) {
            let mut spread = view.pool_depths(at.wrapping_add(8 * half)) & 0xffff_ffff;
            for (shift, mask) in [(16, u64::MAX / 0x1_0001), (8, u64::MAX / 0x101), (4, u64::MAX / 0x11)] {
                spread = (spread | spread << shift) & mask;
            }
            // A borrow comes only from a node past the stretch, and reaches only later ones.
            *eight = spread.wrapping_add(rise).to_le_bytes();
        }
        let last_rank = (view.ranks() - 1).min(u32::MAX.into()) as u32;
        *ranks = view.kernel.sixteen(view.bytes, view.layout.pool_ranks, at).map(|rank| rank.min(last_rank));
        stretch.end.saturating_sub(from).min(SPELLED as u64) as usize
    }

    /// A bit for each of some nodes from `from` on whose depth is at most `bound`, and the node after
    /// those that it has looked at. That is after `from`, and at most `to`, unless the range is empty.
    #[inline(always)]
    fn some_at_most(self, from: u64, to: u64, bound: u64) -> (u32, u64) {
        let stretch = self.stretch(from, bound);
        let end = if self.view.is_join(self.symbol) { to.min(stretch.end.max(from.saturating_add(1))) } else { to };
        if stretch.drop > bound {
            return (0, end);
        }
        let at = stretch.place(from);
        let count = end.saturating_sub(from).min(NIBBLES - at % 2);
        let mask = self.window(stretch, at & !1, bound) >> (at % 2);
        (self.view.kernel.low_bits(mask.into(), count as u32) as u32, from + count)
    }

    /// How many of the nodes `from..to` have a depth of at most `bound`.
    #[inline(always)]
    pub fn count_at_most(self, from: u64, to: u64, bound: u64) -> u64 {
        let mut rank = u64::MAX;
        self.nth_at_most(from, to, bound, &mut rank);
        !rank
    }

    /// The one of those that has `rank` of them before it. If they are too few, `rank` goes down by their number.
    #[inline(always)]
    pub fn nth_at_most(self, mut from: u64, to: u64, bound: u64, rank: &mut u64) -> Option<u64> {
        inline_if_tuned!(self.view, |view| {
            let literal = Self { view, ..self };
            while from < to.min(literal.size) {
                let (mask, end) = literal.some_at_most(from, to, bound);
                match rank.checked_sub(mask.count_ones().into()) {
                    Some(rest) => (*rank, from) = (rest, end),
                    None => return Some(from + literal.view.kernel.nth_one(mask.into(), *rank)),
                }
            }
            None
        })
    }

    /// The first of those that passes a test.
    #[inline(always)]
    pub fn find_at_most(self, mut from: u64, to: u64, bound: u64, passes: impl Fn(u64) -> bool) -> Option<u64> {
        while from < to.min(self.size) {
            let (mut mask, end) = self.some_at_most(from, to, bound);
            while mask != 0 {
                let node = from + u64::from(mask.trailing_zeros());
                if passes(node) {
                    return Some(node);
                }
                mask &= mask - 1;
            }
            from = end;
        }
        None
    }

    /// The first node after `node` whose depth is at most `bound`, or else the size.
    #[inline(always)]
    pub fn next_at_most(self, node: u64, bound: u64) -> u64 {
        inline_if_tuned!(self.view, |view| {
            let literal = Self { view, ..self };
            let mut from = node.saturating_add(1);
            loop {
                let (mask, end) = literal.some_at_most(from, literal.size, bound);
                if (mask != 0) | (end >= literal.size) {
                    return select(mask != 0, from.wrapping_add(mask.trailing_zeros().into()), literal.size);
                }
                from = end;
            }
        })
    }

    /// The last node up to `node` whose depth is at most `bound`.
    #[inline(always)]
    pub fn last_at_most(self, mut node: u64, bound: u64) -> u64 {
        inline_if_tuned!(self.view, |view| {
            let literal = Self { view, ..self };
            let mut stretch = literal.stretch(node, bound);
            while stretch.drop > bound && stretch.first > 0 {
                node = stretch.first - 1;
                stretch = literal.stretch(node, bound);
            }
            // The stretch's first node ends the search.
            let at = stretch.place(node);
            let mut window = (at | 1).wrapping_sub(NIBBLES - 1);
            let mut mask = literal.window(stretch, window, bound) & u32::MAX >> (!at & 1);
            for _ in 0..MAX_LITERAL.div_ceil(NIBBLES) {
                if mask != 0 {
                    break;
                }
                window = window.wrapping_sub(NIBBLES);
                mask = literal.window(stretch, window, bound);
            }
            window.wrapping_add((mask | 1).ilog2().into()).wrapping_sub(stretch.place(0))
        })
    }

    /// The greatest depth among the nodes `from..to`; 0 if there are none.
    #[inline(always)]
    pub fn greatest(self, from: u64, to: u64) -> u64 {
        self.extreme::<false>(from, to)
    }

    /// The least depth among the nodes `from..to`; a value above every depth if there are none. In a
    /// damaged buffer, one above the first node has wrapped.
    #[inline(always)]
    pub fn least(self, from: u64, to: u64) -> u64 {
        select(from < to, self.extreme::<true>(from, to), LITERAL_DEPTHS as u64)
    }

    #[inline(always)]
    fn extreme<const LEAST: bool>(self, mut from: u64, to: u64) -> u64 {
        inline_if_tuned!(self.view, |view| {
            let literal = Self { view, ..self };
            let (view, to, flip) = (literal.view, to.min(literal.size), if LEAST { MAX_POOL_DEPTH } else { 0 });
            let mut extreme = flip;
            while from < to {
                let stretch = literal.stretch(from, u64::MAX);
                let at = stretch.place(from);
                let count = (to.min(stretch.end) - from).min(NIBBLES - at % 2);
                let nibble =
                    view.kernel.greatest_nibble::<LEAST>(view.bytes, view.pool_byte(at), at % 2, at % 2 + count);
                let depth = (nibble ^ flip).wrapping_add(literal.rise(stretch));
                extreme = if LEAST { (extreme as i64).min(depth as i64) as u64 } else { extreme.max(depth) };
                from += count;
            }
            extreme
        })
    }
}
