//! Writes a shape of runs.

use super::shared::Legend;
use super::top::{Top, bucket_shift, write_buckets};
use crate::format::dag::bits::ROW;
use crate::format::dag::header::{Codec, Header, MAX_SHORT_BUCKET_SHIFT};
use crate::format::dag::layout::{HALF, HALVES_PER_BASE, POOL_DEPTH_WIDTH, RUN_REST_SHIFT};
use crate::{Result, memory};

const HALVES_PER_BUCKET: u64 = 3;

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
}

impl RunParts {
    pub fn write(&self, legend: &Legend<'_>) -> Result<Vec<u8>> {
        let survey = self.top.survey(|symbol| Some(self.runs[symbol as usize].height.into()))?;
        let starts = self.top.starts(HALF, |symbol| self.runs[symbol as usize].size.into())?;
        let (literals, joins) =
            self.runs.split_at(self.runs.partition_point(|run| matches!(run.spelling, Spelling::Pool { .. })));
        let header = Header {
            codec: Codec::Runs,
            nodes: self.nodes,
            literals: literals.len() as u64,
            joins: joins.len() as u64,
            pool: self.pool.len() as u64,
            top: self.top.symbols.len() as u64,
            steep_blocks: survey.steep_blocks,
            level_width: survey.level_width,
            bucket_shift: bucket_shift(self.nodes, &starts, HALVES_PER_BUCKET).min(MAX_SHORT_BUCKET_SHIFT.into()),
            ..Header::default()
        };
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
            write_buckets(bytes, layout, &starts);
        })
    }
}
