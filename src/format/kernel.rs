//! The inner loops, in the portable form that the tuned ones must agree with.
//!
//! Query code is written once, generic over a [`Kernel`], and `with_view!` compiles it for each.

use super::bits::{Field, Packed, low_bits, read};
use super::layout::{BLOCK, START_WINDOW};
use super::view::View;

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
    ($buffer:expr, |$view:ident| $body:expr) => {{
        let buffer: $crate::format::Buffer<'_> = $buffer;
        match buffer.layout.kernel {
            #[cfg(target_arch = "x86_64")]
            $crate::format::KernelChoice::Avx2(avx2) => avx2.run(
                buffer,
                #[inline(always)]
                |$view| $body,
            ),
            $crate::format::KernelChoice::Narrow => buffer.run($crate::format::Narrow, |$view| $body),
            $crate::format::KernelChoice::Wide => buffer.run($crate::format::Wide, |$view| $body),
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

/// Operations on rows of [`BLOCK`] packed fields that start at a whole byte.
pub(crate) trait Kernel: Copy {
    const NARROW: bool;

    #[inline(always)]
    fn get(self, bytes: &[u8], array: Packed, index: u64) -> u64 {
        if Self::NARROW {
            read::<true>(bytes, array.bit(index), array.width)
        } else if array.width == 64 {
            super::bits::word(bytes, array.bit(index) >> 3)
        } else {
            read::<false>(bytes, array.bit(index), array.width)
        }
    }

    #[inline(always)]
    fn extract(self, word: u64, field: Field) -> u64 {
        low_bits(word.wrapping_shr(field.shift()), field.width())
    }

    /// How many of the first [`START_WINDOW`] entries are at most `bound`.
    #[inline(always)]
    fn count_at_most(self, bytes: &[u8], entries: Packed, bound: u64) -> u64 {
        (0..START_WINDOW).map(|slot| u64::from(self.get(bytes, entries, slot) <= bound)).sum()
    }

    /// A bit for each entry of the row that is at most `bound`.
    #[inline(always)]
    fn at_most(self, bytes: &[u8], row: Packed, bound: u64) -> u32 {
        (0..BLOCK).fold(0, |mask, slot| mask | u32::from(self.get(bytes, row, slot) <= bound) << slot)
    }

    /// The least entry in slots `from..to`; if there are none, a value above every level.
    #[inline(always)]
    fn least(self, bytes: &[u8], row: Packed, from: u64, to: u64) -> u64 {
        (from..to).fold(u64::MAX, |least, slot| least.min(self.get(bytes, row, slot)))
    }

    /// The slot of the symbol that holds a block's node number `offset`, and the nodes before it.
    #[inline(always)]
    fn find_slot(view: View<'_, Self>, block: u64, offset: u64) -> (u64, u64) {
        let mut before = 0;
        for slot in 0..BLOCK - 1 {
            let weight = view.weight(view.symbol_in(block, slot));
            if offset - before < weight {
                return (slot, before);
            }
            before += weight;
        }
        (BLOCK - 1, before)
    }

    /// The nodes in a block's symbols before `slot`.
    #[inline(always)]
    fn nodes_before(view: View<'_, Self>, block: u64, slot: u64) -> u64 {
        (0..slot).fold(0u64, |sum, slot| sum.wrapping_add(view.weight(view.symbol_in(block, slot))))
    }
}
