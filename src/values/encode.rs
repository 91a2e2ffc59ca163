//! Makes a segment of a batch of values.

use std::ops::Range;

use super::effort::Effort;
use super::grammar::Texts;
use super::references::Planner;
use super::spelling::Spelling;
use super::strings::{StringId, Strings};
use crate::format::store::{ColumnDraft, EntryDraft, MAX_SEGMENT_NODES, Template, write_segment};
use crate::memory::{self, TryPush};
use crate::{Label, Node, Result};

/// The distinct text at which a segment is full. Larger segments find more repeats, and finding their
/// grammar takes about 35 bytes of memory for each byte.
const SEGMENT_BYTES: usize = if cfg!(fuzzing) { 1 << 11 } else { 4 << 20 };

/// The distinct strings at which a segment is full.
const SEGMENT_STRINGS: usize = 1 << 19;

/// The nodes at which a segment is full, with room for the few that one more event adds.
const SEGMENT_NODES: u64 = if cfg!(fuzzing) { 1 << 9 } else { MAX_SEGMENT_NODES - 8 };

/// A column's values in ascending order of node, each node counted from the segment's first.
pub(crate) type Values = Vec<(u32, StringId)>;

/// The values of a range of nodes.
pub(crate) struct Batch {
    pub nodes: Range<Node>,
    pub strings: Strings,
    /// In ascending order of label. None is empty.
    pub columns: Vec<(Label, Values)>,
}

impl Batch {
    /// Whether a batch of so many nodes and these strings is full.
    #[inline]
    pub fn fills(nodes: u64, strings: &Strings) -> bool {
        nodes >= SEGMENT_NODES || strings.bytes() >= SEGMENT_BYTES || strings.count() >= SEGMENT_STRINGS
    }

    pub(super) fn encode(&self, effort: Effort) -> Result<Vec<u8>> {
        let (strings, mut planner, mut plans) = (&self.strings, Planner::new(&self.strings, effort)?, Vec::new());
        for (_, values) in &self.columns {
            plans.try_push(planner.plan(values.iter().map(|&(_, id)| id))?)?;
        }
        let entries = planner.entries.into();
        drop(planner);

        let rests = || {
            let spelled = plans.iter().map(|(plan, _)| plan.entries.iter().zip(&plan.spellings.entries));
            spelled.enumerate().flat_map(|(column, entries)| {
                entries.filter_map(move |(&id, spelling)| match *spelling {
                    Spelling::Text { prefix, .. } => Some((&strings.get(id)[prefix.into()..], column)),
                    Spelling::Number { .. } => None,
                })
            })
        };
        let mut texts = Texts::with_capacity(rests().map(|(rest, _)| rest.len()).sum())?;
        rests().try_for_each(|(rest, column)| texts.add(rest, column))?;
        let grammar = texts.into_grammar()?;

        let mut next_text = 0..;
        let drafts = self.columns.iter().zip(&plans).map(|((label, values), (plan, numbers))| {
            let entries = plan.entries.iter().zip(&plan.spellings.entries).map(|(&id, &spelling)| match spelling {
                Spelling::Text { prefix, back } => {
                    EntryDraft::Text { prefix, back, tokens: grammar.text(next_text.next().unwrap_or_default()) }
                }
                Spelling::Number { template, is_difference, number } => {
                    EntryDraft::Number { template, is_difference, number, value: strings.get(id) }
                }
            });
            let template = |id| Template::new(numbers.templates.get(id as StringId), numbers.style.0);
            Ok(ColumnDraft {
                label: *label,
                places: memory::collected(
                    values.iter().map(|&(offset, _)| offset).zip(plan.references.iter().copied()),
                )?,
                run_shift: effort.run_shift,
                entries: memory::collected(entries)?,
                entry_shift: plan.spellings.shift,
                templates: memory::collected((0..numbers.templates.count()).map(template))?,
            })
        });
        write_segment(&grammar.rules, entries, drafts)
    }
}
