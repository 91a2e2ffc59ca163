//! Reads nodes in preorder from any starting point, in amortised constant time for each.

use super::navigator::Navigator;
use super::position::Position;
use crate::format::{Block, Kernel, Layout, Placed, SPELLED};
use crate::{Node, Result, memory};

/// A run, or the head or the tail of a cluster, in one of its occurrences: consecutive nodes in preorder.
#[derive(Clone, Copy, Default)]
pub(crate) struct Piece {
    pub cluster: u64,
    pub level: u64,
    pub nodes: u64,
    pub is_tail: bool,
}

impl<K: Kernel> Navigator<'_, K> {
    /// The piece at an index of the top.
    #[inline(always)]
    pub fn piece(self, index: u64) -> Piece {
        self.piece_of(self.symbol(index), self.level(index))
    }

    #[inline(always)]
    pub fn piece_of(self, symbol: u64, level: u64) -> Piece {
        let is_tail = self.is_tail(symbol);
        let cluster = if is_tail { self.tail_cluster(symbol) } else { symbol };
        Piece { cluster, level, nodes: self.weight(symbol), is_tail }
    }

    /// The position of the first node of a piece of the top.
    #[inline(always)]
    pub(super) fn position_of(self, index: u64, start: Node, piece: Piece) -> Position {
        let skipped = if piece.is_tail { self.weight(piece.cluster) } else { 0 };
        Position { index, start, cluster: piece.cluster, local: skipped, skipped }
    }

    /// The pieces that a piece of a merge consists of, in order. Some have no nodes.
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

/// The nodes that are still to come: the rest of one literal, the pieces on a stack, and the rest of the top.
pub(super) struct Reader {
    literal: Piece,
    /// The nodes of the literal that have been read.
    done: u64,
    /// Each level of the DAG leaves at most two pieces here.
    stack: Vec<Piece>,
    pending: usize,
    next_index: u64,
    /// The block that was last read, and its number.
    block: Block,
    block_number: u64,
}

impl Reader {
    pub fn new(layout: &Layout) -> Result<Self> {
        Ok(Self {
            literal: Piece::default(),
            done: 0,
            stack: memory::filled(2 * layout.dag_height as usize, Piece::default())?,
            pending: 0,
            next_index: 0,
            block: Block::default(),
            block_number: u64::MAX,
        })
    }

    /// Keeps a piece for later, unless it is empty. Only a damaged buffer overfills the stack.
    #[inline(always)]
    fn push(&mut self, piece: Piece) {
        if let Some(free) = self.stack.get_mut(self.pending) {
            *free = piece;
            self.pending += usize::from(piece.nodes > 0);
        }
    }

    /// Makes `x` the next node.
    #[inline(always)]
    pub fn seek<K: Kernel>(&mut self, tree: Navigator<'_, K>, x: Node) {
        let Placed { index, start, symbol } = tree.find(tree.sample(x), x);
        (self.pending, self.next_index) = (0, index.wrapping_add(1));
        let (mut piece, mut offset) = (tree.piece_of(symbol, tree.level(index)), x.wrapping_sub(start));
        for _ in 0..tree.dag_height() {
            if tree.is_literal(piece.cluster) {
                break;
            }
            let [first, second, third] = tree.split(piece);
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
        (self.literal, self.done) = (piece, offset);
    }

    /// Whether a literal has been begun, and not read to its end.
    #[inline(always)]
    pub fn is_in_literal(&self) -> bool {
        self.done < self.literal.nodes
    }

    /// The piece after the current literal.
    #[inline(always)]
    pub fn next_piece<K: Kernel>(&mut self, tree: Navigator<'_, K>) -> Piece {
        if tree.dag_height() > 0
            && let Some(&piece) = self.stack.get(self.pending.wrapping_sub(1))
        {
            self.pending -= 1;
            return piece;
        }
        let (number, slot) = Block::of(self.next_index);
        self.next_index = self.next_index.wrapping_add(1);
        if number != self.block_number {
            (self.block, self.block_number) = (tree.block(number), number);
        }
        tree.piece_of(self.block.symbols[slot], self.block.levels[slot])
    }

    /// Makes a piece the next to be read. Of a merge, its first literal begins and the rest is kept for
    /// later, unless `takes` takes over a piece on the way there.
    #[inline(always)]
    pub fn begin<K: Kernel>(
        &mut self,
        tree: Navigator<'_, K>,
        mut piece: Piece,
        mut takes: impl FnMut(Piece) -> bool,
    ) -> bool {
        let mut steps = tree.dag_height();
        while !takes(piece) {
            if tree.is_literal(piece.cluster) || steps == 0 {
                (self.literal, self.done) = (piece, 0);
                return true;
            }
            let [first, second, third] = tree.split(piece);
            self.push(third);
            if first.nodes > 0 {
                self.push(second);
            }
            (piece, steps) = (if first.nodes > 0 { first } else { second }, steps - 1);
        }
        false
    }

    /// Writes the depths and the ranks of the current literal's next nodes, and gives their number, which
    /// is at least 1. The other entries get any values.
    #[inline(always)]
    pub fn spell<K: Kernel>(
        &mut self,
        tree: Navigator<'_, K>,
        depths: &mut [u64; SPELLED],
        ranks: &mut [u32; SPELLED],
    ) -> usize {
        let count = tree.literal(self.literal.cluster).spell(self.done, self.literal.level, depths, ranks).max(1);
        self.done = self.done.saturating_add(count as u64);
        count
    }

    /// [`Self::spell`] of whichever literal is next. There must be a next node.
    #[inline(always)]
    pub fn read<K: Kernel>(
        &mut self,
        tree: Navigator<'_, K>,
        depths: &mut [u64; SPELLED],
        ranks: &mut [u32; SPELLED],
    ) -> usize {
        if !self.is_in_literal() {
            if let (true, (number, 0)) = (tree.has_only_leaves(), Block::of(self.next_index)) {
                let block = tree.block(number);
                (*depths, *ranks) = (block.levels, block.symbols.map(|leaf| (leaf / 2) as u32));
                self.next_index = self.next_index.wrapping_add(SPELLED as u64);
                return SPELLED;
            }
            let piece = self.next_piece(tree);
            self.begin(tree, piece, |_| false);
        }
        self.spell(tree, depths, ranks)
    }
}
