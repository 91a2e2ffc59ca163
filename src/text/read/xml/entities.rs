//! References to characters and entities, and the limits on what they expand to.

use super::scanner::Declaration;
use super::xhtml;
use crate::Result;
use crate::hash::{Map, hasher};
use crate::kind::UNRESOLVED;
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

pub const LESS_THAN_IN_VALUE: &str = "< inside an attribute's value; write &lt; or close the quote";

/// All that gives a document's references their meaning.
pub struct Entities {
    pub declared: Map<String, Entity>,
    /// Whether an external DTD or parameter entity may declare more.
    pub has_unread_parts: bool,
    pub declaration: Declaration,
}

impl Entities {
    pub fn new(declaration: Declaration) -> Self {
        Self { declared: Map::with_hasher(hasher()), has_unread_parts: false, declaration }
    }
}

pub enum Entity {
    /// The replacement text.
    Internal(String),
    External,
}

/// What stands between `&` and `;`.
pub enum Reference<'a> {
    Char(char),
    Named(&'a str),
}

impl<'a> Reference<'a> {
    /// The reference that `text` starts with, and its length.
    pub fn parse(text: &'a str, declaration: Declaration) -> Parsed<(Self, usize)> {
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
        let shown = Excerpt(&text[..length]);
        match code.and_then(char::from_u32) {
            Some(c) if is_char(c) => Ok((Self::Char(c), length)),
            Some(c @ '\u{1}'..' ') if declaration.is_1_1 => Ok((Self::Char(c), length)),
            Some('\u{1}'..' ') => Err(syntax!(0, "XML 1.0 does not allow the character {shown}; version 1.1 does")),
            _ => Err(syntax!(0, "XML does not allow the character {shown}")),
        }
    }
}

pub enum Meaning<'a> {
    Char(char),
    Entity {
        name: &'a str,
        text: &'a str,
    },
    /// The name of an entity that only an unread DTD could declare.
    Unresolved(&'a str),
}

/// Appends a reference as it was written, but for the mark that tells it from an ampersand.
pub fn append_unresolved(text: &mut String, name: &str) -> Result<()> {
    [char::from(UNRESOLVED).encode_utf8(&mut [0; 4]), name, ";"].iter().try_for_each(|part| append(text, part))
}

/// The references that could not be resolved.
pub struct Unresolved {
    /// The name in the first one, and how much of the document comes before the token that has it.
    pub name: String,
    pub offset: u64,
    pub count: u64,
}

/// The entities being expanded, and the budget left for more.
pub struct Expansion {
    /// The bytes of the document that were read, without and with the last token.
    read: (u64, u64),
    spent: u64,
    /// An identity for each open entity, outermost first.
    open: [usize; MAX_NESTING],
    depth: usize,
    pub unresolved: Option<Unresolved>,
}

impl Expansion {
    pub fn new() -> Self {
        Self { read: (0, 0), spent: 0, open: [0; MAX_NESTING], depth: 0, unresolved: None }
    }

    /// The bytes of the document that were read.
    pub fn read(&self) -> u64 {
        self.read.1
    }

    /// Notes that a token was read. Only the document's own add to the budget.
    #[inline(always)]
    pub fn earn(&mut self, bytes: usize) {
        if self.depth == 0 {
            self.read = (self.read.1, self.read.1 + bytes as u64);
        }
    }

    pub fn spend(&mut self, bytes: usize) -> Parsed<()> {
        self.spent += bytes as u64;
        if self.spent > FREE_EXPANSION.saturating_add(self.read().saturating_mul(EXPANSION_PER_BYTE)) {
            let free = FREE_EXPANSION >> 20;
            return Err(Fault::limit(
                0,
                format_args!(
                    "entity expansion passes its limit of {free} MiB plus {EXPANSION_PER_BYTE} times the document read so far"
                ),
            ));
        }
        Ok(())
    }

    /// A reference `matters` unless it is in an attribute whose value is not kept.
    pub fn resolve<'a>(
        &mut self,
        reference: &Reference<'a>,
        entities: &'a Entities,
        matters: bool,
    ) -> Parsed<Meaning<'a>> {
        let name = match *reference {
            Reference::Char(c) => return Ok(Meaning::Char(c)),
            Reference::Named("lt") => return Ok(Meaning::Char('<')),
            Reference::Named("gt") => return Ok(Meaning::Char('>')),
            Reference::Named("amp") => return Ok(Meaning::Char('&')),
            Reference::Named("apos") => return Ok(Meaning::Char('\'')),
            Reference::Named("quot") => return Ok(Meaning::Char('"')),
            Reference::Named(name) => name,
        };
        let shown = Excerpt(name);
        match (entities.declared.get(name), xhtml::character(name)) {
            (Some(Entity::Internal(text)), _) => Ok(Meaning::Entity { name, text }),
            (Some(Entity::External), _) => Err(syntax!(
                0,
                "&{shown}; is an external entity, and those are never read; if you trust the document, expand it first \
                 with xmllint --noent"
            )),
            _ if !entities.has_unread_parts => Err(syntax!(0, "the entity &{shown}; is not declared")),
            (None, Some(c)) => Ok(Meaning::Char(c)),
            _ if entities.declaration.is_standalone && matters => {
                Err(syntax!(0, "the entity &{shown}; is not declared, although the document says standalone=\"yes\""))
            }
            _ => {
                let first = Unresolved { name: String::new(), offset: self.read.0, count: 0 };
                let unresolved = self.unresolved.get_or_insert(first);
                if unresolved.count == 0 {
                    append(&mut unresolved.name, name)?;
                }
                unresolved.count += 1;
                Ok(Meaning::Unresolved(name))
            }
        }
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
    pub fn attribute_value(&mut self, raw: &str, entities: &Entities, mut output: Option<&mut String>) -> Parsed<()> {
        let mut at = 0;
        loop {
            let special = raw.as_bytes()[at..].iter().position(|byte| matches!(byte, b'&' | b'<' | ..b' '));
            let end = special.map_or(raw.len(), |length| at + length);
            if let Some(output) = &mut output {
                append(output, &raw[at..end])?;
            }
            let (reference, length) = match raw.as_bytes().get(end) {
                None => return Ok(()),
                Some(b'<') => return Err(syntax!(end, "{LESS_THAN_IN_VALUE}")),
                Some(b'&') => {
                    Reference::parse(&raw[end..], entities.declaration).map_err(|fault| fault.shifted(end))?
                }
                Some(_) => (Reference::Char(' '), 1),
            };
            self.attribute_reference(&reference, entities, output.as_deref_mut())
                .map_err(|fault| fault.shifted(end))?;
            at = end + length;
        }
    }

    fn attribute_reference(
        &mut self,
        reference: &Reference,
        entities: &Entities,
        output: Option<&mut String>,
    ) -> Parsed<()> {
        match self.resolve(reference, entities, output.is_some())? {
            Meaning::Unresolved(name) => Ok(output.map_or(Ok(()), |output| append_unresolved(output, name))?),
            Meaning::Char(c) => Ok(output.map_or(Ok(()), |output| append(output, c.encode_utf8(&mut [0; 4])))?),
            Meaning::Entity { name, text } => {
                self.enter(name, text)?;
                let outcome = self.attribute_value(text, entities, output);
                self.leave(name, outcome)
            }
        }
    }
}
