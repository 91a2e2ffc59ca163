//! A node's kind, name and value, wherever they are kept.

use super::dictionary::append;
use crate::format::store::{Entries, Places, Store, with_fast_shifts};
use crate::kind::{Meaning, Source, UNRESOLVED};
use crate::{Document, Kind, Label, Node, Result, Tree};

impl<B: AsRef<[u8]>> Tree<B> {
    /// Whether values are compressed in a store beside the shape: in a packed document, or in a tree
    /// whose builder was given values.
    pub fn is_packed(&self) -> bool {
        self.container.has_store()
    }

    /// What `x` stands for.
    pub fn kind(&self, x: Node) -> Result<Kind> {
        Ok(self.meaning(self.access(x)?).kind)
    }

    /// The name of an element, an attribute or a key, the target of a processing instruction, or the
    /// name of the label in a tree that came from no document.
    pub fn node_name(&self, x: Node) -> Result<Option<Vec<u8>>> {
        let mut text = Vec::new();
        Ok(self.node_name_into(x, &mut text)?.then_some(text))
    }

    /// The value of `x`: decoded text, or a number as it was written.
    pub fn value(&self, x: Node) -> Result<Option<Vec<u8>>> {
        let mut text = Vec::new();
        Ok(self.value_into(x, &mut text)?.then_some(text))
    }

    /// [`Tree::node_name`] in place of what `text` holds. Gives whether there is one.
    pub fn node_name_into(&self, x: Node, text: &mut Vec<u8>) -> Result<bool> {
        text.clear();
        self.give_name(x, &mut |piece| append(text, piece))
    }

    /// [`Tree::value`] in place of what `text` holds. Gives whether there is one.
    pub fn value_into(&self, x: Node, text: &mut Vec<u8>) -> Result<bool> {
        text.clear();
        self.give_value(x, &mut |piece| append(text, piece)).inspect(|_| self.resolve(text))
    }

    /// [`Tree::node_name`] into the start of `room`, as far as it fits. Gives its whole length.
    pub(crate) fn copy_node_name(&self, x: Node, room: &mut [u8]) -> Result<Option<usize>> {
        let mut length = 0;
        Ok(self.give_name(x, &mut |piece| copy(piece, room, &mut length))?.then_some(length))
    }

    /// [`Tree::value`] into the start of `room`, as far as it fits. Gives its whole length.
    pub(crate) fn copy_value(&self, x: Node, room: &mut [u8]) -> Result<Option<usize>> {
        let mut length = 0;
        let is_there = self.give_value(x, &mut |piece| copy(piece, room, &mut length))?;
        let fitting = length.min(room.len());
        self.resolve(&mut room[..fitting]);
        Ok(is_there.then_some(length))
    }

    /// What a label says about its nodes.
    #[inline]
    pub(crate) fn meaning(&self, label: Label) -> Meaning<'_> {
        Meaning::of(self.document(), self.name(label))
    }

    /// The number of children of `x`, in O(log n) time. `None` if no count is stored: then the tree is
    /// no packed document, or `x` has fewer than 129 children.
    pub(crate) fn counted_children(&self, x: Node) -> Option<u64> {
        self.container
            .child_samples(self.as_bytes())
            .children(x)
            .map(|count| count.min(self.node_count().saturating_sub(x)))
    }

    /// A child of `x` at most 128 siblings before the one of `rank`, with its own rank, in O(log n) time.
    /// `None` as for [`Self::counted_children`], or if `rank` is not below that count.
    pub(crate) fn sampled_child(&self, x: Node, rank: u64) -> Option<(Node, u64)> {
        self.container
            .child_samples(self.as_bytes())
            .sample(x, rank)
            .filter(|&(child, _)| x < child && child < self.node_count())
    }

    #[inline]
    pub(super) fn store(&self) -> Store<'_> {
        self.container.store(self.as_bytes())
    }

    fn give_name(&self, x: Node, take: Take<'_>) -> Result<bool> {
        let label = self.access(x)?;
        self.give(x, label, self.meaning(label).name, take)
    }

    #[inline]
    fn give_value(&self, x: Node, take: Take<'_>) -> Result<bool> {
        let label = self.access(x)?;
        match self.meaning(label).value {
            Source::Child if x + 1 < self.node_count() => {
                let label = self.access(x + 1)?;
                self.give(x + 1, label, self.meaning(label).value, take)
            }
            source => self.give(x, label, source, take),
        }
    }

    #[inline]
    fn give(&self, x: Node, label: Label, source: Source<'_>, take: Take<'_>) -> Result<bool> {
        match source {
            Source::Label(text) => take(text).map(|()| true),
            Source::Store => stored(&self.store(), x, label, take),
            Source::None | Source::Child => Ok(false),
        }
    }

    /// Shows the references that XML text keeps unresolved as they were written.
    #[inline]
    fn resolve(&self, text: &mut [u8]) {
        if self.document() == Document::Xml && text.contains(&UNRESOLVED) {
            text.iter_mut().filter(|byte| **byte == UNRESOLVED).for_each(|byte| *byte = b'&');
        }
    }
}

/// Takes a text piece by piece.
type Take<'a> = &'a mut dyn FnMut(&[u8]) -> Result<()>;

#[inline]
fn copy(piece: &[u8], room: &mut [u8], length: &mut usize) -> Result<()> {
    let room = room.get_mut(*length..).unwrap_or_default();
    let fitting = piece.len().min(room.len());
    room[..fitting].copy_from_slice(&piece[..fitting]);
    *length = length.saturating_add(piece.len());
    Ok(())
}

/// Gives `take` what the store has for node `x` under `label`, and tells whether it has anything.
pub(super) fn stored(store: &Store<'_>, x: Node, label: Label, take: Take<'_>) -> Result<bool> {
    with_fast_shifts(
        #[inline(always)]
        || read_stored(store, x, label, take),
    )
}

#[inline(always)]
fn read_stored(store: &Store<'_>, x: Node, label: Label, take: Take<'_>) -> Result<bool> {
    let first = store.find(x);
    for index in first..store.count() {
        let segment = store.segment(index);
        let Some(column) = segment.find(label).filter(|_| segment.nodes.contains(&x)) else { return Ok(index > first) };
        let mut column = segment.column(column);
        let Some(entry) = Places::new(&column).find(&column, x - segment.nodes.start)? else {
            return Ok(index > first);
        };
        let entry = u64::from(entry);
        if !column.entries.contains(&entry) {
            column = segment.column(segment.home(entry));
            if !column.entries.contains(&entry) {
                return Err(column.no_such_entry());
            }
        }
        Entries::new(&column).spell(entry - column.entries.start, &segment.rules, take)?;
        if !store.continues(index) {
            return Ok(true);
        }
    }
    Ok(false)
}
