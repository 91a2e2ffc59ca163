//! The default merge order: in rounds, the pairs of clusters that occur most often.
//!
//! The edges are cut into chunks of a fixed length, and no pair spans two. Each thread takes a
//! [`Shard`] of whole chunks. Every choice is made from the counts of all shards together, so the
//! result does not depend on their number.

use std::cmp::Reverse;

use super::dag::{Dag, Id, Pair};
use super::edges::Edge;
use super::shard::Shard;
use super::threads;
use crate::Result;
use crate::format::width_of;
use crate::memory::{self, TryPush};

/// Edges in a chunk. Each seam costs a few symbols, and each chunk is a unit of parallel work.
pub(super) const CHUNK: usize = if cfg!(any(test, fuzzing)) { 1 << 9 } else { 1 << 17 };

/// About the edges that a seam leaves in the middle of a long repeat.
const SEAM_EDGES: usize = 16;

/// If the seams account for one remaining edge in this many, the rest is contracted in one piece.
const SEAM_SHARE: usize = 32;

/// The fewest occurrences that a merge is made for. Fewer would not pay for a record.
const LEAST_COUNT: u32 = 4;

/// A round is put off until it would merge one edge in this many. Fewer rounds are quicker, and
/// follow the order of frequency less closely.
const WORTH_A_ROUND: usize = 16;

/// The last rounds stop when one merges no more than one edge in this many.
const WORTH_GOING_ON: usize = 256;

/// A merge that gives a cluster its first tail leaves the top as long as it was, and pays only
/// through later merges. It must be this many times as frequent as another.
const TAIL_HANDICAP: u32 = 4;

/// Contracts the edges while that pays, and gives how many remain.
pub(super) fn contract(edges: &mut [Edge], dag: &mut Dag, threads: usize) -> Result<usize> {
    let (length, seam_cost) = contract_chunks(edges, CHUNK, dag, threads)?;
    // The seams matter where little else is left, and in a tree so deep that siblings lie far apart.
    if seam_cost > length / SEAM_SHARE {
        return Ok(contract_chunks(&mut edges[..length], length, dag, 1)?.0);
    }
    Ok(length)
}

/// Gives how many edges remain, and about how many of them are due to the seams.
fn contract_chunks(edges: &mut [Edge], chunk: usize, dag: &mut Dag, threads: usize) -> Result<(usize, usize)> {
    let chunks = edges.len().div_ceil(chunk);
    let count = threads.clamp(1, chunks);
    let mut shards = memory::with_capacity(count)?;
    for _ in 0..count {
        shards.try_push(Vec::new())?;
    }
    // Dealt in turn, since the parts of a tree may shrink at very different rates.
    for (index, chunk) in edges.chunks_mut(chunk).enumerate() {
        shards[index % count].try_push(chunk)?;
    }
    let mut rounds = Rounds { shards: memory::with_capacity(count)?, dag };
    for chunks in shards {
        rounds.shards.try_push(Shard::new(chunks)?)?;
    }
    rounds.in_parallel(Shard::count_all)?;
    rounds.replay()?;
    rounds.learn()?;

    let lengths = memory::collected((0..chunks).map(|index| rounds.shards[index % count].chunks[index / count].len()))?;
    let cut_off: usize = rounds.shards.iter().map(|shard| shard.cut_off).sum();
    drop(rounds);
    let mut length = 0;
    for (start, remaining) in (0..).step_by(chunk).zip(lengths) {
        edges.copy_within(start..start + remaining, length);
        length += remaining;
    }
    Ok((length, cut_off - 1 + (chunks - 1) * SEAM_EDGES))
}

struct Rounds<'a> {
    shards: Vec<Shard<'a>>,
    dag: &'a mut Dag,
}

impl<'a> Rounds<'a> {
    fn len(&self) -> usize {
        self.shards.iter().map(Shard::len).sum()
    }

    fn in_parallel(&mut self, work: impl Fn(&mut Shard<'a>, &Dag) -> Result<()> + Sync) -> Result<()> {
        let dag = &*self.dag;
        threads::for_each(self.shards.iter_mut(), |shard| work(shard, dag))
    }

    /// Applies the merges below `limit`, and gives how many edges that removed.
    fn round(&mut self, limit: Id, newest: Id) -> Result<usize> {
        let before = self.len();
        self.in_parallel(|shard, dag| shard.round(dag, limit, newest))?;
        Ok(before - self.len())
    }

    /// Applies the merges made for earlier parts of the tree, roughly in their order, so that equal
    /// parts end up as equal clusters.
    fn replay(&mut self) -> Result<()> {
        let (mut limit, all) = (1, self.dag.next_id());
        while self.dag.has_merges() {
            limit = all.min(limit + limit / 4 + 1);
            let mergeable: usize = self.shards.iter().map(|shard| shard.mergeable(limit)).sum();
            if mergeable > self.len() / WORTH_A_ROUND || limit == all && mergeable > self.len() / WORTH_GOING_ON {
                self.round(limit, all)?;
            } else if limit == all {
                break;
            }
        }
        Ok(())
    }

    /// Makes new merges, lowering the count that a pair needs round by round.
    fn learn(&mut self) -> Result<()> {
        let mut needed = (self.len() as u32 / 4).max(LEAST_COUNT);
        loop {
            let (newest, length) = (self.dag.next_id(), self.len());
            let mut chosen = self.frequent(needed)?;
            let is_last = needed == LEAST_COUNT;
            needed = (needed - needed / 4).max(LEAST_COUNT);
            if !is_last && chosen.iter().map(|&(_, count)| count as usize).sum::<usize>() < length / WORTH_A_ROUND {
                continue;
            }
            // Scrambling breaks ties alike wherever a run of pairs repeats, and not all in one direction.
            chosen.sort_unstable_by_key(|&(pair, count)| (Reverse(count), pair.0.wrapping_mul(0x9e37_79b9_7f4a_7c15)));
            for (pair, _) in chosen {
                let merged = self.dag.merge(pair)?;
                self.shards.iter_mut().for_each(|shard| shard.set_merge(pair, merged));
            }
            if self.round(self.dag.next_id(), newest)? <= length / WORTH_GOING_ON && is_last {
                return Ok(());
            }
        }
    }

    /// The pairs that occur at least `needed` times and may merge, with their counts.
    fn frequent(&self, needed: u32) -> Result<Vec<(Pair, u32)>> {
        let mut lists = memory::filled(self.shards.len(), Vec::new())?;
        threads::for_each(lists.iter_mut().enumerate(), |(index, found)| self.find_frequent(index, needed, found))?;
        memory::collected(lists.into_iter().flatten())
    }

    /// Some shard has at least its share of such a pair. This finds those of which `index` is the first.
    fn find_frequent(&self, index: usize, needed: u32, found: &mut Vec<(Pair, u32)>) -> Result<()> {
        let share = needed.div_ceil(self.shards.len() as u32);
        'pairs: for (pair, mut count) in self.shards[index].frequent(share) {
            for (other_index, other) in self.shards.iter().enumerate().filter(|&(other, _)| other != index) {
                let more = other.count(pair);
                if other_index < index && more >= share {
                    continue 'pairs;
                }
                count += more;
            }
            if count >= needed
                && let Some(worth) = self.worth(pair, count).filter(|&worth| worth >= needed)
            {
                found.try_push((pair, worth))?;
            }
        }
        Ok(())
    }

    /// The count that a pair competes with; `None` if its merge would be so unbalanced that a descent
    /// is no longer logarithmic.
    fn worth(&self, pair: Pair, count: u32) -> Option<u32> {
        let merged = self.dag.combine(pair);
        let had_tail = [pair.left(), pair.right()].iter().any(|&part| self.dag[part].extent.tail() > 0);
        let handicap = if merged.extent.tail() > 0 && !had_tail { TAIL_HANDICAP } else { 1 };
        (merged.dag_height <= 2 * width_of(merged.extent.size)).then_some(count / handicap)
    }
}
