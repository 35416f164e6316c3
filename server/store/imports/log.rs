//! The record of each import: whether it runs, and how it ended.

use std::time::Duration;

use serde::{Deserialize, Serialize};
use serde_json::Value;
use sqlx::PgConnection;
use sqlx::types::Json;
use utoipa::ToSchema;

use super::Progress;
use crate::model::{Encoded, Id};
use crate::store::{Change, Error, Lock, Result, SourceFile, Store, Write};

const PROGRESS_INTERVAL: Duration = Duration::from_millis(250);

#[derive(Debug, Clone, Copy, PartialEq, Serialize, Deserialize, ToSchema)]
#[serde(rename_all = "snake_case")]
pub enum ImportStatus {
    Running,
    Done,
    Failed,
    Interrupted,
}

impl Write {
    /// Records an import as running, and gives its id.
    pub async fn open_import(&mut self, namespace: &str, progress: &Progress) -> Result<Id> {
        let insert = sqlx::query_scalar(
            "INSERT INTO imports (namespace, status, outcome) VALUES ($1, 'running', $2::json) RETURNING id",
        );
        Ok(insert.bind(namespace).bind(progress.to_stored()).fetch_one(self.connection()).await?)
    }

    /// Records an import as done, together with its records.
    pub async fn close_import(&mut self, id: Id, report: &Value, sources: &[SourceFile]) -> Result<()> {
        self.summary.import_id = Some(id);
        self.keep_sources(id, sources).await?;
        let update =
            sqlx::query("UPDATE imports SET status = 'done', outcome = $2::json, txn = current_txn() WHERE id = $1");
        update.bind(id).bind(report.to_string()).execute(self.connection()).await?;
        Ok(())
    }
}

/// A connection that holds a lock for as long as a background import lives, and writes down its progress.
/// Any server can tell from the lock that an import died with the server that ran it.
pub struct ImportWatch {
    connection: PgConnection,
    id: Id,
}

impl Store {
    pub async fn watch_import(&self, id: Id) -> Result<ImportWatch> {
        let mut connection = self.pool.acquire().await?.detach();
        sqlx::query("SELECT pg_advisory_lock($1, $2::integer)")
            .bind(Lock::RunningImport as i32)
            .bind(id)
            .execute(&mut connection)
            .await?;
        Ok(ImportWatch { connection, id })
    }
}

impl ImportWatch {
    /// Runs `work`, writing down `progress` meanwhile.
    pub async fn follow<T>(&mut self, progress: &Progress, work: impl Future<Output = T>) -> T {
        let report = async {
            loop {
                tokio::time::sleep(PROGRESS_INTERVAL).await;
                let update = sqlx::query(
                    "UPDATE imports SET outcome = $2::json
                     WHERE id = (SELECT id FROM imports WHERE id = $1 AND status = 'running' FOR NO KEY UPDATE SKIP LOCKED)",
                );
                // Progress is a courtesy; if the database is away, the import itself finds that out.
                _ = update.bind(self.id).bind(progress.to_stored()).execute(&mut self.connection).await;
            }
        };
        tokio::select! {
            outcome = work => outcome,
            never = report => never,
        }
    }

    /// Ends an import that committed nothing: a failed one, or a dry run.
    pub async fn end(&mut self, status: ImportStatus, outcome: &Value) -> Result<()> {
        let update =
            sqlx::query("UPDATE imports SET status = $2, outcome = $3::json WHERE id = $1 AND status = 'running'");
        update
            .bind(self.id)
            .bind(status.encode().as_str())
            .bind(outcome.to_string())
            .execute(&mut self.connection)
            .await?;
        Ok(())
    }
}

pub struct ImportState {
    pub id: Id,
    pub namespace: String,
    pub started_at: String,
    pub status: ImportStatus,
    pub outcome: Value,
    pub change: Option<Change>,
}

impl Store {
    pub async fn import_state(&self, id: Id) -> Result<ImportState> {
        let mut states = self.import_states(id - 1, 1).await?;
        states.pop().filter(|state| state.id == id).ok_or_else(|| Error::NotFound(format!("There is no import {id}.")))
    }

    /// Up to `limit` imports with ids above `after`.
    pub async fn import_states(&self, after: Id, limit: i64) -> Result<Vec<ImportState>> {
        // An import lets go of its lock only after its last write, so the row is read again once the lock is seen free.
        let bury = sqlx::query(
            "UPDATE imports SET status = 'interrupted', outcome = '{}' WHERE status = 'running' AND id IN (
                SELECT id FROM (SELECT id FROM imports WHERE status = 'running' AND id > $2 ORDER BY id LIMIT $3) running
                WHERE pg_try_advisory_xact_lock_shared($1, id::integer))",
        );
        bury.bind(Lock::RunningImport as i32).bind(after).bind(limit).execute(&self.pool).await?;
        let query = sqlx::query_as(
            "SELECT id, namespace, to_json(started_at) #>> '{}', to_json(status), outcome, number
             FROM imports LEFT JOIN changes USING (txn) WHERE id > $1 ORDER BY id LIMIT $2",
        );
        let rows = query.bind(after).bind(limit).fetch_all(&self.pool).await?.into_iter();
        Ok(rows
            .map(|(id, namespace, started_at, Json(status), Json(outcome), change)| ImportState {
                id,
                namespace,
                started_at,
                status,
                outcome,
                change,
            })
            .collect())
    }
}
