//! A node's kind, name and value, wherever they are kept.

use super::ValueReader;
use crate::kind::{Meaning, Source};
use crate::{Kind, Label, Node, Result, Tree};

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
        let label = self.access(x)?;
        self.text_into(x, label, self.meaning(label).name, text)
    }

    /// [`Tree::value`] in place of what `text` holds. Gives whether there is one.
    pub fn value_into(&self, mut x: Node, text: &mut Vec<u8>) -> Result<bool> {
        let mut label = self.access(x)?;
        if self.meaning(label).value == Source::Child {
            x += 1;
            label = self.access(x)?;
        }
        self.text_into(x, label, self.meaning(label).value, text)
    }

    /// [`Tree::node_name`] into the start of `room`, as far as it fits. Gives its whole length.
    pub(crate) fn copy_node_name(&self, x: Node, room: &mut [u8]) -> Result<Option<usize>> {
        Ok(self.node_name(x)?.map(|text| copy(&text, room)))
    }

    /// [`Tree::value`] into the start of `room`, as far as it fits. Gives its whole length.
    pub(crate) fn copy_value(&self, x: Node, room: &mut [u8]) -> Result<Option<usize>> {
        Ok(self.value(x)?.map(|text| copy(&text, room)))
    }

    /// What a label says about its nodes.
    #[inline]
    pub(crate) fn meaning(&self, label: Label) -> Meaning<'_> {
        Meaning::of(self.document(), self.name(label))
    }

    /// The number of children of `x`, in O(log n) time. `None` if no count is stored: then the tree is
    /// no packed document, or `x` has fewer than a few hundred children.
    pub(crate) fn counted_children(&self, _x: Node) -> Option<u64> {
        None
    }

    /// A child of `x` at most 128 siblings before the one of `rank`, with its own rank, in O(log n) time.
    /// `None` as for [`Self::counted_children`], or if `rank` is not below that count.
    pub(crate) fn sampled_child(&self, _x: Node, _rank: u64) -> Option<(Node, u64)> {
        None
    }

    fn text_into(&self, x: Node, label: Label, source: Source<'_>, text: &mut Vec<u8>) -> Result<bool> {
        let mut reader = ValueReader::new(self);
        let found = match source {
            Source::Label(found) => Some(found),
            Source::Store => reader.get(x, label)?,
            Source::None | Source::Child => None,
        };
        text.clear();
        text.try_reserve(found.map_or(0, <[u8]>::len))?;
        text.extend_from_slice(found.unwrap_or_default());
        Ok(found.is_some())
    }
}

fn copy(text: &[u8], room: &mut [u8]) -> usize {
    let fitting = text.len().min(room.len());
    room[..fitting].copy_from_slice(&text[..fitting]);
    text.len()
}
