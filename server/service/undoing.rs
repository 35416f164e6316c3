//! Undoing a change, or an import.

use serde::Serialize;
use utoipa::ToSchema;

use super::problem::{Problem, Result, Status};
use super::writing::{UseCase, Writer, retrying};
use crate::model::Id;
use crate::store::{Change, ImportStatus, Store, Summary, Write};

pub struct Revert(pub Change);

#[derive(Serialize, ToSchema)]
pub struct Reverted {
    dry_run: bool,
    /// What the new change does, or would do.
    #[serde(flatten)]
    #[schema(inline)]
    summary: Summary,
}

impl Revert {
    pub async fn of_import(store: &Store, id: Id) -> Result<Self> {
        let import = store.import_state(id).await?;
        let why = if import.status == ImportStatus::Running { "is still running" } else { "changed nothing" };
        let nothing = || {
            Problem::new(Status::Conflict, "not_revertible", format!("Import {id} {why}, so there is nothing to undo."))
        };
        import.change.map(Self).ok_or_else(nothing)
    }

    /// Nothing is stored. It is refused just as the real one would be.
    pub async fn preview(&self, writer: &Writer) -> Result<Reverted> {
        retrying(|| async {
            let mut write = writer.begin_unkeyed().await?;
            let outcome = self.run(&mut write).await?;
            write.check().await?;
            Ok(Reverted { dry_run: true, ..outcome })
        })
        .await
    }
}

impl UseCase for Revert {
    type Outcome = Reverted;

    async fn run(&self, write: &mut Write) -> Result<Reverted> {
        write.revert(self.0).await?;
        Ok(Reverted { dry_run: false, summary: write.summary().clone() })
    }
}
