//! A prefix code for numbers. Each word stands for an aligned range of 2^e numbers, and e plain bits
//! follow it. One mechanism thus serves a few frequent values, a smooth spread, and raw bits.
//!
//! It is stored ready for use, since a read has no time to build a table. The first few bits choose a
//! *slot*, which gives the word's length, and where the ranges of the words that start so are listed.

use std::ops::Range;

use crate::format::stream::{field, peek, word};

/// The most bits that choose a slot.
pub(super) const MAX_SLOT_BITS: u32 = 6;

/// A slot is 16 bits: the word's length in the lowest four, and then what turns it into its range's index.
pub(super) const MAX_WORD: u32 = 15;
pub(super) const INDEX_BITS: u32 = 12;

/// The numbers from `first` on that share all but their last `extra` bits, as a code stores them: the
/// shared bits, a one, and `extra` zeros.
pub(super) fn range(first: u64, extra: u32) -> u64 {
    (first >> extra << 1 | 1) << extra
}

#[derive(Clone, Copy)]
pub(super) struct Code<'a> {
    bytes: &'a [u8],
    slots: u64,
    ranges: u64,
    /// The bytes of a range, and a mask of their bits.
    stride: u64,
    mask: u64,
    slot_shift: u32,
}

impl<'a> Code<'a> {
    /// The first byte has the bytes of a range over the bits that choose a slot, in half a byte each.
    #[inline(always)]
    pub fn read(bytes: &'a [u8], part: Range<u64>) -> Self {
        let head = if part.is_empty() { 0 } else { word(bytes, part.start) };
        let (slot_bits, stride, slots) = (head as u32 & 7, head >> 4 & 7, part.start.wrapping_add(1));
        let ranges = slots.wrapping_add(2 << slot_bits);
        Self { bytes, slots, ranges, stride, mask: (1 << (8 * stride)) - 1, slot_shift: 63 - slot_bits }
    }

    #[inline(always)]
    pub fn is_empty(&self) -> bool {
        self.stride == 0
    }

    /// The number at offset `bit`, which moves past it.
    #[inline(always)]
    pub fn decode(&self, bit: &mut u64) -> u64 {
        let ahead = peek(self.bytes, *bit) >> 1;
        let slot = word(self.bytes, self.slots.wrapping_add(2 * (ahead >> self.slot_shift)));
        let length = slot & 0xf;
        let index = (slot >> 4).wrapping_add(ahead >> (63 - length)) % (1 << INDEX_BITS);
        let range = word(self.bytes, self.ranges.wrapping_add(index * self.stride));
        let (extra, plain) = (range.trailing_zeros(), bit.wrapping_add(length));
        *bit = plain.wrapping_add(extra.into());
        (range & range.wrapping_sub(1) & self.mask) >> 1 | field(self.bytes, plain, extra)
    }
}
