//! Where a buffer's bytes go.

use crate::format::Section;
use crate::memory::TryPush;
use crate::{Label, Result, Tree};

/// Where a buffer's bytes go, from [`Tree::usage`]. The rest is the header and the directories.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Usage {
    /// The top DAG, with the names of its labels.
    pub shape: u64,
    /// The grammars and tables that the columns share.
    pub grammar: u64,
    /// The samples of the children of wide nodes.
    pub child_samples: u64,
    /// The store's columns, the largest first.
    pub columns: Vec<ColumnUsage>,
}

/// The stored values of one label.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct ColumnUsage {
    /// The label.
    pub label: Label,
    /// How many there are.
    pub values: u64,
    /// Their bytes in the buffer. Text that several columns have may count with only one.
    pub bytes: u64,
}

impl<B: AsRef<[u8]>> Tree<B> {
    /// Measures the sections and the columns, in time in proportion to their number.
    pub fn usage(&self) -> Result<Usage> {
        let (store, size) = (self.store(), |section| self.container.section(section).len() as u64);
        let mut usage = Usage {
            shape: size(Section::Dag),
            grammar: 0,
            child_samples: size(Section::Children),
            columns: Vec::new(),
        };
        let mut room = size(Section::Values);
        for index in 0..store.count() {
            let segment = store.segment(index);
            usage.grammar = usage.grammar.saturating_add(segment.shared_bytes());
            for column in 0..segment.columns {
                let extent = segment.extent(column);
                let bytes = extent.end.wrapping_sub(extent.start);
                room =
                    room.checked_sub(bytes.max(1)).ok_or_else(|| segment.column(column).damaged("columns overlap"))?;
                let values = if store.continues(index) { 0 } else { segment.column(column).count };
                usage.columns.try_push(ColumnUsage { label: segment.label(column), values, bytes })?;
            }
        }
        usage.columns.sort_unstable_by_key(|column| column.label);
        usage.columns.dedup_by(|next, column| {
            let is_same = next.label == column.label;
            if is_same {
                (column.values, column.bytes) = (column.values + next.values, column.bytes + next.bytes);
            }
            is_same
        });
        usage.columns.sort_unstable_by_key(|column| (!column.bytes, column.label));
        Ok(usage)
    }
}
