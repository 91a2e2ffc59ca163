//! The document type declaration. Its internal subset is checked, and what changes the content is
//! kept: entities, and the defaults and types of attributes. Nothing external is read.

use super::entities::{Entities, Entity, Expansion, Reference};
use super::scanner::{Declaration, Scanner};
use crate::Result;
use crate::hash::{Map, hasher, out_of_memory};
use crate::memory::TryPush;
use crate::text::read::append;
use crate::text::read::fault::{Parsed, syntax};

pub struct Doctype {
    /// Whether the document has a doctype at all.
    pub is_declared: bool,
    pub entities: Entities,
    /// By the name of the element.
    attributes: Map<String, AttributeList>,
}

pub struct AttributeList {
    /// For each declared attribute, whether its value is tokens, between which spaces collapse.
    pub is_tokens: Map<String, bool>,
    /// Names and values, in the order of their declarations.
    pub defaults: Vec<(String, String)>,
}

impl Doctype {
    /// The rules of a document without a doctype.
    pub fn absent(declaration: Declaration) -> Self {
        Self { is_declared: false, entities: Entities::new(declaration), attributes: Map::with_hasher(hasher()) }
    }

    /// `text` is the whole doctype.
    pub fn parse(text: &str, declaration: Declaration, expansion: &mut Expansion) -> Parsed<Self> {
        let doctype = Self { is_declared: true, ..Self::absent(declaration) };
        let mut parser = Parser { doctype, parameters: Map::with_hasher(hasher()), applies: true, expansion };
        let mut scanner = Scanner::new(text);
        scanner.expect("<!DOCTYPE")?;
        scanner.space()?;
        scanner.name()?;
        if scanner.skip_space() && !scanner.rest().starts_with(['[', '>']) {
            external_id(&mut scanner, false)?;
            parser.doctype.entities.has_unread_parts = true;
            scanner.skip_space();
        }
        if scanner.eat("[") {
            parser.declarations(&mut scanner)?;
            scanner.expect("]")?;
            scanner.skip_space();
        }
        scanner.expect(">")?;
        // A list that changes nothing need not be looked up for each element.
        let changes = |list: &AttributeList| !list.defaults.is_empty() || list.is_tokens.values().any(|&is| is);
        parser.doctype.attributes.retain(|_, list| changes(list));
        Ok(parser.doctype)
    }

    #[inline]
    pub fn attributes_of(&self, element: &str) -> Option<&AttributeList> {
        if self.attributes.is_empty() { None } else { self.attributes.get(element) }
    }
}

/// The length of the doctype that `text` starts with, if all of it is there. It is not checked.
pub fn length(text: &str) -> Option<usize> {
    let (mut at, mut in_subset) = (1, false);
    loop {
        at += text[at..].find(['"', '\'', '<', '>', '[', ']'])?;
        let (opening, closing) = match text.as_bytes()[at..] {
            [b'"', ..] => ("\"", "\""),
            [b'\'', ..] => ("'", "'"),
            [b'<', b'!', b'-', b'-', ..] => ("<!--", "-->"),
            [b'<', b'?', ..] => ("<?", "?>"),
            [b'>', ..] if !in_subset => return Some(at + 1),
            [bracket @ (b'[' | b']'), ..] => {
                in_subset = bracket == b'[';
                ("[", "")
            }
            _ => ("<", ""),
        };
        at += opening.len();
        at += text[at..].find(closing)? + closing.len();
    }
}

struct Parser<'a> {
    doctype: Doctype,
    parameters: Map<String, Entity>,
    /// False after a parameter entity that was not read, which may have declared the same names first
    /// (XML 1.0, section 5.1). Later declarations are then only checked.
    applies: bool,
    expansion: &'a mut Expansion,
}

impl Parser<'_> {
    /// Reads up to a `]` or the end.
    fn declarations(&mut self, scanner: &mut Scanner) -> Parsed<()> {
        loop {
            scanner.skip_space();
            let start = scanner.at;
            match scanner.rest().as_bytes() {
                [] | [b']', ..] => return Ok(()),
                [b'<', b'!', b'-', ..] => _ = scanner.comment()?,
                [b'<', b'?', ..] => _ = scanner.processing_instruction()?,
                [b'%', ..] => {
                    scanner.expect("%")?;
                    let name = scanner.name()?;
                    scanner.expect(";")?;
                    self.parameter_reference(name).map_err(|fault| fault.shifted(start))?;
                }
                _ => self.declaration(scanner)?,
            }
        }
    }

    fn parameter_reference(&mut self, name: &str) -> Parsed<()> {
        let Some(Entity::Internal(text)) = self.parameters.get(name) else {
            self.doctype.entities.has_unread_parts = true;
            self.applies = self.doctype.entities.declaration.is_standalone;
            return Ok(());
        };
        self.expansion.enter(name, text)?;
        // The text may declare more parameter entities, so it cannot stay borrowed from them.
        let text = owned(text)?;
        let mut scanner = Scanner::new(&text);
        let outcome = self.declarations(&mut scanner).and_then(|()| match scanner.rest() {
            "" => Ok(()),
            _ => Err(scanner.expected("a declaration")),
        });
        self.expansion.leave(name, outcome)
    }

    fn declaration(&mut self, scanner: &mut Scanner) -> Parsed<()> {
        let keywords = ["<!ENTITY", "<!ATTLIST", "<!ELEMENT", "<!NOTATION"];
        let keyword = keywords.into_iter().find(|keyword| scanner.eat(keyword));
        let keyword = keyword.ok_or_else(|| scanner.expected("a declaration"))?;
        scanner.space()?;
        match keyword {
            "<!ENTITY" => self.entity(scanner)?,
            "<!ATTLIST" => self.attribute_list(scanner)?,
            _ => {
                scanner.name()?;
                scanner.space()?;
                if keyword == "<!ELEMENT" { content_model(scanner) } else { external_id(scanner, true) }?;
            }
        }
        scanner.skip_space();
        scanner.expect(">")
    }

    fn entity(&mut self, scanner: &mut Scanner) -> Parsed<()> {
        let is_parameter = scanner.eat("%");
        if is_parameter {
            scanner.space()?;
        }
        let name = scanner.name()?;
        scanner.space()?;
        let entity = if scanner.rest().starts_with(['"', '\'']) {
            let (at, literal) = scanner.quoted()?;
            let text = replacement_text(literal, self.doctype.entities.declaration);
            Entity::Internal(text.map_err(|fault| fault.shifted(at))?)
        } else {
            external_id(scanner, false)?;
            if !is_parameter && scanner.skip_space() && scanner.eat("NDATA") {
                scanner.space()?;
                scanner.name()?;
            }
            Entity::External
        };
        let entities = if is_parameter { &mut self.parameters } else { &mut self.doctype.entities.declared };
        if self.applies {
            first_declared(entities, name, entity)?;
        }
        Ok(())
    }

    fn attribute_list(&mut self, scanner: &mut Scanner) -> Parsed<()> {
        let element = scanner.name()?;
        while scanner.skip_space() && !scanner.rest().starts_with('>') {
            let name = scanner.name()?;
            scanner.space()?;
            let is_tokens = attribute_type(scanner)?;
            scanner.space()?;
            let default = self.default_value(scanner)?;
            if !self.applies {
                continue;
            }
            let empty = AttributeList { is_tokens: Map::with_hasher(hasher()), defaults: Vec::new() };
            let list = first_declared(&mut self.doctype.attributes, element, empty)?;
            if let Some(value) = default.filter(|_| !list.is_tokens.contains_key(name)) {
                list.defaults.try_push((owned(name)?, value))?;
            }
            first_declared(&mut list.is_tokens, name, is_tokens)?;
        }
        Ok(())
    }

    fn default_value(&mut self, scanner: &mut Scanner) -> Parsed<Option<String>> {
        if scanner.eat("#REQUIRED") || scanner.eat("#IMPLIED") {
            return Ok(None);
        }
        if scanner.eat("#FIXED") {
            scanner.space()?;
        }
        let (at, raw) = scanner.quoted()?;
        let mut value = String::new();
        let output = self.applies.then_some(&mut value);
        self.expansion.attribute_value(raw, &self.doctype.entities, output).map_err(|fault| fault.shifted(at))?;
        Ok(Some(value))
    }
}

fn owned(text: &str) -> Result<String> {
    let mut string = String::new();
    append(&mut string, text)?;
    Ok(string)
}

/// Of several declarations of a name, the first holds.
fn first_declared<'m, T>(map: &'m mut Map<String, T>, name: &str, value: T) -> Result<&'m mut T> {
    map.try_reserve(1).map_err(out_of_memory)?;
    Ok(map.entry(owned(name)?).or_insert(value))
}

/// Resolves an entity value's character references. Those to entities wait until it is used.
fn replacement_text(literal: &str, declaration: Declaration) -> Parsed<String> {
    let mut text = String::new();
    let mut done = 0;
    for (at, mark) in literal.match_indices(['&', '%']) {
        if mark == "%" {
            return Err(syntax!(at, "an entity's value in the document may not contain %; write &#37;"));
        }
        let parsed = Reference::parse(&literal[at..], declaration);
        if let (Reference::Char(c), length) = parsed.map_err(|fault| fault.shifted(at))? {
            append(&mut text, &literal[done..at])?;
            append(&mut text, c.encode_utf8(&mut [0; 4]))?;
            done = at + length;
        }
    }
    append(&mut text, &literal[done..])?;
    Ok(text)
}

/// A notation's public identifier needs no system identifier after it.
fn external_id(scanner: &mut Scanner, of_notation: bool) -> Parsed<()> {
    if scanner.eat("PUBLIC") {
        scanner.space()?;
        let (at, id) = scanner.quoted()?;
        if let Some(bad) = id.find(|c: char| !c.is_ascii_alphanumeric() && !" \r\n-'()+,./:=?;!*#@$_%".contains(c)) {
            return Err(syntax!(at + bad, "a public identifier may not contain this character"));
        }
        if of_notation && scanner.rest().trim_ascii_start().starts_with('>') {
            return Ok(());
        }
    } else if !scanner.eat("SYSTEM") {
        return Err(scanner.expected("SYSTEM or PUBLIC"));
    }
    scanner.space()?;
    scanner.quoted().map(drop)
}

/// Says whether the type is any other than CDATA.
fn attribute_type(scanner: &mut Scanner) -> Parsed<bool> {
    if !scanner.rest().starts_with('(') {
        let start = scanner.at;
        match scanner.name()? {
            "CDATA" => return Ok(false),
            "ID" | "IDREF" | "IDREFS" | "ENTITY" | "ENTITIES" | "NMTOKEN" | "NMTOKENS" => return Ok(true),
            "NOTATION" => scanner.space()?,
            _ => return Err(syntax!(start, "unknown type of attribute")),
        }
    }
    scanner.expect("(")?;
    scanner.skip_space();
    scanner.name_token()?;
    alternatives(scanner, Scanner::name_token)?;
    Ok(true)
}

/// Reads `| b | c )`, and says whether there was anything before the parenthesis.
fn alternatives<'a>(scanner: &mut Scanner<'a>, item: fn(&mut Scanner<'a>) -> Parsed<&'a str>) -> Parsed<bool> {
    let mut any = false;
    loop {
        scanner.skip_space();
        if !scanner.eat("|") {
            return scanner.expect(")").map(|()| any);
        }
        scanner.skip_space();
        item(scanner)?;
        any = true;
    }
}

fn content_model(scanner: &mut Scanner) -> Parsed<()> {
    if scanner.eat("EMPTY") || scanner.eat("ANY") {
        return Ok(());
    }
    scanner.expect("(")?;
    scanner.skip_space();
    if scanner.eat("#PCDATA") {
        let needs_star = alternatives(scanner, Scanner::name)?;
        return if scanner.eat("*") || !needs_star { Ok(()) } else { Err(scanner.expected("*")) };
    }
    // A group keeps to one separator. These are the innermost group's, and those around it.
    let mut separator = None;
    let mut outer = Vec::new();
    let skip_repetition = |scanner: &mut Scanner| scanner.eat("?") || scanner.eat("*") || scanner.eat("+");
    loop {
        scanner.skip_space();
        if scanner.eat("(") {
            outer.try_push(separator.take())?;
            continue;
        }
        scanner.name()?;
        skip_repetition(scanner);
        scanner.skip_space();
        while scanner.eat(")") {
            skip_repetition(scanner);
            scanner.skip_space();
            let Some(enclosing) = outer.pop() else { return Ok(()) };
            separator = enclosing;
        }
        scanner.expect(separator.get_or_insert(if scanner.rest().starts_with('|') { "|" } else { "," }))?;
    }
}
