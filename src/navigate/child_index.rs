//! Counts of children, which the buffer lacks.
//!
//! A cluster's *degree* is the number of children that its top boundary has in it. A node's children
//! are in its literal, and then those of one cluster or of the heads at the least level in a range of the top.

use super::children::{Children, Rest};
use super::descent::{Descent, by_count};
use super::navigator::{Navigator, with_navigator};
use crate::format::{Block, Buffer, Kernel};
use crate::memory::{self, TryPush};
use crate::{Node, Result, Tree};

/// Finds children by their position, made by [`Tree::child_index`].
///
/// Each query takes O(log n) time however many children there are, and allocates nothing. Any number
/// of threads may ask at once. A node outside the tree is
/// [`Error::NodeOutOfRange`](crate::Error::NodeOutOfRange).
///
/// ```
/// let tree = tdag::Tree::from_parents(&[tdag::NO_NODE, 0, 1, 0], None, &tdag::Options::new())?;
/// let index = tree.child_index()?;
/// assert_eq!((index.child_count(0)?, index.child(0, 1)?, index.child_rank(3)?), (2, Some(3), 1));
/// # Ok::<(), tdag::Error>(())
/// ```
pub struct ChildIndex<'a> {
    buffer: Buffer<'a>,
    /// The degree of each shared symbol.
    degrees: Vec<u64>,
    /// `spans[k][i]` sums up the 2^k blocks from `i << k` on. Only whole spans have an entry.
    spans: Vec<Vec<Span>>,
}

/// Consecutive symbols of the top.
#[derive(Clone, Copy)]
struct Span {
    /// Their least level.
    level: u64,
    /// The sum of the degrees of the heads at that level.
    degree: u64,
}

impl Span {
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
        ChildIndex::new(self.buffer())
    }
}

impl<'a> ChildIndex<'a> {
    fn new(buffer: Buffer<'a>) -> Result<Self> {
        let mut index = Self { buffer, degrees: Vec::new(), spans: Vec::new() };
        let empty = &mut index;
        with_navigator!(buffer, |tree| empty.fill(tree))?;
        Ok(index)
    }

    /// The number of children of `x`.
    pub fn child_count(&self, x: Node) -> Result<u64> {
        self.buffer.check(x)?;
        Ok(with_navigator!(self.buffer, |tree| self.count(tree, x)).min(self.buffer.layout.nodes - 1 - x))
    }

    /// The child of `x` that has `rank` siblings before it.
    pub fn child(&self, x: Node, rank: u64) -> Result<Option<Node>> {
        self.buffer.check(x)?;
        Ok(with_navigator!(self.buffer, |tree| self.select(tree, x, rank)))
    }

    /// The number of siblings before `x`; 0 for the root.
    pub fn child_rank(&self, x: Node) -> Result<u64> {
        self.buffer.check(x)?;
        Ok(with_navigator!(self.buffer, |tree| self.rank(tree, x)))
    }

    #[inline(always)]
    fn fill<K: Kernel>(&mut self, tree: Navigator<'_, K>) -> Result<()> {
        self.degrees = memory::with_capacity(memory::length(tree.layout.shared())?)?;
        for symbol in tree.shared() {
            let degree = if tree.is_literal(symbol) {
                let literal = tree.literal(symbol);
                literal.count_at_most(0, literal.size, 0)
            } else {
                let merge = tree.merge(symbol);
                let beside = if merge.is_vertical() { 0 } else { self.degree(tree, merge.right) };
                self.degree(tree, merge.left).wrapping_add(beside)
            };
            self.degrees.try_push(degree)?;
        }

        let (whole_blocks, _) = Block::of(tree.layout.top);
        let mut spans = memory::with_capacity(memory::length(whole_blocks)?)?;
        for number in 0..whole_blocks {
            let (Block { symbols, levels }, mut span) = (tree.block(number), Span::EMPTY);
            for (symbol, level) in symbols.into_iter().zip(levels) {
                span = span.join(Span { level, degree: self.degree(tree, symbol) });
            }
            spans.try_push(span)?;
        }
        while !spans.is_empty() {
            let doubled = memory::collected(spans.chunks_exact(2).map(|pair| pair[0].join(pair[1])))?;
            self.spans.try_push(std::mem::replace(&mut spans, doubled))?;
        }
        Ok(())
    }

    /// A tail's is 0: its children count with the head.
    #[inline(always)]
    fn degree<K: Kernel>(&self, tree: Navigator<'_, K>, symbol: u64) -> u64 {
        let shared = usize::try_from(symbol.wrapping_sub(tree.shared().start)).ok();
        shared.and_then(|shared| self.degrees.get(shared)).copied().unwrap_or(tree.leaf(symbol).is_some().into())
    }

    /// Passes the symbols after `after`, adding up the degrees at `level`. Stops at `end`, at a lesser
    /// level, or where the sum would exceed `most`. Gives the index of a stop of the last kind, and the sum.
    #[inline(always)]
    fn advance<K: Kernel>(
        &self,
        tree: Navigator<'_, K>,
        after: u64,
        end: u64,
        level: u64,
        most: u64,
    ) -> (Option<u64>, u64) {
        let ((mut block, slot), mut sum) = (Block::of(after), 0);
        let (end, mut unread) = (end.min(tree.layout.top), !1u32 << slot);
        // The block of the start, and then that of the stop.
        for _ in 0..2 {
            let (mut heads, is_last) = tree.slots_at(block, unread, level);
            while heads != 0 {
                let index = Block::index(block, heads.trailing_zeros() as usize);
                let degree = if tree.has_only_leaves() { 1 } else { self.degree(tree, tree.symbol(index)) };
                if index >= end || degree > most - sum {
                    return ((index < end).then_some(index), sum);
                }
                (heads, sum) = (heads & (heads - 1), sum + degree);
            }
            if is_last || block >= Block::of(end).0 {
                break;
            }
            (block, unread) = (self.pass_blocks(block + 1, Block::of(end).0, level, most, &mut sum), u32::MAX);
        }
        (None, sum)
    }

    /// The same for the whole blocks `block..end`. Gives the one that holds the stop.
    #[inline(always)]
    fn pass_blocks(&self, mut block: u64, end: u64, level: u64, most: u64, sum: &mut u64) -> u64 {
        // Spans grow by one tier at a time. One that cannot be passed holds the stop, so only shorter ones follow it.
        let (mut tier, mut tiers) = (0, self.spans.len() as u32);
        while block < end && tiers > 0 {
            tier = tier.min(tiers - 1).min(block.trailing_zeros()).min((end - block).ilog2());
            let span = self.spans[tier as usize][(block >> tier) as usize];
            if span.level >= level && span.degree_at(level) <= most - *sum {
                (block, *sum, tier) = (block + (1 << tier), *sum + span.degree_at(level), tier + 1);
            } else {
                tiers = tier;
            }
        }
        block
    }

    #[inline(always)]
    fn count<K: Kernel>(&self, tree: Navigator<'_, K>, x: Node) -> u64 {
        let Children { position, literal, node, end, depth, rest } = tree.children(x);
        literal.count_at_most(node.wrapping_add(1), end, depth).wrapping_add(match rest {
            Rest::None => 0,
            Rest::Lower(lower) => self.degree(tree, lower.cluster),
            Rest::Top { level } => self.advance(tree, position.index, u64::MAX, level, u64::MAX).1,
        })
    }

    #[inline(always)]
    fn select<K: Kernel>(&self, tree: Navigator<'_, K>, x: Node, mut rank: u64) -> Option<Node> {
        let Children { position, literal, node, end, depth, rest } = tree.children(x);
        if let Some(child) = literal.nth_at_most(node.wrapping_add(1), end, depth, &mut rank) {
            return Some(x.wrapping_add(child).wrapping_sub(node));
        }
        let (position, descent) = match rest {
            Rest::Lower(lower) if rank < self.degree(tree, lower.cluster) => (position, lower),
            Rest::None | Rest::Lower(_) => return None,
            Rest::Top { level } => {
                let (index, passed) = self.advance(tree, position.index, u64::MAX, level, rank);
                if tree.has_only_leaves() {
                    return index;
                }
                let first = tree.first_of(index?);
                rank -= passed;
                (first, Descent::new(first.cluster, 0))
            }
        };
        let descent = tree.descend_by(descent, |_, merge| {
            Some(by_count(merge, &mut rank, self.degree(tree, merge.left), u64::MAX >> 1))
        });
        let literal = tree.literal(descent.cluster);
        Some(tree.node_in(position, descent.number(literal.nth_at_most(0, literal.size, 0, &mut rank)?)))
    }

    #[inline(always)]
    fn rank<K: Kernel>(&self, tree: Navigator<'_, K>, x: Node) -> u64 {
        let (position, mut rank) = (tree.locate(x), 0u64);
        let descent = tree.descend_by(Descent::new(position.cluster, position.local), |descent, merge| {
            if merge.holds_right(descent.target) {
                rank = if merge.is_vertical() { 0 } else { rank.wrapping_add(self.degree(tree, merge.left)) };
            }
            Some(descent.target)
        });
        let (literal, node) = (tree.literal(descent.cluster), descent.target);
        if let Some(above) = literal.depth(node).checked_sub(1) {
            return literal.count_at_most(literal.last_at_most(node, above).wrapping_add(1), node, above + 1);
        }
        rank = rank.wrapping_add(literal.count_at_most(0, node, 0));
        let level = tree.level(position.index);
        if descent.depth > 0 || level == 0 {
            return rank;
        }
        let head = if position.in_tail() { tree.previous_at_most(position.index, level) } else { position.index };
        let parent = tree.previous_at_most(head, level - 1);
        if tree.has_runs() {
            let (run, above) = (tree.literal(tree.symbol(parent)), (level - 1).saturating_sub(tree.level(parent)));
            let first = run.last_at_most(run.size.wrapping_sub(1), above).wrapping_add(1);
            rank = rank.wrapping_add(run.count_at_most(first, run.size, above + 1));
        }
        rank.wrapping_add(self.advance(tree, parent, head, level, u64::MAX).1)
    }
}

impl std::fmt::Debug for ChildIndex<'_> {
    fn fmt(&self, formatter: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        formatter.debug_struct("ChildIndex").finish_non_exhaustive()
    }
}
