//! A column's distinct values, in blocks that decode alone.
//!
//! An entry starts with its *head*. Text then takes a prefix from an earlier entry of the block, and
//! spells the rest in tokens. The head gives their count or, if they are many, their bits, so that a
//! read can pass them unseen. Any other entry is a number in a [`template`](super::template).

use std::hint::select_unpredictable as select;

use super::MAX_PIECE;
use super::code::{Bits, Code};
use super::column::{Column, Part};
use super::rules::{Rules, TOKEN_ROOM};
use super::template::{self, Templates};
use crate::Result;
use crate::format::ramp::{Ramp, unzigzag};

/// A block has at most 2^this entries.
pub(crate) const MAX_ENTRY_SHIFT: u32 = 6;
const MAX_BLOCK: usize = 1 << MAX_ENTRY_SHIFT;

/// The most bytes that an entry takes from an earlier one.
pub(crate) const MAX_PREFIX: usize = 255;

/// Heads below this are counts of tokens. The next ones are twice a template's index, plus one for a difference.
pub(super) const FIRST_TEMPLATE: u64 = 32;
/// Heads from this one on are the bits of the tokens.
pub(super) const FIRST_MEASURED: u64 = 256;
pub(crate) const MAX_TEMPLATES: usize = (FIRST_MEASURED - FIRST_TEMPLATE) as usize / 2;

/// Spelled text is handed on in pieces of about this size.
const CHUNK: usize = 256;

/// The tokens of a text that are still to be read.
#[derive(Clone, Copy, Default)]
pub(crate) struct Tokens {
    bits: Bits,
    /// They end after `count` tokens or at offset `end`, whichever is first.
    end: u64,
    count: u32,
    /// Whether the next token is the first of the whole text.
    starts_text: bool,
}

impl Tokens {
    /// Whether they take more than `bits` bits.
    pub fn exceed(&self, bits: u64) -> bool {
        self.end != u64::MAX && self.end.wrapping_sub(self.bits.offset) > bits
    }
}

/// An entry, as far as its head tells.
#[derive(Clone, Copy)]
pub(crate) enum Entry {
    /// It starts with `prefix` bytes of the entry `back` places before it.
    Text {
        prefix: u8,
        back: u8,
        tokens: Tokens,
    },
    Number {
        template: u8,
        number: u64,
        plain: u64,
    },
}

/// Where the decoding of a block stands.
pub(crate) struct Progress {
    bits: Bits,
    /// The last number.
    number: u64,
}

/// Decodes a column's blocks.
pub(crate) struct Entries<'a> {
    bytes: &'a [u8],
    first_bit: u64,
    offsets: Ramp<'a>,
    heads: Code<'a>,
    prefixes: Option<Code<'a>>,
    first_tokens: Code<'a>,
    tokens: Code<'a>,
    numbers: Code<'a>,
    differences: Code<'a>,
    templates: Templates<'a>,
    /// A block has 2^this entries.
    pub shift: u32,
}

impl<'a> Entries<'a> {
    #[inline(always)]
    pub fn new(column: &Column<'a>) -> Self {
        let blocks = (column.entries.end - column.entries.start).div_ceil(1 << column.entry_shift);
        let tokens = column.code(Part::TokenCode);
        Self {
            bytes: column.bytes,
            first_bit: column.start(Part::Entries) << 3,
            offsets: Ramp::read(&mut column.scanner(Part::EntryIndex), blocks),
            heads: column.code(Part::HeadCode),
            prefixes: column.optional_code(Part::PrefixCode),
            first_tokens: column.optional_code(Part::FirstTokenCode).unwrap_or(tokens),
            tokens,
            numbers: column.code(Part::NumberCode),
            differences: column.code(Part::DifferenceCode),
            templates: Templates::read(column.bytes, column.start(Part::Templates)),
            shift: column.entry_shift,
        }
    }

    #[inline(always)]
    pub fn start(&self, block: u64) -> Progress {
        Progress { bits: Bits::at(self.bytes, self.first_bit.wrapping_add(self.offsets.get(block))), number: 0 }
    }

    /// Reads an entry's head. After a text, [`pass`](Self::pass) must follow.
    #[inline(always)]
    pub fn next(&self, Progress { bits, number }: &mut Progress) -> Entry {
        let head = self.heads.decode(self.bytes, bits);
        if let FIRST_TEMPLATE..FIRST_MEASURED = head {
            let (code, last) =
                select(head.is_multiple_of(2), (&self.numbers, None), (&self.differences, Some(*number)));
            let own = code.decode(self.bytes, bits);
            *number = last.map_or(own, |last| last.wrapping_add(unzigzag(own)));
            let (template, plain) = ((head - FIRST_TEMPLATE) / 2, bits.offset);
            if let more @ 1.. = self.templates.plain_bits(template) {
                *bits = Bits::at(self.bytes, plain.wrapping_add(more));
            }
            return Entry::Number { template: template as u8, number: *number, plain };
        }
        let shared = match &self.prefixes {
            Some(code) => code.decode(self.bytes, bits),
            None => 0,
        };
        let (count, end) = match head.checked_sub(FIRST_MEASURED) {
            Some(length) => (MAX_PIECE as u32, bits.offset.wrapping_add(length)),
            None => (head as u32, u64::MAX),
        };
        let tokens = Tokens { bits: *bits, end, count, starts_text: shared as u8 == 0 };
        Entry::Text { prefix: shared as u8, back: ((shared >> 8) as u8).saturating_add(1), tokens }
    }

    #[inline(always)]
    pub fn token(&self, tokens: &mut Tokens) -> Option<u32> {
        if tokens.count == 0 || tokens.bits.offset >= tokens.end {
            return None;
        }
        tokens.count -= 1;
        let code = select(std::mem::take(&mut tokens.starts_text), &self.first_tokens, &self.tokens);
        Some(code.decode(self.bytes, &mut tokens.bits) as u32)
    }

    /// Moves past what is left of a text.
    #[inline(always)]
    pub fn pass(&self, mut tokens: Tokens, progress: &mut Progress) {
        if tokens.end != u64::MAX {
            progress.bits = Bits::at(self.bytes, tokens.end);
            return;
        }
        self.token(&mut tokens);
        for _ in 0..tokens.count % FIRST_TEMPLATE as u32 {
            self.tokens.decode(self.bytes, &mut tokens.bits);
        }
        progress.bits = tokens.bits;
    }

    /// Gives `take` the value of a number.
    #[inline(always)]
    pub fn fill<T>(&self, template: u8, number: u64, plain: u64, take: impl FnOnce(&[u8]) -> T) -> T {
        take(self.templates.get(template.into()).fill(number, self.bytes, plain, &mut [0; template::ROOM]))
    }

    /// Gives `take` the column's entry `index`, piece by piece. Allocates nothing.
    #[inline(always)]
    pub fn spell(&self, index: u64, rules: &Rules<'_>, take: &mut dyn FnMut(&[u8]) -> Result<()>) -> Result<()> {
        let (mut progress, last) = (self.start(index >> self.shift), index as usize % (1 << self.shift));
        let mut texts = [None; MAX_BLOCK];
        for (slot, text) in texts.iter_mut().enumerate().take(last + 1) {
            match self.next(&mut progress) {
                Entry::Number { template, number, plain } if slot == last => {
                    return self.fill(template, number, plain, take);
                }
                Entry::Number { .. } => {}
                Entry::Text { prefix, back, tokens } => {
                    *text = Some((prefix, back, tokens));
                    if slot < last {
                        self.pass(tokens, &mut progress);
                    }
                }
            }
        }

        // The entries that give a part of the text, from the last one back, each with where its part ends.
        let (mut chain, mut links, mut slot, mut end) = ([(0u8, 0u8); MAX_BLOCK], 0, last, usize::MAX);
        while end > 0 {
            let Some(&Some((prefix, back, _))) = texts.get(slot) else { return Err(self.bad_prefix()) };
            if usize::from(prefix) < end {
                (chain[links], links, end) = ((slot as u8, end as u8), links + 1, prefix.into());
            }
            slot = slot.wrapping_sub(back.into());
        }
        let (mut room, mut length, mut total) = ([0; CHUNK + TOKEN_ROOM], 0, 0);
        for (link, &(slot, end)) in chain[..links].iter().enumerate().rev() {
            let end = if link == 0 { usize::MAX } else { end.into() };
            let mut tokens = texts[usize::from(slot)].unwrap_or_default().2;
            while length < end
                && let Some(token) = self.token(&mut tokens)
            {
                if length > CHUNK {
                    total += length;
                    take(&room[..std::mem::take(&mut length)])?;
                }
                let Some(room) = room[length..].first_chunk_mut().filter(|_| total <= MAX_PIECE) else { break };
                length += rules.spell(token, room)?;
            }
            if link > 0 && length < end {
                return Err(self.bad_prefix());
            }
            length = length.min(end);
        }
        if total + length > MAX_PIECE {
            return Err(crate::format::stream::damaged(self.first_bit >> 3, "an entry is too long"));
        }
        take(&room[..length])
    }

    #[cold]
    pub fn bad_prefix(&self) -> crate::Error {
        crate::format::stream::damaged(self.first_bit >> 3, "an entry takes a prefix that is not there")
    }
}
