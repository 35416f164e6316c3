//! The whole graph in memory, checked against the newest change for each question and patched by the changes since.

mod load;
mod patch;

use std::sync::{Arc, Mutex, PoisonError};
use std::time::{Duration, Instant};

use foldhash::HashMap;

use super::{Change, Found, Reader, Result, Stamp, Store, Subject};
use crate::structure::{Filters, Graph};

/// How long a graph that was over the cap is not tried again.
const OVERSIZE_REST: Duration = Duration::from_secs(600);
const MAX_SUBJECTS: usize = 10_000;

/// The graph as it was after one change.
pub struct CachedGraph {
    pub stamp: Stamp,
    pub graph: Arc<Graph>,
    /// What names have turned out to mean at that change.
    subjects: Mutex<HashMap<(Subject, Filters), Found>>,
}

impl CachedGraph {
    pub fn find(&self, subject: &Subject, filters: &Filters) -> Option<Found> {
        match subject {
            Subject::Definition(id) => self.graph.find(*id).map(|_| Found::exactly(*id)),
            named => self.subjects.lock().ok()?.get(&(named.clone(), filters.clone())).cloned(),
        }
    }

    pub fn remember(&self, subject: Subject, filters: Filters, found: Found) {
        let mut subjects = self.subjects.lock().unwrap_or_else(PoisonError::into_inner);
        if subjects.len() < MAX_SUBJECTS {
            subjects.insert((subject, filters), found);
        }
    }

    /// The graph after another change, earlier or later, if few enough records differ. `reader` is at that change.
    pub async fn moved_to(&self, change: Change, reader: &mut Reader) -> Result<Option<Arc<Graph>>> {
        let Some(span) = reader.span(self.stamp, change, self.graph.usage_count()).await? else { return Ok(None) };
        let mut graph = Graph::clone(&self.graph);
        reader.patch(&mut graph, &span).await?;
        Ok(Some(Arc::new(graph)))
    }
}

#[derive(Default)]
struct Refreshing {
    /// When the last refresh began that has ended.
    began: Option<Instant>,
    oversize_at: Option<Instant>,
}

/// Keeps one server's graph.
pub struct GraphCache {
    store: Store,
    max_bytes: usize,
    cached: Mutex<Option<Arc<CachedGraph>>>,
    refreshing: tokio::sync::Mutex<Refreshing>,
}

impl GraphCache {
    pub fn new(store: Store, max_bytes: usize) -> Self {
        Self { store, max_bytes, cached: Mutex::default(), refreshing: Default::default() }
    }

    pub fn store(&self) -> &Store {
        &self.store
    }

    /// Reads the graph before a question needs it. If that fails, the first question tries again.
    pub async fn preload(self: Arc<Self>) {
        if self.max_bytes > 0
            && self.store.stamp(None).await.is_ok_and(|newest| newest.change > 0)
            && let Err(error) = self.refresh(Instant::now(), 0).await
        {
            tracing::warn!(%error, "the structure could not be read at start");
        }
    }

    /// It may be out of date.
    pub fn last(&self) -> Option<Arc<CachedGraph>> {
        self.cached.lock().ok()?.clone()
    }

    fn set(&self, cached: Option<Arc<CachedGraph>>) {
        let old = std::mem::replace(&mut *self.cached.lock().unwrap_or_else(PoisonError::into_inner), cached);
        drop(old);
    }

    /// The graph of the present, or with a replica of its present, which has `required`. None if it is over the cap.
    pub async fn current(self: &Arc<Self>, newest: Stamp, required: Change) -> Result<Option<Arc<CachedGraph>>> {
        if let Some(cached) = self.last().filter(|cached| cached.stamp == newest) {
            return Ok(Some(cached));
        }
        if self.max_bytes == 0 {
            return Ok(None);
        }
        // In a task of its own: others wait for it too, so it must outlive a request that gives up.
        let (cache, asked) = (self.clone(), Instant::now());
        let refresh = tokio::spawn(async move { cache.refresh(asked, required).await });
        refresh.await.map_err(std::io::Error::other)?
    }

    async fn refresh(&self, asked: Instant, required: Change) -> Result<Option<Arc<CachedGraph>>> {
        let mut state = self.refreshing.lock().await;
        let (last, began) = (self.last(), Instant::now());
        let known = last.as_ref().map_or(0, |cached| cached.stamp.change);
        let is_oversize = state.oversize_at.is_some_and(|time| time.elapsed() < OVERSIZE_REST);
        if is_oversize || (state.began.is_some_and(|time| time > asked) && known >= required) {
            return Ok(last);
        }
        let mut reader = self.store.read_replica(known.max(required)).await?;
        let change = reader.newest_change().await?;
        let stamp = reader.stamp_of(change).await?;
        if last.as_ref().is_some_and(|cached| cached.stamp == stamp) {
            state.began = Some(began);
            return Ok(last);
        }
        let moved = match last {
            Some(cached) => cached.moved_to(change, &mut reader).await?,
            None => None,
        };
        let graph = match moved {
            Some(graph) => Some(graph).filter(|graph| graph.estimated_bytes() <= self.max_bytes),
            None => {
                self.set(None);
                state.began = None;
                reader.load_graph(self.max_bytes).await?.map(Arc::new)
            }
        };
        if graph.is_none() {
            tracing::warn!(
                "the structure is too large for memory, so each question reads from the database. Raise --graph-memory"
            );
            state.oversize_at = Some(began);
        }
        state.began = Some(began);
        self.set(graph.map(|graph| Arc::new(CachedGraph { stamp, graph, subjects: Mutex::default() })));
        Ok(self.last())
    }
}
