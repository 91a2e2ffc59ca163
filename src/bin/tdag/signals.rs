//! Lets Ctrl-C wait until an unfinished output has been removed.

use std::sync::atomic::{AtomicI32, Ordering::Relaxed};

static CAUGHT: AtomicI32 = AtomicI32::new(0);

pub fn is_caught() -> bool {
    CAUGHT.load(Relaxed) != 0
}

/// Runs `work`, which is to ask [`is_caught`] now and then. A signal that ends the process does so
/// afterwards, or at once if it comes twice.
#[cfg(unix)]
pub fn deferring<T>(work: impl FnOnce() -> T) -> T {
    extern "C" fn catch(signal: libc::c_int) {
        CAUGHT.store(signal, Relaxed);
    }
    let before = [libc::SIGINT, libc::SIGTERM, libc::SIGHUP].map(|signal| {
        // SAFETY: all zeros is a valid `sigaction`, and the handler only stores to an atomic.
        unsafe {
            let (mut old, mut new): (libc::sigaction, libc::sigaction) = std::mem::zeroed();
            (new.sa_sigaction, new.sa_flags) = (catch as *const () as usize, libc::SA_RESETHAND);
            if libc::sigaction(signal, std::ptr::null(), &mut old) == 0 && old.sa_sigaction != libc::SIG_IGN {
                libc::sigaction(signal, &new, std::ptr::null_mut());
            }
            (signal, old)
        }
    });
    let outcome = work();
    for (signal, old) in before {
        // SAFETY: this puts back the action that the system gave, and sends the process a signal that it has had.
        unsafe {
            libc::sigaction(signal, &old, std::ptr::null_mut());
            if CAUGHT.load(Relaxed) == signal {
                libc::raise(signal);
            }
        }
    }
    outcome
}

#[cfg(not(unix))]
pub fn deferring<T>(work: impl FnOnce() -> T) -> T {
    work()
}
