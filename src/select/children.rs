//! Where a node's children are kept, and the search among them for a label.

use super::steer::enter_part;
use crate::format::{Kernel, View, Wide, with_view};
use crate::hash::{Map, hasher, out_of_memory};
use crate::navigate::descent::Place;
use crate::navigate::top::Spot;
use crate::{Label, Node, Result, Tree};

/// The merges that a search by label reads before it starts to remember them. Up to here it
/// allocates nothing; from here on it reads no cluster twice.
const FORGETFUL_MERGES: u32 = 4096;

/// A node's children. All of them hang from the top boundaries of whole clusters.
pub(super) enum Children {
    None,
    /// They are those of one part of the spot's cluster: the lower one of a vertical merge.
    Inside(Spot, Place),
    /// They are those of the heads at `level` in the top, from index `first` up to a lesser level.
    Top {
        first: u64,
        level: u64,
    },
}

impl<K: Kernel> View<'_, K> {
    #[inline(always)]
    pub(super) fn children(self, x: Node) -> Children {
        let spot = self.locate(x);
        let mut place = Place::new(spot.cluster, spot.local);
        for _ in 0..self.layout.dag_height {
            if self.is_leaf(place.cluster) {
                break;
            }
            let merge = self.merge(place.cluster);
            if merge.drop > 0 && place.target.wrapping_add(1) == merge.split {
                return Children::Inside(spot, self.turn(place, merge, true));
            }
            place = self.step(place, merge);
        }
        let first = spot.index.wrapping_add(1);
        if place.has_children() { Children::Top { first, level: self.level(first) } } else { Children::None }
    }

    #[inline(always)]
    fn child_by_label(self, x: Node, search: &mut Search<'_>) -> Result<Option<Node>> {
        let height = self.layout.dag_height;
        match self.children(x) {
            Children::None => Ok(None),
            Children::Inside(spot, place) => {
                let Some(mut number) = search.find(place.cluster, height)? else { return Ok(None) };
                let local = self.steer(place, |merge| enter_part(&mut number, merge.split, merge.length));
                Ok(Some(self.node_in(spot, local)))
            }
            Children::Top { first: mut index, level } => {
                while index < self.layout.top && self.level(index) == level {
                    if let Some(local) = search.find(self.symbol(index), height)? {
                        return Ok(Some(self.node_in(self.head_spot(index), local)));
                    }
                    index = self.next_at_most(index, level).max(index + 1);
                }
                Ok(None)
            }
        }
    }
}

/// A search for a label among the children of top boundaries.
struct Search<'a> {
    view: View<'a, Wide>,
    label: Label,
    forgetful: u32,
    /// Merges that have been searched, in vain since the search went on.
    seen: Option<Map<u64, ()>>,
}

impl Search<'_> {
    /// The number in `symbol` of the first such child. A tail has none: they count with the head.
    #[inline(always)]
    fn find(&mut self, symbol: u64, height: u32) -> Result<Option<u64>> {
        if self.view.is_leaf(symbol) {
            Ok((self.view.label(symbol) == self.label).then_some(0))
        } else if self.view.is_tail(symbol) || height == 0 {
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
        let merge = self.view.merge(cluster);
        Ok(match self.find(merge.left, height)? {
            Some(number) if number < merge.split => Some(number),
            Some(number) => Some(number.wrapping_add(merge.length)),
            None if merge.drop > 0 => None,
            None => self.find(merge.right, height)?.map(|number| number.wrapping_add(merge.split)),
        })
    }

    #[cold]
    fn is_new(&mut self, cluster: u64) -> Result<bool> {
        let seen = self.seen.get_or_insert_with(|| Map::with_hasher(hasher()));
        seen.try_reserve(1).map_err(out_of_memory)?;
        Ok(seen.insert(cluster, ()).is_none())
    }
}

impl<B: AsRef<[u8]>> Tree<B> {
    /// The first child of `x` with a label: one step of a lookup in a trie.
    ///
    /// It reads the children in order on the compressed form, without entering their subtrees. That
    /// takes O(log n) time for each child up to the answer, but skips runs of children that it has
    /// seen, so the clusters read are at most 4096 more than the buffer has. Only a search that passes
    /// those 4096 allocates.
    pub fn child_by_label(&self, x: Node, label: Label) -> Result<Option<Node>> {
        let buffer = self.buffer();
        buffer.check(x)?;
        let mut search = Search { view: buffer.view(Wide), label, forgetful: FORGETFUL_MERGES, seen: None };
        with_view!(buffer, |view| view.child_by_label(x, &mut search))
    }
}
