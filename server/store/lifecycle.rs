//! Releasing, revising and replacing. The rules of each are judged at the commit, as for any write.

use foldhash::{HashMap, HashSet};

use super::{Error, Progress, Result, Write};
use crate::exchange::{Additions, PARTS_OF_A_VERSION, revise};
use crate::model::{Breach, CARRIER_NAME, Id, Kind, Records, State, UsageKind, rules};

/// So many versions take some tens of milliseconds to check.
const LARGE_RELEASE: usize = 1000;

/// What a replacement touches.
#[derive(Default)]
pub struct ReplacementPlan {
    /// The usages of the old definition, with the records that they refer to.
    pub records: Records,
    pub usages: Vec<Id>,
    /// Those of them whose parent is released or obsolete.
    pub frozen: HashSet<Id>,
    /// The definitions above the others that nothing uses.
    pub tops: Vec<Id>,
}

impl Write {
    /// Some versions, and those that their drafts use through drafts and that are not released, each with whether it is
    /// a draft. Usages of the definitions `left_out` are not followed.
    pub(super) async fn unreleased_below(&mut self, version_ids: &[Id], left_out: &[Id]) -> Result<Vec<(Id, bool)>> {
        let below = sqlx::query_as(
            "WITH RECURSIVE below(id, state) AS (
                SELECT id, state FROM versions WHERE id = ANY($1)
                UNION
                SELECT used.* FROM below, LATERAL (
                    SELECT v.id, v.state FROM definitions parent CROSS JOIN LATERAL (
                        SELECT child_id FROM usages WHERE parent_id = parent.id
                        UNION ALL
                        SELECT relating_id FROM definition_relationships WHERE related_id = parent.id AND is_definition_usage) u
                    JOIN definitions child ON child.id = u.child_id JOIN versions v ON v.id = child.version_id
                    WHERE parent.version_id = below.id AND below.state = 'draft' AND v.state <> 'released'
                        AND child.id <> ALL($2) OFFSET 0) used)
            SELECT id, state = 'draft' FROM below ORDER BY id",
        );
        Ok(below.bind(version_ids).bind(left_out).fetch_all(self.connection()).await?)
    }

    /// Gives the versions that it released. Without `cascade`, all that stands in the way is named, from all levels.
    pub async fn release(&mut self, version_id: Id, cascade: bool) -> Result<Vec<Id>> {
        let below = self.unreleased_below(&[version_id], &[]).await?;
        let obstacle = |(id, is_draft): &(Id, bool)| {
            let why = if *is_draft {
                "it is used and is not released; release it first, or with `cascade`"
            } else {
                "it is used and is obsolete"
            };
            (*id != version_id && !(cascade && *is_draft))
                .then(|| Breach::new(&rules::RELEASE_COMPLETE, Kind::Version, *id).because(why))
        };
        let obstacles: Vec<Breach> = below.iter().filter_map(obstacle).collect();
        if !obstacles.is_empty() {
            return Err(Error::Rules(self.explain(&obstacles, Records::default()).await?));
        }
        self.set_state(&below.into_iter().map(|(id, _)| id).collect::<Vec<_>>(), State::Released).await
    }

    /// Gives the versions that were in another state.
    pub async fn set_state(&mut self, version_ids: &[Id], state: State) -> Result<Vec<Id>> {
        let update = sqlx::query("UPDATE versions SET state = $2 WHERE id = ANY($1) AND state <> $2 RETURNING id");
        let mut changed = self.ids(update.bind(version_ids).bind(state.name())).await?;
        changed.sort_unstable();
        self.may_have_released |= state == State::Released;
        self.is_large_release |= state == State::Released && changed.len() > LARGE_RELEASE;
        self.note(Kind::Version, super::Action::Updated, &changed);
        Ok(changed)
    }

    /// Versions with all that belongs to them.
    pub(super) async fn load_parts(&mut self, version_ids: &[Id]) -> Result<Records> {
        let mut parts = Records::default();
        self.load_by(Kind::Version, "id", version_ids, &mut parts).await?;
        for (kind, field) in PARTS_OF_A_VERSION {
            self.load_attached(*kind, field, &mut parts).await?;
        }
        Ok(parts)
    }

    /// New drafts of the versions in `parts`, which are not stored yet. `revisions` has the revision of each.
    pub(super) async fn copy_parts(&mut self, parts: Records, revisions: &HashMap<Id, String>) -> Result<Additions> {
        let mut context = Records { effectivities: parts.effectivities.clone(), ..Records::default() };
        self.load_references(&mut context).await?;
        Ok(revise(parts, &context, revisions))
    }

    /// Gives the new version.
    pub async fn revise(&mut self, version_id: Id, revision: String) -> Result<Id> {
        let parts = self.load_parts(&[version_id]).await?;
        let copy = self.copy_parts(parts, &HashMap::from_iter([(version_id, revision)])).await?;
        let new_id = self.create_version(copy, version_id, None).await?;
        self.successors.push(new_id);
        Ok(new_id)
    }

    /// The same, but that the new version is of another product, and so the design of no item.
    pub async fn copy_version(&mut self, version_id: Id, product_id: Id, revision: String) -> Result<Id> {
        let mut parts = self.load_parts(&[version_id]).await?;
        parts.configuration_designs = Default::default();
        let mut copy = self.copy_parts(parts, &HashMap::from_iter([(version_id, revision)])).await?;
        for (_, design) in copy.records.configuration_designs.iter_mut() {
            (design.only_carries_effectivities, design.name) = (true, CARRIER_NAME.to_owned());
        }
        self.create_version(copy, version_id, Some(product_id)).await
    }

    async fn create_version(&mut self, mut copy: Additions, local_id: Id, product_id: Option<Id>) -> Result<Id> {
        // On its own, so that a revision in use is refused as it is anywhere else.
        let mut version = copy.records.versions.get(local_id).cloned().ok_or(Error::Raced)?;
        version.product_id = product_id.unwrap_or(version.product_id);
        let new_id = self.insert(Kind::Version, Box::new(version)).await?.id;
        copy.mark_stored(Kind::Version, local_id, new_id);
        self.create_all(copy, &Progress::default()).await?;
        Ok(new_id)
    }

    /// Finds the usages of `old`, everywhere or below `root`.
    pub async fn plan_replacement(&mut self, old: Id, root: Option<Id>) -> Result<ReplacementPlan> {
        let mut plan = ReplacementPlan::default();
        let records = &mut plan.records;
        self.load_by(Kind::Usage, "child_id", &[old], records).await?;
        if let Some(root) = root {
            let below: HashSet<Id> = self.walk(&[root], false, None).await?.into_iter().collect();
            let inside: HashSet<Id> = records
                .usages
                .iter()
                .filter(|(_, usage)| below.contains(&usage.parent_id) && usage.kind != UsageKind::Higher)
                .map(|(id, _)| id)
                .collect();
            // A higher usage has the child of its next usage, wherever it starts.
            let wanted: HashSet<Id> = records
                .usages
                .iter()
                .filter(|(id, usage)| inside.contains(&usage.next_usage_id.unwrap_or(*id)))
                .map(|(id, _)| id)
                .collect();
            records.table_mut(Kind::Usage).retain(&mut |id, _| wanted.contains(id));
        }
        let found = records.table(Kind::Usage).ids();
        self.load_references(records).await?;
        let parent_of = |id: &Id| Some(records.usages.get(*id)?.parent_id);
        let state_of = |id: &Id| Some(records.versions.get(records.definitions.get(parent_of(id)?)?.version_id)?.state);
        // A draft's higher usage into a released assembly stays as the usage does that it names.
        let stays =
            |id: &Id| records.usages[*id].next_usage_id.is_some_and(|next| state_of(&next) != Some(State::Draft));
        plan.usages = found.into_iter().filter(|id| !(stays(id) && state_of(id) == Some(State::Draft))).collect();
        plan.frozen = plan.usages.iter().filter(|id| state_of(id) != Some(State::Draft)).copied().collect();

        let above = self
            .walk(
                &plan.usages.iter().filter(|id| !plan.frozen.contains(id)).filter_map(parent_of).collect::<Vec<_>>(),
                true,
                None,
            )
            .await?;
        let tops = sqlx::query(
            "SELECT id FROM unnest($1::bigint[]) above(id) WHERE NOT EXISTS (SELECT FROM usages WHERE child_id = above.id) ORDER BY 1",
        );
        plan.tops = self.ids(tops.bind(above)).await?;
        self.load_by(Kind::Definition, "id", &plan.tops, records).await?;
        self.load_references(records).await?;
        Ok(plan)
    }

    /// Gives `usages` the child `new`.
    pub async fn replace_child(&mut self, usages: &[Id], records: &Records, new: Id) -> Result<()> {
        let direct = usages.iter().filter(|id| records.usages[**id].kind != UsageKind::Higher);
        self.repoint(&direct.map(|id| (*id, new)).collect()).await
    }
}
