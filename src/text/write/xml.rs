//! Writes XML, with no declaration and no added white space but a final line feed.

use std::collections::HashSet;
use std::io::Write;

use super::View;
use super::output::{Hex, Output};
use crate::text::names::TEXT;
use crate::text::names::xml::{ATTRIBUTE, is_char, is_name};
use crate::text::walk::{Step, walk};
use crate::{Error, Label, Node, Result};

/// The most ancestors and attributes that are searched for namespaces. A buffer of a few
/// kilobytes can put 2^60 of them above a small subtree.
const MAX_SEARCHED: u32 = 1 << 22;

/// What a node of an XML document is, with its name or text.
#[derive(Clone, Copy)]
enum Part<'t> {
    Element(&'t str),
    Attribute(&'t str),
    Text(&'t str),
}

impl<'t> Part<'t> {
    fn of(tree: &'t View, node: Node, label: Label) -> Result<Self> {
        let part = tree.name(label).and_then(as_text).and_then(|name| match *name.as_bytes().first()? {
            TEXT => Some(Self::Text(&name[1..])),
            ATTRIBUTE => is_name(&name[1..]).then(|| Self::Attribute(&name[1..])),
            _ => is_name(name).then_some(Self::Element(name)),
        });
        part.ok_or(Error::Unwritable { node, cause: "its name stands for no part of XML" })
    }

    fn at(tree: &'t View, node: Node) -> Result<Self> {
        Self::of(tree, node, tree.access(node)?)
    }
}

/// Where the output stands.
#[derive(Clone, Copy, PartialEq)]
enum Place {
    Content,
    StartTag,
    AttributeValue,
    /// Inside a text node, which has no children.
    Text {
        of_attribute: bool,
    },
}

/// Writes a tree that was read from XML. An attribute on its own is `name="value"`, and a text is
/// itself, escaped.
pub fn write_document(tree: &View, x: Node, output: &mut Output) -> Result<()> {
    let mut place = Place::Content;
    let mut prefixes = (!tree.has_values()).then(StandInPrefixes::default);
    walk(tree, x, |step, node, label| {
        place = match step {
            Step::Open => match (Part::of(tree, node, label)?, place) {
                (Part::Element(name), Place::Content | Place::StartTag) => {
                    output.put(if place == Place::StartTag { "><" } else { "<" })?;
                    output.put(name)?;
                    match &mut prefixes {
                        Some(prefixes) => prefixes.open(name, output)?,
                        None if node == x => put_inherited_namespaces(tree, x, output)?,
                        None => {}
                    }
                    Place::StartTag
                }
                (Part::Attribute(name), _) if place == Place::StartTag || node == x => {
                    write!(output, "{}{name}=\"", if node == x { "" } else { " " })?;
                    Place::AttributeValue
                }
                (Part::Text(text), Place::Content | Place::StartTag | Place::AttributeValue) => {
                    let of_attribute = place == Place::AttributeValue;
                    output.put(if place == Place::StartTag { ">" } else { "" })?;
                    put_escaped(text, of_attribute, output)?;
                    Place::Text { of_attribute }
                }
                _ => return Err(Error::Unwritable { node, cause: "XML has no place for it under its parent" }),
            },
            Step::Close => match place {
                Place::Text { of_attribute: true } => Place::AttributeValue,
                Place::Text { of_attribute: false } => Place::Content,
                Place::AttributeValue => {
                    output.put("\"")?;
                    Place::StartTag
                }
                Place::StartTag | Place::Content => {
                    put_end_tag(tree.name(label).unwrap_or_default(), place == Place::StartTag, output)?;
                    prefixes.iter_mut().for_each(StandInPrefixes::close);
                    Place::Content
                }
            },
        };
        Ok(())
    })?;
    output.put("\n")
}

/// Declares on `x` the namespaces that its ancestors declared for it.
fn put_inherited_namespaces(tree: &View, x: Node, output: &mut Output) -> Result<()> {
    if x == 0 {
        return Ok(());
    }
    let mut allowance = 0..MAX_SEARCHED;
    let mut count_one = || {
        let cause = "the search for inherited namespaces passes 2^22 ancestors and attributes";
        allowance.next().ok_or(Error::TooLarge { cause })
    };
    // Each step goes strictly one way, so a damaged buffer cannot make it loop.
    let mut declared = HashSet::new();
    let mut ancestor = Some(x);
    while let Some(element) = ancestor {
        count_one()?;
        let mut child = tree.first_child(element)?;
        while let Some(attribute) = child
            && let Part::Attribute(name) = Part::at(tree, attribute)?
        {
            count_one()?;
            declared.try_reserve(1)?;
            if (name == "xmlns" || name.starts_with("xmlns:"))
                && declared.insert(name)
                && element != x
                && let Some(value) = tree.first_child(attribute)?
                && let Part::Text(uri) = Part::at(tree, value)?
            {
                put_attribute(name, uri, output)?;
            }
            child = tree.next_sibling(attribute)?.filter(|&next| next > attribute);
        }
        ancestor = tree.parent(element)?.filter(|&parent| parent < element);
    }
    Ok(())
}

/// A tree without values has lost its namespace declarations, and most parsers refuse a prefix
/// that has none. So each prefix is bound to a stand-in where it first appears.
#[derive(Default)]
struct StandInPrefixes<'t> {
    in_scope: HashSet<&'t str>,
    /// Each prefix in scope, with the depth of the element that declared it.
    declarations: Vec<(&'t str, u64)>,
    depth: u64,
}

impl<'t> StandInPrefixes<'t> {
    fn open(&mut self, element: &'t str, output: &mut Output) -> Result<()> {
        self.depth += 1;
        let Some((prefix, _)) = element.split_once(':') else { return Ok(()) };
        self.in_scope.try_reserve(1)?;
        self.declarations.try_reserve(1)?;
        if !matches!(prefix, "" | "xml" | "xmlns") && self.in_scope.insert(prefix) {
            self.declarations.push((prefix, self.depth));
            write!(output, " xmlns:{prefix}=\"urn:tdag:prefix:{prefix}\"")?;
        }
        Ok(())
    }

    fn close(&mut self) {
        if let Some((prefix, _)) = self.declarations.pop_if(|(_, depth)| *depth == self.depth) {
            self.in_scope.remove(prefix);
        }
        self.depth = self.depth.saturating_sub(1);
    }
}

/// Writes any tree. A node is an element of its own name if that is a plain XML name, and
/// otherwise `<node label="7" name="x"/>`.
pub fn write_outline(tree: &View, x: Node, output: &mut Output) -> Result<()> {
    let own_element = |label| tree.name(label).and_then(as_text).filter(|name| is_name(name) && !name.contains(':'));
    let mut in_start_tag = false;
    walk(tree, x, |step, _, label| match step {
        Step::Open => {
            output.put(if std::mem::replace(&mut in_start_tag, true) { "><" } else { "<" })?;
            if let Some(name) = own_element(label) {
                return output.put(name);
            }
            write!(output, "node label=\"{label}\"")?;
            let Some(name) = tree.name(label) else { return Ok(()) };
            match as_text(name) {
                Some(name) => put_attribute("name", name, output),
                None => Ok(write!(output, " hex=\"{}\"", Hex(name))?),
            }
        }
        Step::Close => {
            put_end_tag(own_element(label).unwrap_or("node").as_bytes(), std::mem::take(&mut in_start_tag), output)
        }
    })?;
    output.put("\n")
}

/// The bytes as text, if XML can hold them.
fn as_text(bytes: &[u8]) -> Option<&str> {
    str::from_utf8(bytes).ok().filter(|text| text.chars().all(is_char))
}

fn put_end_tag(name: &[u8], is_empty: bool, output: &mut Output) -> Result<()> {
    if is_empty {
        return output.put("/>");
    }
    output.put("</")?;
    output.put(name)?;
    output.put(">")
}

fn put_attribute(name: &str, value: &str, output: &mut Output) -> Result<()> {
    write!(output, " {name}=\"")?;
    put_escaped(value, true, output)?;
    output.put("\"")
}

/// Escapes markup, and the white space that a parser would change.
fn put_escaped(text: &str, in_attribute: bool, output: &mut Output) -> Result<()> {
    let mut done = 0;
    for (at, byte) in text.bytes().enumerate() {
        let escape = match byte {
            b'&' => "&amp;",
            b'<' => "&lt;",
            b'>' => "&gt;",
            b'\r' => "&#13;",
            b'"' if in_attribute => "&quot;",
            b'\n' if in_attribute => "&#10;",
            b'\t' if in_attribute => "&#9;",
            _ => continue,
        };
        output.put(&text[done..at])?;
        output.put(escape)?;
        done = at + 1;
    }
    output.put(&text[done..])
}
