//! What every write has in common: one transaction, an idempotency key, another try after a deadlock.

use std::time::{Duration, Instant};

use serde::Serialize;

use super::problem::{Problem, Result};
use crate::model::{FieldError, check_text};
use crate::store::{Caller, Change, Claim, Store, Write};

const MAX_MESSAGE_LENGTH: usize = 1200;
const MIN_TRIES: usize = 5;
const RETRY_TIME: Duration = Duration::from_secs(60);
const FIRST_PAUSE: Duration = Duration::from_millis(25);
const LONGEST_PAUSE: Duration = Duration::from_secs(3);
/// Further tries take turns, or the victims of a deadlock would join it again as fast as PostgreSQL ends them.
static RETRY_TURN: tokio::sync::Mutex<()> = tokio::sync::Mutex::const_new(());
/// The one whose turn it is may be a long import.
const TURN_PATIENCE: Duration = Duration::from_secs(20);

/// Work that is done within a transaction, and may be tried again from the start.
pub trait UseCase: Sync {
    type Outcome: Send;

    fn run(&self, write: &mut Write) -> impl Future<Output = Result<Self::Outcome>> + Send;
}

/// How a write ended, with the answer for its caller.
pub enum Receipt<A> {
    Committed {
        answer: A,
        change: Change,
    },
    /// An earlier write had the same key, and this is its answer as JSON.
    Repeated {
        answer: String,
        change: Change,
    },
    /// A dry run.
    Previewed(A),
}

#[derive(Clone)]
pub struct IdempotencyKey {
    pub key: String,
    /// Of the request that it belongs to.
    pub digest: String,
}

/// Who writes, why, and under which key.
#[derive(Clone)]
pub struct Writer {
    pub store: Store,
    author: Caller,
    message: Option<String>,
    key: Option<IdempotencyKey>,
}

/// A transaction that may go ahead, unless an earlier one has answered the same request.
pub enum Transaction<A> {
    Open(Box<Write>),
    Answered(Receipt<A>),
}

impl Writer {
    pub fn new(store: Store, author: Caller, key: Option<IdempotencyKey>) -> Self {
        Self { store, author, message: None, key }
    }

    /// A message that is given stands in place of an earlier one.
    pub fn with_message(self, message: Option<String>) -> Result<Self> {
        let Some(message) = message else { return Ok(self) };
        check_text(&message, MAX_MESSAGE_LENGTH).map_err(|fault| FieldError::new("message", fault))?;
        Ok(Self { message: Some(message), ..self })
    }

    pub fn without_key(self) -> Self {
        Self { key: None, ..self }
    }

    /// A transaction that uses up no key, as a dry run needs.
    pub async fn begin_unkeyed(&self) -> Result<Write> {
        let mut write = self.store.write(&self.author).await?;
        write.message.clone_from(&self.message);
        Ok(write)
    }

    pub async fn begin<A>(&self) -> Result<Transaction<A>> {
        let mut write = Box::new(self.begin_unkeyed().await?);
        let Some(IdempotencyKey { key, digest }) = &self.key else { return Ok(Transaction::Open(write)) };
        match write.claim(key, digest).await? {
            Claim::Granted => Ok(Transaction::Open(write)),
            Claim::Answered(answer, change) => Ok(Transaction::Answered(Receipt::Repeated { answer, change })),
            Claim::UsedForAnotherRequest => Err(Problem::invalid(
                "idempotency_key_reused",
                format!("The Idempotency-Key '{key}' was used for a different request."),
            )),
        }
    }

    pub async fn commit<A: Serialize>(&self, mut write: Write, answer: A) -> Result<Receipt<A>> {
        if let Some(IdempotencyKey { key, .. }) = &self.key {
            let kept = serde_json::to_string(&answer).map_err(Problem::internal)?;
            write.remember(key, &kept).await?;
        }
        Ok(Receipt::Committed { answer, change: write.commit().await? })
    }

    /// Runs a use case in a transaction and commits it. What `present` makes of its outcome is kept for a repeat.
    pub async fn run<U: UseCase, A: Serialize>(
        &self,
        use_case: &U,
        present: impl Fn(U::Outcome) -> A,
    ) -> Result<Receipt<A>> {
        retrying(|| async {
            match self.begin().await? {
                Transaction::Answered(receipt) => Ok(receipt),
                Transaction::Open(mut write) => {
                    let outcome = use_case.run(&mut write).await?;
                    self.commit(*write, present(outcome)).await
                }
            }
        })
        .await
    }
}

/// The pauses grow, and are random so that those who met once do not meet again.
pub async fn retrying<T, F: Future<Output = Result<T>>>(attempt: impl Fn() -> F) -> Result<T> {
    let (started, mut pause, mut tries) = (Instant::now(), FIRST_PAUSE, 1);
    loop {
        let turn = if tries > 1 { tokio::time::timeout(TURN_PATIENCE, RETRY_TURN.lock()).await.ok() } else { None };
        match attempt().await {
            Err(problem) if problem.0.is_transient && (tries < MIN_TRIES || started.elapsed() < RETRY_TIME) => {}
            settled => return settled,
        }
        drop(turn);
        tokio::time::sleep(pause.mul_f64(f64::from(getrandom::u32().unwrap_or(u32::MAX)) / f64::from(u32::MAX))).await;
        (pause, tries) = ((pause * 2).min(LONGEST_PAUSE), tries + 1);
    }
}
