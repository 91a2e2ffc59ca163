//! Documents in, with all of the choices: encodings, collections, streamed output and warnings.

use std::mem::MaybeUninit;
use std::path::Path;

use libc::{c_char, size_t};

use super::document::read_options;
use super::guard::{answer, create, free, quick, reporting};
use super::options::{tdag_options, with_options};
use super::pointers::{Arrays, bytes, file_path, lend, required, utf8};
use super::shown::shown;
use super::status::{Outcome, tdag_error, tdag_status};
use super::tree::tdag_tree;
use crate::text::{Input, ReadOptions, Reader};
use crate::{Error, memory};

/// How to read documents, and the warnings of its last reading.
pub struct tdag_reader {
    how: ReadOptions,
    warnings: Vec<String>,
}

fn run<T>(
    reader: Option<&mut tdag_reader>,
    options: Option<&tdag_options>,
    work: impl FnOnce(&mut Reader) -> crate::Result<T>,
) -> Outcome<T> {
    let tdag_reader { how, warnings } = required(reader, "reader")?;
    warnings.clear();
    with_options(options, |options| {
        let mut reader = Reader::new(how, options);
        let result = work(&mut reader)?;
        warnings.try_reserve(reader.warnings().len())?;
        reader.warnings().iter().try_for_each(|warning| shown(warning).map(|text| warnings.push(text)))?;
        Ok(result)
    })
}

/// # Safety
/// Unless NULL, `paths` has `count` pointers, each NULL or a C string, that stay unchanged for `'a`.
unsafe fn inputs<'a>(paths: *const *const c_char, count: size_t) -> Outcome<Vec<Input<'a>>> {
    // SAFETY: the caller's promise.
    let paths = unsafe { Arrays::default().input(paths, count, "paths") }?;
    let mut inputs = memory::with_capacity(count)?;
    for &path in paths {
        // SAFETY: the caller's promise.
        inputs.push(Input::Path(unsafe { file_path(path) }?));
    }
    Ok(inputs)
}

/// Makes a reader. `format` and `flags` are those of tdag_read_document.
#[unsafe(no_mangle)]
pub extern "C" fn tdag_reader_new(
    format: u32,
    flags: u32,
    out: Option<&mut MaybeUninit<*mut tdag_reader>>,
) -> tdag_status {
    create(out, None, || Ok(tdag_reader { how: read_options(format, flags)?, warnings: Vec::new() }))
}

/// Names the text's encoding, such as "windows-1252", or none if the name is empty. It overrides an
/// XML declaration, but not a byte-order mark. A reading refuses a name that it does not know.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn tdag_reader_set_encoding(
    reader: Option<&mut tdag_reader>,
    name: *const c_char,
    length: size_t,
) -> tdag_status {
    quick(|| {
        // SAFETY: the caller passes `length` bytes.
        let name = shown(unsafe { utf8(name, length, "name") }?)?;
        required(reader, "reader")?.how.encoding = Some(name).filter(|name| !name.is_empty());
        Ok(())
    })
}

/// Reads a document that is in memory.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn tdag_reader_read(
    reader: Option<&mut tdag_reader>,
    text: *const c_char,
    length: size_t,
    options: Option<&tdag_options>,
    out: Option<&mut MaybeUninit<*mut tdag_tree>>,
    error: Option<&mut MaybeUninit<tdag_error>>,
) -> tdag_status {
    create(out, error, || {
        // SAFETY: the caller passes `length` bytes.
        let mut text = unsafe { bytes(text, length, "text") }?;
        tdag_tree::adopt(run(reader, options, |reader| reader.read(&mut [Input::Stream(&mut text, Path::new(""))]))?)
    })
}

/// Reads `count` files and folders. One file gives its document. Anything else gives a collection, in
/// the order of its paths, and needs TDAG_READ_PACKED. An error's message names its file.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn tdag_reader_read_files(
    reader: Option<&mut tdag_reader>,
    paths: *const *const c_char,
    count: size_t,
    options: Option<&tdag_options>,
    out: Option<&mut MaybeUninit<*mut tdag_tree>>,
    error: Option<&mut MaybeUninit<tdag_error>>,
) -> tdag_status {
    create(out, error, || {
        // SAFETY: the caller passes `count` C strings.
        let mut inputs = unsafe { inputs(paths, count) }?;
        tdag_tree::adopt(run(reader, options, |reader| reader.read(&mut inputs))?)
    })
}

/// Packs the same, whatever the reader's flags, straight to the file `output`, so that memory stays
/// bounded. That file is replaced as in tdag_save, and may not be an input.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn tdag_reader_pack(
    reader: Option<&mut tdag_reader>,
    paths: *const *const c_char,
    count: size_t,
    options: Option<&tdag_options>,
    output: *const c_char,
    error: Option<&mut MaybeUninit<tdag_error>>,
) -> tdag_status {
    reporting(error, || {
        // SAFETY: the caller passes `count` C strings, and one more.
        let (mut inputs, output) = unsafe { (inputs(paths, count)?, file_path(output)?) };
        run(reader, options, |reader| reader.pack_to_file(&mut inputs, output).map(drop))
    })
}

/// The number of warnings from the last reading: of what departs from a detected format, and of
/// files in a folder that were left out.
#[unsafe(no_mangle)]
pub extern "C" fn tdag_reader_warning_count(
    reader: Option<&tdag_reader>,
    out: Option<&mut MaybeUninit<size_t>>,
) -> tdag_status {
    answer(reader, out, |reader| Ok(reader.warnings.len()))
}

/// Lends a warning, which is UTF-8 with no NUL at its end, until the next reading.
#[unsafe(no_mangle)]
pub extern "C" fn tdag_reader_warning(
    reader: Option<&tdag_reader>,
    index: size_t,
    text: Option<&mut MaybeUninit<*const c_char>>,
    length: Option<&mut MaybeUninit<size_t>>,
) -> tdag_status {
    quick(|| {
        let warning = required(reader, "reader")?.warnings.get(index);
        let warning = warning.ok_or(Error::InvalidArgument { cause: "there is no such warning" })?;
        lend(warning.as_bytes(), required(text, "text")?, length)
    })
}

/// Frees a reader. Its trees live on.
#[unsafe(no_mangle)]
pub extern "C" fn tdag_reader_free(reader: Option<Box<tdag_reader>>) {
    free(reader);
}
