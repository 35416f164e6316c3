//! Putting one definition in place of another.

use std::collections::BTreeMap;

use serde::Serialize;
use utoipa::ToSchema;

use super::problem::Result;
use super::writing::{UseCase, Writer};
use crate::model::{FieldError, Id, Kind, Records, State, Violation};
use crate::store::{self, ReplacementPlan, Write};

pub struct Replace {
    pub from_id: Id,
    pub to_id: Id,
    /// Only in this definition and below it.
    pub root_id: Option<Id>,
    /// Whether released and obsolete assemblies are left as they are. If not, the commit refuses them by name.
    pub skip_released: bool,
}

#[derive(Serialize, ToSchema)]
struct Assembly {
    definition_id: Id,
    number: String,
    revision: String,
    #[schema(inline)]
    state: State,
    /// Its usages of the old definition.
    #[serde(skip_serializing_if = "Vec::is_empty")]
    usage_ids: Vec<Id>,
}

#[derive(Serialize, ToSchema)]
pub struct Replaced {
    dry_run: bool,
    /// Those that change.
    assemblies: Vec<Assembly>,
    /// The top-level products above those.
    tops: Vec<Assembly>,
    /// Released and obsolete assemblies that use the old definition. They stand in the way unless `skip_released`.
    released: Vec<Assembly>,
    /// In a dry run: the other rules that the replacement would break.
    violations: Vec<Violation>,
}

impl Replace {
    /// What it would do, and the rules that it would break. Nothing is stored.
    pub async fn preview(self, writer: &Writer) -> Result<Replaced> {
        let mut write = writer.begin_unkeyed().await?;
        let outcome = Self { skip_released: true, ..self }.run(&mut write).await?;
        let violations = match write.check().await {
            Err(store::Error::Rules(violations)) => violations,
            other => other.map(|()| Vec::new())?,
        };
        Ok(Replaced { dry_run: true, violations, ..outcome })
    }

    async fn check_ends(&self, write: &mut Write) -> Result<()> {
        if self.from_id == self.to_id {
            return Err(FieldError::new("to_id", "must differ from `from_id`").into());
        }
        for (field, id) in [("from_id", Some(self.from_id)), ("to_id", Some(self.to_id)), ("root_id", self.root_id)] {
            if let Some(id) = id {
                write.get_referenced(Kind::Definition, id, field).await?;
            }
        }
        Ok(())
    }
}

impl UseCase for Replace {
    type Outcome = Replaced;

    async fn run(&self, write: &mut Write) -> Result<Replaced> {
        self.check_ends(write).await?;
        let ReplacementPlan { records, usages, frozen, tops } =
            write.plan_replacement(self.from_id, self.root_id).await?;
        let changed: Vec<Id> =
            usages.iter().copied().filter(|id| !(self.skip_released && frozen.contains(id))).collect();
        write.replace_child(&changed, &records, self.to_id).await?;

        let mut by_parent: BTreeMap<Id, Vec<Id>> = BTreeMap::new();
        for (id, usage) in usages.iter().filter_map(|id| Some((*id, records.usages.get(*id)?))) {
            by_parent.entry(usage.parent_id).or_default().push(id);
        }
        let users = by_parent.into_iter().filter_map(|(id, usage_ids)| Assembly::of(&records, id, usage_ids));
        let (assemblies, released) = users.partition(|each| each.state == State::Draft);
        let tops = tops.into_iter().filter_map(|id| Assembly::of(&records, id, Vec::new())).collect();
        Ok(Replaced { dry_run: false, assemblies, tops, released, violations: Vec::new() })
    }
}

impl Assembly {
    fn of(records: &Records, definition_id: Id, usage_ids: Vec<Id>) -> Option<Self> {
        let version = records.versions.get(records.definitions.get(definition_id)?.version_id)?;
        let (number, revision) = (records.part_number(definition_id), version.revision.clone());
        Some(Self { definition_id, number, revision, state: version.state, usage_ids })
    }
}
