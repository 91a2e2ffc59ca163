//! How often each label occurs, from how often each cluster does.

use crate::format::{View, Wide};
use crate::hash::{Map, hasher, out_of_memory};
use crate::{Label, Result, Tree, memory};

/// The occurrences of each cluster that have been found so far.
struct Uses<'a> {
    view: View<'a, Wide>,
    merges: Vec<u64>,
    /// Hashed, since the labels that a buffer allows can far outnumber those that it uses.
    labels: Map<Label, u64>,
}

impl Uses<'_> {
    /// A tail adds nothing: its cluster counts with the head.
    fn add(&mut self, symbol: u64, uses: u64) -> Result<()> {
        let view = self.view;
        let count = if view.is_leaf(symbol) {
            self.labels.try_reserve(1).map_err(out_of_memory)?;
            self.labels.entry(view.label(symbol)).or_default()
        } else if view.is_tail(symbol) {
            return Ok(());
        } else {
            &mut self.merges[(symbol - view.layout.first_merge) as usize]
        };
        *count = count.saturating_add(uses);
        Ok(())
    }
}

impl<B: AsRef<[u8]>> Tree<B> {
    /// Each label that occurs, in ascending order, with its number of nodes. Takes time and memory in
    /// proportion to the compressed size, and the time to sort the result.
    pub fn label_histogram(&self) -> Result<Vec<(Label, u64)>> {
        let view = self.buffer().view(Wide);
        let layout = view.layout;
        let merges = memory::filled(memory::length(layout.merges())?, 0)?;
        let mut uses = Uses { view, merges, labels: Map::with_hasher(hasher()) };
        (0..layout.top).try_for_each(|index| uses.add(view.symbol(index), 1))?;
        // Parts come before the merges that use them, so each count is complete when it is read.
        for number in (0..uses.merges.len()).rev() {
            let (merge, count) = (view.merge(layout.first_merge + number as u64), uses.merges[number]);
            uses.add(merge.left, count)?;
            uses.add(merge.right, count)?;
        }
        let mut histogram = memory::collected(uses.labels.into_iter().filter(|&(_, count)| count > 0))?;
        histogram.sort_unstable();
        Ok(histogram)
    }
}
