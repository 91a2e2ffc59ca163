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

use super::bits::{Field, Packed};
use super::header::HEADER_BYTES;
use super::kernel::{Kernel, Slot};
use super::layout::{BLOCK, Layout};
use super::view::{Buffer, View};

type Lanes = [__m256i; 2];

/// Proof that the processor has the features that this file uses.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Avx2(());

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
        #[inline(never)]
        fn enabled<'a, T>(bytes: &'a [u8], layout: &'a Layout, work: impl FnOnce(View<'a, Avx2>) -> T) -> T {
            // Only a holder of bytes that changes its mind can fail this. It also spares each read a test.
            assert!(bytes.len() >= HEADER_BYTES && bytes.len() as u64 >= layout.name_text + 4, "the buffer has shrunk");
            work(Buffer { bytes, layout }.view(Avx2(())))
        }
        // SAFETY: `self` proves that the features are there.
        unsafe { enabled(buffer.bytes, buffer.layout, work) }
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

    /// The weights of symbols.
    #[inline(always)]
    fn weights(view: View<'_, Self>, symbols: Lanes) -> Lanes {
        match view.layout.weights.width {
            8 => Self::gather::<1>(view, symbols),
            16 => Self::gather::<2>(view, symbols),
            _ => Self::gather::<4>(view, symbols),
        }
    }

    #[inline(always)]
    fn gather<const BYTES: i32>(view: View<'_, Self>, mut lanes: Lanes) -> Lanes {
        let (last_leaf, last) = (view.layout.first_merge - 1, view.layout.last_symbol);
        // SAFETY: the view's kernel proves AVX2. Every lane is clamped to `last_leaf..=last`, which a narrow
        // layout keeps below 2^25, and those are the entries of the weights. The layout puts that section before
        // the names, and `run` has checked that the buffer goes on for four bytes from there.
        unsafe {
            let origin = view
                .bytes
                .as_ptr()
                .wrapping_add(view.layout.weights.at as usize)
                .wrapping_sub(last_leaf as usize * BYTES as usize);
            for lanes in &mut lanes {
                let symbols = _mm256_max_epu32(*lanes, _mm256_set1_epi32(last_leaf as i32));
                let words = _mm256_i32gather_epi32::<BYTES>(
                    origin.cast(),
                    _mm256_min_epu32(symbols, _mm256_set1_epi32(last as i32)),
                );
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
    fn store(self, [first, second]: Lanes, slots: &mut [u32; BLOCK as usize]) {
        // SAFETY: `self` proves AVX2. The four stores of four entries each fill `slots`.
        unsafe {
            let quarters = slots.as_mut_ptr().cast::<__m128i>();
            _mm256_storeu2_m128i(quarters.add(2), quarters, first);
            _mm256_storeu2_m128i(quarters.add(3), quarters.add(1), second);
        }
    }
}

#[cold]
#[inline(always)]
fn cold<T>(value: T) -> T {
    value
}

/// Keeps the compiler from fusing two quick shuffles into a slow one.
#[inline]
#[target_feature(enable = "avx2")]
fn opaque(mut lanes: __m256i) -> __m256i {
    // SAFETY: the assembly is empty.
    unsafe { std::arch::asm!("/* {0} */", inout(ymm_reg) lanes, options(pure, nomem, nostack, preserves_flags)) };
    lanes
}

impl Kernel for Avx2 {
    const NARROW: bool = true;

    #[inline(always)]
    fn apart<'a, T>(view: View<'a, Self>, work: impl FnOnce(View<'a, Self>) -> T) -> T {
        view.kernel.run(Buffer { bytes: view.bytes, layout: view.layout }, work)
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
            BLOCK - u64::from(_mm256_movemask_epi8(opaque(self.above(lanes, bound))).count_ones() / 2)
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
    fn greatest_nibble(self, bytes: &[u8], at: u64, from: u64, to: u64) -> u64 {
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
            let all = _mm256_and_si256(nibbles, taken);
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
    fn find_slot(view: View<'_, Self>, block: u64, offset: u64) -> Slot {
        let avx2 = view.kernel;
        let symbols = avx2.unpack(view.bytes, view.layout.block_symbols(block));
        let weights = Self::weights(view, symbols);
        let ends = avx2.running_sums(weights);
        let (mut symbol_at, mut start_at) = ([0; BLOCK as usize], [0; BLOCK as usize]);
        avx2.store(symbols, &mut symbol_at);
        // SAFETY: `avx2` proves AVX2.
        let above = unsafe {
            avx2.store([_mm256_sub_epi32(ends[0], weights[0]), _mm256_sub_epi32(ends[1], weights[1])], &mut start_at);
            _mm256_movemask_epi8(opaque(avx2.above(ends, offset))) as u32
        };
        let slot = (above | 1 << 30).trailing_zeros() as usize / 2;
        Slot { slot: slot as u64, symbol: symbol_at[slot].into(), before: start_at[slot].into() }
    }

    #[inline(always)]
    fn nodes_before(view: View<'_, Self>, block: u64, slot: u64) -> u64 {
        let [first, second] = Self::weights(view, view.kernel.unpack(view.bytes, view.layout.block_symbols(block)));
        let taken = view.kernel.before(slot);
        // SAFETY: the view's kernel proves AVX2.
        unsafe {
            let eight = _mm256_add_epi32(_mm256_and_si256(first, taken[0]), _mm256_and_si256(second, taken[1]));
            let four = _mm_add_epi32(_mm256_castsi256_si128(eight), _mm256_extracti128_si256::<1>(eight));
            let two = _mm_add_epi32(four, _mm_shuffle_epi32::<0b1110>(four));
            (_mm_cvtsi128_si32(_mm_add_epi32(two, _mm_shuffle_epi32::<1>(two))) as u32).into()
        }
    }
}
