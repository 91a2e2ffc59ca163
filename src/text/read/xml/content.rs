//! Cuts XML into tokens, holds them to the grammar, and sends their parts to the sink.

use memchr::memmem;

use super::doctype::{self, Doctype};
use super::entities::{Expansion, Meaning, Reference, append_unresolved};
use super::scanner::{SPACE, Scanner, space_length};
use super::tag::TagReader;
use crate::memory::TryPush;
use crate::sink::Sink;
use crate::text::names::xml::is_name_char;
use crate::text::read::append;
use crate::text::read::fault::{Excerpt, Fault, Parsed, syntax};
use crate::text::read::scan::plain_length;
use crate::text::task::{Detail, Task};
use crate::{Kind, Result};

/// Why a scan stopped.
#[derive(Clone, Copy)]
pub enum Stop {
    /// No whole token is left.
    End,
    /// The last token was an XML declaration or a doctype, which the caller is to parse.
    Prolog { start: usize },
}

/// What the text starts with.
enum Token {
    /// A token of this length, which has been taken in.
    Taken(usize),
    Prolog(usize),
    /// The start of a token of this sort.
    Unclosed(&'static str),
}

#[derive(Clone, Copy, PartialEq, PartialOrd)]
enum Phase {
    BeforeDoctype,
    BeforeRoot,
    InRoot,
    AfterRoot,
}

pub struct Content<'s> {
    pub sink: &'s mut dyn Sink,
    pub expansion: Expansion,
    detail: Detail,
    /// Whether another document or root element may follow the first.
    takes_several: bool,
    phase: Phase,
    /// The names of the open elements, and where each starts.
    names: String,
    starts: Vec<usize>,
    /// How many of them are from outside the current entity, which may not close those.
    inherited: usize,
    /// The text since the last node. It runs on through references and CDATA sections.
    text: String,
    tags: TagReader,
}

impl<'s> Content<'s> {
    pub fn new(sink: &'s mut dyn Sink, task: &Task) -> Self {
        Self {
            sink,
            expansion: Expansion::new(),
            detail: task.detail,
            takes_several: task.format.is_none(),
            phase: Phase::BeforeDoctype,
            names: String::new(),
            starts: Vec::new(),
            inherited: 0,
            text: String::new(),
            tags: TagReader::new(task.detail > Detail::Structure),
        }
    }

    /// Takes in tokens from the start of `text`, and gives their length. Unless the text is
    /// `complete`, a token that reaches past its end is left for the next call.
    pub fn scan(&mut self, text: &str, complete: bool, doctype: &Doctype) -> Parsed<(usize, Stop)> {
        let mut start = 0;
        loop {
            let rest = &text[start..];
            let token = match rest.as_bytes() {
                [] => return Ok((start, Stop::End)),
                [b'<', b'/', ..] => self.end_tag(rest),
                [b'<', b'?', ..] => self.instruction(rest),
                [b'<', b'!', ..] => self.exclamation(rest, complete),
                [b'<', ..] => self.start_tag(rest, doctype),
                _ if self.phase != Phase::InRoot => self.blanks(rest),
                [b'&', ..] => self.reference(rest, doctype),
                _ => self.character_data(rest, complete),
            };
            match token {
                Ok(Token::Taken(length)) => start += length,
                Ok(Token::Prolog(length)) => return Ok((start + length, Stop::Prolog { start })),
                Ok(Token::Unclosed(_)) if !complete => return Ok((start, Stop::End)),
                Ok(Token::Unclosed(what)) => {
                    return Err(syntax!(start, "the text is cut off: this {what} is not closed"));
                }
                Err(fault) => return Err(fault.shifted(start)),
            }
        }
    }

    pub fn finish(&self) -> Parsed<()> {
        match self.phase {
            Phase::AfterRoot => Ok(()),
            Phase::InRoot => Err(syntax!(0, "the document is cut off: <{}> is not closed", Excerpt(self.innermost()))),
            _ => Err(syntax!(0, "the document ends before its root element")),
        }
    }

    #[inline(always)]
    fn start_tag(&mut self, text: &str, doctype: &Doctype) -> Parsed<Token> {
        let Some(tag) = self.tags.parse(text)? else { return Ok(Token::Unclosed("tag")) };
        if self.phase == Phase::AfterRoot && !self.takes_several {
            return Err(syntax!(0, "<{}> is a second root element; {ONLY_ONE}", Excerpt(tag.name)));
        }
        self.expansion.earn(tag.length);
        self.end_text()?;
        self.sink.open(Kind::Element, tag.name.as_bytes())?;
        self.tags.send_attributes(text, tag.name, doctype, &mut self.expansion, self.sink)?;
        if tag.is_empty {
            self.close()?;
        } else {
            self.phase = Phase::InRoot;
            self.starts.try_push(self.names.len())?;
            append(&mut self.names, tag.name)?;
        }
        Ok(Token::Taken(tag.length))
    }

    #[inline(always)]
    fn end_tag(&mut self, text: &str) -> Parsed<Token> {
        let expected = self.innermost();
        let rest =
            text.as_bytes()[2..].strip_prefix(expected.as_bytes()).filter(|_| self.starts.len() > self.inherited);
        let Some([b'>', after @ ..]) = rest.map(|rest| &rest[space_length(rest)..]) else {
            return self.odd_end_tag(text);
        };
        let length = text.len() - after.len();
        self.expansion.earn(length);
        self.end_text()?;
        self.names.truncate(self.starts.pop().unwrap_or(0));
        self.close()?;
        Ok(Token::Taken(length))
    }

    #[cold]
    fn odd_end_tag(&self, text: &str) -> Parsed<Token> {
        let Some(end) = text[2..].find(['<', '>']).map(|length| 2 + length) else { return Ok(Token::Unclosed("tag")) };
        let name = Excerpt(text[2..end].trim_end_matches(SPACE));
        Err(match text.as_bytes()[end] {
            b'<' => syntax!(end, "< inside a tag; a > is missing before it"),
            _ if self.starts.len() == self.inherited => syntax!(0, "</{name}> has no start tag"),
            _ => syntax!(0, "expected </{}>, found </{name}>", Excerpt(self.innermost())),
        })
    }

    fn innermost(&self) -> &str {
        &self.names[self.starts.last().copied().unwrap_or(0)..]
    }

    #[inline(always)]
    fn close(&mut self) -> Result<()> {
        if self.starts.is_empty() {
            self.phase = Phase::AfterRoot;
        }
        self.sink.close()
    }

    /// Text outside the root element. Files that were joined bring their byte-order marks with them.
    fn blanks(&mut self, text: &str) -> Parsed<Token> {
        let may_join = self.phase == Phase::AfterRoot && self.takes_several;
        let length = text.len() - text.trim_start_matches(|c| SPACE.contains(&c) || may_join && c == '\u{feff}').len();
        self.expansion.earn(length);
        if length == 0 { Err(outside_root()) } else { Ok(Token::Taken(length)) }
    }

    #[inline(always)]
    fn character_data(&mut self, text: &str, complete: bool) -> Parsed<Token> {
        let bytes = text.as_bytes();
        let mut length = 0;
        loop {
            length += plain_length(&bytes[length..], [b'<', b'&', b']'], 0);
            match bytes[length..] {
                [b']', b']', b'>', ..] => return Err(syntax!(length, "text may not contain ]]>; write ]]&gt;")),
                [b']'] | [b']', b']'] if !complete && length == 0 => return Ok(Token::Unclosed("text")),
                [b']'] | [b']', b']'] if !complete => break,
                [b']', ..] => length += 1,
                _ => break,
            }
        }
        self.expansion.earn(length);
        match bytes[length..] {
            _ if self.detail == Detail::Structure => {}
            // Most text is one piece between two tags, and needs no copy.
            [b'<', next, ..] if next != b'!' && next != b'?' && self.text.is_empty() => {
                self.sink.leaf(Kind::Text, &bytes[..length])?;
            }
            _ => append(&mut self.text, &text[..length])?,
        }
        Ok(Token::Taken(length))
    }

    fn reference(&mut self, text: &str, doctype: &Doctype) -> Parsed<Token> {
        let (reference, length) = match Reference::parse(text, doctype.entities.declaration) {
            Err(_) if text[1..].chars().all(|c| c == '#' || is_name_char(c)) => {
                return Ok(Token::Unclosed("reference"));
            }
            outcome => outcome?,
        };
        self.expansion.earn(length);
        match self.expansion.resolve(&reference, &doctype.entities, true)? {
            Meaning::Char(c) => self.add_text(c.encode_utf8(&mut [0; 4]))?,
            Meaning::Unresolved(_) if self.detail == Detail::Structure => {}
            Meaning::Unresolved(name) => append_unresolved(&mut self.text, name)?,
            Meaning::Entity { name, text } => {
                self.expansion.enter(name, text)?;
                let outcome = self.entity(text, doctype);
                self.expansion.leave(name, outcome)?;
            }
        }
        Ok(Token::Taken(length))
    }

    /// Takes in an entity's replacement text, which must close the elements that it opens.
    fn entity(&mut self, text: &str, doctype: &Doctype) -> Parsed<()> {
        let outer = std::mem::replace(&mut self.inherited, self.starts.len());
        self.scan(text, true, doctype)?;
        if self.starts.len() > self.inherited {
            return Err(syntax!(0, "<{}> is not closed", Excerpt(self.innermost())));
        }
        self.inherited = outer;
        Ok(())
    }

    fn instruction(&mut self, text: &str) -> Parsed<Token> {
        let Some(length) = length_to(text, "<?", "?>") else { return Ok(Token::Unclosed("processing instruction")) };
        let may_start = self.expansion.read() == 0 || self.phase == Phase::AfterRoot && self.takes_several;
        self.expansion.earn(length);
        match text.strip_prefix("<?xml").is_some_and(|rest| rest.starts_with(SPACE) || rest.starts_with('?')) {
            true if may_start => {
                self.phase = Phase::BeforeDoctype;
                return Ok(Token::Prolog(length));
            }
            true if self.phase == Phase::AfterRoot => {
                return Err(syntax!(0, "a second document starts here; {ONLY_ONE}"));
            }
            _ => {}
        }
        let (target, data) = Scanner::new(&text[..length]).processing_instruction()?;
        if self.detail == Detail::Everything {
            self.end_text()?;
            self.sink.instruction(target.as_bytes(), data.as_bytes())?;
        }
        Ok(Token::Taken(length))
    }

    /// A comment, a CDATA section or a doctype.
    fn exclamation(&mut self, text: &str, complete: bool) -> Parsed<Token> {
        let may_be = |opening: &str| text.starts_with(opening) || opening.starts_with(text);
        if may_be("<!--") {
            let Some(length) = length_to(text, "<!--", "-->") else { return Ok(Token::Unclosed("comment")) };
            self.expansion.earn(length);
            let comment = Scanner::new(&text[..length]).comment()?;
            if self.detail == Detail::Everything {
                self.end_text()?;
                self.sink.leaf(Kind::Comment, comment.as_bytes())?;
            }
            Ok(Token::Taken(length))
        } else if may_be("<![CDATA[") {
            let Some(length) = length_to(text, "<![CDATA[", "]]>") else { return Ok(Token::Unclosed("CDATA section")) };
            if self.phase != Phase::InRoot {
                return Err(outside_root());
            }
            self.expansion.earn(length);
            self.add_text(&text["<![CDATA[".len()..length - "]]>".len()])?;
            Ok(Token::Taken(length))
        } else if may_be("<!DOCTYPE") {
            if self.phase != Phase::BeforeDoctype && !(self.phase == Phase::AfterRoot && self.takes_several) {
                return Err(syntax!(0, "a doctype may come only once, before the root element"));
            }
            // If it never ends, the parser knows best what is missing.
            let whole = (complete && text.len() > "<!DOCTYPE".len()).then_some(text.len());
            let Some(length) = doctype::length(text).or(whole) else { return Ok(Token::Unclosed("doctype")) };
            self.expansion.earn(length);
            self.phase = Phase::BeforeRoot;
            Ok(Token::Prolog(length))
        } else if text.starts_with("<!doctype") {
            Err(syntax!(0, "XML spells it <!DOCTYPE; if this is HTML, convert it with xmllint --html --xmlout"))
        } else {
            Err(syntax!(0, "expected <!--, <![CDATA[ or <!DOCTYPE"))
        }
    }

    fn add_text(&mut self, text: &str) -> Result<()> {
        if self.detail == Detail::Structure { Ok(()) } else { append(&mut self.text, text) }
    }

    #[inline(always)]
    fn end_text(&mut self) -> Result<()> {
        if !self.text.is_empty() {
            self.sink.leaf(Kind::Text, self.text.as_bytes())?;
            self.text.clear();
        }
        Ok(())
    }
}

const ONLY_ONE: &str = "several are accepted only if no format is stated";

/// The length of the token that `text` starts with, if its `closing` is there.
fn length_to(text: &str, opening: &str, closing: &str) -> Option<usize> {
    let inside = memmem::find(text.as_bytes().get(opening.len()..)?, closing.as_bytes())?;
    Some(opening.len() + inside + closing.len())
}

fn outside_root() -> Fault {
    syntax!(0, "text outside the root element")
}
