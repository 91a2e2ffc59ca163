//! Streams of bits and of variable-length integers. A read outside the buffer gives zeros, which is
//! what keeps decoders in bounds on damaged bytes.

use crate::{Error, Result};

/// The widest field that one load covers at any bit offset.
pub(super) const MAX_FIELD: u32 = 56;

/// The bits needed to write `value`: none for 0.
#[inline]
pub(crate) fn bits_in(value: u64) -> u32 {
    u64::BITS - value.leading_zeros()
}

pub(super) fn damaged(offset: u64, cause: &'static str) -> Error {
    Error::Corrupt { offset, cause }
}

/// The eight bytes at `at`, the first one lowest.
#[inline(always)]
pub(super) fn word(bytes: &[u8], at: u64) -> u64 {
    match bytes.get(at as usize..(at as usize).wrapping_add(8)).and_then(<[u8]>::first_chunk) {
        Some(&word) => u64::from_le_bytes(word),
        None => outside(),
    }
}

#[cold]
#[inline(always)]
fn outside() -> u64 {
    0
}

/// At least [`MAX_FIELD`] bits from offset `bit` on, the first one highest.
#[inline(always)]
pub(super) fn peek(bytes: &[u8], bit: u64) -> u64 {
    word(bytes, bit >> 3).swap_bytes() << (bit & 7)
}

/// The field of `width` bits at offset `bit`.
#[inline(always)]
pub(super) fn field(bytes: &[u8], bit: u64, width: u32) -> u64 {
    (peek(bytes, bit) >> 1).wrapping_shr(63u32.wrapping_sub(width))
}

/// Reads bytes and varints in order.
#[derive(Clone, Copy)]
pub(super) struct Scanner<'a> {
    pub bytes: &'a [u8],
    pub at: u64,
}

impl Scanner<'_> {
    #[inline(always)]
    pub fn byte(&mut self) -> u8 {
        let byte = self.bytes.get(self.at as usize).copied().unwrap_or(0);
        self.skip(1);
        byte
    }

    /// The lowest three bits count the bytes after the first, so that reading takes no branch.
    #[inline(always)]
    pub fn varint(&mut self) -> u64 {
        let word = word(self.bytes, self.at);
        self.skip(word % 8 + 1);
        (word & u64::MAX >> (56 - word % 8 * 8)) >> 3
    }

    /// Passes `length` bytes, and gives the offset of the first.
    #[inline(always)]
    pub fn skip(&mut self, length: u64) -> u64 {
        let start = self.at;
        self.at = start.wrapping_add(length);
        start
    }

    /// Passes `count` fields that end in a whole byte, and gives the offset of the first in bits.
    #[inline(always)]
    pub fn skip_fields(&mut self, count: u64, width: u32) -> u64 {
        self.skip(count.wrapping_mul(width.into()).div_ceil(8)) << 3
    }
}

/// Writes what [`Scanner`] and [`field`] read. Bytes and varints start at a whole byte.
#[derive(Default)]
pub(super) struct Stream {
    bytes: Vec<u8>,
    /// The bits of the last byte that are not written yet.
    spare: u32,
}

impl Stream {
    pub fn bit_length(&self) -> u64 {
        8 * self.bytes.len() as u64 - u64::from(self.spare)
    }

    pub fn as_bytes(&self) -> &[u8] {
        &self.bytes
    }

    pub fn into_bytes(self) -> Vec<u8> {
        self.bytes
    }

    #[inline]
    pub fn put_field(&mut self, value: u64, width: u32) -> Result<()> {
        debug_assert!(bits_in(value) <= width && width <= MAX_FIELD);
        self.bytes.try_reserve(8)?;
        let held = (8 - self.spare) % 8;
        let last = if held > 0 { self.bytes.pop().unwrap_or(0) } else { 0 };
        let (start, bits) = (self.bytes.len(), held + width);
        self.bytes.extend_from_slice(&(u64::from(last) << 56 | value << (63 - bits) << 1).to_be_bytes());
        self.bytes.truncate(start + bits.div_ceil(8) as usize);
        self.spare = bits.wrapping_neg() % 8;
        Ok(())
    }

    pub fn put_bytes(&mut self, bytes: &[u8]) -> Result<()> {
        self.spare = 0;
        self.bytes.try_reserve(bytes.len())?;
        self.bytes.extend_from_slice(bytes);
        Ok(())
    }

    /// `value` is below 2^61.
    pub fn put_varint(&mut self, value: u64) -> Result<()> {
        let length = (bits_in(value) + 3).div_ceil(8);
        self.put_bytes(&(value << 3 | u64::from(length - 1)).to_le_bytes()[..length as usize])
    }
}
