//! The tokens of a query: blanks, names, numbers and strings.

use crate::path::message::{self, refuse};
use crate::{Error, Result};

/// The largest index that I-JSON holds exactly.
const MAX_INDEX: u64 = (1 << 53) - 1;

pub struct Scanner<'a> {
    text: &'a str,
    pub at: usize,
}

pub fn starts_name(c: char) -> bool {
    c.is_ascii_alphabetic() || c == '_' || !c.is_ascii()
}

fn continues_name(c: char) -> bool {
    starts_name(c) || c.is_ascii_digit()
}

impl<'a> Scanner<'a> {
    pub fn new(text: &'a str) -> Self {
        Self { text, at: 0 }
    }

    pub fn rest(&self) -> &'a str {
        &self.text[self.at..]
    }

    pub fn peek(&self) -> Option<char> {
        self.rest().chars().next()
    }

    pub fn eat(&mut self, token: &str) -> bool {
        let found = self.rest().starts_with(token);
        self.at += if found { token.len() } else { 0 };
        found
    }

    pub fn skip_blanks(&mut self) -> &mut Self {
        self.take_while(|c| matches!(c, ' ' | '\t' | '\n' | '\r'));
        self
    }

    pub fn fault(&self, cause: &str) -> Error {
        refuse(self.at, format_args!("{cause}"))
    }

    pub fn expected(&self, what: &str) -> Error {
        match self.peek() {
            Some(found) => refuse(self.at, format_args!("expected {what}, not {found:?}")),
            None => refuse(self.at, format_args!("expected {what}, but the query ends")),
        }
    }

    fn take_while(&mut self, wanted: impl Fn(char) -> bool) -> &'a str {
        let rest = self.rest();
        let length = rest.find(|c| !wanted(c)).unwrap_or(rest.len());
        self.at += length;
        &rest[..length]
    }

    pub fn name(&mut self) -> Option<&'a str> {
        self.rest().starts_with(starts_name).then(|| self.take_while(continues_name))
    }

    fn digits(&mut self) -> Result<&'a str> {
        Some(self.take_while(|c| c.is_ascii_digit()))
            .filter(|all| !all.is_empty())
            .ok_or_else(|| self.expected("a digit"))
    }

    fn integer(&mut self) -> Result<&'a str> {
        let start = self.at;
        self.eat("-");
        match self.digits()?.as_bytes() {
            [b'0', _, ..] => Err(refuse(start, format_args!("a number may not have leading zeros"))),
            _ => Ok(&self.text[start..self.at]),
        }
    }

    pub fn is_at_number(&self) -> bool {
        matches!(self.peek(), Some('-' | '0'..='9'))
    }

    /// An index or a part of a slice, if one stands here.
    pub fn index(&mut self) -> Result<Option<i64>> {
        if !self.is_at_number() {
            return Ok(None);
        }
        let (start, written) = (self.at, self.integer()?);
        match written.parse::<i64>() {
            _ if written == "-0" => Err(refuse(start, format_args!("-0 is no index"))),
            Ok(index) if index.unsigned_abs() <= MAX_INDEX => Ok(Some(index)),
            _ => Err(refuse(start, format_args!("an index lies between -{MAX_INDEX} and {MAX_INDEX}"))),
        }
    }

    pub fn number(&mut self) -> Result<String> {
        let start = self.at;
        self.integer()?;
        if self.eat(".") {
            self.digits()?;
        }
        if self.eat("e") || self.eat("E") {
            let _ = self.eat("+") || self.eat("-");
            self.digits()?;
        }
        message::copy(&self.text[start..self.at])
    }

    /// A string, if its quote stands here.
    pub fn string(&mut self) -> Result<Option<String>> {
        let Some(quote @ ('\'' | '"')) = self.peek() else { return Ok(None) };
        let (start, mut string) = (self.at, String::new());
        self.at += 1;
        loop {
            let c = self.peek().ok_or_else(|| refuse(start, format_args!("this quote is never closed")))?;
            if c < ' ' {
                return Err(self.fault("a control character in a string must be escaped"));
            }
            self.at += c.len_utf8();
            if c == quote {
                return Ok(Some(string));
            }
            string.try_reserve(4)?;
            string.push(if c == '\\' { self.escape(quote)? } else { c });
        }
    }

    fn escape(&mut self, quote: char) -> Result<char> {
        let meant = match self.peek() {
            Some('b') => '\u{8}',
            Some('f') => '\u{c}',
            Some('n') => '\n',
            Some('r') => '\r',
            Some('t') => '\t',
            Some('u') => return self.code_point(),
            Some(c) if c == quote || c == '/' || c == '\\' => c,
            _ => {
                let known = r"\b, \f, \n, \r, \t, \/, \\, \uXXXX";
                let advice = "double a backslash that is meant for a regular expression";
                return Err(refuse(self.at - 1, format_args!("the escapes are {known} and \\{quote}; {advice}")));
            }
        };
        self.at += 1;
        Ok(meant)
    }

    fn code_point(&mut self) -> Result<char> {
        let (start, first) = (self.at - 1, self.code_unit()?);
        let is_pair = (0xd800..0xdc00).contains(&first) && self.rest().starts_with("\\u") && self.eat("\\");
        let second = if is_pair { Some(self.code_unit()?) } else { None };
        let decoded = char::decode_utf16([first].into_iter().chain(second)).next().and_then(Result::ok);
        decoded.ok_or_else(|| refuse(start, format_args!("this half of a surrogate pair lacks its other half")))
    }

    /// Reads `uXXXX`.
    fn code_unit(&mut self) -> Result<u16> {
        self.at += 1;
        let digits = self.rest().get(..4).filter(|digits| digits.bytes().all(|byte| byte.is_ascii_hexdigit()));
        let unit = digits.and_then(|digits| u16::from_str_radix(digits, 16).ok());
        let unit = unit.ok_or_else(|| self.fault("expected four hex digits"))?;
        self.at += 4;
        Ok(unit)
    }
}
