//! Chooses the values that become labels.
//!
//! In the DAG, a value that the nodes before it predict is free, and any other breaks a cluster, which is
//! dear. In a column, every value pays for its place and its share of the column's variety. So the
//! frequent values of a setting are put to a simple predictor, and become labels if it is seldom wrong.

use crate::format::store::log2;
use crate::memory::{self, TryPush};
use crate::values::{StringId, Strings};
use crate::{Label, Result};

/// A value is frequent in its setting with this many uses.
const MIN_USES: u32 = 48;

/// About what a broken cluster costs in the DAG, and a value's place in a column.
const MISS_BITS: f32 = 24.0;
const PLACE_BITS: f32 = 2.0;

/// The predictor looks at this many values before, and tells up to 2^`TABLE_BITS` such contexts apart.
const ORDER: u32 = 2;
const TABLE_BITS: u32 = 16;

/// The settings that fail in one round no longer disturb the others in the next.
const ROUNDS: usize = 2;

const NONE: u32 = u32::MAX;

/// The values of one setting, each with its node, and the index of each one's event.
pub(super) struct Candidate<'a> {
    pub values: &'a [(u32, StringId)],
    pub events: &'a [u32],
}

/// What a candidate's values would be as labels.
#[derive(Default)]
struct Choice {
    frequent: Vec<StringId>,
    /// What those would cost in a column.
    column_bits: f32,
    /// Indentation follows the structure, and is not put to the test.
    blank: Vec<StringId>,
}

/// The values of each candidate that are to be labels. `events` are the segment's, from index `first` on.
pub(super) fn choose(
    candidates: &[Candidate<'_>],
    strings: &Strings,
    events: &[Label],
    first: usize,
) -> Result<Vec<Vec<StringId>>> {
    let (mut uses, mut choices) = (memory::filled(strings.count(), 0u32)?, Vec::new());
    // Each value in document order, with its candidate: the value if it is frequent, or else `NONE`.
    let mut stream = memory::filled(events.len(), (NONE, NONE))?;
    for (index, candidate) in (0..).zip(candidates) {
        let note = |event: u32, id| stream[event as usize - first] = (index, id);
        choices.try_push(survey(candidate, strings, &mut uses, note)?)?;
    }
    stream.retain(|&(candidate, _)| candidate != NONE);
    for _ in 0..ROUNDS {
        let misses = predict(&stream, &choices)?;
        let failed =
            choices.iter_mut().zip(misses).filter(|(choice, misses)| *misses as f32 * MISS_BITS > choice.column_bits);
        failed.for_each(|(choice, _)| choice.frequent.clear());
    }
    for Choice { frequent, blank, .. } in &mut choices {
        frequent.try_reserve(blank.len())?;
        frequent.append(blank);
    }
    memory::collected(choices.into_iter().map(|choice| choice.frequent))
}

/// Gives `note` what the predictor is to see. `uses` is all zeros, before and after.
fn survey(
    Candidate { values, events }: &Candidate<'_>,
    strings: &Strings,
    uses: &mut [u32],
    mut note: impl FnMut(u32, StringId),
) -> Result<Choice> {
    let is_blank = |id| strings.get(id).iter().all(u8::is_ascii_whitespace);
    values.iter().for_each(|&(_, id)| uses[id as usize] += 1);
    let (mut choice, mut bits, mut count, mut changes, mut last) = (Choice::default(), 0.0, 0, 0, NONE);
    for (&(_, id), &event) in values.iter().zip(*events) {
        if uses[id as usize] < MIN_USES {
            note(event, NONE);
        } else if !is_blank(id) {
            note(event, id);
            (changes, last, count) = (changes + u32::from(id != last), id, count + 1);
        }
    }
    for &(_, id) in *values {
        let own = std::mem::take(&mut uses[id as usize]);
        if own > 0 && is_blank(id) && (own >= MIN_USES || strings.get(id).contains(&b'\n')) {
            choice.blank.try_push(id)?;
        } else if own >= MIN_USES {
            choice.frequent.try_push(id)?;
            bits += own as f32 * (log2(values.len() as f32) - log2(own as f32));
        }
    }
    // A column spends little on a value that repeats the one before.
    choice.column_bits = PLACE_BITS * count as f32 + bits.min(changes as f32 * (3.0 + bits / count.max(1) as f32));
    Ok(choice)
}

/// Guesses that a value is the one that last came in its context, and counts each candidate's misses.
fn predict(stream: &[(u32, StringId)], choices: &[Choice]) -> Result<Vec<u32>> {
    const MIX: u64 = 0x9e37_79b9_7f4a_7c15;
    let bits = (stream.len().next_power_of_two().ilog2() + 1).min(TABLE_BITS);
    let (mut table, mut misses) = (memory::filled(1 << bits, (0u32, NONE))?, memory::filled(choices.len(), 0u32)?);
    let mut history = 0u64;
    for &(candidate, id) in stream.iter().filter(|(candidate, _)| !choices[*candidate as usize].frequent.is_empty()) {
        let context = (history << (64 - 16 * ORDER) ^ u64::from(candidate)).wrapping_mul(MIX);
        let context = (context ^ context >> 32).wrapping_mul(MIX);
        let guess = std::mem::replace(&mut table[(context >> (64 - bits)) as usize], (context as u32, id));
        misses[candidate as usize] += u32::from(guess != (context as u32, id));
        history = history << 16 | u64::from((id ^ candidate << 20).wrapping_mul((MIX >> 32) as u32) >> 16);
    }
    Ok(misses)
}
