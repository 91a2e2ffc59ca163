//! Keeps the panics that `guard` catches from being printed.
//!
//! Rust prints a panic before anything can catch it, so the first call that makes a handle puts a
//! filter in front of the panic hook. A Rust host that links us statically shares that hook, and must
//! still get its own panics. A host that uses only the Rust API never gets the filter.
//!
//! A panic is ours if a guard is on the stack. The guards are the code in the linker section
//! `tdag_guarded`, which costs a call nothing. A flag would need thread-local storage, and a source
//! file's name can be the host's too.

use std::panic::{self, PanicHookInfo};
use std::sync::{Once, OnceLock};

type Hook = Box<dyn Fn(&PanicHookInfo<'_>) + Send + Sync>;

/// Kept in a static so that the filter captures nothing, and boxing it allocates nothing.
static HOST_HOOK: OnceLock<Hook> = OnceLock::new();

pub(super) fn install() {
    static INSTALLED: Once = Once::new();
    // The hook cannot be changed by a thread that is unwinding.
    if !INSTALLED.is_completed() && !std::thread::panicking() {
        INSTALLED.call_once(|| {
            HOST_HOOK.get_or_init(panic::take_hook);
            panic::set_hook(Box::new(filter));
        });
    }
}

fn filter(info: &PanicHookInfo<'_>) {
    if let (false, Some(host_hook)) = (is_guarded(), HOST_HOOK.get()) {
        host_hook(info);
    }
}

#[cfg(target_os = "linux")]
fn is_guarded() -> bool {
    use std::ffi::{c_int, c_void};

    const GO_ON: c_int = 0;
    const STOP: c_int = 4;
    type Visit = extern "C" fn(frame: *mut c_void, found: &mut bool) -> c_int;
    unsafe extern "C" {
        // The linker defines these.
        static __start_tdag_guarded: u8;
        static __stop_tdag_guarded: u8;
        // These belong to the unwinder that panics use.
        fn _Unwind_Backtrace(visit: Visit, found: &mut bool) -> c_int;
        fn _Unwind_GetRegionStart(frame: *mut c_void) -> *const u8;
    }

    extern "C" fn visit(frame: *mut c_void, found: &mut bool) -> c_int {
        // The linker would export both symbols otherwise, from ours and from any library that holds a copy of it.
        // SAFETY: these are directives, with no instruction.
        unsafe {
            std::arch::asm!(".hidden __start_tdag_guarded", ".hidden __stop_tdag_guarded", options(nomem, nostack))
        };
        // SAFETY: the unwinder has just given us the frame.
        let function = unsafe { _Unwind_GetRegionStart(frame) };
        *found = (&raw const __start_tdag_guarded..&raw const __stop_tdag_guarded).contains(&function);
        if *found { STOP } else { GO_ON }
    }

    let mut found = false;
    // SAFETY: the unwinder only passes `found` on to `visit`.
    unsafe { _Unwind_Backtrace(visit, &mut found) };
    found
}

/// Printing a bug of ours does less harm than hiding the host's.
#[cfg(not(target_os = "linux"))]
fn is_guarded() -> bool {
    false
}
