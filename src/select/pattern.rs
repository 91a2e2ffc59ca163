//! The syntax of patterns, which `docs/search.md` describes.

use crate::format::Buffer;
use crate::memory::{self, TryPush};
use crate::{Document, Error, Kind, Label, Result};

/// The most steps in a pattern. A set of steps is one word.
pub(crate) const MAX_STEPS: usize = u64::BITS as usize;

/// What a step asks of a node.
#[derive(Clone, Copy)]
pub(crate) enum Test<'a> {
    Any,
    Label(Label),
    /// A set of labels. It is asked at most twice for each label and state, and only where the tree leads.
    Labels(&'a dyn Fn(Label) -> bool),
    /// A name that the tree does not have.
    Never,
    Leaf,
    /// An element of an XML document that has other nodes too.
    Element,
    /// An attribute of an XML document, but not a namespace declaration.
    Attribute,
    /// A node of this kind, or one whose name has its mark.
    Marked(Kind),
}

#[derive(Clone, Copy)]
pub(crate) struct Step<'a> {
    /// Whether it goes down any number of edges, not just one.
    pub descendant: bool,
    pub test: Test<'a>,
}

impl<'a> Step<'a> {
    pub fn anywhere(test: Test<'a>) -> Self {
        Self { descendant: true, test }
    }
}

/// The steps of a pattern, of which there is at least one, with its names looked up in `buffer`.
pub(super) fn parse(buffer: Buffer<'_>, pattern: &[u8]) -> Result<Vec<Step<'static>>> {
    let mut parser = Parser { buffer, pattern, at: 0 };
    if !pattern.is_empty() && pattern.iter().all(u8::is_ascii_digit) {
        return memory::copied(&[Step::anywhere(parser.number()?)]);
    }
    let mut steps = Vec::new();
    loop {
        let descendant = !parser.eat(b"/") || parser.eat(b"/");
        let test = parser.test()?;
        if steps.len() == MAX_STEPS {
            return Err(Error::PatternTooComplex { limit: MAX_STEPS as u64, what: "steps" });
        }
        steps.try_push(Step { descendant, test })?;
        match parser.rest().first() {
            None => return Ok(steps),
            Some(b'/') => {}
            Some(&byte) => {
                return refuse(parser.at, reserved(byte).unwrap_or("expected `/` or the end of the pattern"));
            }
        }
    }
}

fn refuse<T>(position: usize, cause: &'static str) -> Result<T> {
    Err(Error::PatternSyntax { position: position as u64, cause })
}

/// Why a byte cannot be part of a bare name. Refusing the rest of XPath keeps it from being taken
/// for an unknown name, which would match nothing without a word.
fn reserved(byte: u8) -> Option<&'static str> {
    Some(match byte {
        b'[' | b']' => "predicates are not supported; quote a name that has brackets",
        b'(' | b')' => "functions are not supported; quote a name that has parentheses",
        b'|' => "unions are not supported; quote a name that has `|`",
        b'*' => "the wildcards are `*`, `@*` and `.*`; quote a name that has `*`",
        b'\'' | b'"' => "quotes go around a whole name",
        b'\\' => "escapes work only within quotes",
        ..=b' ' | 0x7f => "quote a name that has spaces or control characters",
        _ => return None,
    })
}

struct Parser<'a> {
    buffer: Buffer<'a>,
    pattern: &'a [u8],
    at: usize,
}

impl<'a> Parser<'a> {
    fn rest(&self) -> &'a [u8] {
        &self.pattern[self.at..]
    }

    fn eat(&mut self, token: &[u8]) -> bool {
        let found = self.rest().starts_with(token);
        self.at += if found { token.len() } else { 0 };
        found
    }

    fn take_while(&mut self, wanted: impl Fn(u8) -> bool) -> &'a [u8] {
        let rest = self.rest();
        let length = rest.iter().take_while(|&&byte| wanted(byte)).count();
        self.at += length;
        &rest[..length]
    }

    fn test(&mut self) -> Result<Test<'static>> {
        let layout = self.buffer.layout;
        let has_attributes = layout.document == Document::Xml && layout.values;
        if self.eat(b"*") {
            Ok(if has_attributes { Test::Element } else { Test::Any })
        } else if self.eat(b"@*") {
            Ok(if has_attributes { Test::Attribute } else { Test::Marked(Kind::Attribute) })
        } else if self.eat(b".*") {
            Ok(Test::Marked(Kind::Key))
        } else if self.eat(b"#") {
            self.number()
        } else {
            let label = match self.rest().first() {
                Some(&quote @ (b'\'' | b'"')) => self.buffer.label(&self.quoted(quote)?),
                _ => self.buffer.label(self.bare()?),
            };
            Ok(label.map_or(Test::Never, Test::Label))
        }
    }

    fn number(&mut self) -> Result<Test<'static>> {
        let start = self.at;
        let digits = self.take_while(|byte| byte.is_ascii_digit());
        let append = |label: Label, digit: &u8| label.checked_mul(10)?.checked_add((digit - b'0').into());
        match digits.iter().try_fold(0, append) {
            _ if digits.is_empty() => refuse(start, "expected a label number after `#`"),
            Some(label) => Ok(Test::Label(label)),
            None => refuse(start, "a label number is at most 4294967295"),
        }
    }

    fn bare(&mut self) -> Result<&'a [u8]> {
        let start = self.at;
        let name = self.take_while(|byte| byte != b'/' && reserved(byte).is_none());
        if let Some(cause) = self.rest().first().copied().and_then(reserved) {
            return refuse(self.at, cause);
        }
        if let Some(offset) = name.windows(2).position(|pair| pair == b"::") {
            return refuse(start + offset, "axes are not supported; quote a name that has `::`");
        }
        match name {
            b"" => refuse(start, "expected a name, a wildcard or `#` and a label number"),
            b"." | b".." => refuse(start, "the steps `.` and `..` are not supported; quote such a name"),
            _ => Ok(name),
        }
    }

    fn quoted(&mut self, quote: u8) -> Result<Vec<u8>> {
        let (start, mut name) = (self.at, Vec::new());
        self.at += 1;
        while !self.eat(&[quote]) {
            let (byte, length) = match *self.rest() {
                [] => return refuse(start, "this quote is never closed"),
                [b'\\', b'u', b'{', ref escape @ ..] if let Some((c, length)) = code_point(escape) => {
                    c.encode_utf8(&mut [0; 4]).bytes().try_for_each(|byte| name.try_push(byte))?;
                    self.at += 3 + length;
                    continue;
                }
                [b'\\', ref escape @ ..] => match unescape(escape) {
                    Some((byte, length)) => (byte, 1 + length),
                    None => {
                        return refuse(
                            self.at,
                            r#"the escapes are \\, \', \", \n, \r, \t, \u{1b} and \x with two hex digits"#,
                        );
                    }
                },
                [byte, ..] => (byte, 1),
            };
            name.try_push(byte)?;
            self.at += length;
        }
        Ok(name)
    }
}

/// The byte that the text after a backslash stands for, and how much of the text spells it.
fn unescape(text: &[u8]) -> Option<(u8, usize)> {
    let digit = |byte| char::from(byte).to_digit(16);
    match *text {
        [byte @ (b'\\' | b'\'' | b'"'), ..] => Some((byte, 1)),
        [b'n', ..] => Some((b'\n', 1)),
        [b'r', ..] => Some((b'\r', 1)),
        [b't', ..] => Some((b'\t', 1)),
        [b'x', high, low, ..] => Some(((16 * digit(high)? + digit(low)?) as u8, 3)),
        _ => None,
    }
}

/// The character that the text after `\u{` stands for, and how much of the text spells it.
fn code_point(text: &[u8]) -> Option<(char, usize)> {
    let digits = &text[..text.iter().take(7).position(|&byte| byte == b'}')?];
    let code = digits.iter().try_fold(0, |code, &digit| Some(16 * code + char::from(digit).to_digit(16)?))?;
    Some((char::from_u32(code).filter(|_| !digits.is_empty())?, digits.len() + 1))
}
