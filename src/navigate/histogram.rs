//! How often each label occurs, from how often each cluster does.

use crate::format::{Block, Buffer, Portable, SPELLED, View};
use crate::hash::{self, Map, out_of_memory};
use crate::{Label, Result, Tree, memory};

/// The occurrences of each symbol that have been found so far.
struct Uses<'a> {
    view: View<'a, Portable>,
    shared: Vec<u64>,
    /// Hashed, since the labels that a buffer allows can far outnumber those that it uses.
    ranks: Map<u64, u64>,
}

impl Uses<'_> {
    /// A tail adds nothing: its cluster counts with the head.
    fn add(&mut self, symbol: u64, uses: u64) -> Result<()> {
        if let Some(leaf) = self.view.leaf(symbol) {
            return self.add_rank(leaf.rank(), uses);
        }
        if let Some(count) = self.shared.get_mut((symbol - self.view.shared().start) as usize) {
            *count = count.saturating_add(uses);
        }
        Ok(())
    }

    fn add_rank(&mut self, rank: u64, uses: u64) -> Result<()> {
        self.ranks.try_reserve(1).map_err(out_of_memory)?;
        let count = self.ranks.entry(rank).or_default();
        *count = count.saturating_add(uses);
        Ok(())
    }

    /// Hands a shared symbol's uses on to its nodes or its parts.
    fn pass_on(&mut self, symbol: u64, uses: u64) -> Result<()> {
        if !self.view.is_literal(symbol) {
            let merge = self.view.merge(symbol);
            return self.add(merge.left, uses).and_then(|()| self.add(merge.right, uses));
        }
        let (literal, mut ranks, mut done) = (self.view.literal(symbol), [0; SPELLED], 0);
        while done < literal.size {
            let count = literal.spell(done, 0, &mut [0; SPELLED], &mut ranks).max(1);
            ranks[..count].iter().try_for_each(|&rank| self.add_rank(rank.into(), uses))?;
            done += count as u64;
        }
        Ok(())
    }
}

fn histogram(buffer: Buffer<'_>) -> Result<Vec<(Label, u64)>> {
    let (view, shared) = (buffer.view(), memory::filled(memory::length(buffer.layout.shared())?, 0)?);
    let mut uses = Uses { view, shared, ranks: Map::with_hasher(hash::hasher()) };
    for number in 0..view.block_count() {
        let Block { symbols, .. } = view.block(number);
        symbols[..view.block_length(number)].iter().try_for_each(|&symbol| uses.add(symbol, 1))?;
    }
    // Parts come before the merges that use them, so each count is complete when it is read.
    for symbol in view.shared().rev() {
        match uses.shared[(symbol - view.shared().start) as usize] {
            0 => {}
            count => uses.pass_on(symbol, count)?,
        }
    }
    let mut histogram = memory::collected(uses.ranks.into_iter().map(|(rank, count)| (view.label(rank), count)))?;
    histogram.sort_unstable();
    Ok(histogram)
}

impl<B: AsRef<[u8]>> Tree<B> {
    /// Each label that occurs, in ascending order, with its number of nodes. Takes time and memory in
    /// proportion to the compressed size, and the time to sort the result.
    pub fn label_histogram(&self) -> Result<Vec<(Label, u64)>> {
        histogram(self.buffer())
    }
}
