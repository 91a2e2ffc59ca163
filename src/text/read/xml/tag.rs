//! A start tag's attributes: checked always, and added to the tree if values are kept.

use std::ops::Range;

use quick_xml::events::attributes::{AttrError, Attributes};

use super::doctype::{AttributeList, Doctype};
use super::entities::Expansion;
use super::scanner::SPACE;
use crate::Result;
use crate::compress::ShapeBuilder as Builder;
use crate::memory::TryPush;
use crate::text::names::TEXT;
use crate::text::names::xml::{ATTRIBUTE, is_name};
use crate::text::read::MarkedName;
use crate::text::read::fault::{Excerpt, Fault, Parsed, syntax};

/// Holds buffers that serve one tag after another.
#[derive(Default)]
pub struct TagReader {
    /// Where in the tag each attribute's name is.
    keys: Vec<Range<usize>>,
    value: String,
    name: MarkedName,
}

impl TagReader {
    /// `tag` is what stands between the brackets, and starts with the name `element`.
    pub fn read_attributes(
        &mut self,
        tag: &str,
        element: &str,
        doctype: &Doctype,
        expansion: &mut Expansion,
        mut builder: Option<&mut Builder>,
    ) -> Parsed<()> {
        let declared = builder.as_ref().and_then(|_| doctype.attributes.get(element));
        let offset_of = |part: &str| part.as_ptr().addr() - tag.as_ptr().addr();
        let check_space = |at: usize| match tag[at..].chars().next().filter(|c| !SPACE.contains(c)) {
            Some(found) => Err(syntax!(at, "expected a space or the end of the tag, found {found:?}")),
            None => Ok(()),
        };
        check_space(element.len())?;
        self.keys.clear();
        // The parser's own search for repeats allocates beyond our control.
        for attribute in Attributes::new(tag, element.len()).with_checks(false) {
            let attribute = attribute.map_err(explain)?;
            let key: &str = attribute.key.as_ref();
            let at = offset_of(key);
            if !is_name(key) {
                return Err(syntax!(at, "\"{}\" is not a valid name for an attribute", Excerpt(key)));
            }
            self.keys.try_push(at..at + key.len())?;

            self.value.clear();
            let outcome =
                expansion.attribute_value(&attribute.value, doctype, builder.is_some().then_some(&mut self.value));
            outcome.map_err(|fault| fault.shifted(offset_of(&attribute.value)))?;
            check_space(offset_of(&attribute.value) + attribute.value.len() + 1)?;
            if let Some(builder) = &mut builder {
                add(&mut self.name, key, &self.value, declared, builder)?;
            }
        }

        let key = |range: &Range<usize>| &tag[range.clone()];
        self.keys.sort_unstable_by_key(|range| (key(range), range.start));
        if let Some([_, again]) = self.keys.windows(2).find(|pair| key(&pair[0]) == key(&pair[1])) {
            return Err(syntax!(again.start, "the attribute {} is given twice", Excerpt(key(again))));
        }

        let Some((list, builder)) = declared.zip(builder) else { return Ok(()) };
        for (name, value) in &list.defaults {
            if self.keys.binary_search_by_key(&name.as_str(), key).is_err() {
                let outcome = expansion.spend(name.len() + value.len() + " =\"\"".len());
                outcome.map_err(|fault| fault.noted(None, format_args!("in the default of {}", Excerpt(name))))?;
                add(&mut self.name, name, value, declared, builder)?;
            }
        }
        Ok(())
    }
}

fn add(
    name: &mut MarkedName,
    key: &str,
    value: &str,
    declared: Option<&AttributeList>,
    builder: &mut Builder,
) -> Result<()> {
    builder.open_named(name.start(ATTRIBUTE)?.append(key.as_bytes())?.as_bytes())?;
    name.start(TEXT)?;
    if declared.and_then(|list| list.is_tokens.get(key)) == Some(&true) {
        for (index, token) in value.split(' ').filter(|token| !token.is_empty()).enumerate() {
            name.append(if index > 0 { b" " } else { b"" })?.append(token.as_bytes())?;
        }
    } else {
        name.append(value.as_bytes())?;
    }
    builder.open_named(name.as_bytes())?;
    builder.close()?;
    builder.close()
}

fn explain(error: AttrError) -> Fault {
    match error {
        AttrError::ExpectedEq(at) => syntax!(at, "expected = after an attribute's name, or > before it"),
        AttrError::ExpectedValue(at) | AttrError::UnquotedValue(at) => {
            syntax!(at, "an attribute needs a value in quotes")
        }
        AttrError::ExpectedQuote(at, _) => syntax!(at, "an attribute's value lacks its closing quote"),
        AttrError::Duplicated(at, _) => syntax!(at, "an attribute is given twice"),
    }
}
