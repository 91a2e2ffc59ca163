//! The inner loops, in the portable form that the tuned ones must agree with.
//!
//! Query code is written once, generic over a [`Kernel`], and `with_view!` compiles it for each.

use super::bits::{Field, Packed, low_bits, read, word};
use super::layout::BLOCK;
use super::view::{Buffer, View};

/// The kernel that a tree's queries run on, chosen when it is opened.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum KernelChoice {
    Wide,
    Narrow,
    #[cfg(target_arch = "x86_64")]
    Avx2(super::Avx2),
}

impl KernelChoice {
    /// The fastest kernel on this processor for a buffer whose fields are all narrow.
    pub(super) fn best_narrow() -> Self {
        #[cfg(target_arch = "x86_64")]
        if let Some(avx2) = super::Avx2::detect() {
            return Self::Avx2(avx2);
        }
        Self::Narrow
    }
}

/// Evaluates `$body` with `$view` bound to a view of the buffer through its kernel. Whatever the
/// body calls must be `#[inline(always)]` to be compiled with the kernel's instructions.
macro_rules! with_view {
    ($buffer:expr, |$view:ident| $body:expr) => {
        $crate::format::with_view!(@ $buffer, [], $view, $body)
    };
    ($buffer:expr, move |$view:ident| $body:expr) => {
        $crate::format::with_view!(@ $buffer, [move], $view, $body)
    };
    (@ $buffer:expr, [$($move:tt)?], $view:ident, $body:expr) => {{
        let buffer: $crate::format::Buffer<'_> = $buffer;
        match buffer.layout.kernel {
            #[cfg(target_arch = "x86_64")]
            $crate::format::KernelChoice::Avx2(avx2) => avx2.run(
                buffer,
                #[inline(always)]
                $($move)? |$view| $body,
            ),
            $crate::format::KernelChoice::Narrow => buffer.run($crate::format::Narrow, $($move)? |$view| $body),
            $crate::format::KernelChoice::Wide => buffer.run($crate::format::Wide, $($move)? |$view| $body),
        }
    }};
}
pub(crate) use with_view;

/// Portable, for every buffer.
#[derive(Clone, Copy)]
pub(crate) struct Wide;

/// Portable, for buffers in which one load reads any field: in practice, below 2^31 nodes.
#[derive(Clone, Copy)]
pub(crate) struct Narrow;

impl Kernel for Wide {
    const NARROW: bool = false;
}

impl Kernel for Narrow {
    const NARROW: bool = true;
}

/// The pool's depths that are compared at once.
pub(crate) const SCAN: u64 = 32;

/// A slot of a block, its symbol, and the block's nodes before it.
pub(crate) struct Slot {
    pub slot: u64,
    pub symbol: u64,
    pub before: u64,
}

/// Operations on rows of [`BLOCK`] packed fields that start at a whole byte.
pub(crate) trait Kernel: Copy {
    const NARROW: bool;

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

    /// Runs `work` out of line. A step that most queries skip then takes no registers from the others.
    #[inline(always)]
    fn apart<'a, T>(view: View<'a, Self>, work: impl FnOnce(View<'a, Self>) -> T) -> T {
        Buffer { bytes: view.bytes, layout: view.layout }.run(view.kernel, work)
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

    /// How many of the [`BLOCK`] ascending entries from `first` on are at most `bound`.
    #[inline(always)]
    fn count_at_most(self, bytes: &[u8], entries: Packed, first: u64, bound: u64) -> u64 {
        let mut count = 0;
        for step in [8, 4, 2, 1, 1] {
            let is_within = self.get(bytes, entries, first.wrapping_add(count + step - 1)) <= bound;
            count += std::hint::select_unpredictable(is_within, step, 0);
        }
        count
    }

    /// A bit for each entry of the row that is at most `bound`.
    #[inline(always)]
    fn at_most(self, bytes: &[u8], row: Packed, bound: u64) -> u32 {
        (0..BLOCK).fold(0, |mask, slot| mask | u32::from(self.get(bytes, row, slot) <= bound) << slot)
    }

    /// A bit for each of the [`SCAN`] half bytes from byte `at` on that is at most `bound`.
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

    /// The greatest of the half bytes `from..to` among the [`SCAN`] from byte `at` on, or 0.
    #[inline(always)]
    fn greatest_nibble(self, bytes: &[u8], at: u64, from: u64, to: u64) -> u64 {
        (from..to)
            .fold(0, |greatest, slot| greatest.max(word(bytes, at.wrapping_add(slot / 2)) >> (slot % 2 * 4) & 0xf))
    }

    /// The greatest or the least entry in slots `from..to`. If there are none, the greatest is 0 and the
    /// least is above every level.
    #[inline(always)]
    fn extreme<const GREATEST: bool>(self, bytes: &[u8], row: Packed, from: u64, to: u64) -> u64 {
        let entries = (from..to).map(|slot| self.get(bytes, row, slot));
        if GREATEST { entries.fold(0, u64::max) } else { entries.fold(u64::MAX, u64::min) }
    }

    /// The slot that holds a block's node number `offset`.
    #[inline(always)]
    fn find_slot(view: View<'_, Self>, block: u64, offset: u64) -> Slot {
        let (mut slot, mut before) = (0, 0);
        loop {
            let symbol = view.symbol_in(block, slot);
            let weight = view.weight(symbol);
            if offset - before < weight || slot == BLOCK - 1 {
                return Slot { slot, symbol, before };
            }
            (slot, before) = (slot + 1, before + weight);
        }
    }

    /// The nodes in a block's symbols before `slot`.
    #[inline(always)]
    fn nodes_before(view: View<'_, Self>, block: u64, slot: u64) -> u64 {
        (0..slot).fold(0u64, |sum, slot| sum.wrapping_add(view.weight(view.symbol_in(block, slot))))
    }
}
