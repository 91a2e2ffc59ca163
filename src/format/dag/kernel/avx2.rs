//! The kernel for x86-64 processors with AVX2 and BMI2, which scans a row without a branch.
//!
//! A row is two registers of eight 32-bit lanes. Moves between the halves of a register are slow,
//! so the slots are dealt out such that most work stays within a half:
//!
//! ```text
//!            low half      high half
//! first      0  1  2  3     8  9 10 11
//! second     4  5  6  7    12 13 14 15
//! ```

use std::arch::x86_64::*;

use super::lanes::Features;
use super::portable::{Form, Kernel, Slot, Weights, cold};
use crate::format::dag::bits::{Field, Packed, ROW};

type Lanes = [__m256i; 2];

/// Proof that the processor has the features that this file uses.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Avx2<const FORM: Form>(());

/// How to move eight fields of one width into the lanes of a low half. The second four come from a
/// load `width / 2` bytes further on.
#[repr(align(128))]
#[derive(Clone, Copy)]
struct Spread {
    bytes: [[u8; 16]; 2],
    shifts: [[u32; 4]; 2],
    mask: i32,
}

static SPREADS: [Spread; 32] = {
    let mut spreads = [Spread { bytes: [[0; 16]; 2], shifts: [[0; 4]; 2], mask: 0 }; 32];
    let mut index = 0;
    while index < 32 * 32 {
        let (width, slot, byte) = (index / 32, index % 32 / 4, index % 4);
        let bit = slot * width - slot / 4 * (width / 2 * 8);
        spreads[width].bytes[slot / 4][slot % 4 * 4 + byte] = (bit / 8 + byte) as u8;
        spreads[width].shifts[slot / 4][slot % 4] = bit as u32 % 8;
        spreads[width].mask = ((1u32 << width) - 1) as i32;
        index += 1;
    }
    spreads
};

impl<const FORM: Form> Avx2<FORM> {
    pub(super) fn detect() -> Option<Self> {
        // The benchmark times the other kernel with `--cfg tdag_no_avx2`.
        let found = !cfg!(tdag_no_avx2)
            && is_x86_feature_detected!("avx2")
            && is_x86_feature_detected!("bmi1")
            && is_x86_feature_detected!("bmi2")
            && is_x86_feature_detected!("lzcnt")
            && is_x86_feature_detected!("popcnt");
        found.then_some(Self(()))
    }

    /// The fields of a row, one to a lane; zeros if the row is outside the buffer.
    #[inline(always)]
    fn unpack(self, bytes: &[u8], row: Packed) -> Lanes {
        let (at, width) = (row.at as u32 as usize, row.width as usize % 32);
        let spread = &SPREADS[width];
        // SAFETY: `self` proves AVX2. Each load takes 16 bytes: all of a table, or from at most
        // `width + width / 2` bytes into `window`.
        unsafe {
            let Some(window) = bytes.get(at..at + 2 * width + 16) else { return cold([_mm256_setzero_si256(); 2]) };
            let mut lanes = [_mm256_set1_epi32(spread.mask); 2];
            for (part, lanes) in lanes.iter_mut().enumerate() {
                let low = window.as_ptr().add(part * (width / 2));
                let raw = _mm256_loadu2_m128i(low.add(width).cast(), low.cast());
                let order = _mm256_broadcastsi128_si256(_mm_loadu_si128(spread.bytes[part].as_ptr().cast()));
                let shifts = _mm256_broadcastsi128_si256(_mm_loadu_si128(spread.shifts[part].as_ptr().cast()));
                *lanes = _mm256_and_si256(*lanes, _mm256_srlv_epi32(_mm256_shuffle_epi8(raw, order), shifts));
            }
            lanes
        }
    }

    /// The half bytes of 16 bytes, one to a byte; zeros if they are outside the buffer.
    #[inline(always)]
    fn nibbles(self, bytes: &[u8], at: u64) -> __m256i {
        let at = at as u32 as usize;
        // SAFETY: `self` proves AVX2. The load takes the 16 bytes of `window`.
        unsafe {
            let Some(window) = bytes.get(at..at + 16) else { return cold(_mm256_setzero_si256()) };
            let pairs = _mm256_cvtepu8_epi16(_mm_loadu_si128(window.as_ptr().cast()));
            _mm256_and_si256(_mm256_or_si256(pairs, _mm256_slli_epi16::<4>(pairs)), _mm256_set1_epi8(0xf))
        }
    }

    /// All ones in the 16-bit lane of each slot above `bound`, in the order of the slots.
    #[inline(always)]
    fn above(self, [first, second]: Lanes, bound: u64) -> __m256i {
        // SAFETY: `self` proves AVX2.
        unsafe {
            let bound = _mm256_set1_epi32(bound as i32);
            _mm256_packs_epi32(_mm256_cmpgt_epi32(first, bound), _mm256_cmpgt_epi32(second, bound))
        }
    }

    /// All ones in the lanes before `slot`.
    #[inline(always)]
    fn before(self, slot: u64) -> Lanes {
        // SAFETY: `self` proves AVX2.
        unsafe {
            let slot = _mm256_set1_epi32(slot as i32);
            [
                _mm256_cmpgt_epi32(slot, _mm256_setr_epi32(0, 1, 2, 3, 8, 9, 10, 11)),
                _mm256_cmpgt_epi32(slot, _mm256_setr_epi32(4, 5, 6, 7, 12, 13, 14, 15)),
            ]
        }
    }

    /// The weights of symbols; zeros if the table is outside the buffer.
    #[inline(always)]
    fn weights(self, bytes: &[u8], weights: &Weights, symbols: Lanes) -> Lanes {
        match weights.array.width {
            8 => self.gather::<1>(bytes, weights, symbols),
            16 => self.gather::<2>(bytes, weights, symbols),
            _ => self.gather::<4>(bytes, weights, symbols),
        }
    }

    #[inline(always)]
    fn gather<const BYTES: i32>(self, bytes: &[u8], weights: &Weights, mut lanes: Lanes) -> Lanes {
        let (at, last) = (weights.array.at as u32 as usize, weights.last_entry as u32 & u32::MAX >> 4);
        // SAFETY: `self` proves AVX2. Every lane is clamped to `0..=last`, and `table` goes on for four
        // bytes from that entry.
        unsafe {
            let Some(table) = bytes.get(at..at + last as usize * BYTES as usize + 4) else {
                return cold([_mm256_setzero_si256(); 2]);
            };
            let last_leaf = _mm256_set1_epi32(weights.last_leaf as i32);
            for lanes in &mut lanes {
                let entries = _mm256_sub_epi32(_mm256_max_epu32(*lanes, last_leaf), last_leaf);
                let entries = _mm256_min_epu32(entries, _mm256_set1_epi32(last as i32));
                let words = _mm256_i32gather_epi32::<BYTES>(table.as_ptr().cast(), entries);
                *lanes = _mm256_and_si256(words, _mm256_set1_epi32(((1u64 << (8 * BYTES)) - 1) as i32));
            }
            lanes
        }
    }

    /// Each slot plus those before it.
    #[inline(always)]
    fn running_sums(self, mut lanes: Lanes) -> Lanes {
        // SAFETY: `self` proves AVX2.
        unsafe {
            for lanes in &mut lanes {
                *lanes = _mm256_add_epi32(*lanes, _mm256_slli_si256::<4>(*lanes));
                *lanes = _mm256_add_epi32(*lanes, _mm256_slli_si256::<8>(*lanes));
            }
            let [first, second] = lanes;
            let second = _mm256_add_epi32(second, _mm256_shuffle_epi32::<0xff>(first));
            let carry = opaque(_mm256_shuffle_epi32::<0xff>(second));
            let carry = _mm256_inserti128_si256::<1>(_mm256_setzero_si256(), _mm256_castsi256_si128(carry));
            [_mm256_add_epi32(first, carry), _mm256_add_epi32(second, carry)]
        }
    }

    /// Writes the lanes in the order of their slots.
    #[inline(always)]
    fn store(self, [first, second]: Lanes, slots: &mut [u32; ROW as usize]) {
        // SAFETY: `self` proves AVX2. The four stores of four entries each fill `slots`.
        unsafe {
            let quarters = slots.as_mut_ptr().cast::<__m128i>();
            _mm256_storeu2_m128i(quarters.add(2), quarters, first);
            _mm256_storeu2_m128i(quarters.add(3), quarters.add(1), second);
        }
    }
}

/// Keeps the compiler from fusing two quick shuffles into a slow one.
#[inline]
#[target_feature(enable = "avx2")]
fn opaque(mut lanes: __m256i) -> __m256i {
    // SAFETY: the assembly is empty.
    unsafe { std::arch::asm!("/* {0} */", inout(ymm_reg) lanes, options(pure, nomem, nostack, preserves_flags)) };
    lanes
}

impl<const FORM: Form> Kernel for Avx2<FORM> {
    const NARROW: bool = true;
    const FORM: Form = FORM;

    #[inline(always)]
    fn run<'a, A, T>(self, bytes: &'a [u8], with: &'a A, work: impl FnOnce(&'a [u8], &'a A) -> T) -> T {
        #[target_feature(enable = "avx2,bmi1,bmi2,lzcnt,popcnt")]
        #[inline(never)]
        fn enabled<'a, A, T>(bytes: &'a [u8], with: &'a A, work: impl FnOnce(&'a [u8], &'a A) -> T) -> T {
            work(bytes, with)
        }
        // SAFETY: `self` proves that the features are there.
        unsafe { enabled(bytes, with, work) }
    }

    #[inline(always)]
    fn find_among(self, weights: [u8; 7], offset: u16) -> (u64, u64) {
        // SAFETY: `self` proves AVX2, which includes all that the 128-bit vectors need.
        unsafe { Features::assumed() }.find_among(weights, offset)
    }

    #[inline(always)]
    fn sixteen(self, bytes: &[u8], array: Packed, first: u64) -> [u32; ROW as usize] {
        let (bit, width) = (array.bit(first), array.width as usize % 32);
        let (at, mut fields) = ((bit >> 3) as u32 as usize, [0; ROW as usize]);
        // SAFETY: `self` proves AVX2. Each load takes 32 bytes, from at most `width` bytes into `window`,
        // and each store fills half of `fields`.
        unsafe {
            let Some(window) = bytes.get(at..at + width + 32) else {
                return cold(std::array::from_fn(|slot| {
                    self.get(bytes, array, first.wrapping_add(slot as u64)) as u32
                }));
            };
            let steps = _mm256_mullo_epi16(_mm256_setr_epi32(0, 1, 2, 3, 4, 5, 6, 7), _mm256_set1_epi32(width as i32));
            let bits = _mm256_add_epi32(steps, _mm256_set1_epi32(bit as i32 & 7));
            let (words, down) = (_mm256_srli_epi32::<5>(bits), _mm256_and_si256(bits, _mm256_set1_epi32(31)));
            let (next, up) =
                (_mm256_add_epi32(words, _mm256_set1_epi32(1)), _mm256_sub_epi32(_mm256_set1_epi32(32), down));
            for half in 0..2 {
                let raw = _mm256_loadu_si256(window.as_ptr().add(half * width).cast());
                let low = _mm256_srlv_epi32(_mm256_permutevar8x32_epi32(raw, words), down);
                let high = _mm256_sllv_epi32(_mm256_permutevar8x32_epi32(raw, next), up);
                let eight = _mm256_and_si256(_mm256_or_si256(low, high), _mm256_set1_epi32(SPREADS[width].mask));
                _mm256_storeu_si256(fields.as_mut_ptr().add(8 * half).cast(), eight);
            }
        }
        fields
    }

    #[inline(always)]
    fn count_reached(self, bytes: &[u8], at: u64, bound: u16) -> u64 {
        let at = at as u32 as usize;
        let Some(window) = bytes.get(at..at + 32) else { return cold(0) };
        // SAFETY: `self` proves AVX2. The load takes the 32 bytes of `window`.
        unsafe {
            let gaps = _mm256_sub_epi16(_mm256_set1_epi16(bound as i16), _mm256_loadu_si256(window.as_ptr().cast()));
            (_mm256_movemask_epi8(gaps) as u32 & 0xaaaa_aaaa).trailing_zeros() as u64 / 2
        }
    }

    #[inline(always)]
    fn low_bits(self, word: u64, width: u32) -> u64 {
        // SAFETY: `self` proves BMI2.
        unsafe { _bzhi_u64(word, width) }
    }

    #[inline(always)]
    fn prefetch(self, bytes: &[u8], at: u64) {
        // SAFETY: a prefetch of any address is harmless.
        unsafe { _mm_prefetch::<_MM_HINT_T0>(bytes.as_ptr().wrapping_add(at as usize).cast()) }
    }

    #[inline(always)]
    fn extract(self, word: u64, field: Field) -> u64 {
        // SAFETY: `self` proves BMI1.
        unsafe { _bextr2_u64(word, field.0.into()) }
    }

    #[inline(always)]
    fn count_at_most(self, bytes: &[u8], starts: Packed, first: u64, bound: u64) -> u64 {
        let at = (starts.at as u32).wrapping_add((first as u32).wrapping_mul(4)) as usize;
        let Some(window) = bytes.get(at..at + 64) else { return cold(0) };
        // SAFETY: `self` proves AVX2. The two loads of 32 bytes cover `window`.
        unsafe {
            let lanes =
                [_mm256_loadu_si256(window.as_ptr().cast()), _mm256_loadu_si256(window.as_ptr().add(32).cast())];
            ROW - u64::from(_mm256_movemask_epi8(opaque(self.above(lanes, bound))).count_ones() / 2)
        }
    }

    #[inline(always)]
    fn at_most(self, bytes: &[u8], row: Packed, bound: u64) -> u32 {
        let above = self.above(self.unpack(bytes, row), bound);
        // SAFETY: `self` proves AVX2.
        unsafe {
            let above = opaque(above);
            _mm_movemask_epi8(_mm_packs_epi16(_mm256_castsi256_si128(above), _mm256_extracti128_si256::<1>(above)))
                as u32
                ^ 0xffff
        }
    }

    #[inline(always)]
    fn nibbles_at_most(self, bytes: &[u8], at: u64, bound: u64) -> u32 {
        let nibbles = self.nibbles(bytes, at);
        // SAFETY: `self` proves AVX2.
        unsafe { _mm256_movemask_epi8(_mm256_cmpgt_epi8(_mm256_set1_epi8((bound as i8 & 0xf) + 1), nibbles)) as u32 }
    }

    #[inline(always)]
    fn greatest_nibble<const FLIPPED: bool>(self, bytes: &[u8], at: u64, from: u64, to: u64) -> u64 {
        let nibbles = self.nibbles(bytes, at);
        // SAFETY: `self` proves AVX2.
        unsafe {
            let slots = _mm256_setr_epi64x(
                0x0706_0504_0302_0100,
                0x0f0e_0d0c_0b0a_0908,
                0x1716_1514_1312_1110,
                0x1f1e_1d1c_1b1a_1918,
            );
            let skipped = _mm256_cmpgt_epi8(_mm256_set1_epi8(from as i8), slots);
            let taken = _mm256_andnot_si256(skipped, _mm256_cmpgt_epi8(_mm256_set1_epi8(to as i8), slots));
            let all = _mm256_and_si256(_mm256_xor_si256(nibbles, _mm256_set1_epi8(0xf * i8::from(FLIPPED))), taken);
            let half = _mm_max_epu8(_mm256_castsi256_si128(all), _mm256_extracti128_si256::<1>(all));
            let words = _mm_max_epu8(half, _mm_slli_epi16::<8>(half));
            u64::from(!_mm_cvtsi128_si32(_mm_minpos_epu16(_mm_xor_si128(words, _mm_set1_epi8(-1)))) as u32 >> 8 & 0xf)
        }
    }

    #[inline(always)]
    fn extreme<const GREATEST: bool>(self, bytes: &[u8], row: Packed, from: u64, to: u64) -> u64 {
        let ([first, second], skipped, taken) = (self.unpack(bytes, row), self.before(from), self.before(to));
        // SAFETY: `self` proves AVX2.
        unsafe {
            // The greatest is the complement of the least complement.
            let flip = -i32::from(GREATEST);
            let [first, second] =
                [_mm256_xor_si256(first, _mm256_set1_epi32(flip)), _mm256_xor_si256(second, _mm256_set1_epi32(flip))];
            let first = _mm256_or_si256(first, _mm256_cmpeq_epi32(skipped[0], taken[0]));
            let second = _mm256_or_si256(second, _mm256_cmpeq_epi32(skipped[1], taken[1]));
            let eight = _mm256_min_epu32(first, second);
            let four = _mm_min_epu32(_mm256_castsi256_si128(eight), _mm256_extracti128_si256::<1>(eight));
            let two = _mm_min_epu32(four, _mm_shuffle_epi32::<0b1110>(four));
            ((_mm_cvtsi128_si32(_mm_min_epu32(two, _mm_shuffle_epi32::<1>(two))) ^ flip) as u32).into()
        }
    }

    #[inline(always)]
    fn find_slot(self, bytes: &[u8], symbols: Packed, weights: &Weights, offset: u64) -> Slot {
        let symbols = self.unpack(bytes, symbols);
        let weights = self.weights(bytes, weights, symbols);
        let ends = self.running_sums(weights);
        let (mut symbol_at, mut start_at) = ([0; ROW as usize], [0; ROW as usize]);
        self.store(symbols, &mut symbol_at);
        // SAFETY: `self` proves AVX2.
        let above = unsafe {
            self.store([_mm256_sub_epi32(ends[0], weights[0]), _mm256_sub_epi32(ends[1], weights[1])], &mut start_at);
            _mm256_movemask_epi8(opaque(self.above(ends, offset))) as u32
        };
        let slot = (above | 1 << 30).trailing_zeros() as usize / 2;
        Slot { slot: slot as u64, symbol: symbol_at[slot].into(), before: start_at[slot].into() }
    }

    #[inline(always)]
    fn nodes_before(self, bytes: &[u8], symbols: Packed, weights: &Weights, slot: u64) -> u64 {
        let ([first, second], taken) = (self.weights(bytes, weights, self.unpack(bytes, symbols)), self.before(slot));
        // SAFETY: `self` proves AVX2.
        unsafe {
            let eight = _mm256_add_epi32(_mm256_and_si256(first, taken[0]), _mm256_and_si256(second, taken[1]));
            let four = _mm_add_epi32(_mm256_castsi256_si128(eight), _mm256_extracti128_si256::<1>(eight));
            let two = _mm_add_epi32(four, _mm_shuffle_epi32::<0b1110>(four));
            (_mm_cvtsi128_si32(_mm_add_epi32(two, _mm_shuffle_epi32::<1>(two))) as u32).into()
        }
    }
}
