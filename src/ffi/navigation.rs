//! Navigation beyond the ten queries.

use std::mem::MaybeUninit;

use libc::size_t;

use super::guard::{answer, create, free, quick};
use super::pointers::{Arrays, check_capacity, required};
use super::status::tdag_status;
use super::tree::tdag_tree;
use super::{or_no_node, tdag_label, tdag_node};
use crate::ChildIndex;

/// The counts of children that the buffer leaves out. Any number of threads may query one.
pub struct tdag_child_index(ChildIndex<'static>);

/// The last child of x, or TDAG_NO_NODE for a leaf.
#[unsafe(no_mangle)]
pub extern "C" fn tdag_last_child(
    tree: Option<&tdag_tree>,
    x: tdag_node,
    out: Option<&mut MaybeUninit<tdag_node>>,
) -> tdag_status {
    answer(tree, out, move |tree| tree.0.last_child(x).map(or_no_node))
}

/// The sibling before x, or TDAG_NO_NODE.
#[unsafe(no_mangle)]
pub extern "C" fn tdag_prev_sibling(
    tree: Option<&tdag_tree>,
    x: tdag_node,
    out: Option<&mut MaybeUninit<tdag_node>>,
) -> tdag_status {
    answer(tree, out, move |tree| tree.0.prev_sibling(x).map(or_no_node))
}

/// The first child of x that has the label, or TDAG_NO_NODE. Takes O(log n) time for each child
/// up to the answer, but skips long runs of children that repeat.
#[unsafe(no_mangle)]
pub extern "C" fn tdag_child_by_label(
    tree: Option<&tdag_tree>,
    x: tdag_node,
    label: tdag_label,
    out: Option<&mut MaybeUninit<tdag_node>>,
) -> tdag_status {
    answer(tree, out, move |tree| tree.0.child_by_label(x, label).map(or_no_node))
}

/// The node that `count` labels lead to from x, a child for each, or TDAG_NO_NODE: a whole lookup in a trie.
/// The labels of the siblings on the way must ascend strictly, or else it may miss a path that exists.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn tdag_find_sorted_path(
    tree: Option<&tdag_tree>,
    x: tdag_node,
    labels: *const tdag_label,
    count: size_t,
    out: Option<&mut MaybeUninit<tdag_node>>,
) -> tdag_status {
    quick(move || {
        let (tree, out) = (required(tree, "tree")?, required(out, "out")?);
        // SAFETY: the caller passes `count` labels.
        let labels = unsafe { Arrays::default().input(labels, count, "labels")? };
        out.write(or_no_node(tree.0.find_sorted_path(x, labels)?));
        Ok(())
    })
}

/// 1 if x has no children, else 0.
#[unsafe(no_mangle)]
pub extern "C" fn tdag_is_leaf(
    tree: Option<&tdag_tree>,
    x: tdag_node,
    out: Option<&mut MaybeUninit<u8>>,
) -> tdag_status {
    answer(tree, out, move |tree| tree.0.is_leaf(x).map(u8::from))
}

/// 1 if x is in the subtree of `ancestor`, else 0. A node is its own ancestor.
#[unsafe(no_mangle)]
pub extern "C" fn tdag_is_ancestor(
    tree: Option<&tdag_tree>,
    ancestor: tdag_node,
    x: tdag_node,
    out: Option<&mut MaybeUninit<u8>>,
) -> tdag_status {
    answer(tree, out, move |tree| tree.0.is_ancestor(ancestor, x).map(u8::from))
}

/// The edges on the path between x and y.
#[unsafe(no_mangle)]
pub extern "C" fn tdag_distance(
    tree: Option<&tdag_tree>,
    x: tdag_node,
    y: tdag_node,
    out: Option<&mut MaybeUninit<u64>>,
) -> tdag_status {
    answer(tree, out, move |tree| tree.0.distance(x, y))
}

/// The postorder number of x, from 0.
#[unsafe(no_mangle)]
pub extern "C" fn tdag_postorder(
    tree: Option<&tdag_tree>,
    x: tdag_node,
    out: Option<&mut MaybeUninit<u64>>,
) -> tdag_status {
    answer(tree, out, move |tree| tree.0.postorder(x))
}

/// The node that has a postorder number.
#[unsafe(no_mangle)]
pub extern "C" fn tdag_node_at_postorder(
    tree: Option<&tdag_tree>,
    postorder: u64,
    out: Option<&mut MaybeUninit<tdag_node>>,
) -> tdag_status {
    answer(tree, out, move |tree| tree.0.node_at_postorder(postorder))
}

/// Writes each label that occurs, in rising order, and how many nodes have it. Takes time in
/// proportion to the compressed size.
///
/// Either array may be NULL. `*out_count` receives the number of labels. If that exceeds
/// `capacity`, the result is TDAG_ERR_CAPACITY and nothing else is written.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn tdag_label_histogram(
    tree: Option<&tdag_tree>,
    labels: *mut tdag_label,
    counts: *mut u64,
    capacity: size_t,
    out_count: Option<&mut MaybeUninit<size_t>>,
) -> tdag_status {
    quick(|| {
        let (tree, out_count) = (required(tree, "tree")?, required(out_count, "out_count")?);
        let histogram = tree.0.label_histogram()?;
        let count = check_capacity(histogram.len() as u64, capacity, out_count)?;
        let mut arrays = Arrays::default();
        // SAFETY: each array that the caller passes has room for `capacity` entries, so for `count`.
        let (labels, counts) =
            unsafe { (arrays.optional_output(labels, count)?, arrays.optional_output(counts, count)?) };
        labels.into_iter().flatten().zip(&histogram).for_each(|(slot, &(label, _))| *slot = label);
        counts.into_iter().flatten().zip(&histogram).for_each(|(slot, &(_, nodes))| *slot = nodes);
        Ok(())
    })
}

/// Counts children for the next three queries, in time and memory proportional to the compressed
/// size. Each of them then takes O(log n) time, however many children a node has.
#[unsafe(no_mangle)]
pub extern "C" fn tdag_child_index_new(
    tree: Option<&'static tdag_tree>,
    out: Option<&mut MaybeUninit<*mut tdag_child_index>>,
) -> tdag_status {
    create(out, None, || Ok(tdag_child_index(required(tree, "tree")?.0.child_index()?)))
}

/// The number of children of x.
#[unsafe(no_mangle)]
pub extern "C" fn tdag_child_count(
    index: Option<&tdag_child_index>,
    x: tdag_node,
    out: Option<&mut MaybeUninit<u64>>,
) -> tdag_status {
    answer(index, out, move |index| index.0.child_count(x))
}

/// The number of siblings before x.
#[unsafe(no_mangle)]
pub extern "C" fn tdag_child_rank(
    index: Option<&tdag_child_index>,
    x: tdag_node,
    out: Option<&mut MaybeUninit<u64>>,
) -> tdag_status {
    answer(index, out, move |index| index.0.child_rank(x))
}

/// The child of x that has `rank` siblings before it, or TDAG_NO_NODE.
#[unsafe(no_mangle)]
pub extern "C" fn tdag_child(
    index: Option<&tdag_child_index>,
    x: tdag_node,
    rank: u64,
    out: Option<&mut MaybeUninit<tdag_node>>,
) -> tdag_status {
    answer(index, out, move |index| index.0.child(x, rank).map(or_no_node))
}

/// Frees a child index.
#[unsafe(no_mangle)]
pub extern "C" fn tdag_child_index_free(index: Option<Box<tdag_child_index>>) {
    free(index);
}
