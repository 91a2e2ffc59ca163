//! From a node of the tree to its symbol in the top, and back.

use super::navigator::Navigator;
use crate::Node;
use crate::format::{Kernel, Placed, Sample, out_of_line};

/// Where a node lies in the top.
#[derive(Clone, Copy, Default)]
pub(crate) struct Position {
    /// The index of its symbol in the top.
    pub index: u64,
    /// The symbol's first node.
    pub start: Node,
    pub cluster: u64,
    /// The node's number within the cluster, with the hole left out.
    pub local: u64,
    /// The cluster's nodes before the symbol: 0 in a head, and the head's weight in a tail.
    pub skipped: u64,
}

impl Position {
    #[inline(always)]
    pub fn in_tail(self) -> bool {
        self.skipped != 0
    }
}

impl<K: Kernel> Navigator<'_, K> {
    #[inline(always)]
    pub fn locate(self, x: Node) -> Position {
        self.locate_in(self.sample(x), x)
    }

    #[inline(always)]
    pub(super) fn locate_in(self, sample: Sample, x: Node) -> Position {
        let Placed { index, start, symbol } = self.find(sample, x);
        let local = x.wrapping_sub(start);
        if self.is_tail(symbol) {
            let cluster = self.tail_cluster(symbol);
            let skipped = self.weight(cluster);
            return Position { index, start, cluster, local: local.wrapping_add(skipped), skipped };
        }
        Position { index, start, cluster: symbol, local, skipped: 0 }
    }

    /// The position of the first node of the head at `index`.
    #[inline(always)]
    pub(super) fn first_of(self, index: u64) -> Position {
        Position { index, start: self.start(index), cluster: self.symbol(index), local: 0, skipped: 0 }
    }

    /// The position of the last node of the head at `index`.
    #[inline(always)]
    pub(super) fn last_of(self, index: u64) -> Position {
        let first = self.first_of(index);
        Position { local: self.weight(first.cluster).wrapping_sub(1), ..first }
    }

    /// The nodes after the head at `index` that descend from its spine's node at `depth`.
    #[inline(always)]
    pub fn nodes_below(self, index: u64, after_head: Node, depth: u64) -> u64 {
        match self.next_at_most(index, depth) {
            end if end == index.wrapping_add(1) => 0,
            end => self.start(end).wrapping_sub(after_head),
        }
    }

    /// The node with number `local` in the position's cluster, which must not come after the position's symbol.
    #[inline(always)]
    pub(super) fn node_up_to(self, position: Position, local: u64) -> Node {
        if local >= position.skipped {
            return position.start.wrapping_add(local - position.skipped);
        }
        let index = position.index;
        out_of_line!(self, |tree| tree.start(tree.previous_at_most(index, tree.level(index)))).wrapping_add(local)
    }

    /// The node with number `local` in the position's cluster, on whichever side of the hole.
    #[inline(always)]
    pub(super) fn node_in(self, position: Position, local: u64) -> Node {
        let index = position.index;
        match local.checked_sub(self.weight(position.cluster)) {
            Some(offset) if !position.in_tail() => {
                out_of_line!(self, |tree| tree.start(tree.next_at_most(index, tree.level(index))).wrapping_add(offset))
            }
            _ => self.node_up_to(position, local),
        }
    }
}
