//! The ten queries.

use std::mem::MaybeUninit;

use libc::size_t;

use super::guard::{answer, quick};
use super::pointers::{Arrays, check_capacity, required};
use super::status::tdag_status;
use super::tree::tdag_tree;
use super::{or_no_node, tdag_label, tdag_node};

/// The label of x. This and the next eight queries take O(log n) time and allocate nothing.
#[unsafe(no_mangle)]
pub extern "C" fn tdag_access(
    tree: Option<&tdag_tree>,
    x: tdag_node,
    out: Option<&mut MaybeUninit<tdag_label>>,
) -> tdag_status {
    answer(tree, out, move |tree| tree.0.access(x))
}

/// The edges from the root down to x: 0 for the root.
#[unsafe(no_mangle)]
pub extern "C" fn tdag_depth(
    tree: Option<&tdag_tree>,
    x: tdag_node,
    out: Option<&mut MaybeUninit<u64>>,
) -> tdag_status {
    answer(tree, out, move |tree| tree.0.depth(x))
}

/// The edges from x down to its deepest descendant: 0 for a leaf.
#[unsafe(no_mangle)]
pub extern "C" fn tdag_height(
    tree: Option<&tdag_tree>,
    x: tdag_node,
    out: Option<&mut MaybeUninit<u64>>,
) -> tdag_status {
    answer(tree, out, move |tree| tree.0.height(x))
}

/// The nodes in the subtree of x: 1 for a leaf.
#[unsafe(no_mangle)]
pub extern "C" fn tdag_size(tree: Option<&tdag_tree>, x: tdag_node, out: Option<&mut MaybeUninit<u64>>) -> tdag_status {
    answer(tree, out, move |tree| tree.0.size(x))
}

/// The parent of x, or TDAG_NO_NODE for the root.
#[unsafe(no_mangle)]
pub extern "C" fn tdag_parent(
    tree: Option<&tdag_tree>,
    x: tdag_node,
    out: Option<&mut MaybeUninit<tdag_node>>,
) -> tdag_status {
    answer(tree, out, move |tree| tree.0.parent(x).map(or_no_node))
}

/// The first child of x, or TDAG_NO_NODE for a leaf.
#[unsafe(no_mangle)]
pub extern "C" fn tdag_first_child(
    tree: Option<&tdag_tree>,
    x: tdag_node,
    out: Option<&mut MaybeUninit<tdag_node>>,
) -> tdag_status {
    answer(tree, out, move |tree| tree.0.first_child(x).map(or_no_node))
}

/// The sibling after x, or TDAG_NO_NODE.
#[unsafe(no_mangle)]
pub extern "C" fn tdag_next_sibling(
    tree: Option<&tdag_tree>,
    x: tdag_node,
    out: Option<&mut MaybeUninit<tdag_node>>,
) -> tdag_status {
    answer(tree, out, move |tree| tree.0.next_sibling(x).map(or_no_node))
}

/// The ancestor `distance` edges above x: x itself for 0, TDAG_NO_NODE above the root.
#[unsafe(no_mangle)]
pub extern "C" fn tdag_level_ancestor(
    tree: Option<&tdag_tree>,
    x: tdag_node,
    distance: u64,
    out: Option<&mut MaybeUninit<tdag_node>>,
) -> tdag_status {
    answer(tree, out, move |tree| tree.0.level_ancestor(x, distance).map(or_no_node))
}

/// The nearest common ancestor of x and y, which may be one of them.
#[unsafe(no_mangle)]
pub extern "C" fn tdag_nca(
    tree: Option<&tdag_tree>,
    x: tdag_node,
    y: tdag_node,
    out: Option<&mut MaybeUninit<tdag_node>>,
) -> tdag_status {
    answer(tree, out, move |tree| tree.0.nca(x, y))
}

/// Writes the subtree of x in preorder, renumbered so that x is 0 with parent TDAG_NO_NODE: valid
/// input for a build. Takes O(log n + output) time.
///
/// Either array may be NULL. `*out_count` receives the size of the subtree. If that exceeds
/// `capacity`, the result is TDAG_ERR_CAPACITY and nothing else is written.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn tdag_decompress(
    tree: Option<&tdag_tree>,
    x: tdag_node,
    parents: *mut u64,
    labels: *mut tdag_label,
    capacity: size_t,
    out_count: Option<&mut MaybeUninit<size_t>>,
) -> tdag_status {
    quick(|| {
        let (tree, out_count) = (&required(tree, "tree")?.0, required(out_count, "out_count")?);
        let count = check_capacity(tree.size(x)?, capacity, out_count)?;
        let mut arrays = Arrays::default();
        // SAFETY: each array that the caller passes has room for `capacity` entries, so for `count`.
        let (parents, labels) =
            unsafe { (arrays.optional_output(parents, count)?, arrays.optional_output(labels, count)?) };
        tree.decompress_into(x, parents, labels)?;
        Ok(())
    })
}
