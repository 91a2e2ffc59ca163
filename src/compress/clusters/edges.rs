//! The partly contracted tree, as its edges in preorder. Each edge is a cluster.
//!
//! Two flags give the shape: whether an edge has children, and whether it has a next sibling. An
//! edge can merge only with its *predecessor*: its previous sibling or, for a first child, its
//! parent. A merge rewrites the predecessor and removes the edge, and the list stays in preorder.

use crate::compress::shard::{Id, NOTE_BITS};

const CHILDREN: u32 = 1;
const SIBLING: u32 = 2;
const FRESH: u32 = 4;
const FLAG_BITS: u32 = 32 - NOTE_BITS;

#[derive(Clone, Copy)]
pub(in crate::compress) struct Edge {
    pub cluster: Id,
    /// The flags, and above them a note for the merge order's own use.
    bits: u32,
}

impl Edge {
    /// An edge without children that is taken to have a next sibling until told otherwise.
    pub fn new(cluster: Id) -> Self {
        Self { cluster, bits: SIBLING }
    }

    /// Gives a leaf cluster its bottom boundary.
    pub fn add_children(&mut self) {
        self.cluster += 1;
        self.bits |= CHILDREN;
    }

    pub fn make_last(&mut self) {
        self.bits &= !SIBLING;
    }

    #[inline(always)]
    pub fn has_children(self) -> bool {
        self.bits & CHILDREN != 0
    }

    #[inline(always)]
    pub fn has_sibling(self) -> bool {
        self.bits & SIBLING != 0
    }

    /// Whether it was merged in this round.
    #[inline(always)]
    pub fn is_fresh(self) -> bool {
        self.bits & FRESH != 0
    }

    #[inline(always)]
    pub fn settle(&mut self) {
        self.bits &= !FRESH;
    }

    #[inline(always)]
    pub fn note(self) -> u32 {
        self.bits >> FLAG_BITS
    }

    #[inline(always)]
    pub fn with_note(self, note: u32) -> Self {
        Self { bits: self.bits & ((1 << FLAG_BITS) - 1) | note << FLAG_BITS, ..self }
    }

    /// Whether `next` may merge with this edge, its predecessor.
    #[inline(always)]
    pub fn can_merge(self, next: Self, vertical: bool) -> bool {
        let obstacle = std::hint::select_unpredictable(vertical, next.bits & SIBLING, self.bits & next.bits & CHILDREN);
        obstacle == 0
    }

    /// This edge after `next` has merged into it. It keeps its note.
    #[inline(always)]
    pub fn merged(self, next: Self, vertical: bool, cluster: Id) -> Self {
        let (kept, taken) =
            std::hint::select_unpredictable(vertical, (!CHILDREN, CHILDREN), (!SIBLING, CHILDREN | SIBLING));
        Self { cluster, bits: self.bits & kept | next.bits & taken | FRESH }
    }
}

/// Follows a pass over the edges, without a branch, and knows the next one's predecessor.
pub(super) struct Predecessors<'a> {
    /// The edges that wait for their next sibling. Entry 0 is never one of them.
    waiting: &'a mut [u32],
    depth: usize,
    /// The predecessor's position, or `OUTSIDE`.
    pub position: u32,
    /// Whether the predecessor is the parent.
    pub vertical: bool,
}

/// The position of a predecessor that comes before the edges of the pass.
pub(super) const OUTSIDE: u32 = u32::MAX;

impl<'a> Predecessors<'a> {
    /// `room` must be longer than the pass by two.
    pub fn new(room: &'a mut [u32]) -> Self {
        room[0] = OUTSIDE;
        Self { waiting: room, depth: 0, position: OUTSIDE, vertical: false }
    }

    /// Passes an edge, with the flags that it had before this round, that is now at `position`.
    #[inline(always)]
    pub fn pass(&mut self, edge: Edge, position: u32) {
        let shape = edge.bits & (CHILDREN | SIBLING);
        self.position = std::hint::select_unpredictable(shape == 0, self.waiting[self.depth], position);
        self.vertical = edge.has_children();
        self.waiting[self.depth + 1] = position;
        self.depth = (self.depth + usize::from(shape == CHILDREN | SIBLING)).saturating_sub(usize::from(shape == 0));
    }
}
