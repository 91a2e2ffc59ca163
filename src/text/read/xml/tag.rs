//! Start tags. Their attributes are always checked, and go to the sink if values are kept.

use std::ops::Range;

use super::doctype::{AttributeList, Doctype};
use super::entities::{Expansion, LESS_THAN_IN_VALUE};
use super::scanner::{SPACE, space_length};
use crate::Result;
use crate::memory::TryPush;
use crate::sink::Sink;
use crate::text::names::xml::leading_name;
use crate::text::read::append;
use crate::text::read::fault::{Excerpt, Fault, Parsed, syntax};
use crate::text::read::scan::plain_length;

/// Up to this many attributes, comparing all pairs finds a repeat sooner than sorting does.
const FEW: usize = 12;

pub struct Tag<'t> {
    pub name: &'t str,
    pub length: usize,
    pub is_empty: bool,
}

/// Where an attribute's parts are in its tag.
struct Attribute {
    key: Range<usize>,
    value: Range<usize>,
    /// Whether the value means what it says: it has no reference, tab or line end.
    is_plain: bool,
}

/// Holds buffers that serve one tag after another.
pub struct TagReader {
    keeps_values: bool,
    /// Those of the last tag.
    attributes: Vec<Attribute>,
    value: String,
    tokens: String,
}

impl TagReader {
    pub fn new(keeps_values: bool) -> Self {
        Self { keeps_values, attributes: Vec::new(), value: String::new(), tokens: String::new() }
    }

    /// Finds the parts of the tag that `text` starts with. `None` if the text ends first.
    #[inline(always)]
    pub fn parse<'t>(&mut self, text: &'t str) -> Parsed<Option<Tag<'t>>> {
        let (bytes, name) = (text.as_bytes(), leading_name(&text[1..]));
        if name.is_empty() && text.len() > 1 {
            return Err(syntax!(0, "< must be followed by the name of an element; write &lt; for the character"));
        }
        self.attributes.clear();
        let mut at = 1 + name.len();
        loop {
            let space = space_length(&bytes[at..]);
            at += space;
            match bytes[at..] {
                [b'>', ..] => return Ok(Some(Tag { name, length: at + 1, is_empty: false })),
                [b'/', b'>', ..] => return Ok(Some(Tag { name, length: at + 2, is_empty: true })),
                [] | [b'/'] => return Ok(None),
                _ if space == 0 => return Err(misplaced(text, at, "a space or the end of the tag")),
                _ => {}
            }
            let Some(attribute) = parse_attribute(text, at)? else { return Ok(None) };
            at = attribute.value.end + 1;
            self.attributes.try_push(attribute)?;
        }
    }

    /// Takes in the attributes of the last tag, which `text` starts with, and then the defaults.
    #[inline(always)]
    pub fn send_attributes(
        &mut self,
        text: &str,
        element: &str,
        doctype: &Doctype,
        expansion: &mut Expansion,
        sink: &mut dyn Sink,
    ) -> Parsed<()> {
        let declared = if self.keeps_values { doctype.attributes_of(element) } else { None };
        let key = |attribute: &Attribute| &text.as_bytes()[attribute.key.clone()];
        for attribute in &self.attributes {
            let mut value = &text[attribute.value.clone()];
            if !attribute.is_plain {
                self.value.clear();
                let output = self.keeps_values.then_some(&mut self.value);
                let outcome = expansion.attribute_value(value, &doctype.entities, output);
                outcome.map_err(|fault| fault.shifted(attribute.value.start))?;
                value = &self.value;
            }
            if declared.is_some() {
                value = normalised(&text[attribute.key.clone()], value, declared, &mut self.tokens)?;
            }
            sink.attribute(key(attribute), value.as_bytes())?;
        }

        let defaults = declared.map_or(&[][..], |list| &list.defaults);
        let all = &mut self.attributes;
        let repeated = if all.len() <= FEW && defaults.is_empty() {
            (1..all.len()).find(|&index| all[..index].iter().any(|earlier| key(earlier) == key(&all[index])))
        } else {
            all.sort_unstable_by_key(|attribute| (key(attribute), attribute.key.start));
            (1..all.len()).find(|&index| key(&all[index - 1]) == key(&all[index]))
        };
        if let Some(again) = repeated.map(|index| all[index].key.clone()) {
            return Err(syntax!(again.start, "the attribute {} is given twice", Excerpt(&text[again.clone()])));
        }

        for (name, value) in defaults {
            if all.binary_search_by_key(&name.as_bytes(), key).is_err() {
                let outcome = expansion.spend(name.len() + value.len() + " =\"\"".len());
                outcome.map_err(|fault| fault.noted(None, format_args!("in the default of {}", Excerpt(name))))?;
                sink.attribute(name.as_bytes(), normalised(name, value, declared, &mut self.tokens)?.as_bytes())?;
            }
        }
        Ok(())
    }
}

/// The attribute at `start`, or `None` if the text ends first.
#[inline(always)]
fn parse_attribute(text: &str, start: usize) -> Parsed<Option<Attribute>> {
    let bytes = text.as_bytes();
    let key = start..start + leading_name(&text[start..]).len();
    let mut at = key.end + space_length(&bytes[key.end..]);
    match bytes.get(at) {
        None => return Ok(None),
        Some(b'=') if !key.is_empty() => at += 1 + space_length(&bytes[at + 1..]),
        Some(_) => return Err(odd_key(text, key, at)),
    }
    let quote = match bytes.get(at) {
        None => return Ok(None),
        Some(&quote @ (b'"' | b'\'')) => quote,
        Some(_) => return Err(syntax!(at, "an attribute needs a value in quotes")),
    };
    let (mut value, mut is_plain) = (at + 1..at + 1, true);
    loop {
        value.end += plain_length(&bytes[value.end..], [quote, b'&', b'<'], b' ');
        match bytes.get(value.end) {
            None => return Ok(None),
            Some(&byte) if byte == quote => return Ok(Some(Attribute { key, value, is_plain })),
            Some(b'<') => return Err(syntax!(value.end, "{LESS_THAN_IN_VALUE}")),
            Some(_) => (value.end, is_plain) = (value.end + 1, false),
        }
    }
}

/// No `=` follows the name at `key`, but the character at `next`.
#[cold]
fn odd_key(text: &str, key: Range<usize>, next: usize) -> Fault {
    let written = text[key.start..].split(|c| SPACE.contains(&c) || "=/<>".contains(c)).next().unwrap_or_default();
    match written.len() {
        0 => misplaced(text, next, "an attribute or the end of the tag"),
        length if length == key.len() => syntax!(next, "expected = after an attribute's name, or > before it"),
        _ => syntax!(key.start, "\"{}\" is not a valid name for an attribute", Excerpt(written)),
    }
}

#[cold]
fn misplaced(text: &str, at: usize, expected: &str) -> Fault {
    match text[at..].chars().next().unwrap_or_default() {
        '<' => syntax!(at, "< inside a tag; a quote or > is missing before it"),
        found => syntax!(at, "expected {expected}, found {found:?}"),
    }
}

/// Collapses the spaces of a value that is declared to be tokens.
fn normalised<'v>(
    key: &str,
    value: &'v str,
    declared: Option<&AttributeList>,
    room: &'v mut String,
) -> Result<&'v str> {
    if !value.contains(' ') || declared.and_then(|list| list.is_tokens.get(key)) != Some(&true) {
        return Ok(value);
    }
    room.clear();
    for token in value.split(' ').filter(|token| !token.is_empty()) {
        append(room, if room.is_empty() { "" } else { " " })?;
        append(room, token)?;
    }
    Ok(room)
}
