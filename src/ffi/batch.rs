//! The nine point queries, on arrays.

use libc::size_t;

use super::guard::quick;
use super::pointers::{Arrays, required};
use super::status::tdag_status;
use super::tree::{Storage, tdag_tree};
use super::{tdag_label, tdag_node};
use crate::{Result, Tree};

/// Runs a query that has `N` arguments.
///
/// # Safety
/// Each of `inputs`, and `out`, is NULL or has `count` entries.
unsafe fn batch<const N: usize, T>(
    tree: Option<&tdag_tree>,
    inputs: [*const u64; N],
    count: size_t,
    out: *mut T,
    query: impl FnOnce(&Tree<Storage>, [&[u64]; N], &mut [T]) -> Result<()>,
) -> tdag_status {
    quick(|| {
        let tree = required(tree, "tree")?;
        let mut arrays = Arrays::default();
        let mut arguments = [&[][..]; N];
        for (argument, input) in arguments.iter_mut().zip(inputs) {
            // SAFETY: the caller's promise.
            *argument = unsafe { arrays.input(input, count, "input") }?;
        }
        // SAFETY: the caller's promise.
        let out = unsafe { arrays.output(out, count, "out") }?;
        Ok(query(&tree.0, arguments, out)?)
    })
}

/// tdag_access of each node. In every batch, each array has `count` entries, and a node outside
/// the tree is refused before anything is written. A batch overlaps its queries' cache misses.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn tdag_access_batch(
    tree: Option<&tdag_tree>,
    xs: *const tdag_node,
    count: size_t,
    out: *mut tdag_label,
) -> tdag_status {
    // SAFETY: the caller passes arrays of `count` entries.
    unsafe { batch(tree, [xs], count, out, |tree, [xs], out| tree.access_batch(xs, out)) }
}

/// tdag_depth of each node.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn tdag_depth_batch(
    tree: Option<&tdag_tree>,
    xs: *const tdag_node,
    count: size_t,
    out: *mut u64,
) -> tdag_status {
    // SAFETY: the caller passes arrays of `count` entries.
    unsafe { batch(tree, [xs], count, out, |tree, [xs], out| tree.depth_batch(xs, out)) }
}

/// tdag_height of each node.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn tdag_height_batch(
    tree: Option<&tdag_tree>,
    xs: *const tdag_node,
    count: size_t,
    out: *mut u64,
) -> tdag_status {
    // SAFETY: the caller passes arrays of `count` entries.
    unsafe { batch(tree, [xs], count, out, |tree, [xs], out| tree.height_batch(xs, out)) }
}

/// tdag_size of each node.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn tdag_size_batch(
    tree: Option<&tdag_tree>,
    xs: *const tdag_node,
    count: size_t,
    out: *mut u64,
) -> tdag_status {
    // SAFETY: the caller passes arrays of `count` entries.
    unsafe { batch(tree, [xs], count, out, |tree, [xs], out| tree.size_batch(xs, out)) }
}

/// tdag_parent of each node.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn tdag_parent_batch(
    tree: Option<&tdag_tree>,
    xs: *const tdag_node,
    count: size_t,
    out: *mut tdag_node,
) -> tdag_status {
    // SAFETY: the caller passes arrays of `count` entries.
    unsafe { batch(tree, [xs], count, out, |tree, [xs], out| tree.parent_batch(xs, out)) }
}

/// tdag_first_child of each node.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn tdag_first_child_batch(
    tree: Option<&tdag_tree>,
    xs: *const tdag_node,
    count: size_t,
    out: *mut tdag_node,
) -> tdag_status {
    // SAFETY: the caller passes arrays of `count` entries.
    unsafe { batch(tree, [xs], count, out, |tree, [xs], out| tree.first_child_batch(xs, out)) }
}

/// tdag_next_sibling of each node.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn tdag_next_sibling_batch(
    tree: Option<&tdag_tree>,
    xs: *const tdag_node,
    count: size_t,
    out: *mut tdag_node,
) -> tdag_status {
    // SAFETY: the caller passes arrays of `count` entries.
    unsafe { batch(tree, [xs], count, out, |tree, [xs], out| tree.next_sibling_batch(xs, out)) }
}

/// tdag_level_ancestor of each node, at its own distance.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn tdag_level_ancestor_batch(
    tree: Option<&tdag_tree>,
    xs: *const tdag_node,
    distances: *const u64,
    count: size_t,
    out: *mut tdag_node,
) -> tdag_status {
    // SAFETY: the caller passes arrays of `count` entries.
    unsafe {
        batch(tree, [xs, distances], count, out, |tree, [xs, distances], out| {
            tree.level_ancestor_batch(xs, distances, out)
        })
    }
}

/// tdag_nca of each pair `xs[i]`, `ys[i]`.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn tdag_nca_batch(
    tree: Option<&tdag_tree>,
    xs: *const tdag_node,
    ys: *const tdag_node,
    count: size_t,
    out: *mut tdag_node,
) -> tdag_status {
    // SAFETY: the caller passes arrays of `count` entries.
    unsafe { batch(tree, [xs, ys], count, out, |tree, [xs, ys], out| tree.nca_batch(xs, ys, out)) }
}
