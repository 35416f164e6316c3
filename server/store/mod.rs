//! All SQL: transactions, rules, bulk load, history, and the local PostgreSQL.

mod bulk;
mod changes;
mod checks;
mod columns;
mod error;
mod export;
mod gather;
mod idempotency;
mod imports;
mod lifecycle;
mod list;
mod local;
mod migrations;
mod reader;
mod sources;
mod subject;
mod write;

use std::time::Duration;

use sqlx::postgres::{PgConnectOptions, PgPoolOptions};
use sqlx::{ConnectOptions, Connection, PgPool};

pub use changes::{Action, Authorship, Moment, Summary};
pub use error::{Error, InUse};
pub use gather::Reach;
pub use idempotency::Claim;
pub use imports::{ImportOptions, ImportState, Prepared, Progress, Stage, Watch};
pub use lifecycle::Replacement;
pub use list::{Filter, filters};
pub use local::LocalPostgres;
pub use reader::{Reader, Stored};
pub use sources::SourceFile;
pub use subject::Subject;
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
}

/// Every query is a look-up by key. Without this, a plan that was cached while a table was small would scan
/// the table once for each row of a bulk load, or for each level of a structure.
const SESSION_SETTINGS: &str = "SET enable_seqscan = off; SET jit = off; SET client_min_messages = warning";

const POOL_SIZE: u32 = 16;
const CONNECT_TIMEOUT: Duration = Duration::from_secs(5);

#[derive(Clone)]
pub struct Store {
    pool: PgPool,
}

/// How to reach a database.
#[derive(Clone)]
pub struct Address(PgConnectOptions);

impl Address {
    pub fn parse(url: &str) -> Result<Self> {
        Ok(Self(url.parse()?))
    }
}

impl Store {
    /// Connects, and brings the database's schema up to date.
    pub async fn open(address: &Address) -> Result<Self> {
        let options = address.0.clone().application_name("tenon").disable_statement_logging();
        let mut connection = options.connect().await?;
        migrations::run(&mut connection).await?;
        connection.close().await?;
        let pool = PgPoolOptions::new()
            .max_connections(POOL_SIZE)
            .acquire_timeout(CONNECT_TIMEOUT)
            .after_connect(|connection, _| {
                Box::pin(async { sqlx::raw_sql(SESSION_SETTINGS).execute(connection).await.map(drop) })
            })
            .connect_lazy_with(options);
        Ok(Self { pool })
    }

    /// A consistent view of the database.
    pub async fn read(&self) -> Result<Reader> {
        Ok(Reader::new(self.pool.begin_with("BEGIN ISOLATION LEVEL REPEATABLE READ READ ONLY").await?))
    }

    pub async fn write(&self, author: &str) -> Result<Write> {
        // The checks before a commit must see what others committed meanwhile, whatever the server's default.
        Write::begin(self.pool.begin_with("BEGIN ISOLATION LEVEL READ COMMITTED").await?, author).await
    }

    pub async fn ping(&self) -> Result<()> {
        sqlx::query("SELECT 1").execute(&self.pool).await?;
        Ok(())
    }
}

/// SQL that was put together from names in the code. Values from outside are always bound.
fn sql(text: String) -> sqlx::query::Query<'static, sqlx::Postgres, sqlx::postgres::PgArguments> {
    sqlx::query(sqlx::AssertSqlSafe(text))
}

/// Runs work that would stall the executor.
pub async fn blocking<T: Send + 'static>(work: impl FnOnce() -> T + Send + 'static) -> T {
    match tokio::task::spawn_blocking(work).await {
        Ok(outcome) => outcome,
        Err(failure) => std::panic::resume_unwind(failure.into_panic()),
    }
}
