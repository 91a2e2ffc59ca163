//! Chooses for each value of a column whether it is a new entry, and else how it names an old one.

use super::effort::Effort;
use super::spelling::{Candidate, Numbers, Sizes, Spellings};
use super::strings::{StringId, Strings};
use crate::Result;
use crate::format::store::{Reference, bits_in, log2, zigzag};
use crate::memory::{self, TryPush};

const NONE: u32 = u32::MAX;

/// Which entries a column's values may name.
#[derive(Clone, Copy, PartialEq)]
enum Sharing {
    /// Any of the segment's.
    All,
    /// Its own.
    Own,
    /// Only that of the value before. Numbers are often cheaper to spell again than to name.
    Adjacent,
}

/// The choices for one column.
pub(super) struct Plan {
    pub references: Vec<Reference>,
    /// The string of each entry.
    pub entries: Vec<StringId>,
    pub spellings: Spellings,
    /// An estimate.
    bits: f32,
}

/// Plans a segment's columns in turn.
pub(super) struct Planner<'a> {
    strings: &'a Strings,
    effort: Effort,
    /// The latest entry of each string, in the columns so far.
    entry_of: Vec<u32>,
    /// `NONE`, but while a column is planned: each string's place among the column's distinct ones.
    local: Vec<u32>,
    pub entries: u32,
}

/// A column's values, each by its place among the distinct ones.
struct Column<'a> {
    values: Vec<u32>,
    distinct: Vec<StringId>,
    numbers: &'a Numbers,
}

impl<'a> Planner<'a> {
    pub fn new(strings: &'a Strings, effort: Effort) -> Result<Self> {
        let none = || memory::filled(strings.count(), NONE);
        Ok(Self { strings, effort, entry_of: none()?, local: none()?, entries: 0 })
    }

    pub fn plan(&mut self, strings: impl ExactSizeIterator<Item = StringId>) -> Result<(Plan, Numbers)> {
        let (mut values, mut distinct) = (memory::with_capacity(strings.len())?, Vec::new());
        for id in strings {
            let local = &mut self.local[id as usize];
            if *local == NONE {
                *local = distinct.len() as u32;
                distinct.try_push(id)?;
            }
            values.push(*local);
        }
        distinct.iter().for_each(|&id| self.local[id as usize] = NONE);
        let numbers = Numbers::find(&distinct, self.strings)?;
        let column = Column { values, distinct, numbers: &numbers };

        let known = column.distinct.iter().filter(|&&id| self.entry_of[id as usize] != NONE).count();
        let repeats = column.values.len() > column.distinct.len();
        let is_numeric = 2 * numbers.values.iter().flatten().count() > column.distinct.len();
        let mut best = self.try_sharing(&column, Sharing::Own)?;
        for (sharing, may_pay) in
            [(Sharing::All, 32 * known > column.distinct.len()), (Sharing::Adjacent, repeats && is_numeric)]
        {
            if may_pay {
                let other = self.try_sharing(&column, sharing)?;
                best = if other.bits < best.bits { other } else { best };
            }
        }
        for &id in &best.entries {
            self.entry_of[id as usize] = self.entries;
            self.entries += 1;
        }
        Ok((best, numbers))
    }

    fn try_sharing(&self, column: &Column<'_>, sharing: Sharing) -> Result<Plan> {
        let old = |&id: &StringId| if sharing == Sharing::All { self.entry_of[id as usize] } else { NONE };
        let mut entry_of = memory::collected(column.distinct.iter().map(old))?;
        let (mut references, mut new, mut others) =
            (memory::with_capacity(column.values.len())?, Vec::new(), Vec::new());
        // Where in the column each distinct value last stood.
        let mut latest = memory::filled(column.distinct.len(), NONE)?;
        let (mut counts, mut last, mut mark) = ([0u32; 4], NONE, 0);
        let run = 1 << self.effort.run_shift;
        for (index, &value) in column.values.iter().enumerate() {
            let (fresh, entry) = (self.entries + new.len() as u32, entry_of[value as usize]);
            if index.is_multiple_of(run) {
                (last, mark) = (fresh.wrapping_sub(1), 0);
            }
            let before = std::mem::replace(&mut latest[value as usize], index as u32);
            let (way, reference) = if entry == NONE || sharing == Sharing::Adjacent && entry != last {
                new.try_push(value)?;
                entry_of[value as usize] = fresh;
                (0, Reference::New)
            } else if entry == last {
                (1, Reference::Same)
            } else if entry == mark + 1 {
                (2, Reference::Next)
            } else {
                let back = (index as u32).wrapping_sub(before).wrapping_sub(1);
                others.try_push(Other {
                    index: index as u32,
                    value,
                    numbers: [
                        entry,
                        zigzag(u64::from(entry).wrapping_sub(mark.into())) as u32,
                        if before != NONE && (back as usize) < index % run { back } else { NONE },
                        if entry >= self.entries { fresh - 1 - entry } else { NONE },
                    ],
                })?;
                (3, Reference::Absolute(entry))
            };
            last = entry_of[value as usize];
            mark = if way >= 2 { last } else { mark };
            counts[way] += 1;
            references.push(reference);
        }
        let total = log2(column.values.len() as f32);
        let step_bits: f32 = counts.iter().map(|&count| count as f32 * (total - log2(count.max(1) as f32))).sum();
        let reference_bits = choose_ways(&others, column.distinct.len(), &mut references)?;

        let candidate = |&value: &u32| -> Candidate<'_> {
            (self.strings.get(column.distinct[value as usize]), column.numbers.values[value as usize])
        };
        let spellings = Spellings::choose(&memory::collected(new.iter().map(candidate))?, self.effort.block_work)?;
        new.iter_mut().for_each(|value| *value = column.distinct[*value as usize]);
        Ok(Plan { references, entries: new, bits: step_bits + reference_bits + spellings.bits, spellings })
    }
}

/// A value that takes a reference, with its number in each way that can name it.
struct Other {
    index: u32,
    value: u32,
    numbers: [u32; 4],
}

/// Gives each reference its cheapest way, at the prices that the round before led to. Gives their estimated bits.
fn choose_ways(others: &[Other], distinct: usize, references: &mut [Reference]) -> Result<f32> {
    const WAYS: [fn(u32) -> Reference; 4] =
        [Reference::Absolute, Reference::Relative, Reference::Back, Reference::Recent];
    if others.is_empty() {
        return Ok(0.0);
    }
    let total = log2(others.len() as f32);
    let mut absolute = memory::filled(distinct, 0u32)?;
    others.iter().for_each(|other| absolute[other.value as usize] += 1);
    let (least, greatest) =
        others.iter().fold((NONE, 0), |all, other| (all.0.min(other.numbers[0]), all.1.max(other.numbers[0])));
    let spread = log2((greatest - least + 1) as f32);
    let mut prices: [[f32; 65]; 4] = [std::array::from_fn(|size| 3.0 + 1.3 * size as f32); 4];
    let (mut bits, mut rare_price) = (0.0, spread + 1.0);
    for _ in 0..3 {
        // An entry with a word of its own shares the price of that word among its uses.
        let own_word = |count: u32| total - log2(count.max(1) as f32) + (spread + 4.0) / count.max(1) as f32;
        let absolute_prices = memory::collected(absolute.iter().map(|&count| own_word(count)))?;
        let (mut sizes, mut rare) = (Sizes::<4>::new(), 0);
        absolute.fill(0);
        bits = 0.0;
        for Other { index, value, numbers } in others {
            let mut best = (absolute_prices[*value as usize].min(rare_price), 0);
            for way in 1..4 {
                let price = prices[way][bits_in(numbers[way].into()) as usize];
                best = if price < best.0 && numbers[way] != NONE { (price, way) } else { best };
            }
            sizes.add(best.1, numbers[best.1].into());
            absolute[*value as usize] += u32::from(best.1 == 0);
            rare += u32::from(best.0 == rare_price);
            references[*index as usize] = WAYS[best.1](numbers[best.1]);
            bits += best.0;
        }
        (prices, rare_price) = (sizes.prices(), total - log2(rare.max(1) as f32) + spread);
    }
    Ok(bits)
}
