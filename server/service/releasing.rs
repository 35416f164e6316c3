//! Releasing a version, making it obsolete, and revising it.

use serde::Serialize;
use utoipa::ToSchema;

use super::problem::Result;
use super::records::{self, ShownRecord};
use super::writing::UseCase;
use crate::model::{CutIn, DEFAULT_VIEW, Id, Kind, Records, State, Version};
use crate::store::Write;

pub struct Release {
    pub version_id: Id,
    /// Whether all drafts that it uses are released with it.
    pub cascade: bool,
    pub in_force_from: Option<CutIn>,
}

#[derive(Serialize, ToSchema)]
pub struct ReleasedVersion {
    #[serde(flatten)]
    #[schema(value_type = Version)]
    pub version: ShownRecord,
    /// The ids of all versions that were released.
    released: Vec<Id>,
}

impl UseCase for Release {
    type Outcome = ReleasedVersion;

    async fn run(&self, write: &mut Write) -> Result<ReleasedVersion> {
        let released = write.release(self.version_id, self.cascade).await?;
        if let Some(cut_in) = &self.in_force_from {
            let mut version = write.get_for_update(Kind::Version, self.version_id).await?.record;
            let stated = version.downcast().map(|version: &mut Version| version.in_force_from.replace(cut_in.clone()));
            if stated.flatten().as_ref() != Some(cut_in) {
                write.update(Kind::Version, self.version_id, version).await?;
            }
        }
        Ok(ReleasedVersion { version: records::read(write, Kind::Version, self.version_id).await?, released })
    }
}

pub struct MakeObsolete {
    pub version_id: Id,
}

#[derive(Serialize, ToSchema)]
pub struct ObsoleteVersion {
    #[serde(flatten)]
    #[schema(value_type = Version)]
    pub version: ShownRecord,
}

impl UseCase for MakeObsolete {
    type Outcome = ObsoleteVersion;

    async fn run(&self, write: &mut Write) -> Result<ObsoleteVersion> {
        write.set_state(&[self.version_id], State::Obsolete).await?;
        Ok(ObsoleteVersion { version: records::read(write, Kind::Version, self.version_id).await? })
    }
}

pub struct Revise {
    pub version_id: Id,
    /// Of the new version.
    pub revision: String,
}

#[derive(Serialize, ToSchema)]
pub struct RevisedVersion {
    #[serde(flatten)]
    #[schema(value_type = Version)]
    pub version: ShownRecord,
    /// Of its `design` definition, or else of its first.
    definition_id: Option<Id>,
}

impl UseCase for Revise {
    type Outcome = RevisedVersion;

    async fn run(&self, write: &mut Write) -> Result<RevisedVersion> {
        write.get(Kind::Version, self.version_id).await?;
        let (new_id, mut copies) = (write.revise(self.version_id, self.revision.clone()).await?, Records::default());
        write.load_by(Kind::Definition, "version_id", &[new_id], &mut copies).await?;
        let design = copies.definitions.iter().min_by_key(|(_, definition)| definition.view != DEFAULT_VIEW);
        let definition_id = design.map(|(id, _)| id);
        Ok(RevisedVersion { version: records::read(write, Kind::Version, new_id).await?, definition_id })
    }
}
