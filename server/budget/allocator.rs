//! Counts what each thread takes from the heap.

use std::alloc::{GlobalAlloc, Layout, System};
use std::cell::Cell;

thread_local! {
    /// What this thread took, less what it gave back, and is not booked to a request yet.
    pub(super) static UNBOOKED: Cell<isize> = const { Cell::new(0) };
}

pub(super) fn count(bytes: isize) {
    UNBOOKED.set(UNBOOKED.get().wrapping_add(bytes));
}

/// The system's allocator, counted. The memory budgets of `tenon serve` hold only in a program that has it as its
/// global allocator.
//
// One that reserves arenas and copies a block to grow it, as mimalloc does, meets a limit on the process's memory
// before a request meets its budget, and that aborts the server.
pub struct CountingAllocator;

// SAFETY: every call is passed on as it came, and counting neither allocates nor unwinds.
unsafe impl GlobalAlloc for CountingAllocator {
    unsafe fn alloc(&self, layout: Layout) -> *mut u8 {
        count(layout.size() as isize);
        unsafe { System.alloc(layout) }
    }

    unsafe fn alloc_zeroed(&self, layout: Layout) -> *mut u8 {
        count(layout.size() as isize);
        unsafe { System.alloc_zeroed(layout) }
    }

    unsafe fn realloc(&self, block: *mut u8, layout: Layout, size: usize) -> *mut u8 {
        count(size as isize - layout.size() as isize);
        unsafe { System.realloc(block, layout, size) }
    }

    unsafe fn dealloc(&self, block: *mut u8, layout: Layout) {
        count(-(layout.size() as isize));
        unsafe { System.dealloc(block, layout) }
    }
}
