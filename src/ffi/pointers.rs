//! From C's pointers to Rust's references, and handles that are allocated without aborting.

use std::alloc::{self, Layout};
use std::ffi::{CStr, OsStr};
use std::mem::MaybeUninit;
use std::ops::Range;
use std::os::unix::ffi::OsStrExt;
use std::path::Path;

use libc::c_char;

use super::status::{Failure, Outcome};
use crate::Error;

/// The argument called `name`, which must not be NULL.
#[inline(always)]
pub(super) fn required<T>(argument: Option<T>, name: &'static str) -> Outcome<T> {
    argument.ok_or(Failure::Null(name))
}

/// Refuses any bit outside `known`.
pub(super) fn check_flags(flags: u32, known: u32) -> Outcome {
    match flags & !known {
        0 => Ok(()),
        unknown => Err(Failure::UnknownFlag(unknown)),
    }
}

/// Tells the caller how many entries an output has, and refuses if they exceed its `capacity`.
pub(super) fn check_capacity(needed: u64, capacity: usize, out_count: &mut MaybeUninit<usize>) -> Outcome<usize> {
    let count = usize::try_from(needed);
    out_count.write(count.unwrap_or(usize::MAX));
    Ok(count.ok().filter(|&count| count <= capacity).ok_or(Error::Capacity { needed })?)
}

/// Lends `items` to the caller. An empty slice may start at a made-up address, at the end of a
/// buffer or in none, and Go's runtime dies of such a pointer: it gets the address of a real zero.
pub(super) fn lend<T, C>(
    items: &[T],
    start: &mut MaybeUninit<*const C>,
    length: Option<&mut MaybeUninit<usize>>,
) -> Outcome {
    static ZERO: u64 = 0;
    required(length, "length")?.write(items.len());
    start.write(if items.is_empty() { (&raw const ZERO).cast() } else { items.as_ptr().cast() });
    Ok(())
}

/// Boxes what `make` returns. The box comes first, so finished work is never lost for want of it.
pub(super) fn new_handle<H>(make: impl FnOnce() -> Outcome<H>) -> Outcome<Box<H>> {
    if size_of::<H>() == 0 {
        return make().map(Box::new);
    }
    // SAFETY: the layout is not empty.
    let memory = unsafe { alloc::alloc(Layout::new::<H>()) }.cast::<MaybeUninit<H>>();
    if memory.is_null() {
        return Err(Error::OutOfMemory.into());
    }
    // SAFETY: the memory comes from the global allocator with the layout of `H`.
    let handle = unsafe { Box::from_raw(memory) };
    Ok(Box::write(handle, make()?))
}

/// The arrays of one call. It refuses what Rust's slices forbid and C's pointers allow: a
/// misaligned start, an impossible length, and an output that overlaps another array.
#[derive(Default)]
pub(super) struct Arrays {
    /// The addresses of the arrays so far. No call has more than three.
    taken: [Range<usize>; 3],
    count: usize,
}

impl Arrays {
    /// An array to read, which may be NULL if it is empty. Take inputs before outputs.
    ///
    /// # Safety
    /// Unless NULL, `start` points to `count` values that stay unchanged for `'a`.
    pub(super) unsafe fn input<'a, T>(
        &mut self,
        start: *const T,
        count: usize,
        name: &'static str,
    ) -> Outcome<&'a [T]> {
        if count == 0 {
            return Ok(&[]);
        }
        self.take(addresses(start, count, name)?);
        // SAFETY: `addresses` checked NULL, alignment and length; the caller vouches for the rest.
        Ok(unsafe { std::slice::from_raw_parts(start, count) })
    }

    /// An array to fill, which may be NULL if it is empty.
    ///
    /// # Safety
    /// Unless NULL, `start` has room for `count` values, which nothing outside the call uses for `'a`.
    pub(super) unsafe fn output<'a, T>(
        &mut self,
        start: *mut T,
        count: usize,
        name: &'static str,
    ) -> Outcome<&'a mut [T]> {
        if count == 0 {
            return Ok(&mut []);
        }
        let span = addresses(start, count, name)?;
        if self.taken.iter().any(|other| span.start < other.end && other.start < span.end) {
            return Err(Error::InvalidArgument { cause: "an output array overlaps another array" }.into());
        }
        self.take(span);
        // SAFETY: as for an input, and it shares no byte with the call's other arrays.
        Ok(unsafe { std::slice::from_raw_parts_mut(start, count) })
    }

    /// An array to fill unless it is NULL.
    ///
    /// # Safety
    /// As for [`Self::output`].
    pub(super) unsafe fn optional_output<'a, T>(
        &mut self,
        start: *mut T,
        count: usize,
    ) -> Outcome<Option<&'a mut [T]>> {
        // SAFETY: the caller's promise is the same.
        (!start.is_null()).then(|| unsafe { self.output(start, count, "output") }).transpose()
    }

    fn take(&mut self, span: Range<usize>) {
        self.taken[self.count] = span;
        self.count += 1;
    }
}

fn addresses<T>(start: *const T, count: usize, name: &'static str) -> Outcome<Range<usize>> {
    if start.is_null() {
        return Err(Failure::Null(name));
    }
    if !start.is_aligned() {
        return Err(Error::InvalidArgument { cause: "an array is not aligned for its type" }.into());
    }
    let end = Layout::array::<T>(count).ok().and_then(|layout| start.addr().checked_add(layout.size()));
    Ok(start.addr()..end.ok_or(Error::TooLarge { cause: "an array's length exceeds the address space" })?)
}

/// The only array of a call, as bytes.
///
/// # Safety
/// As for [`Arrays::input`], with `length` in bytes.
pub(super) unsafe fn bytes<'a, T>(start: *const T, length: usize, name: &'static str) -> Outcome<&'a [u8]> {
    // SAFETY: the caller's promise is the same.
    unsafe { Arrays::default().input(start.cast::<u8>(), length, name) }
}

/// The only array of a call, as text.
///
/// # Safety
/// As for [`bytes`].
pub(super) unsafe fn utf8<'a>(start: *const c_char, length: usize, name: &'static str) -> Outcome<&'a str> {
    // SAFETY: the caller's promise is the same.
    let text = str::from_utf8(unsafe { bytes(start, length, name) }?);
    Ok(text.map_err(|_| Error::InvalidArgument { cause: "a string is not UTF-8" })?)
}

/// A file's name, in whatever encoding the system uses.
///
/// # Safety
/// Unless NULL, `path` is a NUL-terminated string that stays unchanged for `'a`.
pub(super) unsafe fn file_path<'a>(path: *const c_char) -> Outcome<&'a Path> {
    if path.is_null() {
        return Err(Failure::Null("path"));
    }
    // SAFETY: it is not NULL, and the caller vouches for the rest.
    Ok(Path::new(OsStr::from_bytes(unsafe { CStr::from_ptr(path) }.to_bytes())))
}
