//! Which nodes a column has values for, and which entry each value is.
//!
//! A value takes one *step*: a number that holds the gap from the node before, and says whether the
//! entry is a new one, the same again, or the next after the last old one. Any other entry takes a
//! *reference* too. A *run* of steps decodes alone.

use std::hint::select_unpredictable as select;
use std::ops::Range;

use super::code::Code;
use super::column::{Column, Part};
use crate::Result;
use crate::format::ramp::{Ramp, unzigzag};
use crate::format::stream::bits_in;

/// The values in a run. A longer run saves entries of the index, and makes a read scan more.
pub(crate) const RUN: usize = 32;

/// How a value names its entry.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Reference {
    /// The column's first entry that no value has named yet.
    New,
    /// That of the value before.
    Same,
    /// The one after the *mark*: the entry last named in any way but the two above.
    Next,
    /// By its number.
    Absolute(u32),
    /// By its difference from the mark, in zigzag.
    Relative(u32),
    /// That of an earlier value in the run, with this many between.
    Back(u32),
    /// One of the column's own, with this many newer ones.
    Recent(u32),
}

impl Reference {
    /// The high bits of a step, and the reference if there is one.
    pub(super) fn numbers(self, segment_entries: u64) -> (u64, Option<u64>) {
        let (way, number) = match self {
            Self::New => return (0, None),
            Self::Same => return (1, None),
            Self::Next => return (2, None),
            Self::Absolute(number) => (0, number),
            Self::Relative(number) => (1, number),
            Self::Back(number) => (2, number),
            Self::Recent(number) => (3, number),
        };
        (REFERS.into(), Some(way << reference_width(segment_entries) | u64::from(number)))
    }
}

#[inline(always)]
fn reference_width(segment_entries: u64) -> u32 {
    bits_in(segment_entries | RUN as u64) + 1
}

/// A value's node and entry.
#[derive(Clone, Copy, Default)]
pub(crate) struct Place {
    /// Counts from the segment's first node.
    pub offset: u32,
    pub entry: u32,
}

/// Decodes a column's runs.
pub(crate) struct Places<'a> {
    steps: Code<'a>,
    /// For each run: the node after the value before it, the first bit of its steps and of its
    /// references, and the entries named before it.
    starts: Ramp<'a>,
    step_offsets: Ramp<'a>,
    reference_offsets: Ramp<'a>,
    named: Ramp<'a>,
    references: Code<'a>,
    pub runs: u64,
}

/// The high bits of a step that takes a reference.
const REFERS: u32 = 3;

impl<'a> Places<'a> {
    #[inline(always)]
    pub fn new(column: &Column<'a>) -> Self {
        let (scanner, runs) = (&mut column.scanner(Part::PlaceIndex), column.count.div_ceil(RUN as u64));
        Self {
            steps: column.code(Part::StepCode),
            starts: Ramp::read(scanner, runs),
            step_offsets: Ramp::read(scanner, runs),
            reference_offsets: Ramp::read(scanner, runs),
            named: Ramp::read(scanner, runs),
            references: column.code(Part::ReferenceCode),
            runs,
        }
    }

    /// The run that covers a node, given by its offset in the segment.
    #[inline(always)]
    pub fn run_of(&self, offset: u64) -> u64 {
        self.starts.last_at_most(self.runs, offset)
    }

    /// The offsets that a run covers.
    #[inline(always)]
    pub fn covered(&self, column: &Column<'_>, run: u64) -> Range<u64> {
        let nodes = column.nodes.end.wrapping_sub(column.nodes.start).min(super::MAX_SEGMENT_NODES);
        self.starts.get(run)..if run + 1 < self.runs { self.starts.get(run + 1).min(nodes) } else { nodes }
    }

    /// The entry of the node with this offset, if it has one.
    #[inline(always)]
    pub fn find(&self, column: &Column<'_>, offset: u64) -> Result<Option<u32>> {
        let (run, mut places) = (self.run_of(offset), [Place::default(); RUN]);
        let (count, ways) = self.read_steps(column, run, offset, &mut places)?;
        let places = &mut places[..count];
        match places.last() {
            Some(last) if offset != last.offset.into() => Ok(None),
            Some(Place { entry: 0, .. }) => {
                Ok(Some(self.first_fresh(column, run).wrapping_add(ways[0].into()).wrapping_sub(1)))
            }
            _ => {
                self.resolve(column, run, ways[REFERS as usize], places);
                Ok(places.last().map(|last| last.entry))
            }
        }
    }

    /// Decodes a run, and gives the number of its values.
    #[inline(always)]
    pub fn decode(&self, column: &Column<'_>, run: u64, places: &mut [Place; RUN]) -> Result<usize> {
        let (count, ways) = self.read_steps(column, run, u64::MAX, places)?;
        self.resolve(column, run, ways[REFERS as usize], &mut places[..count]);
        Ok(count)
    }

    #[inline(always)]
    fn first_fresh(&self, column: &Column<'_>, run: u64) -> u32 {
        column.entries.start.wrapping_add(self.named.get(run)) as u32
    }

    /// Reads steps up to the first at or after offset `last`, and leaves each one's high bits in place of its
    /// entry. Gives their number, and how many have each of the four values of those bits.
    #[inline(always)]
    fn read_steps(
        &self,
        column: &Column<'_>,
        run: u64,
        last: u64,
        places: &mut [Place; RUN],
    ) -> Result<(usize, [u8; 4])> {
        let count = column.count.saturating_sub(run * RUN as u64).min(RUN as u64) as usize;
        let (covered, mut bit) =
            (self.covered(column, run), (column.start(Part::Steps) << 3).wrapping_add(self.step_offsets.get(run)));
        let (mut offset, mut read, mut ways) = (covered.start.min(covered.end), 0, 0u32);
        while read < count && offset <= last {
            let step = self.steps.decode(&mut bit);
            let way = (step >> column.gap_width) as u32 % 4;
            offset += step & ((1 << column.gap_width) - 1);
            places[read] = Place { offset: offset as u32, entry: way };
            (read, offset, ways) = (read + 1, offset + 1, ways + (1 << (8 * way)));
        }
        if offset > covered.end {
            return Err(column.damaged("a value's node lies outside its run"));
        }
        Ok((read, ways.to_le_bytes()))
    }

    /// Gives the places their entries. The references are decoded first, so that no branch depends on a step.
    #[inline(always)]
    fn resolve(&self, column: &Column<'_>, run: u64, count: u8, places: &mut [Place]) {
        let mut bit = (column.start(Part::References) << 3).wrapping_add(self.reference_offsets.get(run));
        let (width, mut references) = (reference_width(column.segment_entries), [0; RUN]);
        for reference in references.iter_mut().take(count.into()) {
            *reference = self.references.decode(&mut bit) as u32;
        }
        let mut fresh = self.first_fresh(column, run);
        let (mut entry, mut mark, mut next, mut entries) = (fresh.wrapping_sub(1), 0u32, 0, [u32::MAX; RUN]);
        for (index, place) in places.iter_mut().enumerate() {
            let (way, reference) = (place.entry, references[next % RUN]);
            let (number, how) = (reference & ((1 << width) - 1), reference >> width);
            let relative = mark.wrapping_add(unzigzag(number.into()) as u32);
            let earlier = select(
                how & 1 == 0,
                entries[index.wrapping_sub(number as usize + 1) % RUN],
                fresh.wrapping_sub(number + 1),
            );
            let referred = select(how & 2 == 0, select(how & 1 == 0, number, relative), earlier);
            mark = select(way == REFERS, referred, mark.wrapping_add((way == 2).into()));
            entry = select(way >= 2, mark, select(way == 0, fresh, entry));
            (fresh, next) = (fresh.wrapping_add((way == 0).into()), next + usize::from(way == REFERS));
            (place.entry, entries[index % RUN]) = (entry, entry);
        }
    }
}
