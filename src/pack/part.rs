//! The events of a document, as they wait for their labels.

use crate::values::{StringId, Strings};
use crate::{Kind, Result};

/// An event of a document: what it is, and its text if it has one.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) struct Part(u32);

const TAG_BITS: u32 = 5;
pub(super) const KINDS: [Kind; 18] = {
    use Kind::*;
    [
        Node,
        Document,
        Element,
        Attribute,
        Text,
        Comment,
        Instruction,
        Doctype,
        Declaration,
        Object,
        Array,
        Key,
        String,
        Number,
        Boolean,
        Null,
        Collection,
        File,
    ]
};

impl Part {
    pub const CLOSE: Self = Self(31);
    pub const RECORDS: Self = Self(30);
    /// The name of the instruction that follows.
    const TARGET: u32 = 29;

    #[inline(always)]
    pub fn new(kind: Kind, text: StringId) -> Self {
        Self(text << TAG_BITS | kind as u32)
    }

    pub fn target(text: StringId) -> Self {
        Self(text << TAG_BITS | Self::TARGET)
    }

    #[inline(always)]
    pub fn kind(self) -> Option<Kind> {
        KINDS.get(self.0 as usize % (1 << TAG_BITS)).copied()
    }

    #[inline(always)]
    pub fn text(self) -> StringId {
        self.0 >> TAG_BITS
    }

    /// The same event, with its text moved from one set of strings to another.
    pub fn moved(self, from: &Strings, to: &mut Strings) -> Result<Self> {
        if matches!(self, Self::CLOSE | Self::RECORDS) {
            return Ok(self);
        }
        Ok(Self((to.intern(from.get(self.text()))? << TAG_BITS) | (self.0 % (1 << TAG_BITS))))
    }
}
