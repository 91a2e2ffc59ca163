//! Which nodes a column has values for, and which entry each value is.
//!
//! A value takes one *step*: a number that holds the gap from the node before, and says whether the
//! entry is a new one, the same again, or the next after the last old one. Any other entry takes a
//! *reference* too. A *run* of steps decodes alone.

use std::hint::select_unpredictable as select;
use std::ops::Range;

use super::code::{Bits, Code};
use super::column::{Column, Part};
use crate::Result;
use crate::format::ramp::{Ramp, unzigzag};
use crate::format::stream::bits_in;

/// The values in a run. A longer run saves entries of the index, and makes a read scan more.
pub(crate) const RUN: usize = 32;

/// A step's *way*, which is in its high bits.
const NEW: u32 = 0;
const SAME: u32 = 1;
const NEXT: u32 = 2;
const REFERS: u32 = 3;

/// The high bits of a reference.
const ABSOLUTE: u32 = 0;
const RELATIVE: u32 = 1;
const BACK: u32 = 2;
const RECENT: u32 = 3;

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
        let (how, number) = match self {
            Self::New => return (NEW.into(), None),
            Self::Same => return (SAME.into(), None),
            Self::Next => return (NEXT.into(), None),
            Self::Absolute(number) => (ABSOLUTE, number),
            Self::Relative(number) => (RELATIVE, number),
            Self::Back(number) => (BACK, number),
            Self::Recent(number) => (RECENT, number),
        };
        (REFERS.into(), Some((how << reference_width(segment_entries) | number).into()))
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
        let (run, mut ways) = (self.run_of(offset), Ways(0));
        let (count, after) = self.read_steps(column, run, offset, |_, _, way| ways.0 = ways.0 << 2 | u64::from(way))?;
        if count == 0 || after != offset.wrapping_add(1) {
            return Ok(None);
        }
        // Steps are counted back from the last one read, which is the one asked for.
        let [new, same, next, refers] = [NEW, SAME, NEXT, REFERS].map(|way| ways.marks(way, count));
        let (fresh, mut references) = (self.first_fresh(column, run), [0; RUN]);
        let mut from = first_of(!same & Ways::ALL);
        if from & new == 0 {
            self.read_references(column, run, (refers & from.wrapping_neg()).count_ones(), &mut references);
        }
        // Follows the chain of steps that the entry depends on. Each turn goes back by one or more.
        let mut sum = 0u32;
        let entry = loop {
            let since = |marks: u64, from: u64| (marks & from.wrapping_neg()).count_ones();
            if from & (next | refers) == 0 {
                break fresh.wrapping_add(since(new, from)).wrapping_sub(1);
            }
            let source = first_of(refers & from.wrapping_neg());
            sum = sum.wrapping_add(since(next, from) - since(next, source));
            let Some(index) = since(refers, source).checked_sub(1) else { break 0 };
            let (how, number) = split(references[index as usize % RUN], column);
            match how {
                ABSOLUTE => break number,
                RELATIVE => {
                    sum = sum.wrapping_add(unzigzag(number.into()) as u32);
                    from = first_of((next | refers) & (source << 2).wrapping_neg());
                    if from == 0 {
                        break 0;
                    }
                }
                BACK => from = first_of(!same & Ways::ALL & source.unbounded_shl(2 * number + 2).wrapping_neg()),
                _ => break fresh.wrapping_add(since(new, source)).wrapping_sub(number + 1),
            }
        };
        Ok(Some(entry.wrapping_add(sum)))
    }

    /// Decodes a run, and gives the number of its values.
    #[inline(always)]
    pub fn decode(&self, column: &Column<'_>, run: u64, places: &mut [Place; RUN]) -> Result<usize> {
        let (mut referring, mut references) = (0, [0; RUN]);
        let (count, _) = self.read_steps(column, run, u64::MAX, |index, offset, way| {
            places[index % RUN] = Place { offset, entry: way };
            referring += u32::from(way == REFERS);
        })?;
        // The references are decoded first, so that no branch depends on a step.
        self.read_references(column, run, referring, &mut references);
        let mut fresh = self.first_fresh(column, run);
        let (mut entry, mut mark, mut next) = (fresh.wrapping_sub(1), 0u32, 0);
        // The last one stands for all that lies before the run.
        let mut entries = [entry; RUN + 1];
        for (index, place) in places.iter_mut().enumerate().take(count) {
            let (way, (how, number)) = (place.entry, split(references[next % RUN], column));
            let relative = mark.wrapping_add(unzigzag(number.into()) as u32);
            let back = entries[index.wrapping_sub(number as usize + 1).min(RUN)];
            let earlier = select(how == BACK, back, fresh.wrapping_sub(number + 1));
            let referred = select(how < BACK, select(how == ABSOLUTE, number, relative), earlier);
            mark = select(way == REFERS, referred, mark.wrapping_add((way == NEXT).into()));
            entry = select(way >= NEXT, mark, select(way == NEW, fresh, entry));
            (fresh, next) = (fresh.wrapping_add((way == NEW).into()), next + usize::from(way == REFERS));
            (place.entry, entries[index]) = (entry, entry);
        }
        Ok(count)
    }

    #[inline(always)]
    fn first_fresh(&self, column: &Column<'_>, run: u64) -> u32 {
        column.entries.start.wrapping_add(self.named.get(run)) as u32
    }

    /// Gives `take` the index, the offset and the way of each step, up to the first at or after offset `last`.
    /// Gives back their number, and the offset after the last one.
    #[inline(always)]
    fn read_steps(
        &self,
        column: &Column<'_>,
        run: u64,
        last: u64,
        mut take: impl FnMut(usize, u32, u32),
    ) -> Result<(usize, u64)> {
        let count = column.count.saturating_sub(run * RUN as u64).min(RUN as u64) as usize;
        let (bytes, covered) = (column.bytes, self.covered(column, run));
        let mut bits = Bits::at(bytes, (column.start(Part::Steps) << 3).wrapping_add(self.step_offsets.get(run)));
        let (mut offset, mut read) = (covered.start.min(covered.end), 0);
        while read < count && offset <= last {
            let step = self.steps.decode(bytes, &mut bits) as u32;
            offset += u64::from(step & ((1 << column.gap_width) - 1));
            take(read, offset as u32, (step >> column.gap_width) % 4);
            (read, offset) = (read + 1, offset + 1);
        }
        if offset > covered.end {
            return Err(column.damaged("a value's node lies outside its run"));
        }
        Ok((read, offset))
    }

    #[inline(always)]
    fn read_references(&self, column: &Column<'_>, run: u64, count: u32, references: &mut [u32; RUN]) {
        let first = (column.start(Part::References) << 3).wrapping_add(self.reference_offsets.get(run));
        let mut bits = Bits::at(column.bytes, first);
        for reference in references.iter_mut().take(count as usize) {
            *reference = self.references.decode(column.bytes, &mut bits) as u32;
        }
    }
}

/// How a reference names its entry, and its number.
#[inline(always)]
fn split(reference: u32, column: &Column<'_>) -> (u32, u32) {
    let width = reference_width(column.segment_entries);
    ((reference >> width) % 4, reference & ((1 << width) - 1))
}

/// The ways of a run's first steps in two bits each, the latest one lowest.
#[derive(Clone, Copy)]
struct Ways(u64);

impl Ways {
    /// A step's mark is the lower of its bits.
    const ALL: u64 = u64::MAX / 3;

    /// The marks of those among the `count` steps that have this way.
    #[inline(always)]
    fn marks(self, way: u32, count: usize) -> u64 {
        let differing = self.0 ^ (Self::ALL * u64::from(way));
        !(differing | differing >> 1) & Self::ALL >> (2 * (RUN - count))
    }
}

/// The lowest of some marks, or 0.
#[inline(always)]
fn first_of(marks: u64) -> u64 {
    marks & marks.wrapping_neg()
}
