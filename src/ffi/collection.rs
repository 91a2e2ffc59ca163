//! The files of a collection.

use std::mem::MaybeUninit;

use libc::{c_char, size_t};

use super::guard::{answer, quick, reporting};
use super::pointers::{bytes, check_flags, file_path, required};
use super::status::{tdag_error, tdag_status};
use super::tree::tdag_tree;
use super::{or_no_node, tdag_node};
use crate::text;

/// Replace files that are already there.
pub const TDAG_WRITE_OVERWRITE: u32 = 1;

/// The node of the file that x is in, or TDAG_NO_NODE outside a collection. Its value is its path.
#[unsafe(no_mangle)]
pub extern "C" fn tdag_file(
    tree: Option<&tdag_tree>,
    x: tdag_node,
    out: Option<&mut MaybeUninit<tdag_node>>,
) -> tdag_status {
    answer(tree, out, |tree| text::file_of(&tree.0, x).map(or_no_node))
}

/// The node of the file that has this path in the collection, or TDAG_NO_NODE.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn tdag_find_file(
    tree: Option<&tdag_tree>,
    path: *const c_char,
    length: size_t,
    out: Option<&mut MaybeUninit<tdag_node>>,
) -> tdag_status {
    quick(|| {
        let (tree, out) = (required(tree, "tree")?, required(out, "out")?);
        // SAFETY: the caller passes `length` bytes.
        out.write(or_no_node(text::find_file(&tree.0, unsafe { bytes(path, length, "path") }?)?));
        Ok(())
    })
}

/// Writes the file x of a collection, or all files if x is 0, under `folder` and never outside it.
/// `flags` is 0 or TDAG_WRITE_OVERWRITE.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn tdag_write_files(
    tree: Option<&tdag_tree>,
    x: tdag_node,
    folder: *const c_char,
    flags: u32,
    error: Option<&mut MaybeUninit<tdag_error>>,
) -> tdag_status {
    reporting(error, || {
        check_flags(flags, TDAG_WRITE_OVERWRITE)?;
        // SAFETY: the caller passes a C string.
        text::write_files(&required(tree, "tree")?.0, x, unsafe { file_path(folder) }?, flags != 0)?;
        Ok(())
    })
}
