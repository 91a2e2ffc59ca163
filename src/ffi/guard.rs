//! The panic boundary: every exported function runs its body through one of these.

use std::any::Any;
use std::mem::MaybeUninit;
use std::panic::{self, AssertUnwindSafe};

use super::panic_filter;
use super::pointers::{new_handle, required};
use super::status::{Failure, Outcome, TDAG_ERR_INTERNAL, TDAG_OK, tdag_error, tdag_status};
use crate::host::CancellationHeld;

/// Runs a call that never waits for the system, and that is given a handle. Costs one jump unless it fails.
#[inline(never)]
#[cfg_attr(target_os = "linux", unsafe(link_section = "tdag_guarded"))]
pub(super) fn quick(body: impl FnOnce() -> Outcome) -> tdag_status {
    status_of(body)
}

/// Must be inlined into a guarded function, where the panic filter looks for it.
#[inline(always)]
fn status_of(body: impl FnOnce() -> Outcome) -> tdag_status {
    #[cold]
    #[inline(never)]
    fn failed(failure: Failure) -> tdag_status {
        failure.status()
    }
    let body = || body().map_or_else(failed, |()| TDAG_OK);
    panic::catch_unwind(AssertUnwindSafe(body)).unwrap_or(TDAG_ERR_INTERNAL)
}

/// Runs a query on a handle and stores its one answer. Through [`quick`], the arguments would pass in memory.
#[inline(never)]
#[cfg_attr(target_os = "linux", unsafe(link_section = "tdag_guarded"))]
pub(super) fn answer<H, T>(
    handle: Option<H>,
    out: Option<&mut MaybeUninit<T>>,
    query: impl FnOnce(H) -> crate::Result<T>,
) -> tdag_status {
    status_of(move || {
        let (handle, out) = (required(handle, "handle")?, required(out, "out")?);
        out.write(query(handle)?);
        Ok(())
    })
}

/// Runs any call, and describes its outcome in `error`.
#[inline(never)]
#[cfg_attr(target_os = "linux", unsafe(link_section = "tdag_guarded"))]
pub(super) fn reporting(error: Option<&mut MaybeUninit<tdag_error>>, body: impl FnOnce() -> Outcome) -> tdag_status {
    let _held = CancellationHeld::new();
    panic_filter::install();
    let body = || body().map_err(|failure| tdag_error::from_failure(&failure)).err();
    let report = match panic::catch_unwind(AssertUnwindSafe(body)) {
        Ok(report) => report.unwrap_or_else(|| tdag_error::new(TDAG_OK, "")),
        Err(payload) => tdag_error::new(TDAG_ERR_INTERNAL, format_args!("a bug in tdag: {}", panic_text(&*payload))),
    };
    let status = report.status;
    if let Some(error) = error {
        error.write(report);
    }
    status
}

/// Runs a call that makes a handle. `*out` is NULL unless it succeeds.
pub(super) fn create<H>(
    out: Option<&mut MaybeUninit<*mut H>>,
    error: Option<&mut MaybeUninit<tdag_error>>,
    make: impl FnOnce() -> Outcome<H>,
) -> tdag_status {
    reporting(error, || {
        let out = required(out, "out")?.write(std::ptr::null_mut());
        *out = Box::into_raw(new_handle(make)?);
        Ok(())
    })
}

/// Frees a handle, or nothing.
pub(super) fn free<H>(handle: Option<Box<H>>) {
    quick(|| {
        drop(handle);
        Ok(())
    });
}

fn panic_text(payload: &(dyn Any + Send)) -> &str {
    let owned = payload.downcast_ref::<String>().map(String::as_str);
    owned.or_else(|| payload.downcast_ref::<&str>().copied()).unwrap_or("a panic")
}

#[cfg(all(test, target_os = "linux"))]
mod tests {
    use std::process::Command;
    use std::sync::Barrier;

    use super::*;

    /// Panics at a place in the standard library, as a dependency would in its own source.
    fn panic_elsewhere() -> Outcome {
        let _ = std::hint::black_box(std::time::Duration::ZERO) - std::time::Duration::MAX;
        Ok(())
    }

    /// The filter would hide the failures of every other unit test, so this one gets its own process.
    #[test]
    fn a_caught_panic_is_a_status_and_prints_nothing() {
        const CHILD: &str = "TDAG_TEST_PANICS";
        if std::env::var_os(CHILD).is_none() {
            let name = "ffi::guard::tests::a_caught_panic_is_a_status_and_prints_nothing";
            let mut child = Command::new(std::env::current_exe().unwrap());
            let output = child.args(["--exact", name, "--nocapture"]).env(CHILD, "1").output().unwrap();
            assert!(output.status.success(), "{output:?}");
            assert_eq!(String::from_utf8_lossy(&output.stderr), "the host's hook ran\n".repeat(2));
            return;
        }
        panic::set_hook(Box::new(|_| eprintln!("the host's hook ran")));

        let mut error = MaybeUninit::new(tdag_error::new(TDAG_OK, ""));
        assert_eq!(reporting(Some(&mut error), || panic!("step {}", 7)), TDAG_ERR_INTERNAL);
        // SAFETY: it was initialised above.
        let error = unsafe { error.assume_init() };
        assert_eq!(error.status, TDAG_ERR_INTERNAL);
        assert_eq!(error.message, tdag_error::new(TDAG_OK, "a bug in tdag: step 7").message);
        assert_eq!(reporting(None, panic_elsewhere), TDAG_ERR_INTERNAL);
        assert_eq!(quick(|| panic!("in a query")), TDAG_ERR_INTERNAL);
        assert_eq!(quick(panic_elsewhere), TDAG_ERR_INTERNAL);
        let out = &mut MaybeUninit::<u64>::uninit();
        assert_eq!(answer(Some(()), Some(out), |()| panic!("in a query on a node")), TDAG_ERR_INTERNAL);
        let both_started = Barrier::new(2);
        let on_two_threads = |_| {
            both_started.wait();
            panic!("in a helper thread")
        };
        assert_eq!(reporting(None, || Ok(crate::compress::for_each(0..2, on_two_threads)?)), TDAG_ERR_INTERNAL);

        assert!(panic::catch_unwind(panic_elsewhere).is_err(), "the host's own panic");
        assert!(panic::catch_unwind(|| panic!("the host's own panic, in a file under src/")).is_err());
    }
}
