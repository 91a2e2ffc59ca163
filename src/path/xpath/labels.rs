//! What each label is to XPath, and the labels that pass a node test.

use super::scan::Wanted;
use super::syntax::{Name, Test};
use crate::kind::Source;
use crate::path::Borrowed;
use crate::{Kind, Label};

/// A set of these is a bit mask.
pub(super) type Classes = u8;

pub(super) const ELEMENT: Classes = 1;
pub(super) const TEXT: Classes = 2;
pub(super) const COMMENT: Classes = 4;
pub(super) const INSTRUCTION: Classes = 8;
pub(super) const ATTRIBUTE: Classes = 16;
/// A namespace declaration, which is an attribute in the tree but not to XPath.
pub(super) const DECLARATION: Classes = 32;
/// The root of a document, or a file of a collection.
pub(super) const ROOT: Classes = 64;

/// What can be a child.
pub(super) const CONTENT: Classes = ELEMENT | TEXT | COMMENT | INSTRUCTION;
/// What has its value as a child in the tree.
pub(super) const HOLDER: Classes = ATTRIBUTE | DECLARATION;

/// Empty for what XPath does not see, such as a doctype. In a tree from no document, all nodes are elements.
#[inline]
pub(super) fn class(tree: &Borrowed<'_>, label: Label) -> Classes {
    let meaning = tree.meaning(label);
    match (meaning.kind, meaning.name) {
        (Kind::Element | Kind::Node, _) => ELEMENT,
        (Kind::Text, _) => TEXT,
        (Kind::Attribute, Source::Label(name)) if declared_prefix(name).is_some() => DECLARATION,
        (Kind::Attribute, _) => ATTRIBUTE,
        (Kind::Comment, _) => COMMENT,
        (Kind::Instruction, _) => INSTRUCTION,
        (Kind::Document | Kind::File, _) => ROOT,
        _ => 0,
    }
}

/// The prefix that an attribute of this name declares; empty for the default namespace.
pub(super) fn declared_prefix(name: &[u8]) -> Option<&[u8]> {
    name.strip_prefix(b"xmlns").and_then(|rest| if rest.is_empty() { Some(rest) } else { rest.strip_prefix(b":") })
}

/// The labels of some classes, narrowed by name.
#[derive(Clone, Copy)]
pub(super) struct Labels<'a> {
    tree: &'a Borrowed<'a>,
    pub classes: Classes,
    prefix: &'a [u8],
    only: Option<Label>,
}

impl PartialEq for Labels<'_> {
    fn eq(&self, other: &Self) -> bool {
        (self.classes, self.only) == (other.classes, other.only) && self.prefix.iter().eq(other.prefix)
    }
}

impl<'a> Labels<'a> {
    pub fn of(tree: &'a Borrowed<'a>, classes: Classes) -> Self {
        Self { tree, classes, prefix: b"", only: None }
    }

    /// The label with a name, if it is of this class.
    pub fn named(tree: &'a Borrowed<'a>, classes: Classes, name: &[u8]) -> Self {
        let only = tree.label(name).filter(|&label| class(tree, label) == classes);
        Self { only, ..Self::of(tree, if only.is_some() { classes } else { 0 }) }
    }

    /// `node()` gives what can be a child.
    pub fn passing(tree: &'a Borrowed<'a>, test: &'a Test) -> Self {
        let by_name = |classes, name: &'a Name| match name {
            Name::Any => Self::of(tree, classes),
            Name::Prefix(prefix) => Self { prefix: prefix.as_bytes(), ..Self::of(tree, classes) },
            Name::Exact(name) => Self::named(tree, classes, name.as_bytes()),
        };
        match test {
            Test::Node => Self::of(tree, CONTENT),
            Test::Text => Self::of(tree, TEXT),
            Test::Comment => Self::of(tree, COMMENT),
            Test::Instruction(None) => Self::of(tree, INSTRUCTION),
            Test::Instruction(Some(name)) => Self::named(tree, INSTRUCTION, name.as_bytes()),
            Test::Element(name) => by_name(ELEMENT, name),
            Test::Attribute(name) => by_name(ATTRIBUTE, name),
            Test::Namespace(_) => Self::of(tree, 0),
        }
    }

    /// Those of them that are of some classes.
    pub fn among(self, classes: Classes) -> Self {
        if self.classes & classes == 0 {
            Self::of(self.tree, 0)
        } else {
            Self { classes: self.classes & classes, ..self }
        }
    }

    pub fn is_empty(&self) -> bool {
        self.classes == 0
    }
}

impl Wanted for Labels<'_> {
    #[inline(always)]
    fn has(&self, label: Label) -> bool {
        match self.only {
            Some(only) => label == only,
            None => {
                class(self.tree, label) & self.classes != 0
                    && (self.prefix.is_empty()
                        || self.tree.name(label).is_some_and(|name| name.starts_with(self.prefix)))
            }
        }
    }

    fn only(&self) -> Option<Label> {
        self.only
    }
}
