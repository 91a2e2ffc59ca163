//! What each cluster holds of a set of labels, for the length of one [`Scan`](super::Scan).

use crate::format::{BLOCK, Buffer, Wide, with_view};
use crate::navigate::reader::Piece;
use crate::{Label, Result, memory};

/// A set of labels.
pub(in crate::path) trait Wanted {
    fn has(&self, label: Label) -> bool;

    /// Its label, if it has just one. That spares a question about every other.
    fn only(&self) -> Option<Label>;
}

/// The most matches that are listed for a cluster. More would cost memory and save few splits.
const MOST_LISTED: usize = 64;

/// In place of a depth: the cluster has no match.
const NO_MATCH: u8 = u8::MAX;

/// A match within a cluster whose hole is left out.
#[derive(Clone, Copy)]
pub(super) struct Match {
    pub offset: u32,
    pub size: u32,
    pub label: Label,
    pub depth: u16,
    pub on_spine: bool,
}

/// Where the matches of a cluster are.
#[derive(Clone, Copy)]
enum List {
    Unknown,
    TooLong,
    At { first: u32, in_head: u8, in_all: u8 },
}

pub(super) struct Digest {
    /// For each symbol, a depth that no match is above.
    shallowest: Vec<u8>,
    /// For each merge. They are made when first needed.
    lists: Vec<List>,
    matches: Vec<Match>,
}

impl Digest {
    pub fn new(buffer: Buffer<'_>, wanted: &impl Wanted) -> Result<Self> {
        let (layout, view) = (buffer.layout, buffer.view(Wide));
        let mut shallowest = memory::filled(memory::length(layout.last_symbol + 1)?, NO_MATCH)?;
        let (leaves, _) = shallowest[..layout.first_merge as usize].as_chunks_mut::<2>();
        let is_own_rank = |&label: &Label| view.label(2 * u64::from(label)) == label;
        if let Some(pair) = wanted.only().filter(is_own_rank).and_then(|label| leaves.get_mut(label as usize)) {
            *pair = [0; 2];
        } else {
            for (rank, pair) in (0..).zip(leaves) {
                *pair = [if wanted.has(view.label(2 * rank)) { 0 } else { NO_MATCH }; 2];
            }
        }
        with_view!(buffer, |view| {
            let of = |depths: &[u8], symbol: u64| depths.get(symbol as usize).copied().unwrap_or(NO_MATCH);
            for cluster in layout.first_merge..layout.first_tail {
                let merge = view.merge(cluster);
                let right = of(&shallowest, merge.right);
                let lowered = u64::from(right).saturating_add(merge.drop).min(u64::from(NO_MATCH) - 1) as u8;
                shallowest[cluster as usize] = of(&shallowest, merge.left).min(lowered.max(right));
            }
            for tail in layout.first_tail..=layout.last_symbol {
                shallowest[tail as usize] = of(&shallowest, view.tail_cluster(tail));
            }
        });
        Ok(Self { shallowest, lists: memory::filled(layout.merges() as usize, List::Unknown)?, matches: Vec::new() })
    }

    #[inline(always)]
    fn shallowest(&self, symbol: u64) -> u8 {
        self.shallowest.get(symbol as usize).copied().unwrap_or(NO_MATCH)
    }

    /// A bit for each symbol that may have a match.
    #[inline(always)]
    pub fn with_matches(&self, symbols: &[u64; BLOCK as usize]) -> u32 {
        let mut slots = 0;
        for (slot, &symbol) in symbols.iter().enumerate() {
            slots |= u32::from(self.shallowest(symbol) != NO_MATCH) << slot;
        }
        slots
    }

    /// The matches in a piece of a merge, and the cluster's nodes before the piece. Those below `deepest` may
    /// be left out. `None` if they are too many.
    #[inline(always)]
    pub fn matches(&mut self, buffer: Buffer<'_>, piece: Piece, deepest: u64) -> Result<Option<(&[Match], u64)>> {
        let shallowest = self.shallowest(piece.cluster);
        if shallowest == NO_MATCH || piece.level.saturating_add(shallowest.into()) > deepest {
            return Ok(Some((&[], 0)));
        }
        let list = match self.lists.get(piece.cluster.wrapping_sub(buffer.layout.first_merge) as usize) {
            Some(&List::Unknown) => self.list(buffer, piece.cluster, buffer.layout.dag_height)?,
            Some(&list) => list,
            None => List::TooLong,
        };
        let List::At { first, in_head, in_all } = list else { return Ok(None) };
        let (head, tail) = self.matches[first as usize..][..in_all.into()].split_at(in_head.into());
        Ok(Some(if piece.is_tail { (tail, buffer.view(Wide).weight(piece.cluster)) } else { (head, 0) }))
    }

    /// Makes the list of a cluster, if it has none. `height` bounds the recursion.
    fn list(&mut self, buffer: Buffer<'_>, cluster: u64, height: u32) -> Result<List> {
        let (view, first) = (buffer.view(Wide), self.matches.len());
        if self.shallowest(cluster) == NO_MATCH {
            return Ok(List::At { first: 0, in_head: 0, in_all: 0 });
        } else if first >= u32::MAX as usize / 2 {
            return Ok(List::TooLong);
        } else if view.is_leaf(cluster) {
            self.matches.try_reserve(1)?;
            let (label, on_spine) = (view.label(cluster), cluster % 2 == 1);
            self.matches.push(Match { offset: 0, size: 1, label, depth: 0, on_spine });
            return Ok(List::At { first: first as u32, in_head: 1, in_all: 1 });
        }
        let number = (cluster - buffer.layout.first_merge) as usize;
        match self.lists.get(number) {
            Some(List::Unknown) if height > 0 => self.lists[number] = self.join(buffer, cluster, height - 1)?,
            Some(List::Unknown) | None => return Ok(List::TooLong),
            Some(_) => {}
        }
        Ok(self.lists[number])
    }

    /// The list of a merge, from those of its parts.
    fn join(&mut self, buffer: Buffer<'_>, cluster: u64, height: u32) -> Result<List> {
        let view = buffer.view(Wide);
        let merge = view.merge(cluster);
        let mut parts = [0..0, 0..0];
        for (range, part) in parts.iter_mut().zip([merge.left, merge.right]) {
            let List::At { first, in_all, .. } = self.list(buffer, part, height)? else { return Ok(List::TooLong) };
            *range = first as usize..first as usize + usize::from(in_all);
        }
        let [left, right] = parts;
        // Below these, no sum along a way down the DAG overflows a field.
        let is_small = (merge.split | merge.length) < 1 << 22 && merge.drop < 1 << 7;
        if left.len() + right.len() > MOST_LISTED || !is_small {
            return Ok(List::TooLong);
        }
        let (split, length, first) = (merge.split as u32, merge.length as u32, self.matches.len());
        let middle = left.start + self.matches[left.clone()].partition_point(|one| one.offset < split);
        self.matches.try_reserve(left.len() + right.len())?;
        for at in left.start..middle {
            let mut one = self.matches[at];
            if merge.drop > 0 && one.on_spine {
                (one.size, one.on_spine) = (one.size.wrapping_add(length), merge.open);
            }
            self.matches.push(one);
        }
        for at in right {
            let one = self.matches[at];
            let (offset, depth) = (one.offset.wrapping_add(split), one.depth.wrapping_add(merge.drop as u16));
            self.matches.push(Match { offset, depth, ..one });
        }
        for at in middle..left.end {
            self.matches.push(Match { offset: self.matches[at].offset.wrapping_add(length), ..self.matches[at] });
        }
        let (all, weight) = (&self.matches[first..], view.weight(cluster));
        let in_head = all.partition_point(|one| u64::from(one.offset) < weight) as u8;
        Ok(List::At { first: first as u32, in_head, in_all: all.len() as u8 })
    }
}
