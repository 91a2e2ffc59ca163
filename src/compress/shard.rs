//! One thread's share of the items under [`frequent`](super::frequent), with the counts of their
//! pairs. An item's note is the entry of the pair that it forms with its predecessor, so a round
//! hashes only the pairs that its merges have changed.

use std::hash::BuildHasher;

use hashbrown::HashTable;

use crate::hash::{Hasher, hasher, out_of_memory};
use crate::memory::{self, TryPush};
use crate::{Error, Result};

/// A merge's number. Its parts have smaller ones.
pub(super) type Id = u32;

/// Two neighbours and the way in which they would merge, packed by the [`Merges`] that they belong to.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(super) struct Pair(pub u64);

/// In place of an [`Id`]: the pair has no merge.
pub(super) const UNMERGED: Id = Id::MAX;

/// The note of an item that forms no pair.
pub(super) const NO_PAIR: u32 = 0;

/// A note takes at most this many bits.
pub(super) const NOTE_BITS: u32 = 29;

/// The distinct merges made so far, and the passes that apply them to a list of items.
pub(super) trait Merges: Sync + Sized {
    type Item: Copy + Send + Sync;

    /// A round is put off until it would merge one item in this many. Fewer rounds are quicker, and
    /// follow the order of frequency less closely.
    const WORTH_A_ROUND: usize;

    /// The id that the next new merge will get.
    fn next_id(&self) -> Id;

    fn has_merges(&self) -> bool;

    /// The merge of a pair, given that no merge has a part from `newest` on.
    fn find(&self, pair: Pair, newest: Id) -> Option<Id>;

    /// The merge of a pair, made if it is new.
    fn merge(&mut self, pair: Pair) -> Result<Id>;

    /// The count that a pair competes with; `None` if it may not merge.
    fn worth(&self, pair: Pair, count: u32) -> Option<u32>;

    /// Counts every pair and gives each item its note. Gives the number of items without a predecessor.
    fn count(&self, items: &mut [Self::Item], counts: &mut Counts) -> Result<usize>;

    /// Applies the merges with ids below `limit`, each item taking part in at most one, and keeps the
    /// notes and the counts right. In a conflict the older merge wins, since it was the more frequent.
    /// Gives how many items remain.
    fn round(&self, items: &mut [Self::Item], counts: &mut Counts, limit: Id) -> Result<usize>;
}

#[derive(Clone, Copy)]
struct Entry {
    pair: Pair,
    count: u32,
    merged: Id,
}

pub(super) struct Counts {
    entries: Vec<Entry>,
    table: HashTable<u32>,
    hasher: Hasher,
    /// No merge has a part from this id on.
    newest: Id,
    /// For a pass's own use.
    pub room: Vec<u32>,
}

impl Counts {
    #[inline(always)]
    fn find(&self, pair: Pair) -> Option<u32> {
        self.table.find(self.hasher.hash_one(pair), |&entry| self.entries[entry as usize].pair == pair).copied()
    }

    /// The merge of the pair with this note, or [`UNMERGED`].
    #[inline(always)]
    pub fn merged(&self, note: u32) -> Id {
        self.entries[note as usize].merged
    }

    /// Counts one more occurrence, and gives the pair's note.
    #[inline(always)]
    pub fn add(&mut self, pair: Pair, merges: &impl Merges) -> Result<u32> {
        let Some(entry) = self.find(pair) else { return self.insert(pair, merges.find(pair, self.newest)) };
        self.entries[entry as usize].count += 1;
        Ok(entry)
    }

    /// Counts one occurrence fewer.
    #[inline(always)]
    pub fn remove(&mut self, note: u32) {
        let count = &mut self.entries[note as usize].count;
        *count = count.wrapping_sub(1);
    }

    #[inline(never)]
    fn insert(&mut self, pair: Pair, merged: Option<Id>) -> Result<u32> {
        let Self { entries, table, hasher, .. } = self;
        if entries.len() == 1 << NOTE_BITS {
            return Err(Error::TooLarge { cause: "a window of the tree has too many distinct pairs" });
        }
        entries.try_push(Entry { pair, count: 1, merged: merged.unwrap_or(UNMERGED) })?;
        let hash = |&entry: &u32| hasher.hash_one(entries[entry as usize].pair);
        table.try_reserve(1, hash).map_err(out_of_memory)?;
        let entry = entries.len() as u32 - 1;
        table.insert_unique(hasher.hash_one(pair), entry, hash);
        Ok(entry)
    }
}

pub(super) struct Shard<'a, M: Merges> {
    /// What remains of each chunk. No pair spans two of them.
    pub chunks: Vec<&'a mut [M::Item]>,
    /// The items whose predecessor was in another chunk at the start, or that had none.
    pub cut_off: usize,
    counts: Counts,
}

impl<'a, M: Merges> Shard<'a, M> {
    pub fn new(chunks: Vec<&'a mut [M::Item]>) -> Result<Self> {
        let entries = memory::filled(1, Entry { pair: Pair(u64::MAX), count: 0, merged: UNMERGED })?;
        let counts = Counts { entries, table: HashTable::new(), hasher: hasher(), newest: 0, room: Vec::new() };
        Ok(Self { chunks, cut_off: 0, counts })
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
    pub fn count_all(&mut self, merges: &M) -> Result<()> {
        self.counts.newest = if merges.has_merges() { merges.next_id() } else { 0 };
        for chunk in &mut self.chunks {
            self.cut_off += merges.count(chunk, &mut self.counts)?;
        }
        Ok(())
    }

    /// Applies the merges with ids below `limit`. None of them has a part from `newest` on.
    pub fn round(&mut self, merges: &M, limit: Id, newest: Id) -> Result<()> {
        self.counts.newest = newest;
        for chunk in &mut self.chunks {
            let length = merges.round(chunk, &mut self.counts, limit)?;
            *chunk = &mut std::mem::take(chunk)[..length];
        }
        Ok(())
    }
}
