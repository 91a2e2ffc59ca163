//! What each symbol holds of a set of labels, found when it is first met and kept for one [`Scan`](super::Scan).

use super::wanted::{Match, Wanted, each_match};
use crate::Result;
use crate::format::{Block, Buffer, with_view};
use crate::memory::{self, TryPush};
use crate::navigate::Piece;

/// The most matches that are listed for a merge. More would cost memory and save few splits.
const MOST_LISTED: usize = 64;

/// In place of a depth: the symbol has no match, or has not been met.
const NO_MATCH: u8 = u8::MAX;
const UNKNOWN: u8 = u8::MAX - 1;

/// Where the matches of a cluster or a run are.
#[derive(Clone, Copy)]
struct List {
    first: u32,
    in_head: u8,
    in_all: u8,
}

pub(super) struct Digest {
    /// For each symbol, a depth that no match is above.
    shallowest: Vec<u8>,
    /// Whether each rank is wanted, as far as that has been asked.
    ranks: Vec<Option<bool>>,
    /// For each shared symbol that has been met, unless its matches are too many.
    lists: Vec<Option<List>>,
    matches: Vec<Match>,
}

impl Digest {
    pub fn new(buffer: Buffer<'_>) -> Result<Self> {
        let view = buffer.view();
        Ok(Self {
            shallowest: memory::filled(memory::length(view.symbol_count())?, UNKNOWN)?,
            ranks: memory::filled(memory::length(view.ranks())?, None)?,
            lists: memory::filled(memory::length(buffer.layout.shared())?, None)?,
            matches: Vec::new(),
        })
    }

    #[inline(always)]
    fn shallowest(&self, symbol: u64) -> u8 {
        self.shallowest.get(symbol as usize).copied().unwrap_or(NO_MATCH)
    }

    /// A bit for each symbol that may have a match.
    #[inline(always)]
    pub fn with_matches(&self, symbols: &[u64; Block::LEN]) -> u32 {
        let mut slots = 0;
        for (slot, &symbol) in symbols.iter().enumerate() {
            slots |= u32::from(self.shallowest(symbol) != NO_MATCH) << slot;
        }
        slots
    }

    /// Makes sure that a symbol and its parts have been met. Gives whether it has a match.
    #[inline(always)]
    pub fn meet(&mut self, buffer: Buffer<'_>, wanted: &dyn Wanted, symbol: u64, height: u32) -> Result<bool> {
        if self.shallowest(symbol) == UNKNOWN {
            self.shallowest[symbol as usize] = self.read(buffer, wanted, symbol, height)?;
        }
        Ok(self.shallowest(symbol) != NO_MATCH)
    }

    /// The matches in a piece that has been met and is no leaf, and the cluster's nodes before the piece.
    /// Those below `deepest` may be left out. `None` if they are too many.
    #[inline(always)]
    pub fn matches(&self, buffer: Buffer<'_>, piece: Piece, deepest: u64) -> Option<(&[Match], u64)> {
        let shallowest = self.shallowest(piece.cluster);
        if shallowest == NO_MATCH || shallowest != UNKNOWN && piece.level.saturating_add(shallowest.into()) > deepest {
            return Some((&[], 0));
        }
        let List { first, in_head, in_all } = self.list(buffer, piece.cluster)?;
        let (head, tail) = self.matches[first as usize..][..in_all.into()].split_at(in_head.into());
        Some(if piece.is_tail { (tail, buffer.view().weight(piece.cluster)) } else { (head, 0) })
    }

    #[inline(always)]
    fn list(&self, buffer: Buffer<'_>, symbol: u64) -> Option<List> {
        *self.lists.get(symbol.wrapping_sub(buffer.view().shared().start) as usize)?
    }

    /// Lists a symbol's matches, and gives their least depth. `height` bounds the recursion.
    #[inline(never)]
    fn read(&mut self, buffer: Buffer<'_>, wanted: &dyn Wanted, symbol: u64, height: u32) -> Result<u8> {
        let (view, mut first) = (buffer.view(), self.matches.len());
        let (shallowest, is_listed) = if let Some(leaf) = view.leaf(symbol) {
            return Ok(if wanted.has(view.label(leaf.rank())) { 0 } else { NO_MATCH });
        } else if view.is_literal(symbol) {
            (self.read_literal(buffer, wanted, symbol)?, true)
        } else if height == 0 {
            return Ok(NO_MATCH);
        } else if view.is_tail(symbol) {
            self.meet(buffer, wanted, view.tail_cluster(symbol), height - 1)?;
            return Ok(self.shallowest(view.tail_cluster(symbol)));
        } else {
            let merge = view.merge(symbol);
            self.meet(buffer, wanted, merge.left, height - 1)?;
            let lowered = match self.meet(buffer, wanted, merge.right, height - 1)? {
                true => {
                    merge.drop.saturating_add(self.shallowest(merge.right).into()).min(u64::from(UNKNOWN) - 1) as u8
                }
                false => NO_MATCH,
            };
            first = self.matches.len();
            (self.shallowest(merge.left).min(lowered), self.join(buffer, symbol)?)
        };
        if let (true, Ok(start)) = (is_listed, u32::try_from(first)) {
            let (all, weight) = (&self.matches[first..], view.weight(symbol));
            let in_head = all.partition_point(|one| u64::from(one.offset) < weight) as u8;
            self.lists[(symbol - view.shared().start) as usize] =
                Some(List { first: start, in_head, in_all: all.len() as u8 });
        }
        Ok(shallowest)
    }

    fn read_literal(&mut self, buffer: Buffer<'_>, wanted: &dyn Wanted, symbol: u64) -> Result<u8> {
        let (Self { ranks, matches, .. }, mut shallowest) = (self, NO_MATCH);
        with_view!(buffer, |view| each_match(
            view,
            symbol,
            0..u64::MAX,
            wanted.only(),
            |rank, _| ranks
                .get_mut(rank as usize)
                .is_some_and(|known| *known.get_or_insert_with(|| wanted.has(view.label(rank)))),
            |one| {
                shallowest = shallowest.min(one.depth as u8);
                matches.try_push(one)
            },
        ))?;
        Ok(shallowest)
    }

    /// Appends the matches of a merge, from those of its parts, unless they are too many. Gives whether it did.
    fn join(&mut self, buffer: Buffer<'_>, cluster: u64) -> Result<bool> {
        let (view, first) = (buffer.view(), self.matches.len());
        let merge = view.merge(cluster);
        let [Some(left), Some(right)] =
            [merge.left, merge.right].map(|part| match (self.shallowest(part), view.leaf(part)) {
                (NO_MATCH, _) => Some(0),
                (_, Some(_)) => Some(1),
                _ => self.list(buffer, part).map(|list| usize::from(list.in_all)),
            })
        else {
            return Ok(false);
        };
        // Below these, no sum along a way down the DAG overflows a field.
        if left + right > MOST_LISTED || (merge.split | merge.length) >= 1 << 22 || merge.drop >= 1 << 7 {
            return Ok(false);
        }
        self.matches.try_reserve(left + right)?;
        for (part, count) in [(merge.left, left), (merge.right, right)] {
            match (view.leaf(part), self.list(buffer, part)) {
                _ if count == 0 => {}
                (Some(leaf), _) => self.matches.push(Match::of_leaf(view, leaf)),
                (None, list) => self
                    .matches
                    .extend_from_within(list.map_or(0..0, |list| list.first as usize..list.first as usize + count)),
            }
        }
        let (split, length, all) = (merge.split as u32, merge.length as u32, &mut self.matches[first..]);
        let middle = all[..left].partition_point(|one| one.offset < split);
        for one in all[..middle].iter_mut().filter(|one| merge.is_vertical() && one.on_spine) {
            (one.size, one.on_spine) = (one.size.wrapping_add(length), merge.open);
        }
        all[middle..left].iter_mut().for_each(|one| one.offset = one.offset.wrapping_add(length));
        for one in &mut all[left..] {
            (one.offset, one.depth) = (one.offset.wrapping_add(split), one.depth.wrapping_add(merge.drop as u16));
        }
        all[middle..].rotate_right(right);
        Ok(true)
    }
}
