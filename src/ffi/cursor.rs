//! The cursor.

use std::mem::MaybeUninit;

use libc::size_t;

use super::guard::{answer, create, free, quick};
use super::pointers::{Arrays, required};
use super::status::tdag_status;
use super::tree::tdag_tree;
use super::{TDAG_NO_NODE, tdag_label, tdag_node};
use crate::Cursor;

/// A place in a tree. A walk with it takes amortised constant time a step.
pub struct tdag_cursor(Cursor<'static>);

#[inline(always)]
fn step(
    cursor: Option<&mut tdag_cursor>,
    out: Option<&mut MaybeUninit<tdag_node>>,
    go: impl FnOnce(&mut Cursor<'static>) -> bool,
) -> tdag_status {
    answer(cursor, out, |cursor| Ok(if go(&mut cursor.0) { cursor.0.node() } else { TDAG_NO_NODE }))
}

/// Makes a cursor at x.
#[unsafe(no_mangle)]
pub extern "C" fn tdag_cursor_new(
    tree: Option<&'static tdag_tree>,
    x: tdag_node,
    out: Option<&mut MaybeUninit<*mut tdag_cursor>>,
) -> tdag_status {
    create(out, None, || Ok(tdag_cursor(required(tree, "tree")?.0.cursor(x)?)))
}

/// Moves to x, in O(log n) time.
#[unsafe(no_mangle)]
pub extern "C" fn tdag_cursor_seek(cursor: Option<&mut tdag_cursor>, x: tdag_node) -> tdag_status {
    quick(|| Ok(required(cursor, "cursor")?.0.seek(x)?))
}

/// Moves to the parent. Every move stores the new node in `*out`; if there is no such node, it
/// stores TDAG_NO_NODE and the cursor stays.
#[unsafe(no_mangle)]
pub extern "C" fn tdag_cursor_parent(
    cursor: Option<&mut tdag_cursor>,
    out: Option<&mut MaybeUninit<tdag_node>>,
) -> tdag_status {
    step(cursor, out, Cursor::parent)
}

/// Moves to the first child.
#[unsafe(no_mangle)]
pub extern "C" fn tdag_cursor_first_child(
    cursor: Option<&mut tdag_cursor>,
    out: Option<&mut MaybeUninit<tdag_node>>,
) -> tdag_status {
    step(cursor, out, Cursor::first_child)
}

/// Moves to the next sibling.
#[unsafe(no_mangle)]
pub extern "C" fn tdag_cursor_next_sibling(
    cursor: Option<&mut tdag_cursor>,
    out: Option<&mut MaybeUninit<tdag_node>>,
) -> tdag_status {
    step(cursor, out, Cursor::next_sibling)
}

/// Moves to the next node in preorder.
#[unsafe(no_mangle)]
pub extern "C" fn tdag_cursor_next_preorder(
    cursor: Option<&mut tdag_cursor>,
    out: Option<&mut MaybeUninit<tdag_node>>,
) -> tdag_status {
    step(cursor, out, Cursor::next_preorder)
}

/// Moves to the first node after the current one's subtree.
#[unsafe(no_mangle)]
pub extern "C" fn tdag_cursor_skip_subtree(
    cursor: Option<&mut tdag_cursor>,
    out: Option<&mut MaybeUninit<tdag_node>>,
) -> tdag_status {
    step(cursor, out, Cursor::skip_subtree)
}

/// Moves on in preorder by `capacity` nodes, or to the last node, and writes the label and depth of
/// each node reached. `*out_count` receives how many. This is the quickest way to walk.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn tdag_cursor_advance(
    cursor: Option<&mut tdag_cursor>,
    labels: *mut tdag_label,
    depths: *mut u64,
    capacity: size_t,
    out_count: Option<&mut MaybeUninit<size_t>>,
) -> tdag_status {
    quick(|| {
        let (cursor, out_count) = (required(cursor, "cursor")?, required(out_count, "out_count")?);
        let mut arrays = Arrays::default();
        // SAFETY: each array that the caller passes has room for `capacity` entries.
        let (labels, depths) =
            unsafe { (arrays.output(labels, capacity, "labels")?, arrays.output(depths, capacity, "depths")?) };
        out_count.write(cursor.0.advance(labels, depths));
        Ok(())
    })
}

/// The current node.
#[unsafe(no_mangle)]
pub extern "C" fn tdag_cursor_node(
    cursor: Option<&tdag_cursor>,
    out: Option<&mut MaybeUninit<tdag_node>>,
) -> tdag_status {
    answer(cursor, out, |cursor| Ok(cursor.0.node()))
}

/// The label of the current node.
#[unsafe(no_mangle)]
pub extern "C" fn tdag_cursor_label(
    cursor: Option<&tdag_cursor>,
    out: Option<&mut MaybeUninit<tdag_label>>,
) -> tdag_status {
    answer(cursor, out, |cursor| Ok(cursor.0.label()))
}

/// The depth of the current node.
#[unsafe(no_mangle)]
pub extern "C" fn tdag_cursor_depth(cursor: Option<&tdag_cursor>, out: Option<&mut MaybeUninit<u64>>) -> tdag_status {
    answer(cursor, out, |cursor| Ok(cursor.0.depth()))
}

/// Frees a cursor.
#[unsafe(no_mangle)]
pub extern "C" fn tdag_cursor_free(cursor: Option<Box<tdag_cursor>>) {
    free(cursor);
}
