//! The kernel for x86-64 processors with AVX2 and BMI2. A row is two registers of eight 32-bit
//! lanes, so a block is scanned without a branch.

use std::arch::x86_64::*;

use super::bits::{Field, Packed};
use super::kernel::Kernel;
use super::layout::BLOCK;
use super::view::{Buffer, View};

/// Proof that the processor has the features that this file uses.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Avx2(());

impl Avx2 {
    pub(super) fn detect() -> Option<Self> {
        let found = is_x86_feature_detected!("avx2")
            && is_x86_feature_detected!("bmi1")
            && is_x86_feature_detected!("bmi2")
            && is_x86_feature_detected!("lzcnt")
            && is_x86_feature_detected!("popcnt");
        found.then_some(Self(()))
    }

    /// Runs `work`, compiled with this kernel's instructions as far as it is inlined.
    #[inline(always)]
    pub fn run<'a, T>(self, buffer: Buffer<'a>, work: impl FnOnce(View<'a, Self>) -> T) -> T {
        #[target_feature(enable = "avx2,bmi1,bmi2,lzcnt,popcnt")]
        fn enabled<'a, T>(bytes: &'a [u8], layout: &'a super::Layout, work: impl FnOnce(View<'a, Avx2>) -> T) -> T {
            work(Buffer { bytes, layout }.view(Avx2(())))
        }
        // SAFETY: `self` proves that the features are there.
        unsafe { enabled(buffer.bytes, buffer.layout, work) }
    }

    /// Eight fields, one to a lane; zeros if they are outside the buffer.
    #[inline(always)]
    fn unpack(self, bytes: &[u8], at: u64, width: u32) -> __m256i {
        let width = (width as usize).min(32);
        let spread = &SPREADS[width];
        let at = at as u32 as usize;
        // SAFETY: `self` proves AVX2. Both loads of 16 bytes lie within `window`, and the tables are 32 bytes each.
        unsafe {
            let Some(window) = bytes.get(at..at.wrapping_add(width / 2 + 16)) else {
                return _mm256_setzero_si256();
            };
            let raw = _mm256_loadu2_m128i(window.as_ptr().add(width / 2).cast(), window.as_ptr().cast());
            let lanes = _mm256_shuffle_epi8(raw, _mm256_loadu_si256(spread.bytes.as_ptr().cast()));
            let lanes = _mm256_srlv_epi32(lanes, _mm256_loadu_si256(spread.shifts.as_ptr().cast()));
            _mm256_and_si256(lanes, _mm256_set1_epi32(MASKS[width]))
        }
    }

    #[inline(always)]
    fn row(self, bytes: &[u8], row: Packed) -> [__m256i; 2] {
        [self.unpack(bytes, row.at, row.width), self.unpack(bytes, row.at.wrapping_add(row.width.into()), row.width)]
    }

    /// A bit for each lane above `bound`.
    #[inline(always)]
    fn above(self, lanes: __m256i, bound: u64) -> u32 {
        // SAFETY: `self` proves AVX2.
        unsafe {
            _mm256_movemask_ps(_mm256_castsi256_ps(_mm256_cmpgt_epi32(lanes, _mm256_set1_epi32(bound as i32)))) as u32
        }
    }

    /// All ones in the lanes of a row before `slot`.
    #[inline(always)]
    fn before(self, slot: u64) -> [__m256i; 2] {
        // SAFETY: `self` proves AVX2.
        unsafe {
            let slot = _mm256_set1_epi32(slot as i32);
            [
                _mm256_cmpgt_epi32(slot, _mm256_setr_epi32(0, 1, 2, 3, 4, 5, 6, 7)),
                _mm256_cmpgt_epi32(slot, _mm256_setr_epi32(8, 9, 10, 11, 12, 13, 14, 15)),
            ]
        }
    }

    /// The weights of eight symbols.
    #[inline(always)]
    fn weights(view: View<'_, Self>, symbols: __m256i) -> __m256i {
        let weights = view.layout.weights;
        // SAFETY: the view's kernel proves AVX2. `table` has at least four bytes, and every offset is clamped
        // to its last four and below 2^31, so the gather stays inside it.
        unsafe {
            let Some(table) = view.bytes.get(weights.at as usize..).filter(|table| table.len() >= 4) else {
                return _mm256_setzero_si256();
            };
            let last_leaf = _mm256_set1_epi32(view.layout.first_merge.wrapping_sub(1) as i32);
            let entries = _mm256_sub_epi32(_mm256_max_epu32(symbols, last_leaf), last_leaf);
            let bits = _mm256_mullo_epi32(entries, _mm256_set1_epi32(weights.width as i32));
            let last = _mm256_set1_epi32((table.len() - 4).min(i32::MAX as usize) as i32);
            let words = _mm256_i32gather_epi32::<1>(
                table.as_ptr().cast(),
                _mm256_min_epu32(_mm256_srli_epi32::<3>(bits), last),
            );
            let lanes = _mm256_srlv_epi32(words, _mm256_and_si256(bits, _mm256_set1_epi32(7)));
            _mm256_and_si256(lanes, _mm256_set1_epi32(MASKS[(weights.width as usize).min(32)]))
        }
    }

    /// Each lane plus those before it.
    #[inline(always)]
    fn running_sums(self, lanes: __m256i) -> __m256i {
        // SAFETY: `self` proves AVX2.
        unsafe {
            let lanes = _mm256_add_epi32(lanes, _mm256_slli_si256::<4>(lanes));
            let lanes = _mm256_add_epi32(lanes, _mm256_slli_si256::<8>(lanes));
            let carry = _mm256_shuffle_epi32::<0xff>(lanes);
            _mm256_add_epi32(lanes, _mm256_permute2x128_si256::<0x08>(carry, carry))
        }
    }
}

/// How to move eight fields of one width into lanes. The upper four come from a second load.
#[repr(align(64))]
#[derive(Clone, Copy)]
struct Spread {
    bytes: [u8; 32],
    shifts: [u32; 8],
}

static SPREADS: [Spread; 33] = {
    let mut spreads = [Spread { bytes: [0; 32], shifts: [0; 8] }; 33];
    let mut index = 0;
    while index < 33 * 32 {
        let (width, lane, byte) = (index / 32, index % 32 / 4, index % 4);
        let bit = lane * width - lane / 4 * (width / 2 * 8);
        spreads[width].bytes[4 * lane + byte] = (bit / 8 + byte) as u8;
        spreads[width].shifts[lane] = bit as u32 % 8;
        index += 1;
    }
    spreads
};

static MASKS: [i32; 33] = {
    let mut masks = [0; 33];
    let mut width = 0;
    while width < 33 {
        masks[width] = ((1u64 << width) - 1) as i32;
        width += 1;
    }
    masks
};

impl Kernel for Avx2 {
    const NARROW: bool = true;

    #[inline(always)]
    fn extract(self, word: u64, field: Field) -> u64 {
        // SAFETY: `self` proves BMI1.
        unsafe { _bextr2_u64(word, field.0.into()) }
    }

    #[inline(always)]
    fn count_at_most(self, bytes: &[u8], entries: Packed, bound: u64) -> u64 {
        (self.above(self.unpack(bytes, entries.at, entries.width), bound) | 1 << 8).trailing_zeros().into()
    }

    #[inline(always)]
    fn at_most(self, bytes: &[u8], row: Packed, bound: u64) -> u32 {
        let [first, second] = self.row(bytes, row);
        (self.above(first, bound) | self.above(second, bound) << 8) ^ 0xffff
    }

    #[inline(always)]
    fn least(self, bytes: &[u8], row: Packed, from: u64, to: u64) -> u64 {
        let ([first, second], skipped, taken) = (self.row(bytes, row), self.before(from), self.before(to));
        // SAFETY: `self` proves AVX2.
        unsafe {
            let first = _mm256_or_si256(first, _mm256_cmpeq_epi32(skipped[0], taken[0]));
            let second = _mm256_or_si256(second, _mm256_cmpeq_epi32(skipped[1], taken[1]));
            let eight = _mm256_min_epu32(first, second);
            let four = _mm_min_epu32(_mm256_castsi256_si128(eight), _mm256_extracti128_si256::<1>(eight));
            let two = _mm_min_epu32(four, _mm_shuffle_epi32::<0b1110>(four));
            (_mm_cvtsi128_si32(_mm_min_epu32(two, _mm_shuffle_epi32::<1>(two))) as u32).into()
        }
    }

    #[inline(always)]
    fn find_slot(view: View<'_, Self>, block: u64, offset: u64) -> (u64, u64) {
        let avx2 = view.kernel;
        let [first, second] = avx2.row(view.bytes, view.layout.block_symbols(block));
        let first = avx2.running_sums(Self::weights(view, first));
        let second = avx2.running_sums(Self::weights(view, second));
        let mut sums = [0u32; 1 + BLOCK as usize];
        // SAFETY: `avx2` proves AVX2. The stores fill entries 1 to 16 of `sums`.
        let second = unsafe {
            let second = _mm256_add_epi32(second, _mm256_permutevar8x32_epi32(first, _mm256_set1_epi32(7)));
            _mm256_storeu_si256(sums.as_mut_ptr().add(1).cast(), first);
            _mm256_storeu_si256(sums.as_mut_ptr().add(9).cast(), second);
            second
        };
        let slot = (avx2.above(first, offset) | avx2.above(second, offset) << 8 | 1 << 15).trailing_zeros();
        (slot.into(), sums[slot as usize].into())
    }

    #[inline(always)]
    fn nodes_before(view: View<'_, Self>, block: u64, slot: u64) -> u64 {
        let [first, second] = view.kernel.row(view.bytes, view.layout.block_symbols(block));
        let (first, second, taken) =
            (Self::weights(view, first), Self::weights(view, second), view.kernel.before(slot));
        // SAFETY: the view's kernel proves AVX2.
        unsafe {
            let eight = _mm256_add_epi32(_mm256_and_si256(first, taken[0]), _mm256_and_si256(second, taken[1]));
            let four = _mm_add_epi32(_mm256_castsi256_si128(eight), _mm256_extracti128_si256::<1>(eight));
            let two = _mm_add_epi32(four, _mm_shuffle_epi32::<0b1110>(four));
            (_mm_cvtsi128_si32(_mm_add_epi32(two, _mm_shuffle_epi32::<1>(two))) as u32).into()
        }
    }
}
