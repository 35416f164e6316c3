//! An import as a job: its turn, its transaction, its dry run, and its record afterwards.

use std::sync::Arc;

use serde::Serialize;
use serde_json::Value;
use tokio::sync::Semaphore;
use utoipa::ToSchema;

use super::comparing::{self, Diff};
use super::problem::{Document, Problem, Result, Status};
use super::writing::{Receipt, Transaction, Writer, retrying};
use crate::budget;
use crate::exchange::{Blob, Report};
use crate::model::{Id, Kind};
use crate::store::{
    Change, ImportOptions, ImportState, ImportStatus, ImportWatch, Progress, ReadFiles, Running, SourceFile, Store,
    Write,
};

/// How many roots a dry run compares with what is stored.
const MAX_DIFFS: usize = 20;

/// An import. Once it is done it has the fields of the report.
#[derive(Serialize, ToSchema)]
pub struct Import {
    /// Null for a dry run that is not in the background.
    #[schema(required)]
    pub id: Option<Id>,
    #[schema(inline)]
    pub status: ImportStatus,
    /// As it was stored, perhaps by an earlier release.
    #[serde(flatten)]
    #[schema(inline, value_type = Outcome)]
    outcome: Value,
    /// Not in the answer to the upload itself, like the two that follow.
    #[serde(skip_serializing_if = "Option::is_none")]
    namespace: Option<String>,
    #[serde(skip_serializing_if = "Option::is_none")]
    started_at: Option<String>,
    /// Null if it changed nothing.
    #[serde(skip_serializing_if = "Option::is_none")]
    #[schema(value_type = Option<i64>)]
    change: Option<Option<Change>>,
}

#[derive(Serialize, ToSchema)]
#[serde(untagged)]
enum Outcome {
    Running(#[schema(inline)] Running),
    Done {
        #[serde(flatten)]
        #[schema(inline)]
        report: Box<Report>,
        #[serde(skip_serializing_if = "Option::is_none")]
        dry_run: Option<bool>,
        /// In a dry run: for each root that differs from a stored one.
        #[serde(skip_serializing_if = "Option::is_none")]
        #[schema(value_type = Option<Vec<Diff>>)]
        diff: Option<Vec<Value>>,
    },
    Failed {
        problem: Box<Document>,
    },
}

impl Outcome {
    fn to_stored(&self) -> Value {
        serde_json::to_value(self).expect("a report has only string keys")
    }
}

impl Import {
    fn new(id: Option<Id>, status: ImportStatus, outcome: Value) -> Self {
        Self { id, status, outcome, namespace: None, started_at: None, change: None }
    }

    /// Of files that were only read, with no database.
    pub fn checked(report: Report) -> Self {
        let outcome = Outcome::Done { report: Box::new(report), dry_run: None, diff: None };
        Self::new(None, ImportStatus::Done, outcome.to_stored())
    }
}

impl From<ImportState> for Import {
    fn from(ImportState { id, namespace, started_at, status, mut outcome, change }: ImportState) -> Self {
        if status == ImportStatus::Interrupted {
            let detail =
                "The server or the database stopped during this import. Nothing of it was stored; send it again.";
            let problem = Problem::new(Status::ServiceUnavailable, "import_interrupted", detail).0;
            outcome = Outcome::Failed { problem }.to_stored();
        }
        let (namespace, started_at) = (Some(namespace), Some(started_at));
        Self { id: Some(id), status, outcome, namespace, started_at, change: Some(change) }
    }
}

/// The places of the imports that a server runs at once.
pub struct Turns {
    free: Arc<Semaphore>,
    most: u32,
}

impl Turns {
    pub fn new(most: u32) -> Self {
        Self { free: Arc::new(Semaphore::new(most as usize)), most }
    }

    /// The turn is kept for as long as its progress is.
    pub fn take(&self) -> Result<Progress> {
        let turn = self.free.clone().try_acquire_owned().map_err(|_| {
            let detail = format!("This server runs {} imports at once. Try again when one has ended.", self.most);
            Problem::new(Status::TooManyRequests, "too_many_imports", detail)
        })?;
        let progress = Progress::new(turn);
        progress.start("waiting", 0);
        Ok(progress)
    }

    pub fn taken(&self) -> usize {
        self.most as usize - self.free.available_permits()
    }

    /// Those of imports in the background too.
    pub async fn all_ended(&self) {
        _ = self.free.acquire_many(self.most).await;
    }
}

pub struct ImportJob {
    pub writer: Writer,
    pub files: Vec<SourceFile>,
    pub options: ImportOptions,
    pub progress: Progress,
}

impl ImportJob {
    /// What `present` makes of the import is kept for a repeat of the request.
    pub async fn run<A: Serialize>(&self, present: fn(Import) -> A) -> Result<Receipt<A>> {
        retrying(|| self.attempt(None, present)).await
    }

    /// Records it as running, and goes on in the background.
    pub async fn start<A: Serialize>(self, present: fn(Import) -> A) -> Result<Receipt<A>> {
        let mut write = match self.writer.begin().await? {
            Transaction::Open(write) => write,
            Transaction::Answered(receipt) => return Ok(receipt),
        };
        let id = write.open_import(&self.options.read.namespace, &self.progress).await?;
        let watch = self.writer.store.watch_import(id).await?;
        let running = Outcome::Running(self.progress.running()).to_stored();
        let receipt =
            self.writer.commit(*write, present(Import::new(Some(id), ImportStatus::Running, running))).await?;
        let job = Self { writer: self.writer.without_key(), ..self };
        tokio::spawn(tracing::Instrument::in_current_span(job.run_watched(id, watch)));
        Ok(receipt)
    }

    /// `id` is that of an import that is recorded as running.
    async fn attempt<A: Serialize>(&self, id: Option<Id>, present: fn(Import) -> A) -> Result<Receipt<A>> {
        let Self { writer, files, options, progress } = self;
        let read_files = ReadFiles::read(files, options, progress).await?;
        let mut write = match writer.begin().await? {
            Transaction::Open(write) => write,
            Transaction::Answered(receipt) => return Ok(receipt),
        };
        let report = Box::new(write.import(read_files, options, progress).await?);
        if options.dry_run {
            let outcome = self.preview(report, &mut write).await?.to_stored();
            return Ok(Receipt::Previewed(present(Import::new(id, ImportStatus::Done, outcome))));
        }
        let outcome = Outcome::Done { report, dry_run: Some(false), diff: None }.to_stored();
        progress.start("committing", 0);
        let id = match id {
            Some(id) => id,
            None => write.open_import(&options.read.namespace, progress).await?,
        };
        write.close_import(id, &outcome, files).await?;
        writer.commit(*write, present(Import::new(Some(id), ImportStatus::Done, outcome))).await
    }

    async fn preview(&self, mut report: Box<Report>, write: &mut Write) -> Result<Outcome> {
        write.check().await?;
        let differing: Vec<_> =
            report.roots.iter().filter_map(|root| root.predecessor.zip(root.definition_id)).collect();
        let mut diffs = Vec::new();
        for (stored, imported) in differing.into_iter().take(MAX_DIFFS) {
            let mut committed = self.writer.store.read().await?;
            // In a dry run of several files, what one differs from may itself be uncommitted.
            if committed.get(Kind::Definition, stored).await.is_ok() {
                diffs.push(comparing::preview((&mut committed, stored), (write, imported)).await?);
            }
        }
        report.roots.iter_mut().filter(|root| root.is_new).for_each(|root| root.definition_id = None);
        Ok(Outcome::Done { report, dry_run: Some(true), diff: Some(diffs) })
    }

    async fn run_watched(self, id: Id, mut watch: ImportWatch) {
        let attempts = async { budget::metered(retrying(|| self.attempt(Some(id), |import| import))).await? };
        let ended = match watch.follow(&self.progress, attempts).await {
            Ok(Receipt::Previewed(import)) => watch.end(ImportStatus::Done, &import.outcome).await,
            Ok(Receipt::Committed { .. } | Receipt::Repeated { .. }) => Ok(()),
            Err(Problem(problem)) => watch.end(ImportStatus::Failed, &Outcome::Failed { problem }.to_stored()).await,
        };
        if let Err(error) = ended {
            tracing::warn!(%error, id, "the end of an import could not be recorded, so it will show as interrupted");
        }
    }
}

/// The files of an import as they were sent, or only those of one name. There is at least one.
pub async fn sources(store: &Store, import_id: Id, wanted: Option<&str>) -> Result<Vec<Blob>> {
    let (mut reader, mut files) = (store.read().await?, Vec::new());
    for (name, digest) in reader.import_files(import_id).await? {
        if wanted.is_none() || wanted == name.as_deref() {
            files.push(reader.source(name, &digest).await?);
        }
    }
    if files.is_empty() {
        return Err(Problem::not_found("There is no such source. Only an import that is done keeps its files."));
    }
    Ok(files)
}
