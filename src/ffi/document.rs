//! XML and JSON, in and out.

use std::io::{self, Write};
use std::mem::MaybeUninit;

use libc::{c_char, size_t};

use super::guard::{create, quick, reporting};
use super::options::{tdag_options, with_options};
use super::pointers::{Arrays, bytes, check_capacity, check_flags, file_path, required};
use super::status::{Failure, Outcome, tdag_error, tdag_status};
use super::tdag_node;
use super::tree::tdag_tree;
use crate::text::{self, ReadOptions};
use crate::{Document, file};

/// No format named. A reader detects it; a writer uses the one that the tree was read from, or XML.
pub const TDAG_DOCUMENT_AUTO: u32 = 0;
/// XML.
pub const TDAG_DOCUMENT_XML: u32 = 1;
/// One JSON value.
pub const TDAG_DOCUMENT_JSON: u32 = 2;
/// JSON Lines: one root over the records.
pub const TDAG_DOCUMENT_JSON_LINES: u32 = 3;

/// Keep attributes, text and scalars as nodes, and not only the structure.
pub const TDAG_READ_VALUES: u32 = 1;
/// Keep the whole document, with its values compressed. This overrides TDAG_READ_VALUES.
pub const TDAG_READ_PACKED: u32 = 2;

const FORMATS: [(u32, Document); 3] = [
    (TDAG_DOCUMENT_XML, Document::Xml),
    (TDAG_DOCUMENT_JSON, Document::Json),
    (TDAG_DOCUMENT_JSON_LINES, Document::JsonLines),
];

fn named_format(value: u32) -> Outcome<Option<Document>> {
    match FORMATS.iter().find(|&&(number, _)| number == value) {
        None if value != TDAG_DOCUMENT_AUTO => Err(Failure::UnknownOption { what: "document format", value }),
        found => Ok(found.map(|&(_, document)| document)),
    }
}

pub(super) fn read_options(format: u32, flags: u32) -> Outcome<ReadOptions> {
    check_flags(flags, TDAG_READ_VALUES | TDAG_READ_PACKED)?;
    let (values, packed) = (flags & TDAG_READ_VALUES != 0, flags & TDAG_READ_PACKED != 0);
    Ok(ReadOptions { format: named_format(format)?, values, packed, ..ReadOptions::default() })
}

/// Keeps what fits, and counts everything.
struct Measured<'a> {
    room: &'a mut [u8],
    length: u64,
}

impl Write for Measured<'_> {
    fn write(&mut self, text: &[u8]) -> io::Result<usize> {
        let _kept = self.room.write(text)?;
        self.length += text.len() as u64;
        Ok(text.len())
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}

/// Compresses an XML or JSON document that is in memory, plain or as gzip, zstd, xz or bzip2 left it.
/// `format` is a TDAG_DOCUMENT_* value: detection is lenient, and a named format strict. `flags` is 0,
/// for the structure alone, or a TDAG_READ_* value. A tdag_reader offers more.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn tdag_read_document(
    text: *const c_char,
    length: size_t,
    format: u32,
    flags: u32,
    options: Option<&tdag_options>,
    out: Option<&mut MaybeUninit<*mut tdag_tree>>,
    error: Option<&mut MaybeUninit<tdag_error>>,
) -> tdag_status {
    create(out, error, || {
        // SAFETY: the caller passes `length` bytes.
        let (text, how) = (unsafe { bytes(text, length, "text") }?, read_options(format, flags)?);
        tdag_tree::adopt(with_options(options, |options| text::read(text, &how, options))?)
    })
}

/// The same from a file, which is streamed and need not fit in memory.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn tdag_read_document_file(
    path: *const c_char,
    format: u32,
    flags: u32,
    options: Option<&tdag_options>,
    out: Option<&mut MaybeUninit<*mut tdag_tree>>,
    error: Option<&mut MaybeUninit<tdag_error>>,
) -> tdag_status {
    create(out, error, || {
        // SAFETY: the caller passes a C string.
        let (path, how) = (unsafe { file_path(path) }?, read_options(format, flags)?);
        tdag_tree::adopt(with_options(options, |options| text::read_file(path, &how, options))?)
    })
}

/// Writes the subtree of x as a document in UTF-8, with no NUL at the end. In a format other than
/// its own, a tree is written as an outline of its labels and names.
///
/// `*out_length` receives the document's length. If that exceeds `capacity`, the result is
/// TDAG_ERR_CAPACITY and `text` holds what fitted. A NULL `text` of capacity 0 only measures.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn tdag_write_document(
    tree: Option<&tdag_tree>,
    x: tdag_node,
    format: u32,
    text: *mut c_char,
    capacity: size_t,
    out_length: Option<&mut MaybeUninit<size_t>>,
    error: Option<&mut MaybeUninit<tdag_error>>,
) -> tdag_status {
    reporting(error, || {
        let (tree, out_length) = (required(tree, "tree")?, required(out_length, "out_length")?);
        // SAFETY: the caller passes room for `capacity` bytes.
        let room = unsafe { Arrays::default().output(text.cast::<u8>(), capacity, "text") }?;
        let mut measured = Measured { room, length: 0 };
        text::write(&tree.0, x, named_format(format)?, &mut measured)?;
        check_capacity(measured.length, capacity, out_length).map(drop)
    })
}

/// The same to a file, streamed, and atomically as in tdag_save.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn tdag_write_document_file(
    tree: Option<&tdag_tree>,
    x: tdag_node,
    format: u32,
    path: *const c_char,
    error: Option<&mut MaybeUninit<tdag_error>>,
) -> tdag_status {
    reporting(error, || {
        // SAFETY: the caller passes a C string.
        let (tree, path, format) = (required(tree, "tree")?, unsafe { file_path(path) }?, named_format(format)?);
        Ok(file::write_atomically(path, |file| text::write(&tree.0, x, format, file))?)
    })
}

/// The format and flags of the document that a tree was read from. Both are 0 for any other tree.
#[unsafe(no_mangle)]
pub extern "C" fn tdag_document(
    tree: Option<&tdag_tree>,
    format: Option<&mut MaybeUninit<u32>>,
    flags: Option<&mut MaybeUninit<u32>>,
) -> tdag_status {
    quick(|| {
        let (tree, format, flags) =
            (&required(tree, "tree")?.0, required(format, "format")?, required(flags, "flags")?);
        let found = FORMATS.iter().find(|&&(_, document)| document == tree.document());
        format.write(found.map_or(TDAG_DOCUMENT_AUTO, |&(number, _)| number));
        flags.write(match found {
            Some(_) if tree.is_packed() => TDAG_READ_PACKED,
            Some(_) if tree.has_values() => TDAG_READ_VALUES,
            _ => 0,
        });
        Ok(())
    })
}
