//! Writes XML, with no added white space but a line feed after each root element.

use std::io::Write;

use super::namespaces::{Inherited, StandInPrefixes};
use super::output::{Hex, Output, Put};
use super::spellings::Spellings;
use super::xml_text::{Escaping, as_text, put_attribute, put_markup, put_text};
use super::{Tools, View};
use crate::kind::{Meaning, Source};
use crate::text::names::xml::is_name;
use crate::text::walk::Step;
use crate::{Error, Kind, Label, Node, Result};

/// What a label's nodes are, and what its two spellings hold.
#[derive(Clone, Copy, PartialEq)]
enum Role {
    /// The start of the start tag, and the end tag.
    Element,
    /// The name and the opening quote, on its own and after a space.
    Attribute,
    /// The text in content, and in an attribute.
    Text,
    StoredText,
    /// A comment, an instruction, a doctype or a declaration. The first spelling is an instruction's start.
    Markup(Kind),
    /// A document, a file or a collection.
    Container,
}

/// Where the output stands.
#[derive(Clone, Copy, PartialEq)]
enum Place {
    Content,
    StartTag,
    AttributeValue,
    /// Inside a node that has no children.
    ContentLeaf,
    AttributeLeaf,
}

/// Writes a tree that was read from XML. An attribute on its own is `name="value"`, and a text is
/// itself, escaped.
#[derive(Default)]
pub struct XmlWriter {
    spellings: Spellings<Role>,
    inherited: Inherited,
    /// Whether a tree that keeps no declaration has characters that only XML 1.1 allows, once that is known.
    needs_declaration: Option<bool>,
}

impl XmlWriter {
    pub fn write(&mut self, Tools { tree, walker, values, output }: &mut Tools, x: Node) -> Result<()> {
        let Self { spellings, inherited, needs_declaration } = self;
        if x == 0
            && tree.has_values()
            && !tree.is_packed()
            && *needs_declaration.get_or_insert_with(|| has_controls(tree))
        {
            output.put("<?xml version=\"1.1\"?>")?;
        }
        let escaping = Escaping { for_any_version: tree.is_packed() || *needs_declaration == Some(true) };
        let mut prefixes = (!tree.has_values()).then(StandInPrefixes::new);
        let (mut place, mut elements, mut after_root) = (Place::Content, 0u64, false);
        walker.walk(
            tree,
            x,
            None,
            #[inline(always)]
            |step, node, label| {
                if let (Step::Close, Place::ContentLeaf | Place::AttributeLeaf) = (step, place) {
                    place = if place == Place::ContentLeaf { Place::Content } else { Place::AttributeValue };
                    return Ok(());
                }
                if let (Step::Close, Place::AttributeValue) = (step, place) {
                    place = Place::StartTag;
                    return output.put("\"");
                }
                let spelling = spellings.get(label, |second, text| spell(tree, node, label, second, escaping, text))?;
                if let Step::Close = step {
                    if spelling.role == Role::Element {
                        if place == Place::StartTag {
                            output.put("/>")
                        } else {
                            spellings.put(&spelling, true, output)
                        }?;
                        prefixes.iter_mut().for_each(StandInPrefixes::close);
                        elements -= 1;
                        after_root = elements == 0;
                    }
                    place = Place::Content;
                    return Ok(());
                }
                let missing = Error::Unwritable { node, cause: "its value is missing" };
                let is_content = matches!(place, Place::Content | Place::StartTag) && spelling.role != Role::Attribute;
                if is_content {
                    output.put_start(&[b'>'; super::output::STEP], usize::from(place == Place::StartTag))?;
                    if std::mem::take(&mut after_root) {
                        output.put("\n")?;
                    }
                }
                place = match spelling.role {
                    Role::Text if is_content || place == Place::AttributeValue => {
                        spellings.put(&spelling, !is_content, output)?;
                        if is_content { Place::ContentLeaf } else { Place::AttributeLeaf }
                    }
                    Role::Element if is_content => {
                        spellings.put(&spelling, false, output)?;
                        match &mut prefixes {
                            Some(prefixes) => prefixes.open(tree.name(label).unwrap_or_default(), output)?,
                            None if node == x => inherited.put(tree, values, x, escaping, output)?,
                            None => {}
                        }
                        elements += 1;
                        Place::StartTag
                    }
                    Role::Attribute if place == Place::StartTag || node == x => {
                        spellings.put(&spelling, node != x, output)?;
                        Place::AttributeValue
                    }
                    Role::StoredText if is_content || place == Place::AttributeValue => {
                        put_text(node, values.get(node, label)?.ok_or(missing)?, !is_content, escaping, output)?;
                        if is_content { Place::ContentLeaf } else { Place::AttributeLeaf }
                    }
                    Role::Markup(kind) if is_content => {
                        spellings.put(&spelling, false, output)?;
                        put_markup(node, kind, values.get(node, label)?.ok_or(missing)?, output)?;
                        Place::ContentLeaf
                    }
                    Role::Container if is_content && elements == 0 => Place::Content,
                    _ => return Err(Error::Unwritable { node, cause: "XML has no place for it under its parent" }),
                };
                Ok(())
            },
        )?;
        output.put("\n")
    }
}

/// Writes one of the two spellings of a label.
fn spell(tree: &View, node: Node, label: Label, second: bool, escaping: Escaping, text: &mut Vec<u8>) -> Result<Role> {
    let Meaning { kind, name, value } = tree.meaning(label);
    let name = match name {
        Source::Label(name) => str::from_utf8(name).ok().filter(|name| is_name(name)),
        _ => None,
    };
    let (role, pieces) = match (kind, name, value) {
        (Kind::Element, Some(name), _) => (Role::Element, if second { ["</", name, ">"] } else { ["<", name, ""] }),
        (Kind::Attribute, Some(name), _) => (Role::Attribute, [if second { " " } else { "" }, name, "=\""]),
        (Kind::Text, _, Source::Label(value)) => {
            return put_text(node, value, second, escaping, text).map(|()| Role::Text);
        }
        (Kind::Text, ..) => (Role::StoredText, [""; 3]),
        (Kind::Instruction, Some(target), _) => (Role::Markup(kind), ["<?", target, ""]),
        (Kind::Comment | Kind::Doctype | Kind::Declaration, ..) => (Role::Markup(kind), [""; 3]),
        (Kind::Document | Kind::File | Kind::Collection, ..) => (Role::Container, [""; 3]),
        _ => return Err(Error::Unwritable { node, cause: "its name stands for no part of XML" }),
    };
    pieces.iter().try_for_each(|piece| text.put_bytes(piece.as_bytes())).map(|()| role)
}

/// Whether a label holds a control character. The labels of a document count from 0.
fn has_controls(tree: &View) -> bool {
    let is_control = |&byte: &u8| matches!(byte, 1..=8 | 0xb | 0xc | 0xe..=0x1f);
    let labels = 0..tree.stats().names.min(tree.as_bytes().len() as u64);
    labels
        .filter_map(|label| tree.name(label as Label))
        .any(|name| name.iter().fold(false, |any, byte| any | is_control(byte)))
}

/// Writes any tree. A node is an element of its own name if that is a plain XML name, and
/// otherwise `<node label="7" name="x"/>`. A stored value is an attribute.
pub fn write_outline(Tools { tree, walker, values, output }: &mut Tools, x: Node) -> Result<()> {
    let own_element = |label| tree.name(label).and_then(as_text).filter(|name| is_name(name) && !name.contains(':'));
    let mut in_start_tag = false;
    walker.walk(tree, x, None, |step, node, label| match step {
        Step::Open => {
            output.put(if std::mem::replace(&mut in_start_tag, true) { "><" } else { "<" })?;
            if let Some(name) = own_element(label) {
                output.put(name)?;
            } else {
                write!(output, "node label=\"{label}\"")?;
                put_any(node, ["name", "hex"], tree.name(label), output)?;
            }
            put_any(node, ["value", "value_hex"], values.get(node, label)?, output)
        }
        Step::Close if std::mem::take(&mut in_start_tag) => output.put("/>"),
        Step::Close => Ok(write!(output, "</{}>", own_element(label).unwrap_or("node"))?),
    })?;
    output.put("\n")
}

/// Writes bytes as an attribute: as text under the first name if XML can hold them, or else in hexadecimal.
fn put_any(node: Node, [plain, hex]: [&str; 2], bytes: Option<&[u8]>, output: &mut Output) -> Result<()> {
    match bytes {
        Some(text) if as_text(text).is_some() => {
            put_attribute(node, plain, text, Escaping { for_any_version: false }, output)
        }
        Some(bytes) => Ok(write!(output, " {hex}=\"{}\"", Hex(bytes))?),
        None => Ok(()),
    }
}
