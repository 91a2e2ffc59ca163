//! Selections.

use std::mem::MaybeUninit;

use libc::{c_char, size_t};

use super::guard::{answer, create, free, quick};
use super::pointers::{Arrays, bytes, required};
use super::status::{tdag_error, tdag_status};
use super::tree::tdag_tree;
use super::{or_no_node, tdag_label, tdag_node};
use crate::Selection;

/// A set of a tree's nodes, its matches. Making one takes time and memory in proportion to the
/// compressed size, and each query O(log n) time. Any number of threads may query one.
pub struct tdag_selection(Selection<'static>);

/// Selects the nodes that match a path of child (/) and descendant (//) steps, such as
/// "/registry//command". A step is a name, a 'quoted name', a label such as #12, or * for any.
/// A path with no leading slash starts anywhere, and an unknown name matches nothing.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn tdag_select(
    tree: Option<&'static tdag_tree>,
    pattern: *const c_char,
    length: size_t,
    out: Option<&mut MaybeUninit<*mut tdag_selection>>,
    error: Option<&mut MaybeUninit<tdag_error>>,
) -> tdag_status {
    create(out, error, || {
        // SAFETY: the caller passes `length` bytes.
        let pattern = unsafe { bytes(pattern, length, "pattern") }?;
        Ok(tdag_selection(required(tree, "tree")?.0.select(pattern)?))
    })
}

/// Selects the nodes that have a label.
#[unsafe(no_mangle)]
pub extern "C" fn tdag_select_label(
    tree: Option<&'static tdag_tree>,
    label: tdag_label,
    out: Option<&mut MaybeUninit<*mut tdag_selection>>,
) -> tdag_status {
    create(out, None, || Ok(tdag_selection(required(tree, "tree")?.0.select_label(label)?)))
}

/// Selects the leaves, which gives the leaves in a subtree, the i-th leaf and a leaf's rank.
#[unsafe(no_mangle)]
pub extern "C" fn tdag_select_leaves(
    tree: Option<&'static tdag_tree>,
    out: Option<&mut MaybeUninit<*mut tdag_selection>>,
) -> tdag_status {
    create(out, None, || Ok(tdag_selection(required(tree, "tree")?.0.select_leaves()?)))
}

/// The number of matches.
#[unsafe(no_mangle)]
pub extern "C" fn tdag_selection_count(
    selection: Option<&tdag_selection>,
    out: Option<&mut MaybeUninit<u64>>,
) -> tdag_status {
    answer(selection, out, |selection| Ok(selection.0.count()))
}

/// The number of matches in the subtree of x, x included.
#[unsafe(no_mangle)]
pub extern "C" fn tdag_selection_count_in(
    selection: Option<&tdag_selection>,
    x: tdag_node,
    out: Option<&mut MaybeUninit<u64>>,
) -> tdag_status {
    answer(selection, out, move |selection| selection.0.count_in(x))
}

/// 1 if x matches, else 0.
#[unsafe(no_mangle)]
pub extern "C" fn tdag_selection_contains(
    selection: Option<&tdag_selection>,
    x: tdag_node,
    out: Option<&mut MaybeUninit<u8>>,
) -> tdag_status {
    answer(selection, out, move |selection| selection.0.contains(x).map(u8::from))
}

/// The number of matches before x in preorder.
#[unsafe(no_mangle)]
pub extern "C" fn tdag_selection_rank(
    selection: Option<&tdag_selection>,
    x: tdag_node,
    out: Option<&mut MaybeUninit<u64>>,
) -> tdag_status {
    answer(selection, out, move |selection| selection.0.rank(x))
}

/// The match that has `rank` matches before it, or TDAG_NO_NODE.
#[unsafe(no_mangle)]
pub extern "C" fn tdag_selection_nth(
    selection: Option<&tdag_selection>,
    rank: u64,
    out: Option<&mut MaybeUninit<tdag_node>>,
) -> tdag_status {
    answer(selection, out, move |selection| Ok(or_no_node(selection.0.nth(rank))))
}

/// The first match after x, or TDAG_NO_NODE.
#[unsafe(no_mangle)]
pub extern "C" fn tdag_selection_next(
    selection: Option<&tdag_selection>,
    x: tdag_node,
    out: Option<&mut MaybeUninit<tdag_node>>,
) -> tdag_status {
    answer(selection, out, move |selection| selection.0.next(x).map(or_no_node))
}

/// The last match before x, or TDAG_NO_NODE.
#[unsafe(no_mangle)]
pub extern "C" fn tdag_selection_prev(
    selection: Option<&tdag_selection>,
    x: tdag_node,
    out: Option<&mut MaybeUninit<tdag_node>>,
) -> tdag_status {
    answer(selection, out, move |selection| selection.0.prev(x).map(or_no_node))
}

/// Writes up to `capacity` matches in preorder, starting with the one of rank `first_rank`.
/// `*out_count` receives how many were written: fewer than `capacity` only at the end.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn tdag_selection_list(
    selection: Option<&tdag_selection>,
    first_rank: u64,
    nodes: *mut tdag_node,
    capacity: size_t,
    out_count: Option<&mut MaybeUninit<size_t>>,
) -> tdag_status {
    quick(|| {
        let (selection, out_count) = (required(selection, "selection")?, required(out_count, "out_count")?);
        // SAFETY: the caller passes room for `capacity` nodes.
        let nodes = unsafe { Arrays::default().output(nodes, capacity, "nodes") }?;
        out_count.write(selection.0.list(first_rank, nodes));
        Ok(())
    })
}

/// Frees a selection.
#[unsafe(no_mangle)]
pub extern "C" fn tdag_selection_free(selection: Option<Box<tdag_selection>>) {
    free(selection);
}
