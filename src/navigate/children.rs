//! Where a node's children are kept, and the search among them for a label.

use super::descent::{Descent, by_count};
use super::navigator::{Navigator, with_navigator};
use super::position::Position;
use crate::format::{Buffer, Kernel, Literal, Portable};
use crate::hash::{self, Map, out_of_memory};
use crate::{Label, Node, Result, Tree};

/// The merges that a search by label reads before it starts to remember them. Up to here it
/// allocates nothing; from here on it reads no cluster twice.
const FORGETFUL_MERGES: u32 = 4096;

/// A node's children: first some in its own literal, then the rest.
#[derive(Clone, Copy)]
pub(super) struct Children<'a, K> {
    pub position: Position,
    /// The node is number `node` of the literal, and its children there are those at `depth` before `end`.
    pub literal: Literal<'a, K>,
    pub node: u64,
    pub end: u64,
    pub depth: u64,
    pub rest: Rest,
}

/// The children beyond a node's literal. They hang from the top boundaries of whole clusters.
#[derive(Clone, Copy)]
pub(super) enum Rest {
    None,
    /// Those of one part of the position's cluster: the lower one of a vertical merge.
    Lower(Descent),
    /// Those of the heads at `level` after the position's symbol, up to a lesser level.
    Top {
        level: u64,
    },
}

impl<'a, K: Kernel> Navigator<'a, K> {
    #[inline(always)]
    pub(super) fn children(self, x: Node) -> Children<'a, K> {
        let (position, mut rest) = (self.locate(x), Rest::None);
        let descent = self.descend_by(
            Descent::new(position.cluster, position.local),
            #[inline(always)]
            |descent, merge| {
                if merge.is_vertical() && descent.target == merge.joint() {
                    rest = Rest::Lower(self.step(descent, merge, merge.split));
                    return None;
                }
                Some(descent.target)
            },
        );
        let (literal, node) = (self.literal(descent.cluster), descent.target);
        if matches!(rest, Rest::Lower(_)) {
            return Children { position, literal, node, end: 0, depth: 0, rest };
        }
        let depth = literal.depth(node);
        let end = literal.next_at_most(node, depth);
        // A cluster takes children at its bottom boundary alone.
        if (end == literal.size) & self.may_go_on(literal, node) & (self.has_runs() | (node.wrapping_add(1) == end)) {
            rest = Rest::Top { level: self.level(position.index).wrapping_add(descent.depth).wrapping_add(depth + 1) };
        }
        Children { position, literal, node, end, depth: depth + 1, rest }
    }

    /// The first of a literal's nodes `from..to` at `depth` with the label. None of them is above that depth.
    #[inline(always)]
    pub(super) fn find_in_literal(
        self,
        literal: Literal<'a, K>,
        from: u64,
        to: u64,
        depth: u64,
        label: Label,
    ) -> Option<u64> {
        literal.find_at_most(
            from,
            to,
            depth,
            #[inline(always)]
            |node| self.label(literal.leaf(node).rank()) == label,
        )
    }

    #[inline(always)]
    fn child_by_label(self, x: Node, label: Label) -> Result<Option<Node>> {
        let Children { position, literal, node, end, depth, rest } = self.children(x);
        if let Some(child) = self.find_in_literal(literal, node.wrapping_add(1), end, depth, label) {
            return Ok(Some(x.wrapping_add(child).wrapping_sub(node)));
        }
        let mut search =
            Search { tree: Navigator(self.buffer().view()), label, forgetful: FORGETFUL_MERGES, seen: None };
        match rest {
            Rest::None => Ok(None),
            Rest::Lower(lower) => {
                let Some(mut number) = search.find(self, lower.cluster, self.dag_height())? else { return Ok(None) };
                let descent =
                    self.descend_by(lower, |_, merge| Some(by_count(merge, &mut number, merge.split, merge.length)));
                Ok(Some(self.node_in(position, descent.number(number))))
            }
            Rest::Top { level } => {
                let mut heads = self.symbols_at(position.index, level);
                while let Some(index) = heads.next(self.0) {
                    if self.has_only_leaves() {
                        if self.label(self.node_rank(index)) == label {
                            return Ok(Some(index));
                        }
                    } else if let Some(local) = search.find(self, self.symbol(index), self.dag_height())? {
                        return Ok(Some(self.node_in(self.first_of(index), local)));
                    }
                }
                Ok(None)
            }
        }
    }
}

/// A search for a label among the children of top boundaries.
struct Search<'a> {
    tree: Navigator<'a, Portable>,
    label: Label,
    forgetful: u32,
    /// Merges that have been searched, in vain since the search went on.
    seen: Option<Map<u64, ()>>,
}

impl Search<'_> {
    /// The number in `symbol` of the first such child. A tail has none: they count with the head.
    #[inline(always)]
    fn find<K: Kernel>(&mut self, tree: Navigator<'_, K>, symbol: u64, height: u32) -> Result<Option<u64>> {
        if let Some(leaf) = tree.leaf(symbol) {
            Ok((tree.label(leaf.rank()) == self.label).then_some(0))
        } else if tree.is_literal(symbol) {
            let literal = tree.literal(symbol);
            Ok(tree.find_in_literal(literal, 0, literal.size, 0, self.label))
        } else if tree.is_tail(symbol) || height == 0 {
            Ok(None)
        } else {
            self.find_in_merge(symbol, height - 1)
        }
    }

    /// `height` bounds the recursion.
    fn find_in_merge(&mut self, cluster: u64, height: u32) -> Result<Option<u64>> {
        if self.forgetful > 0 {
            self.forgetful -= 1;
        } else if !self.is_new(cluster)? {
            return Ok(None);
        }
        let merge = self.tree.merge(cluster);
        Ok(match self.find(self.tree, merge.left, height)? {
            Some(number) if number < merge.split => Some(number),
            Some(number) => Some(number.wrapping_add(merge.length)),
            None if merge.is_vertical() => None,
            None => self.find(self.tree, merge.right, height)?.map(|number| number.wrapping_add(merge.split)),
        })
    }

    #[cold]
    fn is_new(&mut self, cluster: u64) -> Result<bool> {
        let seen = self.seen.get_or_insert_with(|| Map::with_hasher(hash::hasher()));
        seen.try_reserve(1).map_err(out_of_memory)?;
        Ok(seen.insert(cluster, ()).is_none())
    }
}

fn child_by_label(buffer: Buffer<'_>, x: Node, label: Label) -> Result<Option<Node>> {
    buffer.check(x)?;
    with_navigator!(buffer, |tree| tree.child_by_label(x, label))
}

impl<B: AsRef<[u8]>> Tree<B> {
    /// The first child of `x` with a label: one step of a lookup in a trie.
    ///
    /// It reads the children in order on the compressed form, without entering their subtrees. That
    /// takes O(log n) time for each child up to the answer, but skips long repeats of children that it
    /// has seen, so the clusters read are at most 4096 more than the buffer has. Only a search that
    /// passes those 4096 allocates.
    #[inline]
    pub fn child_by_label(&self, x: Node, label: Label) -> Result<Option<Node>> {
        child_by_label(self.buffer(), x, label)
    }
}
