//! Names, namespaces, languages and IDs: what a run knows of a node beyond the tree's own model.

use std::cell::OnceCell;

use super::ids::Ids;
use super::inherited::Inherited;
use super::item::{self, Item, REAL, XML_NAMESPACE};
use super::labels::{self, ATTRIBUTE, DECLARATION, ELEMENT, Labels};
use super::model::{Model, once};
use super::strings;
use super::syntax::Name;
use super::text::Values;
use crate::kind::Source;
use crate::memory::{self, TryPush};
use crate::{Error, Kind, Label, Node, Result};

const XML_PREFIX: &[u8] = b"xml";
const XML_URI: &[u8] = b"http://www.w3.org/XML/1998/namespace";

/// Each table is made when first needed.
pub(super) struct Names<'a> {
    model: &'a Model<'a>,
    declarations: OnceCell<Inherited>,
    languages: OnceCell<Inherited>,
    /// For each document.
    ids: OnceCell<Vec<OnceCell<Ids>>>,
}

/// The prefix, which may be empty, and the local part.
fn split(name: &[u8]) -> (&[u8], &[u8]) {
    name.iter().position(|&byte| byte == b':').map_or((b"", name), |colon| (&name[..colon], &name[colon + 1..]))
}

impl<'a> Names<'a> {
    pub fn new(model: &'a Model<'a>) -> Self {
        Self { model, declarations: OnceCell::new(), languages: OnceCell::new(), ids: OnceCell::new() }
    }

    fn declarations(&self) -> Result<&Inherited> {
        once(&self.declarations, || {
            self.model.require_values("namespaces")?;
            Inherited::new(self.model, Labels::of(self.model.tree, DECLARATION))
        })
    }

    /// The declaration behind a namespace node, with its value. That for `xml` has none.
    fn declaration(&self, item: &Item) -> Option<(&Item, &[u8])> {
        let (all, at) = (self.declarations.get()?, item.role.checked_sub(XML_NAMESPACE + 1)? as usize);
        all.attributes.get(at).map(|attribute| (attribute, all.values.get(at)))
    }

    fn of_label(&self, label: Label) -> &'a [u8] {
        if let Source::Label(name) = self.model.tree.meaning(label).name { name } else { b"" }
    }

    fn prefix_of(&self, declaration: &Item) -> &'a [u8] {
        labels::declared_prefix(self.of_label(declaration.label)).unwrap_or_default()
    }

    /// The node of the tree that stands for an item in an answer.
    pub fn node_of(&self, item: &Item) -> Option<Node> {
        if item.is_namespace() { self.declaration(item).map(|(attribute, _)| attribute.node) } else { Some(item.node) }
    }

    pub fn name(&self, item: &Item) -> &'a [u8] {
        match item.role {
            REAL => self.of_label(item.label),
            XML_NAMESPACE => XML_PREFIX,
            _ => self.declaration(item).map_or(b"", |(attribute, _)| self.prefix_of(attribute)),
        }
    }

    fn may_have_prefix(&self, item: &Item) -> bool {
        self.model.is_xml() && self.model.class(item) & (ELEMENT | ATTRIBUTE) != 0
    }

    pub fn local_name(&self, item: &Item) -> &'a [u8] {
        if self.may_have_prefix(item) { split(self.name(item)).1 } else { self.name(item) }
    }

    pub fn namespace_uri(&self, item: &Item) -> Result<&[u8]> {
        let (prefix, _) = split(self.name(item));
        if !self.may_have_prefix(item) || prefix.is_empty() && self.model.class(item) == ATTRIBUTE {
            return Ok(b"");
        } else if prefix == XML_PREFIX {
            return Ok(XML_URI);
        }
        let all = self.declarations()?;
        for at in all.around(item) {
            self.model.budget.spend(1)?;
            if self.prefix_of(&all.attributes[at]) == prefix {
                return Ok(all.values.get(at));
            }
        }
        Ok(b"")
    }

    /// The namespace axis.
    pub fn namespaces(&self, contexts: &[Item], name: &Name) -> Result<Vec<Item>> {
        let (mut found, mut in_scope) = (Vec::new(), Vec::new());
        let passes = |prefix: &[u8]| match name {
            Name::Any => true,
            Name::Prefix(_) => false,
            Name::Exact(name) => name.as_bytes() == prefix,
        };
        for element in contexts.iter().filter(|item| self.model.is_xml() && self.model.class(item) == ELEMENT) {
            let all = self.declarations()?;
            for at in all.around(element) {
                in_scope.try_push((self.prefix_of(&all.attributes[at]), std::cmp::Reverse(at)))?;
            }
            self.model.budget.spend(1 + in_scope.len() as u64)?;
            in_scope.sort_unstable();
            in_scope.dedup_by_key(|(prefix, _)| *prefix);
            let node = |role| Item { end: element.node, depth: element.depth.wrapping_add(1), role, ..*element };
            if passes(XML_PREFIX) {
                found.try_push(node(XML_NAMESPACE))?;
            }
            for (prefix, at) in in_scope.drain(..) {
                if prefix != XML_PREFIX && passes(prefix) && !all.values.get(at.0).is_empty() {
                    let role = u32::try_from(at.0 + 1 + XML_NAMESPACE as usize);
                    found
                        .try_push(node(role.map_err(|_| Error::TooLarge { cause: "2^32 namespace declarations" })?))?;
                }
            }
        }
        item::normalize(&mut found);
        Ok(found)
    }

    /// The string-value of a namespace node.
    pub fn uri_of(&self, item: &Item) -> &[u8] {
        self.declaration(item).map_or(XML_URI, |(_, uri)| uri)
    }

    /// The string-values of any kind of items.
    pub fn values(&self, items: &[Item]) -> Result<Values> {
        let mut values = self.model.values(items)?;
        for (at, item) in items.iter().enumerate().filter(|(_, item)| item.is_namespace()) {
            values.set(at, self.uri_of(item))?;
        }
        Ok(values)
    }

    pub fn has_language(&self, item: &Item, wanted: &[u8]) -> Result<bool> {
        let all = once(&self.languages, || {
            self.model.require_values("attributes")?;
            Inherited::new(self.model, Labels::named(self.model.tree, ATTRIBUTE, b"@xml:lang"))
        })?;
        let parts = all.around(item).next().and_then(|at| all.values.get(at).split_at_checked(wanted.len()));
        Ok(parts.is_some_and(|(start, rest)| start.eq_ignore_ascii_case(wanted) && matches!(rest, [] | [b'-', ..])))
    }

    /// Appends the elements of some documents that have one of the IDs in a list.
    pub fn find_ids(&self, roots: &[Item], list: &[u8], found: &mut Vec<Item>) -> Result<()> {
        self.model.require_values("attributes")?;
        let all = &self.model.roots;
        let tables = once(&self.ids, || memory::collected(all.iter().map(|_| OnceCell::new())))?;
        for root in roots {
            let Some(table) = tables.get(all.partition_point(|other| other.node < root.node)) else { continue };
            let ids = once(table, || Ids::new(self.model, root))?;
            for id in strings::words(list) {
                self.model.budget.spend(1)?;
                ids.get(id).map_or(Ok(()), |element| found.try_push(element))?;
            }
        }
        Ok(())
    }

    /// Empty outside a collection.
    pub fn file(&self, item: &Item) -> Result<Vec<u8>> {
        let root = self.model.root_of(item);
        let is_file = self.model.tree.meaning(root.label).kind == Kind::File;
        if is_file { self.model.stored(root.node, root.label) } else { Ok(Vec::new()) }
    }
}
