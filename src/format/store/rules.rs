//! A segment's grammar. A token is a few bytes, or a pair of tokens.

use crate::format::stream::{MAX_FIELD, Scanner, Stream, bits_in, damaged, field};
use crate::{Result, memory};

/// The most bytes that a token spells.
pub(crate) const MAX_TOKEN: usize = 255;

/// The room to spell a token in. The bytes of a rule are copied as one word.
pub(crate) const TOKEN_ROOM: usize = MAX_TOKEN + 9;

/// The most pairs on a path down from a token.
pub(crate) const MAX_HEIGHT: usize = 24;

const MAX_RULES: u64 = 1 << 22;

/// What a token stands for.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Rule {
    /// One to four bytes, the first one lowest.
    Bytes {
        bytes: u32,
        length: u8,
    },
    Pair(u32, u32),
}

#[derive(Clone, Copy)]
pub(crate) struct Rules<'a> {
    bytes: &'a [u8],
    first_bit: u64,
    count: u64,
    token_width: u32,
    width: u32,
}

/// The widths of a token and of a rule, in a grammar of `count` rules.
fn widths(count: u64) -> (u32, u32) {
    let token = bits_in(count.saturating_sub(1)).max(5);
    (token, 2 * token + 1)
}

/// The most bytes that one rule can hold in a grammar of `count` rules.
pub(crate) fn inline_bytes(count: usize) -> usize {
    ((widths(count as u64).1 - 3) / 8).min(4) as usize
}

impl<'a> Rules<'a> {
    #[inline(always)]
    pub(super) fn read(scanner: &mut Scanner<'a>) -> Self {
        let count = scanner.varint().min(MAX_RULES);
        let (token_width, width) = widths(count);
        Self { bytes: scanner.bytes, first_bit: scanner.skip_fields(count, width), count, token_width, width }
    }

    pub(super) fn write(rules: &[Rule], stream: &mut Stream) -> Result<()> {
        let (token_width, width) = widths(rules.len() as u64);
        debug_assert!(rules.len() as u64 <= MAX_RULES && width <= MAX_FIELD);
        stream.put_varint(rules.len() as u64)?;
        rules.iter().try_for_each(|rule| match *rule {
            Rule::Bytes { bytes, length } => {
                stream.put_field(u64::from(bytes) << 3 | u64::from(length - 1) << 1 | 1, width)
            }
            Rule::Pair(left, right) => {
                stream.put_field((u64::from(left) << token_width | u64::from(right)) << 1, width)
            }
        })
    }

    pub fn count(&self) -> usize {
        self.count as usize
    }

    #[inline(always)]
    pub fn get(&self, token: u32) -> Rule {
        let rule = field(self.bytes, self.first_bit.wrapping_add(u64::from(token) * u64::from(self.width)), self.width);
        if rule & 1 == 1 {
            Rule::Bytes { bytes: (rule >> 3) as u32, length: (rule >> 1 & 3) as u8 + 1 }
        } else {
            Rule::Pair((rule >> 1 >> self.token_width) as u32, (rule >> 1) as u32 & ((1 << self.token_width) - 1))
        }
    }

    /// Writes a token's bytes, and gives their number.
    #[inline(always)]
    pub fn spell(&self, mut token: u32, room: &mut [u8; TOKEN_ROOM]) -> Result<usize> {
        let (mut pending, mut waiting, mut end) = ([0; MAX_HEIGHT], 0, 0);
        while u64::from(token) < self.count && end < MAX_TOKEN {
            match self.get(token) {
                Rule::Bytes { bytes, length } => {
                    room[end..][..4].copy_from_slice(&bytes.to_le_bytes());
                    end += usize::from(length);
                    match waiting {
                        0 if end <= MAX_TOKEN => return Ok(end),
                        0 => break,
                        _ => (token, waiting) = (pending[waiting - 1], waiting - 1),
                    }
                }
                Rule::Pair(..) if waiting == MAX_HEIGHT => break,
                Rule::Pair(left, right) => (token, pending[waiting], waiting) = (left, right, waiting + 1),
            }
        }
        Err(self.bad_token())
    }

    #[cold]
    pub fn bad_token(&self) -> crate::Error {
        damaged(self.first_bit >> 3, "a token has no rule, or spells too much")
    }

    /// Checks that every token can be spelled.
    pub(super) fn verify(&self) -> Result<()> {
        let mut measures = memory::filled(self.count(), (0, 0))?;
        for token in 0..self.count as u32 {
            self.measure(token, MAX_HEIGHT as u8, &mut measures).ok_or_else(|| self.bad_token())?;
        }
        Ok(())
    }

    /// A token's length and height. `room` bounds the height, and so the recursion.
    fn measure(&self, token: u32, room: u8, measures: &mut [(u8, u8)]) -> Option<(u8, u8)> {
        let mut measure = *measures.get(token as usize)?;
        if measure.0 == 0 {
            measure = match self.get(token) {
                Rule::Bytes { length, .. } => (length, 0),
                Rule::Pair(left, right) => {
                    let room = room.checked_sub(1)?;
                    let (left, right) = (self.measure(left, room, measures)?, self.measure(right, room, measures)?);
                    (left.0.checked_add(right.0)?, 1 + left.1.max(right.1))
                }
            };
            measures[token as usize] = measure;
        }
        Some(measure).filter(|&(_, height)| height <= room)
    }
}
