//! Writes a sequence of runs as the smaller of two shapes: the runs that the cut keeps, or parentheses.

use super::cut::{self, Cut};
use super::grammar::{Grammar, Step, code};
use super::pool::Pool;
use super::stream::Sequence;
use crate::compress::labels;
use crate::format::{Legend, ParenthesesWriter, Run, RunCensus, RunParts, Spelling, Top, parentheses_bits};
use crate::memory::{self, TryPush};
use crate::{Label, Result, Tuning};

/// `codes` has the label of each code. Gives the legend its labels.
pub(super) fn write(
    sequence: &Sequence,
    mut codes: Vec<Label>,
    nodes: u64,
    tuning: Tuning,
    legend: &mut Legend<'_>,
) -> Result<Vec<u8>> {
    legend.labels = labels::ranked(memory::copied(&codes)?)?;
    codes.iter_mut().for_each(|label| *label = labels::rank(&legend.labels, *label));
    let (ranks, count, Sequence { grammar, tokens, .. }) = (codes, legend.labels.len() as u64, sequence);

    let mut deepest = 0;
    each_level(
        sequence,
        |_| true,
        |_, level| {
            deepest = deepest.max(level);
            Ok(())
        },
    )?;
    let plain_bits = parentheses_bits(nodes, count, deepest.into());
    let least =
        RunCensus { ranks: count, literals: ranks.len() as u64, top: tokens.len() as u64, ..RunCensus::default() };
    if least.bits() < plain_bits {
        let mut best = (plain_bits, None);
        for &longest in cut::longest_spelled(tuning) {
            let cut = cut::cut(grammar, tokens, ranks.len(), count, longest)?;
            if cut.census.bits() < plain_bits {
                let parts = RunParts { nodes, wants_marks: tuning == Tuning::Fast, ..parts(sequence, &cut, &ranks)? };
                // The census only guesses at overlaps, and knows nothing of levels, which cost much in a deep tree.
                let bits = parts.bits(count)?;
                if bits < best.0 {
                    best = (bits, Some(parts));
                }
            }
        }
        if let Some(parts) = best.1 {
            return parts.write(legend);
        }
    }
    let mut writer = ParenthesesWriter::new(nodes, count)?;
    each_level(sequence, |_| false, |id, depth| writer.push(rank(&ranks, id), depth))?;
    drop(ranks);
    writer.write(legend)
}

/// The rank of a single node.
#[inline(always)]
fn rank(ranks: &[u32], id: u32) -> u32 {
    ranks[code(id).unwrap_or(0) as usize]
}

/// Gives `visit` each run with its level, after splitting those that it does not `keep`.
#[inline(always)]
fn each_level(
    sequence: &Sequence,
    keep: impl Fn(u32) -> bool,
    mut visit: impl FnMut(u32, u32) -> Result<()>,
) -> Result<()> {
    let mut below = 0;
    sequence.each(keep, |id, closes| {
        let level = below - closes;
        below = level + u32::from(sequence.grammar.measures(id).last) + 1;
        visit(id, level)
    })
}

fn parts(sequence: &Sequence, cut: &Cut, ranks: &[u32]) -> Result<RunParts> {
    let (grammar, verdicts) = (&sequence.grammar, &cut.verdicts);
    let kept =
        |joins| (0..verdicts.len()).filter(move |&slot| verdicts[slot].is_kept && verdicts[slot].is_join == joins);
    let mut symbols = memory::filled(verdicts.len(), 0)?;
    (0..).zip(kept(false).chain(kept(true))).for_each(|(symbol, slot)| symbols[slot] = symbol);
    let symbol = |id| symbols[grammar.slot(id)];

    let (starts, pool) = spell(grammar, kept(false).map(|slot| grammar.id_at(slot)), ranks)?;
    let joins = kept(true).map(|slot| {
        let (left, right) = (grammar.rules[slot].left, grammar.rules[slot].right);
        let drop = grammar.measures(left).last + 1 - right.closes() as u8;
        Spelling::Join { left: symbol(left), right: symbol(right.id()), drop }
    });
    let spellings = starts.into_iter().map(|start| Spelling::Pool { start }).chain(joins);
    let runs = memory::collected(kept(false).chain(kept(true)).zip(spellings).map(|(slot, spelling)| {
        let measures = grammar.measures(grammar.id_at(slot));
        Run { size: measures.size, height: measures.height, has_hole: measures.has_hole, spelling }
    }))?;

    let mut top = Top::with_capacity(memory::length(cut.census.top)?)?;
    each_level(sequence, |id| verdicts[id as usize].is_kept, |id, level| top.push(symbol(id), level.into()))?;
    Ok(RunParts { runs, pool, top, ..RunParts::default() })
}

/// A pool's ranks with their depths.
type Nodes = Vec<(u32, u8)>;

/// Where each run starts in the pool, and the pool.
fn spell(grammar: &Grammar, runs: impl Iterator<Item = u32>, ranks: &[u32]) -> Result<(Vec<u32>, Nodes)> {
    let (mut pool, mut states, mut pending) = (Pool::new()?, Vec::new(), Vec::new());
    for id in runs {
        let mut state = Pool::EMPTY;
        grammar.split(
            Step::new(id, 0),
            &mut pending,
            |_| false,
            |node| {
                state = pool.extend(state, rank(ranks, node.id()), node.closes() as u8)?;
                Ok(())
            },
        )?;
        states.try_push(state)?;
    }
    pool.lay_out()?;
    states.iter_mut().for_each(|state| *state = pool.start(*state));
    Ok((states, pool.nodes))
}
