//! Turns the drafts of a segment's columns into bytes.

use super::column::{PARTS, Part};
use super::entries::{FIRST_MEASURED, FIRST_TEMPLATE};
use super::fit::{Encoder, Histogram, Symbol};
use super::places::Reference;
pub(crate) use super::rules::inline_bytes;
use super::rules::{Rule, Rules};
use super::segment::Record;
use super::template::{Template, Templates};
use crate::format::ramp::Ramp;
use crate::format::stream::{Stream, bits_in};
use crate::memory::{self, TryPush};
use crate::{Label, Result};

/// A text of more tokens gives their bits, which costs about three more than their count.
const MAX_COUNTED: usize = 12;

/// A column with all choices made.
pub(crate) struct ColumnDraft<'a> {
    pub label: Label,
    /// Each value's node, counted from the segment's first, in ascending order.
    pub places: Vec<(u32, Reference)>,
    pub run_shift: u32,
    pub entries: Vec<EntryDraft<'a>>,
    pub entry_shift: u32,
    pub templates: Vec<Template<'a>>,
}

#[derive(Clone, Copy)]
pub(crate) enum EntryDraft<'a> {
    /// It starts with `prefix` bytes of the entry `back` places before it.
    Text { prefix: u8, back: u8, tokens: &'a [u32] },
    /// `number` is the value's own, or its difference from the last one in the block, in zigzag.
    Number { template: u8, is_difference: bool, number: u64, value: &'a [u8] },
}

/// The columns come in ascending order of label, and have `entries` entries in all.
pub(crate) fn write_segment<'a>(
    rules: &[Rule],
    entries: u64,
    columns: impl Iterator<Item = Result<ColumnDraft<'a>>>,
) -> Result<Vec<u8>> {
    let (mut records, mut body, mut entries_so_far) = (Vec::<Record>::new(), Stream::default(), 0);
    for column in columns {
        let column = column?;
        write_column(&column, entries, &mut body)?;
        entries_so_far += column.entries.len() as u32;
        records.try_push([column.label, entries_so_far, body.as_bytes().len() as u32].map(u32::to_le_bytes))?;
    }
    let mut segment = Stream::default();
    segment.put_varint(records.len() as u64)?;
    segment.put_bytes(records.as_flattened().as_flattened())?;
    Rules::write(rules, &mut segment)?;
    segment.put_bytes(body.as_bytes())?;
    Ok(segment.into_bytes())
}

type Parts = [Stream; PARTS];

fn write_column(column: &ColumnDraft<'_>, segment_entries: u64, body: &mut Stream) -> Result<()> {
    let mut parts = Parts::default();
    let gap_width = write_places(column, segment_entries, &mut parts)?;
    if !column.entries.is_empty() {
        write_entries(column, &mut parts)?;
    }
    body.put_varint(column.places.len() as u64)?;
    body.put_bytes(&[(column.entry_shift << 5 | gap_width) as u8])?;
    let lengths = || parts.iter().map(|part| part.as_bytes().len() as u64);
    let (stride, mut end) = (bits_in(lengths().sum()).div_ceil(8), 0);
    body.put_bytes(&[(column.run_shift << 5 | stride) as u8])?;
    for length in lengths() {
        end += length;
        body.put_bytes(&end.to_le_bytes()[..stride as usize])?;
    }
    parts.iter().try_for_each(|part| body.put_bytes(part.as_bytes()))
}

/// Gives the width of a step's gap.
fn write_places(column: &ColumnDraft<'_>, segment_entries: u64, parts: &mut Parts) -> Result<u32> {
    let places = &column.places;
    let start = |index: usize| index.checked_sub(1).map_or(0, |before| u64::from(places[before].0) + 1);
    let gap = |index: usize| u64::from(places[index].0) - start(index);
    let gap_width = bits_in((0..places.len()).map(gap).fold(0, |all, gap| all | gap));
    let (mut steps, mut references) = (Histogram::new(), Histogram::new());
    let mut symbols = memory::with_capacity(places.len())?;
    for (index, (_, reference)) in places.iter().enumerate() {
        let (way, reference) = reference.numbers(segment_entries);
        symbols.push((
            steps.add(way << gap_width | gap(index))?,
            reference.map(|number| references.add(number)).transpose()?,
        ));
    }
    let (steps, references) = (steps.fit(false)?, references.fit(false)?);

    let (mut index, mut named) = ([const { Vec::new() }; 4], 0);
    let (mut step_bits, mut reference_bits) = (Stream::default(), Stream::default());
    for (place, &(step, reference)) in symbols.iter().enumerate() {
        if place.is_multiple_of(1 << column.run_shift) {
            index
                .iter_mut()
                .zip([start(place), step_bits.bit_length(), reference_bits.bit_length(), named])
                .try_for_each(|(all, one)| all.try_push(one))?;
        }
        steps.put(step, &mut step_bits)?;
        reference.map_or(Ok(()), |reference| references.put(reference, &mut reference_bits))?;
        named += u64::from(places[place].1 == Reference::New);
    }
    index.iter().try_for_each(|values| Ramp::write(values, &mut parts[Part::PlaceIndex as usize]))?;
    (parts[Part::StepCode as usize], parts[Part::ReferenceCode as usize]) = (steps.table, references.table);
    (parts[Part::Steps as usize], parts[Part::References as usize]) = (step_bits, reference_bits);
    Ok(gap_width)
}

/// The tokens of a column's texts, in their codes.
struct CodedTokens {
    /// For the first token of a text, if that pays, and for all others.
    first: Option<Encoder>,
    other: Encoder,
    symbols: Vec<Symbol>,
}

impl CodedTokens {
    fn new(entries: &[EntryDraft<'_>]) -> Result<Self> {
        let (together, one_code) = Self::fit(entries, false)?;
        // Among long texts, first tokens are too few to matter.
        if together.symbols.len() > 16 * entries.len() || entries.len() < 64 {
            return Ok(together);
        }
        let (apart, two_codes) = Self::fit(entries, true)?;
        Ok(if two_codes < one_code { apart } else { together })
    }

    /// Also gives the bits in all.
    fn fit(entries: &[EntryDraft<'_>], apart: bool) -> Result<(Self, u64)> {
        let (mut first, mut other, mut symbols) = (Histogram::new(), Histogram::new(), Vec::new());
        for entry in entries {
            let &EntryDraft::Text { prefix, tokens, .. } = entry else { continue };
            for (index, &token) in tokens.iter().enumerate() {
                let histogram = if apart && index == 0 && prefix == 0 { &mut first } else { &mut other };
                symbols.try_push(histogram.add(token.into())?)?;
            }
        }
        let (first_code, other_code) = (first.fit(true)?, other.fit(true)?);
        let bits = first.bits(&first_code) + other.bits(&other_code);
        let first = Some(first_code).filter(|code| code.table.bit_length() > 0);
        Ok((Self { first, other: other_code, symbols }, bits))
    }

    /// The `count` tokens from `start` on of a text with this prefix, each with its code.
    fn text(&self, start: usize, count: usize, prefix: u8) -> impl Iterator<Item = (&Encoder, Symbol)> {
        let first = self.first.as_ref().filter(|_| prefix == 0).unwrap_or(&self.other);
        let codes = std::iter::once(first).chain(std::iter::repeat(&self.other));
        codes.zip(self.symbols[start..][..count].iter().copied())
    }
}

fn write_entries(column: &ColumnDraft<'_>, parts: &mut Parts) -> Result<()> {
    let coded = CodedTokens::new(&column.entries)?;
    let [mut heads, mut prefixes, mut numbers, mut differences] = [(); 4].map(|()| Histogram::new());
    let has_prefixes = column.entries.iter().any(|entry| matches!(entry, EntryDraft::Text { prefix: 1.., .. }));
    let (mut symbols, mut start) = (memory::with_capacity(column.entries.len())?, 0);
    for entry in &column.entries {
        symbols.push(match *entry {
            EntryDraft::Text { prefix, back, tokens } => {
                let head = match tokens.len() {
                    count @ ..=MAX_COUNTED => count as u64,
                    count => {
                        FIRST_MEASURED
                            + coded.text(start, count, prefix).map(|(code, token)| code.width(token)).sum::<u64>()
                    }
                };
                start += tokens.len();
                let shared = u64::from(back - 1) << 8 | u64::from(prefix);
                (heads.add(head)?, if has_prefixes { prefixes.add(shared)? } else { 0 })
            }
            EntryDraft::Number { template, is_difference, number, .. } => {
                let head = heads.add(FIRST_TEMPLATE + 2 * u64::from(template) + u64::from(is_difference))?;
                (head, if is_difference { &mut differences } else { &mut numbers }.add(number)?)
            }
        });
    }
    let (heads, prefixes) = (heads.fit(false)?, prefixes.fit(false)?);
    let (numbers, differences) = (numbers.fit(false)?, differences.fit(false)?);

    let (stream, mut offsets, mut start) = (&mut parts[Part::Entries as usize], Vec::new(), 0);
    for (index, (entry, (head, second))) in column.entries.iter().zip(symbols).enumerate() {
        if index.is_multiple_of(1 << column.entry_shift) {
            offsets.try_push(stream.bit_length())?;
        }
        heads.put(head, stream)?;
        match *entry {
            EntryDraft::Text { prefix, tokens, .. } => {
                if has_prefixes {
                    prefixes.put(second, stream)?;
                }
                coded.text(start, tokens.len(), prefix).try_for_each(|(code, token)| code.put(token, stream))?;
                start += tokens.len();
            }
            EntryDraft::Number { template, is_difference, value, .. } => {
                if is_difference { &differences } else { &numbers }.put(second, stream)?;
                column.templates[usize::from(template)].put_plain(value, stream)?;
            }
        }
    }
    Ramp::write(&offsets, &mut parts[Part::EntryIndex as usize])?;
    Templates::write(&column.templates, &mut parts[Part::Templates as usize])?;
    parts[Part::FirstTokenCode as usize] = coded.first.map(|code| code.table).unwrap_or_default();
    for (part, code) in [
        (Part::HeadCode, heads),
        (Part::PrefixCode, prefixes),
        (Part::TokenCode, coded.other),
        (Part::NumberCode, numbers),
        (Part::DifferenceCode, differences),
    ] {
        parts[part as usize] = code.table;
    }
    Ok(())
}
