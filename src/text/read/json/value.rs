//! One JSON value, from its tokens to the sink.

use super::string::{plain_string, read_string};
use super::tokens::{Departure, Tokens};
use crate::memory::TryPush;
use crate::sink::Sink;
use crate::text::read::fault::Parsed;
use crate::{Kind, Result};

pub struct ValueReader {
    keeps_strings: bool,
    /// For each open container, the bracket that closes it.
    closers: Vec<u8>,
    /// A string that had to be decoded.
    decoded: Vec<u8>,
}

impl ValueReader {
    pub fn new(keeps_strings: bool) -> Self {
        Self { keeps_strings, closers: Vec::new(), decoded: Vec::new() }
    }

    /// Consumes the value that comes next.
    pub fn read(&mut self, tokens: &mut Tokens, sink: &mut dyn Sink) -> Parsed<()> {
        loop {
            let has_item = self.start_value(tokens, sink)? || self.end_value(tokens, sink)?;
            match self.closers.last() {
                _ if !has_item => return Ok(()),
                Some(b'}') => self.key(tokens, sink)?,
                _ => {}
            }
        }
    }

    /// Reads a scalar, an empty container, or the start of another. Says whether an item follows.
    #[inline(always)]
    fn start_value(&mut self, tokens: &mut Tokens, sink: &mut dyn Sink) -> Parsed<bool> {
        let (kind, closer) = match tokens.peek()? {
            Some(b'{') => (Kind::Object, b'}'),
            Some(b'[') => (Kind::Array, b']'),
            Some(b'"') => {
                self.string(tokens, self.keeps_strings, |text| sink.leaf(Kind::String, text))?;
                return Ok(false);
            }
            _ => {
                let (kind, length) = tokens.literal()?;
                sink.leaf(kind, &tokens.source.bytes()[..length])?;
                tokens.source.consume(length);
                // Or else a date would pass for three records.
                let runs_on = |byte: &u8| byte.is_ascii_alphanumeric() || *byte == b'-';
                if self.closers.is_empty() && tokens.source.bytes().first().is_some_and(runs_on) {
                    return Err(tokens.expected("the end of the value"));
                }
                return Ok(false);
            }
        };
        sink.open(kind, b"")?;
        tokens.source.consume(1);
        if tokens.peek()? == Some(closer) {
            tokens.source.consume(1);
            sink.close()?;
            return Ok(false);
        }
        self.closers.try_push(closer)?;
        Ok(true)
    }

    /// Closes all that ends with the last value. Says whether an item follows.
    #[inline(always)]
    fn end_value(&mut self, tokens: &mut Tokens, sink: &mut dyn Sink) -> Parsed<bool> {
        while let Some(&closer) = self.closers.last() {
            if closer == b'}' {
                sink.close()?; // The key.
            }
            match tokens.peek()? {
                Some(b',') => {
                    tokens.source.consume(1);
                    if tokens.peek()? != Some(closer) {
                        return Ok(true);
                    }
                    tokens.depart(Departure::TrailingComma, 0)?;
                }
                next if next == Some(closer) => {}
                _ => return Err(tokens.expected(if closer == b'}' { "a comma or }" } else { "a comma or ]" })),
            }
            tokens.source.consume(1);
            self.closers.pop();
            sink.close()?;
        }
        Ok(false)
    }

    #[inline(always)]
    fn key(&mut self, tokens: &mut Tokens, sink: &mut dyn Sink) -> Parsed<()> {
        if tokens.peek()? != Some(b'"') {
            return Err(tokens.expected("a key (keys must be strings)"));
        }
        self.string(tokens, true, |text| sink.open(Kind::Key, text))?;
        if tokens.peek()? != Some(b':') {
            return Err(tokens.expected("a colon"));
        }
        tokens.source.consume(1);
        Ok(())
    }

    /// Consumes a string and gives its text to `take`, which may get none unless it is `wanted`.
    #[inline(always)]
    fn string(&mut self, tokens: &mut Tokens, wanted: bool, take: impl FnOnce(&[u8]) -> Result<()>) -> Parsed<()> {
        if let Some(text) = plain_string(tokens.source.bytes()) {
            take(text)?;
            tokens.source.consume(text.len() + 2);
            return Ok(());
        }
        self.decoded.clear();
        read_string(tokens.source, wanted.then_some(&mut self.decoded))?;
        Ok(take(&self.decoded)?)
    }
}
