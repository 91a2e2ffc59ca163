//! A 128-bit vector, with the few operations that SSE4.1 and NEON must each spell in their own way.
//!
//! A [`Lanes`] comes only from a [`Features`], and so proves that the processor has them.

#[cfg(target_arch = "aarch64")]
use std::arch::aarch64::*;
#[cfg(target_arch = "x86_64")]
use std::arch::x86_64::*;

#[cfg(target_arch = "x86_64")]
type Register = __m128i;
#[cfg(target_arch = "aarch64")]
type Register = uint8x16_t;

/// Proof that the processor has the features that this file uses.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) struct Features(());

#[derive(Clone, Copy)]
pub(super) struct Lanes(Register);

impl Features {
    pub fn detect() -> Option<Self> {
        #[cfg(target_arch = "x86_64")]
        let found = is_x86_feature_detected!("ssse3")
            && is_x86_feature_detected!("sse4.1")
            && is_x86_feature_detected!("popcnt");
        #[cfg(target_arch = "aarch64")]
        let found = cfg!(target_feature = "neon");
        found.then_some(Self(()))
    }

    /// # Safety
    ///
    /// The processor must have the features.
    #[cfg(target_arch = "x86_64")]
    #[inline(always)]
    pub unsafe fn assumed() -> Self {
        Self(())
    }

    /// [`Kernel::find_among`](super::Kernel::find_among). The offset from a start wraps below zero past
    /// the right run, so the least is that one's.
    #[inline(always)]
    pub fn find_among(self, [a, b, c, d, e, f, g]: [u8; 7], offset: u16) -> (u64, u64) {
        let starts = running_shorts(self.bytes([0, 0, a, 0, b, 0, c, 0, d, 0, e, 0, f, 0, g, 0]));
        // SAFETY: any 16 bytes are a vector.
        let offsets = Lanes(unsafe { std::mem::transmute::<[u16; 8], Register>([offset; 8]) });
        let least = least_gap(offsets, starts);
        ((least >> 16).into(), (least as u16).into())
    }

    #[inline(always)]
    pub fn prefetch(self, address: *const u8) {
        // SAFETY: a prefetch of any address is harmless.
        unsafe {
            #[cfg(target_arch = "x86_64")]
            _mm_prefetch::<_MM_HINT_T0>(address.cast());
            #[cfg(target_arch = "aarch64")]
            std::arch::asm!("prfm pldl1keep, [{0}]", in(reg) address, options(readonly, nostack, preserves_flags));
        }
    }

    /// Runs `work` out of line, compiled with these features as far as it is inlined.
    #[inline(always)]
    pub fn run<'a, A, T>(self, bytes: &'a [u8], with: &'a A, work: impl FnOnce(&'a [u8], &'a A) -> T) -> T {
        #[cfg_attr(target_arch = "x86_64", target_feature(enable = "ssse3,sse4.1,popcnt"))]
        #[cfg_attr(target_arch = "aarch64", target_feature(enable = "neon"))]
        #[inline(never)]
        fn enabled<'a, A, T>(bytes: &'a [u8], with: &'a A, work: impl FnOnce(&'a [u8], &'a A) -> T) -> T {
            work(bytes, with)
        }
        // SAFETY: `self` proves that the features are there.
        unsafe { enabled(bytes, with, work) }
    }

    #[inline(always)]
    pub fn bytes(self, bytes: [u8; 16]) -> Lanes {
        // SAFETY: any 16 bytes are a vector.
        Lanes(unsafe { std::mem::transmute::<[u8; 16], Register>(bytes) })
    }

    #[inline(always)]
    pub fn words(self, words: [u32; 4]) -> Lanes {
        // SAFETY: any 16 bytes are a vector.
        Lanes(unsafe { std::mem::transmute::<[u32; 4], Register>(words) })
    }
}

/// Defines each operation by its expression for x86-64, and then that for ARM64.
macro_rules! operations {
    ($($(#[$doc:meta])* fn $name:ident($($lanes:ident),*) -> $result:ty { $x86:expr; $arm:expr })*) => {$(
        $(#[$doc])*
        #[inline(always)]
        pub(super) fn $name($(Lanes($lanes): Lanes),*) -> $result {
            #[cfg(target_arch = "x86_64")]
            // SAFETY: the arguments prove the features, and no memory is touched.
            return unsafe { $x86 };
            #[cfg(target_arch = "aarch64")]
            // SAFETY: the same.
            return unsafe { $arm };
        }
    )*};
}

/// Applies a NEON operation on 32-bit lanes to vectors of bytes.
#[cfg(target_arch = "aarch64")]
macro_rules! on_words {
    ($operation:ident, $a:expr, $b:expr) => {
        Lanes(vreinterpretq_u8_u32($operation(vreinterpretq_u32_u8($a), vreinterpretq_u32_u8($b))))
    };
}

operations! {
    fn and(a, b) -> Lanes { Lanes(_mm_and_si128(a, b)); Lanes(vandq_u8(a, b)) }
    fn xor(a, b) -> Lanes { Lanes(_mm_xor_si128(a, b)); Lanes(veorq_u8(a, b)) }
    /// The bytes of `a` that `order` names.
    fn shuffle(a, order) -> Lanes { Lanes(_mm_shuffle_epi8(a, order)); Lanes(vqtbl1q_u8(a, order)) }

    /// Each 32-bit lane times that of `factors`, without the 7 low bits: a shift down by 0 to 7.
    fn scale_words(a, factors) -> Lanes {
        Lanes(_mm_srli_epi32::<7>(_mm_mullo_epi32(a, factors)));
        Lanes(vreinterpretq_u8_u32(vshrq_n_u32::<7>(vmulq_u32(vreinterpretq_u32_u8(a), vreinterpretq_u32_u8(factors)))))
    }
    /// All ones where `a` is above `b`, both below 2^31.
    fn words_above(a, b) -> Lanes { Lanes(_mm_cmpgt_epi32(a, b)); on_words!(vcgtq_u32, a, b) }
    fn greater_words(a, b) -> Lanes { Lanes(_mm_max_epu32(a, b)); on_words!(vmaxq_u32, a, b) }
    fn greatest_word(a) -> u32 {
        {
            let two = _mm_max_epu32(a, _mm_shuffle_epi32::<0b1110>(a));
            _mm_cvtsi128_si32(_mm_max_epu32(two, _mm_shuffle_epi32::<1>(two))) as u32
        };
        vmaxvq_u32(vreinterpretq_u32_u8(a))
    }
    /// Halves the width of the lanes of two vectors, each of which is all ones or all zeros.
    fn narrow(a, b) -> Lanes { Lanes(_mm_packs_epi16(a, b)); Lanes(vuzp1q_u8(a, b)) }

    /// All ones where `a` is before `b`, as 16-bit numbers that wrap.
    fn shorts_before(a, b) -> Lanes {
        Lanes(_mm_srai_epi16::<15>(_mm_sub_epi16(a, b)));
        Lanes(vreinterpretq_u8_u16(vcltzq_s16(vsubq_s16(vreinterpretq_s16_u8(a), vreinterpretq_s16_u8(b)))))
    }

    /// Each 16-bit lane plus those before it.
    fn running_shorts(a) -> Lanes {
        {
            let two = _mm_add_epi16(a, _mm_slli_si128::<2>(a));
            let four = _mm_add_epi16(two, _mm_slli_si128::<4>(two));
            Lanes(_mm_add_epi16(four, _mm_slli_si128::<8>(four)))
        };
        {
            let (one, zero) = (vreinterpretq_u16_u8(a), vdupq_n_u16(0));
            let two = vaddq_u16(one, vextq_u16::<7>(zero, one));
            let four = vaddq_u16(two, vextq_u16::<6>(zero, two));
            Lanes(vreinterpretq_u8_u16(vaddq_u16(four, vextq_u16::<4>(zero, four))))
        }
    }
    /// The least of `a - b` in 16-bit lanes that wrap, and from bit 16 on the first lane that has it.
    fn least_gap(a, b) -> u32 {
        _mm_cvtsi128_si32(_mm_minpos_epu16(_mm_sub_epi16(a, b))) as u32;
        {
            let gaps = vsubq_u16(vreinterpretq_u16_u8(a), vreinterpretq_u16_u8(b));
            let least = vminvq_u16(gaps);
            let marks = vreinterpret_u64_u8(vmovn_u16(vceqq_u16(gaps, vdupq_n_u16(least))));
            (vget_lane_u64::<0>(marks).trailing_zeros() / 8) << 16 | u32::from(least)
        }
    }

    /// The 32 half bytes, one to a byte.
    fn nibbles(a) -> [Lanes; 2] {
        {
            let (low, high) = (_mm_and_si128(a, _mm_set1_epi8(0xf)), _mm_and_si128(_mm_srli_epi16::<4>(a), _mm_set1_epi8(0xf)));
            [Lanes(_mm_unpacklo_epi8(low, high)), Lanes(_mm_unpackhi_epi8(low, high))]
        };
        {
            let (low, high) = (vandq_u8(a, vdupq_n_u8(0xf)), vshrq_n_u8::<4>(a));
            [Lanes(vzip1q_u8(low, high)), Lanes(vzip2q_u8(low, high))]
        }
    }
    /// All ones where `a` is above `b`, both below 2^7.
    fn bytes_above(a, b) -> Lanes { Lanes(_mm_cmpgt_epi8(a, b)); Lanes(vcgtq_u8(a, b)) }
    /// The greatest byte of two vectors.
    fn greatest_byte(a, b) -> u8 {
        {
            let bytes = _mm_max_epu8(a, b);
            let shorts = _mm_max_epu8(bytes, _mm_slli_epi16::<8>(bytes));
            (!_mm_cvtsi128_si32(_mm_minpos_epu16(_mm_xor_si128(shorts, _mm_set1_epi8(-1)))) >> 8) as u8
        };
        vmaxvq_u8(vmaxq_u8(a, b))
    }
    /// A bit for each byte, which is all ones or all zeros.
    fn byte_mask(a) -> u32 {
        _mm_movemask_epi8(a) as u32;
        {
            let bits = vandq_u8(a, vreinterpretq_u8_u64(vdupq_n_u64(0x8040_2010_0804_0201)));
            u32::from(vaddv_u8(vget_low_u8(bits))) | u32::from(vaddv_u8(vget_high_u8(bits))) << 8
        }
    }
}
