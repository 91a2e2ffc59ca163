//! Tells a parent array that follows another convention from one that is no tree at all.

use crate::{NO_NODE, memory};

/// What -1 becomes when 32 bits without a sign are widened.
pub const NARROW_ROOT: u64 = u32::MAX as u64;

pub const FROM_ONE: &str = "subtract 1 from every parent, and mark the root with -1";
pub const WIDEN: &str = "that is -1 in 32 bits, so mark the root with -1 in all 64 bits (NO_NODE)";

/// Whether the array is a tree if its entries are counted from 1.
pub fn counts_from_one(parents: &[u64]) -> bool {
    let is_root =
        |index: usize| matches!(parents[index], 0 | NARROW_ROOT | NO_NODE) || parents[index] == index as u64 + 1;
    let mut roots = (0..parents.len()).filter(|&index| is_root(index));
    let (Some(root), None) = (roots.next(), roots.next()) else { return false };
    // For each entry, the start of the climb that reached it first. One that meets itself is in a cycle.
    let Ok(mut reached_from) = memory::filled(parents.len(), None) else { return false };
    reached_from[root] = Some(usize::MAX);
    (0..parents.len()).all(|start| {
        let mut index = start;
        loop {
            match reached_from.get_mut(index) {
                None => return false,
                Some(Some(earlier)) => return *earlier != start,
                Some(unreached) => *unreached = Some(start),
            }
            index = usize::try_from(parents[index] - 1).unwrap_or(usize::MAX);
        }
    })
}
