//! What keeps the library from aborting a host that is not written in Rust.
//!
//! No code of the library may touch thread-local storage. Under `dlopen` the loader allocates that
//! at a thread's first use of it, and aborts if it cannot. So `thread_local!`, `std::thread` and the
//! standard library's `RandomState` and `HashMap` are out.

use std::ffi::c_int;
use std::time::SystemTime;

unsafe extern "C" {
    fn pthread_setcancelstate(state: c_int, old: *mut c_int) -> c_int;
}

const CANCEL_DISABLE: c_int = if cfg!(target_vendor = "apple") { 0 } else { 1 };

/// Puts off a `pthread_cancel` of this thread while it lives. Cancelling unwinds the stack from
/// within a call that may wait, and aborts where that meets `catch_unwind`.
pub(crate) struct CancellationHeld {
    hosts_state: c_int,
}

impl CancellationHeld {
    pub fn new() -> Self {
        let mut hosts_state = CANCEL_DISABLE;
        // SAFETY: the call writes one number.
        unsafe { pthread_setcancelstate(CANCEL_DISABLE, &mut hosts_state) };
        Self { hosts_state }
    }
}

impl Drop for CancellationHeld {
    fn drop(&mut self) {
        // SAFETY: the call writes one number. It is no cancellation point, so it returns.
        unsafe { pthread_setcancelstate(self.hosts_state, &mut 0) };
    }
}

/// A number that no input can foresee.
pub(crate) fn random() -> u64 {
    let mut number = 0u64;
    // SAFETY: the call writes as many bytes as `number` has.
    if unsafe { libc::getentropy((&raw mut number).cast(), size_of::<u64>()) } == 0 {
        return number;
    }
    // A sandbox may forbid that call. The clock and the stack's random address remain.
    let now = SystemTime::UNIX_EPOCH.elapsed().unwrap_or_default().as_nanos() as u64;
    now.rotate_left(32) ^ (&raw const number).addr() as u64
}
