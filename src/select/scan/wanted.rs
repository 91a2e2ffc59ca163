//! A set of labels, and its matches in a literal.

use std::ops::Range;

use crate::format::{Kernel, LITERAL_DEPTHS, Leaf, SPELLED, View};
use crate::{Label, Result};

/// A set of labels.
pub(crate) trait Wanted {
    fn has(&self, label: Label) -> bool;

    /// Its label, if it has just one. That spares a question about every other.
    fn only(&self) -> Option<Label>;
}

/// A match within a run, or a cluster whose hole is left out.
#[derive(Clone, Copy)]
pub(super) struct Match {
    pub offset: u32,
    pub size: u32,
    pub label: Label,
    pub depth: u16,
    /// Whether its subtree may go on after the head.
    pub on_spine: bool,
}

impl Match {
    #[inline(always)]
    pub fn of_leaf<K: Kernel>(view: View<'_, K>, leaf: Leaf) -> Self {
        Self { offset: 0, size: 1, label: view.label(leaf.rank()), depth: 0, on_spine: leaf.has_children() }
    }
}

/// Gives `visit` the matches among some nodes of a literal: those with the `only` label or, without one,
/// those whose rank and depth pass the test.
#[inline(always)]
pub(super) fn each_match<K: Kernel>(
    view: View<'_, K>,
    symbol: u64,
    Range { start: mut from, end }: Range<u64>,
    only: Option<Label>,
    mut passes: impl FnMut(u64, u64) -> bool,
    mut visit: impl FnMut(Match) -> Result<()>,
) -> Result<()> {
    let (literal, mut depths, mut ranks) = (view.literal(symbol), [0; SPELLED], [0; SPELLED]);
    let end = end.min(literal.size);
    while from < end {
        let count = literal.spell(from, 0, &mut depths, &mut ranks).clamp(1, (end - from) as usize);
        let (mut labels, mut mask) = (ranks, 0u32);
        view.label_all(&mut labels[..count]);
        if let Some(only) = only {
            (0..SPELLED).for_each(|slot| mask |= u32::from(labels[slot] == only) << slot);
            mask &= (1 << count) - 1;
        } else {
            (0..count).for_each(|slot| mask |= u32::from(passes(ranks[slot].into(), depths[slot])) << slot);
        }
        while mask != 0 {
            let slot = mask.trailing_zeros() as usize % SPELLED;
            let (node, depth) = (from + slot as u64, depths[slot] % LITERAL_DEPTHS as u64);
            let after = literal.next_at_most(node, depth);
            let on_spine = (after == literal.size) & view.may_go_on(literal, node);
            visit(Match {
                offset: node as u32,
                size: (after - node) as u32,
                label: labels[slot],
                depth: depth as u16,
                on_spine,
            })?;
            mask &= mask - 1;
        }
        from += count as u64;
    }
    Ok(())
}
