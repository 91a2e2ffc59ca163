//! A place in the tree that is cheap to move.

use super::literal::SPELL_ROOM;
use super::point::{Parent, Size, node};
use super::reader::{Piece, Reader};
use crate::format::{Buffer, Wide, with_view};
use crate::memory::TryPush;
use crate::{Label, Node, Result, Tree};

/// Literals are decoded until this many nodes are ready. After a jump it starts at two and doubles,
/// so a jump does not pay for nodes that it never visits.
const RUN: usize = 128;

const WINDOW: usize = RUN + SPELL_ROOM;

/// The nodes that a skip reads past before it searches instead. A search costs about as much.
const SHORT_SKIP: u64 = 12;

#[derive(Clone, Copy, Default)]
struct Visit {
    node: Node,
    depth: u64,
    rank: u64,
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
pub struct Cursor<'a> {
    buffer: Buffer<'a>,
    here: Visit,
    /// The nearest ancestors, with no gaps; the parent is last.
    ancestors: Vec<Visit>,
    /// The first node not yet read. It lies in the subtree of `here`, or is the first one after it.
    ahead: Node,
    /// Entries `next..filled` of these are the depths and ranks of `ahead` and the nodes after it.
    depths: [u64; WINDOW],
    ranks: [u64; WINDOW],
    next: usize,
    filled: usize,
    reader: Reader,
}

impl<B: AsRef<[u8]>> Tree<B> {
    /// A cursor at `x`.
    pub fn cursor(&self, x: Node) -> Result<Cursor<'_>> {
        let buffer = self.buffer();
        let (here, reader) = (Visit::default(), Reader::new(buffer.layout)?);
        let mut cursor = Cursor {
            buffer,
            here,
            ancestors: Vec::new(),
            ahead: 0,
            depths: [0; WINDOW],
            ranks: [0; WINDOW],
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
        self.buffer.view(Wide).label(2 * self.here.rank)
    }

    /// Its depth.
    #[inline]
    pub fn depth(&self) -> u64 {
        self.here.depth
    }

    /// Moves to `x`.
    pub fn seek(&mut self, x: Node) -> Result<()> {
        self.buffer.check(x)?;
        self.ancestors.clear();
        self.read_from(x);
        self.go(self.peek_unchecked());
        Ok(())
    }

    /// Moves to the parent.
    #[inline]
    pub fn parent(&mut self) -> bool {
        match self.ancestors.pop().or_else(|| self.search_parent()) {
            Some(parent) => {
                self.here = parent;
                true
            }
            None => false,
        }
    }

    /// Moves to the first child.
    #[inline]
    pub fn first_child(&mut self) -> bool {
        match self.peek_following() {
            Some(next) if next.depth > self.here.depth => {
                if self.ancestors.try_push(self.here).is_err() {
                    self.ancestors.clear();
                }
                self.go(next)
            }
            _ => false,
        }
    }

    /// Moves to the next sibling.
    #[inline]
    pub fn next_sibling(&mut self) -> bool {
        match self.peek_past_subtree() {
            Some(next) if next.depth == self.here.depth => self.go(next),
            _ => false,
        }
    }

    /// Moves to the next node in preorder.
    #[inline]
    pub fn next_preorder(&mut self) -> bool {
        let Some(next) = self.peek_following() else { return false };
        self.ancestors.clear();
        self.go(next)
    }

    /// Moves on in preorder by as many nodes as the shorter slice holds, or to the last node. Writes the
    /// label and the depth of each node reached, and gives their number. This is the quickest walk.
    pub fn advance(&mut self, labels: &mut [Label], depths: &mut [u64]) -> usize {
        let (wanted, mut done) = (labels.len().min(depths.len()), 0);
        while done < wanted && self.next_preorder() {
            // The node just reached is still in the window, and those after it are ready.
            let first = self.next - 1;
            let count = (self.filled - first).min(wanted - done);
            depths[done..][..count].copy_from_slice(&self.depths[first..][..count]);
            self.buffer.view(Wide).labels(&self.ranks[first..][..count], &mut labels[done..]);
            (self.next, self.ahead) = (first + count - 1, self.here.node + count as u64 - 1);
            self.go(self.peek_unchecked());
            done += count;
        }
        done
    }

    /// Moves to the first node after the subtree.
    #[inline]
    pub fn skip_subtree(&mut self) -> bool {
        let Some(next) = self.peek_past_subtree() else { return false };
        let climbed = usize::try_from(self.here.depth - next.depth).unwrap_or(usize::MAX);
        self.ancestors.truncate(self.ancestors.len().saturating_sub(climbed));
        self.go(next)
    }

    /// Moves to the node ahead.
    #[inline]
    fn go(&mut self, next: Visit) -> bool {
        self.here = next;
        self.pass();
        true
    }

    #[cold]
    #[inline(never)]
    fn search_parent(&self) -> Option<Visit> {
        let (x, depth) = (self.here.node, self.here.depth.checked_sub(1)?);
        let node = node(with_view!(self.buffer, |view| view.ask::<Parent>(x))).filter(|&parent| parent < x)?;
        Some(Visit { node, depth, rank: with_view!(self.buffer, |view| view.leaf_of(node)) / 2 })
    }

    /// The node after this one in preorder, which becomes the node ahead.
    #[inline]
    fn peek_following(&mut self) -> Option<Visit> {
        if self.ahead != self.here.node + 1 {
            self.read_from(self.here.node + 1);
        }
        self.peek()
    }

    /// The first node after the subtree, which becomes the node ahead.
    #[inline]
    fn peek_past_subtree(&mut self) -> Option<Visit> {
        let next = self.peek()?;
        if next.depth <= self.here.depth { Some(next) } else { self.read_past_subtree() }
    }

    #[inline(never)]
    fn read_past_subtree(&mut self) -> Option<Visit> {
        let Visit { node, depth, .. } = self.here;
        for _ in 0..SHORT_SKIP {
            self.pass();
            let next = self.peek()?;
            if next.depth <= depth {
                return Some(next);
            }
        }
        self.read_from(node.saturating_add(with_view!(self.buffer, |view| view.ask::<Size>(node)).max(1)));
        self.peek().filter(|next| next.depth <= depth)
    }

    #[inline]
    fn peek(&mut self) -> Option<Visit> {
        if self.next == self.filled {
            if self.ahead >= self.buffer.layout.nodes {
                return None;
            }
            self.refill();
        }
        Some(self.peek_unchecked())
    }

    #[inline]
    fn peek_unchecked(&self) -> Visit {
        Visit { node: self.ahead, depth: self.depths[self.next], rank: self.ranks[self.next] }
    }

    #[inline]
    fn pass(&mut self) {
        self.next += 1;
        self.ahead += 1;
    }

    #[inline(never)]
    fn read_from(&mut self, x: Node) {
        (self.ahead, self.next, self.filled) = (x, 0, 0);
        if x < self.buffer.layout.nodes {
            let reader = &mut self.reader;
            let Piece { cluster, level, .. } = with_view!(self.buffer, move |view| reader.seek(view, x));
            (self.depths[0], self.ranks[0]) = (level, cluster / 2);
            self.filled = 1;
        }
    }

    #[inline(never)]
    fn refill(&mut self) {
        let remaining = usize::try_from(self.buffer.layout.nodes - self.ahead).unwrap_or(usize::MAX);
        let wanted = (2 * self.filled).clamp(1, RUN).min(remaining);
        let Self { reader, depths, ranks, .. } = self;
        let filled = with_view!(self.buffer, move |view| {
            let mut filled = 0;
            while filled < wanted
                && let (Some(depths), Some(ranks)) =
                    (depths[filled..].first_chunk_mut(), ranks[filled..].first_chunk_mut())
            {
                let Piece { cluster, level, .. } = reader.next_spelled(view);
                filled += view.spell(cluster, level, depths, ranks).max(1);
            }
            filled
        });
        (self.next, self.filled) = (0, filled.min(remaining));
    }
}
