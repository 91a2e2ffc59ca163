//! The C layer's own allocations: a handle can be refused, and reporting an error needs no memory.

use std::alloc::{GlobalAlloc, Layout, System};
use std::cell::Cell;
use std::ffi::{CStr, c_char, c_void};
use std::ptr;

const IO: i32 = 10;
const OUT_OF_MEMORY: i32 = 8;

#[repr(C)]
struct Error {
    status: i32,
    os_error: i32,
    position: u64,
    message: [u8; 240],
}

unsafe extern "C" {
    fn tdag_open(path: *const c_char, flags: u32, out: *mut *mut c_void, error: *mut Error) -> i32;
}

thread_local! {
    static ALLOWED: Cell<usize> = const { Cell::new(usize::MAX) };
}

struct Rationed;

// SAFETY: it passes each request to the system's allocator, or refuses it.
unsafe impl GlobalAlloc for Rationed {
    unsafe fn alloc(&self, layout: Layout) -> *mut u8 {
        match ALLOWED.replace(ALLOWED.get().saturating_sub(1)) {
            0 => ptr::null_mut(),
            // SAFETY: the caller's promise is the same.
            _ => unsafe { System.alloc(layout) },
        }
    }

    unsafe fn dealloc(&self, memory: *mut u8, layout: Layout) {
        // SAFETY: the memory came from the system's allocator.
        unsafe { System.dealloc(memory, layout) }
    }
}

#[global_allocator]
static ALLOCATOR: Rationed = Rationed;

/// The status and message of opening a missing file, with only so many allocations allowed.
fn open_missing_file(allowed: usize) -> (i32, String) {
    let mut error = Error { status: 0, os_error: 0, position: 0, message: [0; 240] };
    let mut tree = ptr::dangling_mut();
    ALLOWED.set(allowed);
    // SAFETY: the path is a C string, and the outputs are as the header declares them.
    let status = unsafe { tdag_open(c"no such folder/tree".as_ptr(), 0, &mut tree, &mut error) };
    ALLOWED.set(usize::MAX);
    assert!(tree.is_null());
    (status, CStr::from_bytes_until_nul(&error.message).unwrap().to_str().unwrap().to_owned())
}

#[test]
fn a_handle_can_be_refused() {
    assert_eq!(open_missing_file(0), (OUT_OF_MEMORY, "out of memory".to_owned()));
}

#[test]
fn the_systems_error_is_described_without_allocating() {
    let only_the_handle = 1;
    assert_eq!(open_missing_file(only_the_handle), (IO, std::io::Error::from_raw_os_error(libc::ENOENT).to_string()));
}
