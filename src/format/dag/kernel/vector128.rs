//! The kernel for 128-bit vectors: NEON on ARM64, and SSE4.1 on x86-64 without AVX2.

use super::lanes::*;
use super::portable::{Form, Kernel, cold};
use crate::format::dag::bits::{Packed, ROW};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Vector128<const FORM: Form>(Features);

/// How to move eight fields of one width into the lanes of two vectors. The second four come from a
/// load `width / 2` bytes further on.
#[derive(Clone, Copy)]
#[repr(align(64))]
struct Spread {
    order: [[u8; 16]; 2],
    factors: [[u32; 4]; 2],
}

static SPREADS: [Spread; 32] = {
    let mut spreads = [Spread { order: [[0; 16]; 2], factors: [[0; 4]; 2] }; 32];
    let mut index = 0;
    while index < 32 * 32 {
        let (width, slot, byte) = (index / 32, index % 32 / 4, index % 4);
        let bit = slot * width - slot / 4 * (width / 2 * 8);
        spreads[width].order[slot / 4][slot % 4 * 4 + byte] = (bit / 8 + byte) as u8;
        spreads[width].factors[slot / 4][slot % 4] = 128 >> (bit % 8);
        index += 1;
    }
    spreads
};

impl<const FORM: Form> Vector128<FORM> {
    pub(super) fn detect() -> Option<Self> {
        Features::detect().map(Self)
    }

    /// The 16 bytes at `at`; zeros if they are outside the buffer.
    #[inline(always)]
    fn load(self, bytes: &[u8], at: u64) -> Lanes {
        let at = at as u32 as usize;
        match bytes.get(at..at + 16).and_then(<[u8]>::first_chunk) {
            Some(&window) => self.0.bytes(window),
            None => cold(self.0.bytes([0; 16])),
        }
    }

    /// Slots `4 * quarter` to `4 * quarter + 3` of a row.
    #[inline(always)]
    fn unpack(self, bytes: &[u8], row: Packed, quarter: usize) -> Lanes {
        let width = row.width as usize % 32;
        let raw = self.load(bytes, row.at.wrapping_add((quarter / 2 * width + quarter % 2 * (width / 2)) as u64));
        let Spread { order, factors } = &SPREADS[width];
        let fields = scale_words(shuffle(raw, self.0.bytes(order[quarter % 2])), self.0.words(factors[quarter % 2]));
        and(fields, self.0.words([(1 << width) - 1; 4]))
    }

    /// A bit for each lane that is at most `bound`.
    #[inline(always)]
    fn words_at_most(self, [a, b, c, d]: [Lanes; 4], bound: u64) -> u32 {
        let bound = self.0.words([bound as u32; 4]);
        let first = narrow(words_above(a, bound), words_above(b, bound));
        byte_mask(narrow(first, narrow(words_above(c, bound), words_above(d, bound)))) ^ 0xffff
    }
}

impl<const FORM: Form> Kernel for Vector128<FORM> {
    const NARROW: bool = true;
    const FORM: Form = FORM;

    #[inline(always)]
    fn run<'a, A, T>(self, bytes: &'a [u8], with: &'a A, work: impl FnOnce(&'a [u8], &'a A) -> T) -> T {
        self.0.run(bytes, with, work)
    }

    #[inline(always)]
    fn prefetch(self, bytes: &[u8], at: u64) {
        self.0.prefetch(bytes.as_ptr().wrapping_add(at as usize));
    }

    #[inline(always)]
    fn find_among(self, weights: [u8; 7], offset: u16) -> (u64, u64) {
        self.0.find_among(weights, offset)
    }

    #[inline(always)]
    fn count_reached(self, bytes: &[u8], at: u64, bound: u16) -> u64 {
        let bound = self.0.words([u32::from(bound) * 0x1_0001; 4]);
        let (first, second) = (self.load(bytes, at), self.load(bytes, at.wrapping_add(16)));
        (byte_mask(narrow(shorts_before(bound, first), shorts_before(bound, second))) | 1 << ROW)
            .trailing_zeros()
            .into()
    }

    #[inline(always)]
    fn count_at_most(self, bytes: &[u8], entries: Packed, first: u64, bound: u64) -> u64 {
        let at = entries.at.wrapping_add(first.wrapping_mul(4)) as u32 as u64;
        let lanes =
            [self.load(bytes, at), self.load(bytes, at + 16), self.load(bytes, at + 32), self.load(bytes, at + 48)];
        self.words_at_most(lanes, bound).trailing_ones().into()
    }

    #[inline(always)]
    fn at_most(self, bytes: &[u8], row: Packed, bound: u64) -> u32 {
        let lanes = [
            self.unpack(bytes, row, 0),
            self.unpack(bytes, row, 1),
            self.unpack(bytes, row, 2),
            self.unpack(bytes, row, 3),
        ];
        self.words_at_most(lanes, bound)
    }

    #[inline(always)]
    fn extreme<const GREATEST: bool>(self, bytes: &[u8], row: Packed, from: u64, to: u64) -> u64 {
        // The least is the complement of the greatest complement.
        let flip = if GREATEST { 0 } else { u32::MAX };
        let (from, to, mut greatest) =
            (self.0.words([from as u32; 4]), self.0.words([to as u32; 4]), self.0.words([0; 4]));
        for quarter in 0..4 {
            let slots = self.0.words([4 * quarter, 4 * quarter + 1, 4 * quarter + 2, 4 * quarter + 3]);
            let entries = xor(self.unpack(bytes, row, quarter as usize), self.0.words([flip; 4]));
            greatest = greater_words(greatest, and(entries, xor(words_above(from, slots), words_above(to, slots))));
        }
        (greatest_word(greatest) ^ flip).into()
    }

    #[inline(always)]
    fn nibbles_at_most(self, bytes: &[u8], at: u64, bound: u64) -> u32 {
        let ([first, second], bound) = (nibbles(self.load(bytes, at)), self.0.bytes([bound as u8 & 0xf; 16]));
        !(byte_mask(bytes_above(first, bound)) | byte_mask(bytes_above(second, bound)) << 16)
    }

    #[inline(always)]
    fn greatest_nibble<const FLIPPED: bool>(self, bytes: &[u8], at: u64, from: u64, to: u64) -> u64 {
        const SLOTS: [[u8; 16]; 2] = [
            [0, 1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12, 13, 14, 15],
            [16, 17, 18, 19, 20, 21, 22, 23, 24, 25, 26, 27, 28, 29, 30, 31],
        ];
        let mut halves = nibbles(xor(self.load(bytes, at), self.0.bytes([0xff * u8::from(FLIPPED); 16])));
        let (from, to) = (self.0.bytes([from as u8; 16]), self.0.bytes([to as u8; 16]));
        for (half, slots) in halves.iter_mut().zip(SLOTS) {
            *half = and(*half, xor(bytes_above(from, self.0.bytes(slots)), bytes_above(to, self.0.bytes(slots))));
        }
        greatest_byte(halves[0], halves[1]).into()
    }
}
