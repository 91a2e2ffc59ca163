//! Writes a shape of parentheses.

use super::shared::Legend;
use crate::Result;
use crate::format::dag::bits::{Fields, ROW, width_of};
use crate::format::dag::header::{Codec, Header};
use crate::format::dag::layout::STEEP_LEAD;
use crate::memory::{self, TryPush};

/// Takes a tree's nodes in preorder.
pub(crate) struct ParenthesesWriter {
    rank_width: u32,
    ranks: Fields,
    parentheses: Vec<u8>,
    /// The nodes so far, and the depths of those in the unfinished block.
    written: u64,
    depths: [u32; ROW as usize],
    /// Each block's least and greatest depth.
    extremes: Vec<(u64, u64)>,
    leads: Vec<u8>,
    steep: Vec<(u64, [u32; ROW as usize])>,
}

impl ParenthesesWriter {
    /// For exactly so many nodes, and so many labels.
    pub fn new(nodes: u64, ranks: u64) -> Result<Self> {
        let (blocks, rank_width) = (memory::length(nodes / ROW + 1)?, width_of(ranks - 1));
        Ok(Self {
            rank_width,
            ranks: Fields::with_capacity((nodes + ROW) * u64::from(rank_width))?,
            parentheses: memory::filled(blocks * (2 * ROW as usize / 8), 0)?,
            written: 0,
            depths: [0; ROW as usize],
            extremes: memory::with_capacity(blocks)?,
            leads: memory::with_capacity(blocks)?,
            steep: Vec::new(),
        })
    }

    #[inline]
    pub fn push(&mut self, rank: u32, depth: u32) -> Result<()> {
        self.ranks.push(rank.into(), self.rank_width);
        let bit = 2 * self.written - u64::from(depth);
        self.parentheses[(bit / 8) as usize] |= 1 << (bit % 8);
        self.depths[(self.written % ROW) as usize] = depth;
        self.written += 1;
        if self.written.is_multiple_of(ROW) { self.end_block() } else { Ok(()) }
    }

    fn end_block(&mut self) -> Result<()> {
        let (low, high) =
            self.depths.iter().fold((u32::MAX, 0), |(low, high), &depth| (low.min(depth), high.max(depth)));
        let lead = u64::from(self.depths[0] - low).min(STEEP_LEAD);
        if lead == STEEP_LEAD {
            self.steep.try_push((self.leads.len() as u64, self.depths))?;
        }
        self.leads.try_push(lead as u8)?;
        self.extremes.try_push((low.into(), high.into()))
    }

    pub fn write(mut self, legend: &Legend<'_>) -> Result<Vec<u8>> {
        let nodes = self.written;
        // The unused slots of the last block are like further roots.
        (nodes % ROW..ROW).try_for_each(|_| self.push(0, 0))?;
        let Self { ranks, parentheses, extremes, leads, steep, .. } = self;
        let steep_blocks = steep.len() as u64;
        let header = Header { codec: Codec::Parentheses, nodes, top: nodes, steep_blocks, ..Header::default() };
        legend.write(header, extremes, |bytes, layout| {
            ranks.write(bytes, layout.node_ranks);
            bytes[layout.parentheses.at as usize..][..parentheses.len()].copy_from_slice(&parentheses);
            layout.leads.put_all(bytes, leads.into_iter().map(u64::from));
            layout.steep_list.put_all(bytes, steep.iter().map(|&(block, _)| block));
            layout.steep_levels.put_all(bytes, steep.iter().flat_map(|(_, depths)| depths.map(u64::from)));
        })
    }
}
