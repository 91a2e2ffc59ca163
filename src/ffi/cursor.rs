//! The cursor.

use std::mem::MaybeUninit;

use libc::size_t;

use super::guard::{answer, create, free, quick};
use super::pointers::{Arrays, required};
use super::status::{TDAG_OK, tdag_status};
use super::tree::tdag_tree;
use super::{TDAG_NO_NODE, tdag_label, tdag_node};
use crate::Cursor;

/// A place in a tree. A walk with it takes amortised constant time a step.
pub struct tdag_cursor(Cursor<'static>);

/// Where a cursor is. Every move gives all of it, so that a walk makes one call a step.
#[repr(C)]
pub struct tdag_visit {
    /// The node, or TDAG_NO_NODE after a move that found none. The other fields are then 0.
    pub node: tdag_node,
    /// Its label.
    pub label: tdag_label,
    /// Its depth.
    pub depth: u64,
}

#[inline(always)]
fn visit(cursor: &Cursor<'_>) -> tdag_visit {
    tdag_visit { node: cursor.node(), label: cursor.label(), depth: cursor.depth() }
}

#[inline(always)]
fn step(
    cursor: Option<&mut tdag_cursor>,
    out: Option<&mut MaybeUninit<tdag_visit>>,
    go: impl FnOnce(&mut Cursor<'static>) -> bool,
) -> tdag_status {
    const NOWHERE: tdag_visit = tdag_visit { node: TDAG_NO_NODE, label: 0, depth: 0 };
    answer(cursor, out, move |cursor| Ok(if go(&mut cursor.0) { visit(&cursor.0) } else { NOWHERE }))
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

/// Moves to the parent. Every move stores the new place in `*out`; if there is no such node,
/// `out->node` is TDAG_NO_NODE and the cursor stays.
#[unsafe(no_mangle)]
pub extern "C" fn tdag_cursor_parent(
    cursor: Option<&mut tdag_cursor>,
    out: Option<&mut MaybeUninit<tdag_visit>>,
) -> tdag_status {
    step(cursor, out, Cursor::parent)
}

/// Moves to the first child.
#[unsafe(no_mangle)]
pub extern "C" fn tdag_cursor_first_child(
    cursor: Option<&mut tdag_cursor>,
    out: Option<&mut MaybeUninit<tdag_visit>>,
) -> tdag_status {
    step(cursor, out, Cursor::first_child)
}

/// Moves to the next sibling.
#[unsafe(no_mangle)]
pub extern "C" fn tdag_cursor_next_sibling(
    cursor: Option<&mut tdag_cursor>,
    out: Option<&mut MaybeUninit<tdag_visit>>,
) -> tdag_status {
    step(cursor, out, Cursor::next_sibling)
}

/// Moves to the next node in preorder.
#[unsafe(no_mangle)]
pub extern "C" fn tdag_cursor_next_preorder(
    cursor: Option<&mut tdag_cursor>,
    out: Option<&mut MaybeUninit<tdag_visit>>,
) -> tdag_status {
    let (mut cursor, mut out) = (cursor, out);
    if let (Some(tdag_cursor(cursor)), Some(out)) = (&mut cursor, &mut out)
        && cursor.next_preorder_if_ready()
    {
        out.write(visit(cursor));
        return TDAG_OK;
    }
    step(cursor, out, Cursor::next_preorder)
}

/// Moves to the first node after the current one's subtree.
#[unsafe(no_mangle)]
pub extern "C" fn tdag_cursor_skip_subtree(
    cursor: Option<&mut tdag_cursor>,
    out: Option<&mut MaybeUninit<tdag_visit>>,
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
    quick(move || {
        let (cursor, out_count) = (required(cursor, "cursor")?, required(out_count, "out_count")?);
        let mut arrays = Arrays::default();
        // SAFETY: each array that the caller passes has room for `capacity` entries.
        let (labels, depths) =
            unsafe { (arrays.output(labels, capacity, "labels")?, arrays.output(depths, capacity, "depths")?) };
        out_count.write(cursor.0.advance(labels, depths));
        Ok(())
    })
}

/// Where the cursor is now.
#[unsafe(no_mangle)]
pub extern "C" fn tdag_cursor_visit(
    cursor: Option<&tdag_cursor>,
    out: Option<&mut MaybeUninit<tdag_visit>>,
) -> tdag_status {
    answer(cursor, out, |cursor| Ok(visit(&cursor.0)))
}

/// Frees a cursor.
#[unsafe(no_mangle)]
pub extern "C" fn tdag_cursor_free(cursor: Option<Box<tdag_cursor>>) {
    free(cursor);
}
