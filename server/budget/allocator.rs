//! Counts what each thread takes from the heap.

use std::alloc::{GlobalAlloc, Layout};
use std::cell::Cell;

use mimalloc::MiMalloc;

thread_local! {
    /// What this thread took, less what it gave back, and is not booked to a request yet.
    pub(super) static UNBOOKED: Cell<isize> = const { Cell::new(0) };
}

pub(super) fn count(bytes: isize) {
    UNBOOKED.set(UNBOOKED.get().wrapping_add(bytes));
}

/// mimalloc, counted. The memory budgets of `tenon serve` hold only in a program that has it as its global allocator.
pub struct CountingAllocator;

// SAFETY: every call is passed on as it came, and counting neither allocates nor unwinds.
unsafe impl GlobalAlloc for CountingAllocator {
    unsafe fn alloc(&self, layout: Layout) -> *mut u8 {
        count(layout.size() as isize);
        unsafe { MiMalloc.alloc(layout) }
    }

    unsafe fn alloc_zeroed(&self, layout: Layout) -> *mut u8 {
        count(layout.size() as isize);
        unsafe { MiMalloc.alloc_zeroed(layout) }
    }

    unsafe fn realloc(&self, block: *mut u8, layout: Layout, size: usize) -> *mut u8 {
        count(size as isize - layout.size() as isize);
        unsafe { MiMalloc.realloc(block, layout, size) }
    }

    unsafe fn dealloc(&self, block: *mut u8, layout: Layout) {
        count(-(layout.size() as isize));
        unsafe { MiMalloc.dealloc(block, layout) }
    }
}
