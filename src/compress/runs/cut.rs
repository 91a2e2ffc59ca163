//! The cut: a run is kept only if its uses pay for its entry and its nodes. The others are split.

use super::grammar::{Grammar, Token};
use crate::format::{LITERAL_NODES, RunCensus};
use crate::{Result, Tuning, memory};

/// What becomes of a run.
#[derive(Clone, Copy, Default)]
pub(super) struct Verdict {
    /// Its occurrences outside larger runs that are kept.
    uses: u32,
    pub is_kept: bool,
    /// Whether it is kept as its two parts, and not in the pool.
    pub is_join: bool,
    /// Whether it is part of a run in the pool.
    is_spelled: bool,
}

pub(super) struct Cut {
    /// By [slot](Grammar::slot).
    pub verdicts: Vec<Verdict>,
    pub census: RunCensus,
}

/// The thresholds that are tried, in 64ths of a use. They lie close together, since the best is often the
/// one that leaves just under a power of two of runs.
fn thresholds() -> impl Iterator<Item = u64> {
    std::iter::successors(Some(64), |threshold| Some(threshold + threshold / 8))
        .take_while(|&threshold| threshold < 4096)
}

/// So many nodes in the pool cost about as much as a run's entry, given how runs overlap there.
const NODES_PER_ENTRY: u64 = 12;

/// The most nodes of a run in the pool, to choose from. Longer runs are joins, which are smaller and slower.
pub(super) fn longest_spelled(tuning: Tuning) -> &'static [usize] {
    if tuning == Tuning::Small { &[8, 14, 24, LITERAL_NODES] } else { &[LITERAL_NODES] }
}

/// The best cut for a tree with so many codes and ranks, among those that spell runs of up to `longest` nodes.
pub(super) fn cut(grammar: &Grammar, tokens: &[Token], codes: usize, ranks: u64, longest: usize) -> Result<Cut> {
    let mut uses = memory::filled(grammar.rules.len() + 2 * codes, 0)?;
    tokens.iter().for_each(|token| uses[grammar.slot(token.step.id())] += 1);
    let mut verdicts = memory::filled(uses.len(), Verdict::default())?;
    let mut apply = |threshold| RunCensus { ranks, ..apply(grammar, &uses, threshold, longest, &mut verdicts) };
    let mut best = (u64::MAX, 0);
    for threshold in thresholds() {
        let bits = apply(threshold).bits();
        best = best.min((bits, threshold));
        if bits - best.0 > best.0 / 8 {
            break;
        }
    }
    let census = apply(best.1);
    Ok(Cut { verdicts, census })
}

/// Decides every verdict, from the largest runs down.
fn apply(grammar: &Grammar, uses: &[u32], threshold: u64, longest: usize, verdicts: &mut [Verdict]) -> RunCensus {
    for (verdict, &uses) in verdicts.iter_mut().zip(uses) {
        *verdict = Verdict { uses, ..Verdict::default() };
    }
    let (mut census, mut spelled) = (RunCensus::default(), 0);
    for (id, rule) in grammar.rules.iter().enumerate().rev() {
        let Verdict { uses, is_kept, is_spelled, .. } = verdicts[id];
        let is_long = usize::from(rule.measures.size) > longest;
        let nodes = if is_spelled || is_long { 0 } else { rule.measures.size.into() };
        let is_kept = is_kept || 64 * NODES_PER_ENTRY * u64::from(uses) >= threshold * (NODES_PER_ENTRY + nodes);
        let is_join = is_kept && is_long;
        verdicts[id] = Verdict { uses, is_kept, is_join, is_spelled };
        for part in [rule.left, rule.right.id()] {
            let part = &mut verdicts[grammar.slot(part)];
            part.uses += if is_kept { 0 } else { uses };
            part.is_kept |= is_join;
            part.is_spelled |= is_spelled || is_kept && !is_join;
        }
        if is_kept {
            (census.top, spelled) = (census.top + u64::from(uses), spelled + nodes);
            *(if is_join { &mut census.joins } else { &mut census.literals }) += 1;
        }
    }
    for leaf in &mut verdicts[grammar.rules.len()..] {
        leaf.is_kept |= leaf.uses > 0;
        (census.top, census.literals) = (census.top + u64::from(leaf.uses), census.literals + u64::from(leaf.is_kept));
        census.pool += u64::from(leaf.is_kept && !leaf.is_spelled);
    }
    // Overlaps save about a third.
    census.pool += spelled - spelled / 3;
    census
}
