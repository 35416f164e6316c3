//! The memory that a request holds, and the end of work that is over its budget or no longer wanted.
//!
//! Such work unwinds from its next [`checkpoint`], so that no function on the way needs an error for it. That is no
//! panic: nothing is logged, and [`metered`] or [`catching`] turns it into a [`Stop`].

mod allocator;
mod machine;
mod threads;

use std::cell::{Cell, RefCell};
use std::panic::{AssertUnwindSafe, catch_unwind, resume_unwind};
use std::sync::atomic::Ordering::Relaxed;
use std::sync::atomic::{AtomicBool, AtomicIsize};
use std::sync::{Arc, OnceLock};
use std::task::Poll;

pub use self::allocator::CountingAllocator;
use self::allocator::UNBOOKED;
pub use self::machine::usable_memory;
pub use self::threads::{parts_for, side_by_side};

/// A request that holds less is never refused for what others hold.
const SMALL: isize = 8 << 20;
const BOOKED_EVERY_BYTES: isize = 1 << 20;

/// In bytes.
#[derive(Clone, Copy)]
pub struct Budgets {
    pub each: u64,
    pub together: u64,
}

/// Set once, when a server starts.
pub static BUDGETS: OnceLock<Budgets> = OnceLock::new();
static HELD_BY_ALL: AtomicIsize = AtomicIsize::new(0);

thread_local! {
    static CURRENT: RefCell<Option<Arc<Meter>>> = const { RefCell::new(None) };
    static CHECKPOINTS: Cell<u8> = const { Cell::new(0) };
}

#[derive(Debug, Clone, Copy)]
pub enum Stop {
    /// Its client has left, or its time is up.
    Abandoned,
    OverOwnBudget(u64),
    OverSharedBudget,
}

/// That of one request, on whichever threads it works.
#[derive(Default)]
struct Meter {
    held: AtomicIsize,
    is_abandoned: AtomicBool,
    is_spared: AtomicBool,
}

impl Meter {
    /// Freeing what others allocated, such as the chunks of an upload, earns no credit.
    fn book(&self, bytes: isize) {
        let sum = |held: isize| (held + bytes).max(0);
        let before = self.held.update(Relaxed, Relaxed, sum);
        HELD_BY_ALL.fetch_add(sum(before) - before, Relaxed);
    }

    fn verdict(&self) -> Option<Stop> {
        if self.is_abandoned.load(Relaxed) {
            return Some(Stop::Abandoned);
        }
        let (held, budgets) = (self.held.load(Relaxed), BUDGETS.get().filter(|_| !self.is_spared.load(Relaxed))?);
        if held as u64 > budgets.each {
            return Some(Stop::OverOwnBudget(budgets.each));
        }
        (held > SMALL && held_by_all() as u64 > budgets.together).then_some(Stop::OverSharedBudget)
    }
}

impl Drop for Meter {
    fn drop(&mut self) {
        HELD_BY_ALL.fetch_sub(*self.held.get_mut(), Relaxed);
    }
}

pub fn held_by_all() -> usize {
    HELD_BY_ALL.load(Relaxed).max(0) as usize
}

/// What the present request holds.
pub fn held() -> usize {
    let booked = CURRENT.with_borrow(|meter| meter.as_ref().map_or(0, |meter| meter.held.load(Relaxed)));
    (booked + UNBOOKED.get()).max(0) as usize
}

/// Books what this thread has taken to the request that it works for, and then to `meter` until it is dropped.
struct Turn(Option<Arc<Meter>>);

fn switch_to(meter: Option<Arc<Meter>>) -> Option<Arc<Meter>> {
    let (bytes, last) = (UNBOOKED.replace(0), CURRENT.replace(meter));
    last.inspect(|last| last.book(bytes))
}

impl Turn {
    fn of(meter: Option<Arc<Meter>>) -> Self {
        Self(switch_to(meter))
    }
}

impl Drop for Turn {
    fn drop(&mut self) {
        switch_to(self.0.take());
    }
}

/// Belongs in every loop that an input can make long. Nearly always it costs two additions.
#[inline]
pub fn checkpoint() {
    CHECKPOINTS.set(CHECKPOINTS.get().wrapping_add(1));
    if CHECKPOINTS.get() == 0 || UNBOOKED.get() > BOOKED_EVERY_BYTES {
        judge();
    }
}

#[cold]
fn judge() {
    let bytes = UNBOOKED.replace(0);
    if let Some(stop) = CURRENT.with_borrow(|meter| meter.as_ref().inspect(|meter| meter.book(bytes))?.verdict()) {
        resume_unwind(Box::new(stop));
    }
}

/// From here on the request is not refused for its memory: it commits, or has begun to answer.
pub fn spare() {
    CURRENT.with_borrow(|meter| meter.iter().for_each(|meter| meter.is_spared.store(true, Relaxed)));
}

/// The work goes on for another request, whatever became of the one that began it.
pub fn take_over() {
    spare();
    CURRENT.with_borrow(|meter| meter.iter().for_each(|meter| meter.is_abandoned.store(false, Relaxed)));
}

/// For memory that leaves the request, and that another will free.
pub fn hand_over(bytes: usize) {
    allocator::count(-(bytes as isize));
}

/// Makes `work` a part of the present request, on whichever thread it will run.
pub fn inherited<T>(work: impl FnOnce() -> T) -> impl FnOnce() -> T {
    let meter = CURRENT.with_borrow(Clone::clone);
    move || {
        let _turn = Turn::of(meter);
        work()
    }
}

/// A real panic goes on.
pub fn catching<T>(work: impl FnOnce() -> T) -> Result<T, Stop> {
    catch_unwind(AssertUnwindSafe(work)).map_err(|cause| *cause.downcast().unwrap_or_else(|panic| resume_unwind(panic)))
}

struct AbandonOnDrop(Option<Arc<Meter>>);

impl Drop for AbandonOnDrop {
    fn drop(&mut self) {
        self.0.iter().for_each(|meter| meter.is_abandoned.store(true, Relaxed));
    }
}

/// Runs `work` as one request. If this is dropped, what it began on other threads stops too.
pub async fn metered<T>(work: impl Future<Output = T>) -> Result<T, Stop> {
    let (meter, mut work) = (Arc::new(Meter::default()), Box::pin(work));
    let mut unfinished = AbandonOnDrop(Some(meter.clone()));
    let step = std::future::poll_fn(|context| {
        let polled = catching(|| {
            let _turn = Turn::of(Some(meter.clone()));
            work.as_mut().poll(context)
        });
        match polled? {
            Poll::Pending => meter.verdict().map_or(Poll::Pending, |stop| Poll::Ready(Err(stop))),
            ready => ready.map(Ok),
        }
    });
    let outcome = step.await?;
    unfinished.0 = None;
    Ok(outcome)
}
