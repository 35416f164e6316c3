//! How far an import is.

use std::sync::{Arc, Mutex};

use serde::Serialize;
use utoipa::ToSchema;

/// How far an import is.
#[derive(Debug, Clone, Default, Serialize, ToSchema)]
#[schema(as = ImportProgress)]
pub struct Stage {
    /// `reading` counts bytes; `matching` files; `storing` records.
    pub stage: &'static str,
    pub done: u64,
    pub total: u64,
}

/// What is known of an import while it runs.
#[derive(Serialize, ToSchema)]
pub struct Running {
    progress: Stage,
}

#[derive(Clone, Default)]
pub struct Progress {
    stage: Arc<Mutex<Stage>>,
    /// The import's place among those that may run at once, kept until the last of its work has ended.
    _turn: Option<Arc<tokio::sync::OwnedSemaphorePermit>>,
}

impl Progress {
    pub fn new(turn: tokio::sync::OwnedSemaphorePermit) -> Self {
        Self { stage: Arc::default(), _turn: Some(Arc::new(turn)) }
    }

    /// Whether the request that started the import was dropped.
    pub(super) fn is_abandoned(&self) -> bool {
        Arc::strong_count(&self.stage) == 1
    }

    fn with<T>(&self, change: impl FnOnce(&mut Stage) -> T) -> T {
        change(&mut self.stage.lock().unwrap_or_else(std::sync::PoisonError::into_inner))
    }

    pub fn start(&self, stage: &'static str, total: u64) {
        self.with(|now| *now = Stage { stage, done: 0, total });
    }

    pub fn advance(&self, steps: u64) {
        self.with(|now| now.done += steps);
    }

    pub(super) fn to_stored(&self) -> String {
        serde_json::to_string(&self.running()).expect("progress has only string keys")
    }

    pub fn running(&self) -> Running {
        Running { progress: self.with(|now| now.clone()) }
    }
}
