//! JSON's tokens but for strings, and the departures from its grammar that detection accepts.

use crate::text::read::append;
use crate::text::read::fault::{Excerpt, Fault, Parsed, syntax};
use crate::text::read::source::Source;
use crate::text::task::Detail;
use crate::text::warning::Warning;
use crate::{Kind, Result};

/// A number must be shorter than this, since it is held whole.
const MAX_NUMBER: usize = 64 << 10;
const LONGEST_WORD: usize = "-Infinity".len();

#[derive(Clone, Copy)]
pub enum Departure {
    NotFinite,
    Comment,
    TrailingComma,
}

pub struct Tokens<'s, 'a> {
    pub source: &'s mut Source<'a>,
    is_strict: bool,
    /// Whether each kind of departure was met, and where the first of all was.
    met: [bool; 3],
    first_place: Option<(u64, u64)>,
}

impl<'s, 'a> Tokens<'s, 'a> {
    pub fn new(source: &'s mut Source<'a>, is_strict: bool) -> Self {
        Self { source, is_strict, met: [false; 3], first_place: None }
    }

    /// Consumes white space and comments, and gives the first byte of the next token.
    #[inline(always)]
    pub fn peek(&mut self) -> Parsed<Option<u8>> {
        let starts_token = |byte| byte > b' ' && byte != b'/' && byte != b'#';
        match *self.source.bytes() {
            [byte, ..] if starts_token(byte) => Ok(Some(byte)),
            [b' ', byte, ..] if starts_token(byte) => {
                self.source.consume(1);
                Ok(Some(byte))
            }
            _ => self.peek_further(),
        }
    }

    fn peek_further(&mut self) -> Parsed<Option<u8>> {
        loop {
            let blanks = self.source.bytes().iter().take_while(|byte| matches!(byte, b' ' | b'\n' | b'\t')).count();
            self.source.consume(blanks);
            match *self.source.bytes() {
                [] | [b'/'] if !self.source.is_complete() => self.source.read_more()?,
                [b'#', ..] | [b'/', b'/', ..] => self.comment(1, "\n")?,
                [b'/', b'*', ..] => self.comment(2, "*/")?,
                ref rest => return Ok(rest.first().copied()),
            }
        }
    }

    #[cold]
    fn comment(&mut self, opening: usize, end: &str) -> Parsed<()> {
        self.depart(Departure::Comment, 0)?;
        let (line, _) = self.source.place(0);
        self.source.consume(opening);
        loop {
            let text = self.source.text();
            if let Some(at) = text.find(end) {
                self.source.consume(at + end.len());
                return Ok(());
            }
            let is_complete = self.source.is_complete();
            self.source.consume(text.len() - usize::from(!is_complete && text.ends_with('*')));
            match is_complete {
                true if end == "\n" => return Ok(()),
                true => return Err(syntax!(0, "the document is cut off: the comment on line {line} is not closed")),
                false => self.source.read_more()?,
            }
        }
    }

    /// Notes a departure, or refuses it if the format was stated.
    #[cold]
    pub fn depart(&mut self, departure: Departure, at: usize) -> Parsed<()> {
        if self.is_strict {
            let what = ["NaN or Infinity", "comments", "trailing commas"][departure as usize];
            return Err(syntax!(at, "JSON does not allow {what}; they are accepted if no format is stated"));
        }
        self.met[departure as usize] = true;
        self.first_place.get_or_insert_with(|| self.source.place(0));
        Ok(())
    }

    pub fn warning(&self, detail: Detail) -> Result<Option<Warning>> {
        let not_finite = match detail {
            Detail::Structure => "NaN or Infinity (kept as numbers)",
            _ => "NaN or Infinity (kept as written)",
        };
        let all = [not_finite, "comments (not kept)", "trailing commas (not kept)"];
        let mut message = String::new();
        for (index, (what, _)) in all.into_iter().zip(self.met).filter(|&(_, met)| met).enumerate() {
            append(&mut message, if index == 0 { "this is not strict JSON: it has " } else { ", " })?;
            append(&mut message, what)?;
        }
        Ok(self.first_place.map(|place| Warning { path: None, place: Some(place), message }))
    }

    /// The kind and the length of the number or word that comes next. It is not consumed.
    #[inline]
    pub fn literal(&mut self) -> Parsed<(Kind, usize)> {
        loop {
            let text = self.source.bytes();
            let found = match text {
                [b't', b'r', b'u', b'e', ..] => Ok((Kind::Boolean, 4)),
                [b'f', b'a', b'l', b's', b'e', ..] => Ok((Kind::Boolean, 5)),
                [b'n', b'u', b'l', b'l', ..] => Ok((Kind::Null, 4)),
                _ => number_length(text).map(|length| (Kind::Number, length)),
            };
            match found {
                Ok((_, MAX_NUMBER..)) => {
                    return Err(Fault::limit(
                        0,
                        format_args!("a number may not be as long as {} KiB", MAX_NUMBER >> 10),
                    ));
                }
                Ok((_, length)) | Err(length) if length == text.len() && !self.source.is_complete() => {
                    self.source.read_more()?;
                }
                Ok(found) => return Ok(found),
                Err(at) if text.len() < LONGEST_WORD => {
                    let held = text.len();
                    self.source.look_ahead(LONGEST_WORD);
                    if self.source.bytes().len() == held {
                        return self.odd_literal(at);
                    }
                }
                Err(at) => return self.odd_literal(at),
            }
        }
    }

    /// What comes next is no literal of JSON's. As a number, it fails after `at` bytes.
    #[cold]
    fn odd_literal(&mut self, at: usize) -> Parsed<(Kind, usize)> {
        let text = self.source.text();
        let not_finite = ["NaN", "Infinity", "-Infinity"];
        if let Some(word) = not_finite.iter().find(|word| text.starts_with(*word)) {
            return self.depart(Departure::NotFinite, at).map(|()| (Kind::Number, word.len()));
        }
        let words = ["true", "false", "null"];
        if words.iter().chain(&not_finite).any(|word| word.starts_with(text)) || at == text.len() {
            return Err(self.cut_off());
        }
        let word = &text[..text.find(|c: char| !c.is_ascii_alphabetic()).unwrap_or(text.len())];
        Err(match (text.as_bytes()[..at].last(), words.iter().find(|known| text.starts_with(&known[..1]))) {
            (Some(b'.'), _) => syntax!(at, "a number's fractional part needs a digit"),
            (Some(_), _) => syntax!(at, "a number needs a digit here"),
            _ if ["nan", "inf", "infinity"].iter().any(|known| word.eq_ignore_ascii_case(known)) => {
                syntax!(0, "{word} is no JSON; only the spellings NaN and Infinity are accepted")
            }
            (None, Some(known)) => syntax!(0, "{known} expected, found {}", Excerpt(word)),
            _ if matches!(word, "True" | "False" | "None") => {
                syntax!(0, "{word} is Python, not JSON; write the file with json.dump")
            }
            _ if text.starts_with(',') => syntax!(0, "expected a value before the comma"),
            _ => self.expected("a value"),
        })
    }

    #[cold]
    pub fn expected(&mut self, what: &str) -> Fault {
        match self.source.text().chars().next() {
            None => self.cut_off(),
            Some('\'') => syntax!(0, "JSON strings need double quotes"),
            Some(found) => syntax!(0, "expected {what}, found {found:?}"),
        }
    }

    /// The text ends early. If that is for a fault of the input, this gives that fault.
    fn cut_off(&mut self) -> Fault {
        self.source.consume(self.source.bytes().len());
        self.source.read_more().err().unwrap_or_else(|| syntax!(0, "the document is cut off: it ends inside a value"))
    }
}

/// The length of the number that `text` starts with, or else the offset at which a digit is missing.
#[inline]
fn number_length(text: &[u8]) -> Result<usize, usize> {
    let digits = |at: usize| match text[at..].iter().take_while(|byte| byte.is_ascii_digit()).count() {
        0 => Err(at),
        count => Ok(at + count),
    };
    let mut at = usize::from(text.first() == Some(&b'-'));
    at = if text.get(at) == Some(&b'0') { at + 1 } else { digits(at)? };
    if text.get(at) == Some(&b'.') {
        at = digits(at + 1)?;
    }
    if matches!(text.get(at), Some(b'e' | b'E')) {
        at = digits(at + 1 + usize::from(matches!(text.get(at + 1), Some(b'+' | b'-'))))?;
    }
    Ok(at)
}
