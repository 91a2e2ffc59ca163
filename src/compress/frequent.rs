//! The default merge order: in rounds, the pairs of neighbours that occur most often.
//!
//! The items are cut into chunks of a fixed length, and no pair spans two. Each thread takes a
//! [`Shard`] of whole chunks. Every choice is made from the counts of all shards together, so the
//! result does not depend on their number.

use std::cmp::Reverse;

use super::shard::{Id, Merges, Pair, Shard};
use super::threads;
use crate::Result;
use crate::memory::{self, TryPush};

/// Items in a chunk. Each seam costs a few symbols, and each chunk is a unit of parallel work.
pub(super) const CHUNK: usize = if cfg!(any(test, fuzzing)) { 1 << 9 } else { 1 << 17 };

/// About the items that a seam leaves in the middle of a long repeat.
const SEAM_ITEMS: usize = 16;

/// If the seams account for one remaining item in this many, the rest is contracted in one piece.
const SEAM_SHARE: usize = 32;

/// The fewest occurrences that a merge is made for. Fewer would not pay for a record.
const LEAST_COUNT: u32 = 4;

/// The last rounds stop when one merges no more than one item in this many.
const WORTH_GOING_ON: usize = 256;

/// Contracts the items while that pays, and gives how many remain.
pub(super) fn contract<M: Merges>(items: &mut [M::Item], merges: &mut M, threads: usize) -> Result<usize> {
    let (length, seam_cost) = contract_chunks(items, CHUNK, merges, threads)?;
    // The seams matter where little else is left, and in a tree so deep that siblings lie far apart.
    if seam_cost > length / SEAM_SHARE {
        return Ok(contract_chunks(&mut items[..length], length, merges, 1)?.0);
    }
    Ok(length)
}

/// Gives how many items remain, and about how many of them are due to the seams.
fn contract_chunks<M: Merges>(
    items: &mut [M::Item],
    chunk: usize,
    merges: &mut M,
    threads: usize,
) -> Result<(usize, usize)> {
    let chunks = items.len().div_ceil(chunk);
    let count = threads.clamp(1, chunks);
    let mut shards = memory::with_capacity(count)?;
    for _ in 0..count {
        shards.try_push(Vec::new())?;
    }
    // Dealt in turn, since the parts of a tree may shrink at very different rates.
    for (index, chunk) in items.chunks_mut(chunk).enumerate() {
        shards[index % count].try_push(chunk)?;
    }
    let mut rounds = Rounds { shards: memory::with_capacity(count)?, merges };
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
        items.copy_within(start..start + remaining, length);
        length += remaining;
    }
    Ok((length, cut_off - 1 + (chunks - 1) * SEAM_ITEMS))
}

struct Rounds<'a, M: Merges> {
    shards: Vec<Shard<'a, M>>,
    merges: &'a mut M,
}

impl<'a, M: Merges> Rounds<'a, M> {
    fn len(&self) -> usize {
        self.shards.iter().map(Shard::len).sum()
    }

    fn in_parallel(&mut self, work: impl Fn(&mut Shard<'a, M>, &M) -> Result<()> + Sync) -> Result<()> {
        let merges = &*self.merges;
        threads::for_each(self.shards.iter_mut(), |shard| work(shard, merges))
    }

    /// Applies the merges below `limit`, and gives how many items that removed.
    fn round(&mut self, limit: Id, newest: Id) -> Result<usize> {
        let before = self.len();
        self.in_parallel(|shard, merges| shard.round(merges, limit, newest))?;
        Ok(before - self.len())
    }

    /// Applies the merges made for earlier parts of the tree, roughly in their order, so that equal
    /// parts end up as equal clusters.
    fn replay(&mut self) -> Result<()> {
        let (mut limit, all) = (1, self.merges.next_id());
        while self.merges.has_merges() {
            limit = all.min(limit + limit / 4 + 1);
            let mergeable: usize = self.shards.iter().map(|shard| shard.mergeable(limit)).sum();
            if mergeable > self.len() / M::WORTH_A_ROUND || limit == all && mergeable > self.len() / WORTH_GOING_ON {
                self.round(limit, all)?;
            } else if limit == all {
                break;
            }
        }
        Ok(())
    }

    /// Makes new merges, lowering the count that a pair needs round by round.
    fn learn(&mut self) -> Result<()> {
        let lower = |needed: u32| (needed - needed / 4).max(LEAST_COUNT);
        let greatest = |shard: &Shard<'_, M>| shard.frequent(1).map(|(_, count)| count).max().unwrap_or(0);
        let (mut needed, most) =
            ((self.len() as u32 / 4).max(LEAST_COUNT), self.shards.iter().map(greatest).sum::<u32>());
        // Where little repeats, this spares many passes over many pairs.
        while needed > most.max(LEAST_COUNT) {
            needed = lower(needed);
        }
        loop {
            let (newest, length) = (self.merges.next_id(), self.len());
            let mut chosen = self.frequent(needed)?;
            let is_last = needed == LEAST_COUNT;
            needed = lower(needed);
            if !is_last
                && (chosen.is_empty()
                    || chosen.iter().map(|&(_, count)| count as usize).sum::<usize>() < length / M::WORTH_A_ROUND)
            {
                continue;
            }
            // Scrambling breaks ties alike wherever a run of pairs repeats, and not all in one direction.
            chosen.sort_unstable_by_key(|&(pair, count)| (Reverse(count), pair.0.wrapping_mul(0x9e37_79b9_7f4a_7c15)));
            for (pair, _) in chosen {
                let merged = self.merges.merge(pair)?;
                self.shards.iter_mut().for_each(|shard| shard.set_merge(pair, merged));
            }
            if self.round(self.merges.next_id(), newest)? <= length / WORTH_GOING_ON && is_last {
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
                && let Some(worth) = self.merges.worth(pair, count).filter(|&worth| worth >= needed)
            {
                found.try_push((pair, worth))?;
            }
        }
        Ok(())
    }
}
