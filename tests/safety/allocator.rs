//! A global allocator that keeps each thread's books, and refuses the allocations that it is told to.

use std::alloc::{GlobalAlloc, Layout, System};
use std::cell::Cell;
use std::ops::Range;
use std::sync::atomic::AtomicIsize;
use std::sync::atomic::Ordering::SeqCst;

/// What a thread has asked for. Growing a block is one more allocation.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Usage {
    pub allocations: usize,
    pub bytes: usize,
    /// Bytes allocated and not freed.
    pub held: isize,
}

thread_local! {
    static USAGE: Cell<Usage> = const { Cell::new(Usage { allocations: 0, bytes: 0, held: 0 }) };
    static REFUSED: Cell<(usize, usize)> = const { Cell::new((0, 0)) };
}

/// For all threads together: the allocations before the one that is refused, and the bytes held.
static COUNTDOWN: AtomicIsize = AtomicIsize::new(-1);
static HELD: AtomicIsize = AtomicIsize::new(0);

struct Bookkeeper;

#[global_allocator]
static ALLOCATOR: Bookkeeper = Bookkeeper;

// SAFETY: every block comes from the system's allocator and goes back to it, and null reports a failure.
unsafe impl GlobalAlloc for Bookkeeper {
    unsafe fn alloc(&self, layout: Layout) -> *mut u8 {
        let (Usage { allocations, bytes, held }, (from, to)) = (USAGE.get(), REFUSED.get());
        let is_due = (from..to).contains(&allocations) || COUNTDOWN.fetch_sub(1, SeqCst) == 0;
        let is_refused = is_due && !std::thread::panicking();
        // SAFETY: the caller vouches for the layout.
        let block = if is_refused { std::ptr::null_mut() } else { unsafe { System.alloc(layout) } };
        let taken = if block.is_null() { 0 } else { layout.size() as isize };
        HELD.fetch_add(taken, SeqCst);
        USAGE.set(Usage {
            allocations: allocations + 1,
            bytes: bytes.saturating_add(layout.size()),
            held: held + taken,
        });
        block
    }

    unsafe fn dealloc(&self, block: *mut u8, layout: Layout) {
        USAGE.set(Usage { held: USAGE.get().held - layout.size() as isize, ..USAGE.get() });
        HELD.fetch_sub(layout.size() as isize, SeqCst);
        // SAFETY: the caller vouches that `alloc` gave this block for this layout.
        unsafe { System.dealloc(block, layout) }
    }
}

/// Runs `work`, and refuses those of its allocations whose numbers are in a range.
pub fn refusing<T>(numbers: Range<usize>, work: impl FnOnce() -> T) -> (T, Usage) {
    USAGE.take();
    REFUSED.set((numbers.start, numbers.end));
    let result = work();
    REFUSED.take();
    (result, USAGE.take())
}

pub fn usage_of(work: impl FnOnce()) -> Usage {
    refusing(0..0, work).1
}

/// For a process that runs one test: refuses the allocation with a number, on whichever thread it
/// comes. Gives the bytes leaked too, or `None` if `work` made fewer allocations.
#[cfg(target_os = "linux")]
pub fn refusing_on_any_thread<T>(number: isize, work: impl FnOnce() -> T) -> Option<(T, isize)> {
    let held = HELD.load(SeqCst);
    COUNTDOWN.store(number, SeqCst);
    let result = work();
    (COUNTDOWN.swap(-1, SeqCst) < 0).then(|| (result, HELD.load(SeqCst) - held))
}
