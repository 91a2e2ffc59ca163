use std::alloc::{GlobalAlloc, Layout, System};
use std::cell::Cell;

use crate::{common, compressed};

thread_local! {
    static ALLOCATED: Cell<usize> = const { Cell::new(0) };
}

struct Counting;

// SAFETY: every call goes on to the system's allocator unchanged.
unsafe impl GlobalAlloc for Counting {
    unsafe fn alloc(&self, layout: Layout) -> *mut u8 {
        ALLOCATED.set(ALLOCATED.get() + layout.size());
        // SAFETY: the caller's promises are the same.
        unsafe { System.alloc(layout) }
    }

    unsafe fn dealloc(&self, pointer: *mut u8, layout: Layout) {
        // SAFETY: the caller's promises are the same.
        unsafe { System.dealloc(pointer, layout) }
    }
}

#[global_allocator]
static ALLOCATOR: Counting = Counting;

/// The bytes that `work` asks for on this thread, freed or not, and its result.
pub fn bytes_allocated<T>(work: impl FnOnce() -> T) -> (usize, T) {
    let before = ALLOCATED.get();
    let result = work();
    (ALLOCATED.get() - before, result)
}

#[test]
fn queries_allocate_nothing() {
    let [tree, _] = compressed(&common::seeded(3, 5000));
    let (for_handles, (selection, index)) =
        bytes_allocated(|| (tree.select("//*/*").unwrap(), tree.child_index().unwrap()));
    let (for_queries, ()) = bytes_allocated(|| {
        for x in 0..tree.node_count() {
            let _ = (selection.count_in(x), selection.next(x), selection.prev(x), selection.list(x, &mut [0; 9]));
            let _ = (index.child_count(x), index.child(x, 1), index.child_rank(x), tree.child_by_label(x, 1));
            let _ = (tree.last_child(x), tree.prev_sibling(x), tree.distance(0, x), tree.node_at_postorder(x));
        }
    });
    assert!(for_handles > 0);
    assert_eq!(for_queries, 0);
}
