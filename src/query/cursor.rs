//! A place in the tree that is cheap to move.

use super::literal::SPELL_ROOM;
use super::point::{Access, Parent, Size, node};
use super::reader::{Piece, Reader};
use crate::format::{Buffer, with_view};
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
    label: Label,
}

/// A node of a tree, with its label and depth, that can move to its neighbours.
///
/// A walk that visits every node of a subtree, by [`next_preorder`](Self::next_preorder) or by
/// [`first_child`](Self::first_child), [`next_sibling`](Self::next_sibling) and
/// [`parent`](Self::parent), takes amortised constant time a step. No move takes more than
/// O(log n). A move to a node that does not exist gives `false`, and the cursor stays.
///
/// The cursor remembers the ancestors that it has come down through, in 24 bytes each. If there is
/// no memory for that, it forgets them and searches instead.
pub struct Cursor<'a> {
    buffer: Buffer<'a>,
    here: Visit,
    /// The nearest ancestors, with no gaps; the parent is last.
    ancestors: Vec<Visit>,
    /// The first node not yet read. It lies in the subtree of `here`, or is the first one after it.
    ahead: Node,
    /// The depth and label of `ahead` and the nodes after it are `window[next..filled]`.
    window: [(u64, Label); WINDOW],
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
            window: [(0, 0); WINDOW],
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
        self.ancestors.clear();
        self.read_from(x);
        self.here = self.peek_unchecked();
        self.pass();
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
                self.remember();
                self.go_across(next, next.depth)
            }
            _ => false,
        }
    }

    /// Moves to the next sibling.
    #[inline]
    pub fn next_sibling(&mut self) -> bool {
        match self.peek_past_subtree() {
            Some(next) if next.depth == self.here.depth => self.go_across(next, next.depth),
            _ => false,
        }
    }

    /// Moves to the next node in preorder.
    #[inline]
    pub fn next_preorder(&mut self) -> bool {
        let Some(next) = self.peek_following() else { return false };
        // Down and then across, since the direction is unpredictable.
        self.remember();
        self.go_across(next, self.here.depth.wrapping_add(1))
    }

    /// Moves to the first node after the subtree.
    #[inline]
    pub fn skip_subtree(&mut self) -> bool {
        self.peek_past_subtree().is_some_and(|next| self.go_across(next, self.here.depth))
    }

    /// Makes this node the latest of the ancestors.
    #[inline]
    fn remember(&mut self) {
        if self.ancestors.try_push(self.here).is_err() {
            self.ancestors.clear();
        }
    }

    /// Moves to the node ahead. The ancestors are now those of a node at `depth`, which is no less than its own.
    #[inline]
    fn go_across(&mut self, next: Visit, depth: u64) -> bool {
        let climbed = usize::try_from(depth.wrapping_sub(next.depth)).unwrap_or(usize::MAX);
        self.ancestors.truncate(self.ancestors.len().saturating_sub(climbed));
        self.here = next;
        self.pass();
        true
    }

    #[cold]
    fn search_parent(&self) -> Option<Visit> {
        let (x, depth) = (self.here.node, self.here.depth.checked_sub(1)?);
        let node = node(with_view!(self.buffer, |view| view.ask::<Parent>(x))).filter(|&parent| parent < x)?;
        Some(Visit { node, depth, label: with_view!(self.buffer, |view| view.ask::<Access>(node)) as Label })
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
        let (depth, label) = self.window[self.next];
        Visit { node: self.ahead, depth, label }
    }

    #[inline]
    fn pass(&mut self) {
        self.next += 1;
        self.ahead += 1;
    }

    fn read_from(&mut self, x: Node) {
        (self.ahead, self.next, self.filled) = (x, 0, 0);
        if x < self.buffer.layout.nodes {
            let reader = &mut self.reader;
            self.window[0] = with_view!(self.buffer, |view| {
                let Piece { cluster, level, .. } = reader.seek(view, x);
                (level, view.label(cluster))
            });
            self.filled = 1;
        }
    }

    fn refill(&mut self) {
        let remaining = usize::try_from(self.buffer.layout.nodes - self.ahead).unwrap_or(usize::MAX);
        let wanted = (2 * self.filled).clamp(1, RUN).min(remaining);
        let (reader, window) = (&mut self.reader, &mut self.window);
        let filled = with_view!(self.buffer, move |view| {
            let mut filled = 0;
            while let Some(room) = window[filled..].first_chunk_mut().filter(|_| filled < wanted) {
                let Piece { cluster, level, .. } = reader.next_spelled(view);
                filled += view.spell(cluster, level, room).max(1);
            }
            filled
        });
        (self.next, self.filled) = (0, filled.min(remaining));
    }
}
