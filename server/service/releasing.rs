//! Releasing a version, making it obsolete, revising it, and copying it as a new product.

use serde::{Deserialize, Serialize};
use utoipa::ToSchema;

use super::problem::Result;
use super::records::{self, ShownRecord};
use super::writing::UseCase;
use crate::model::{CutIn, DEFAULT_VIEW, Id, Kind, Product, Records, State, Version};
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
        let new_id = write.revise(self.version_id, self.revision.clone()).await?;
        Ok(RevisedVersion {
            version: records::read(write, Kind::Version, new_id).await?,
            definition_id: main_view(write, new_id).await?,
        })
    }
}

async fn main_view(write: &mut Write, version_id: Id) -> Result<Option<Id>> {
    let mut views = Records::default();
    write.load_by(Kind::Definition, "version_id", &[version_id], &mut views).await?;
    Ok(views.definitions.iter().min_by_key(|(_, definition)| definition.view != DEFAULT_VIEW).map(|(id, _)| id))
}

/// A new product with the structure, properties and files of a version. Offers stay with the old product.
#[derive(Deserialize, ToSchema)]
#[serde(deny_unknown_fields)]
pub struct CopyAs {
    /// Of the new product.
    number: String,
    /// That of the old product unless stated, like the next.
    name: Option<String>,
    namespace: Option<String>,
    /// `A` unless stated.
    revision: Option<String>,
    /// Why; kept with the change.
    pub message: Option<String>,
}

pub struct CopyVersion(pub Id, pub CopyAs);

#[derive(Serialize, ToSchema)]
pub struct CopiedVersion {
    #[serde(flatten)]
    #[schema(value_type = Product)]
    pub product: ShownRecord,
    version_id: Id,
    /// Of its `design` definition, or else of its first.
    definition_id: Option<Id>,
}

impl UseCase for CopyVersion {
    type Outcome = CopiedVersion;

    async fn run(&self, write: &mut Write) -> Result<CopiedVersion> {
        let (Self(old_id, CopyAs { number, name, namespace, revision, .. }), mut records) = (self, Records::default());
        records.table_mut(Kind::Version).put(*old_id, write.get(Kind::Version, *old_id).await?.record);
        write.load_references(&mut records).await?;
        let old = records.products[records.versions[*old_id].product_id].clone();
        let (name, namespace) = (name.clone().unwrap_or(old.name), namespace.clone().unwrap_or(old.namespace));
        let product =
            write.insert(Kind::Product, Box::new(Product { number: number.clone(), name, namespace, ..old })).await?;
        let version_id = write.copy_version(*old_id, product.id, revision.as_deref().unwrap_or("A").to_owned()).await?;
        let definition_id = main_view(write, version_id).await?;
        Ok(CopiedVersion { product: records::show(write, Kind::Product, product).await?, version_id, definition_id })
    }
}
