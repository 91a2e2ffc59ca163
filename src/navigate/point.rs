//! The nine point queries. Each is a function of the node's [`Spot`] in the top and the [`Place`]
//! that the descent ends at, so that single calls and batches share it.

use super::descent::{Place, Sibling};
use super::top::Spot;
use crate::format::{BLOCK, Kernel, View, with_view};
use crate::{Label, NO_NODE, Node, Result, Tree};

/// A query on one node. It gives [`NO_NODE`] for no such node.
pub(crate) trait Query {
    /// The parts of the place that the answer reads.
    const READS: u8;

    fn answer<K: Kernel>(view: View<'_, K>, x: Node, spot: Spot, place: Place) -> u64;

    /// Whether the answer needs a search in the top. A batch puts those off, and does them together.
    fn searches(place: Place) -> bool;
}

macro_rules! queries {
    ($($name:ident($reads:expr, $searches:expr): |$view:pat_param, $x:pat_param, $spot:pat_param, $place:pat_param| $body:expr;)*) => {$(
        pub(crate) struct $name;

        impl Query for $name {
            const READS: u8 = $reads;

            #[inline(always)]
            fn searches(place: Place) -> bool {
                $searches(place)
            }

            #[inline(always)]
            fn answer<K: Kernel>($view: View<'_, K>, $x: Node, $spot: Spot, $place: Place) -> u64 {
                $body
            }
        }
    )*};
}

queries! {
    Access(0, |_| false): |view, _, _, place| view.label(place.cluster).into();
    Depth(Place::DEPTH, |_| false): |_, _, _, place| place.depth;
    Height(Place::DEEPEST | Place::SIZE, Place::on_spine): |view, _, spot, place| view.height_at(spot, place);
    Size(Place::SIZE, Place::on_spine): |view, _, spot, place| view.size_at(spot, place);
    Parent(Place::NUMBERS, |place: Place| place.top().is_none()): |view, x, spot, place| if x == 0 { NO_NODE } else { view.top_boundary(spot, place.top()) };
    FirstChild(0, |_| false): |_, x, _, place| std::hint::select_unpredictable(place.has_children(), x + 1, NO_NODE);
    NextSibling(Place::SIBLING | Place::SIZE, |place: Place| place.sibling == Sibling::Unknown): |view, x, spot, place| view.next_sibling_at(x, spot, place);
}

/// The search for an ancestor, once it is known which cluster holds it.
#[derive(Clone, Copy)]
pub(super) struct Climb {
    /// A descendant in that cluster.
    pub from: Spot,
    /// The ancestor's depth within the cluster.
    pub depth: u64,
}

impl<K: Kernel> View<'_, K> {
    #[inline(always)]
    pub fn ask<Q: Query>(self, x: Node) -> u64 {
        let spot = self.locate(x);
        Q::answer(self, x, spot, self.descend(self.enter::<Q>(spot), Q::READS))
    }

    /// The start of a query's descent. A depth counts from the level, so that reading it overlaps the descent.
    #[inline(always)]
    pub(super) fn enter<Q: Query>(self, spot: Spot) -> Place {
        let mut place = Place::new(spot.cluster, spot.local);
        if Q::READS == Place::DEPTH {
            place.depth = self.level(spot.index);
        }
        place
    }

    #[inline(always)]
    fn size_at(self, spot: Spot, place: Place) -> u64 {
        if !place.on_spine() {
            return place.size();
        }
        let (index, hole_start) = (spot.index, spot.start.wrapping_add(self.weight(spot.cluster)));
        let hole_end = self.apart(
            #[inline(always)]
            move |view| view.start(view.hole_end(index)),
        );
        place.size().wrapping_add(hole_end.wrapping_sub(hole_start))
    }

    #[inline(always)]
    fn height_at(self, Spot { index, .. }: Spot, place: Place) -> u64 {
        let mut deepest = place.deepest();
        if place.on_spine() {
            deepest = deepest.max(self.apart(
                #[inline(always)]
                move |view| {
                    view.greatest_depth(index.wrapping_add(1), view.hole_end(index)).wrapping_sub(view.level(index))
                },
            ));
        }
        deepest - place.depth
    }

    /// A node of the spot's cluster or, for `None`, the cluster's top boundary.
    #[inline(always)]
    fn top_boundary(self, spot: Spot, local: Option<u64>) -> Node {
        match local {
            Some(local) => self.node_at(spot, local),
            None => {
                let index = spot.index;
                self.apart(
                    #[inline(always)]
                    move |view| view.boundary_above(index, view.level(index)),
                )
            }
        }
    }

    #[inline(always)]
    fn next_sibling_at(self, x: Node, spot: Spot, place: Place) -> Node {
        if place.sibling != Sibling::Unknown {
            let inside = place.sibling == Sibling::Inside;
            if inside & place.on_spine() {
                return x.wrapping_add(self.size_at(spot, place));
            }
            return std::hint::select_unpredictable(inside, x.wrapping_add(place.size()), NO_NODE);
        }
        let index = spot.index;
        self.apart(
            #[inline(always)]
            move |view| view.sibling_after(index),
        )
    }

    /// The first node of the cluster that follows the one at `index` under the same top boundary.
    #[inline(always)]
    fn sibling_after(self, index: u64) -> Node {
        let level = self.level(index);
        let mut next = self.next_at_most(index, level);
        // A tail at the same level is the cluster's own.
        if self.is_tail(self.symbol(next)) && self.level(next) == level {
            next = next.wrapping_add(1);
        }
        if level > 0 && self.level(next) == level { self.start(next) } else { NO_NODE }
    }

    /// Finds the cluster of the ancestor at `depth` of the spot's node, which is at least that deep.
    #[inline(always)]
    fn climb(self, spot: Spot, depth: u64) -> Climb {
        match depth.checked_sub(self.level(spot.index)) {
            Some(depth) => Climb { from: spot, depth },
            None => self.climb_from(self.previous_at_most(spot.index, depth), depth),
        }
    }

    /// The climb to `depth` from the bottom boundary of the head at `index`.
    #[inline(always)]
    pub(super) fn climb_from(self, index: u64, depth: u64) -> Climb {
        let head = self.head_spot(index);
        let from = Spot { local: self.weight(head.cluster).wrapping_sub(1), ..head };
        Climb { from, depth: depth.wrapping_sub(self.level(index)) }
    }

    #[inline(always)]
    pub fn level_ancestor(self, x: Node, distance: u64) -> Node {
        let spot = self.locate(x);
        match self.descend(self.enter::<Depth>(spot), Depth::READS).depth.checked_sub(distance) {
            None => NO_NODE,
            Some(0) => 0,
            Some(depth) => {
                let Climb { from, depth } = self.climb(spot, depth);
                self.node_at(from, self.local_ancestor(from.cluster, from.local, depth))
            }
        }
    }

    #[inline(always)]
    pub fn nca(self, x: Node, y: Node) -> Node {
        let (x, y) = (x.min(y), x.max(y));
        let (x_block, y_block) = (self.block_of(x), self.block_of(y));
        let mut between = u64::MAX;
        if x_block.saturating_add(1) < y_block {
            between = self.least_in_blocks(x_block + 1, y_block);
            if self.settles_nca(x_block, y_block, between) {
                return self.apart(
                    #[inline(always)]
                    move |view| view.boundary_above(x_block.wrapping_mul(BLOCK), between),
                );
            }
        }
        self.nca_at(self.locate_in(x_block, x), self.locate_in(y_block, y), between)
    }

    /// Whether the least level between two blocks alone gives the nearest common ancestor of their
    /// nodes, as the boundary above that level. Far apart, it mostly does.
    #[inline(always)]
    pub(super) fn settles_nca(self, x_block: u64, y_block: u64, between: u64) -> bool {
        between <= self.low(x_block).min(self.low(y_block)).max(1)
    }

    /// The nearest common ancestor of two nodes, the earlier one first, given the least level in the
    /// blocks between theirs.
    #[inline(always)]
    pub(super) fn nca_at(self, x: Spot, y: Spot, mut between: u64) -> Node {
        if x.index == y.index {
            return self.top_boundary(x, self.local_nca(x.cluster, x.local, y.local));
        }
        let (x_levels, y_levels) = (self.levels(x.index / BLOCK), self.levels(y.index / BLOCK));
        let (x_slot, y_slot) = (x.index % BLOCK, y.index % BLOCK);
        let (x_level, y_level) = (self.entry_of(x_levels, x_slot), self.entry_of(y_levels, y_slot));
        if x.index / BLOCK == y.index / BLOCK {
            between = self.least(x_levels, x_slot + 1, y_slot);
        } else {
            between = between.min(self.least(x_levels, x_slot + 1, BLOCK)).min(self.least(y_levels, 0, y_slot));
        }
        // A node in a cluster's hole has the same ancestors there as the bottom boundary.
        let (spot, other) = if y.in_tail() && y_level <= x_level && y_level < between {
            (y, if y_level == x_level { x.local } else { y.skipped - 1 })
        } else if x_level < y_level.min(between) {
            (x, self.weight(x.cluster).wrapping_sub(1))
        } else {
            let (index, level) = (x.index, x_level.min(y_level).min(between));
            return self.apart(
                #[inline(always)]
                move |view| view.boundary_above(index, level),
            );
        };
        self.top_boundary(spot, self.local_nca(spot.cluster, spot.local, other))
    }
}

#[inline(always)]
pub(crate) fn node(answer: u64) -> Option<Node> {
    (answer != NO_NODE).then_some(answer)
}

/// Each of these takes O(log n) time and allocates nothing. A node outside the tree is
/// [`Error::NodeOutOfRange`](crate::Error::NodeOutOfRange).
impl<B: AsRef<[u8]>> Tree<B> {
    #[inline(always)]
    fn ask<Q: Query>(&self, x: Node) -> Result<u64> {
        let buffer = self.buffer();
        buffer.check(x)?;
        Ok(with_view!(buffer, move |view| view.ask::<Q>(x)))
    }

    /// The label of `x`.
    #[inline]
    pub fn access(&self, x: Node) -> Result<Label> {
        self.ask::<Access>(x).map(|label| label as Label)
    }

    /// The number of edges from the root to `x`.
    #[inline]
    pub fn depth(&self, x: Node) -> Result<u64> {
        self.ask::<Depth>(x)
    }

    /// The number of edges from `x` to the deepest leaf below it.
    #[inline]
    pub fn height(&self, x: Node) -> Result<u64> {
        self.ask::<Height>(x)
    }

    /// The number of nodes in the subtree of `x`, which are `x..x + size`.
    #[inline]
    pub fn size(&self, x: Node) -> Result<u64> {
        self.ask::<Size>(x)
    }

    /// The parent of `x`; `None` for the root.
    #[inline]
    pub fn parent(&self, x: Node) -> Result<Option<Node>> {
        self.ask::<Parent>(x).map(node)
    }

    /// The first child of `x`; `None` for a leaf.
    #[inline]
    pub fn first_child(&self, x: Node) -> Result<Option<Node>> {
        self.ask::<FirstChild>(x).map(node)
    }

    /// The next child of the parent of `x`; `None` for a last child and the root.
    #[inline]
    pub fn next_sibling(&self, x: Node) -> Result<Option<Node>> {
        self.ask::<NextSibling>(x).map(node)
    }

    /// The ancestor `distance` edges above `x`; `None` above the root.
    #[inline]
    pub fn level_ancestor(&self, x: Node, distance: u64) -> Result<Option<Node>> {
        let buffer = self.buffer();
        buffer.check(x)?;
        Ok(node(with_view!(buffer, move |view| view.level_ancestor(x, distance))))
    }

    /// The nearest common ancestor of `x` and `y`. A node is its own ancestor.
    #[inline]
    pub fn nca(&self, x: Node, y: Node) -> Result<Node> {
        let buffer = self.buffer();
        buffer.check(x)?;
        buffer.check(y)?;
        Ok(with_view!(buffer, move |view| view.nca(x, y)))
    }
}
