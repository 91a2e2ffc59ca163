//! The arithmetic of merges, which the build, the verifier and the queries share.

use std::hint::select_unpredictable as select;

/// Two clusters merged. With the hole left out, the right one's nodes are
/// `split..split + length` of the merged cluster's, and the left one has the rest.
///
/// | type | | `drop` | `open` | has a hole |
/// | --- | --- | --- | --- | --- |
/// | a | vertical | above 0 | yes | the right one's |
/// | b | vertical | above 0 | no | no |
/// | c | horizontal | 0 | no | the left one's |
/// | d | horizontal | 0 | yes | the right one's |
/// | e | horizontal | 0 | no | no |
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) struct Merge {
    /// The left or upper cluster.
    pub left: u64,
    /// The right or lower cluster.
    pub right: u64,
    pub split: u64,
    pub length: u64,
    /// How much deeper the right cluster starts: the length of the upper one's spine, or 0.
    pub drop: u64,
    /// Whether the right cluster has a bottom boundary.
    pub open: bool,
}

impl Merge {
    #[inline(always)]
    pub fn is_vertical(self) -> bool {
        self.drop != 0
    }

    #[inline(always)]
    pub fn holds_right(self, node: u64) -> bool {
        node.wrapping_sub(self.split) < self.length
    }

    /// The bottom boundary of a vertical merge's upper cluster.
    #[inline(always)]
    pub fn joint(self) -> u64 {
        self.split.wrapping_sub(1)
    }

    /// A node's number in the part that holds it.
    #[inline(always)]
    pub fn renumber(self, node: u64) -> u64 {
        let in_left = select(node < self.split, node, node.wrapping_sub(self.length));
        select(self.holds_right(node), node.wrapping_sub(self.split), in_left)
    }
}

/// The measures of a cluster that follow from its parts.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Extent {
    /// Nodes in all.
    pub size: u64,
    /// Nodes in the head.
    pub weight: u64,
    /// Edges between the two boundaries; 0 without a bottom boundary.
    pub spine: u64,
    /// How far the deepest node lies below the cluster's level.
    pub height: u64,
}

impl Extent {
    pub fn leaf(bottom: bool) -> Self {
        Self { size: 1, weight: 1, spine: bottom.into(), height: 0 }
    }

    pub fn has_hole(self) -> bool {
        self.spine > 0
    }

    pub fn tail(self) -> u64 {
        self.size - self.weight
    }

    /// The record and the extent of a merge of this cluster with `right`. The record's two
    /// symbols are left at 0.
    pub fn merge(self, right: Self, vertical: bool) -> (Merge, Self) {
        let (split, drop) = if vertical { (self.weight, self.spine) } else { (self.size, 0) };
        let size = self.size + right.size;
        let (weight, spine) = if right.has_hole() {
            (split + right.weight, drop + right.spine)
        } else if self.has_hole() && !vertical {
            (self.weight, self.spine)
        } else {
            (size, 0)
        };
        let merge = Merge { split, length: right.size, drop, open: right.has_hole(), ..Merge::default() };
        (merge, Self { size, weight, spine, height: self.height.max(drop + right.height) })
    }
}
