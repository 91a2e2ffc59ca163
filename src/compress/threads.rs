//! Helper threads that cannot abort the process.
//!
//! A thread of the standard library allocates as it starts, in Rust and in the C library, and either
//! aborts if memory has run out. `pthread_create` returns an error instead.

use std::ffi::c_void;
use std::mem::MaybeUninit;
use std::panic::{self, AssertUnwindSafe};
use std::ptr;
use std::sync::{Mutex, PoisonError};

use crate::host::CancellationHeld;
use crate::{Result, memory};

struct Team<'a> {
    work: &'a (dyn Fn() -> Result<()> + Sync),
    /// A panic if there was one, or else an error if there was one.
    outcome: Mutex<std::thread::Result<Result<()>>>,
}

impl Team<'_> {
    fn run(&self) {
        let own = panic::catch_unwind(AssertUnwindSafe(self.work));
        let mut outcome = self.outcome.lock().unwrap_or_else(PoisonError::into_inner);
        if own.is_err() || matches!(*outcome, Ok(Ok(()))) {
            *outcome = own;
        }
    }
}

// The section tells the C interface's panic filter that this thread is ours.
#[cfg_attr(target_os = "linux", unsafe(link_section = "tdag_guarded"))]
extern "C" fn help(team: *mut c_void) -> *mut c_void {
    // SAFETY: `together` passes a `Team`, all of whose fields are `Sync`, and joins before dropping it.
    unsafe { &*team.cast::<Team<'_>>() }.run();
    ptr::null_mut()
}

/// Runs `work` on this thread, and on as many of `helpers` more as can be started.
fn together(helpers: usize, work: &(dyn Fn() -> Result<()> + Sync)) -> Result<()> {
    let _held = CancellationHeld::new();
    let team = Team { work, outcome: Mutex::new(Ok(Ok(()))) };
    let mut started = memory::with_capacity(helpers)?;
    for _ in 0..helpers {
        let mut thread = MaybeUninit::uninit();
        // SAFETY: nothing from here to the joins returns or unwinds, so `team` outlives the thread.
        // A call that succeeds has filled `thread`.
        unsafe {
            if libc::pthread_create(thread.as_mut_ptr(), ptr::null(), help, (&raw const team).cast_mut().cast()) == 0 {
                started.push(thread.assume_init());
            }
        }
    }
    team.run();
    for thread in started {
        // SAFETY: each thread was started above, and is joined once.
        unsafe { libc::pthread_join(thread, ptr::null_mut()) };
    }
    let outcome = team.outcome.into_inner().unwrap_or_else(PoisonError::into_inner);
    outcome.unwrap_or_else(|panic| panic::resume_unwind(panic))
}

/// Does `work` on each item, with a thread for each. If one cannot be started, the others do its share.
pub(crate) fn for_each<T>(
    mut items: impl ExactSizeIterator<Item = T> + Send,
    work: impl Fn(T) -> Result<()> + Sync,
) -> Result<()> {
    let helpers = items.len().saturating_sub(1);
    if helpers == 0 {
        return items.try_for_each(work);
    }
    let queue = Mutex::new(items);
    let next = || queue.lock().unwrap_or_else(PoisonError::into_inner).next();
    together(helpers, &|| std::iter::from_fn(next).try_for_each(&work))
}
