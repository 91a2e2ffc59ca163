//! Facts about the library and about a whole tree.

use std::mem::MaybeUninit;

use libc::{c_char, size_t};

use super::guard::{answer, quick};
use super::pointers::{bytes, lend, required};
use super::status::{Failure, tdag_status};
use super::tdag_label;
use super::tree::tdag_tree;

/// The measures of a compressed tree.
#[repr(C)]
pub struct tdag_stats {
    /// Nodes in the tree.
    pub nodes: u64,
    /// The length of the buffer.
    pub bytes: u64,
    /// Distinct clusters in the buffer.
    pub clusters: u64,
    /// The height of the DAG of clusters, which bounds the steps of a query.
    pub dag_height: u64,
    /// Labels that have a name.
    pub names: u64,
    /// The format version of the buffer.
    pub format_version: u64,
    /// 8 * bytes / nodes.
    pub bits_per_node: f64,
}

/// The version of the library that is running, as a static string like TDAG_VERSION.
#[unsafe(no_mangle)]
pub extern "C" fn tdag_version() -> *const c_char {
    concat!(env!("CARGO_PKG_VERSION"), "\0").as_ptr().cast()
}

/// The newest format version that this library reads and writes.
#[unsafe(no_mangle)]
pub extern "C" fn tdag_format_version() -> u32 {
    crate::FORMAT_VERSION
}

/// The number of nodes. They are numbered from 0 in preorder.
#[unsafe(no_mangle)]
pub extern "C" fn tdag_node_count(tree: Option<&tdag_tree>, out: Option<&mut MaybeUninit<u64>>) -> tdag_status {
    answer(tree, out, |tree| Ok(tree.0.node_count()))
}

/// Measures a tree.
#[unsafe(no_mangle)]
pub extern "C" fn tdag_get_stats(tree: Option<&tdag_tree>, out: Option<&mut MaybeUninit<tdag_stats>>) -> tdag_status {
    answer(tree, out, |tree| {
        let crate::Stats { nodes, bytes, clusters, dag_height, names, format_version, bits_per_node, .. } =
            tree.0.stats();
        let format_version = format_version.into();
        Ok(tdag_stats { nodes, bytes, clusters, dag_height, names, format_version, bits_per_node })
    })
}

/// Lends a label's name until the tree is freed, or returns TDAG_ERR_NO_SUCH_NAME. The name does
/// not end in a NUL: print it with "%.*s".
#[unsafe(no_mangle)]
pub extern "C" fn tdag_name_by_label(
    tree: Option<&tdag_tree>,
    label: tdag_label,
    name: Option<&mut MaybeUninit<*const c_char>>,
    length: Option<&mut MaybeUninit<size_t>>,
) -> tdag_status {
    quick(|| {
        let (tree, name, length) = (required(tree, "tree")?, required(name, "name")?, required(length, "length")?);
        lend(tree.0.name(label).ok_or(Failure::NoSuchName)?, name, Some(length))
    })
}

/// Finds the label that has a name, or returns TDAG_ERR_NO_SUCH_NAME.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn tdag_label_by_name(
    tree: Option<&tdag_tree>,
    name: *const c_char,
    length: size_t,
    out: Option<&mut MaybeUninit<tdag_label>>,
) -> tdag_status {
    quick(|| {
        let (tree, out) = (required(tree, "tree")?, required(out, "out")?);
        // SAFETY: the caller passes `length` bytes.
        let name = unsafe { bytes(name, length, "name") }?;
        out.write(tree.0.label(name).ok_or(Failure::NoSuchName)?);
        Ok(())
    })
}
