//! Holds XML's tokens to the grammar, and turns them into builder events.

use quick_xml::Reader;
use quick_xml::errors::{Error as TokenError, SyntaxError};
use quick_xml::events::Event;

use super::doctype::Doctype;
use super::entities::{Expansion, Meaning, Reference};
use super::scanner::{SPACE, Scanner};
use super::tag::TagReader;
use crate::Result;
use crate::compress::ShapeBuilder as Builder;
use crate::text::names::TEXT;
use crate::text::names::xml::{is_name_char, leading_name};
use crate::text::read::fault::{Excerpt, Fault, Parsed, syntax};
use crate::text::read::{MarkedName, append};

/// The tokeniser keeps a stack of its own, and aborts if that cannot grow. It is replaced after
/// this many tokens, so the stack stays small however deep the document is.
const TOKENS_PER_SCAN: usize = 4096;

/// Why a scan stopped.
#[derive(Clone, Copy)]
pub enum Stop {
    /// No whole token is left.
    End,
    Paused,
    /// The last token was the doctype, which the caller is to parse.
    Doctype {
        start: usize,
    },
}

#[derive(Clone, Copy, PartialEq, PartialOrd)]
enum Phase {
    Start,
    BeforeDoctype,
    BeforeRoot,
    InRoot,
    AfterRoot,
}

pub struct Content<'b> {
    builder: &'b mut Builder,
    values: bool,
    phase: Phase,
    /// The names of the open elements, each after a space.
    open: String,
    /// How much of `open` is from outside the current entity, which may not close it.
    inherited: usize,
    /// The text since the last tag. It runs on through references, CDATA sections and comments.
    text: MarkedName,
    has_text: bool,
    tags: TagReader,
    expansion: Expansion,
}

impl<'b> Content<'b> {
    pub fn new(builder: &'b mut Builder, values: bool) -> Self {
        Self {
            builder,
            values,
            phase: Phase::Start,
            open: String::new(),
            inherited: 0,
            text: MarkedName::default(),
            has_text: false,
            tags: TagReader::default(),
            expansion: Expansion::new(),
        }
    }

    pub fn expansion(&mut self) -> &mut Expansion {
        &mut self.expansion
    }

    /// Takes in tokens from the start of `text`, and gives their length. Unless the text is
    /// `complete`, a token that reaches past its end is left for the next call.
    pub fn scan(&mut self, text: &str, complete: bool, doctype: &Doctype) -> Parsed<(usize, Stop)> {
        const MARK: &str = "\u{feff}";
        if text.starts_with(MARK) {
            self.expansion.earn(MARK.len());
            self.character_data(MARK)?; // The tokeniser would drop it as a byte-order mark.
            return Ok((MARK.len(), Stop::Paused));
        }
        let mut reader = Reader::from_str(text);
        reader.config_mut().check_end_names = false;
        reader.config_mut().allow_unmatched_ends = true;
        let mut start = 0;
        for _ in 0..TOKENS_PER_SCAN {
            let event = match reader.read_event() {
                Ok(Event::Eof) => return Ok((start, Stop::End)),
                Ok(event) => event,
                Err(error) => {
                    self.check_unclosed(&text[start..], complete, &error).map_err(|fault| fault.shifted(start))?;
                    return Ok((start, Stop::End));
                }
            };
            let mut token = &text[start..reader.buffer_position() as usize];
            let runs_on = !complete && start + token.len() == text.len() && matches!(event, Event::Text(_));
            if runs_on {
                // These may turn out to be the start of `]]>`.
                token = token.strip_suffix("]]").or(token.strip_suffix(']')).unwrap_or(token);
            }
            self.expansion.earn(token.len());
            self.token(&event, token, doctype).map_err(|fault| fault.shifted(start))?;
            match event {
                Event::DocType(_) => return Ok((start + token.len(), Stop::Doctype { start })),
                _ if runs_on => return Ok((start + token.len(), Stop::End)),
                _ => start += token.len(),
            }
        }
        Ok((start, Stop::Paused))
    }

    pub fn finish(&self) -> Parsed<()> {
        match self.phase {
            Phase::AfterRoot => Ok(()),
            Phase::InRoot => Err(syntax!(0, "the document is cut off: <{}> is not closed", Excerpt(self.innermost()))),
            _ => Err(syntax!(0, "the document ends before its root element")),
        }
    }

    /// The tokeniser found no end to the token that `rest` starts with. That is a fault unless
    /// more text can mend it.
    fn check_unclosed(&mut self, rest: &str, complete: bool, error: &TokenError) -> Parsed<()> {
        let may_be = |opening: &str| rest.starts_with(opening) || opening.starts_with(rest);
        let what = match rest.as_bytes() {
            [b'&', ..] if rest[1..].chars().all(|c| c == '#' || is_name_char(c)) => "reference",
            [b'&', ..] => return Reference::parse(rest).map(drop),
            [b'<', b'?', ..] => "processing instruction",
            [b'<', b'!', ..] if may_be("<!--") => "comment",
            [b'<', b'!', ..] if may_be("<![CDATA[") => "CDATA section",
            [b'<', b'!', ..] if may_be("<!DOCTYPE") => {
                if rest.len() > "<!DOCTYPE".len()
                    && (complete || !matches!(error, TokenError::Syntax(SyntaxError::UnclosedDoctype)))
                {
                    Doctype::parse(rest, &mut self.expansion)?; // It knows better what is missing.
                }
                "doctype"
            }
            [b'<', b'!', ..] => return Err(syntax!(0, "expected <!--, <![CDATA[ or <!DOCTYPE")),
            _ => match rest.match_indices('<').nth(1) {
                Some((at, _)) => return Err(syntax!(at, "< inside a tag; a quote or > is missing before it")),
                None => "tag",
            },
        };
        if complete { Err(syntax!(0, "the text is cut off: this {what} is not closed")) } else { Ok(()) }
    }

    fn token(&mut self, event: &Event, token: &str, doctype: &Doctype) -> Parsed<()> {
        let phase = self.phase;
        if phase == Phase::Start {
            self.phase = Phase::BeforeDoctype;
        }
        match event {
            Event::Start(tag) => self.start_tag(tag, doctype),
            Event::Empty(tag) => self.start_tag(tag, doctype).and_then(|()| Ok(self.close(leading_name(tag))?)),
            Event::End(name) => self.end_tag(name),
            Event::Text(_) => self.character_data(token),
            Event::CData(_) | Event::GeneralRef(_) if phase != Phase::InRoot => Err(outside_root(0)),
            Event::CData(text) => Ok(self.add_text(text)?),
            Event::GeneralRef(_) => match Reference::parse(token)?.0.resolve(doctype, None)? {
                Meaning::Char(c) => Ok(self.add_text(c.encode_utf8(&mut [0; 4]))?),
                Meaning::Entity { name, text } => {
                    self.expansion.enter(name, text)?;
                    let outcome = self.entity(text, doctype);
                    self.expansion.leave(name, outcome)
                }
            },
            Event::Comment(_) => Scanner::new(token).comment(),
            Event::Decl(_) if phase == Phase::Start => Scanner::new(token).xml_declaration(),
            Event::Decl(_) | Event::PI(_) => Scanner::new(token).processing_instruction(),
            Event::DocType(_) if phase <= Phase::BeforeDoctype => {
                self.phase = Phase::BeforeRoot;
                Ok(())
            }
            Event::DocType(_) => Err(syntax!(0, "a doctype may come only once, before the root element")),
            Event::Eof => Ok(()),
        }
    }

    /// Takes in an entity's replacement text, which must close the elements that it opens.
    fn entity(&mut self, mut text: &str, doctype: &Doctype) -> Parsed<()> {
        let outer = std::mem::replace(&mut self.inherited, self.open.len());
        while !text.is_empty() {
            text = &text[self.scan(text, true, doctype)?.0..];
        }
        if self.open.len() > self.inherited {
            return Err(syntax!(0, "<{}> is not closed", Excerpt(self.innermost())));
        }
        self.inherited = outer;
        Ok(())
    }

    fn start_tag(&mut self, tag: &str, doctype: &Doctype) -> Parsed<()> {
        let name = leading_name(tag);
        if name.is_empty() {
            return Err(syntax!(0, "< must be followed by the name of an element; write &lt; for the character"));
        }
        if self.phase == Phase::AfterRoot {
            return Err(syntax!(0, "<{}> is a second root element; a document has only one", Excerpt(name)));
        }
        self.phase = Phase::InRoot;
        self.end_text()?;
        append(&mut self.open, " ")?;
        append(&mut self.open, name)?;
        self.builder.open_named(name.as_bytes())?;
        let builder = self.values.then_some(&mut *self.builder);
        self.tags.read_attributes(tag, name, doctype, &mut self.expansion, builder).map_err(|fault| fault.shifted(1))
    }

    fn end_tag(&mut self, name: &str) -> Parsed<()> {
        if self.open.len() == self.inherited {
            return Err(syntax!(0, "</{}> has no start tag", Excerpt(name)));
        }
        if name != self.innermost() {
            return Err(syntax!(0, "expected </{}>, found </{}>", Excerpt(self.innermost()), Excerpt(name)));
        }
        Ok(self.close(name)?)
    }

    fn innermost(&self) -> &str {
        &self.open[self.open.bytes().rposition(|byte| byte == b' ').map_or(0, |space| space + 1)..]
    }

    fn close(&mut self, name: &str) -> Result<()> {
        self.end_text()?;
        self.open.truncate(self.open.len() - name.len() - 1);
        if self.open.is_empty() {
            self.phase = Phase::AfterRoot;
        }
        self.builder.close()
    }

    fn character_data(&mut self, text: &str) -> Parsed<()> {
        if self.phase != Phase::InRoot {
            return text.find(|c| !SPACE.contains(&c)).map_or(Ok(()), |at| Err(outside_root(at)));
        }
        match text.as_bytes().windows(3).position(|bytes| bytes == b"]]>") {
            Some(at) => Err(syntax!(at, "text may not contain ]]>; write ]]&gt;")),
            None => Ok(self.add_text(text)?),
        }
    }

    fn add_text(&mut self, text: &str) -> Result<()> {
        if self.values && !text.is_empty() {
            if !std::mem::replace(&mut self.has_text, true) {
                self.text.start(TEXT)?;
            }
            self.text.append(text.as_bytes())?;
        }
        Ok(())
    }

    fn end_text(&mut self) -> Result<()> {
        if std::mem::take(&mut self.has_text) {
            self.builder.open_named(self.text.as_bytes())?;
            self.builder.close()?;
        }
        Ok(())
    }
}

fn outside_root(at: usize) -> Fault {
    syntax!(at, "text outside the root element")
}
