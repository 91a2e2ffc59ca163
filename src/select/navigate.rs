//! Navigation that needs no counts beyond the buffer's.

use super::steer::enter_part;
use crate::format::{Kernel, View, with_view};
use crate::navigate::descent::Place;
use crate::{Node, Result, Tree};

/// Each of these takes O(log n) time and allocates nothing. A node outside the tree is
/// [`Error::NodeOutOfRange`](crate::Error::NodeOutOfRange).
impl<B: AsRef<[u8]>> Tree<B> {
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
    pub fn last_child(&self, x: Node) -> Result<Option<Node>> {
        match self.size(x)? {
            0 | 1 => Ok(None),
            size => self.ancestor_at(x.wrapping_add(size - 1), self.depth(x)?.wrapping_add(1)),
        }
    }

    /// The child of the parent of `x` that comes before it; `None` for a first child and the root.
    pub fn prev_sibling(&self, x: Node) -> Result<Option<Node>> {
        let depth = self.depth(x)?;
        if x == 0 { Ok(None) } else { Ok(self.ancestor_at(x - 1, depth)?.filter(|&sibling| sibling < x)) }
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
    pub fn node_at_postorder(&self, postorder: u64) -> Result<Node> {
        let buffer = self.buffer();
        buffer.check(postorder)?;
        Ok(with_view!(buffer, |view| view.node_at_postorder(postorder)))
    }

    fn ancestor_at(&self, x: Node, depth: u64) -> Result<Option<Node>> {
        self.depth(x)?.checked_sub(depth).map_or(Ok(None), |distance| self.level_ancestor(x, distance))
    }
}

impl<K: Kernel> View<'_, K> {
    /// The nodes that have ended when the symbol at `index` begins. For a tail, the count takes in
    /// all of its cluster's spine, which keeps it ascending without the spine's length.
    #[inline(always)]
    fn ended_before(self, index: u64) -> u64 {
        self.start(index).wrapping_sub(self.level(index))
    }

    #[inline(always)]
    fn node_at_postorder(self, postorder: u64) -> Node {
        let (mut index, mut length) = (0, self.layout.top);
        while length > 1 {
            let half = length / 2;
            index += if self.ended_before(index + half) <= postorder { half } else { 0 };
            length -= half;
        }
        let (piece, offset) = (self.piece(index), postorder.wrapping_sub(self.ended_before(index)));
        // The node's cluster, and its postorder number there with the hole left out.
        let (spot, mut number) = match offset.checked_sub(piece.nodes) {
            None => {
                let spot = self.locate(self.start(index));
                (spot, spot.skipped.wrapping_add(offset))
            }
            // It ends after the symbol, in a cluster whose hole ends there.
            Some(beyond) => {
                let depth = piece.level.wrapping_sub(beyond).wrapping_sub(1);
                let spot = self.head_spot(self.previous_at_most(index, depth));
                let local_depth = depth.wrapping_sub(self.level(spot.index));
                (spot, self.weight(spot.cluster).wrapping_sub(local_depth).wrapping_sub(1))
            }
        };
        // In postorder, the spine of an upper cluster comes after the lower one.
        let local = self.steer(Place::new(spot.cluster, 0), |merge| {
            enter_part(&mut number, merge.split.wrapping_sub(merge.drop), merge.length)
        });
        self.node_in(spot, local)
    }
}
