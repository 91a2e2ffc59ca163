//! The tree handle: building, buffers and files.

use std::mem::MaybeUninit;

use libc::{c_char, size_t};

use super::guard::{create, free, quick, reporting};
use super::options::{tdag_options, with_options};
use super::pointers::{Arrays, bytes, check_flags, file_path, required};
use super::shown::shown;
use super::status::{Failure, Outcome, tdag_error, tdag_status};
use super::{tdag_label, tdag_node};
use crate::{Error, MappedFile, Tree, memory};

/// Copy the bytes into memory that the tree owns, and neither borrow nor map them.
pub const TDAG_OPEN_COPY: u32 = 1;
/// Skip verification. Damaged bytes may then give wrong answers or errors, but never a crash.
pub const TDAG_OPEN_TRUSTED: u32 = 2;

/// A compressed tree. It never changes, and any number of threads may query it.
pub struct tdag_tree(pub(super) Tree<Storage>);

/// A tree's bytes, read the same way whoever owns them so that no query has to ask.
pub(super) struct Storage {
    bytes: *const [u8],
    _owner: Owner,
}

#[expect(dead_code, reason = "the fields are only there to be dropped")]
enum Owner {
    Caller,
    Heap(Vec<u8>),
    Map(MappedFile),
}

impl AsRef<[u8]> for Storage {
    #[inline(always)]
    fn as_ref(&self) -> &[u8] {
        // SAFETY: a vector's or a map's bytes stay where they are when it moves, and live until
        // `_owner` is dropped. A caller who lends bytes keeps them until the tree is freed.
        unsafe { &*self.bytes }
    }
}

impl From<Vec<u8>> for Storage {
    fn from(bytes: Vec<u8>) -> Self {
        Self { bytes: bytes.as_slice(), _owner: Owner::Heap(bytes) }
    }
}

impl From<MappedFile> for Storage {
    fn from(file: MappedFile) -> Self {
        Self { bytes: file.as_ref(), _owner: Owner::Map(file) }
    }
}

impl tdag_tree {
    /// Takes over a tree that has just been built or opened, in constant time.
    pub(super) fn adopt<B: AsRef<[u8]> + Into<Storage>>(tree: Tree<B>) -> Outcome<Self> {
        Self::open(tree.into_inner().into(), TDAG_OPEN_TRUSTED)
    }

    fn open(storage: Storage, flags: u32) -> Outcome<Self> {
        let open = if flags & TDAG_OPEN_TRUSTED == 0 { Tree::from_bytes } else { Tree::from_bytes_trusted };
        Ok(Self(open(storage)?))
    }
}

/// Compresses the tree in which entry i has parent `parents[i]` and label `labels[i]`.
///
/// Entries come in any order, and siblings keep theirs. The one root has TDAG_NO_NODE or its own
/// index as parent. `labels` may be NULL: all are then 0. `out_preorder`, unless NULL, receives
/// the node of each of the `count` entries.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn tdag_build_from_parent_array(
    parents: *const u64,
    labels: *const tdag_label,
    count: size_t,
    options: Option<&tdag_options>,
    out_preorder: *mut tdag_node,
    out: Option<&mut MaybeUninit<*mut tdag_tree>>,
    error: Option<&mut MaybeUninit<tdag_error>>,
) -> tdag_status {
    create(out, error, || {
        let mut arrays = Arrays::default();
        // SAFETY: each array that the caller passes has `count` entries.
        let (parents, labels, preorder) = unsafe {
            (
                arrays.input(parents, count, "parents")?,
                if labels.is_null() { None } else { Some(arrays.input(labels, count, "labels")?) },
                arrays.optional_output(out_preorder, count)?,
            )
        };
        let built = with_options(options, |options| match preorder {
            Some(preorder) => Tree::from_parents_with_preorder(parents, labels, options, preorder),
            None => Tree::from_parents(parents, labels, options),
        });
        tdag_tree::adopt(built.map_err(|failure| match failure {
            Failure::Library(error) if let Ok(message) = shown(error.explained_by(parents)) => {
                Failure::Explained(error, message)
            }
            failure => failure,
        })?)
    })
}

/// Lends the bytes that the queries read, until the tree is freed. They hold no pointers, and work
/// on any machine and at any address.
#[unsafe(no_mangle)]
pub extern "C" fn tdag_buffer(
    tree: Option<&tdag_tree>,
    data: Option<&mut MaybeUninit<*const u8>>,
    length: Option<&mut MaybeUninit<size_t>>,
) -> tdag_status {
    quick(|| {
        let (bytes, data) = (required(tree, "tree")?.0.as_bytes(), required(data, "data")?);
        required(length, "length")?.write(bytes.len());
        data.write(bytes.as_ptr());
        Ok(())
    })
}

/// Opens a buffer. `flags` is 0 or TDAG_OPEN_* bits. With 0 the bytes are verified, in linear time,
/// and borrowed: keep them unchanged until the tree is freed.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn tdag_from_buffer(
    data: *const u8,
    length: size_t,
    flags: u32,
    out: Option<&mut MaybeUninit<*mut tdag_tree>>,
    error: Option<&mut MaybeUninit<tdag_error>>,
) -> tdag_status {
    create(out, error, || {
        check_flags(flags, TDAG_OPEN_COPY | TDAG_OPEN_TRUSTED)?;
        // SAFETY: the caller passes `length` bytes.
        let data = unsafe { bytes(data, length, "data") }?;
        if flags & TDAG_OPEN_COPY == 0 {
            return tdag_tree::open(Storage { bytes: data, _owner: Owner::Caller }, flags);
        }
        tdag_tree::open(memory::copied(data)?.into(), flags)
    })
}

/// Writes the buffer to a file atomically: a failed save leaves the old file whole, and a tree
/// that has the old file open keeps working.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn tdag_save(
    tree: Option<&tdag_tree>,
    path: *const c_char,
    error: Option<&mut MaybeUninit<tdag_error>>,
) -> tdag_status {
    // SAFETY: the caller passes a C string.
    reporting(error, || Ok(required(tree, "tree")?.0.save(unsafe { file_path(path) }?)?))
}

/// Opens a saved tree. `flags` is 0 or TDAG_OPEN_* bits. With 0 the file is mapped into memory and
/// verified. Use TDAG_OPEN_COPY for a file that someone may change in place.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn tdag_open(
    path: *const c_char,
    flags: u32,
    out: Option<&mut MaybeUninit<*mut tdag_tree>>,
    error: Option<&mut MaybeUninit<tdag_error>>,
) -> tdag_status {
    create(out, error, || {
        check_flags(flags, TDAG_OPEN_COPY | TDAG_OPEN_TRUSTED)?;
        // SAFETY: the caller passes a C string.
        let path = unsafe { file_path(path) }?;
        match flags {
            0 => tdag_tree::adopt(Tree::open(path)?),
            TDAG_OPEN_TRUSTED => tdag_tree::adopt(Tree::open_trusted(path)?),
            _ => tdag_tree::open(std::fs::read(path).map_err(Error::from)?.into(), flags),
        }
    })
}

/// Frees a tree. Its cursors, selections and child indexes can then only be freed.
#[unsafe(no_mangle)]
pub extern "C" fn tdag_free(tree: Option<Box<tdag_tree>>) {
    free(tree);
}
