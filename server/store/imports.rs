//! An import: files are read, matched against what is stored, and loaded, all in one transaction.

use std::sync::{Arc, Mutex};
use std::time::Duration;

use serde::{Deserialize, Serialize};
use serde_json::Value;
use sqlx::PgConnection;
use sqlx::types::Json;
use utoipa::ToSchema;

use super::{Change, Error, Lock, Result, SourceFile, Store, Write, blocking};
use crate::exchange::{self, Counts, OnConflict, Outline, Plan, ReadOptions, Report, Roots, Upload};
use crate::model::{Encoded, Id, Kind};

const PROGRESS_INTERVAL: Duration = Duration::from_millis(250);

#[derive(Debug, Clone)]
pub struct ImportOptions {
    pub read: ReadOptions,
    pub on_conflict: OnConflict,
    pub dry_run: bool,
}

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

#[derive(Debug, Clone, Copy, PartialEq, Serialize, Deserialize, ToSchema)]
#[serde(rename_all = "snake_case")]
pub enum ImportStatus {
    Running,
    Done,
    Failed,
    Interrupted,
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
    fn is_abandoned(&self) -> bool {
        Arc::strong_count(&self.stage) == 1
    }

    fn with<T>(&self, change: impl FnOnce(&mut Stage) -> T) -> T {
        change(&mut self.stage.lock().unwrap_or_else(std::sync::PoisonError::into_inner))
    }

    pub fn start(&self, stage: &'static str, total: u64) {
        self.with(|now| *now = Stage { stage, done: 0, total });
    }

    pub(super) fn advance(&self, steps: u64) {
        self.with(|now| now.done += steps);
    }

    fn to_stored(&self) -> String {
        serde_json::to_string(&self.running()).expect("progress has only string keys")
    }

    pub fn running(&self) -> Running {
        Running { progress: self.with(|now| now.clone()) }
    }
}

/// Files that were read and obey the rules.
pub struct Prepared(Vec<(Option<String>, Upload)>);

impl Prepared {
    pub async fn read(sources: &[SourceFile], options: &ImportOptions, progress: &Progress) -> Result<Self> {
        let (blobs, digests): (Vec<_>, Vec<_>) =
            sources.iter().map(|source| (source.blob.clone(), source.digest.clone())).unzip();
        let (options, progress) = (options.clone(), progress.clone());
        blocking(move || {
            let files = exchange::unpack(&blobs, options.read.limits)?;
            progress.start("reading", files.iter().map(|file| file.len() as u64).sum());
            let mut uploads = Vec::new();
            for file in files.into_iter().take_while(|_| !progress.is_abandoned()) {
                let mut upload = exchange::read(&file, &options.read)?;
                upload.set_origin(&digests[file.origin.0], file.origin.1);
                uploads.push((file.name.clone(), upload));
                progress.advance(file.len() as u64);
            }
            Ok(Self(uploads))
        })
        .await
    }
}

impl Write {
    /// Files are taken children first, and a later one is matched against an earlier one as against stored data.
    pub async fn import(&mut self, prepared: Prepared, options: &ImportOptions, progress: &Progress) -> Result<Report> {
        let namespace = &options.read.namespace;
        // Two imports would each find a new part missing and each create it. Other writes do not wait here.
        self.lock(Lock::Namespace, namespace).await?;
        let (mut report, mut roots, mut created) = (Report::default(), Roots::default(), Vec::new());
        let mut differing: foldhash::HashMap<Id, Id> = Default::default();
        let file_count = prepared.0.len() as u64;
        let order = exchange::link_files(&prepared.0);
        let (mut files, mut final_ids): (Vec<_>, foldhash::HashMap<(usize, Id), Id>) =
            (prepared.0.into_iter().map(Some).collect(), Default::default());
        let linked: Vec<(usize, Id)> =
            order.iter().flat_map(|(_, links)| links).map(|(_, file, id)| (*file, *id)).collect();
        for ((position, links), done) in order.into_iter().zip(0..) {
            let Some((name, mut upload)) = files[position].take() else { continue };
            let links: foldhash::HashMap<Id, Id> =
                links.into_iter().filter_map(|(id, file, other)| Some((id, *final_ids.get(&(file, other))?))).collect();
            progress.start("matching", file_count);
            progress.advance(done);
            let stored =
                self.gather_counterparts(&upload.records, namespace, links.values().copied().collect()).await?;
            let policy = options.on_conflict;
            let (mut upload, outline, plan) = blocking(move || {
                let outline = Outline::of(&upload.records);
                let plan = exchange::reconcile(
                    std::mem::take(&mut upload.records),
                    stored,
                    policy,
                    &links,
                    &mut upload.warnings,
                );
                (upload, outline, plan)
            })
            .await;
            let Plan { fresh, matched, removed, rewritten, added_versions, predecessors } = plan?;
            report.add_file(name.as_deref(), &mut upload);
            report.created.add(&Counts::of(&fresh));
            report.added_versions.extend(added_versions);

            for same_kind in removed.chunk_by(|first, second| first.0 == second.0) {
                self.delete(same_kind[0].0, &same_kind.iter().map(|(_, id)| *id).collect::<Vec<_>>()).await?;
            }
            for (id, definition) in rewritten {
                self.update(Kind::Definition, id, Box::new(definition)).await?;
            }
            let fresh_definitions = fresh.table(Kind::Definition).ids();
            let added: Vec<Id> = fresh
                .versions
                .iter()
                .filter(|(_, version)| version.stated_revision.is_some())
                .map(|(id, _)| id)
                .collect();
            let assigned = self.create_all(fresh, progress).await?;
            self.successors.extend(added.into_iter().filter_map(|id| assigned.get(Kind::Version, id)));
            differing.extend(
                predecessors.into_iter().filter_map(|(id, stored)| Some((assigned.get(Kind::Definition, id)?, stored))),
            );
            created.extend(fresh_definitions.into_iter().filter_map(|id| assigned.get(Kind::Definition, id)));
            let final_id =
                |id| matched.get(&(Kind::Definition, id)).copied().or_else(|| assigned.get(Kind::Definition, id));
            final_ids.extend(
                linked.iter().filter(|(file, _)| *file == position).filter_map(|key| Some((*key, final_id(key.1)?))),
            );
            roots.add(outline, |id| final_id(id).unwrap_or_default());
        }
        report.roots = blocking(|| roots.largest_first()).await;
        for (id, root) in report.roots.iter_mut().filter_map(|root| Some((root.definition_id?, root))) {
            root.is_new = created.binary_search(&id).is_ok();
            root.predecessor = differing
                .get(&id)
                .copied()
                .or((!root.is_new && self.altered.contains(&Kind::Definition)).then_some(id));
        }
        self.name_roots(&mut report).await?;
        Ok(report)
    }

    /// A root may have become a new revision, or matched one that an earlier import added.
    async fn name_roots(&mut self, report: &mut Report) -> Result<()> {
        let ids: Vec<Id> = report.roots.iter().filter_map(|root| root.definition_id).collect();
        let query = sqlx::query_as(
            "SELECT d.id, v.revision, (SELECT revision FROM versions WHERE product_id = v.product_id ORDER BY id DESC LIMIT 1)
             FROM definitions d JOIN versions v ON v.id = version_id WHERE d.id = ANY($1)",
        );
        let rows: Vec<(Id, String, String)> = query.bind(ids).fetch_all(self.connection()).await?;
        let mut revisions: foldhash::HashMap<_, _> =
            rows.into_iter().map(|(id, own, newest)| (id, (own, newest))).collect();
        let mut warnings = exchange::Warnings::default();
        for root in &mut report.roots {
            let (own, newest) = root.definition_id.and_then(|id| revisions.remove(&id)).unwrap_or_default();
            if own != newest && !root.is_new {
                warnings.add("not_newest", None, || {
                    format!(
                        "The file is revision {own} of {}, and {newest} is newer. Ask for it by `revision`.",
                        root.number
                    )
                });
            }
            root.revision = own;
        }
        report.add_warnings(None, warnings);
        Ok(())
    }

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
pub struct Watch {
    connection: PgConnection,
    id: Id,
}

impl Store {
    pub async fn watch_import(&self, id: Id) -> Result<Watch> {
        let mut connection = self.pool.acquire().await?.detach();
        sqlx::query("SELECT pg_advisory_lock($1, $2::integer)")
            .bind(Lock::RunningImport as i32)
            .bind(id)
            .execute(&mut connection)
            .await?;
        Ok(Watch { connection, id })
    }
}

impl Watch {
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
