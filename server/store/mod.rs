//! All SQL: transactions, rules, bulk load, history, and the local PostgreSQL.

mod backup;
mod bulk;
mod changes;
mod checks;
mod columns;
mod discarding;
mod error;
mod export;
mod gather;
mod graph_cache;
mod idempotency;
mod imports;
mod lifecycle;
mod list;
mod local;
mod migrations;
mod orders;
mod pool;
mod reader;
mod repointing;
mod reverting;
mod search;
mod sources;
mod stalls;
mod subject;
mod tokens;
mod touched;
mod write;

use std::sync::Arc;
use std::time::Duration;

use sqlx::{ConnectOptions, Connection, PgPool};
use tokio::sync::Semaphore;

pub use changes::{Action, Authorship, Moment, Stamp, Summary};
pub use error::{Error, InUse};
pub use gather::{Extras, Reach};
pub use graph_cache::{CachedGraph, GraphCache};
pub use idempotency::Claim;
pub use imports::{ImportOptions, ImportState, ImportStatus, ImportWatch, Progress, ReadFiles, Running};
pub use lifecycle::ReplacementPlan;
pub use list::{Filter, Listing, filters};
pub use local::LocalPostgres;
pub use orders::{Outcome, PlannedOrder, Rehearsal};
pub use pool::Address;
pub use reader::{Reader, Stored};
pub use reverting::{Irreversible, LaterChange};
pub use search::SearchIndex;
pub use sources::SourceFile;
pub use subject::{Found, Subject};
pub use tokens::{Caller, Role, Token};
pub use touched::{TouchLog, Touched};
pub use write::Write;

pub type Result<T, E = Error> = std::result::Result<T, E>;

/// A change number. 0 is the empty database.
pub type Change = i64;

/// The first key of Tenon's advisory locks.
#[derive(Clone, Copy)]
enum Lock {
    Commit = 0x7e40_0001,
    Namespace,
    RunningImport,
    Server,
}

const CONNECT_TIMEOUT: Duration = Duration::from_secs(5);
const WRITER_PATIENCE: Duration = Duration::from_secs(90);

#[derive(Clone)]
pub struct Store {
    pool: PgPool,
    replica: Option<Arc<pool::Replica>>,
    /// Writers wait for one another, so they must never have all connections.
    writers: Arc<Semaphore>,
    health: Arc<pool::Health>,
    has_change_control: bool,
}

impl Store {
    /// Connects, and brings the database's schema up to date.
    pub async fn open(address: &Address, replica: Option<&Address>, connections: u32) -> Result<Self> {
        let mut connection = address.options.connect().await?;
        address.refuse_shared_sessions(&mut connection).await?;
        migrations::run(&mut connection).await?;
        connection.close().await?;
        let health = Arc::<pool::Health>::default();
        Ok(Self {
            pool: address.pool(connections, CONNECT_TIMEOUT, health.clone()),
            writers: Arc::new(Semaphore::new((connections as usize * 2 / 3).max(1))),
            health,
            replica: replica.map(|address| Arc::new(pool::Replica::new(address, connections))),
            has_change_control: false,
        })
    }

    /// With change control, whatever alters a released answer needs a releaser.
    pub fn with_change_control(self, has_change_control: bool) -> Self {
        Self { has_change_control, ..self }
    }

    /// A consistent view of the database.
    pub async fn read(&self) -> Result<Reader> {
        Reader::begin(&self.pool).await
    }

    /// The same from the replica, if there is one and it has `change`.
    pub async fn read_replica(&self, change: Change) -> Result<Reader> {
        if let Some(replica) = &self.replica
            && let Some(reader) = replica.read(change).await
        {
            return Ok(reader);
        }
        self.read().await
    }

    pub fn has_replica(&self) -> bool {
        self.replica.is_some()
    }

    pub fn open_connections(&self) -> u32 {
        self.pool.size()
    }

    pub async fn write(&self, author: &Caller) -> Result<Write> {
        // The checks before a commit must see what others committed meanwhile, whatever the server's default.
        let mut write = self.begin_write("BEGIN ISOLATION LEVEL READ COMMITTED", author).await?;
        write.is_under_change_control = self.has_change_control && author.role < Role::Releaser;
        Ok(write)
    }

    async fn begin_write(&self, begin: &'static str, author: &Caller) -> Result<Write> {
        let turn = tokio::time::timeout(WRITER_PATIENCE, self.writers.clone().acquire_owned()).await;
        let turn = turn.ok().and_then(Result::ok).ok_or(Error::Busy)?;
        Write::begin(self.pool.begin_with(begin).await?, author, turn)
            .await
            .inspect_err(|error| self.health.note(error))
    }

    /// Whether the database answers, has this Tenon's schema, and takes writes.
    pub async fn check_readiness(&self) -> Result<()> {
        let query = sqlx::query_as(
            "SELECT max(version), current_setting('transaction_read_only')::boolean FROM _sqlx_migrations",
        );
        let error = match query.fetch_one(&self.pool).await? {
            (Some(migrations::NEWEST), false) => return Ok(()),
            (Some(migrations::NEWEST), true) => Error::ReadOnly,
            _ => Error::Unmigrated,
        };
        self.health.note(&error);
        Err(error)
    }
}

/// SQL that was put together from names in the code. Values from outside are always bound.
fn sql(text: String) -> sqlx::query::Query<'static, sqlx::Postgres, sqlx::postgres::PgArguments> {
    sqlx::query(sqlx::AssertSqlSafe(text))
}

/// Runs work that would stall the executor.
pub async fn off_executor<T: Send + 'static>(work: impl FnOnce() -> T + Send + 'static) -> T {
    match tokio::task::spawn_blocking(crate::budget::inherited(work)).await {
        Ok(outcome) => outcome,
        Err(failure) => std::panic::resume_unwind(failure.into_panic()),
    }
}
