//! The panic boundary: every exported function runs its body through one of these.
//!
//! Rust prints a panic before anything can catch it, so the first call that makes a handle puts a
//! filter in front of the panic hook. The filter drops this library's own panics and passes all
//! others to the hook that was there, which matters when the host is a Rust program. A host that
//! uses only the Rust API never gets the filter.

use std::any::Any;
use std::cell::Cell;
use std::mem::MaybeUninit;
use std::panic::{self, AssertUnwindSafe, PanicHookInfo};
use std::sync::{Once, OnceLock};

use super::pointers::{new_handle, required};
use super::status::{Failure, Outcome, TDAG_ERR_INTERNAL, TDAG_OK, tdag_error, tdag_status};

/// Runs a call that stays inside this crate's code. Costs nothing unless it fails.
#[inline(always)]
pub(super) fn quick(body: impl FnOnce() -> Outcome) -> tdag_status {
    #[cold]
    #[inline(never)]
    fn failed(failure: Failure) -> tdag_status {
        failure.status()
    }
    let body = || body().map_or_else(failed, |()| TDAG_OK);
    panic::catch_unwind(AssertUnwindSafe(body)).unwrap_or(TDAG_ERR_INTERNAL)
}

/// Runs a query on a handle and stores its one answer.
#[inline(always)]
pub(super) fn answer<H, T>(
    handle: Option<H>,
    out: Option<&mut MaybeUninit<T>>,
    query: impl FnOnce(H) -> crate::Result<T>,
) -> tdag_status {
    quick(|| {
        let (handle, out) = (required(handle, "handle")?, required(out, "out")?);
        out.write(query(handle)?);
        Ok(())
    })
}

/// Runs any call, and describes its outcome in `error`.
pub(super) fn reporting(error: Option<&mut MaybeUninit<tdag_error>>, body: impl FnOnce() -> Outcome) -> tdag_status {
    filter_panic_hook();
    let outer = IN_CALL.replace(true);
    let body = || body().map_err(|failure| tdag_error::from_failure(&failure)).err();
    let report = match panic::catch_unwind(AssertUnwindSafe(body)) {
        Ok(report) => report.unwrap_or_else(|| tdag_error::new(TDAG_OK, "")),
        Err(payload) => tdag_error::new(TDAG_ERR_INTERNAL, format_args!("a bug in tdag: {}", panic_text(&*payload))),
    };
    IN_CALL.set(outer);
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

thread_local! {
    /// Whether this thread is inside `reporting`, whose calls also run the code of other crates.
    static IN_CALL: Cell<bool> = const { Cell::new(false) };
}

type Hook = Box<dyn Fn(&PanicHookInfo<'_>) + Send + Sync>;

/// Kept in a static so that the filter captures nothing, and boxing it allocates nothing.
static HOST_HOOK: OnceLock<Hook> = OnceLock::new();

fn filter_panic_hook() {
    static FILTERED: Once = Once::new();
    // The hook cannot be changed by a thread that is unwinding.
    if !std::thread::panicking() {
        FILTERED.call_once(|| {
            HOST_HOOK.get_or_init(panic::take_hook);
            panic::set_hook(Box::new(filter));
        });
    }
}

fn filter(info: &PanicHookInfo<'_>) {
    // `quick` has no time to set a thread-local flag, so its panics are known by their source file.
    let sources = file!().strip_suffix("ffi/guard.rs");
    let raised_here = info.location().zip(sources).is_some_and(|(place, sources)| place.file().starts_with(sources));
    if let (false, Some(host_hook)) = (raised_here || IN_CALL.get(), HOST_HOOK.get()) {
        host_hook(info);
    }
}

#[cfg(test)]
mod tests {
    use std::process::Command;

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
            assert_eq!(String::from_utf8_lossy(&output.stderr), "the host's hook ran\n");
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

        assert!(panic::catch_unwind(panic_elsewhere).is_err(), "the host's own panic");
    }
}
