//! References to characters and entities, and the limits on what they expand to.

use quick_xml::escape::resolve_xml_entity;

use super::doctype::{Doctype, Entity};
use super::xhtml;
use crate::text::names::xml::{is_char, leading_name};
use crate::text::read::append;
use crate::text::read::fault::{Excerpt, Fault, Parsed, syntax};

/// Any document may expand to this many bytes,
const FREE_EXPANSION: u64 = 16 << 20;
/// and to this many more for each byte read so far, which leaves room for large dictionaries that
/// spell out a phrase for each short reference.
const EXPANSION_PER_BYTE: u64 = 32;
/// What a reference counts for besides its text. Following one takes as long as copying many bytes.
const REFERENCE_COST: usize = 32;
/// How deep entities may nest. Expansion recurses, so this bounds the stack.
const MAX_NESTING: usize = 32;

/// What stands between `&` and `;`.
pub enum Reference<'a> {
    Char(char),
    Named(&'a str),
}

impl<'a> Reference<'a> {
    /// The reference that `text` starts with, and its length.
    pub fn parse(text: &'a str) -> Parsed<(Self, usize)> {
        let body = &text[1..];
        let Some(number) = body.strip_prefix('#') else {
            let name = leading_name(body);
            if name.is_empty() || !body[name.len()..].starts_with(';') {
                return Err(syntax!(
                    0,
                    "& must start a reference that ends in a semicolon; write &amp; for the character"
                ));
            }
            return Ok((Self::Named(name), name.len() + 2));
        };
        let (digits, radix) = number.strip_prefix('x').map_or((number, 10), |digits| (digits, 16));
        let after = digits.trim_start_matches(|c: char| c.is_digit(radix));
        if after.len() == digits.len() || !after.starts_with(';') {
            return Err(syntax!(0, "a character reference looks like &#233; or &#xE9;"));
        }
        let length = text.len() - after.len() + 1;
        let code = u32::from_str_radix(&digits[..digits.len() - after.len()], radix).ok();
        match code.and_then(char::from_u32).filter(|&c| is_char(c)) {
            Some(c) => Ok((Self::Char(c), length)),
            None => Err(syntax!(0, "XML does not allow the character {}", Excerpt(&text[..length]))),
        }
    }

    /// `unknown` stands for an entity that only an unread DTD could declare. Without it, such a
    /// reference is refused.
    pub fn resolve<'d>(&self, doctype: &'d Doctype, unknown: Option<char>) -> Parsed<Meaning<'d>> {
        let name = match *self {
            Self::Char(c) => return Ok(Meaning::Char(c)),
            Self::Named(name) => name,
        };
        if let Some(c) = resolve_xml_entity(name).and_then(|text| text.chars().next()) {
            return Ok(Meaning::Char(c));
        }
        let shown = Excerpt(name);
        match doctype.entities.get_key_value(name) {
            Some((name, Entity::Internal(text))) => Ok(Meaning::Entity { name, text }),
            Some((_, Entity::External)) => Err(syntax!(
                0,
                "&{shown}; is an external entity, and those are never read; if you trust the document, expand it first \
                 with xmllint --noent"
            )),
            None if !doctype.has_unread_parts => Err(syntax!(0, "the entity &{shown}; is not declared")),
            None => xhtml::character(name).or(unknown).map(Meaning::Char).ok_or_else(|| {
                syntax!(
                    0,
                    "the entity &{shown}; is not declared in the document, and external DTDs are never read; if you trust \
                     the document, expand it first with xmllint --noent --loaddtd"
                )
            }),
        }
    }
}

pub enum Meaning<'d> {
    Char(char),
    Entity { name: &'d str, text: &'d str },
}

/// The entities being expanded, and the budget left for more.
pub struct Expansion {
    budget: u64,
    /// An identity for each open entity, outermost first.
    open: [usize; MAX_NESTING],
    depth: usize,
}

impl Expansion {
    pub fn new() -> Self {
        Self { budget: FREE_EXPANSION, open: [0; MAX_NESTING], depth: 0 }
    }

    pub fn is_inside_entity(&self) -> bool {
        self.depth > 0
    }

    /// Notes that text was read. Only the document's own adds to the budget.
    pub fn earn(&mut self, bytes: usize) {
        if !self.is_inside_entity() {
            self.budget = self.budget.saturating_add(bytes as u64 * EXPANSION_PER_BYTE);
        }
    }

    pub fn spend(&mut self, bytes: usize) -> Parsed<()> {
        self.budget = self.budget.checked_sub(bytes as u64).ok_or_else(|| {
            let free = FREE_EXPANSION >> 20;
            Fault::limit(0, format_args!(
                "entity expansion passes its limit of {free} MiB plus {EXPANSION_PER_BYTE} times the document read so far"
            ))
        })?;
        Ok(())
    }

    /// Starts on an entity's `text`, whose address tells it from every other open entity.
    pub fn enter(&mut self, name: &str, text: &str) -> Parsed<()> {
        let identity = text.as_ptr().addr();
        if self.open[..self.depth].contains(&identity) {
            return Err(syntax!(0, "the entity {} refers to itself", Excerpt(name)));
        }
        self.spend(REFERENCE_COST + text.len())?;
        let slot = self.open.get_mut(self.depth);
        *slot.ok_or_else(|| Fault::limit(0, format_args!("entities may not nest more than {MAX_NESTING} deep")))? =
            identity;
        self.depth += 1;
        Ok(())
    }

    /// Ends an entity. A fault inside it is moved to the reference that the document shows.
    pub fn leave(&mut self, name: &str, outcome: Parsed<()>) -> Parsed<()> {
        self.depth -= 1;
        match outcome {
            Err(fault) if self.depth == 0 => Err(fault.noted(Some(0), format_args!("in the entity {}", Excerpt(name)))),
            outcome => outcome,
        }
    }

    /// Checks an attribute's value as written. If there is an `output`, appends the value with its
    /// references resolved and its white space turned into spaces.
    pub fn attribute_value(&mut self, raw: &str, doctype: &Doctype, mut output: Option<&mut String>) -> Parsed<()> {
        let mut at = 0;
        loop {
            let special = raw.as_bytes()[at..].iter().position(|byte| matches!(byte, b'&' | b'<' | ..b' '));
            let end = special.map_or(raw.len(), |length| at + length);
            if let Some(output) = &mut output {
                append(output, &raw[at..end])?;
            }
            let (reference, length) = match raw.as_bytes().get(end) {
                None => return Ok(()),
                Some(b'<') => return Err(syntax!(end, "< inside an attribute's value; write &lt; or close the quote")),
                Some(b'&') => Reference::parse(&raw[end..]).map_err(|fault| fault.shifted(end))?,
                Some(_) => (Reference::Char(' '), 1),
            };
            self.attribute_reference(&reference, doctype, output.as_deref_mut()).map_err(|fault| fault.shifted(end))?;
            at = end + length;
        }
    }

    fn attribute_reference(
        &mut self,
        reference: &Reference,
        doctype: &Doctype,
        output: Option<&mut String>,
    ) -> Parsed<()> {
        // An unknown entity here cannot hide elements, so it matters only if the value is kept.
        match reference.resolve(doctype, output.is_none().then_some(' '))? {
            Meaning::Char(c) => Ok(output.map_or(Ok(()), |output| append(output, c.encode_utf8(&mut [0; 4])))?),
            Meaning::Entity { name, text } => {
                self.enter(name, text)?;
                let outcome = self.attribute_value(text, doctype, output);
                self.leave(name, outcome)
            }
        }
    }
}
