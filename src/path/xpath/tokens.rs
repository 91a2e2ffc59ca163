//! Reads the tokens of a query. The parser asks for the one that it expects, which settles whether `*` and
//! `div` are operators.

use super::number;
use crate::path::message::refuse;
use crate::{Error, Result};

#[derive(Clone, Copy)]
pub(super) struct Tokens<'a> {
    text: &'a str,
    /// The start of the next token.
    pub at: usize,
}

/// Beyond ASCII this allows more than XML does, for trees that are not XML. It leaves out the typographic
/// quotes and dashes that come with pasted text.
fn starts_name(c: char) -> bool {
    c.is_ascii_alphabetic()
        || c == '_'
        || !(c.is_ascii() || c.is_whitespace() || ('\u{2010}'..='\u{2027}').contains(&c))
}

fn leading_name(text: &str) -> &str {
    let is_within = |c: char| starts_name(c) || c.is_ascii_digit() || matches!(c, '-' | '.');
    if text.starts_with(starts_name) { &text[..text.find(|c| !is_within(c)).unwrap_or(text.len())] } else { "" }
}

impl<'a> Tokens<'a> {
    pub fn new(text: &'a str) -> Self {
        let mut tokens = Self { text, at: 0 };
        tokens.take(0);
        tokens
    }

    pub fn rest(&self) -> &'a str {
        &self.text[self.at..]
    }

    /// Passes over a token and the white space after it.
    fn take(&mut self, length: usize) -> &'a str {
        let (token, rest) = self.rest().split_at(length);
        self.at = self.text.len() - rest.trim_start_matches([' ', '\t', '\r', '\n']).len();
        token
    }

    /// Passes over punctuation, or over an operator that is a word, if that is next.
    pub fn eat(&mut self, token: &str) -> bool {
        let rest = self.rest();
        let is_next = rest.starts_with(token) && (!token.starts_with(starts_name) || leading_name(rest) == token);
        if is_next {
            self.take(token.len());
        }
        is_next
    }

    /// The meaning of whichever token of a table is next.
    pub fn eat_one_of<T: Copy>(&mut self, table: &[(&str, T)]) -> Option<T> {
        table.iter().find(|(token, _)| self.eat(token)).map(|&(_, meaning)| meaning)
    }

    /// A name with or without a prefix, or `prefix:*`.
    pub fn name(&mut self) -> Option<&'a str> {
        let (rest, first) = (self.rest(), leading_name(self.rest()).len());
        let second = match rest[first..].strip_prefix(':') {
            Some(local) if local.starts_with('*') => 1,
            Some(local) => leading_name(local).len(),
            None => 0,
        };
        (first > 0).then(|| self.take(if second > 0 { first + 1 + second } else { first }))
    }

    pub fn number(&mut self) -> Option<f64> {
        let length = number::leading(self.rest().as_bytes());
        (length > 0).then(|| number::parse(self.take(length).as_bytes()))
    }

    /// The text between quotes.
    pub fn literal(&mut self) -> Result<Option<&'a str>> {
        let Some(quote) = self.rest().chars().next().filter(|c| matches!(c, '"' | '\'')) else { return Ok(None) };
        match self.rest()[1..].find(quote) {
            Some(length) => Ok(Some(&self.take(length + 2)[1..=length])),
            None => Err(refuse(self.at, format_args!("this string has no closing {quote}"))),
        }
    }

    pub fn expect(&mut self, token: &str, description: &str) -> Result<()> {
        if self.eat(token) { Ok(()) } else { Err(self.unexpected(description)) }
    }

    #[cold]
    pub fn unexpected(&self, expected: &str) -> Error {
        let rest = self.rest();
        let Some(first) = rest.chars().next() else {
            return refuse(self.at, format_args!("expected {expected}, found the end of the query"));
        };
        let advice = match first {
            '&' => "; XPath writes `and`",
            '|' => "; XPath writes `or`",
            '!' => "; XPath writes `not(...)`",
            '=' if self.text[..self.at].ends_with('=') => "; XPath compares with a single `=`",
            '\u{2018}'..='\u{201f}' => "; strings take plain quotes",
            _ => "",
        };
        let found = &rest[..leading_name(rest).len().max(first.len_utf8())];
        refuse(self.at, format_args!("expected {expected}, found {found:?}{advice}"))
    }
}
