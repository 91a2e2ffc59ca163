//! The end of a descent: what a literal tells about one of its nodes.

use std::hint::select_unpredictable as select;

use super::descent::{DEEPEST, Descent, LEAF, NUMBERS, OUTER_HOLE, SIBLING, SIZE, Sibling};
use super::navigator::Navigator;
use crate::format::{Kernel, Leaf, inline_if_tuned};

/// A node as far as its symbol shows it. Numbers and depths are those of the symbol's cluster.
#[derive(Clone, Copy)]
pub(super) struct Landing {
    pub leaf: Leaf,
    pub depth: u64,
    /// Its parent, if that is in the cluster.
    pub parent: Option<u64>,
    pub sibling: Sibling,
    /// The nodes of its subtree, and the greatest depth among them.
    pub size: u64,
    pub deepest: u64,
    /// Whether the subtree may go on in the symbols after the head.
    pub on_spine: bool,
}

impl<K: Kernel> Navigator<'_, K> {
    /// Reads the target of a descent that is at a literal. Only the given `parts` have a meaning.
    #[inline(always)]
    pub(super) fn land(self, descent: Descent, parts: u8) -> Landing {
        inline_if_tuned!(self, |tree| tree.land_here(descent, parts))
    }

    #[inline(always)]
    fn land_here(self, descent: Descent, parts: u8) -> Landing {
        let (literal, node) = (self.literal(descent.cluster), descent.target);
        if self.has_only_leaves() {
            let (leaf, sibling) = (Leaf::new(descent.cluster / 2, literal.has_hole), Sibling::Unknown);
            return Landing { leaf, depth: 0, parent: None, sibling, size: 1, deepest: 0, on_spine: literal.has_hole };
        }
        let depth = if parts != LEAF { literal.depth(node) } else { 0 };
        let mut landing = Landing {
            leaf: if parts & LEAF != 0 { literal.leaf(node) } else { Leaf::default() },
            depth: descent.depth.wrapping_add(depth),
            parent: None,
            sibling: Sibling::Unknown,
            size: 1,
            deepest: 0,
            on_spine: false,
        };
        if parts & NUMBERS != 0 {
            let parent = descent.number(literal.last_at_most(node, depth.saturating_sub(1)));
            landing.parent = select(depth == 0, descent.top(), Some(parent));
        }
        if parts & (SIZE | SIBLING | DEEPEST) != 0 {
            let after = literal.next_at_most(node, depth);
            let reaches_end = after == literal.size;
            let on_spine = reaches_end & self.may_go_on(literal, node);
            let hole = select(on_spine, descent.hole, 0);
            landing.size = after.wrapping_sub(node).wrapping_add(hole & !OUTER_HOLE);
            landing.on_spine = hole & OUTER_HOLE != 0;
            landing.sibling = select(
                reaches_end,
                select((depth == 0) | self.has_runs(), descent.sibling, Sibling::None),
                select(literal.depth(after) == depth, Sibling::Inside, Sibling::None),
            );
            if parts & DEEPEST != 0 {
                let deepest = descent.depth.wrapping_add(literal.greatest(node, after));
                landing.deepest = deepest.max(select(on_spine, descent.deepest, 0));
            }
        }
        landing
    }
}
