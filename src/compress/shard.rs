//! One thread's share of the edges under [`frequent`](super::frequent), with the counts of their
//! pairs. An edge's note is the entry of the pair that it forms with its predecessor, so a round
//! hashes only the pairs that its merges have changed.

use std::hash::BuildHasher;

use hashbrown::HashTable;

use super::dag::{Dag, Id, Pair};
use super::edges::{Edge, NOTES, Predecessors};
use crate::hash::{Hasher, hasher, out_of_memory};
use crate::memory::{self, TryPush};
use crate::{Error, Result};

/// In place of a cluster: the pair has no merge.
const UNMERGED: Id = Id::MAX;

/// The note of an edge that forms no pair.
const NO_PAIR: u32 = 0;

#[derive(Clone, Copy)]
struct Entry {
    pair: Pair,
    count: u32,
    merged: Id,
}

struct Counts {
    entries: Vec<Entry>,
    table: HashTable<u32>,
    hasher: Hasher,
}

impl Counts {
    #[inline(always)]
    fn find(&self, pair: Pair) -> Option<u32> {
        self.table.find(self.hasher.hash_one(pair), |&entry| self.entries[entry as usize].pair == pair).copied()
    }

    /// Counts one more occurrence, and gives the pair's entry.
    #[inline(always)]
    fn add(&mut self, pair: Pair, dag: &Dag, newest: Id) -> Result<u32> {
        let Some(entry) = self.find(pair) else { return self.insert(pair, dag, newest) };
        self.entries[entry as usize].count += 1;
        Ok(entry)
    }

    /// No merge has a part from `newest` on.
    fn insert(&mut self, pair: Pair, dag: &Dag, newest: Id) -> Result<u32> {
        let Self { entries, table, hasher } = self;
        if entries.len() == NOTES {
            return Err(Error::TooLarge { cause: "a window of the tree has too many distinct pairs" });
        }
        let merged = if pair.left().max(pair.right()) < newest { dag.find(pair) } else { None };
        entries.try_push(Entry { pair, count: 1, merged: merged.unwrap_or(UNMERGED) })?;
        let hash = |&entry: &u32| hasher.hash_one(entries[entry as usize].pair);
        table.try_reserve(1, hash).map_err(out_of_memory)?;
        let entry = entries.len() as u32 - 1;
        table.insert_unique(hasher.hash_one(pair), entry, hash);
        Ok(entry)
    }
}

pub(super) struct Shard<'a> {
    /// What remains of each chunk. No pair spans two of them.
    pub chunks: Vec<&'a mut [Edge]>,
    /// The edges whose predecessor was in another chunk at the start, or that had none.
    pub cut_off: usize,
    counts: Counts,
    room: Vec<u32>,
}

impl<'a> Shard<'a> {
    pub fn new(chunks: Vec<&'a mut [Edge]>) -> Result<Self> {
        let room = memory::filled(chunks.iter().map(|chunk| chunk.len()).max().unwrap_or(0) + 2, 0)?;
        let entries = memory::filled(1, Entry { pair: Pair(u64::MAX), count: 0, merged: UNMERGED })?;
        Ok(Self { chunks, cut_off: 0, counts: Counts { entries, table: HashTable::new(), hasher: hasher() }, room })
    }

    pub fn len(&self) -> usize {
        self.chunks.iter().map(|chunk| chunk.len()).sum()
    }

    pub fn count(&self, pair: Pair) -> u32 {
        self.counts.find(pair).map_or(0, |entry| self.counts.entries[entry as usize].count)
    }

    /// The pairs without a merge that occur at least `least` times here, with their counts.
    pub fn frequent(&self, least: u32) -> impl Iterator<Item = (Pair, u32)> {
        let entries = self.counts.entries[1..].iter();
        entries
            .filter(move |entry| entry.count >= least && entry.merged == UNMERGED)
            .map(|entry| (entry.pair, entry.count))
    }

    /// The occurrences of pairs whose merge has an id below `limit`.
    pub fn mergeable(&self, limit: Id) -> usize {
        self.counts.entries.iter().map(|entry| if entry.merged < limit { entry.count as usize } else { 0 }).sum()
    }

    pub fn set_merge(&mut self, pair: Pair, merged: Id) {
        if let Some(entry) = self.counts.find(pair) {
            self.counts.entries[entry as usize].merged = merged;
        }
    }

    /// Counts every pair.
    pub fn count_all(&mut self, dag: &Dag) -> Result<()> {
        let newest = if dag.has_merges() { dag.next_id() } else { 0 };
        for chunk in &mut self.chunks {
            self.cut_off += recount::<true>(chunk, &mut self.counts, &mut self.room, dag, newest)?;
        }
        Ok(())
    }

    /// Applies the merges with ids below `limit`. None of them has a part from `newest` on.
    pub fn round(&mut self, dag: &Dag, limit: Id, newest: Id) -> Result<()> {
        for chunk in &mut self.chunks {
            let length = merge(chunk, &mut self.counts.entries, &mut self.room, limit);
            if length < chunk.len() {
                *chunk = &mut std::mem::take(chunk)[..length];
                recount::<false>(chunk, &mut self.counts, &mut self.room, dag, newest)?;
            }
        }
        Ok(())
    }
}

/// Merges each edge whose pair has a merge below `limit`, and gives how many edges remain. An edge
/// merges once in a round. In a conflict the older merge wins, since it was the more frequent.
fn merge(edges: &mut [Edge], entries: &mut [Entry], room: &mut [u32], limit: Id) -> usize {
    let mut predecessors = Predecessors::new(room);
    let mut length = 0;
    for index in 0..edges.len() {
        let edge = edges[index];
        let merged = entries[edge.note() as usize].merged;
        if merged < limit {
            // The next edge is this one's child or sibling, unless this one has neither.
            let rival = |index: usize| match edges.get(index..index + 2) {
                Some([edge, next]) if edge.has_children() | edge.has_sibling() => entries[next.note() as usize].merged,
                _ => UNMERGED,
            };
            let position = predecessors.position as usize;
            let yields = rival(index) < merged && rival(index + 1) >= rival(index);
            if !yields && !edges[position].is_fresh() {
                edges[position] = edges[position].merged(edge, predecessors.vertical, merged);
                entries[edge.note() as usize].count -= 1;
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
fn recount<const ALL: bool>(
    edges: &mut [Edge],
    counts: &mut Counts,
    room: &mut [u32],
    dag: &Dag,
    newest: Id,
) -> Result<usize> {
    let (mut predecessors, mut cut_off) = (Predecessors::new(room), 0);
    for index in 0..edges.len() {
        let edge = edges[index];
        match edges.get(predecessors.position as usize) {
            Some(&first) if ALL || first.is_fresh() | edge.is_fresh() => {
                if !ALL {
                    let old = &mut counts.entries[edge.note() as usize].count;
                    *old = old.wrapping_sub(1);
                }
                let note = if first.can_merge(edge, predecessors.vertical) {
                    counts.add(Pair::new(first.cluster, edge.cluster, predecessors.vertical), dag, newest)?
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
