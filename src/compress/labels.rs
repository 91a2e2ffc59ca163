//! The ranks of labels.

use crate::{Label, Result, memory};

/// Distinct labels in ascending order. Small gaps are filled, since labels from 0 on need no table.
pub(super) fn ranked(mut labels: Vec<Label>) -> Result<Vec<Label>> {
    let greatest = labels.iter().copied().max().unwrap_or(0);
    if greatest as usize <= labels.len() + labels.len() / 4 {
        drop(labels);
        return memory::collected(0..=greatest);
    }
    labels.sort_unstable();
    Ok(labels)
}

/// The place of a label among the ranked ones.
#[inline]
pub(super) fn rank(ranked: &[Label], label: Label) -> u32 {
    let is_dense = ranked.last().is_some_and(|&last| last as usize == ranked.len() - 1);
    if is_dense { label } else { ranked.partition_point(|&other| other < label) as u32 }
}
