//! A place in the tree that is cheap to move.

use super::navigator::with_navigator;
use super::point;
use super::reader::Reader;
use crate::format::{Buffer, SPELLED};
use crate::memory::TryPush;
use crate::{Label, Node, Result, Tree};

/// Literals are decoded until this many nodes are ready. After a jump the number starts small and doubles,
/// so a jump does not pay for nodes that it never visits.
const READY: usize = 128;

const WINDOW: usize = READY + SPELLED;

/// The nodes that a skip reads past before it searches instead. A search costs about as much.
const SHORT_SKIP: u64 = 16;

/// The label parts the two words so that no copy reads both at once. Such a load would stall
/// behind the two stores of the move before.
#[derive(Clone, Copy, Default)]
#[repr(C)]
struct Visit {
    node: Node,
    label: Label,
    depth: u64,
}

/// A node of a tree, with its label and depth, that can move to its neighbours.
///
/// A walk that visits every node of a subtree, by [`next_preorder`](Self::next_preorder) or by
/// [`first_child`](Self::first_child), [`next_sibling`](Self::next_sibling) and
/// [`parent`](Self::parent), takes amortised constant time a step. No move takes more than
/// O(log n). A move to a node that does not exist gives `false`, and the cursor stays.
///
/// The cursor remembers the ancestors that it has left by `first_child`, in 24 bytes each. After a
/// move in preorder, or if there is no memory for that, `parent` searches instead.
///
/// ```
/// let tree = tdag::Tree::from_parents(&[tdag::NO_NODE, 0, 1, 0], Some(&[7, 8, 9, 8]), &tdag::Options::new())?;
/// let mut cursor = tree.cursor(0)?;
/// assert!(cursor.first_child() && cursor.next_sibling() && !cursor.next_preorder());
/// assert_eq!((cursor.node(), cursor.label(), cursor.depth()), (3, 8, 1));
/// # Ok::<(), tdag::Error>(())
/// ```
pub struct Cursor<'a> {
    buffer: Buffer<'a>,
    here: Visit,
    /// The nearest ancestors, with no gaps; the parent is last.
    ancestors: Vec<Visit>,
    /// The first node not yet read. It lies in the subtree of the cursor's node, or is the first one after it.
    ahead: Node,
    /// Entries `next..filled` of these describe `ahead` and the nodes after it, and there is always one.
    /// Past the last node it has depth 0, as no other node that can be ahead has.
    depths: [u64; WINDOW],
    labels: [Label; WINDOW],
    next: usize,
    filled: usize,
    reader: Reader,
}

impl<B: AsRef<[u8]>> Tree<B> {
    /// A cursor at `x`.
    pub fn cursor(&self, x: Node) -> Result<Cursor<'_>> {
        let buffer = self.buffer();
        let (here, ancestors, reader) = (Visit::default(), Vec::new(), Reader::new(buffer.layout)?);
        let mut cursor = Cursor {
            buffer,
            here,
            ancestors,
            ahead: 0,
            depths: [0; WINDOW],
            labels: [0; WINDOW],
            next: 0,
            filled: 0,
            reader,
        };
        cursor.seek(x)?;
        Ok(cursor)
    }
}

impl Cursor<'_> {
    /// The node that the cursor is at.
    #[inline]
    pub fn node(&self) -> Node {
        self.here.node
    }

    /// Its label.
    #[inline]
    pub fn label(&self) -> Label {
        self.here.label
    }

    /// Its depth.
    #[inline]
    pub fn depth(&self) -> u64 {
        self.here.depth
    }

    /// Moves to `x`.
    pub fn seek(&mut self, x: Node) -> Result<()> {
        self.buffer.check(x)?;
        self.read_from(x);
        self.ancestors.clear();
        self.go();
        Ok(())
    }

    /// Moves to the parent.
    #[inline]
    pub fn parent(&mut self) -> bool {
        let Some(Visit { node, label, depth }) = self.ancestors.pop() else { return self.search_parent() };
        self.here = Visit { node, label, depth };
        true
    }

    /// Moves to the first child.
    #[inline]
    pub fn first_child(&mut self) -> bool {
        if self.following_depth() <= self.depth() {
            return false;
        }
        if self.ancestors.len() < self.ancestors.capacity() {
            let Visit { node, label, depth } = self.here;
            self.ancestors.push(Visit { node, label, depth });
        } else {
            self.remember_in_more_room();
        }
        self.go()
    }

    /// Moves to the next sibling.
    #[inline]
    pub fn next_sibling(&mut self) -> bool {
        let depth = self.depth_past_subtree();
        (depth == self.depth()) & (depth > 0) && self.go()
    }

    /// Moves to the next node in preorder.
    #[inline]
    pub fn next_preorder(&mut self) -> bool {
        if self.following_depth() == 0 {
            return false;
        }
        self.ancestors.clear();
        self.go()
    }

    /// Moves to the next node in preorder if that takes no decoding. It calls nothing and cannot panic, so the
    /// C function needs no guard for it.
    #[inline(always)]
    pub(crate) fn next_preorder_if_ready(&mut self) -> bool {
        let (node, next) = (self.ahead, self.next);
        if node != self.here.node.wrapping_add(1) || next >= WINDOW || next + 1 >= self.filled || self.depths[next] == 0
        {
            return false;
        }
        self.here = Visit { node, label: self.labels[next], depth: self.depths[next] };
        (self.ahead, self.next) = (node.wrapping_add(1), next + 1);
        self.ancestors.clear();
        true
    }

    /// Moves on in preorder by as many nodes as the shorter slice holds, or to the last node. Writes the
    /// label and the depth of each node reached, and gives their number. This is the quickest walk.
    pub fn advance(&mut self, labels: &mut [Label], depths: &mut [u64]) -> usize {
        let (wanted, mut done) = (labels.len().min(depths.len()), 0);
        while done < wanted && self.following_depth() > 0 {
            let ready = self.next..self.filled.min(self.next + (wanted - done));
            let count = ready.len();
            depths[done..][..count].copy_from_slice(&self.depths[ready.clone()]);
            labels[done..][..count].copy_from_slice(&self.labels[ready]);
            (self.next, self.ahead) = (self.next + count - 1, self.ahead + count as u64 - 1);
            self.ancestors.clear();
            self.go();
            done += count;
        }
        done
    }

    /// Moves to the first node after the subtree.
    #[inline]
    pub fn skip_subtree(&mut self) -> bool {
        let depth = self.depth_past_subtree();
        if depth == 0 {
            return false;
        }
        let climbed = usize::try_from(self.depth().wrapping_sub(depth)).unwrap_or(usize::MAX);
        self.ancestors.truncate(self.ancestors.len().saturating_sub(climbed));
        self.go()
    }

    #[inline]
    fn depth_ahead(&self) -> u64 {
        self.depths[self.next]
    }

    /// Moves to the node ahead.
    #[inline]
    fn go(&mut self) -> bool {
        self.here = Visit { node: self.ahead, label: self.labels[self.next], depth: self.depth_ahead() };
        self.pass();
        true
    }

    #[inline]
    fn pass(&mut self) {
        self.next += 1;
        self.ahead += 1;
        if self.next == self.filled {
            self.refill();
        }
    }

    /// Makes this node the latest ancestor or, without the memory, forgets them all.
    #[cold]
    #[inline(never)]
    fn remember_in_more_room(&mut self) {
        if self.ancestors.try_push(self.here).is_err() {
            self.ancestors.clear();
        }
    }

    #[cold]
    #[inline(never)]
    fn search_parent(&mut self) -> bool {
        let x = self.node();
        let parent = Some(point::parent(self.buffer, x)).filter(|&parent| parent < x);
        let (Some(node), Some(depth)) = (parent, self.depth().checked_sub(1)) else { return false };
        self.here = Visit { node, depth, label: point::access(self.buffer, node) as Label };
        true
    }

    /// The depth of the next node in preorder, which becomes the node ahead.
    #[inline]
    fn following_depth(&mut self) -> u64 {
        if self.ahead != self.node() + 1 {
            self.read_from(self.node() + 1);
        }
        self.depth_ahead()
    }

    /// The depth of the first node after the subtree, which becomes the node ahead.
    #[inline]
    fn depth_past_subtree(&mut self) -> u64 {
        if self.depth_ahead() > self.depth() {
            self.read_past_subtree();
        }
        self.depth_ahead()
    }

    #[inline(never)]
    fn read_past_subtree(&mut self) {
        for _ in 0..SHORT_SKIP {
            self.pass();
            if self.depth_ahead() <= self.depth() {
                return;
            }
        }
        let x = self.node();
        self.read_from(x.saturating_add(point::size(self.buffer, x).max(1)));
    }

    #[inline(never)]
    fn read_from(&mut self, x: Node) {
        self.ahead = x;
        self.fill(true, 1);
    }

    #[inline(never)]
    fn refill(&mut self) {
        self.fill(false, (2 * self.filled).min(READY));
    }

    /// Decodes at least `wanted` nodes from the one ahead, as far as there are any.
    fn fill(&mut self, seeks: bool, wanted: usize) {
        let Self { buffer, reader, depths, labels, ahead, .. } = self;
        let (ahead, remaining) =
            (*ahead, usize::try_from(buffer.layout.nodes.saturating_sub(*ahead)).unwrap_or(usize::MAX));
        if remaining == 0 {
            return (self.next, self.filled, self.depths[0]) = (0, 1, 0);
        }
        let filled = with_navigator!(*buffer, |tree| {
            if seeks {
                reader.seek(tree, ahead);
            }
            let mut filled = 0;
            while filled < wanted.min(remaining)
                && let (Some(depths), Some(ranks)) =
                    (depths[filled..].first_chunk_mut(), labels[filled..].first_chunk_mut())
            {
                filled += reader.read(tree, depths, ranks);
            }
            tree.label_all(&mut labels[..filled]);
            filled
        });
        (self.next, self.filled) = (0, filled.min(remaining));
    }
}
