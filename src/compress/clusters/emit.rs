//! Gives symbols to the clusters that the cut kept, and spells out the literals and the top in them.

use super::cut::Verdict;
use super::dag::{Dag, Id, Kind, Pair};
use super::edges::Edge;
use crate::compress::labels;
use crate::format::{ClusterParts, Merge, Top};
use crate::memory::{self, TryPush};
use crate::{Error, Label, Result};

/// In place of a symbol: the cluster has none.
const NO_SYMBOL: u32 = u32::MAX;

/// Writes the records and the top.
pub(super) struct Emitter<'a> {
    dag: &'a Dag,
    /// The symbols of each cluster's head and tail.
    symbols: Vec<[u32; 2]>,
    ranks: u64,
    parts: ClusterParts,
}

impl<'a> Emitter<'a> {
    pub fn new(dag: &'a Dag, verdicts: &[Verdict], is_literal: &[bool], labels: &[Label]) -> Result<Self> {
        let mut emitter = Self {
            dag,
            symbols: memory::filled(verdicts.len(), [NO_SYMBOL; 2])?,
            ranks: labels.len() as u64,
            parts: ClusterParts::default(),
        };
        let (mut literals, mut others) = (Vec::new(), Vec::new());
        for (id, cluster) in (0..).zip(&dag.clusters) {
            match cluster.kind() {
                Kind::Leaf(label) => {
                    emitter.symbols[id as usize][0] =
                        2 * labels::rank(labels, label) + u32::from(cluster.extent.has_hole())
                }
                Kind::Merge(pair) if is_literal[id as usize] => literals.try_push((id, pair))?,
                Kind::Merge(pair) if verdicts[id as usize].has_record => others.try_push((id, pair))?,
                Kind::Merge(_) => {}
            }
        }
        let (first_merge, records) = (2 * labels.len(), literals.len() + others.len());
        if first_merge as u64 + 2 * records as u64 >= NO_SYMBOL.into() {
            return Err(Error::TooLarge { cause: "the tree needs more than 2^32 symbols" });
        }
        let Self { symbols, parts, .. } = &mut emitter;
        parts.merges.try_reserve_exact(records)?;
        for (head, &(id, pair)) in (first_merge as u32..).zip(literals.iter().chain(&others)) {
            let (merge, extent) = dag[pair.left()].extent.merge(dag[pair.right()].extent, pair.vertical());
            let [left, right] = [pair.left(), pair.right()].map(|part| symbols[part as usize][0].into());
            parts.merges.try_push((Merge { left, right, ..merge }, extent))?;
            parts.dag_height = parts.dag_height.max(dag[id].dag_height as u16);
            symbols[id as usize][0] = head;
            if verdicts[id as usize].uses > 0 && extent.tail() > 0 {
                symbols[id as usize][1] = (first_merge + records + parts.tails.len()) as u32;
                parts.tails.try_push(head.into())?;
            }
        }
        emitter.fill_pool(literals.len())?;
        Ok(emitter)
    }

    /// Spells out each of the first `literals` merges that is no part of a later one. Its parts
    /// share its nodes.
    fn fill_pool(&mut self, literals: usize) -> Result<()> {
        let ClusterParts { merges, literal_starts, pool, .. } = &mut self.parts;
        let first_merge = 2 * self.ranks;
        *literal_starts = memory::filled(literals, 0)?;
        let mut pending = Vec::new();
        for literal in (0..literals).rev() {
            if literal_starts[literal] == 0 {
                pending.try_push((first_merge + literal as u64, 0))?;
            }
            while let Some((symbol, depth)) = pending.pop() {
                let Some(part) = symbol.checked_sub(first_merge) else {
                    pool.try_push((symbol as u32 / 2, depth as u8))?;
                    continue;
                };
                let (merge, _) = merges[part as usize];
                literal_starts[part as usize] = 1 + pool.len() as u64;
                pending.try_push((merge.right, depth + merge.drop))?;
                pending.try_push((merge.left, depth))?;
            }
        }
        Ok(())
    }

    /// Writes the top, which has `length` symbols.
    pub fn emit(mut self, edges: &[Edge], nodes: u64, length: usize) -> Result<ClusterParts> {
        (self.parts.nodes, self.parts.top) = (nodes, Top::with_capacity(length)?);
        let (mut open, mut pending) = (Vec::new(), Vec::new());
        let mut level = 0;
        for &edge in edges {
            self.emit_piece(Piece::head(edge.cluster, level), &mut pending)?;
            if edge.has_children() {
                open.try_push((edge, level))?;
                level += self.dag[edge.cluster].extent.spine;
                continue;
            }
            let mut closed = edge;
            while !closed.has_sibling()
                && let Some(parent) = open.pop()
            {
                (closed, level) = parent;
                if self.dag[closed.cluster].extent.tail() > 0 {
                    self.emit_piece(Piece::tail(closed.cluster, level), &mut pending)?;
                }
            }
        }
        Ok(self.parts)
    }

    /// Writes a piece as its own symbol, or else as the pieces that it consists of.
    #[inline]
    fn emit_piece(&mut self, mut piece: Piece, pending: &mut Vec<Piece>) -> Result<()> {
        loop {
            let symbol = self.symbols[piece.cluster as usize][usize::from(piece.is_tail)];
            if symbol != NO_SYMBOL {
                self.parts.top.push(symbol, piece.level)?;
            } else if let Kind::Merge(pair) = self.dag[piece.cluster].kind() {
                for part in piece.parts(pair, self.dag).into_iter().flatten().rev() {
                    pending.try_push(part)?;
                }
            }
            match pending.pop() {
                Some(next) => piece = next,
                None => return Ok(()),
            }
        }
    }
}

/// The head or the tail of one occurrence of a cluster.
#[derive(Clone, Copy)]
struct Piece {
    cluster: Id,
    is_tail: bool,
    level: u64,
}

impl Piece {
    fn head(cluster: Id, level: u64) -> Self {
        Self { cluster, is_tail: false, level }
    }

    fn tail(cluster: Id, level: u64) -> Self {
        Self { cluster, is_tail: true, level }
    }

    /// The pieces of `pair`, this cluster's parts, that make up this piece and have nodes.
    fn parts(self, pair: Pair, dag: &Dag) -> [Option<Self>; 3] {
        let (left, right) = (dag[pair.left()].extent, dag[pair.right()].extent);
        let right_level = self.level + if pair.vertical() { left.spine } else { 0 };
        let (left_head, right_head) =
            (Some(Self::head(pair.left(), self.level)), Some(Self::head(pair.right(), right_level)));
        let left_tail = (left.tail() > 0).then_some(Self::tail(pair.left(), self.level));
        let right_tail = (right.tail() > 0).then_some(Self::tail(pair.right(), right_level));
        let hole_is_left = left.has_hole() && !pair.vertical();
        match (self.is_tail, right.has_hole(), hole_is_left) {
            (false, _, true) => [left_head, None, None],
            (false, true, _) => [left_head, right_head, None],
            (false, false, false) => [left_head, right_head, left_tail],
            (true, _, true) => [left_tail, right_head, None],
            (true, _, false) => [right_tail, left_tail, None],
        }
    }
}
