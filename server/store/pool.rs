//! Connections: to the primary, and to a replica that may be behind or away.

use std::sync::{Arc, LazyLock, Mutex};
use std::time::{Duration, Instant};

use sqlx::postgres::{PgConnectOptions, PgPoolOptions};
use sqlx::{ConnectOptions, Connection, PgConnection, PgPool, Row};

use super::{Change, Error, Lock, Reader, Result};

/// Every query is a look-up by key. Without this, a plan that was cached while a table was small would scan
/// the table once for each row of a bulk load, or for each level of a structure.
const SESSION_SETTINGS: &str = "SET enable_seqscan = off; SET jit = off; SET client_min_messages = warning";
/// Makes PostgreSQL end a statement whose connection is gone. Not every system has it.
const WATCH_CLIENT: &str = "SET client_connection_check_interval = 500";

/// A connection that was in use this lately is taken to be alive.
const TRUSTED_FOR: Duration = Duration::from_millis(500);
/// A returned connection that does not answer in this time is still busy for a request that was dropped.
const SETTLING_TIME: Duration = Duration::from_millis(500);
const REPLICA_TIMEOUT: Duration = Duration::from_secs(1);
const REPLICA_REST: Duration = Duration::from_secs(5);

/// Each of this server's sessions shares a lock with this key, which tells them from those of the others.
pub(super) static SERVER_KEY: LazyLock<i32> =
    LazyLock::new(|| (getrandom::u32().unwrap_or_else(|_| std::process::id()) >> 1) as i32);

/// When the database was last seen to be read-only. A connection from before may be to a former primary.
#[derive(Default)]
pub(super) struct Health(Mutex<Option<Instant>>);

impl Health {
    pub fn note(&self, error: &Error) {
        if let (Error::ReadOnly, Ok(mut seen)) = (error, self.0.lock()) {
            *seen = Some(Instant::now());
        }
    }

    fn doubts(&self, age: Duration) -> bool {
        self.0.lock().is_ok_and(|seen| seen.is_some_and(|time| time.elapsed() < age))
    }
}

/// How to reach a database.
#[derive(Clone)]
pub struct Address {
    pub(super) options: PgConnectOptions,
    /// The same for PostgreSQL's own tools.
    pub(super) url: url::Url,
}

impl Address {
    pub fn parse(url: &str) -> Result<Self> {
        let url: url::Url = url.parse().map_err(sqlx::Error::config)?;
        let options = PgConnectOptions::from_url(&url)?.application_name("tenon").disable_statement_logging();
        // PgBouncer refuses that setting, and PostgreSQL's default is exact already.
        Ok(Self { options: options.extra_float_digits(None), url })
    }

    /// Settings and the locks of imports last for a session, so each connection must have one of its own.
    pub(super) async fn refuse_shared_sessions(&self, first: &mut PgConnection) -> Result<()> {
        let (mut second, mut sessions) = (self.options.connect().await?, Vec::<i32>::new());
        for _ in 0..3 {
            for connection in [&mut *first, &mut second] {
                sessions.push(sqlx::raw_sql("SELECT pg_backend_pid()").fetch_one(connection).await?.get(0));
            }
        }
        second.close().await?;
        let advice = "its connections share sessions, as in PgBouncer's transaction mode. \
            Use `pool_mode = session`, or connect to PostgreSQL itself";
        let are_own = sessions[0] != sessions[1] && sessions.chunks(2).all(|pair| pair == &sessions[..2]);
        if are_own { Ok(()) } else { Err(Error::Unusable(advice.to_owned())) }
    }

    pub(super) fn pool(&self, size: u32, timeout: Duration, health: Arc<Health>) -> PgPool {
        PgPoolOptions::new()
            .max_connections(size)
            .acquire_timeout(timeout)
            .after_connect(|connection, _| {
                Box::pin(async {
                    _ = sqlx::raw_sql(WATCH_CLIENT).execute(&mut *connection).await;
                    let mark = sqlx::query("SELECT pg_advisory_lock_shared($1, $2)").persistent(false);
                    mark.bind(Lock::Server as i32).bind(*SERVER_KEY).execute(&mut *connection).await?;
                    sqlx::raw_sql(SESSION_SETTINGS).execute(connection).await.map(drop)
                })
            })
            .test_before_acquire(false)
            .before_acquire(move |connection, state| {
                let is_sound = !health.doubts(state.age);
                Box::pin(
                    async move { Ok(is_sound && (state.idle_for < TRUSTED_FOR || connection.ping().await.is_ok())) },
                )
            })
            .after_release(|connection, _| {
                // An error closes the connection at once, which ends its statement.
                Box::pin(async {
                    let answer = tokio::time::timeout(SETTLING_TIME, connection.ping()).await;
                    answer.map_err(|_| sqlx::Error::PoolTimedOut)?.map(|()| true)
                })
            })
            .connect_lazy_with(self.options.clone())
    }
}

pub(super) struct Replica {
    pool: PgPool,
    failed_at: Mutex<Option<Instant>>,
}

impl Replica {
    pub fn new(address: &Address, size: u32) -> Self {
        Self { pool: address.pool(size, REPLICA_TIMEOUT, Arc::default()), failed_at: Mutex::default() }
    }

    /// A view that has `change`, unless the replica is behind or away.
    pub async fn read(&self, change: Change) -> Option<Reader> {
        if self.failed_at.lock().ok()?.is_some_and(|time| time.elapsed() < REPLICA_REST) {
            return None;
        }
        let attempt = async {
            let mut reader = Reader::begin(&self.pool).await?;
            Ok::<_, super::Error>((reader.newest_change().await? >= change).then_some(reader))
        };
        attempt.await.unwrap_or_else(|error| {
            tracing::warn!(%error, "the replica does not answer, so questions go to the primary");
            self.failed_at.lock().ok()?.replace(Instant::now());
            None
        })
    }
}
