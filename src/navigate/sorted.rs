//! Lookups in a trie whose siblings ascend by label.
//!
//! Each step bisects the parent's range of the top, and not its children, which have no numbers. A large
//! child is hit early that way, and the ranges shrink along the path, so its steps share their probes.

use super::navigator::{Navigator, with_navigator};
use crate::format::{Buffer, Kernel, Literal};
use crate::{Label, Node, Result, Tree};

/// A node of the symbol at an index of the top.
#[derive(Clone, Copy)]
struct Place<'a, K> {
    index: u64,
    literal: Literal<'a, K>,
    node: u64,
}

impl<'a, K: Kernel> Navigator<'a, K> {
    /// Every symbol of the top must be a literal.
    #[inline(always)]
    fn find_sorted_path(self, x: Node, labels: &[Label]) -> Option<Node> {
        let position = self.locate(x);
        let mut place = Place { index: position.index, literal: self.literal(position.cluster), node: position.local };
        // The node's depth within its symbol, and that symbol's level.
        let (mut depth, mut level) = (place.literal.depth(place.node), self.level(place.index));
        for &label in labels {
            let Place { index, literal, node } = place;
            let end = literal.next_at_most(node, depth);
            depth += 1;
            if let Some(child) = self.find_in_literal(literal, node.wrapping_add(1), end, depth, label) {
                place.node = child;
            } else if (end == literal.size) & self.may_go_on(literal, node) {
                (depth, level) = (0, level.wrapping_add(depth));
                place = self.bisect(index, level, label)?;
            } else {
                return None;
            }
        }
        Some(self.start(place.index).wrapping_add(place.node))
    }

    /// The node with the label among the children at `level` that follow the symbol at `parent`.
    #[inline(always)]
    fn bisect(self, parent: u64, level: u64, label: Label) -> Option<Place<'a, K>> {
        let (mut from, mut to) = (parent.saturating_add(1), self.next_at_most(parent, level.wrapping_sub(1)));
        while from < to {
            let middle = from + (to - from) / 2;
            let index = self.previous_at_most(middle + 1, level);
            if (from..=middle).contains(&index) {
                let literal = self.literal(self.symbol(index));
                if self.label(literal.leaf(0).rank()) > label {
                    to = index;
                    continue;
                }
                if let Some(node) = self.find_in_literal(literal, 0, literal.size, 0, label) {
                    return Some(Place { index, literal, node });
                }
            }
            from = middle + 1;
        }
        None
    }
}

fn find_sorted_path(buffer: Buffer<'_>, x: Node, labels: &[Label]) -> Option<Node> {
    with_navigator!(buffer, |tree| tree.find_sorted_path(x, labels))
}

impl<B: AsRef<[u8]>> Tree<B> {
    /// The node that the labels lead to from `x`, a child for each: a whole lookup in a trie.
    ///
    /// The labels of the siblings on the way must ascend strictly, or else it may miss a path that exists.
    /// A step takes O(log² n) time at most. In a top DAG, which the build chooses for small trees and long
    /// repeats, it is one of [`Tree::child_by_label`].
    ///
    /// ```
    /// let tree = tdag::Tree::from_parents(&[tdag::NO_NODE, 0, 0, 2], Some(&[0, 3, 5, 4]), &tdag::Options::new())?;
    /// assert_eq!((tree.find_sorted_path(0, &[5, 4])?, tree.find_sorted_path(0, &[3, 4])?), (Some(3), None));
    /// # Ok::<(), tdag::Error>(())
    /// ```
    pub fn find_sorted_path(&self, mut x: Node, labels: &[Label]) -> Result<Option<Node>> {
        let buffer = self.buffer();
        buffer.check(x)?;
        if buffer.view().has_runs() || buffer.view().has_only_leaves() {
            return Ok(find_sorted_path(buffer, x, labels));
        }
        for &label in labels {
            let Some(child) = self.child_by_label(x, label)? else { return Ok(None) };
            x = child;
        }
        Ok(Some(x))
    }
}
