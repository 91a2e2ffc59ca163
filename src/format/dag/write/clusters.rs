//! Writes a top DAG, which is a whole buffer of format 1.

use super::shared::{Legend, widest};
use super::top::{Top, bucket_shift, write_buckets};
use crate::format::dag::bits::{ROW, put};
use crate::format::dag::cluster::{Extent, Merge};
use crate::format::dag::header::Header;
use crate::format::dag::layout::{LITERAL_START_SHIFT, Layout};
use crate::{Result, memory};

const BLOCKS_PER_BUCKET: u64 = 4;

/// A top DAG before packing, in the symbols of the format.
#[derive(Default)]
pub(crate) struct ClusterParts {
    pub nodes: u64,
    pub merges: Vec<(Merge, Extent)>,
    pub dag_height: u16,
    /// Where each of the first merges, the literals, starts in the pool.
    pub literal_starts: Vec<u64>,
    /// The pool after its first node: ranks with their depths.
    pub pool: Vec<(u32, u8)>,
    /// The cluster of each tail.
    pub tails: Vec<u64>,
    pub top: Top,
}

impl ClusterParts {
    pub fn write(&self, legend: &Legend<'_>) -> Result<Vec<u8>> {
        let (leaves, extents) = (2 * legend.labels.len(), || self.merges.iter().map(|&(_, extent)| extent));
        let tail_weights = self.tails.iter().map(|&cluster| self.merges[cluster as usize - leaves].1.tail());
        let weights =
            memory::collected([1].into_iter().chain(extents().map(|extent| extent.weight)).chain(tail_weights))?;
        let heights = memory::collected([0].into_iter().chain(extents().map(|extent| extent.height)))?;
        let entry = |symbol: u32| (symbol as usize).saturating_sub(leaves - 1);
        let survey = self.top.survey(|symbol| heights.get(entry(symbol)).copied())?;
        let starts = self.top.starts(ROW, |symbol| weights[entry(symbol)])?;

        let merges = || self.merges.iter().map(|(merge, _)| merge);
        let header = Header {
            dag_height: self.dag_height,
            nodes: self.nodes,
            merges: self.merges.len() as u64,
            literals: self.literal_starts.len() as u64,
            pool: 1 + self.pool.len() as u64,
            tails: self.tails.len() as u64,
            top: self.top.symbols.len() as u64,
            steep_blocks: survey.steep_blocks,
            size_width: widest(merges().map(|merge| merge.split | merge.length).chain(weights.iter().copied())),
            drop_width: widest(merges().map(|merge| merge.drop)),
            height_width: widest(heights.iter().copied()),
            level_width: survey.level_width,
            bucket_shift: bucket_shift(self.nodes, &starts, BLOCKS_PER_BUCKET),
            ..Header::default()
        };
        legend.write(header, memory::copied(&survey.extremes)?, |bytes, layout| {
            self.write_records(bytes, layout);
            layout.weights.array.put_all(bytes, weights);
            layout.heights.put_all(bytes, heights);
            let leaves = [false, true].map(|bottom| (0, Extent::leaf(bottom)));
            let literals = leaves.into_iter().chain(self.literal_starts.iter().copied().zip(extents()));
            layout.literals.put_all(
                bytes,
                literals.map(|(start, extent)| {
                    start << LITERAL_START_SHIFT | u64::from(extent.has_hole()) << 8 | extent.size
                }),
            );
            layout.pool_ranks.put_all(bytes, [0].into_iter().chain(self.pool.iter().map(|&(rank, _)| rank.into())));
            layout.pool_depths.put_all(bytes, [0].into_iter().chain(self.pool.iter().map(|&(_, depth)| depth.into())));
            layout.tails.put_all(bytes, self.tails.iter().copied());
            self.top.write(bytes, layout, &survey);
            layout.starts.put_all(bytes, starts.iter().copied().chain([self.nodes; ROW as usize]));
            write_buckets(bytes, layout, &starts);
        })
    }

    fn write_records(&self, bytes: &mut [u8], layout: &Layout) {
        let records = &layout.records;
        for (at, (merge, _)) in (records.at..).step_by(records.stride as usize).zip(&self.merges) {
            let links = at + u64::from(records.links);
            for (at, field, value) in [
                (at, records.split, merge.split),
                (at, records.length, merge.length),
                (at, records.drop, merge.drop),
                (at, records.open, merge.open.into()),
                (links, records.left, merge.left),
                (links, records.right, merge.right),
            ] {
                put(bytes, 8 * at + u64::from(field.shift()), value);
            }
        }
    }
}
