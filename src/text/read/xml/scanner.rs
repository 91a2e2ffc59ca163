//! Reads the small pieces of XML's grammar from a text that is whole in memory.

use crate::text::names::xml::{is_name_char, leading_name};
use crate::text::read::fault::{Excerpt, Fault, Parsed, syntax};

pub const SPACE: [char; 4] = [' ', '\t', '\n', '\r'];

/// The length of the white space that `bytes` start with.
#[inline(always)]
pub fn space_length(bytes: &[u8]) -> usize {
    bytes.iter().take_while(|byte| matches!(byte, b' ' | b'\t' | b'\n' | b'\r')).count()
}

/// What an XML declaration changes in how its document is read.
#[derive(Clone, Copy, Default, PartialEq)]
pub struct Declaration {
    /// Version 1.1 allows references to control characters.
    pub is_1_1: bool,
    pub is_standalone: bool,
}

impl Declaration {
    pub fn text(self) -> &'static str {
        match (self.is_1_1, self.is_standalone) {
            (false, false) => r#"version="1.0""#,
            (false, true) => r#"version="1.0" standalone="yes""#,
            (true, false) => r#"version="1.1""#,
            (true, true) => r#"version="1.1" standalone="yes""#,
        }
    }
}

pub struct Scanner<'a> {
    text: &'a str,
    /// The offset of the next byte.
    pub at: usize,
}

impl<'a> Scanner<'a> {
    pub fn new(text: &'a str) -> Self {
        Self { text, at: 0 }
    }

    pub fn rest(&self) -> &'a str {
        &self.text[self.at..]
    }

    fn take(&mut self, length: usize) -> &'a str {
        self.at += length;
        &self.text[self.at - length..self.at]
    }

    pub fn expected(&self, what: &str) -> Fault {
        match self.rest().chars().next() {
            Some(found) => syntax!(self.at, "expected {what}, found {found:?}"),
            None => syntax!(self.at, "expected {what}, but the text ends"),
        }
    }

    /// Consumes `literal` if it comes next.
    pub fn eat(&mut self, literal: &str) -> bool {
        let found = self.rest().starts_with(literal);
        self.at += if found { literal.len() } else { 0 };
        found
    }

    pub fn expect(&mut self, literal: &str) -> Parsed<()> {
        if self.eat(literal) { Ok(()) } else { Err(self.expected(literal)) }
    }

    /// Consumes white space, and says whether there was any.
    pub fn skip_space(&mut self) -> bool {
        !self.take(space_length(self.rest().as_bytes())).is_empty()
    }

    pub fn space(&mut self) -> Parsed<()> {
        if self.skip_space() { Ok(()) } else { Err(self.expected("a space")) }
    }

    pub fn name(&mut self) -> Parsed<&'a str> {
        let name = self.take(leading_name(self.rest()).len());
        if name.is_empty() { Err(self.expected("a name")) } else { Ok(name) }
    }

    /// A name that may start with any of a name's characters.
    pub fn name_token(&mut self) -> Parsed<&'a str> {
        let token = self.take(self.rest().len() - self.rest().trim_start_matches(is_name_char).len());
        if token.is_empty() { Err(self.expected("a name")) } else { Ok(token) }
    }

    /// The text before `end`. Consumes both.
    fn until(&mut self, end: &str) -> Parsed<&'a str> {
        let length = self.rest().find(end).ok_or_else(|| syntax!(self.at, "the closing {end} is missing"))?;
        Ok(&self.take(length + end.len())[..length])
    }

    /// The offset and the text of what stands between a pair of quotes.
    pub fn quoted(&mut self) -> Parsed<(usize, &'a str)> {
        let quote = ["\"", "'"].into_iter().find(|quote| self.eat(quote)).ok_or_else(|| self.expected("a quote"))?;
        Ok((self.at, self.until(quote)?))
    }

    /// Gives the comment's text.
    pub fn comment(&mut self) -> Parsed<&'a str> {
        self.expect("<!--")?;
        let text = self.until("--")?;
        if self.eat(">") { Ok(text) } else { Err(syntax!(self.at - 2, "a comment may not contain --")) }
    }

    /// Gives the target and the data.
    pub fn processing_instruction(&mut self) -> Parsed<(&'a str, &'a str)> {
        let start = self.at;
        self.expect("<?")?;
        let target = self.name()?;
        if target.eq_ignore_ascii_case("xml") {
            return Err(syntax!(start, "an XML declaration must come first in the document, and start with <?xml"));
        }
        if self.eat("?>") {
            return Ok((target, ""));
        }
        self.space()?;
        Ok((target, self.until("?>")?))
    }

    /// Also gives the name of the encoding.
    pub fn xml_declaration(&mut self) -> Parsed<(Declaration, Option<&'a str>)> {
        let (mut declaration, mut encoding) = (Declaration::default(), None);
        self.expect("<?xml")?;
        let mut spaced = self.skip_space();
        for key in ["version", "encoding", "standalone"] {
            if !(spaced && self.eat(key)) {
                if key == "version" {
                    return Err(self.expected(key));
                }
                continue;
            }
            self.skip_space();
            self.expect("=")?;
            self.skip_space();
            let (at, value) = self.quoted()?;
            let valid = match key {
                "version" => value
                    .strip_prefix("1.")
                    .is_some_and(|minor| !minor.is_empty() && minor.bytes().all(|byte| byte.is_ascii_digit())),
                "encoding" => value.starts_with(|c: char| c.is_ascii_alphabetic()) && value.chars().all(is_name_char),
                _ => value == "yes" || value == "no",
            };
            if !valid {
                return Err(syntax!(at, "{key} cannot be \"{}\"", Excerpt(value)));
            }
            match key {
                "version" => declaration.is_1_1 = value == "1.1",
                "encoding" => encoding = Some(value),
                _ => declaration.is_standalone = value == "yes",
            }
            spaced = self.skip_space();
        }
        self.expect("?>").map(|()| (declaration, encoding))
    }
}
