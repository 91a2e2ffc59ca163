//! The elements that have an ID: by `xml:id`, or by an attribute that the doctype's internal subset declares as one.

use super::item::{self, Item};
use super::labels::{ATTRIBUTE, Labels};
use super::model::Model;
use super::number::is_space;
use super::strings;
use super::syntax::Axis;
use crate::memory::{self, TryPush};
use crate::{Kind, Result};

/// Those of one document.
pub(super) struct Ids {
    /// In order of ID, and then of the document.
    elements: Vec<(Vec<u8>, Item)>,
}

impl Ids {
    pub fn new(model: &Model<'_>, root: &Item) -> Result<Self> {
        let mut ids = Self { elements: Vec::new() };
        ids.add(model, root, b"xml:id", |_| true)?;
        let doctype = doctype(model, root)?;
        let declared = id_attributes(&doctype)?;
        for same in declared.chunk_by(|one, next| one.0 == next.0) {
            ids.add(model, root, same[0].0, |element| same.binary_search_by_key(&element, |one| one.1).is_ok())?;
        }
        ids.elements.sort_unstable_by(|one, other| (&one.0, one.1.node).cmp(&(&other.0, other.1.node)));
        Ok(ids)
    }

    fn add(&mut self, model: &Model<'_>, root: &Item, name: &[u8], applies: impl Fn(&[u8]) -> bool) -> Result<()> {
        let mut label = memory::copied(Kind::Attribute.mark())?;
        strings::append(&mut label, name)?;
        let attributes =
            model.reach(&[*root], &[], Axis::AttributeBelow, Labels::named(model.tree, ATTRIBUTE, &label))?;
        let elements = model.parents(&attributes)?;
        for (owner, id) in
            item::parents_among(&elements, &attributes)?.into_iter().zip(model.values(&attributes)?.iter())
        {
            if let Some(element) = elements.get(owner).filter(|one| model.tree.name(one.label).is_some_and(&applies)) {
                self.elements.try_push((strings::normalize_space(id)?, *element))?;
            }
        }
        Ok(())
    }

    /// The first element with an ID.
    pub fn get(&self, id: &[u8]) -> Option<Item> {
        let at = self.elements.partition_point(|(own, _)| **own < *id);
        self.elements.get(at).filter(|(own, _)| **own == *id).map(|&(_, element)| element)
    }
}

/// Empty if the document has none, or the tree did not keep it.
fn doctype(model: &Model<'_>, root: &Item) -> Result<Vec<u8>> {
    let mut found = None;
    model.walk(root.next()..root.end, |node, label| {
        let kind = model.tree.meaning(label).kind;
        found = (kind == Kind::Doctype).then_some((node, label));
        Ok(matches!(kind, Kind::Declaration | Kind::Comment | Kind::Instruction))
    })?;
    found.map_or(Ok(Vec::new()), |(node, label)| model.stored(node, label))
}

/// The words, quoted strings, groups, comments and instructions of a doctype, which the reader has checked.
fn tokens(mut rest: &[u8]) -> impl Iterator<Item = &[u8]> {
    const BRACKETS: [(&str, &str); 5] = [("<!--", "-->"), ("<?", "?>"), ("\"", "\""), ("'", "'"), ("(", ")")];
    std::iter::from_fn(move || {
        rest = rest.trim_ascii_start();
        let length = match BRACKETS.iter().find(|(open, _)| rest.starts_with(open.as_bytes())) {
            Some((open, close)) => {
                memchr::memmem::find(&rest[open.len()..], close.as_bytes())? + open.len() + close.len()
            }
            None if *rest.first()? == b'>' => 1,
            None => 1 + rest[1..].iter().take_while(|&&byte| !is_space(byte) && !b"<>\"'(".contains(&byte)).count(),
        };
        rest.split_off(..length)
    })
}

/// The name of each attribute of type ID, with that of its element, in order. The first declaration counts.
fn id_attributes(doctype: &[u8]) -> Result<Vec<(&[u8], &[u8])>> {
    let (mut tokens, mut declared) = (tokens(doctype), Vec::new());
    while tokens.any(|token| token == b"<!ATTLIST") {
        let mut list = tokens.by_ref().take_while(|&token| token != b">");
        let element = list.next().unwrap_or_default();
        while let (Some(name), Some(kind)) = (list.next(), list.next()) {
            declared.try_push(((name, element), declared.len(), kind == b"ID"))?;
            // What is left ends in a default value, or in a word that says there is none.
            list.find(|&token| matches!(token, [b'"' | b'\'', ..] | b"#REQUIRED" | b"#IMPLIED"));
        }
    }
    declared.sort_unstable();
    declared.dedup_by_key(|(names, ..)| *names);
    memory::collected(declared.into_iter().filter(|&(.., is_id)| is_id).map(|(names, ..)| names))
}
