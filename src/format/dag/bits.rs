//! Packed little-endian integers. A read outside the buffer gives zero, which is what keeps
//! queries on damaged bytes in bounds.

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
        for (index, value) in (0..).zip(values) {
            self.put(bytes, index, value);
        }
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
