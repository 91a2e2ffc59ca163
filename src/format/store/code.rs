//! A prefix code for numbers. Each word stands for an aligned range of 2^e numbers, and e plain bits
//! follow it. One mechanism thus serves a few frequent values, a smooth spread, and raw bits.
//!
//! The words are canonical, so a code is stored as the count of each length and then the ranges, and
//! is ready after a sum over the lengths.

use crate::format::stream::{Scanner, field, peek};
use crate::{Result, memory};

/// The longest word.
pub(super) const MAX_WORD: u32 = 12;

/// The most bits that a table is looked up by. Longer words are rare, and are decoded without it.
const MAX_TABLE_BITS: u32 = 10;

/// A 1 in each 16-bit lane.
const LANES: u64 = u64::MAX / 0xffff;

/// The numbers from `first` on that share all but their last `extra` bits, as a code stores them: the
/// shared bits, a one, and `extra` zeros.
pub(super) fn range(first: u64, extra: u32) -> u64 {
    (first >> extra << 1 | 1) << extra
}

pub(super) struct Code<'a> {
    bytes: &'a [u8],
    /// For each length from 0, in a 16-bit lane: the least [`MAX_WORD`] bits that start a longer word.
    limits: [u64; 3],
    /// What turns a word of each length into the index of its range, modulo 2^16.
    offsets: [u16; 16],
    first_bit: u64,
    width: u32,
    longest: u32,
    /// Empty, or for any first bits: the range's first number, its plain bits in 6 bits, and all its bits in 7.
    table: Vec<u64>,
    table_shift: u32,
}

impl<'a> Code<'a> {
    /// A code whose part is empty gives 0, and takes no bits.
    #[inline(always)]
    pub fn read(bytes: &'a [u8], part: std::ops::Range<u64>) -> Self {
        let (limits, offsets, table) = ([LANES << MAX_WORD; 3], [0; 16], Vec::new());
        let mut code = Self { bytes, limits, offsets, first_bit: 0, width: 0, longest: 0, table, table_shift: 0 };
        if !part.is_empty() {
            code.read_lengths(Scanner { bytes, at: part.start });
        }
        code
    }

    fn read_lengths(&mut self, mut scanner: Scanner<'_>) {
        (self.width, self.longest) = (scanner.byte().into(), u32::from(scanner.byte()).min(MAX_WORD));
        let (mut word, mut index) = (0u16, 0u16);
        for length in 0..self.longest as usize {
            let limit = word << (MAX_WORD as usize - length) & 0x1fff;
            self.limits[length / 4 % 3] ^= u64::from(limit ^ 1 << MAX_WORD) << (length % 4 * 16);
            word <<= 1;
            self.offsets[(length + 1) % 16] = index.wrapping_sub(word);
            let count = scanner.varint() as u16;
            (word, index) = (word.wrapping_add(count), index.wrapping_add(count));
        }
        self.first_bit = scanner.at << 3;
    }

    pub fn is_empty(&self) -> bool {
        self.width == 0
    }

    /// Makes decoding about three times as fast, in the time of a thousand numbers or less.
    pub fn tabulate(&mut self) -> Result<()> {
        let bits = self.longest.clamp(1, MAX_TABLE_BITS);
        let mut table = memory::with_capacity(1 << bits)?;
        table.extend((0..1 << bits).map(|first| {
            let [low, high] =
                [0, (1 << (MAX_WORD - bits)) - 1].map(|rest| self.look_up(first << (MAX_WORD - bits) | rest));
            let (length, first, extra) = low;
            if low == high && first < 1 << 51 { first << 13 | u64::from(extra << 7 | (length + extra)) } else { 0 }
        }));
        (self.table, self.table_shift) = (table, 64 - bits);
        Ok(())
    }

    /// The length of the word that [`MAX_WORD`] bits start with, its range's first number, and its plain bits.
    #[inline(always)]
    fn look_up(&self, ahead: u64) -> (u32, u64, u32) {
        let (lanes, [one, two, three]) = ((ahead | 0x8000) * LANES, self.limits);
        let passed = ((lanes - one) >> 15 & LANES) + ((lanes - two) >> 15 & LANES) + ((lanes - three) >> 15 & LANES);
        let length = (passed.wrapping_mul(LANES) >> 48) as u32;
        let index = ((ahead >> (MAX_WORD - length)) as u16).wrapping_add(self.offsets[length as usize % 16]);
        let range =
            field(self.bytes, self.first_bit.wrapping_add(u64::from(index) * u64::from(self.width)), self.width);
        (length, (range & range.wrapping_sub(1)) >> 1, (range | 1 << 56).trailing_zeros() % 56)
    }

    /// The number at offset `bit`, which moves past it.
    #[inline(always)]
    pub fn decode(&self, bit: &mut u64) -> u64 {
        let ahead = peek(self.bytes, *bit);
        let (bits, first, extra) = match self.table.get((ahead >> self.table_shift) as usize) {
            Some(&known) if known != 0 => (known as u32 % 128, known >> 13, known as u32 >> 7 & 63),
            _ => {
                let (length, first, extra) = self.look_up(ahead >> (64 - MAX_WORD));
                (length + extra, first, extra)
            }
        };
        *bit = bit.wrapping_add(bits.into());
        if bits <= 56 {
            first | (ahead >> 1 >> (63 - bits)) & ((1 << extra) - 1)
        } else {
            first | field(self.bytes, bit.wrapping_sub(extra.into()), extra)
        }
    }
}
