//! An array of numbers that grow about evenly, kept as their distances from a straight line.

use super::stream::{Scanner, Stream, bits_in, field};
use crate::{Error, Result};

/// The slope's bits after the point.
const FRACTION: u32 = 8;

#[derive(Clone, Copy)]
pub(super) struct Ramp<'a> {
    bytes: &'a [u8],
    first_bit: u64,
    slope: u64,
    /// The line's value at index 0.
    base: u64,
    width: u32,
}

impl<'a> Ramp<'a> {
    #[inline(always)]
    pub fn read(scanner: &mut Scanner<'a>, count: u64) -> Self {
        let (slope, base, width) = (scanner.varint(), unzigzag(scanner.varint()), scanner.byte().into());
        Self { bytes: scanner.bytes, first_bit: scanner.skip_fields(count, width), slope, base, width }
    }

    #[inline(always)]
    pub fn get(&self, index: u64) -> u64 {
        let distance =
            field(self.bytes, self.first_bit.wrapping_add(index.wrapping_mul(self.width.into())), self.width);
        self.base.wrapping_add(index.wrapping_mul(self.slope) >> FRACTION).wrapping_add(distance)
    }

    /// The last of `count` ascending entries that is at most `bound`, or else 0.
    #[inline(always)]
    pub fn last_at_most(&self, mut count: u64, bound: u64) -> u64 {
        let mut index = 0;
        // Three probes at a time wait for memory once.
        while count >= 4 {
            let quarter = count / 4;
            let passed = |quarters| u64::from(self.get(index + quarters * quarter) <= bound);
            index += (passed(1) + passed(2) + passed(3)) * quarter;
            count -= 3 * quarter;
        }
        while count > 1 {
            let half = count / 2;
            index += std::hint::select_unpredictable(self.get(index + half) <= bound, half, 0);
            count -= half;
        }
        index
    }

    pub fn write(values: &[u64], stream: &mut Stream) -> Result<()> {
        if values.iter().any(|&value| bits_in(value) > 52) {
            return Err(Error::TooLarge { cause: "a packed tree has 2^52 nodes or bytes" });
        }
        let rise = values.last().zip(values.first()).map_or(0, |(last, &first)| last.saturating_sub(first));
        let slope = (rise << FRACTION) / (values.len().max(2) as u64 - 1);
        let distances = || (0..).zip(values).map(|(index, &value)| value as i64 - ((index * slope) >> FRACTION) as i64);
        let base = distances().min().unwrap_or(0);
        let width = bits_in((distances().max().unwrap_or(0) - base) as u64);
        stream.put_varint(slope)?;
        stream.put_varint(zigzag(base as u64))?;
        stream.put_bytes(&[width as u8])?;
        distances().try_for_each(|distance| stream.put_field((distance - base) as u64, width))
    }
}

/// Numbers the differences 0, -1, 1, -2 and so on from 0.
#[inline]
pub(crate) fn zigzag(difference: u64) -> u64 {
    difference << 1 ^ (difference as i64 >> 63) as u64
}

#[inline]
pub(super) fn unzigzag(number: u64) -> u64 {
    number >> 1 ^ (number & 1).wrapping_neg()
}
