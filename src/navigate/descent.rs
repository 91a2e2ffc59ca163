//! The one pass down a cluster, which ends at a literal.
//!
//! A [`Descent`] carries everything that any query needs, and each step updates it without a branch.
//! Once inlined, a query pays only for the fields that it reads. Numbers and depths are the
//! starting cluster's own, with its hole left out. A run is a literal already, and takes no step.

use std::hint::select_unpredictable as select;

use super::navigator::Navigator;
use crate::format::{Kernel, Merge, inline_if_tuned};

/// In [`Descent::hole`], stands for the starting cluster's hole, whose size only the top knows.
pub(super) const OUTER_HOLE: u64 = 1 << 63;

/// In [`Descent::top`], stands for the starting cluster's top boundary.
const OUTER_TOP: u64 = u64::MAX >> 1;

// The parts of a descent that a query may read.
pub(super) const DEPTH: u8 = 1;
pub(super) const SIZE: u8 = 2;
pub(super) const NUMBERS: u8 = 4;
pub(super) const SIBLING: u8 = 8;
pub(super) const DEEPEST: u8 = 16;
pub(super) const LEAF: u8 = 32;

/// What is known of a node's next sibling.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Sibling {
    None,
    Inside,
    /// Only the top can tell.
    Unknown,
}

/// A cluster on the way down, and what surrounds it.
#[derive(Clone, Copy)]
pub(crate) struct Descent {
    pub cluster: u64,
    /// The node that is sought, by its number in `cluster`.
    pub target: u64,
    /// The depth of the children of the top boundary.
    pub depth: u64,
    /// That of the last of those children.
    pub(super) sibling: Sibling,
    /// The nodes in the hole, plus `OUTER_HOLE` if that lies in it. Meaningless without a hole.
    pub(super) hole: u64,
    /// The greatest depth in the hole, or 0.
    pub(super) deepest: u64,
    /// The first node. The highest bit is noise from `OUTER_HOLE`.
    first: u64,
    /// The top boundary, with the same noise.
    top: u64,
}

impl Descent {
    #[inline(always)]
    pub fn new(cluster: u64, target: u64) -> Self {
        Self {
            cluster,
            target,
            depth: 0,
            sibling: Sibling::Unknown,
            hole: OUTER_HOLE,
            deepest: 0,
            first: 0,
            top: OUTER_TOP,
        }
    }

    /// Moves on to `next`, but copies only what the given parts need. Where descents live in memory,
    /// this lets the compiler drop the work on the others.
    #[inline(always)]
    pub(super) fn take(&mut self, next: Self, parts: u8) {
        (self.cluster, self.target) = (next.cluster, next.target);
        if parts & (DEPTH | DEEPEST) != 0 {
            self.depth = next.depth;
        }
        if parts & (SIZE | NUMBERS) != 0 {
            self.hole = next.hole;
        }
        if parts & NUMBERS != 0 {
            (self.first, self.top) = (next.first, next.top);
        }
        if parts & SIBLING != 0 {
            self.sibling = next.sibling;
        }
        if parts & DEEPEST != 0 {
            self.deepest = next.deepest;
        }
    }

    /// The number in the starting cluster of a node of this one's head.
    #[inline(always)]
    pub(super) fn number(self, node: u64) -> u64 {
        (self.first & !OUTER_HOLE).wrapping_add(node)
    }

    /// The cluster's top boundary, unless that is the starting cluster's.
    #[inline(always)]
    pub(super) fn top(self) -> Option<u64> {
        (self.top != OUTER_TOP).then_some(self.top & !OUTER_HOLE)
    }
}

/// Guides a descent by a count that is not the preorder number. Of the counted things, the right part
/// has `length` from `split` on. Renumbers `number` within its part, and gives a target there.
#[inline(always)]
pub(super) fn by_count(merge: Merge, number: &mut u64, split: u64, length: u64) -> u64 {
    let counted = Merge { split, length, ..merge };
    let target = select(counted.holds_right(*number), merge.split, 0);
    *number = counted.renumber(*number);
    target
}

impl<K: Kernel> Navigator<'_, K> {
    /// Goes down to a literal. At each merge, `guide` gives the target to follow, or `None` to stop there.
    #[inline(always)]
    pub fn descend_by(self, mut descent: Descent, mut guide: impl FnMut(Descent, Merge) -> Option<u64>) -> Descent {
        let mut steps = self.dag_height();
        while !self.is_literal(descent.cluster) && steps > 0 {
            let merge = self.merge(descent.cluster);
            let Some(target) = guide(descent, merge) else { break };
            descent = self.step(descent, merge, target);
            steps -= 1;
        }
        descent
    }

    /// Goes down to the literal that holds node `target` of a cluster.
    #[inline(always)]
    pub(super) fn descend(self, cluster: u64, target: u64) -> Descent {
        inline_if_tuned!(self, |tree| tree.descend_by(Descent::new(cluster, target), |descent, _| Some(descent.target)))
    }

    /// Moves to the part of a merge that holds `target`.
    #[inline(always)]
    pub(super) fn step(self, descent: Descent, merge: Merge, target: u64) -> Descent {
        let (right, vertical) = (merge.holds_right(target), merge.is_vertical());
        let right_hole = select(merge.open, descent.hole, 0);
        let left_hole = descent.hole - right_hole;
        let right_first = descent.first.wrapping_add(merge.split).wrapping_add(left_hole);
        let right_depth = descent.depth.wrapping_add(merge.drop);
        let right_deepest = select(merge.open, descent.deepest, 0);
        let left_deepest = select(
            vertical,
            right_deepest.max(right_depth.wrapping_add(self.height(merge.right))),
            descent.deepest - right_deepest,
        );
        Descent {
            cluster: select(right, merge.right, merge.left),
            target: merge.renumber(target),
            depth: select(right, right_depth, descent.depth),
            sibling: select(right == vertical, select(right, Sibling::None, Sibling::Inside), descent.sibling),
            first: select(right, right_first, descent.first),
            top: select(right & vertical, right_first.wrapping_sub(1), descent.top),
            hole: select(right, right_hole, select(vertical, right_hole.wrapping_add(merge.length), left_hole)),
            deepest: select(right, right_deepest, left_deepest),
        }
    }
}
