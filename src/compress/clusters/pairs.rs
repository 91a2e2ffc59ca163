//! The passes that merge the most frequent pairs of clusters.

use super::dag::Dag;
use super::edges::{Edge, Predecessors};
use crate::Result;
use crate::compress::shard::{Counts, Id, Merges, NO_PAIR, Pair, UNMERGED};
use crate::format::width_of;

/// A merge that gives a cluster its first tail leaves the top as long as it was, and pays only
/// through later merges. It must be this many times as frequent as another.
const TAIL_HANDICAP: u32 = 4;

impl Merges for Dag {
    type Item = Edge;

    const WORTH_A_ROUND: usize = 16;

    fn next_id(&self) -> Id {
        self.clusters.len() as Id
    }

    fn has_merges(&self) -> bool {
        !self.merges.is_empty()
    }

    #[inline]
    fn find(&self, pair: Pair, newest: Id) -> Option<Id> {
        if pair.left().max(pair.right()) < newest { self.merges.get(&pair).copied() } else { None }
    }

    fn merge(&mut self, pair: Pair) -> Result<Id> {
        Dag::merge(self, pair)
    }

    /// A pair may not merge if that would be so unbalanced that a descent is no longer logarithmic.
    fn worth(&self, pair: Pair, count: u32) -> Option<u32> {
        let merged = self.combine(pair);
        let had_tail = [pair.left(), pair.right()].iter().any(|&part| self[part].extent.tail() > 0);
        let handicap = if merged.extent.tail() > 0 && !had_tail { TAIL_HANDICAP } else { 1 };
        (merged.dag_height <= 2 * width_of(merged.extent.size)).then_some(count / handicap)
    }

    fn count(&self, edges: &mut [Edge], counts: &mut Counts) -> Result<usize> {
        with_room(counts, edges.len(), |counts, room| recount::<true>(edges, counts, room, self))
    }

    fn round(&self, edges: &mut [Edge], counts: &mut Counts, limit: Id) -> Result<usize> {
        with_room(counts, edges.len(), |counts, room| {
            let length = merge(edges, counts, room, limit);
            if length < edges.len() {
                recount::<false>(&mut edges[..length], counts, room, self)?;
            }
            Ok(length)
        })
    }
}

/// Lends a pass over so many edges the room that its [`Predecessors`] need.
fn with_room(
    counts: &mut Counts,
    edges: usize,
    pass: impl FnOnce(&mut Counts, &mut [u32]) -> Result<usize>,
) -> Result<usize> {
    let mut room = std::mem::take(&mut counts.room);
    if room.len() < edges + 2 {
        room = crate::memory::filled(edges + 2, 0)?;
    }
    let outcome = pass(counts, &mut room);
    counts.room = room;
    outcome
}

/// Merges each edge whose pair has a merge below `limit`, and gives how many edges remain.
fn merge(edges: &mut [Edge], counts: &mut Counts, room: &mut [u32], limit: Id) -> usize {
    let mut predecessors = Predecessors::new(room);
    let mut length = 0;
    for index in 0..edges.len() {
        let edge = edges[index];
        let merged = counts.merged(edge.note());
        if merged < limit {
            // The next edge is this one's child or sibling, unless this one has neither.
            let rival = |index: usize| match edges.get(index..index + 2) {
                Some([edge, next]) if edge.has_children() | edge.has_sibling() => counts.merged(next.note()),
                _ => UNMERGED,
            };
            let position = predecessors.position as usize;
            let yields = rival(index) < merged && rival(index + 1) >= rival(index);
            if !yields && !edges[position].is_fresh() {
                edges[position] = edges[position].merged(edge, predecessors.vertical, merged);
                counts.remove(edge.note());
                predecessors.pass(edge, position as u32);
                continue;
            }
        }
        edges[length] = edge;
        predecessors.pass(edge, length as u32);
        length += 1;
    }
    length
}

/// Brings the notes and counts up to date: of all edges, or of those beside a merge. Gives the number
/// of edges without a predecessor.
fn recount<const ALL: bool>(edges: &mut [Edge], counts: &mut Counts, room: &mut [u32], dag: &Dag) -> Result<usize> {
    let (mut predecessors, mut cut_off) = (Predecessors::new(room), 0);
    for index in 0..edges.len() {
        let edge = edges[index];
        match edges.get(predecessors.position as usize) {
            Some(&first) if ALL || first.is_fresh() | edge.is_fresh() => {
                if !ALL {
                    counts.remove(edge.note());
                }
                let note = if first.can_merge(edge, predecessors.vertical) {
                    counts.add(Pair::new(first.cluster, edge.cluster, predecessors.vertical), dag)?
                } else {
                    NO_PAIR
                };
                edges[index] = edge.with_note(note);
            }
            None if ALL => (edges[index], cut_off) = (edge.with_note(NO_PAIR), cut_off + 1),
            _ => {}
        }
        predecessors.pass(edge, index as u32);
    }
    if !ALL {
        edges.iter_mut().for_each(Edge::settle);
    }
    Ok(cut_off)
}
