//! Reads nodes in preorder from any starting point, in amortised constant time for each.

use crate::format::{Kernel, Layout, View};
use crate::{Node, Result, memory};

/// The head or the tail of one occurrence of a cluster: a run of nodes in preorder.
#[derive(Clone, Copy, Default)]
pub(crate) struct Piece {
    pub cluster: u64,
    pub level: u64,
    pub nodes: u64,
    pub is_tail: bool,
}

impl<K: Kernel> View<'_, K> {
    /// The piece at an index of the top.
    #[inline(always)]
    pub fn piece(self, index: u64) -> Piece {
        let symbol = self.symbol(index);
        let is_tail = self.is_tail(symbol);
        let cluster = if is_tail { self.tail_cluster(symbol) } else { symbol };
        Piece { cluster, level: self.level(index), nodes: self.weight(symbol), is_tail }
    }

    /// The runs that a piece of a merge consists of, in order. Some have no nodes.
    #[inline(always)]
    pub fn split(self, piece: Piece) -> [Piece; 3] {
        let merge = self.merge(piece.cluster);
        let left = |nodes, is_tail| Piece { cluster: merge.left, level: piece.level, nodes, is_tail };
        let right = |nodes, is_tail| Piece {
            cluster: merge.right,
            level: piece.level.wrapping_add(merge.drop),
            nodes,
            is_tail,
        };
        if !piece.is_tail {
            let first = merge.split.min(piece.nodes);
            let second = merge.length.min(piece.nodes - first);
            [left(first, false), right(second, false), left(piece.nodes - first - second, true)]
        } else if merge.open {
            let first = merge.length.wrapping_sub(self.weight(merge.right)).min(piece.nodes);
            [right(first, true), left(piece.nodes - first, true), Piece::default()]
        } else {
            let second = merge.length.min(piece.nodes);
            [left(piece.nodes - second, true), right(second, false), Piece::default()]
        }
    }
}

/// The pieces that are still to come: first those on a stack, then the rest of the top.
pub(crate) struct Reader {
    /// Each level of the DAG leaves at most two pieces here.
    stack: Vec<Piece>,
    pending: usize,
    next_index: u64,
}

impl Reader {
    pub fn new(layout: &Layout) -> Result<Self> {
        Ok(Self {
            stack: memory::filled(2 * layout.dag_height as usize + 2, Piece::default())?,
            pending: 0,
            next_index: 0,
        })
    }

    /// Keeps a piece for later, unless it is empty. Only a damaged buffer fills the stack.
    #[inline(always)]
    fn push(&mut self, piece: Piece) {
        if let Some(free) = self.stack.get_mut(self.pending) {
            *free = piece;
            self.pending += usize::from(piece.nodes > 0);
        }
    }

    /// Makes `x` the next node, and gives its leaf.
    #[inline(always)]
    pub fn seek<K: Kernel>(&mut self, view: View<'_, K>, x: Node) -> Piece {
        let (index, start, _) = view.find_symbol(view.block_of(x), x);
        (self.pending, self.next_index) = (0, index.wrapping_add(1));
        let (mut piece, mut offset) = (view.piece(index), x.wrapping_sub(start));
        for _ in 0..view.layout.dag_height {
            if view.is_leaf(piece.cluster) {
                break;
            }
            let [first, second, third] = view.split(piece);
            if offset < first.nodes {
                self.push(third);
                self.push(second);
                piece = first;
            } else if offset - first.nodes < second.nodes {
                self.push(third);
                (piece, offset) = (second, offset - first.nodes);
            } else {
                (piece, offset) = (third, offset - first.nodes - second.nodes);
            }
        }
        piece
    }

    #[inline(always)]
    pub fn next_piece<K: Kernel>(&mut self, view: View<'_, K>) -> Piece {
        if let Some(&piece) = self.stack.get(self.pending.wrapping_sub(1)) {
            self.pending -= 1;
            return piece;
        }
        let index = self.next_index;
        self.next_index = index.wrapping_add(1);
        view.piece(index)
    }

    /// The first run of a piece of a merge. The others are kept for later.
    #[inline(always)]
    pub fn first_part<K: Kernel>(&mut self, view: View<'_, K>, piece: Piece) -> Piece {
        let [first, second, third] = view.split(piece);
        self.push(third);
        if first.nodes == 0 {
            return second;
        }
        self.push(second);
        first
    }

    /// The next piece that is a leaf or a literal. There must be one.
    #[inline(always)]
    pub fn next_spelled<K: Kernel>(&mut self, view: View<'_, K>) -> Piece {
        let mut piece = self.next_piece(view);
        for _ in 0..view.layout.dag_height {
            if view.is_spelled(piece.cluster) {
                break;
            }
            piece = self.first_part(view, piece);
        }
        piece
    }
}
