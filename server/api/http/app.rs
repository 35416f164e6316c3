//! What every request can reach.

use std::sync::Arc;

use tokio::sync::{Semaphore, watch};

use super::access::Access;
use super::kept_answers::KeptAnswers;
use super::metrics::Metrics;
use super::settings::{AccessSettings, Limits};
use crate::service::configuring::Configurator;
use crate::service::feed::Feed;
use crate::service::importing::Turns;
use crate::store::{GraphCache, SearchIndex, Store, TouchLog};

pub struct App {
    pub store: Store,
    pub graphs: Arc<GraphCache>,
    pub touch_log: TouchLog,
    pub kept_answers: Arc<KeptAnswers>,
    pub search: SearchIndex,
    pub configurator: Configurator,
    pub feed: Feed,
    pub import_turns: Turns,
    pub export_turns: Arc<Semaphore>,
    pub(super) access: Access,
    pub limits: Limits,
    pub metrics: Metrics,
    /// Turns true when the server begins to stop, which ends the streams that would never end.
    pub stopping: watch::Receiver<bool>,
}

impl App {
    pub fn new(store: Store, access: &AccessSettings, limits: Limits, stopping: watch::Receiver<bool>) -> Arc<Self> {
        Arc::new(Self {
            graphs: Arc::new(GraphCache::new(store.clone(), limits.graph_memory as usize)),
            touch_log: TouchLog::default(),
            kept_answers: Arc::default(),
            search: SearchIndex::new(limits.graph_memory as usize / 4),
            configurator: Configurator::new(store.clone()),
            feed: Feed::new(store.clone()),
            import_turns: Turns::new(limits.max_imports),
            export_turns: Arc::new(Semaphore::new(limits.max_exports as usize)),
            access: access.access(limits.max_rate),
            metrics: Metrics::default(),
            store,
            limits,
            stopping,
        })
    }
}
