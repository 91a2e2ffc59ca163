//! Packed little-endian integers. A read outside the buffer gives zero, which is what keeps
//! queries on damaged bytes in bounds.

use crate::Result;

/// Fields in a row, and so symbols in a block of the top and entries under one of a tier. A longer row
/// saves samples and lengthens the scan; sixteen 32-bit lanes are two AVX2 registers.
pub(super) const ROW: u64 = 16;

/// The widest field that a 32-bit vector lane takes at any bit offset.
pub(super) const LANE_FIELD: u32 = 25;

/// The widest field that one unaligned 64-bit load always covers.
pub(super) const WORD_FIELD: u32 = 57;

/// The bits needed to write `value`, and at least one.
pub(crate) fn width_of(value: u64) -> u32 {
    (value | 1).ilog2() + 1
}

/// The eight bytes at `at`.
#[inline(always)]
pub(super) fn word(bytes: &[u8], at: u64) -> u64 {
    match bytes.len().checked_sub(8) {
        Some(last) if at <= last as u64 => u64::from_le_bytes(*bytes[at as usize..].first_chunk().unwrap_or(&[0; 8])),
        _ => outside(),
    }
}

#[cold]
#[inline(always)]
fn outside() -> u64 {
    0
}

/// The low `width` bits of `value`, for a width below 64.
#[inline(always)]
pub(super) fn low_bits(value: u64, width: u32) -> u64 {
    value & !u64::MAX.wrapping_shl(width)
}

/// The field at a bit offset, of any width below 64.
#[inline(always)]
pub(super) fn read(bytes: &[u8], bit: u64, width: u32) -> u64 {
    let mut value = word(bytes, bit >> 3) >> (bit & 7);
    if width > WORD_FIELD {
        value |= word(bytes, (bit >> 3) + 1) << (8 - (bit & 7));
    }
    low_bits(value, width)
}

/// Sets the zeroed field at a bit offset. The buffer's final padding leaves room for the store.
pub(super) fn put(bytes: &mut [u8], bit: u64, value: u64) {
    let window: &mut [u8; 16] = bytes[(bit >> 3) as usize..].first_chunk_mut().expect("buffers end in padding");
    *window = (u128::from_le_bytes(*window) | u128::from(value) << (bit & 7)).to_le_bytes();
}

/// An array of equally wide fields.
#[derive(Clone, Copy, Debug, Default)]
#[repr(C, packed(4))]
pub(crate) struct Packed {
    /// The first field's offset in bytes.
    pub(super) at: u64,
    pub(super) width: u32,
}

impl Packed {
    #[inline(always)]
    pub(super) fn bit(self, index: u64) -> u64 {
        (self.at << 3).wrapping_add(index.wrapping_mul(self.width.into()))
    }

    /// The array from `index` on, which must start at a whole byte.
    #[inline(always)]
    pub(super) fn skip(self, index: u64) -> Self {
        Self { at: self.bit(index) >> 3, width: self.width }
    }

    pub(super) fn put(self, bytes: &mut [u8], index: u64, value: u64) {
        debug_assert!(width_of(value) <= self.width);
        put(bytes, self.bit(index), value);
    }

    pub(super) fn put_all(self, bytes: &mut [u8], values: impl IntoIterator<Item = u64>) {
        if self.width > WORD_FIELD {
            return (0..).zip(values).for_each(|(index, value)| self.put(bytes, index, value));
        }
        // Whole bytes leave the word as it fills, so no store is read back.
        let (mut at, mut word, mut filled) = (self.at as usize, 0, 0);
        for value in values {
            debug_assert!(width_of(value) <= self.width);
            (word, filled) = (word | value << filled, filled + self.width);
            while filled >= 8 {
                bytes[at] = word as u8;
                (at, word, filled) = (at + 1, word >> 8, filled - 8);
            }
        }
        bytes[at] |= word as u8;
    }
}

/// Fields of up to 32 bits, gathered before their place is known.
#[derive(Default)]
pub(super) struct Fields {
    bytes: Vec<u8>,
    word: u64,
    filled: u32,
}

impl Fields {
    pub fn with_capacity(bits: u64) -> Result<Self> {
        Ok(Self { bytes: crate::memory::with_capacity(crate::memory::length(bits / 8 + 8)?)?, ..Self::default() })
    }

    /// Adds a field, which must be within the capacity.
    #[inline(always)]
    pub fn push(&mut self, value: u64, width: u32) {
        (self.word, self.filled) = (self.word | value << self.filled, self.filled + width);
        if self.filled >= 32 {
            self.bytes.extend_from_slice(&(self.word as u32).to_le_bytes());
            (self.word, self.filled) = (self.word >> 32, self.filled - 32);
        }
    }

    pub fn write(self, bytes: &mut [u8], array: Packed) {
        bytes[array.at as usize..][..self.bytes.len()].copy_from_slice(&self.bytes);
        put(bytes, 8 * (array.at + self.bytes.len() as u64), self.word);
    }
}

/// A field of a record: its first bit in the low byte and its width in the high one, as `bextr`
/// takes them.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Field(pub(super) u16);

impl Field {
    pub(super) fn new(shift: u32, width: u32) -> Self {
        Self((shift | width << 8) as u16)
    }

    #[inline(always)]
    pub(super) fn shift(self) -> u32 {
        (self.0 & 0xff).into()
    }

    #[inline(always)]
    pub(super) fn width(self) -> u32 {
        (self.0 >> 8).into()
    }
}
