//! The namespace declarations that a subtree needs to stand on its own.

use std::io::Write;

use super::View;
use super::output::Output;
use super::xml_text::{Escaping, put_attribute};
use crate::hash::{Map, hasher, out_of_memory};
use crate::kind::{Meaning, Source};
use crate::memory::{self, TryPush};
use crate::text::names::xml::is_name;
use crate::values::ValueReader;
use crate::{Error, Kind, Label, Node, Result};

/// The most ancestors and attributes that are searched for namespaces. A buffer of a few
/// kilobytes can put 2^60 of them above a small subtree.
const MAX_SEARCHED: u32 = 1 << 22;

/// Among up to this many names, it pays to look whether any declares a namespace.
const FEW_NAMES: u64 = 1 << 16;

/// The declarations of the element written last and of its ancestors, most of which the next one shares.
#[derive(Default)]
pub struct Inherited {
    /// From the root down: each element, the node after it, and the declarations above it.
    elements: Vec<(Node, Node, usize)>,
    /// The attributes, those of one element from last to first.
    declarations: Vec<(Node, Label)>,
    searches: u64,
    is_there_none: bool,
}

/// The name of an attribute that declares a namespace.
fn declaration<'t>(meaning: Meaning<'t>) -> Option<&'t str> {
    let Meaning { kind: Kind::Attribute, name: Source::Label(name), .. } = meaning else { return None };
    str::from_utf8(name).ok().filter(|name| *name == "xmlns" || name.starts_with("xmlns:") && is_name(name))
}

impl Inherited {
    /// Declares on `x` the namespaces that its ancestors declared for it.
    pub fn put(
        &mut self,
        tree: &View,
        values: &mut ValueReader,
        x: Node,
        escaping: Escaping,
        output: &mut Output,
    ) -> Result<()> {
        self.searches += 1;
        if self.searches == 64 && tree.is_packed() && tree.stats().names <= FEW_NAMES {
            self.is_there_none =
                (0..tree.stats().names).all(|label| declaration(tree.meaning(label as Label)).is_none());
        }
        if x == 0 || self.is_there_none {
            return Ok(());
        }
        self.move_to(tree, x).inspect_err(|_| *self = Self::default())?;
        let own = self.elements.last().map_or(0, |&(.., above)| above);
        if own == 0 {
            return Ok(());
        }
        let mut declared = Map::with_hasher(hasher());
        declared.try_reserve(self.declarations.len()).map_err(out_of_memory)?;
        for (index, &(attribute, label)) in self.declarations.iter().enumerate().rev() {
            let Some(name) = declaration(tree.meaning(label)) else { continue };
            if declared.insert(label, ()).is_none() && index < own && tree.first_child(attribute)?.is_some() {
                let (node, label) = (attribute + 1, tree.access(attribute + 1)?);
                let uri = match tree.meaning(label).value {
                    Source::Label(uri) => Some(uri),
                    _ => values.get(node, label)?,
                };
                uri.map_or(Ok(()), |uri| put_attribute(node, name, uri, escaping, output))?;
            }
        }
        Ok(())
    }

    /// Each step goes strictly one way, so a damaged buffer cannot make it loop.
    fn move_to(&mut self, tree: &View, x: Node) -> Result<()> {
        let mut allowance = 0..MAX_SEARCHED;
        let mut count_one = || {
            let cause = "the search for inherited namespaces passes 2^22 ancestors and attributes";
            allowance.next().ok_or(Error::TooLarge { cause })
        };
        while let Some((.., above)) = self.elements.pop_if(|&mut (element, end, _)| !(element + 1..end).contains(&x)) {
            self.declarations.truncate(above);
        }
        let (known, mut new) = (self.elements.last().map(|&(element, ..)| element), memory::filled(1, x)?);
        while let Some(&element) = new.last()
            && let Some(parent) = tree.parent(element)?.filter(|&parent| parent < element && Some(parent) > known)
        {
            count_one()?;
            new.try_push(parent)?;
        }
        for &element in new.iter().rev() {
            let above = self.declarations.len();
            self.elements.try_push((element, element.saturating_add(tree.size(element)?), above))?;
            let mut child = tree.first_child(element)?;
            while let Some(attribute) = child
                && let label = tree.access(attribute)?
                && let meaning @ Meaning { kind: Kind::Attribute, .. } = tree.meaning(label)
            {
                count_one()?;
                if declaration(meaning).is_some() {
                    self.declarations.try_push((attribute, label))?;
                }
                child = tree.next_sibling(attribute)?.filter(|&next| next > attribute);
            }
            self.declarations[above..].reverse();
        }
        Ok(())
    }
}

/// A tree without values has lost its namespace declarations, and most parsers refuse a prefix
/// that has none. So each prefix is bound to a stand-in where it first appears.
pub struct StandInPrefixes<'t> {
    in_scope: Map<&'t str, ()>,
    /// Each prefix in scope, with the depth of the element that declared it.
    declarations: Vec<(&'t str, u64)>,
    depth: u64,
}

impl<'t> StandInPrefixes<'t> {
    pub fn new() -> Self {
        Self { in_scope: Map::with_hasher(hasher()), declarations: Vec::new(), depth: 0 }
    }

    pub fn open(&mut self, element: &'t [u8], output: &mut Output) -> Result<()> {
        self.depth += 1;
        let colon = element.iter().position(|&byte| byte == b':');
        let Some(prefix) = colon.and_then(|colon| str::from_utf8(&element[..colon]).ok()) else { return Ok(()) };
        self.in_scope.try_reserve(1).map_err(out_of_memory)?;
        self.declarations.try_reserve(1)?;
        if !matches!(prefix, "" | "xml" | "xmlns") && self.in_scope.insert(prefix, ()).is_none() {
            self.declarations.push((prefix, self.depth));
            write!(output, " xmlns:{prefix}=\"urn:tdag:prefix:")?;
            for byte in prefix.bytes() {
                if byte.is_ascii() { output.write_all(&[byte]) } else { write!(output, "%{byte:02X}") }?;
            }
            output.put("\"")?;
        }
        Ok(())
    }

    pub fn close(&mut self) {
        if let Some((prefix, _)) = self.declarations.pop_if(|(_, depth)| *depth == self.depth) {
            self.in_scope.remove(prefix);
        }
        self.depth = self.depth.saturating_sub(1);
    }
}
