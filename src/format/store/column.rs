//! The values of one label in one segment: a few counts, where its parts end, and the parts.

use std::ops::Range;

use super::MAX_SEGMENT_NODES;
use super::code::Code;
use crate::format::stream::{Scanner, damaged, word};
use crate::{Node, Result};

/// The parts of a column, in their order. One that the column does not use is empty.
#[derive(Clone, Copy)]
pub(super) enum Part {
    StepCode,
    ReferenceCode,
    PlaceIndex,
    HeadCode,
    PrefixCode,
    FirstTokenCode,
    TokenCode,
    NumberCode,
    DifferenceCode,
    Templates,
    EntryIndex,
    Steps,
    References,
    Entries,
}

pub(super) const PARTS: usize = Part::Entries as usize + 1;

#[derive(Clone)]
pub(crate) struct Column<'a> {
    pub(super) bytes: &'a [u8],
    /// The segment's nodes.
    pub(super) nodes: Range<Node>,
    /// The number of values.
    pub count: u64,
    /// The entries that it holds.
    pub entries: Range<u64>,
    pub(super) segment_entries: u64,
    pub(super) gap_width: u32,
    /// A run has 2^this values.
    pub(super) run_shift: u32,
    /// A block has 2^this entries.
    pub(super) entry_shift: u32,
    /// Where the parts' ends are listed, the bytes of each, and where the parts start.
    ends: u64,
    stride: u64,
    first_part: u64,
}

impl<'a> Column<'a> {
    #[inline(always)]
    pub(super) fn read(
        bytes: &'a [u8],
        at: u64,
        nodes: Range<Node>,
        entries: Range<u64>,
        segment_entries: u64,
    ) -> Self {
        let mut scanner = Scanner { bytes, at };
        let (count, widths) = (scanner.varint().min(MAX_SEGMENT_NODES), u32::from(scanner.byte()));
        let (more, entry_shift) = (u32::from(scanner.byte()), (widths >> 5).min(super::MAX_ENTRY_SHIFT));
        let (stride, run_shift) = (u64::from(more % 8), (more >> 5).min(super::MAX_RUN_SHIFT));
        let (ends, gap_width) = (scanner.skip(PARTS as u64 * stride), widths % 32);
        Self {
            bytes,
            nodes,
            count,
            entries,
            segment_entries,
            gap_width,
            run_shift,
            entry_shift,
            ends,
            stride,
            first_part: scanner.at,
        }
    }

    /// Where the first `parts` parts end.
    #[inline(always)]
    fn after(&self, parts: usize) -> u64 {
        let Some(last) = parts.checked_sub(1) else { return self.first_part };
        let end = word(self.bytes, self.ends.wrapping_add(last as u64 * self.stride));
        self.first_part.wrapping_add(end & ((1 << (8 * self.stride)) - 1))
    }

    #[inline(always)]
    pub(super) fn start(&self, part: Part) -> u64 {
        self.after(part as usize)
    }

    #[inline(always)]
    pub(super) fn scanner(&self, part: Part) -> Scanner<'a> {
        Scanner { bytes: self.bytes, at: self.start(part) }
    }

    #[inline(always)]
    pub(super) fn code(&self, part: Part) -> Code<'a> {
        Code::read(self.bytes, self.start(part))
    }

    /// For a code whose absence changes how the column is read.
    #[inline(always)]
    pub(super) fn optional_code(&self, part: Part) -> Option<Code<'a>> {
        (self.start(part) != self.after(part as usize + 1)).then(|| self.code(part))
    }

    #[cold]
    pub(crate) fn damaged(&self, cause: &'static str) -> crate::Error {
        damaged(self.ends, cause)
    }

    #[cold]
    pub(crate) fn no_such_entry(&self) -> crate::Error {
        self.damaged("a value names an entry that no column has")
    }

    pub(super) fn verify(&self, extent: Range<u64>) -> Result<()> {
        let fits = (1..=self.nodes.end - self.nodes.start).contains(&self.count)
            && self.entries.end - self.entries.start <= self.count
            && (0..=PARTS).map(|parts| self.after(parts)).is_sorted()
            && extent.start < self.first_part
            && self.after(PARTS) == extent.end;
        if fits { Ok(()) } else { Err(damaged(extent.start, "a column's parts do not fill it")) }
    }
}
