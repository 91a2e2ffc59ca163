//! The ancestor at a depth, and the nearest common one.

use std::hint::select_unpredictable as select;

use super::descent::{DEPTH, Descent};
use super::navigator::Navigator;
use super::position::Position;
use crate::format::{Kernel, Merge, Sample, inline_if_tuned, out_of_line};
use crate::{NO_NODE, Node};

/// Guides a descent to the target's ancestor at `depth`. One above the lower cluster is an ancestor of
/// the joint too.
#[inline(always)]
pub(super) fn by_depth(descent: Descent, merge: Merge, depth: u64) -> u64 {
    let above = merge.holds_right(descent.target) & (descent.depth.wrapping_add(merge.drop) > depth);
    select(above, merge.joint(), descent.target)
}

impl<K: Kernel> Navigator<'_, K> {
    /// The number of the target's ancestor at `depth`, which is in the literal that the descent has reached.
    #[inline(always)]
    pub(super) fn land_at_depth(self, descent: Descent, depth: u64) -> u64 {
        if self.has_only_leaves() {
            return 0;
        }
        descent.number(self.literal(descent.cluster).last_at_most(descent.target, depth.wrapping_sub(descent.depth)))
    }

    /// The ancestor at `depth` within the position's cluster.
    #[inline(always)]
    fn ancestor_inside(self, position: Position, depth: u64) -> Node {
        inline_if_tuned!(self, |tree| {
            let descent = Descent::new(position.cluster, position.local);
            let descent = tree.descend_by(descent, |descent, merge| Some(by_depth(descent, merge, depth)));
            tree.node_up_to(position, tree.land_at_depth(descent, depth))
        })
    }

    /// The ancestor at `depth` of the position's node, which is at least that deep. Its symbol is at `level`.
    #[inline(always)]
    pub(super) fn ancestor_at(self, mut position: Position, mut level: u64, depth: u64) -> Node {
        if depth < level {
            let index = self.previous_at_most(position.index, depth);
            (position, level) = (self.last_of(index), self.level(index));
        }
        self.ancestor_inside(position, depth.wrapping_sub(level))
    }

    /// The node at depth `level - 1` from which the symbol at `index` descends. It is on the spine of
    /// the nearest head with a lesser level and, unless that is a run, its last node.
    #[inline(always)]
    pub(super) fn node_above(self, index: u64, level: u64) -> Node {
        if level <= 1 {
            return 0;
        }
        let head = self.previous_at_most(index, level - 1);
        if self.has_runs() {
            return self.ancestor_inside(self.last_of(head), (level - 1).wrapping_sub(self.level(head)));
        }
        self.start(head.wrapping_add(1)).wrapping_sub(1)
    }

    #[inline(always)]
    fn search_node_above(self, index: u64, level: u64) -> Node {
        out_of_line!(self, |tree| tree.node_above(index, level))
    }

    /// The node from which the symbol at `index` hangs.
    #[inline(always)]
    pub(super) fn top_boundary(self, index: u64) -> Node {
        self.search_node_above(index, self.level(index))
    }

    /// The depth of the position's node within its cluster.
    #[inline(always)]
    pub(super) fn depth_inside(self, position: Position) -> u64 {
        self.land(self.descend(position.cluster, position.local), DEPTH).depth
    }

    #[inline(always)]
    pub(super) fn level_ancestor(self, x: Node, distance: u64) -> Node {
        let position = self.locate(x);
        let level = self.level(position.index);
        match level.wrapping_add(self.depth_inside(position)).checked_sub(distance) {
            None => NO_NODE,
            Some(0) => 0,
            Some(depth) => self.ancestor_at(position, level, depth),
        }
    }

    #[inline(always)]
    pub(super) fn nca(self, x: Node, y: Node) -> Node {
        let (x, y) = (x.min(y), x.max(y));
        let (first, last) = (self.sample(x), self.sample(y));
        let mut gap = u64::MAX;
        if first.block() + 1 < last.block() {
            gap = self.least_in_gap(first, last);
            if self.settles_nca(first, last, gap) {
                return self.search_node_above(first.block_index(), gap);
            }
        }
        self.nca_at(self.locate_in(first, x), self.locate_in(last, y), gap)
    }

    /// Whether the least level between two blocks alone gives the nearest common ancestor of their
    /// nodes, as the node above that level. Far apart, it mostly does.
    #[inline(always)]
    pub(super) fn settles_nca(self, first: Sample, last: Sample, gap: u64) -> bool {
        gap <= self.least_around(first).min(self.least_around(last)).max(1)
    }

    /// The nearest common ancestor of two nodes, the earlier one first, given the least level in the
    /// blocks between theirs.
    #[inline(always)]
    pub(super) fn nca_at(self, x: Position, y: Position, gap: u64) -> Node {
        inline_if_tuned!(self, |tree| tree.nca_at_here(x, y, gap))
    }

    #[inline(always)]
    fn nca_at_here(self, x: Position, y: Position, gap: u64) -> Node {
        let (mut position, mut other) = (x, y.local);
        if x.index != y.index {
            let (x_level, between, y_level) = self.levels_between(x.index, y.index, gap);
            let least = between.min(y_level);
            if y.in_tail() && y_level <= x_level && y_level < between {
                // A node in a cluster's hole has the same ancestors there as the bottom boundary.
                (position, other) = (y, if y_level == x_level { x.local } else { y.skipped - 1 });
            } else if x_level >= least {
                return self.search_node_above(x.index, least);
            } else if self.has_runs() {
                let run = self.literal(x.cluster);
                let least = run.least(x.local.wrapping_add(1), run.size).min(least - x_level);
                return match least.checked_sub(1) {
                    Some(depth) => x.start.wrapping_add(run.last_at_most(x.local, depth)),
                    None => self.search_node_above(x.index, x_level),
                };
            } else {
                other = self.weight(x.cluster).wrapping_sub(1);
            }
        }
        match self.nca_inside(position, other) {
            Some(local) => self.node_up_to(position, local),
            None => self.top_boundary(position.index),
        }
    }

    /// The nearest common ancestor of the position's node and another of its cluster; `None` if it is
    /// the top boundary.
    #[inline(always)]
    fn nca_inside(self, position: Position, mut other: u64) -> Option<u64> {
        let descent = self.descend_by(Descent::new(position.cluster, position.local), |descent, merge| {
            let mut target = descent.target;
            if merge.holds_right(target) != merge.holds_right(other) {
                if !merge.is_vertical() {
                    return None;
                }
                // The joint stands in for the one below it.
                (target, other) = (select(merge.holds_right(other), target, other), merge.joint());
            }
            other = merge.renumber(other);
            Some(target)
        });
        if !self.is_literal(descent.cluster) {
            return descent.top();
        }
        let (literal, first, last) =
            (self.literal(descent.cluster), descent.target.min(other), descent.target.max(other));
        match literal.least(first.wrapping_add(1), last.wrapping_add(1)).checked_sub(1) {
            Some(depth) => Some(descent.number(literal.last_at_most(first, depth))),
            None => descent.top(),
        }
    }
}
