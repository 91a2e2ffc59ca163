//! The nodes that match a pattern, and the queries on them.

use super::automaton::{Automaton, State};
use super::counter;
use super::pattern::{self, Step, Test};
use super::tally::{Counted, Tally};
use crate::format::{Block, Buffer, Kernel};
use crate::navigate::{self, Descent, Navigator, Piece, with_navigator};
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
        let tally = counter::count(buffer, &mut |state, leaf| read(state, buffer.view().label(leaf.rank())))?;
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
        if steps.iter().any(|step| matches!(step.test, Test::Never)) {
            return Ok(Self { buffer, tally: Tally::new(0)? });
        }
        let mut automaton = Automaton::new(buffer, steps)?;
        let tally = counter::count(buffer, &mut |state, leaf| automaton.read(state, leaf))?;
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
        let end = x.saturating_add(navigate::size(self.buffer, x));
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
        let mut lister = Lister { tally: &self.tally, skip: 0, nodes: &mut nodes[..wanted], written: 0 };
        with_navigator!(self.buffer, |tree| {
            while lister.written < wanted && lister.list_block(tree, first_rank + lister.written as u64) {}
            lister.written
        })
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
        Ok(with_navigator!(self.buffer, |tree| look_up(&self.tally, tree, x)))
    }
}

impl std::fmt::Debug for Selection<'_> {
    fn fmt(&self, formatter: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        formatter.debug_struct("Selection").field("count", &self.count()).finish_non_exhaustive()
    }
}

#[inline(always)]
fn look_up<K: Kernel>(tally: &Tally, tree: Navigator<'_, K>, x: Node) -> (u64, bool) {
    let position = tree.locate(x);
    let (block, slot) = Block::of(position.index);
    let Some(counts) = tally.blocks.get(block as usize) else { return (0, false) };
    let mut counted = counts[slot].side(false);
    let mut before =
        tally.before[block as usize].wrapping_sub(if position.in_tail() { tally.matches(counted) } else { 0 });
    for &earlier in &counts[..slot] {
        before = before.wrapping_add(tally.matches(earlier));
    }
    let descent = tree.descend_by(Descent::new(position.cluster, position.local), |descent, merge| {
        let [left, right] = Some(tally.parts(counted)).filter(|_| counted != Counted::EMPTY)?;
        let ([left_head, left_tail], [right_head, right_tail]) = (tally.sides(left), tally.sides(right));
        let passed = match (merge.holds_right(descent.target), descent.target >= merge.split) {
            (true, _) => left_head.wrapping_add(if merge.is_vertical() { 0 } else { left_tail }),
            (false, true) => right_head.wrapping_add(right_tail),
            (false, false) => 0,
        };
        (before, counted) = (before.wrapping_add(passed), if merge.holds_right(descent.target) { right } else { left });
        Some(descent.target)
    });
    let (inside, matches) = tally.marks(counted).look_up(descent.target);
    (before.wrapping_add(inside), matches)
}

/// Writes matches in order.
struct Lister<'a> {
    tally: &'a Tally,
    /// The matches still to pass over.
    skip: u64,
    nodes: &'a mut [Node],
    written: usize,
}

/// Each method gives whether to go on. They stop when the output is full, and also where counts
/// promise a match that is not there, so that a damaged buffer cannot make them search in vain.
impl Lister<'_> {
    /// Lists the rest of the block that holds the match with this rank.
    #[inline(always)]
    fn list_block<K: Kernel>(&mut self, tree: Navigator<'_, K>, rank: u64) -> bool {
        let Self { tally, written, .. } = *self;
        let number = tally.before.partition_point(|&before| before <= rank).saturating_sub(1);
        self.skip = rank.wrapping_sub(tally.before[number]);
        let (mut start, Block { symbols, .. }) = (tree.block_start(number as u64), tree.block(number as u64));
        for (&symbol, &counted) in symbols.iter().zip(&tally.blocks[number]) {
            // Levels play no part here.
            let piece = tree.piece_of(symbol, 0);
            if !self.list_piece(tree, piece, counted, start, tree.dag_height()) {
                return false;
            }
            start = start.wrapping_add(piece.nodes);
        }
        self.written > written
    }

    /// `height` bounds the recursion.
    #[inline(always)]
    fn list_piece<K: Kernel>(
        &mut self,
        tree: Navigator<'_, K>,
        piece: Piece,
        counted: Counted,
        start: Node,
        height: u32,
    ) -> bool {
        let (tally, last) = (self.tally, tree.layout.nodes - 1);
        let matches = tally.matches(counted);
        if matches <= self.skip {
            self.skip -= matches;
            return true;
        }
        if matches >= piece.nodes {
            for (node, offset) in self.nodes[self.written..].iter_mut().zip(std::mem::take(&mut self.skip)..matches) {
                *node = start.wrapping_add(offset).min(last);
                self.written += 1;
            }
        } else if tree.is_literal(piece.cluster) {
            tally.marks(counted).each(|offset| {
                if self.skip > 0 {
                    self.skip -= 1;
                } else if let Some(node) = self.nodes.get_mut(self.written) {
                    *node = start.wrapping_add(offset).min(last);
                    self.written += 1;
                }
                self.written < self.nodes.len()
            });
        } else {
            return height > 0 && self.list_parts(tree.buffer(), piece, counted, start, height - 1);
        }
        self.written < self.nodes.len()
    }

    /// Lists a piece of a merge that has a wanted match.
    fn list_parts(&mut self, buffer: Buffer<'_>, piece: Piece, counted: Counted, mut start: Node, height: u32) -> bool {
        let (tree, written, [left, right]) = (Navigator(buffer.view()), self.written, self.tally.parts(counted));
        let (outer, inner) = if piece.is_tail & tree.merge(piece.cluster).open { (right, left) } else { (left, right) };
        for (part, counted) in tree.split(piece).into_iter().zip([outer, inner, outer]) {
            if part.nodes > 0 && !self.list_piece(tree, part, counted.side(part.is_tail), start, height) {
                return false;
            }
            start = start.wrapping_add(part.nodes);
        }
        self.written > written
    }
}

#[cfg(test)]
mod tests {
    use crate::{NO_NODE, Options, Tree};

    #[test]
    fn a_name_that_the_tree_lacks_costs_no_pass() {
        let tree = Tree::from_parents(&[NO_NODE, 0, 0], None, &Options::new()).unwrap();
        let blocks = |pattern| tree.select(pattern).unwrap().tally.blocks.len();
        assert_eq!((blocks("//*"), blocks("//lacking"), blocks("//*/lacking/*")), (1, 0, 0));
    }
}
