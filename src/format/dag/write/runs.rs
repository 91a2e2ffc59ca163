//! Writes a shape of runs.

use super::shared::{Legend, widest};
use super::top::{Survey, Top, bucket_shift, write_buckets};
use crate::format::dag::bits::ROW;
use crate::format::dag::header::{Codec, Header, MAX_SHORT_BUCKET_SHIFT};
use crate::format::dag::layout::{HALF, HALVES_PER_BASE, Layout, MAX_MARKED_TOP, POOL_DEPTH_WIDTH, RUN_REST_SHIFT};
use crate::format::dag::marks::marks;
use crate::{Result, memory};

/// The fewest halves to a bucket, on average, without joins and with them. Joins are chosen for their size.
const HALVES_PER_BUCKET: [u64; 2] = [3, 6];

/// Where a run's nodes are.
#[derive(Clone, Copy)]
pub(crate) enum Spelling {
    /// In the pool, from `start` on.
    Pool { start: u32 },
    /// In two earlier runs, of which the second starts `drop` below the first.
    Join { left: u32, right: u32, drop: u8 },
}

#[derive(Clone, Copy)]
pub(crate) struct Run {
    pub size: u8,
    pub height: u8,
    /// Whether its last node has children.
    pub has_hole: bool,
    pub spelling: Spelling,
}

/// A shape of runs before packing.
#[derive(Default)]
pub(crate) struct RunParts {
    pub nodes: u64,
    /// By symbol. The joins come last.
    pub runs: Vec<Run>,
    /// Ranks with their depths.
    pub pool: Vec<(u32, u8)>,
    pub top: Top,
    /// Whether to spend a bit and a half for each node on finding it more quickly.
    pub wants_marks: bool,
}

impl RunParts {
    /// The size that the shape would have with so many ranks, without its marks, labels and names.
    pub fn bits(&self, ranks: u64) -> Result<u64> {
        let (header, survey, _) = self.plan()?;
        let depth_width = widest(survey.extremes.iter().map(|&(_, high)| high));
        Ok(8 * Layout::new(&Header { ranks, depth_width, marks: 0, ..header })?.1)
    }

    /// The header as far as it is the codec's own, and the first node of each half.
    fn plan(&self) -> Result<(Header, Survey, Vec<u64>)> {
        let survey = self.top.survey(|symbol| Some(self.runs[symbol as usize].height.into()))?;
        let starts = self.top.starts(HALF, |symbol| self.runs[symbol as usize].size.into())?;
        let literals = self.runs.partition_point(|run| matches!(run.spelling, Spelling::Pool { .. }));
        let header = Header {
            codec: Codec::Runs,
            nodes: self.nodes,
            literals: literals as u64,
            joins: (self.runs.len() - literals) as u64,
            pool: self.pool.len() as u64,
            top: self.top.symbols.len() as u64,
            steep_blocks: survey.steep_blocks,
            level_width: survey.level_width,
            bucket_shift: bucket_shift(self.nodes, &starts, HALVES_PER_BUCKET[usize::from(literals < self.runs.len())])
                .min(MAX_SHORT_BUCKET_SHIFT.into()),
            marks: (self.wants_marks && self.top.symbols.len() as u64 <= MAX_MARKED_TOP).into(),
            ..Header::default()
        };
        Ok((header, survey, starts))
    }

    pub fn write(&self, legend: &Legend<'_>) -> Result<Vec<u8>> {
        let (header, survey, starts) = self.plan()?;
        let (literals, joins) = self.runs.split_at(header.literals as usize);
        legend.write(header, memory::copied(&survey.extremes)?, |bytes, layout| {
            let entry = |run: &Run| {
                let rest = match run.spelling {
                    Spelling::Pool { start } => start.into(),
                    Spelling::Join { left, right, drop } => {
                        (u64::from(right) << layout.symbols.width | u64::from(left)) << POOL_DEPTH_WIDTH
                            | u64::from(drop)
                    }
                };
                rest << RUN_REST_SHIFT | u64::from(run.height) << 1 | u64::from(run.has_hole)
            };
            layout.weights.array.put_all(bytes, self.runs.iter().map(|run| run.size.into()));
            layout.literals.put_all(bytes, literals.iter().map(entry));
            layout.joins.put_all(bytes, joins.iter().map(entry));
            layout.pool_ranks.put_all(bytes, self.pool.iter().map(|&(rank, _)| rank.into()));
            layout.pool_depths.put_all(bytes, self.pool.iter().map(|&(_, depth)| depth.into()));
            self.top.write(bytes, layout, &survey);
            let all_starts = starts.iter().copied().chain([self.nodes; ROW as usize]);
            layout.starts.put_all(bytes, all_starts.map(|start| (start as u16).into()));
            layout.bases.put_all(bytes, starts.iter().copied().step_by(HALVES_PER_BASE as usize));
            if layout.has_marks {
                let sizes = self.top.symbols.iter().map(|&symbol| self.runs[symbol as usize].size);
                layout.marks.put_all(bytes, marks(sizes, self.nodes));
            } else {
                write_buckets(bytes, layout, &starts);
            }
        })
    }
}
