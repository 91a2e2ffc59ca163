//! The nine point queries. Each is a function of the node's [`Spot`] in the top and the [`Place`]
//! that the descent ends at, so that single calls and batches share it.

use super::descent::{Place, Sibling};
use super::top::Spot;
use crate::format::{Kernel, View, with_view};
use crate::{Label, NO_NODE, Node, Result, Tree};

/// A query on one node. It gives [`NO_NODE`] for no such node.
pub(crate) trait Query {
    /// The parts of the place that the answer reads.
    const READS: u8;

    fn answer<K: Kernel>(view: View<'_, K>, x: Node, spot: Spot, place: Place) -> u64;
}

macro_rules! queries {
    ($($name:ident($reads:expr): |$view:pat_param, $x:pat_param, $spot:pat_param, $place:pat_param| $body:expr;)*) => {$(
        pub(crate) struct $name;

        impl Query for $name {
            const READS: u8 = $reads;

            #[inline(always)]
            fn answer<K: Kernel>($view: View<'_, K>, $x: Node, $spot: Spot, $place: Place) -> u64 {
                $body
            }
        }
    )*};
}

queries! {
    Access(0): |view, _, _, place| view.label(place.cluster).into();
    Depth(Place::DEPTH): |_, _, _, place| place.depth;
    Height(Place::DEEPEST | Place::SIZE): |view, _, spot, place| view.height_at(spot, place);
    Size(Place::SIZE): |view, _, spot, place| view.size_at(spot, place);
    Parent(Place::NUMBERS): |view, x, spot, place| if x == 0 { NO_NODE } else { view.top_boundary(spot, place.top()) };
    FirstChild(0): |_, x, _, place| std::hint::select_unpredictable(place.has_children(), x + 1, NO_NODE);
    NextSibling(Place::SIBLING | Place::SIZE): |view, x, spot, place| view.next_sibling_at(x, spot, place);
}

/// The search for an ancestor, once it is known which cluster holds it.
#[derive(Clone, Copy, Default)]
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

    /// The index after the spot's symbol and all that hangs in its hole.
    #[inline(always)]
    fn hole_end(self, spot: Spot) -> u64 {
        self.next_at_most(spot.index, self.level(spot.index))
    }

    #[inline(always)]
    fn size_at(self, spot: Spot, place: Place) -> u64 {
        if !place.on_spine() {
            return place.size();
        }
        let hole_start = spot.start.wrapping_add(self.weight(spot.cluster));
        place.size().wrapping_add(self.start(self.hole_end(spot)).wrapping_sub(hole_start))
    }

    #[inline(always)]
    fn height_at(self, spot: Spot, place: Place) -> u64 {
        let mut deepest = place.deepest();
        if place.on_spine() {
            let in_hole = self.greatest_depth(spot.index.wrapping_add(1), self.hole_end(spot));
            deepest = deepest.max(in_hole.wrapping_sub(self.level(spot.index)));
        }
        deepest - place.depth
    }

    /// A node of the spot's cluster or, for `None`, the cluster's top boundary.
    #[inline(always)]
    fn top_boundary(self, spot: Spot, local: Option<u64>) -> Node {
        match local {
            Some(local) => self.node_at(spot, local),
            None => self.boundary_above(spot.index, self.level(spot.index)),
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
        let level = self.level(spot.index);
        let mut next = self.next_at_most(spot.index, level);
        // A tail at the same level is the cluster's own.
        if self.is_tail(self.symbol(next)) && self.level(next) == level {
            next = next.wrapping_add(1);
        }
        if level > 0 && self.level(next) == level { self.start(next) } else { NO_NODE }
    }

    /// Finds the cluster of the ancestor `distance` above a node at `depth`; `None` above the root.
    #[inline(always)]
    pub(super) fn climb(self, spot: Spot, depth: u64, distance: u64) -> Option<Climb> {
        let depth = depth.checked_sub(distance)?;
        if let Some(depth) = depth.checked_sub(self.level(spot.index)) {
            return Some(Climb { from: spot, depth });
        }
        let index = self.previous_at_most(spot.index, depth);
        let cluster = self.symbol(index);
        let bottom = self.weight(cluster).wrapping_sub(1);
        let from = Spot { index, start: self.start(index), cluster, local: bottom, skipped: 0 };
        Some(Climb { from, depth: depth.wrapping_sub(self.level(index)) })
    }

    #[inline(always)]
    pub fn level_ancestor(self, x: Node, distance: u64) -> Node {
        let spot = self.locate(x);
        match self.climb(spot, self.descend(self.enter::<Depth>(spot), Depth::READS).depth, distance) {
            Some(Climb { from, depth }) => self.node_at(from, self.local_ancestor(from.cluster, from.local, depth)),
            None => NO_NODE,
        }
    }

    #[inline(always)]
    pub fn nca(self, x: Node, y: Node) -> Node {
        self.nca_at(self.locate(x.min(y)), self.locate(x.max(y)))
    }

    /// The nearest common ancestor of two nodes, the earlier one first.
    #[inline(always)]
    pub(super) fn nca_at(self, x: Spot, y: Spot) -> Node {
        let (x_level, y_level) = (self.level(x.index), self.level(y.index));
        let between = self.least_level(x.index.wrapping_add(1), y.index);
        let mut level = x_level.min(y_level).min(between);
        // A node in a cluster's hole has the same ancestors there as the bottom boundary.
        let shared = if x.index == y.index {
            Some((x, y.local))
        } else if y.in_tail() && y_level <= x_level && y_level < between {
            Some((y, if y_level == x_level { x.local } else { y.skipped - 1 }))
        } else if x_level < y_level.min(between) {
            Some((x, self.weight(x.cluster).wrapping_sub(1)))
        } else {
            None
        };
        let mut index = x.index;
        if let Some((spot, other)) = shared {
            if let Some(local) = self.local_nca(spot.cluster, spot.local, other) {
                return self.node_at(spot, local);
            }
            (index, level) = (spot.index, self.level(spot.index));
        }
        self.boundary_above(index, level)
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
        Ok(with_view!(buffer, |view| view.ask::<Q>(x)))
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
        Ok(node(with_view!(buffer, |view| view.level_ancestor(x, distance))))
    }

    /// The nearest common ancestor of `x` and `y`. A node is its own ancestor.
    #[inline]
    pub fn nca(&self, x: Node, y: Node) -> Result<Node> {
        let buffer = self.buffer();
        buffer.check(x)?;
        buffer.check(y)?;
        Ok(with_view!(buffer, |view| view.nca(x, y)))
    }
}
