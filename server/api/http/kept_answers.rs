//! An answer that has further pages stays worked out for a while, so that each of them costs only its own lines.
//!
//! The thread that wrote the last page waits for the request for the next one. So nothing is copied, and the answer may
//! go on borrowing from its graph. If it is not there, the question is simply worked out again.

use std::collections::VecDeque;
use std::sync::atomic::{AtomicU64, Ordering};
use std::sync::{Arc, Mutex, MutexGuard, PoisonError, mpsc};
use std::time::Duration;

use super::stream::Sink;
use crate::budget;
use crate::store::{Change, Stamp};

const KEPT_FOR: Duration = Duration::from_secs(30);
const MAX_KEPT: usize = 16;
/// They have one of so many parts of the memory of all requests.
const MEMORY_SHARE: u64 = 8;

/// Which lines a request wants.
#[derive(Clone, Copy)]
pub struct Window {
    pub first: u128,
    pub limit: Option<u128>,
}

/// What the pages of one answer have in common.
#[derive(Clone, PartialEq)]
pub struct Asked {
    /// The path and the query, but for `cursor` and `limit`.
    pub target: Arc<str>,
    pub present: Change,
}

pub struct Kept {
    id: u64,
    asked: Asked,
    bytes: usize,
    /// The newest change when it was worked out. If the database no longer has that, the answer is of a lost past.
    pub newest: Stamp,
    pub pages: mpsc::Sender<(Sink, Window)>,
}

#[derive(Default)]
pub struct KeptAnswers {
    /// The longest unused first.
    all: Mutex<VecDeque<Kept>>,
    count: AtomicU64,
}

impl KeptAnswers {
    fn all(&self) -> MutexGuard<'_, VecDeque<Kept>> {
        self.all.lock().unwrap_or_else(PoisonError::into_inner)
    }

    pub fn len(&self) -> usize {
        self.all().len()
    }

    /// It serves one request at a time, and comes back if there is yet another page.
    pub fn take(&self, asked: &Asked) -> Option<Kept> {
        let mut all = self.all();
        let position = all.iter().rposition(|kept| kept.asked == *asked)?;
        all.remove(position)
    }

    /// Ends the page that `sink` has, and waits for the request for another.
    pub fn await_next(&self, asked: Asked, newest: Stamp, sink: &mut Sink) -> Option<(Sink, Window)> {
        let room = budget::BUDGETS.get().map_or(u64::MAX, |budgets| budgets.together / MEMORY_SHARE) as usize;
        let (id, bytes) = (self.count.fetch_add(1, Ordering::Relaxed), budget::held());
        if bytes > room {
            return None;
        }
        let ((pages, requests), mut all) = (mpsc::channel(), self.all());
        all.push_back(Kept { id, asked, bytes, newest, pages });
        while all.len() > MAX_KEPT || all.iter().map(|kept| kept.bytes).sum::<usize>() > room {
            all.pop_front();
        }
        drop(all);
        // Only now, since the client may ask again at once.
        sink.conclude(Ok(()));
        let request = requests.recv_timeout(KEPT_FOR).ok();
        self.all().retain(|kept| kept.id != id);
        request
    }
}
