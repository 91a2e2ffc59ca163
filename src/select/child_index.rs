//! Counts of children, which the buffer lacks.
//!
//! A cluster's *degree* is the number of children that its top boundary has in it. A node's children
//! are those of one cluster, or of the heads at the least level in a range of the top.

use super::children::Children;
use super::steer::enter_part;
use crate::format::{BLOCK, Buffer, Kernel, View, with_view};
use crate::memory::{self, TryPush};
use crate::navigate::descent::Place;
use crate::{Node, Result, Tree};

/// Finds children by their position, made by [`Tree::child_index`].
///
/// Each query takes O(log n) time however many children there are, and allocates nothing. Any number
/// of threads may ask at once. A node outside the tree is
/// [`Error::NodeOutOfRange`](crate::Error::NodeOutOfRange).
pub struct ChildIndex<'a> {
    buffer: Buffer<'a>,
    /// A leaf's degree, and then each merge's.
    degrees: Vec<u64>,
    /// `runs[k][i]` sums up the 2^k blocks from `i << k` on. Only whole runs have an entry.
    runs: Vec<Vec<Run>>,
}

/// Consecutive symbols of the top.
#[derive(Clone, Copy)]
struct Run {
    /// Their least level.
    level: u64,
    /// The sum of the degrees of the heads at that level.
    degree: u64,
}

impl Run {
    const EMPTY: Self = Self { level: u64::MAX, degree: 0 };

    #[inline(always)]
    fn degree_at(self, level: u64) -> u64 {
        std::hint::select_unpredictable(self.level == level, self.degree, 0)
    }

    #[inline(always)]
    fn join(self, next: Self) -> Self {
        let level = self.level.min(next.level);
        Self { level, degree: self.degree_at(level).wrapping_add(next.degree_at(level)) }
    }
}

impl<B: AsRef<[u8]>> Tree<B> {
    /// Counts children, in time and memory in proportion to the compressed size.
    pub fn child_index(&self) -> Result<ChildIndex<'_>> {
        let mut index = ChildIndex { buffer: self.buffer(), degrees: Vec::new(), runs: Vec::new() };
        with_view!(index.buffer, |view| index.fill(view))?;
        Ok(index)
    }
}

impl ChildIndex<'_> {
    /// The number of children of `x`.
    pub fn child_count(&self, x: Node) -> Result<u64> {
        self.buffer.check(x)?;
        Ok(with_view!(self.buffer, |view| self.count(view, x)).min(self.buffer.layout.nodes - 1 - x))
    }

    /// The child of `x` that has `rank` siblings before it.
    pub fn child(&self, x: Node, rank: u64) -> Result<Option<Node>> {
        self.buffer.check(x)?;
        Ok(with_view!(self.buffer, |view| self.select(view, x, rank)))
    }

    /// The number of siblings before `x`; 0 for the root.
    pub fn child_rank(&self, x: Node) -> Result<u64> {
        self.buffer.check(x)?;
        Ok(with_view!(self.buffer, |view| self.rank(view, x)))
    }

    #[inline(always)]
    fn fill<K: Kernel>(&mut self, view: View<'_, K>) -> Result<()> {
        let layout = view.layout;
        self.degrees = memory::with_capacity(memory::length(1 + layout.merges())?)?;
        self.degrees.try_push(1)?;
        for cluster in layout.first_merge..layout.first_tail {
            let merge = view.merge(cluster);
            let beside = if merge.drop > 0 { 0 } else { self.degree(merge.right) };
            self.degrees.try_push(self.degree(merge.left).wrapping_add(beside))?;
        }

        let mut runs = memory::with_capacity(memory::length(layout.top / BLOCK)?)?;
        for block in 0..layout.top / BLOCK {
            let mut run = Run::EMPTY;
            for slot in 0..BLOCK {
                run = run.join(self.symbol_run(view, block * BLOCK + slot));
            }
            runs.try_push(run)?;
        }
        while !runs.is_empty() {
            let doubled = memory::collected(runs.chunks_exact(2).map(|pair| pair[0].join(pair[1])))?;
            self.runs.try_push(std::mem::replace(&mut runs, doubled))?;
        }
        Ok(())
    }

    /// A tail's is 0: its children count with the head.
    #[inline(always)]
    fn degree(&self, symbol: u64) -> u64 {
        let entry = symbol.saturating_sub(self.buffer.layout.first_merge - 1);
        usize::try_from(entry).ok().and_then(|entry| self.degrees.get(entry)).copied().unwrap_or(0)
    }

    #[inline(always)]
    fn symbol_run<K: Kernel>(&self, view: View<'_, K>, index: u64) -> Run {
        Run { level: view.level(index), degree: self.degree(view.symbol(index)) }
    }

    /// Passes symbols from `index` on, adding up the degrees at `level`. Stops at `end`, at a lesser
    /// level, or where the sum would exceed `most`. Gives that index and the sum.
    #[inline(always)]
    fn advance<K: Kernel>(&self, view: View<'_, K>, mut index: u64, end: u64, level: u64, most: u64) -> (u64, u64) {
        let (end, mut sum) = (end.min(view.layout.top), 0);
        // A run that could not be passed holds the stop, so only shorter ones are tried after it.
        let mut tiers = self.runs.len();
        while index < end {
            let block = index / BLOCK;
            let tier = tiers
                .checked_sub(1)
                .filter(|_| index.is_multiple_of(BLOCK) && end - index >= BLOCK)
                .map(|highest| highest.min(block.trailing_zeros().min(((end - index) / BLOCK).ilog2()) as usize));
            let (run, length) = match tier {
                Some(tier) => (self.runs[tier][(block >> tier) as usize], BLOCK << tier),
                None => (self.symbol_run(view, index), 1),
            };
            if run.level >= level && run.degree_at(level) <= most - sum {
                (index, sum) = (index + length, sum + run.degree_at(level));
            } else if let Some(tier) = tier {
                tiers = tier;
            } else {
                break;
            }
        }
        (index, sum)
    }

    #[inline(always)]
    fn count<K: Kernel>(&self, view: View<'_, K>, x: Node) -> u64 {
        match view.children(x) {
            Children::None => 0,
            Children::Inside(_, place) => self.degree(place.cluster),
            Children::Top { first, level } => self.advance(view, first, u64::MAX, level, u64::MAX).1,
        }
    }

    #[inline(always)]
    fn select<K: Kernel>(&self, view: View<'_, K>, x: Node, mut rank: u64) -> Option<Node> {
        let (spot, place) = match view.children(x) {
            Children::None => return None,
            Children::Inside(spot, place) => (spot, place),
            Children::Top { first, level } => {
                let (index, passed) = self.advance(view, first, u64::MAX, level, rank);
                if view.level(index) != level {
                    return None;
                }
                rank -= passed;
                (view.head_spot(index), Place::new(view.symbol(index), 0))
            }
        };
        if rank >= self.degree(place.cluster) {
            return None;
        }
        let local = view.steer(place, |merge| enter_part(&mut rank, self.degree(merge.left), u64::MAX));
        Some(view.node_in(spot, local))
    }

    #[inline(always)]
    fn rank<K: Kernel>(&self, view: View<'_, K>, x: Node) -> u64 {
        let spot = view.locate(x);
        let (mut number, mut rank, mut parent_is_inside) = (spot.local, 0u64, false);
        view.steer(Place::new(spot.cluster, 0), |merge| {
            let right = enter_part(&mut number, merge.split, merge.length);
            if right && merge.drop > 0 {
                (rank, parent_is_inside) = (0, true);
            } else if right {
                rank = rank.wrapping_add(self.degree(merge.left));
            }
            right
        });
        let level = view.level(spot.index);
        if parent_is_inside || level == 0 {
            return rank;
        }
        let head = if spot.in_tail() { view.previous_at_most(spot.index, level) } else { spot.index };
        let first = view.previous_at_most(head, level - 1).wrapping_add(1);
        rank.wrapping_add(self.advance(view, first, head, level, u64::MAX).1)
    }
}

impl std::fmt::Debug for ChildIndex<'_> {
    fn fmt(&self, formatter: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        formatter.debug_struct("ChildIndex").finish_non_exhaustive()
    }
}
