//! How much a read may scan, which trades its time for the bytes of the indexes.

use crate::Tuning;
use crate::format::store::MAX_RUN_SHIFT;

#[derive(Clone, Copy)]
pub(super) struct Effort {
    /// A run has 2^this values.
    pub run_shift: u32,
    /// About the bytes of text in a block of entries, where a long text and a number count as short ones.
    pub block_work: usize,
}

impl Effort {
    pub fn of(tuning: Tuning) -> Self {
        let (run_shift, block_work) = match tuning {
            Tuning::Small => (MAX_RUN_SHIFT, 3200),
            Tuning::Balanced => (5, 600),
            Tuning::Fast => (4, 120),
        };
        Self { run_shift, block_work }
    }
}
