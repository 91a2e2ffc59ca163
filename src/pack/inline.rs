//! Chooses the values that become labels.
//!
//! In the DAG, a value that the nodes before it predict is free, and any other breaks a cluster, which is
//! dear. In a column, every value pays for its place and its share of the column's variety. So the
//! frequent values of a setting are put to a simple predictor, and become labels if it is seldom wrong.

use super::shape::CLOSE;
use crate::format::store::log2;
use crate::memory::{self, TryPush};
use crate::values::{StringId, Strings, knob};
use crate::{Label, Result};

/// The contexts that the predictor tells apart.
const TABLE_BITS: u32 = 16;

const NONE: u32 = u32::MAX;

/// The values of one setting, each with its node, and the index of each one's event.
pub(super) struct Candidate<'a> {
    pub values: &'a [(u32, StringId)],
    pub events: &'a [u32],
}

/// The values of each candidate that are to be labels. `events` are the segment's, from index `first` on.
pub(super) fn choose(
    candidates: &[Candidate<'_>],
    strings: &Strings,
    events: &[Label],
    first: usize,
) -> Result<Vec<Vec<StringId>>> {
    let min_uses = knob("USES", 48.0) as u32;
    let (miss_bits, place_bits) = (knob("MISS", 28.0), knob("PLACE", 2.0));
    let mut uses = memory::filled(strings.count(), 0u32)?;
    // Each value in document order, with its candidate: the value if it is frequent, or else `NONE`.
    let mut stream = memory::filled(events.len(), (NONE, NONE))?;
    let (mut chosen, mut blank, mut column_bits) = (Vec::new(), Vec::new(), Vec::new());
    for (index, Candidate { values, events }) in (0..).zip(candidates) {
        values.iter().for_each(|&(_, id)| uses[id as usize] += 1);
        let (mut frequent, mut blanks, mut bits, mut changes, mut last) = (Vec::new(), Vec::new(), 0.0, 0, NONE);
        let mut count = 0;
        for (&(_, id), &event) in values.iter().zip(*events) {
            if uses[id as usize] >= min_uses {
                if !strings.get(id).iter().all(u8::is_ascii_whitespace) {
                    stream[event as usize - first] = (index, id);
                    (changes, last, count) = (changes + u32::from(id != last), id, count + 1);
                }
            } else {
                stream[event as usize - first] = (index, NONE);
            }
        }
        for &(_, id) in *values {
            let own = std::mem::take(&mut uses[id as usize]);
            let is_blank = || strings.get(id).iter().all(u8::is_ascii_whitespace);
            if own > 0
                && is_blank()
                && (own >= min_uses || !strings.get(id).is_empty() && strings.get(id).contains(&b'\n'))
            {
                blanks.try_push(id)?;
            } else if own >= min_uses {
                frequent.try_push(id)?;
                bits += own as f32 * (log2(values.len() as f32) - log2(own as f32));
            }
        }
        // A column spends little on a value that repeats the one before.
        column_bits.try_push(
            place_bits * count as f32 + bits.min(changes as f32 * (3.0 + 1.0 * bits / count.max(1) as f32)),
        )?;
        chosen.try_push(frequent)?;
        blank.try_push(blanks)?;
    }
    stream.retain(|&(candidate, _)| candidate != NONE);
    let _ = CLOSE;

    let order = knob("ORDER", 2.0) as u32;
    let bits = (stream.len().next_power_of_two().ilog2() + 1).min(TABLE_BITS);
    let mut table = memory::filled(1 << bits, (0u32, NONE))?;
    for _ in 0..knob("ROUNDS", 2.0) as u32 {
        let (mut misses, mut history) = (memory::filled(candidates.len(), 0u32)?, 0u64);
        table.fill((0, NONE));
        for &(candidate, id) in &stream {
            if chosen[candidate as usize].is_empty() {
                continue;
            }
            let context = (history << (64 - 16 * order) ^ u64::from(candidate)).wrapping_mul(0x9e37_79b9_7f4a_7c15);
            let context = (context ^ context >> 32).wrapping_mul(0x9e37_79b9_7f4a_7c15);
            let guess = std::mem::replace(&mut table[(context >> (64 - bits)) as usize], (context as u32, id));
            misses[candidate as usize] += u32::from(guess != (context as u32, id));
            history = history << 16 | u64::from((id ^ candidate << 20).wrapping_mul(0x9e37_79b1) >> 16);
        }
        for ((frequent, &misses), &bits) in chosen.iter_mut().zip(&misses).zip(&column_bits) {
            if misses as f32 * miss_bits > bits {
                frequent.clear();
            }
        }
    }
    for (frequent, blanks) in chosen.iter_mut().zip(blank) {
        frequent.try_reserve(blanks.len())?;
        frequent.extend(blanks);
    }
    Ok(chosen)
}
