//! The nodes that match a pattern, and the queries on them.

use super::automaton::{Automaton, State};
use super::pattern::{self, Step, Test};
use super::tally::{Half, Tally};
use crate::format::{BLOCK, Buffer, Kernel, View, Wide, with_view};
use crate::navigate::point::Size;
use crate::navigate::reader::Piece;
use crate::{Label, Node, Result, Tree};

/// A set of a tree's nodes, in preorder, made by [`Tree::select`], [`Tree::select_label`] or
/// [`Tree::select_leaves`].
///
/// Each query takes O(log n) time and allocates nothing, and any number of threads may ask at once.
/// A node outside the tree is [`Error::NodeOutOfRange`](crate::Error::NodeOutOfRange).
pub struct Selection<'a> {
    buffer: Buffer<'a>,
    tally: Tally,
}

/// For a given pattern, making a selection takes time and memory in proportion to the compressed size.
impl<B: AsRef<[u8]>> Tree<B> {
    /// The nodes that match a pattern: a label number, or a path of child (`/`) and descendant (`//`)
    /// steps. A path without a leading slash starts anywhere.
    ///
    /// | step | matches |
    /// | --- | --- |
    /// | `name`, `@name`, `.key` | the label with that name; nothing if there is none |
    /// | `'a name'`, `"a name"` | the same, with the escapes `\\`, `\'`, `\"` and `\xHH` |
    /// | `#12` | label 12 |
    /// | `*` | any node; in XML, any element |
    /// | `@*`, `.*` | any XML attribute, any JSON key |
    ///
    /// A malformed pattern is [`Error::PatternSyntax`](crate::Error::PatternSyntax). One that has more
    /// than 64 steps, or reaches more than 4096 automaton states in this tree, is
    /// [`Error::PatternTooComplex`](crate::Error::PatternTooComplex).
    ///
    /// ```
    /// use tdag::{NO_NODE, Options, Tree};
    ///
    /// let mut options = Options::new();
    /// options.set_name(1, "list")?;
    /// options.set_name(2, "item")?;
    /// let tree = Tree::from_parents(&[NO_NODE, 0, 0, 2, 3], Some(&[1, 2, 2, 1, 2]), &options)?;
    /// let items = tree.select("//list/item")?;
    /// assert_eq!(items.count(), 3);
    /// assert_eq!(items.next(2)?, Some(4));
    /// assert_eq!(tree.select("/list/item")?.count(), 2);
    /// # Ok::<(), tdag::Error>(())
    /// ```
    pub fn select(&self, pattern: impl AsRef<[u8]>) -> Result<Selection<'_>> {
        Selection::new(self.buffer(), &pattern::parse(self.buffer(), pattern.as_ref())?)
    }

    /// The nodes that a path of 1 to [`MAX_STEPS`](super::MAX_STEPS) steps leads to from above the root.
    pub(crate) fn select_steps(&self, steps: &[Step<'_>]) -> Result<Selection<'_>> {
        Selection::new(self.buffer(), steps)
    }

    /// The nodes that the caller's automaton accepts.
    pub(crate) fn select_with(
        &self,
        read: &mut dyn FnMut(State, Label) -> Result<(bool, State)>,
    ) -> Result<Selection<'_>> {
        let buffer = self.buffer();
        let tally = Tally::new(buffer, &mut |state, leaf| read(state, buffer.view(Wide).label(leaf)))?;
        Ok(Selection { buffer, tally })
    }

    /// The nodes with a label.
    pub fn select_label(&self, label: Label) -> Result<Selection<'_>> {
        Selection::new(self.buffer(), &[Step::anywhere(Test::Label(label))])
    }

    /// The nodes without children. [`Selection::count_in`] then gives the leaves in a subtree,
    /// [`Selection::nth`] the i-th leaf, and [`Selection::rank`] a leaf's rank.
    pub fn select_leaves(&self) -> Result<Selection<'_>> {
        Selection::new(self.buffer(), &[Step::anywhere(Test::Leaf)])
    }
}

impl<'a> Selection<'a> {
    fn new(buffer: Buffer<'a>, steps: &[Step]) -> Result<Self> {
        let mut automaton = Automaton::new(buffer, steps)?;
        let tally = Tally::new(buffer, &mut |state, leaf| automaton.read(state, leaf))?;
        Ok(Self { buffer, tally })
    }

    /// The number of matches. Takes constant time.
    pub fn count(&self) -> u64 {
        self.tally.count
    }

    /// Whether `x` matches.
    pub fn contains(&self, x: Node) -> Result<bool> {
        Ok(self.look_up(x)?.1)
    }

    /// The number of matches before `x`. If `x` matches, it is `nth(rank(x))`.
    pub fn rank(&self, x: Node) -> Result<u64> {
        Ok(self.look_up(x)?.0)
    }

    /// The number of matches in the subtree of `x`, which includes `x`.
    pub fn count_in(&self, x: Node) -> Result<u64> {
        let before = self.rank(x)?;
        let end = x.saturating_add(with_view!(self.buffer, |view| view.ask::<Size>(x)));
        let through = if end < self.buffer.layout.nodes { self.rank(end)? } else { self.count() };
        Ok(through.saturating_sub(before))
    }

    /// The first match after `x`.
    pub fn next(&self, x: Node) -> Result<Option<Node>> {
        let (before, matches) = self.look_up(x)?;
        Ok(self.nth(before.saturating_add(matches.into())).filter(|&next| next > x))
    }

    /// The last match before `x`.
    pub fn prev(&self, x: Node) -> Result<Option<Node>> {
        Ok(self.rank(x)?.checked_sub(1).and_then(|rank| self.nth(rank)).filter(|&previous| previous < x))
    }

    /// The match that has `rank` matches before it.
    pub fn nth(&self, rank: u64) -> Option<Node> {
        let mut node = [0];
        (self.list(rank, &mut node) == 1).then_some(node[0])
    }

    /// Writes the matches from `first_rank` on, until they or the slice end, and gives their number.
    /// Takes O(log n) time for each at worst, and much less than [`nth`](Self::nth) where they lie close together.
    pub fn list(&self, first_rank: u64, nodes: &mut [Node]) -> usize {
        let wanted = self.count().saturating_sub(first_rank).min(nodes.len() as u64) as usize;
        let (tally, view) = (&self.tally, self.buffer.view(Wide));
        let mut lister = Lister { tally, view, skip: 0, nodes: &mut nodes[..wanted], written: 0 };
        while lister.written < wanted && lister.list_block(first_rank + lister.written as u64) {}
        lister.written
    }

    /// The number of matches among `nodes`, which may reach past the last.
    pub(crate) fn count_among(&self, nodes: std::ops::Range<Node>) -> u64 {
        let rank = |x| self.rank(x).unwrap_or(self.count());
        rank(nodes.end).saturating_sub(rank(nodes.start))
    }

    /// Appends the matches among `nodes`, which may reach past the last.
    pub(crate) fn append(&self, nodes: std::ops::Range<Node>, found: &mut Vec<Node>) -> Result<()> {
        let (old, count) = (found.len(), crate::memory::length(self.count_among(nodes.clone()))?);
        found.try_reserve(count)?;
        found.resize(old + count, 0);
        let written = self.list(self.rank(nodes.start).unwrap_or(0), &mut found[old..]);
        found.truncate(old + written);
        Ok(())
    }

    /// The number of matches before `x`, and whether it is one.
    fn look_up(&self, x: Node) -> Result<(u64, bool)> {
        self.buffer.check(x)?;
        Ok(with_view!(self.buffer, |view| self.tally.look_up(view, x)))
    }
}

impl std::fmt::Debug for Selection<'_> {
    fn fmt(&self, formatter: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        formatter.debug_struct("Selection").field("count", &self.count()).finish_non_exhaustive()
    }
}

impl Tally {
    /// The runs that a piece of a merge consists of, in order, each with its matches.
    #[inline(always)]
    fn split<K: Kernel>(&self, view: View<'_, K>, piece: Piece, half: Half) -> [(Piece, Half); 3] {
        let ([first, second, third], entry) = (view.split(piece), self.entry(half));
        let starts_right = piece.is_tail & view.merge(piece.cluster).open;
        let (outer, inner) = if starts_right { (entry.right, entry.left) } else { (entry.left, entry.right) };
        let part =
            |piece: Piece, head: Half| (piece, if piece.nodes > 0 { head.or_tail(piece.is_tail) } else { Half::EMPTY });
        [part(first, outer), part(second, inner), part(third, outer)]
    }

    #[inline(always)]
    fn look_up<K: Kernel>(&self, view: View<'_, K>, x: Node) -> (u64, bool) {
        let (index, start, _) = view.find_symbol(view.block_of(x), x);
        let (block, slot) = ((index / BLOCK) as usize, (index % BLOCK) as usize);
        let Some(halves) = self.blocks.get(block) else { return (0, false) };
        let mut before =
            halves[..slot].iter().fold(self.before[block], |sum, &half| sum.wrapping_add(self.matches(half)));
        let (mut piece, mut half, mut offset) = (view.piece(index), halves[slot], x.wrapping_sub(start));
        for _ in 0..view.layout.dag_height {
            if view.is_leaf(piece.cluster) || self.matches(half) == 0 {
                break;
            }
            for part in self.split(view, piece, half) {
                (piece, half) = part;
                if offset < piece.nodes {
                    break;
                }
                offset -= piece.nodes;
                before = before.wrapping_add(self.matches(half));
            }
        }
        (before, self.matches(half) > 0)
    }
}

/// Writes matches in order.
struct Lister<'a> {
    tally: &'a Tally,
    view: View<'a, Wide>,
    /// The matches still to pass over.
    skip: u64,
    nodes: &'a mut [Node],
    written: usize,
}

/// Each method gives whether to go on. They stop when the output is full, and also where counts
/// promise a match that is not there, so that a damaged buffer cannot make them search in vain.
impl Lister<'_> {
    /// Lists the rest of the block that holds the match with this rank.
    fn list_block(&mut self, rank: u64) -> bool {
        let Self { tally, view, written, .. } = *self;
        let block = tally.before.partition_point(|&before| before <= rank).saturating_sub(1);
        self.skip = rank.wrapping_sub(tally.before[block]);
        let mut start = view.block_start(block as u64);
        for (index, &half) in (block as u64 * BLOCK..view.layout.top).zip(&tally.blocks[block]) {
            let piece = view.piece(index);
            if !self.list_piece(piece, half, start, view.layout.dag_height) {
                return false;
            }
            start = start.wrapping_add(piece.nodes);
        }
        self.written > written
    }

    /// `height` bounds the recursion.
    #[inline(always)]
    fn list_piece(&mut self, piece: Piece, half: Half, start: Node, height: u32) -> bool {
        let matches = self.tally.matches(half);
        if matches <= self.skip {
            self.skip -= matches;
            return true;
        }
        if matches < piece.nodes {
            // Levels play no part here, and leaving them out spares reading them.
            return height > 0 && self.list_parts(Piece { level: 0, ..piece }, half, start, height - 1);
        }
        let last = self.view.layout.nodes - 1;
        for (node, offset) in self.nodes[self.written..].iter_mut().zip(std::mem::take(&mut self.skip)..matches) {
            *node = start.wrapping_add(offset).min(last);
            self.written += 1;
        }
        self.written < self.nodes.len()
    }

    /// Lists a piece of a merge that has a wanted match.
    fn list_parts(&mut self, piece: Piece, half: Half, start: Node, height: u32) -> bool {
        let written = self.written;
        let [(first, in_first), (second, in_second), (third, in_third)] = self.tally.split(self.view, piece, half);
        let middle = start.wrapping_add(first.nodes);
        self.list_piece(first, in_first, start, height)
            && self.list_piece(second, in_second, middle, height)
            && self.list_piece(third, in_third, middle.wrapping_add(second.nodes), height)
            && self.written > written
    }
}
