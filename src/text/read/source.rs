//! A window that slides over the document's text. Parsers work on it in place, and it turns their
//! offsets into lines and columns.
//!
//! ```text
//!   dropped | counted      | consumed    | text()          | not yet read
//!           0           counted        start          window.len()
//! ```

use std::io::Read;

use super::append;
use super::encoding::Decoder;
use super::fault::{Fault, Parsed};
use super::foreign::refuse_binary;
use super::input::Input;
use super::labels::Charset;
use super::stored::{Advance, Stored};
use crate::{Error, Result, memory};

/// Bytes read at a time: enough to make system calls cheap, and little enough to stay in cache.
const BLOCK: usize = 64 << 10;

pub struct Source<'a> {
    input: Input<'a>,
    block: Vec<u8>,
    /// Chosen from the first block.
    decoder: Option<Decoder>,
    stated: Option<Charset>,
    /// A block's text from its first carriage return on, with its line ends still as written.
    decoded: String,
    after_carriage_return: bool,
    /// UTF-8 in which every line ends in a line feed.
    window: String,
    start: usize,
    /// The offset in the window that `line` and `column` describe.
    counted: usize,
    line: u64,
    column: u64,
    exhausted: bool,
    /// What is wrong just past the window. It waits for the parser to get there, so that the
    /// document's first fault is the one reported.
    fault_ahead: Option<Fault>,
}

impl<'a> Source<'a> {
    pub fn new(reader: &'a mut dyn Read, encoding: Option<&str>, advance: Advance<'a>) -> Result<Self> {
        let cause = "the encoding is unknown; the names are like utf-8, windows-1252, iso-8859-15 and cp932";
        Ok(Self {
            stated: encoding.map(|name| Charset::named(name).ok_or(Error::InvalidArgument { cause })).transpose()?,
            input: Input::new(Stored::new(reader, advance)?),
            block: memory::filled(BLOCK, 0)?,
            decoder: None,
            decoded: String::new(),
            after_carriage_return: false,
            window: String::new(),
            start: 0,
            counted: 0,
            line: 1,
            column: 1,
            exhausted: false,
            fault_ahead: None,
        })
    }

    /// The text that has been read and not consumed.
    pub fn text(&self) -> &str {
        &self.window[self.start..]
    }

    #[cfg(feature = "json")]
    #[inline(always)]
    pub fn bytes(&self) -> &[u8] {
        &self.window.as_bytes()[self.start..]
    }

    #[cfg(feature = "xml")]
    pub fn decoder(&self) -> Option<&Decoder> {
        self.decoder.as_ref()
    }

    #[inline(always)]
    pub fn consume(&mut self, length: usize) {
        self.start += length;
    }

    /// Whether `text` reaches to the document's end.
    pub fn is_complete(&self) -> bool {
        self.exhausted && self.fault_ahead.is_none()
    }

    /// Reads on until `text` has `length` bytes, or no more can be had.
    pub fn look_ahead(&mut self, length: usize) {
        while self.text().len() < length && !self.exhausted {
            self.read_on();
        }
    }

    /// Reads on until `text` has doubled or the document ends. A parser that starts its token
    /// again after each call thus takes linear time in all.
    pub fn read_more(&mut self) -> Parsed<()> {
        let held = self.text().len();
        self.read_on();
        self.fault_ahead.take_if(|_| self.window.len() == held).map_or(Ok(()), |fault| Err(fault.shifted(held)))
    }

    fn read_on(&mut self) {
        self.count_to(self.start);
        self.window.drain(..self.start);
        (self.start, self.counted) = (0, 0);
        let held = self.window.len();
        while !self.exhausted && self.window.len() <= 2 * held {
            self.fault_ahead = self.read_block().err();
            self.exhausted |= self.fault_ahead.is_some();
        }
    }

    fn read_block(&mut self) -> Parsed<()> {
        let (length, input_fault) = self.input.read_block(&mut self.block);
        let block = &self.block[..length];
        self.exhausted = length < BLOCK;
        let decoder = match &mut self.decoder {
            Some(decoder) => decoder,
            None => {
                refuse_binary(block)?;
                self.decoder.insert(Decoder::detect(block, self.stated)?)
            }
        };
        let held = self.window.len();
        let outcome = decoder.decode(block, self.exhausted, &mut self.window);
        self.normalise_line_ends(held)?;
        input_fault.map_or(outcome, Err)
    }

    /// Turns the line ends of the window into line feeds, from `start` on.
    fn normalise_line_ends(&mut self, start: usize) -> Result<()> {
        let first_return = memchr::memchr(b'\r', &self.window.as_bytes()[start..]).map(|at| start + at);
        let Some(start) = self.after_carriage_return.then_some(start).or(first_return) else { return Ok(()) };
        self.decoded.clear();
        append(&mut self.decoded, &self.window[start..])?;
        self.window.truncate(start);
        for (index, piece) in self.decoded.split('\r').enumerate() {
            if index > 0 {
                append(&mut self.window, "\n")?;
                self.after_carriage_return = true;
            }
            append(&mut self.window, piece.strip_prefix('\n').filter(|_| self.after_carriage_return).unwrap_or(piece))?;
            self.after_carriage_return &= piece.is_empty();
        }
        Ok(())
    }

    /// Consumes white space and byte-order marks. Gives the character after them, if there is one.
    pub fn skip_blanks(&mut self) -> Parsed<Option<char>> {
        loop {
            let rest = self.text().trim_start_matches([' ', '\t', '\n', '\u{feff}']);
            let next = rest.chars().next();
            self.start = self.window.len() - rest.len();
            if next.is_some() || self.is_complete() {
                return Ok(next);
            }
            self.read_more()?;
        }
    }

    /// The line and column of an offset in `text`. No earlier one may be asked for afterwards.
    pub fn place(&mut self, at: usize) -> (u64, u64) {
        let offset = (0..=self.start + at).rfind(|&offset| self.window.is_char_boundary(offset));
        self.count_to(offset.unwrap_or(self.start));
        (self.line, self.column)
    }

    fn count_to(&mut self, offset: usize) {
        let mut passed = &self.window[self.counted..offset];
        if let Some(last) = memchr::memrchr(b'\n', passed.as_bytes()) {
            self.line += 1 + memchr::memchr_iter(b'\n', &passed.as_bytes()[..last]).count() as u64;
            self.column = 1;
            passed = &passed[last + 1..];
        }
        if self.column == 1 {
            passed = passed.trim_start_matches('\u{feff}'); // Editors do not show it.
        }
        self.column += passed.chars().count() as u64;
        self.counted = offset;
    }

    /// Gives a fault in `text` its line and column.
    pub fn locate(mut self, fault: Fault) -> Error {
        let (line, column) = match fault {
            Fault::Syntax { at, .. } | Fault::Limit { at, .. } => self.place(at),
            _ => (self.line, self.column),
        };
        match fault {
            Fault::Syntax { cause, .. } => Error::Syntax { line, column, cause },
            Fault::Limit { cause, .. } => Error::DocumentLimit { line, column, cause },
            Fault::Input(error) => error.into(),
            Fault::Other(error) => error,
        }
    }
}
