//! The values of a range of nodes, with all the tables that they need.

use std::ops::Range;

use super::MAX_SEGMENT_NODES;
use super::column::Column;
use super::places::Places;
use super::rules::Rules;
use crate::format::stream::{Scanner, damaged};
use crate::{Label, Node, Result};

/// A column's label, and the entries and the bytes of all columns up to and with it.
pub(super) type Record = [[u8; 4]; 3];
const LABEL: usize = 0;
const ENTRIES: usize = 1;
const BYTES: usize = 2;

#[derive(Clone)]
pub(crate) struct Segment<'a> {
    bytes: &'a [u8],
    at: u64,
    pub nodes: Range<Node>,
    pub columns: u64,
    /// Entries are numbered through the segment, column by column.
    pub entries: u64,
    records: &'a [Record],
    pub rules: Rules<'a>,
    first_column: u64,
}

impl<'a> Segment<'a> {
    #[inline(always)]
    pub(super) fn read(bytes: &'a [u8], at: u64, nodes: Range<Node>) -> Self {
        let scanner = &mut Scanner { bytes, at };
        let columns = scanner.varint().min(MAX_SEGMENT_NODES);
        let rest = bytes.get(scanner.skip(columns * size_of::<Record>() as u64) as usize..).unwrap_or_default();
        let records = rest.as_chunks().0.as_chunks().0.get(..columns as usize).unwrap_or_default();
        let (columns, rules) = (records.len() as u64, Rules::read(scanner));
        let mut segment = Self { bytes, at, nodes, columns, entries: 0, records, rules, first_column: scanner.at };
        segment.entries = segment.share(columns.wrapping_sub(1), ENTRIES).end.min(MAX_SEGMENT_NODES);
        segment
    }

    /// A field of a column's record, or 0 if there is no such column.
    #[inline(always)]
    fn field(&self, column: u64, field: usize) -> u64 {
        self.records.get(column as usize).map_or(0, |record| u32::from_le_bytes(record[field]).into())
    }

    /// A column's entries or bytes among those of all.
    #[inline(always)]
    fn share(&self, column: u64, field: usize) -> Range<u64> {
        self.field(column.wrapping_sub(1), field)..self.field(column, field)
    }

    /// The first column whose record has at least `least` in a field.
    #[inline(always)]
    fn first_with(&self, field: usize, least: u64) -> u64 {
        self.records.partition_point(|record| u64::from(u32::from_le_bytes(record[field])) < least) as u64
    }

    #[inline(always)]
    pub fn label(&self, column: u64) -> Label {
        self.field(column, LABEL) as Label
    }

    /// The index of a label's column, if it has one here.
    #[inline(always)]
    pub fn find(&self, label: Label) -> Option<u64> {
        Some(self.first_with(LABEL, label.into())).filter(|&index| index < self.columns && self.label(index) == label)
    }

    /// The index of the column that holds an entry, or else of the last.
    #[inline(always)]
    pub fn home(&self, entry: u64) -> u64 {
        self.first_with(ENTRIES, entry + 1).min(self.columns.saturating_sub(1))
    }

    /// Where a column lies in the buffer.
    #[inline(always)]
    pub fn extent(&self, index: u64) -> Range<u64> {
        let Range { start, end } = self.share(index, BYTES);
        self.first_column.wrapping_add(start)..self.first_column.wrapping_add(end)
    }

    #[inline(always)]
    pub fn column(&self, index: u64) -> Column<'a> {
        let Range { start, end } = self.share(index, ENTRIES);
        let entries = start.min(end).min(self.entries)..end.min(self.entries);
        Column::read(self.bytes, self.extent(index).start, self.nodes.clone(), entries, self.entries)
    }

    /// The bytes before the first column, most of which are rules.
    pub fn shared_bytes(&self) -> u64 {
        self.first_column.wrapping_sub(self.at)
    }

    /// Gives the offset after the segment, which must not pass `limit`.
    pub(super) fn verify(&self, limit: u64) -> Result<u64> {
        let mut end = self.first_column;
        if !(self.at..=limit).contains(&end) || self.columns == 0 {
            return Err(damaged(self.at, "a segment's tables pass its end"));
        }
        self.rules.verify()?;
        for index in 0..self.columns {
            let (extent, entries) = (self.extent(index), self.share(index, ENTRIES));
            let in_order = (index == 0 || self.label(index - 1) < self.label(index))
                && (entries.start..=self.entries).contains(&entries.end);
            if !in_order || extent.is_empty() || extent.end > limit {
                return Err(damaged(self.at, "a segment's columns are out of order"));
            }
            end = extent.end;
            let column = self.column(index);
            column.verify(extent)?;
            Places::new(&column).verify(&column)?;
        }
        Ok(end)
    }
}
