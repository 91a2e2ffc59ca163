//! The values of a range of nodes, with all the tables that they need.

use std::ops::Range;

use super::MAX_SEGMENT_NODES;
use super::column::Column;
use super::rules::Rules;
use crate::format::ramp::Ramp;
use crate::format::stream::{Scanner, damaged};
use crate::{Label, Node, Result};

#[derive(Clone)]
pub(crate) struct Segment<'a> {
    bytes: &'a [u8],
    at: u64,
    pub nodes: Range<Node>,
    pub columns: u64,
    /// Entries are numbered through the segment, column by column.
    pub entries: u64,
    labels: Ramp<'a>,
    /// These two have an entry past the last column.
    first_entries: Ramp<'a>,
    offsets: Ramp<'a>,
    pub rules: Rules<'a>,
    first_column: u64,
}

impl<'a> Segment<'a> {
    #[inline(always)]
    pub(super) fn read(bytes: &'a [u8], at: u64, nodes: Range<Node>) -> Self {
        let scanner = &mut Scanner { bytes, at };
        let columns = scanner.varint().min(MAX_SEGMENT_NODES).min(bytes.len() as u64);
        let labels = Ramp::read(scanner, columns);
        let (first_entries, offsets) = (Ramp::read(scanner, columns + 1), Ramp::read(scanner, columns + 1));
        let (entries, rules) = (first_entries.get(columns).min(MAX_SEGMENT_NODES), Rules::read(scanner));
        Self { bytes, at, nodes, columns, entries, labels, first_entries, offsets, rules, first_column: scanner.at }
    }

    pub fn label(&self, column: u64) -> Label {
        self.labels.get(column) as Label
    }

    /// The index of a label's column, if it has one here.
    #[inline]
    pub fn find(&self, label: Label) -> Option<u64> {
        let index = self.labels.last_at_most(self.columns, label.into());
        (index < self.columns && self.labels.get(index) == label.into()).then_some(index)
    }

    /// The index of the column that holds an entry.
    #[inline]
    pub fn home(&self, entry: u64) -> u64 {
        self.first_entries.last_at_most(self.columns, entry)
    }

    /// Where a column lies in the buffer.
    pub fn extent(&self, index: u64) -> Range<u64> {
        let offset = |index| self.first_column.wrapping_add(self.offsets.get(index));
        offset(index)..offset(index + 1)
    }

    #[inline(always)]
    pub fn column(&self, index: u64) -> Column<'a> {
        let [first, end] = [index, index + 1].map(|index| self.first_entries.get(index).min(self.entries));
        Column::read(self.bytes, self.extent(index).start, self.nodes.clone(), first..end.max(first), self.entries)
    }

    /// The bytes before the first column, most of which are rules.
    pub fn shared_bytes(&self) -> u64 {
        self.first_column.wrapping_sub(self.at)
    }

    /// Gives the offset after the segment, which must not pass `limit`.
    pub(super) fn verify(&self, limit: u64) -> Result<u64> {
        let mut end = self.first_column;
        if !(self.at..=limit).contains(&end) || self.first_entries.get(0) != 0 {
            return Err(damaged(self.at, "a segment's tables pass its end"));
        }
        self.rules.verify()?;
        for index in 0..self.columns {
            let (extent, label) = (self.extent(index), self.labels.get(index));
            let in_order = (index == 0 || self.labels.get(index - 1) < label)
                && Label::try_from(label).is_ok()
                && (self.first_entries.get(index)..=self.entries).contains(&self.first_entries.get(index + 1));
            if !in_order || extent.start != end || extent.is_empty() || extent.end > limit {
                return Err(damaged(self.at, "a segment's columns are out of order"));
            }
            end = extent.end;
            self.column(index).verify(extent)?;
        }
        Ok(end)
    }
}
