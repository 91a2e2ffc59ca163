//! The pass down a cluster to one of its nodes.
//!
//! A [`Place`] carries everything that any query needs, and each step updates it without a branch.
//! Once inlined, a query pays only for the fields that it reads. Numbers and depths are the
//! starting cluster's own, with its hole left out.

use std::hint::select_unpredictable as select;

use crate::format::{Kernel, Merge, View};

/// In [`Place::hole`], stands for the starting cluster's hole, whose size only the top knows.
const OUTER_HOLE: u64 = 1 << 63;

/// In [`Place::top`], stands for the starting cluster's top boundary.
const OUTER_TOP: u64 = u64::MAX >> 1;

/// What is known of the node's next sibling.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Sibling {
    None,
    Inside,
    /// The node is the top boundary's last child within the cluster.
    Unknown,
}

/// A cluster on the way down, and what surrounds it.
#[derive(Clone, Copy)]
pub(crate) struct Place {
    pub cluster: u64,
    /// The node that is sought, by its number in `cluster`.
    pub target: u64,
    /// The depth of the children of the top boundary.
    pub depth: u64,
    pub sibling: Sibling,
    /// The first node. The highest bit is noise from `OUTER_HOLE`.
    first: u64,
    /// The top boundary, with the same noise.
    top: u64,
    /// The nodes in the hole, plus `OUTER_HOLE` if that lies in it. Meaningless without a hole.
    hole: u64,
    /// The greatest depth in the hole, or 0.
    deepest: u64,
}

impl Place {
    // The parts of a place that a query may read.
    pub const DEPTH: u8 = 1;
    pub const SIZE: u8 = 2;
    pub const NUMBERS: u8 = 4;
    pub const SIBLING: u8 = 8;
    pub const DEEPEST: u8 = 16;

    /// Moves on to `next`, but copies only what the given parts need. Where places live in memory,
    /// this lets the compiler drop the work on the others.
    #[inline(always)]
    pub fn take(&mut self, next: Self, parts: u8) {
        (self.cluster, self.target) = (next.cluster, next.target);
        if parts & (Self::DEPTH | Self::DEEPEST) != 0 {
            self.depth = next.depth;
        }
        if parts & (Self::SIZE | Self::NUMBERS) != 0 {
            self.hole = next.hole;
        }
        if parts & Self::NUMBERS != 0 {
            (self.first, self.top) = (next.first, next.top);
        }
        if parts & Self::SIBLING != 0 {
            self.sibling = next.sibling;
        }
        if parts & Self::DEEPEST != 0 {
            self.deepest = next.deepest;
        }
    }

    #[inline(always)]
    pub fn new(cluster: u64, target: u64) -> Self {
        Self {
            cluster,
            target,
            depth: 0,
            sibling: Sibling::Unknown,
            first: 0,
            top: OUTER_TOP,
            hole: OUTER_HOLE,
            deepest: 0,
        }
    }

    /// The cluster's first node: at a leaf, the target.
    #[inline(always)]
    pub fn node(self) -> u64 {
        self.first & !OUTER_HOLE
    }

    /// The cluster's top boundary, unless that is the starting cluster's: at a leaf, the parent.
    #[inline(always)]
    pub fn top(self) -> Option<u64> {
        (self.top != OUTER_TOP).then_some(self.top & !OUTER_HOLE)
    }

    /// At a leaf: whether the target has children.
    #[inline(always)]
    pub fn has_children(self) -> bool {
        self.cluster % 2 == 1
    }

    /// After a descent: whether the starting cluster's hole lies below the target.
    #[inline(always)]
    pub fn on_spine(self) -> bool {
        self.hole & OUTER_HOLE != 0
    }

    /// After a descent: the target's subtree size, without the starting cluster's hole.
    #[inline(always)]
    pub fn size(self) -> u64 {
        1 + (self.hole & !OUTER_HOLE)
    }

    /// At a leaf: the greatest depth in the target's subtree, without the starting cluster's hole.
    #[inline(always)]
    pub fn deepest(self) -> u64 {
        self.deepest.max(self.depth)
    }
}

impl Merge {
    #[inline(always)]
    fn holds_right(self, target: u64) -> bool {
        target.wrapping_sub(self.split) < self.length
    }

    /// The bottom boundary of a vertical merge's upper cluster.
    #[inline(always)]
    fn joint(self) -> u64 {
        self.split.wrapping_sub(1)
    }

    /// A node's number in the part that holds it.
    #[inline(always)]
    fn renumber(self, target: u64) -> u64 {
        let in_left = select(target < self.split, target, target.wrapping_sub(self.length));
        select(self.holds_right(target), target.wrapping_sub(self.split), in_left)
    }
}

impl<K: Kernel> View<'_, K> {
    /// Moves to the part of a merge that holds the target.
    #[inline(always)]
    pub fn step(self, place: Place, merge: Merge) -> Place {
        let (right, vertical) = (merge.holds_right(place.target), merge.drop != 0);
        let right_hole = select(merge.open, place.hole, 0);
        let left_hole = place.hole - right_hole;
        let right_first = place.first.wrapping_add(merge.split).wrapping_add(left_hole);
        let right_depth = place.depth.wrapping_add(merge.drop);
        let right_deepest = select(merge.open, place.deepest, 0);
        let left_deepest = select(
            vertical,
            right_deepest.max(right_depth.wrapping_add(self.cluster_height(merge.right))),
            place.deepest - right_deepest,
        );
        Place {
            cluster: select(right, merge.right, merge.left),
            target: merge.renumber(place.target),
            depth: select(right, right_depth, place.depth),
            sibling: select(right == vertical, select(right, Sibling::None, Sibling::Inside), place.sibling),
            first: select(right, right_first, place.first),
            top: select(right & vertical, right_first.wrapping_sub(1), place.top),
            hole: select(right, right_hole, select(vertical, right_hole.wrapping_add(merge.length), left_hole)),
            deepest: select(right, right_deepest, left_deepest),
        }
    }

    /// Goes down to the leaf of the target. Only the given `parts` of the result have a meaning.
    #[inline(always)]
    pub fn descend(self, mut place: Place, parts: u8) -> Place {
        let mut steps = self.layout.dag_height;
        while !self.is_spelled(place.cluster) && steps > 0 {
            place = self.step(place, self.merge(place.cluster));
            steps -= 1;
        }
        self.land(place, parts)
    }

    /// Goes from a literal straight to the leaf of the target.
    #[inline(always)]
    pub fn land(self, place: Place, parts: u8) -> Place {
        let literal = self.literal(place.cluster);
        let at = literal.start.wrapping_add(place.target);
        let depth = self.pool_depth(at);
        let base = self.pool_depth(literal.start);
        let is_top_level = depth == base;
        let mut leaf = Place {
            cluster: self.literal_leaf(place.cluster, literal, at),
            depth: place.depth.wrapping_add(depth).wrapping_sub(base),
            first: place.first.wrapping_add(place.target),
            ..place
        };
        if parts & Place::NUMBERS != 0 {
            let parent = self.pool_previous(at, depth.wrapping_sub((!is_top_level).into()));
            leaf.top = select(is_top_level, place.top, place.first.wrapping_add(parent).wrapping_sub(literal.start));
        }
        if parts & (Place::SIZE | Place::SIBLING | Place::DEEPEST) != 0 {
            let end = literal.end;
            let after = self.pool_next(at, depth, end);

            let holds_hole = (after == end) & literal.has_hole;
            leaf.hole = after.wrapping_sub(at).wrapping_sub(1).wrapping_add(select(holds_hole, place.hole, 0));
            leaf.sibling = select(
                after == end,
                select(is_top_level, place.sibling, Sibling::None),
                select(self.pool_depth(after) == depth, Sibling::Inside, Sibling::None),
            );
            if parts & Place::DEEPEST != 0 {
                let below = self.pool_greatest(at, after).wrapping_sub(depth);
                leaf.deepest = leaf.depth.wrapping_add(below).max(select(holds_hole, place.deepest, 0));
            }
        }
        leaf
    }

    /// The ancestor at `depth` of node `target`, which is at least that deep.
    #[inline(always)]
    pub fn local_ancestor(self, cluster: u64, target: u64, depth: u64) -> u64 {
        let (mut place, mut steps) = (Place::new(cluster, target), self.layout.dag_height);
        while !self.is_spelled(place.cluster) && steps > 0 {
            place = self.step_to_depth(place, depth);
            steps -= 1;
        }
        self.land_at_depth(place, depth)
    }

    /// The target's ancestor at `depth`, which is in the literal that the place has reached.
    #[inline(always)]
    pub fn land_at_depth(self, place: Place, depth: u64) -> u64 {
        place.node().wrapping_add(self.literal_ancestor(place.cluster, place.target, depth.wrapping_sub(place.depth)))
    }

    /// One step towards the target's ancestor at `depth`.
    #[inline(always)]
    pub fn step_to_depth(self, place: Place, depth: u64) -> Place {
        let merge = self.merge(place.cluster);
        // An ancestor above the lower cluster is an ancestor of the joint too.
        let above = merge.holds_right(place.target) & (place.depth.wrapping_add(merge.drop) > depth);
        self.step(Place { target: select(above, merge.joint(), place.target), ..place }, merge)
    }

    /// The nearest common ancestor of two nodes; `None` if it is the top boundary.
    #[inline(always)]
    pub fn local_nca(self, cluster: u64, target: u64, mut other: u64) -> Option<u64> {
        let mut place = Place::new(cluster, target);
        for _ in 0..self.layout.dag_height {
            if self.is_spelled(place.cluster) {
                break;
            }
            let merge = self.merge(place.cluster);
            if merge.holds_right(place.target) != merge.holds_right(other) {
                if merge.drop == 0 {
                    return place.top();
                }
                // The joint stands in for the one below it.
                (place.target, other) = (select(merge.holds_right(other), place.target, other), merge.joint());
            }
            other = merge.renumber(other);
            place = self.step(place, merge);
        }
        match self.literal_nca(place.cluster, place.target, other) {
            Some(node) => Some(place.node().wrapping_add(node)),
            None => place.top(),
        }
    }
}
