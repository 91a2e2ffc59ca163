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

/// A run has at most 2^this values.
pub(crate) const MAX_RUN_SHIFT: u32 = 6;
pub(crate) const MAX_RUN: usize = 1 << MAX_RUN_SHIFT;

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
    bits_in(segment_entries | MAX_RUN as u64) + 1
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
        let (scanner, runs) = (&mut column.scanner(Part::PlaceIndex), column.count.div_ceil(1 << column.run_shift));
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

    /// Checks that the runs are in order, so that every way of finding one agrees.
    pub(super) fn verify(&self, column: &Column<'_>) -> Result<()> {
        if (0..self.runs).any(|run| self.covered(column, run).is_empty()) {
            return Err(column.damaged("a column's runs are out of order"));
        }
        Ok(())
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
        // A set of steps is a mask, in which the last one read has the lowest bit.
        let (run, mut high, mut low) = (self.run_of(offset), 0u64, 0u64);
        let (count, after) = self.read_steps(column, run, offset, |_, _, way| {
            (high, low) = (high << 1 | u64::from(way / 2), low << 1 | u64::from(way % 2));
        })?;
        if count == 0 || after != offset.wrapping_add(1) {
            return Ok(None);
        }
        let (new, same, next, refers) =
            (!(high | low) & u64::MAX >> (64 - count), !high & low, high & !low, high & low);
        let (fresh, mut references) = (self.first_fresh(column, run), [0; MAX_RUN]);
        let mut from = latest(!same);
        if from & new == 0 {
            self.read_references(column, run, up_to(refers, from), &mut references);
        }
        // Follows the chain of steps that the entry depends on. Each turn goes back by one or more.
        let mut sum = 0u32;
        let entry = loop {
            if from & (next | refers) == 0 {
                break fresh.wrapping_add(up_to(new, from)).wrapping_sub(1);
            }
            let source = latest(refers & from.wrapping_neg());
            sum = sum.wrapping_add(up_to(next, from) - up_to(next, source));
            let Some(index) = up_to(refers, source).checked_sub(1) else { break 0 };
            let (how, number) = split(references[index as usize % MAX_RUN], column);
            match how {
                ABSOLUTE => break number,
                RELATIVE => {
                    sum = sum.wrapping_add(unzigzag(number.into()) as u32);
                    from = latest((next | refers) & (source << 1).wrapping_neg());
                    if from == 0 {
                        break 0;
                    }
                }
                BACK => from = latest(!same & source.unbounded_shl(number + 1).wrapping_neg()),
                _ => break fresh.wrapping_add(up_to(new, source)).wrapping_sub(number + 1),
            }
        };
        Ok(Some(entry.wrapping_add(sum)))
    }

    /// Decodes a run, and gives the number of its values.
    #[inline(always)]
    pub fn decode(&self, column: &Column<'_>, run: u64, places: &mut [Place; MAX_RUN]) -> Result<usize> {
        let (mut referring, mut references) = (0, [0; MAX_RUN]);
        let (count, _) = self.read_steps(column, run, u64::MAX, |index, offset, way| {
            places[index % MAX_RUN] = Place { offset, entry: way };
            referring += u32::from(way == REFERS);
        })?;
        // The references are decoded first, so that no branch depends on a step.
        self.read_references(column, run, referring, &mut references);
        let mut fresh = self.first_fresh(column, run);
        let (mut entry, mut mark, mut next) = (fresh.wrapping_sub(1), 0u32, 0);
        // The last one stands for all that lies before the run.
        let mut entries = [entry; MAX_RUN + 1];
        for (index, place) in places.iter_mut().enumerate().take(count) {
            let (way, (how, number)) = (place.entry, split(references[next % MAX_RUN], column));
            let relative = mark.wrapping_add(unzigzag(number.into()) as u32);
            let back = entries[index.wrapping_sub(number as usize + 1).min(MAX_RUN)];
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
        let count = column.count.saturating_sub(run << column.run_shift).min(1 << column.run_shift) as usize;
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
    fn read_references(&self, column: &Column<'_>, run: u64, count: u32, references: &mut [u32; MAX_RUN]) {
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

/// The latest of some steps, or none.
#[inline(always)]
fn latest(steps: u64) -> u64 {
    steps & steps.wrapping_neg()
}

/// How many of some steps lie between the run's start and `last`, that one included.
#[inline(always)]
fn up_to(steps: u64, last: u64) -> u32 {
    (steps & last.wrapping_neg()).count_ones()
}
