//! Descents that are led by something other than a preorder number, and the way from where they
//! end to a node of the tree.

use crate::Node;
use crate::format::{Kernel, Merge, View};
use crate::navigate::descent::Place;
use crate::navigate::top::Spot;

impl<K: Kernel> View<'_, K> {
    /// Goes down from `place` to a leaf, taking the right part wherever `right` says so. Gives the
    /// leaf's number in the cluster where the descent began.
    #[inline(always)]
    pub(super) fn steer(self, mut place: Place, mut right: impl FnMut(Merge) -> bool) -> u64 {
        for _ in 0..self.layout.dag_height {
            if self.is_leaf(place.cluster) {
                break;
            }
            let merge = self.merge(place.cluster);
            place = self.turn(place, merge, right(merge));
        }
        place.node()
    }

    /// Moves to the right or the left part of a merge.
    #[inline(always)]
    pub(super) fn turn(self, mut place: Place, merge: Merge, right: bool) -> Place {
        place.target = std::hint::select_unpredictable(right, merge.split, 0);
        self.step(place, merge)
    }

    /// The node with number `local` in the spot's cluster, on whichever side of the hole.
    #[inline(always)]
    pub(super) fn node_in(self, spot: Spot, local: u64) -> Node {
        match local.checked_sub(self.weight(spot.cluster)) {
            Some(offset) if !spot.in_tail() => self.start(self.hole_end(spot.index)).wrapping_add(offset),
            _ => self.node_at(spot, local),
        }
    }
}

/// Whether `number` is among the `length` from `split` on, which a merge's right part has. Renumbers
/// it within its part.
#[inline(always)]
pub(super) fn enter_part(number: &mut u64, split: u64, length: u64) -> bool {
    let Some(offset) = number.checked_sub(split) else { return false };
    let right = offset < length;
    *number = if right { offset } else { *number - length };
    right
}
