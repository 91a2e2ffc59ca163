//! The entries of one segment, decoded a block at a time as a reader comes to need them.

use crate::Result;
use crate::format::store::{Entries, Entry, MAX_PREFIX, Rules, Segment, TOKEN_ROOM, with_fast_shifts};
use crate::memory::{self, TryPush};

/// A text of more bits is decoded only when it is the one asked for.
const MAX_NEIGHBOUR_BITS: u64 = 1 << 13;

/// So is the rest of one that turns out longer than this: few bits can stand for very many bytes.
const MAX_NEIGHBOUR_BYTES: usize = 1 << 14;

/// Decoded text beyond this is forgotten.
const MAX_TEXT: usize = 32 << 20;

/// Tokens are copied in steps of this many bytes, which takes no call.
const STEP: usize = 16;

/// Where an entry's text lies.
#[derive(Clone, Copy)]
struct Extent {
    start: u32,
    length: u32,
    /// If not, these are only its first bytes.
    is_whole: bool,
}

/// A column's decoder, and for each of its blocks one more than the index of its first extent, or 0.
struct Shelf<'a> {
    decoder: Entries<'a>,
    entries: std::ops::Range<u64>,
    blocks: Vec<u32>,
}

/// Bytes with room after them that is already initialised.
#[derive(Default)]
struct Arena {
    bytes: Vec<u8>,
    length: usize,
}

impl Arena {
    #[inline(always)]
    fn room(&mut self) -> Result<&mut [u8; TOKEN_ROOM]> {
        if self.bytes.len() < self.length + TOKEN_ROOM {
            self.grow()?;
        }
        self.bytes[self.length..].first_chunk_mut().ok_or(crate::Error::OutOfMemory)
    }

    #[cold]
    fn grow(&mut self) -> Result<()> {
        let more = self.bytes.len().clamp(2 * TOKEN_ROOM, 1 << 16);
        self.bytes.try_reserve(more)?;
        self.bytes.resize(self.bytes.len() + more, 0);
        Ok(())
    }
}

/// The tokens that have been spelled.
#[derive(Default)]
struct Tokens {
    /// Each one's start in `text` over its length in a byte, or 0. Empty while few have been asked for.
    known: Vec<u32>,
    text: Arena,
    asked: usize,
}

impl Tokens {
    #[inline(always)]
    fn spell(&mut self, token: u32, rules: &Rules<'_>, room: &mut [u8; TOKEN_ROOM]) -> Result<usize> {
        let known = self.known.get(token as usize).copied().unwrap_or(0) as usize;
        if known == 0 {
            return self.learn(token, rules, room);
        }
        let (text, length) = (&self.text.bytes[known >> 8..], known & 0xff);
        room[..STEP].copy_from_slice(&text[..STEP]);
        if length > STEP {
            room[..length].copy_from_slice(&text[..length]);
        }
        Ok(length)
    }

    fn learn(&mut self, token: u32, rules: &Rules<'_>, room: &mut [u8; TOKEN_ROOM]) -> Result<usize> {
        let length = rules.spell(token, room)?;
        self.asked += 1;
        if self.known.is_empty() && 64 * self.asked > rules.count() {
            self.known = memory::filled(rules.count(), 0)?;
        }
        if let Some(known) = self.known.get_mut(token as usize).filter(|_| self.text.length < 1 << 24) {
            self.text.room()?[..length].copy_from_slice(&room[..length]);
            *known = (self.text.length << 8 | length) as u32;
            self.text.length += length;
        }
        Ok(length)
    }
}

pub(super) struct Dictionary<'a> {
    /// For each column: one more than the index of its shelf, or 0.
    shelf_of: Vec<u32>,
    shelves: Vec<Shelf<'a>>,
    extents: Vec<Extent>,
    text: Arena,
    tokens: Tokens,
    long: Vec<u8>,
}

impl<'a> Dictionary<'a> {
    pub fn new(segment: &Segment<'a>) -> Result<Self> {
        Ok(Self {
            shelf_of: memory::filled(segment.columns as usize, 0)?,
            shelves: Vec::new(),
            extents: Vec::new(),
            text: Arena::default(),
            tokens: Tokens::default(),
            long: Vec::new(),
        })
    }

    /// An entry's text. `shelf` is where the caller's last one was, which is tried first.
    #[inline(always)]
    pub fn get(&mut self, segment: &Segment<'a>, entry: u32, shelf: &mut usize) -> Result<&[u8]> {
        let entry = u64::from(entry);
        if !self.shelves.get(*shelf).is_some_and(|shelf| shelf.entries.contains(&entry)) {
            *shelf = self.find_shelf(segment, entry)?;
        }
        let Shelf { decoder, entries, blocks } = &self.shelves[*shelf];
        let index = (entry - entries.start) as usize;
        let (block, slot) = (index >> decoder.shift, index % (1 << decoder.shift));
        let first = match blocks[block] {
            0 => self.load(&segment.rules, *shelf, block)?,
            first => first as usize - 1,
        };
        let Extent { start, length, is_whole } = self.extents[first + slot];
        if is_whole {
            return Ok(&self.text.bytes[start as usize..][..length as usize]);
        }
        self.get_long(&segment.rules, *shelf, index)
    }

    #[cold]
    fn get_long(&mut self, rules: &Rules<'_>, shelf: usize, index: usize) -> Result<&[u8]> {
        self.long.clear();
        self.shelves[shelf].decoder.spell(index as u64, rules, &mut |piece| append(&mut self.long, piece))?;
        Ok(&self.long)
    }

    fn find_shelf(&mut self, segment: &Segment<'a>, entry: u64) -> Result<usize> {
        let home = segment.home(entry);
        let known = &mut self.shelf_of[home as usize];
        if *known == 0 {
            let column = segment.column(home);
            let decoder = Entries::new(&column);
            let blocks =
                memory::filled((column.entries.end - column.entries.start).div_ceil(1 << decoder.shift) as usize, 0)?;
            self.shelves.try_push(Shelf { decoder, entries: column.entries, blocks })?;
            *known = self.shelves.len() as u32;
        }
        let shelf = *known as usize - 1;
        if self.shelves[shelf].entries.contains(&entry) { Ok(shelf) } else { Err(segment.column(home).no_such_entry()) }
    }

    /// Gives the index of the block's first extent.
    #[inline(never)]
    fn load(&mut self, rules: &Rules<'_>, shelf: usize, block: usize) -> Result<usize> {
        with_fast_shifts(
            #[inline(always)]
            || self.decode_block(rules, shelf, block),
        )
    }

    #[inline(always)]
    fn decode_block(&mut self, rules: &Rules<'_>, shelf: usize, block: usize) -> Result<usize> {
        if self.text.length > MAX_TEXT {
            self.shelves.iter_mut().for_each(|shelf| shelf.blocks.fill(0));
            self.extents.clear();
            self.text.length = 0;
        }
        let Self { shelves, extents, text, tokens: known, .. } = self;
        let Shelf { decoder, entries, blocks } = &mut shelves[shelf];
        let count = ((entries.end - entries.start) as usize - (block << decoder.shift)).min(1 << decoder.shift);
        let (mut progress, first, mut texts) = (decoder.start(block as u64), extents.len(), 0u64);
        extents.try_reserve(count)?;
        for slot in 0..count {
            let (start, mut is_whole) = (text.length, true);
            match decoder.next(&mut progress) {
                Entry::Number { template, number, plain } => {
                    let room = text.room()?;
                    let length = decoder.fill(template, number, plain, |value| {
                        room[..value.len()].copy_from_slice(value);
                        value.len()
                    });
                    text.length += length;
                }
                Entry::Text { prefix, back, mut tokens } => {
                    if prefix > 0 {
                        let source = slot.checked_sub(back.into()).filter(|source| texts >> source & 1 == 1);
                        let source = source
                            .map(|source| extents[first + source])
                            .filter(|source| source.length >= prefix.into());
                        let source = source.ok_or_else(|| decoder.bad_prefix())?.start as usize;
                        text.room()?;
                        text.bytes.copy_within(source..source + usize::from(prefix), start);
                        text.length += usize::from(prefix);
                    }
                    is_whole = !tokens.exceed(MAX_NEIGHBOUR_BITS);
                    let end = start + if is_whole { MAX_NEIGHBOUR_BYTES } else { MAX_PREFIX };
                    while text.length < end
                        && let Some(token) = decoder.token(&mut tokens)
                    {
                        text.length += known.spell(token, rules, text.room()?)?;
                    }
                    is_whole &= text.length < end;
                    decoder.pass(tokens, &mut progress);
                    texts |= 1 << slot;
                }
            }
            extents.push(Extent { start: start as u32, length: (text.length - start) as u32, is_whole });
        }
        blocks[block] = first as u32 + 1;
        Ok(first)
    }
}

pub(super) fn append(text: &mut Vec<u8>, piece: &[u8]) -> Result<()> {
    text.try_reserve(piece.len())?;
    text.extend_from_slice(piece);
    Ok(())
}
