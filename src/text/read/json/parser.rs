//! The JSON parser, kept shallow. It holds a byte for each level of nesting and aborts if it cannot,
//! so it is shown only the innermost levels, and is replaced when the document leaves those.

use json_event_parser::{LowLevelJsonParser, LowLevelJsonParserResult};

/// The most levels that one parser sees.
const LEVELS: usize = 1024;

#[derive(Default)]
pub struct Parser {
    inner: LowLevelJsonParser,
    /// All that `inner` has consumed. The offsets in its errors count from there.
    fed: u64,
    /// How many open containers `inner` does not know of.
    hidden: usize,
}

impl Parser {
    pub fn fed(&self) -> u64 {
        self.fed
    }

    pub fn parse_next<'a>(&mut self, text: &'a [u8], ending: bool) -> LowLevelJsonParserResult<'a> {
        let step = self.inner.parse_next(text, ending);
        self.fed += step.consumed_bytes as u64;
        step
    }

    /// To be called after each event, with whether each open container is an object. A new parser
    /// is first fed a text that leaves it where the document stands in the innermost one.
    pub fn follow(&mut self, containers: &[bool]) {
        let mut lead_in: &[u8] = match (containers.len() - self.hidden, containers.last()) {
            (LEVELS, Some(true)) => b"{",
            (LEVELS, Some(false)) => b"[",
            (0, Some(true)) => b"{\"\":null",
            (0, Some(false)) => b"[null",
            _ => return,
        };
        *self = Self { hidden: containers.len() - 1, ..Self::default() };
        while let consumed @ 1.. = self.parse_next(lead_in, false).consumed_bytes {
            lead_in = &lead_in[consumed..];
        }
    }
}
