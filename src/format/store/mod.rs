//! The store: values by node number, compressed, and each readable on its own.
//!
//! ```text
//! store ── segment ─┬─ rules                a grammar of pairs, whose tokens spell all its text
//!          (a range └─ column ─┬─ places    each value's node, and the entry that it is
//!          of nodes)  (a label)└─ entries   the values that first occur in this column
//! ```
//!
//! Places and entries are streams of numbers in [`code`]s of the column's own, in blocks that decode
//! alone. Reading a value scans one block of each. Nothing here needs the DAG.
//!
//! The decoders take any bytes: reads outside the buffer give zeros, arithmetic on stored numbers
//! wraps, and each loop is bounded by one of the limits below.

mod code;
mod column;
mod entries;
mod fit;
mod places;
mod rules;
mod segment;
mod shifts;
mod template;
mod write;

use std::ops::Range;

pub(crate) use column::Column;
pub(crate) use entries::{Entries, Entry, MAX_ENTRY_SHIFT, MAX_PREFIX, MAX_TEMPLATES};
pub(crate) use fit::log2;
pub(crate) use places::{MAX_RUN, MAX_RUN_SHIFT, Place, Places, Reference};
pub(crate) use rules::{MAX_HEIGHT, MAX_TOKEN, Rule, Rules, TOKEN_ROOM};
pub(crate) use segment::Segment;
pub(crate) use shifts::with_fast_shifts;
pub(crate) use template::{Digits, Template};
pub(crate) use write::{ColumnDraft, EntryDraft, inline_bytes, write_segment};

use super::container::number;
pub(crate) use super::ramp::zigzag;
pub(crate) use super::stream::bits_in;
use super::stream::damaged;
use crate::{Node, Result, memory};

/// The most bytes in an entry. A longer value is cut into pieces, with a segment for each.
pub(crate) const MAX_PIECE: usize = 1 << 21;

/// The most nodes that a segment covers, and so the most values and entries that it has.
pub(crate) const MAX_SEGMENT_NODES: u64 = 1 << 22;

const RECORD_BYTES: usize = 24;

/// A segment's record in the directory of segments.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Span {
    pub nodes: Range<Node>,
    /// Where it starts in the section of values.
    pub offset: u64,
}

/// The directory of segments.
pub(crate) fn write_spans(spans: &[Span]) -> Result<Vec<u8>> {
    memory::collected(
        spans.iter().flat_map(|span| [span.nodes.start, span.nodes.end, span.offset]).flat_map(u64::to_le_bytes),
    )
}

#[derive(Clone)]
pub(crate) struct Store<'a> {
    bytes: &'a [u8],
    values: Range<usize>,
    records: Range<usize>,
}

impl<'a> Store<'a> {
    #[inline]
    pub(super) fn new(bytes: &'a [u8], values: Range<usize>, records: Range<usize>) -> Self {
        Self { bytes, values, records }
    }

    /// The number of segments.
    #[inline]
    pub fn count(&self) -> usize {
        self.records.len() / RECORD_BYTES
    }

    #[inline]
    pub fn span(&self, index: usize) -> Span {
        let [start, end, offset] =
            [0, 8, 16].map(|field| number::<8>(self.bytes, self.records.start + index * RECORD_BYTES + field));
        Span { nodes: start..end, offset }
    }

    /// The first segment that ends after `x`, or else the number of segments.
    #[inline]
    pub fn find(&self, x: Node) -> usize {
        let (mut low, mut high) = (0, self.count());
        while low < high {
            let middle = low + (high - low) / 2;
            (low, high) = if self.span(middle).nodes.end <= x { (middle + 1, high) } else { (low, middle) };
        }
        low
    }

    /// Whether the next segment holds another piece of the same value.
    #[inline]
    pub fn continues(&self, index: usize) -> bool {
        index + 1 < self.count() && self.span(index + 1).nodes == self.span(index).nodes
    }

    #[inline(always)]
    pub fn segment(&self, index: usize) -> Segment<'a> {
        let Span { nodes, offset } = self.span(index);
        Segment::read(self.bytes, offset.wrapping_add(self.values.start as u64), nodes)
    }

    /// Checks the tables that lead to a block. What is in a block is checked when it is read.
    pub(super) fn verify(&self) -> Result<()> {
        let (mut end, mut before) = (self.values.start as u64, 0..0);
        for index in 0..self.count() {
            let Span { nodes, offset } = self.span(index);
            let length = nodes.end.wrapping_sub(nodes.start);
            let in_order = before.end <= nodes.start || before == nodes && length == 1;
            if !in_order || nodes.is_empty() || length > MAX_SEGMENT_NODES || offset != end - self.values.start as u64 {
                return Err(damaged((self.records.start + index * RECORD_BYTES) as u64, "a segment is out of order"));
            }
            (end, before) = (self.segment(index).verify(self.values.end as u64)?, nodes);
        }
        if end != self.values.end as u64 || !self.records.len().is_multiple_of(RECORD_BYTES) {
            return Err(damaged(end, "the segments do not fill their section"));
        }
        Ok(())
    }
}
