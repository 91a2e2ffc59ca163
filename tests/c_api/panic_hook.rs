//! A Rust program that also calls the C ABI keeps its panic hook.

use std::ffi::c_void;
use std::panic;
use std::sync::atomic::{AtomicBool, Ordering};

use tdag as _;

unsafe extern "C" {
    fn tdag_options_new(out: *mut *mut c_void) -> i32;
    fn tdag_options_free(options: *mut c_void);
}

#[test]
fn the_hosts_panics_still_reach_its_hook() {
    struct Probe;
    static SEEN: AtomicBool = AtomicBool::new(false);
    let other_tests = panic::take_hook();
    panic::set_hook(Box::new(move |info| match info.payload().is::<Probe>() {
        true => SEEN.store(true, Ordering::Relaxed),
        false => other_tests(info),
    }));

    let mut options = std::ptr::null_mut();
    // SAFETY: the handle is made, and freed once.
    unsafe {
        assert_eq!(tdag_options_new(&mut options), 0);
        tdag_options_free(options);
    }
    assert!(panic::catch_unwind(|| panic::panic_any(Probe)).is_err());
    assert!(SEEN.load(Ordering::Relaxed));
}
