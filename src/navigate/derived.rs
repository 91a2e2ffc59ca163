//! The queries that combine a landing with a search for an ancestor.

use super::descent::{DEPTH, Descent, LEAF, SIZE, by_count};
use super::navigator::{Navigator, with_navigator};
use super::point::{Depth, Size, node};
use crate::format::{Buffer, Kernel, last_that, out_of_line};
use crate::{NO_NODE, Node, Result, Tree};

/// Each of these takes O(log n) time and allocates nothing. A node outside the tree is
/// [`Error::NodeOutOfRange`](crate::Error::NodeOutOfRange).
impl<B: AsRef<[u8]>> Tree<B> {
    /// The ancestor `distance` edges above `x`; `None` above the root.
    #[inline]
    pub fn level_ancestor(&self, x: Node, distance: u64) -> Result<Option<Node>> {
        self.ask(x, |buffer, x| level_ancestor(buffer, x, distance)).map(node)
    }

    /// The nearest common ancestor of `x` and `y`. A node is its own ancestor.
    #[inline]
    pub fn nca(&self, x: Node, y: Node) -> Result<Node> {
        self.buffer().check(x)?;
        self.ask(y, |buffer, y| nca(buffer, x, y))
    }

    /// Whether `x` has no children.
    pub fn is_leaf(&self, x: Node) -> Result<bool> {
        Ok(self.first_child(x)?.is_none())
    }

    /// Whether `x` lies in the subtree of `ancestor`. A node is its own ancestor.
    pub fn is_ancestor(&self, ancestor: Node, x: Node) -> Result<bool> {
        self.buffer().check(ancestor)?;
        self.buffer().check(x)?;
        Ok(ancestor <= x && x - ancestor < self.size(ancestor)?)
    }

    /// The last child of `x`; `None` for a leaf.
    #[inline]
    pub fn last_child(&self, x: Node) -> Result<Option<Node>> {
        self.ask(x, last_child).map(node)
    }

    /// The child of the parent of `x` that comes before it; `None` for a first child and the root.
    #[inline]
    pub fn prev_sibling(&self, x: Node) -> Result<Option<Node>> {
        Ok(Some(self.ask(x, prev_sibling)?).filter(|&sibling| sibling < x))
    }

    /// The number of edges between `x` and `y`.
    pub fn distance(&self, x: Node, y: Node) -> Result<u64> {
        let shared = self.depth(self.nca(x, y)?)?;
        Ok(self.depth(x)?.wrapping_sub(shared).wrapping_add(self.depth(y)?.wrapping_sub(shared)))
    }

    /// The number of nodes before `x` in postorder. The root comes last.
    pub fn postorder(&self, x: Node) -> Result<u64> {
        Ok(x.wrapping_sub(self.depth(x)?).wrapping_add(self.size(x)?).wrapping_sub(1))
    }

    /// The node that has `postorder` nodes before it in postorder.
    #[inline]
    pub fn node_at_postorder(&self, postorder: u64) -> Result<Node> {
        self.ask(postorder, node_at_postorder)
    }
}

fn level_ancestor(buffer: Buffer<'_>, x: Node, distance: u64) -> Node {
    with_navigator!(buffer, |tree| tree.level_ancestor(x, distance))
}

fn nca(buffer: Buffer<'_>, x: Node, y: Node) -> Node {
    with_navigator!(buffer, |tree| tree.nca(x, y))
}

fn last_child(buffer: Buffer<'_>, x: Node) -> Node {
    with_navigator!(buffer, |tree| tree.last_child(x))
}

fn prev_sibling(buffer: Buffer<'_>, x: Node) -> Node {
    with_navigator!(buffer, |tree| tree.prev_sibling(x))
}

fn node_at_postorder(buffer: Buffer<'_>, postorder: u64) -> Node {
    with_navigator!(buffer, |tree| tree.node_at_postorder(postorder))
}

impl<K: Kernel> Navigator<'_, K> {
    #[inline(always)]
    fn last_child(self, x: Node) -> Node {
        let position = self.locate(x);
        let descent = self.descend(position.cluster, position.local);
        let landing = self.land(descent, LEAF | SIZE | DEPTH);
        if !landing.leaf.has_children() {
            return NO_NODE;
        }
        let (literal, last) =
            (self.literal(descent.cluster), descent.target.wrapping_add(landing.size).wrapping_sub(1));
        if !landing.on_spine && last < literal.size {
            let child = literal.last_at_most(last, landing.depth.wrapping_sub(descent.depth).wrapping_add(1));
            return x.wrapping_add(child).wrapping_sub(descent.target);
        }
        let last = x.wrapping_add(self.answer::<Size>(x, position, landing)).wrapping_sub(1);
        self.ancestor_or_none(last, self.answer::<Depth>(x, position, landing).wrapping_add(1))
    }

    #[inline(always)]
    fn prev_sibling(self, x: Node) -> Node {
        let position = self.locate(x);
        let descent = self.descend(position.cluster, position.local);
        let (literal, node) = (self.literal(descent.cluster), descent.target);
        if node > 0 {
            let depth = literal.depth(node);
            let previous = literal.last_at_most(node - 1, depth);
            let sibling = x.wrapping_add(previous).wrapping_sub(node);
            return std::hint::select_unpredictable(literal.depth(previous) == depth, sibling, NO_NODE);
        }
        let Some(before) = x.checked_sub(1) else { return NO_NODE };
        self.ancestor_or_none(before, self.level(position.index).wrapping_add(descent.depth))
    }

    /// The ancestor of `x` at `depth`, if `x` is that deep.
    #[inline(always)]
    fn ancestor_or_none(self, x: Node, depth: u64) -> Node {
        out_of_line!(self, |tree| {
            let position = tree.locate(x);
            let level = tree.level(position.index);
            let is_deep_enough = level.wrapping_add(tree.depth_inside(position)) >= depth;
            if is_deep_enough { tree.ancestor_at(position, level, depth) } else { NO_NODE }
        })
    }

    /// The nodes that have ended when the symbol at `index` begins. For a tail, the count takes in
    /// all of its cluster's spine, which keeps it ascending without the spine's length.
    #[inline(always)]
    fn ended_before(self, index: u64) -> u64 {
        self.start(index).wrapping_sub(self.level(index))
    }

    /// The last index at which at most `count` nodes have ended. It is seldom far after node `count`.
    #[inline(always)]
    fn last_with_ended(self, count: u64) -> u64 {
        let (mut first, last, mut stride) = (self.locate(count).index, self.layout.top - 1, 1);
        while first.saturating_add(stride) <= last && self.ended_before(first + stride) <= count {
            (first, stride) = (first + stride, 2 * stride);
        }
        last_that(
            first,
            last.min(first.saturating_add(stride - 1)),
            #[inline(always)]
            |index| self.ended_before(index) <= count,
        )
    }

    #[inline(always)]
    fn node_at_postorder(self, postorder: u64) -> Node {
        let index = self.last_with_ended(postorder);
        let (piece, start) = (self.piece(index), self.start(index));
        let offset = postorder.wrapping_sub(start).wrapping_add(piece.level);
        // The node's cluster, and its postorder number there with the hole left out.
        let (position, mut number) = match offset.checked_sub(piece.nodes) {
            None => {
                let position = self.position_of(index, start, piece);
                (position, position.skipped.wrapping_add(offset))
            }
            // It ends after the symbol, in a cluster whose hole ends there.
            Some(beyond) => {
                let depth = piece.level.wrapping_sub(beyond).wrapping_sub(1);
                let position = self.last_of(self.previous_at_most(index, depth));
                (position, position.local.wrapping_sub(depth).wrapping_add(self.level(position.index)))
            }
        };
        // In postorder, the spine of an upper cluster comes after the lower one.
        let descent = self.descend_by(Descent::new(position.cluster, 0), |_, merge| {
            Some(by_count(merge, &mut number, merge.split.wrapping_sub(merge.drop), merge.length))
        });
        // The node ends with the last one before which at most `number` have ended, and is its ancestor.
        let literal = self.literal(descent.cluster);
        let last = literal.size.wrapping_sub(1).min(number.wrapping_add(self.height(descent.cluster)));
        let last = last_that(
            number,
            last,
            #[inline(always)]
            |node| node.wrapping_sub(literal.depth(node)) <= number,
        );
        self.node_in(position, descent.number(literal.last_at_most(last, last - number)))
    }
}
