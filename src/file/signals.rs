//! Keeps a failed write from killing the host.
//!
//! A write to a closed pipe or past the file size limit raises a signal in the writing thread, and
//! gives an error only if the process survives. Signal handlers belong to the whole process and so to
//! the host. The mask belongs to one thread, and can be borrowed for a call.

use std::ffi::c_int;
use std::{mem, ptr};

const WRITE_SIGNALS: [c_int; 2] = [libc::SIGPIPE, libc::SIGXFSZ];

/// Blocks the signals of writes on this thread while it lives.
pub(super) struct WriteSignalsHeld {
    hosts_mask: libc::sigset_t,
    /// These are the host's to receive.
    pending_before: [bool; 2],
}

impl WriteSignalsHeld {
    pub fn new() -> Self {
        let mut hosts_mask = set_of(&[]);
        // SAFETY: the call reads one set and writes the other.
        unsafe { libc::pthread_sigmask(libc::SIG_BLOCK, &set_of(&WRITE_SIGNALS), &mut hosts_mask) };
        Self { hosts_mask, pending_before: WRITE_SIGNALS.map(is_pending) }
    }

    /// Takes back the signals that failed writes have raised.
    pub fn discard_raised(&self) {
        for (signal, was_pending) in WRITE_SIGNALS.into_iter().zip(self.pending_before) {
            if !was_pending && is_pending(signal) {
                // SAFETY: the call reads a set and a time, which is zero so that it cannot wait.
                #[cfg(target_os = "linux")]
                let _ = unsafe { libc::sigtimedwait(&set_of(&[signal]), ptr::null_mut(), &mem::zeroed()) };
                // SAFETY: the call reads a set and writes a number.
                #[cfg(not(target_os = "linux"))]
                let _ = unsafe { libc::sigwait(&set_of(&[signal]), &mut 0) };
            }
        }
    }
}

impl Drop for WriteSignalsHeld {
    fn drop(&mut self) {
        // SAFETY: the call reads one set.
        unsafe { libc::pthread_sigmask(libc::SIG_SETMASK, &self.hosts_mask, ptr::null_mut()) };
    }
}

fn set_of(signals: &[c_int]) -> libc::sigset_t {
    // SAFETY: a set is plain numbers, and each call changes only the set.
    unsafe {
        let mut set = mem::zeroed();
        libc::sigemptyset(&mut set);
        for &signal in signals {
            libc::sigaddset(&mut set, signal);
        }
        set
    }
}

fn is_pending(signal: c_int) -> bool {
    let mut pending = set_of(&[]);
    // SAFETY: one call writes the set, and the other reads it.
    unsafe { libc::sigpending(&mut pending) == 0 && libc::sigismember(&pending, signal) == 1 }
}
