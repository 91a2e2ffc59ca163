//! The inner loops, in the portable form that the tuned ones must agree with.

use std::hint::select_unpredictable as select;

use crate::format::dag::bits::{Field, Packed, ROW, WORD_FIELD, low_bits, read, word};

/// The shapes that a copy of the query code is compiled for. It leaves out what they do not need.
pub(crate) type Form = u8;

pub(crate) const ANY: Form = 0;
pub(crate) const CLUSTERS: Form = 1;
/// Runs without joins.
pub(crate) const RUNS: Form = 2;
pub(crate) const PARENTHESES: Form = 3;

/// The half bytes that are compared at once.
pub(crate) const NIBBLES: u64 = 32;

/// The positions of a byte's ones, in half a byte each.
static ONES_IN_BYTE: [u32; 256] = {
    let (mut table, mut byte) = ([0; 256], 1usize);
    while byte < 256 {
        table[byte] = table[byte & (byte - 1)] << 4 | byte.trailing_zeros();
        byte += 1;
    }
    table
};

/// For every processor and every buffer.
#[derive(Clone, Copy)]
pub(crate) struct Portable;

impl Kernel for Portable {
    const NARROW: bool = false;
    const FORM: Form = ANY;
}

/// The weights of a top DAG's symbols. The leaves share the first entry.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Weights {
    pub array: Packed,
    pub last_leaf: u64,
    pub last_entry: u64,
}

/// A slot of a row, its symbol, and the row's nodes before it.
pub(crate) struct Slot {
    pub slot: u64,
    pub symbol: u64,
    pub before: u64,
}

#[cold]
#[inline(always)]
pub(crate) fn cold<T>(value: T) -> T {
    value
}

/// Operations on packed fields. A row is [`ROW`] of them, from a whole byte.
pub(crate) trait Kernel: Copy {
    /// Whether offsets fit 32 bits, and the fields of rows a vector's lane: in practice, below 2^31 nodes.
    const NARROW: bool;
    const FORM: Form;

    #[inline(always)]
    fn get(self, bytes: &[u8], array: Packed, index: u64) -> u64 {
        if Self::NARROW {
            let bit = index.wrapping_mul(array.width.into());
            let at = (array.at as u32).wrapping_add((bit >> 3) as u32);
            self.low_bits(word(bytes, at.into()) >> (bit & 7), array.width)
        } else if array.width == 64 {
            word(bytes, array.bit(index) >> 3)
        } else {
            read(bytes, array.bit(index), array.width)
        }
    }

    /// Runs `work` out of line, compiled with this kernel's instructions as far as it is inlined. The
    /// two arguments stay in registers.
    #[inline(never)]
    fn run<'a, A, T>(self, bytes: &'a [u8], with: &'a A, work: impl FnOnce(&'a [u8], &'a A) -> T) -> T {
        work(bytes, with)
    }

    /// The position of the one that has `rank` ones below it. This does without `pdep`, which takes
    /// hundreds of cycles on some processors that have it.
    #[inline(always)]
    fn nth_one(self, mut word: u64, mut rank: u64) -> u64 {
        let mut position = 0;
        for bits in [32, 16, 8] {
            let rest = rank.wrapping_sub(low_bits(word, bits).count_ones().into());
            let is_beyond = rest as i64 >= 0;
            (word, rank) = (select(is_beyond, word >> bits, word), select(is_beyond, rest, rank));
            position |= u64::from(is_beyond) * u64::from(bits);
        }
        position + u64::from(ONES_IN_BYTE[word as u8 as usize] >> (rank % 8 * 4) & 0xf)
    }

    /// Of eight runs with these first weights, the one that holds node `offset`, and its offset there.
    #[inline(always)]
    fn find_among(self, weights: [u8; 7], offset: u16) -> (u64, u64) {
        let (mut slot, mut inside, mut rest) = (0, offset, i32::from(offset));
        for weight in weights {
            rest -= i32::from(weight);
            (slot, inside) = (slot + u64::from(rest >= 0), select(rest >= 0, rest as u16, inside));
        }
        (slot, inside.into())
    }

    /// The low 32 bits of the [`ROW`] fields from `first` on.
    #[inline(always)]
    fn sixteen(self, bytes: &[u8], array: Packed, first: u64) -> [u32; ROW as usize] {
        let mut fields = [0; ROW as usize];
        if 4 * array.width <= WORD_FIELD {
            for (quarter, four) in (0..).zip(fields.as_chunks_mut::<4>().0) {
                let bit = array.bit(first.wrapping_add(4 * quarter));
                let mut packed = word(bytes, bit >> 3) >> (bit & 7);
                for field in four {
                    (*field, packed) = (low_bits(packed, array.width) as u32, packed >> array.width);
                }
            }
        } else {
            for (slot, field) in (0..).zip(&mut fields) {
                *field = self.get(bytes, array, first.wrapping_add(slot)) as u32;
            }
        }
        fields
    }

    /// How many of the [`ROW`] 16-bit numbers from byte `at` on are at most `bound`. They ascend modulo
    /// 2^16, and lie within 2^15 of it.
    #[inline(always)]
    fn count_reached(self, bytes: &[u8], at: u64, bound: u16) -> u64 {
        let mut count = 0;
        for step in [8, 4, 2, 1, 1] {
            let entry = word(bytes, at.wrapping_add(2 * (count + step - 1))) as u16;
            count += select(bound.wrapping_sub(entry) as i16 >= 0, step, 0);
        }
        count
    }

    #[inline(always)]
    fn low_bits(self, word: u64, width: u32) -> u64 {
        low_bits(word, width)
    }

    /// Asks for the byte at `at` to be cached, without waiting for it if the processor can.
    #[inline(always)]
    fn prefetch(self, bytes: &[u8], at: u64) {
        std::hint::black_box(bytes.get(at as usize).copied());
    }

    #[inline(always)]
    fn extract(self, word: u64, field: Field) -> u64 {
        low_bits(word.wrapping_shr(field.shift()), field.width())
    }

    /// How many of the [`ROW`] ascending entries from `first` on are at most `bound`.
    #[inline(always)]
    fn count_at_most(self, bytes: &[u8], entries: Packed, first: u64, bound: u64) -> u64 {
        let mut count = 0;
        for step in [8, 4, 2, 1, 1] {
            let is_within = self.get(bytes, entries, first.wrapping_add(count + step - 1)) <= bound;
            count += select(is_within, step, 0);
        }
        count
    }

    /// A bit for each entry of the row that is at most `bound`.
    #[inline(always)]
    fn at_most(self, bytes: &[u8], row: Packed, bound: u64) -> u32 {
        (0..ROW).fold(0, |mask, slot| mask | u32::from(self.get(bytes, row, slot) <= bound) << slot)
    }

    /// A bit for each of the [`NIBBLES`] half bytes from byte `at` on that is at most `bound`.
    #[inline(always)]
    fn nibbles_at_most(self, bytes: &[u8], at: u64, bound: u64) -> u32 {
        const ONES: u64 = u64::MAX / 0xff;
        (0..4).fold(0, |mask, quarter| {
            // Eight half bytes move to a byte each, where a borrow from bit 4 marks those above the bound.
            let packed = word(bytes, at.wrapping_add(4 * quarter)) & 0xffff_ffff;
            let spread = (packed | packed << 16) & 0x0000_ffff_0000_ffff;
            let spread = (spread | spread << 8) & 0x00ff_00ff_00ff_00ff;
            let spread = (spread | spread << 4) & (0xf * ONES);
            let marks = ((0x10 | bound & 0xf) * ONES - spread) >> 4 & ONES;
            mask | ((marks.wrapping_mul(0x0102_0408_1020_4080) >> 56) as u32) << (8 * quarter)
        })
    }

    /// The greatest of the half bytes `from..to` among the [`NIBBLES`] from byte `at` on, or of their
    /// complements; 0 if there are none.
    #[inline(always)]
    fn greatest_nibble<const FLIPPED: bool>(self, bytes: &[u8], at: u64, from: u64, to: u64) -> u64 {
        let nibble = |slot| word(bytes, at.wrapping_add(slot / 2)) >> (slot % 2 * 4) & 0xf;
        (from..to).fold(0, |greatest, slot| greatest.max(nibble(slot) ^ (0xf * u64::from(FLIPPED))))
    }

    /// The greatest or the least entry in slots `from..to`. If there are none, the greatest is 0 and the
    /// least is above every level.
    #[inline(always)]
    fn extreme<const GREATEST: bool>(self, bytes: &[u8], row: Packed, from: u64, to: u64) -> u64 {
        let entries = (from..to).map(|slot| self.get(bytes, row, slot));
        if GREATEST { entries.fold(0, u64::max) } else { entries.fold(u64::MAX, u64::min) }
    }

    #[inline(always)]
    fn weight(self, bytes: &[u8], weights: &Weights, symbol: u64) -> u64 {
        self.get(bytes, weights.array, symbol.saturating_sub(weights.last_leaf))
    }

    /// The slot that holds node number `offset` of a row of symbols.
    #[inline(always)]
    fn find_slot(self, bytes: &[u8], symbols: Packed, weights: &Weights, offset: u64) -> Slot {
        let (mut slot, mut before) = (0, 0);
        loop {
            let symbol = self.get(bytes, symbols, slot);
            let weight = self.weight(bytes, weights, symbol);
            if offset - before < weight || slot == ROW - 1 {
                return Slot { slot, symbol, before };
            }
            (slot, before) = (slot + 1, before + weight);
        }
    }

    /// The nodes in a row's symbols before `slot`.
    #[inline(always)]
    fn nodes_before(self, bytes: &[u8], symbols: Packed, weights: &Weights, slot: u64) -> u64 {
        (0..slot).fold(0u64, |sum, slot| sum.wrapping_add(self.weight(bytes, weights, self.get(bytes, symbols, slot))))
    }
}
