//! The queries that ask about one node. Each is a function of the node's [`Position`] and its
//! [`Landing`], so that single calls and batches share it.

use std::hint::select_unpredictable as select;

use super::descent::{DEEPEST, DEPTH, LEAF, NUMBERS, SIBLING, SIZE, Sibling};
use super::landing::Landing;
use super::navigator::{Navigator, with_navigator};
use super::position::Position;
use crate::format::{Buffer, Kernel, Layout, out_of_line};
use crate::{Label, NO_NODE, Node, Result, Tree};

/// A query on one node. It gives [`NO_NODE`] for no such node.
pub(super) trait Query {
    /// The parts of the descent that it reads.
    const READS: u8;

    /// The answer, if the node's symbol has it.
    fn inside<K: Kernel>(tree: Navigator<'_, K>, x: Node, position: Position, landing: Landing) -> u64;

    /// Whether the answer needs a search in the top instead. A batch puts those off, and does them together.
    #[inline(always)]
    fn searches(_: Landing) -> bool {
        false
    }

    #[inline(always)]
    fn search<K: Kernel>(tree: Navigator<'_, K>, x: Node, position: Position, landing: Landing) -> u64 {
        Self::inside(tree, x, position, landing)
    }
}

/// Defines a query by what it reads, its answer inside the symbol and, if it has one, its search.
macro_rules! queries {
    ($(
        $name:ident($reads:expr): |$tree:ident, $x:ident, $position:ident, $landing:ident| $inside:expr
            $(, if $searches:expr => $search:expr)?;
    )*) => {$(
        pub(super) struct $name;

        #[allow(unused_variables)]
        impl Query for $name {
            const READS: u8 = $reads;

            #[inline(always)]
            fn inside<K: Kernel>($tree: Navigator<'_, K>, $x: Node, $position: Position, $landing: Landing) -> u64 {
                $inside
            }
            $(
                #[inline(always)]
                fn searches($landing: Landing) -> bool {
                    $searches
                }

                #[inline(always)]
                fn search<K: Kernel>($tree: Navigator<'_, K>, $x: Node, $position: Position, $landing: Landing) -> u64 {
                    $search
                }
            )?
        }
    )*};
}

queries! {
    Access(LEAF): |tree, x, position, landing| tree.label(landing.leaf.rank()).into();
    Depth(DEPTH): |tree, x, position, landing| tree.level(position.index).wrapping_add(landing.depth);
    FirstChild(LEAF): |tree, x, position, landing| select(landing.leaf.has_children(), x.wrapping_add(1), NO_NODE);
    Size(SIZE | DEPTH): |tree, x, position, landing| landing.size,
        if landing.on_spine => tree.size_on_spine(position, landing);
    Height(DEEPEST | SIZE): |tree, x, position, landing| landing.deepest.wrapping_sub(landing.depth),
        if landing.on_spine => tree.height_on_spine(position, landing);
    Parent(NUMBERS): |tree, x, position, landing| tree.node_up_to(position, landing.parent.unwrap_or(position.local)),
        if landing.parent.is_none() => if x == 0 { NO_NODE } else { tree.top_boundary(position.index) };
    NextSibling(SIBLING | SIZE | DEPTH):
        |tree, x, position, landing| select(landing.sibling == Sibling::Inside, x.wrapping_add(landing.size), NO_NODE),
        if (landing.sibling == Sibling::Unknown) | (landing.sibling == Sibling::Inside) & landing.on_spine
            => tree.sibling_beyond(x, position, landing);
}

impl<K: Kernel> Navigator<'_, K> {
    #[inline(always)]
    pub(super) fn ask<Q: Query>(self, x: Node) -> u64 {
        let position = self.locate(x);
        self.answer::<Q>(x, position, self.land(self.descend(position.cluster, position.local), Q::READS))
    }

    #[inline(always)]
    pub(super) fn answer<Q: Query>(self, x: Node, position: Position, landing: Landing) -> u64 {
        if Q::searches(landing) { Q::search(self, x, position, landing) } else { Q::inside(self, x, position, landing) }
    }

    #[inline(always)]
    fn size_on_spine(self, position: Position, Landing { size, depth, .. }: Landing) -> u64 {
        let (index, after_head) = (position.index, position.start.wrapping_add(self.weight(position.cluster)));
        size.wrapping_add(out_of_line!(self, |tree| tree.nodes_below(
            index,
            after_head,
            tree.level(index).wrapping_add(depth)
        )))
    }

    #[inline(always)]
    fn height_on_spine(self, Position { index, .. }: Position, Landing { depth, deepest, .. }: Landing) -> u64 {
        let below = out_of_line!(self, |tree| {
            let level = tree.level(index);
            let end = tree.next_at_most(index, level.wrapping_add(depth));
            tree.greatest_depth(index.wrapping_add(1), end).saturating_sub(level)
        });
        deepest.max(below).wrapping_sub(depth)
    }

    /// The next sibling, where that or the subtree lies beyond the node's symbol.
    #[inline(always)]
    fn sibling_beyond(self, x: Node, position: Position, landing: Landing) -> Node {
        if !self.has_runs() && landing.sibling == Sibling::Inside {
            return x.wrapping_add(self.size_on_spine(position, landing));
        }
        let (index, depth) = (position.index, landing.depth);
        out_of_line!(self, |tree| {
            let depth = tree.level(index).wrapping_add(depth);
            let mut next = tree.next_at_most(index, depth);
            // A tail at the same level is the cluster's own.
            if tree.is_tail(tree.symbol(next)) && tree.level(next) == depth {
                next = next.wrapping_add(1);
            }
            select((depth > 0) & (tree.level(next) == depth), tree.start(next), NO_NODE)
        })
    }
}

#[inline(always)]
pub(super) fn node(answer: u64) -> Option<Node> {
    (answer != NO_NODE).then_some(answer)
}

/// Compiles each query once, whatever holds the bytes. The node must be in the tree.
macro_rules! entries {
    ($($visibility:vis $name:ident: $query:ident;)*) => {$(
        #[inline(always)]
        $visibility fn $name(buffer: Buffer<'_>, x: Node) -> u64 {
            // A whole `Buffer` would pass in memory.
            fn in_registers(bytes: &[u8], layout: &Layout, x: Node) -> u64 {
                with_navigator!(Buffer { bytes, layout }, |tree| tree.ask::<$query>(x))
            }
            in_registers(buffer.bytes, buffer.layout, x)
        }
    )*};
}

entries! {
    pub(super) access: Access;
    pub(super) depth: Depth;
    height: Height;
    pub(crate) size: Size;
    pub(super) parent: Parent;
    first_child: FirstChild;
    next_sibling: NextSibling;
}

/// Each of these takes O(log n) time and allocates nothing. A node outside the tree is
/// [`Error::NodeOutOfRange`](crate::Error::NodeOutOfRange).
impl<B: AsRef<[u8]>> Tree<B> {
    #[inline(always)]
    pub(super) fn ask(&self, x: Node, query: impl FnOnce(Buffer<'_>, Node) -> u64) -> Result<u64> {
        let buffer = self.buffer();
        buffer.check(x)?;
        Ok(query(buffer, x))
    }

    /// The label of `x`.
    #[inline]
    pub fn access(&self, x: Node) -> Result<Label> {
        self.ask(x, access).map(|label| label as Label)
    }

    /// The number of edges from the root to `x`.
    #[inline]
    pub fn depth(&self, x: Node) -> Result<u64> {
        self.ask(x, depth)
    }

    /// The number of edges from `x` to the deepest leaf below it.
    #[inline]
    pub fn height(&self, x: Node) -> Result<u64> {
        self.ask(x, height)
    }

    /// The number of nodes in the subtree of `x`, which are `x..x + size`.
    #[inline]
    pub fn size(&self, x: Node) -> Result<u64> {
        self.ask(x, size)
    }

    /// The parent of `x`; `None` for the root.
    #[inline]
    pub fn parent(&self, x: Node) -> Result<Option<Node>> {
        self.ask(x, parent).map(node)
    }

    /// The first child of `x`; `None` for a leaf.
    #[inline]
    pub fn first_child(&self, x: Node) -> Result<Option<Node>> {
        self.ask(x, first_child).map(node)
    }

    /// The next child of the parent of `x`; `None` for a last child and the root.
    #[inline]
    pub fn next_sibling(&self, x: Node) -> Result<Option<Node>> {
        self.ask(x, next_sibling).map(node)
    }
}
