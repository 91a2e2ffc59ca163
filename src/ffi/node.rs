//! What a node stands for: its kind, its name and its value.

use std::mem::MaybeUninit;

use libc::{c_char, size_t};

use super::guard::{answer, quick};
use super::pointers::{Arrays, check_capacity, required};
use super::status::{Failure, tdag_status};
use super::tdag_node;
use super::tree::{Storage, tdag_tree};
use crate::{Kind, Result, Tree};

/// A node of a tree that came from no document.
pub const TDAG_KIND_NODE: u32 = 0;
/// The root over the top-level nodes of XML.
pub const TDAG_KIND_DOCUMENT: u32 = 1;
/// An XML element.
pub const TDAG_KIND_ELEMENT: u32 = 2;
/// An XML attribute or namespace declaration. Its one child is a text with the same value.
pub const TDAG_KIND_ATTRIBUTE: u32 = 3;
/// XML text.
pub const TDAG_KIND_TEXT: u32 = 4;
/// An XML comment.
pub const TDAG_KIND_COMMENT: u32 = 5;
/// An XML processing instruction. Its name is the target.
pub const TDAG_KIND_INSTRUCTION: u32 = 6;
/// An XML doctype. Its value is all of it, as written.
pub const TDAG_KIND_DOCTYPE: u32 = 7;
/// An XML declaration, kept only if it changes how the document is read.
pub const TDAG_KIND_DECLARATION: u32 = 8;
/// A JSON object. Its children are keys.
pub const TDAG_KIND_OBJECT: u32 = 9;
/// A JSON array, or the root over the records of JSON Lines.
pub const TDAG_KIND_ARRAY: u32 = 10;
/// A key of a JSON object. Its one child is its value.
pub const TDAG_KIND_KEY: u32 = 11;
/// A JSON string.
pub const TDAG_KIND_STRING: u32 = 12;
/// A JSON number.
pub const TDAG_KIND_NUMBER: u32 = 13;
/// JSON's true or false.
pub const TDAG_KIND_BOOLEAN: u32 = 14;
/// JSON's null.
pub const TDAG_KIND_NULL: u32 = 15;
/// The root over several files.
pub const TDAG_KIND_COLLECTION: u32 = 16;
/// A file of a collection. Its value is its path.
pub const TDAG_KIND_FILE: u32 = 17;

fn number_of(kind: Kind) -> u32 {
    match kind {
        Kind::Node => TDAG_KIND_NODE,
        Kind::Document => TDAG_KIND_DOCUMENT,
        Kind::Element => TDAG_KIND_ELEMENT,
        Kind::Attribute => TDAG_KIND_ATTRIBUTE,
        Kind::Text => TDAG_KIND_TEXT,
        Kind::Comment => TDAG_KIND_COMMENT,
        Kind::Instruction => TDAG_KIND_INSTRUCTION,
        Kind::Doctype => TDAG_KIND_DOCTYPE,
        Kind::Declaration => TDAG_KIND_DECLARATION,
        Kind::Object => TDAG_KIND_OBJECT,
        Kind::Array => TDAG_KIND_ARRAY,
        Kind::Key => TDAG_KIND_KEY,
        Kind::String => TDAG_KIND_STRING,
        Kind::Number => TDAG_KIND_NUMBER,
        Kind::Boolean => TDAG_KIND_BOOLEAN,
        Kind::Null => TDAG_KIND_NULL,
        Kind::Collection => TDAG_KIND_COLLECTION,
        Kind::File => TDAG_KIND_FILE,
    }
}

/// Has `copy` fill the caller's `text`, and tells the caller the whole length.
///
/// # Safety
/// Unless NULL, `text` has room for `capacity` bytes.
#[inline(always)]
unsafe fn copy_out(
    tree: Option<&tdag_tree>,
    text: *mut c_char,
    capacity: size_t,
    out_length: Option<&mut MaybeUninit<size_t>>,
    absent: fn() -> Failure,
    copy: impl FnOnce(&Tree<Storage>, &mut [u8]) -> Result<Option<usize>>,
) -> tdag_status {
    quick(move || {
        let (tree, out_length) = (required(tree, "tree")?, required(out_length, "out_length")?);
        out_length.write(0);
        // SAFETY: the caller's promise.
        let room = unsafe { Arrays::default().output(text.cast::<u8>(), capacity, "text") }?;
        let length = copy(&tree.0, room)?.ok_or_else(absent)?;
        check_capacity(length as u64, capacity, out_length).map(drop)
    })
}

/// What x stands for: a TDAG_KIND_* value.
#[unsafe(no_mangle)]
pub extern "C" fn tdag_kind(tree: Option<&tdag_tree>, x: tdag_node, out: Option<&mut MaybeUninit<u32>>) -> tdag_status {
    answer(tree, out, move |tree| tree.0.kind(x).map(number_of))
}

/// Copies the name of an element, an attribute or a key, the target of a processing instruction, or
/// the label's name in a tree from no document. Any other node gives TDAG_ERR_NO_SUCH_NAME.
///
/// `*out_length` receives the length, and no NUL is added. If that exceeds `capacity`, the result is
/// TDAG_ERR_CAPACITY and `text` holds what fitted. A NULL `text` of capacity 0 only measures.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn tdag_name(
    tree: Option<&tdag_tree>,
    x: tdag_node,
    text: *mut c_char,
    capacity: size_t,
    out_length: Option<&mut MaybeUninit<size_t>>,
) -> tdag_status {
    let absent = || Failure::NoSuchName;
    // SAFETY: the caller passes room for `capacity` bytes.
    unsafe { copy_out(tree, text, capacity, out_length, absent, move |tree, room| tree.copy_node_name(x, room)) }
}

/// Copies the value of x, as tdag_name does its name: decoded text, a number as it was written, or
/// the bytes given to tdag_builder_value. An element, an object, an array, a key and any node whose
/// value was not kept give TDAG_ERR_NO_VALUE.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn tdag_value(
    tree: Option<&tdag_tree>,
    x: tdag_node,
    text: *mut c_char,
    capacity: size_t,
    out_length: Option<&mut MaybeUninit<size_t>>,
) -> tdag_status {
    let absent = || Failure::NoValue;
    // SAFETY: the caller passes room for `capacity` bytes.
    unsafe { copy_out(tree, text, capacity, out_length, absent, move |tree, room| tree.copy_value(x, room)) }
}
