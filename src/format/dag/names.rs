//! The dictionary of label names: entries in order of label, and their numbers in order of name.

use std::cmp::Ordering;

use super::view::Buffer;
use crate::Label;

/// Binary search among `0..count`, given how each candidate compares with the target.
fn search(count: u64, compare: impl Fn(u64) -> Ordering) -> Option<u64> {
    let (mut low, mut high) = (0, count);
    while low < high {
        let middle = low + (high - low) / 2;
        match compare(middle) {
            Ordering::Less => low = middle + 1,
            Ordering::Equal => return Some(middle),
            Ordering::Greater => high = middle,
        }
    }
    None
}

impl<'a> Buffer<'a> {
    pub(super) fn entry_label(self, entry: u64) -> u64 {
        let labels = self.layout.named_labels;
        if labels.width == 0 { entry } else { self.view().get(labels, entry) }
    }

    pub(super) fn entry_name(self, entry: u64) -> &'a [u8] {
        let end_of = |entry| self.layout.name_text + self.view().get(self.layout.name_ends, entry);
        let start = entry.checked_sub(1).map_or(self.layout.name_text, end_of);
        // Even an empty name points into the buffer: Go refuses a dangling pointer.
        self.bytes.get(start as usize..end_of(entry) as usize).unwrap_or(&self.bytes[..0])
    }

    /// The entry whose name is at `position` in byte order.
    pub(super) fn entry_by_name(self, position: u64) -> u64 {
        self.view().get(self.layout.name_order, position)
    }

    pub fn name(self, label: Label) -> Option<&'a [u8]> {
        let (label, names) = (u64::from(label), self.layout.names);
        let entry = if self.layout.named_labels.width == 0 {
            (label < names).then_some(label)
        } else {
            search(names, |entry| self.entry_label(entry).cmp(&label))
        };
        entry.map(|entry| self.entry_name(entry))
    }

    pub fn label(self, name: &[u8]) -> Option<Label> {
        let position = search(self.layout.names, |position| self.entry_name(self.entry_by_name(position)).cmp(name))?;
        Some(self.entry_label(self.entry_by_name(position)) as Label)
    }
}
