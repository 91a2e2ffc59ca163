//! A prefix code for numbers. Each word stands for an aligned range of 2^e numbers, and e plain bits
//! follow it. One mechanism thus serves a few frequent values, a smooth spread, and raw bits.
//!
//! It is stored ready for use, since a read has no time to build a table. The first few bits choose a
//! *slot*. That of a frequent word turns the word and its plain bits into the number by one addition.
//! Any other leads to a list of ranges.

use crate::format::stream::{field, peek, word};

/// A slot has 32 bits: a count of bits in the lowest five, this flag, and a base above it.
pub(super) const LISTED: u32 = 1 << 5;
pub(super) const BASE_BITS: u32 = 26;

/// The slot that adds `base` to the next `bits` bits.
pub(super) fn slot(bits: u32, base: u64) -> u32 {
    (base as u32) << (u32::BITS - BASE_BITS) | bits
}

/// The numbers from `first` on that share all but their last `extra` bits, as a code lists them: the
/// shared bits, a one, and `extra` zeros.
pub(super) fn range(first: u64, extra: u32) -> u64 {
    (first >> extra << 1 | 1) << extra
}

/// A position in a stream of words.
#[derive(Clone, Copy, Default)]
pub(super) struct Bits {
    pub offset: u64,
    /// Enough of the next bits to choose a slot, so that doing so need not wait for a load.
    ahead: u64,
}

impl Bits {
    #[inline(always)]
    pub fn at(bytes: &[u8], offset: u64) -> Self {
        Self { offset, ahead: peek(bytes, offset) }
    }
}

#[derive(Clone, Copy)]
pub(super) struct Code<'a> {
    slots: &'a [[u8; 4]],
    slot_shift: u32,
    /// The offset of the list of ranges, over the bytes of each in three bits.
    ranges: u64,
}

impl<'a> Code<'a> {
    /// The first byte has the bytes of a range over the bits that choose a slot, in half a byte each.
    #[inline(always)]
    pub fn read(bytes: &'a [u8], at: u64) -> Self {
        let (&head, rest) = bytes.get(at as usize..).and_then(<[u8]>::split_first).unwrap_or((&0, &[]));
        let slot_bits = u32::from(head & 7);
        let ranges = at.wrapping_add(1 + (4 << slot_bits)) << 3 | u64::from(head >> 4 & 7);
        Self { slots: rest.as_chunks().0, slot_shift: 63 - slot_bits, ranges }
    }

    /// The number at `bits`, which moves past it.
    #[inline(always)]
    pub fn decode(&self, bytes: &[u8], bits: &mut Bits) -> u64 {
        let slot =
            self.slots.get((bits.ahead >> 1 >> self.slot_shift) as usize).map_or(0, |&slot| u32::from_le_bytes(slot));
        let (next, length) = (peek(bytes, bits.offset), slot % LISTED);
        let sum =
            (slot >> (u32::BITS - BASE_BITS)).wrapping_add((next >> 1 >> (63 - length)) as u32) % (1 << BASE_BITS);
        let after = bits.offset.wrapping_add(length.into());
        if slot & LISTED == 0 {
            *bits = Bits { offset: after, ahead: next << length };
            return sum.into();
        }
        let stride = self.ranges % 8;
        let range = word(bytes, (self.ranges >> 3) + u64::from(sum) * stride) & ((1 << (8 * stride)) - 1);
        let extra = range.trailing_zeros() % 64;
        *bits = Bits::at(bytes, after.wrapping_add(extra.into()));
        (range & range.wrapping_sub(1)) >> 1 | field(bytes, after, extra)
    }
}
