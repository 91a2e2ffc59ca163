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
use super::input::{Input, foreign_format};
use crate::{Error, Result, memory};

/// Bytes read at a time: enough to make system calls cheap, and little enough to stay in cache.
const BLOCK: usize = 64 << 10;

pub struct Source<'a> {
    input: Input<'a>,
    block: Vec<u8>,
    /// Chosen from the first block.
    decoder: Option<Decoder>,
    /// One block's text, with its line ends still as written.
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
    pub fn new(reader: &'a mut dyn Read) -> Result<Self> {
        Ok(Self {
            input: Input::new(reader)?,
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

    pub fn consume(&mut self, length: usize) {
        self.start += length;
    }

    /// Whether `text` reaches to the document's end.
    pub fn is_complete(&self) -> bool {
        self.exhausted && self.fault_ahead.is_none()
    }

    /// Reads on until `text` has doubled or the document ends. A parser that starts its token
    /// again after each call thus takes linear time in all.
    pub fn read_more(&mut self) -> Parsed<()> {
        self.count_to(self.start);
        self.window.drain(..self.start);
        (self.start, self.counted) = (0, 0);
        let held = self.window.len();
        while !self.exhausted && self.window.len() <= 2 * held {
            self.fault_ahead = self.read_block().err();
            self.exhausted |= self.fault_ahead.is_some();
        }
        self.fault_ahead.take_if(|_| self.window.len() == held).map_or(Ok(()), |fault| Err(fault.shifted(held)))
    }

    fn read_block(&mut self) -> Parsed<()> {
        let (length, input_fault) = self.input.read_block(&mut self.block);
        let block = &self.block[..length];
        self.exhausted = length < BLOCK;
        let decoder = match &mut self.decoder {
            Some(decoder) => decoder,
            None => match foreign_format(block) {
                Some(what) => return Err(Fault::syntax(0, format_args!("the input is {what}; unpack it first"))),
                None => self.decoder.insert(Decoder::detect(block)?),
            },
        };
        self.decoded.clear();
        let outcome = decoder.decode(block, self.exhausted, &mut self.decoded);

        self.window.try_reserve(self.decoded.len())?;
        for (index, piece) in self.decoded.split('\r').enumerate() {
            if index > 0 {
                append(&mut self.window, "\n")?;
                self.after_carriage_return = true;
            }
            append(&mut self.window, piece.strip_prefix('\n').filter(|_| self.after_carriage_return).unwrap_or(piece))?;
            self.after_carriage_return &= piece.is_empty();
        }
        input_fault.map_or(outcome, Err)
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

    /// The line on which `text` starts.
    #[cfg(feature = "json")]
    pub fn line(&mut self) -> u64 {
        self.count_to(self.start);
        self.line
    }

    fn count_to(&mut self, offset: usize) {
        let mut passed = &self.window[self.counted..offset];
        if let Some((lines, rest)) = passed.rsplit_once('\n') {
            self.line += 1 + lines.bytes().filter(|&byte| byte == b'\n').count() as u64;
            self.column = 1;
            passed = rest;
        }
        if self.column == 1 {
            passed = passed.trim_start_matches('\u{feff}'); // Editors do not show it.
        }
        self.column += passed.chars().count() as u64;
        self.counted = offset;
    }

    /// Gives a fault in `text` its line and column.
    pub fn locate(mut self, fault: Fault) -> Error {
        if let Fault::Syntax { at, .. } | Fault::Limit { at, .. } = fault {
            let offset = (0..=self.start + at).rfind(|&offset| self.window.is_char_boundary(offset));
            self.count_to(offset.unwrap_or(self.start));
        }
        let Self { line, column, .. } = self;
        match fault {
            Fault::Syntax { cause, .. } => Error::Syntax { line, column, cause },
            Fault::Limit { cause, .. } => Error::DocumentLimit { line, column, cause },
            Fault::Other(error) => error,
        }
    }
}
