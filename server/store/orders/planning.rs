//! Reads what a change order is about, and plans it.

use foldhash::HashMap;
use serde_json::Value;
use sha2::{Digest, Sha256};

use crate::model::{ChangeOrder, ConfigurationDesign, Id, Kind, Records};
use crate::store::{Result, Write, off_executor};
use crate::structure::orders::{self, Age, Plan, Situation};

pub struct PlannedOrder {
    pub id: Id,
    pub order: ChangeOrder,
    /// All that the plan names.
    pub records: Records,
    pub plan: Plan,
    /// Equal digests mean that the order does just the same.
    pub digest: String,
    /// Of the versions that are revised.
    pub(super) parts: Records,
    /// The designs that drafts take over, each with the carrier that it is to be written over.
    pub(super) designs: Vec<(Option<Id>, ConfigurationDesign)>,
}

impl PlannedOrder {
    /// For each top, each definition of its new version, after the one of the same view in the old.
    pub(super) fn top_definitions(&self) -> Vec<Vec<(Option<Id>, Id)>> {
        let mut by_version: HashMap<Id, Vec<(Id, &str)>> = HashMap::default();
        self.records
            .definitions
            .iter()
            .for_each(|(id, each)| by_version.entry(each.version_id).or_default().push((id, &each.view)));
        let of = |version_id: Option<Id>| version_id.and_then(|id| by_version.get(&id)).into_iter().flatten();
        let pairs = |top: &orders::Top| {
            let old = |view| of(top.from).find(|(_, other)| *other == view).map(|(id, _)| *id);
            of(Some(top.to)).map(|(id, view)| (old(*view), *id)).collect()
        };
        self.plan.tops.iter().map(pairs).collect()
    }
}

impl Write {
    pub async fn plan_order(&mut self, id: Id) -> Result<PlannedOrder> {
        let mut records = Records::default();
        records.table_mut(Kind::ChangeOrder).put(id, self.get(Kind::ChangeOrder, id).await?.record);
        let order = records.change_orders[id].clone();
        let drafts = self.load_drafts(&order, &mut records).await?;
        self.load_all_versions(&mut records).await?;
        let (ages, made) = (self.ages(&records.table(Kind::Version).ids()).await?, self.order_made(id).await?);
        self.load_above(&order, &drafts, &mut records).await?;
        let (order, records, plan) = off_executor(move || {
            let plan = orders::plan(&Situation {
                order_id: id,
                order: &order,
                drafts: &drafts,
                records: &records,
                ages: &ages,
                made,
            });
            (order, records, plan)
        })
        .await;
        let parts = self.load_parts(&plan.revised.keys().copied().collect::<Vec<_>>()).await?;
        let drafts = self.load_parts(&plan.released.keys().copied().collect::<Vec<_>>()).await?;
        let designs = self.designs_to_take_over(&order, &plan, &drafts).await?;
        let mut planned = PlannedOrder { id, order, records, plan, digest: String::new(), parts, designs };
        Ok(off_executor(move || {
            planned.digest = digest(&mut planned, drafts);
            planned
        })
        .await)
    }

    /// The drafts that the order names, and those that they will use.
    async fn load_drafts(&mut self, order: &ChangeOrder, records: &mut Records) -> Result<Vec<Id>> {
        self.load_references(records).await?;
        let coming = order.replacements.iter().map(|each| records.definitions[each.to_id].version_id);
        let named: Vec<Id> = order.version_ids.iter().copied().chain(coming).collect();
        let going: Vec<Id> = order.replacements.iter().map(|each| each.from_id).collect();
        let below = self.unreleased_below(&named, &going).await?;
        let drafts: Vec<Id> = below.into_iter().filter_map(|(id, is_draft)| is_draft.then_some(id)).collect();
        self.load_by(Kind::Version, "id", &drafts, records).await?;
        Ok(drafts)
    }

    /// Adds what `records` refer to, and every version of those products with its definitions.
    async fn load_all_versions(&mut self, records: &mut Records) -> Result<()> {
        self.load_references(records).await?;
        self.load_attached(Kind::Version, "product_id", records).await?;
        self.load_attached(Kind::Definition, "version_id", records).await
    }

    async fn ages(&mut self, version_ids: &[Id]) -> Result<HashMap<Id, Age>> {
        let query = sqlx::query_as(
            "SELECT id, min(number), min(number) FILTER (WHERE state <> 'draft') FROM (
                SELECT id, txn, state FROM versions WHERE id = ANY($1)
                UNION ALL SELECT id, txn, state FROM history.versions WHERE id = ANY($1)) states
            JOIN changes USING (txn) GROUP BY id",
        );
        let rows: Vec<(Id, i64, Option<i64>)> = query.bind(version_ids).fetch_all(self.connection()).await?;
        Ok(rows.into_iter().map(|(id, made, frozen)| (id, Age { made, frozen })).collect())
    }

    async fn order_made(&mut self, id: Id) -> Result<i64> {
        let query = sqlx::query_scalar(
            "SELECT min(number) FROM changes WHERE txn IN (
                SELECT txn FROM change_orders WHERE id = $1 UNION ALL SELECT txn FROM history.change_orders WHERE id = $1)",
        );
        Ok(query.bind(id).fetch_one(self.connection()).await?)
    }

    /// Adds the steps that lead down to what the order replaces, and to the drafts that it releases.
    async fn load_above(&mut self, order: &ChangeOrder, drafts: &[Id], records: &mut Records) -> Result<()> {
        let products: Vec<Id> = order.version_ids.iter().map(|id| records.versions[*id].product_id).collect();
        let succeeded = records.versions.iter().filter(|(_, version)| products.contains(&version.product_id));
        let replaced = order.replacements.iter().map(|each| records.definitions[each.from_id].version_id);
        let starts: Vec<Id> = succeeded.map(|(id, _)| id).chain(replaced).chain(drafts.iter().copied()).collect();
        let above = sqlx::query(
            "WITH RECURSIVE above(id) AS (
                SELECT unnest($1::bigint[])
                UNION
                SELECT up.version_id FROM above, LATERAL (
                    SELECT parent.version_id FROM definitions child CROSS JOIN LATERAL (
                        SELECT parent_id FROM usages WHERE child_id = child.id AND kind <> 'higher'
                        UNION ALL
                        SELECT related_id FROM definition_relationships WHERE relating_id = child.id AND is_definition_usage
                        OFFSET 0) step
                    JOIN definitions parent ON parent.id = step.parent_id WHERE child.version_id = above.id OFFSET 0) up)
            SELECT id FROM above",
        );
        let above = self.ids(above.bind(starts)).await?;
        let definitions = self.load_by(Kind::Definition, "version_id", &above, records).await?;
        let usages = self.select(Kind::Usage, "child_id = ANY($1) AND kind <> 'higher'").bind(&definitions);
        self.load(Kind::Usage, usages, records).await?;
        let links = self.select(Kind::DefinitionRelationship, "relating_id = ANY($1) AND is_definition_usage");
        self.load(Kind::DefinitionRelationship, links.bind(&definitions), records).await?;
        self.load_all_versions(records).await
    }

    /// A draft that was not made by revising, and that is the design of no item, takes over its predecessor's.
    async fn designs_to_take_over(
        &mut self,
        order: &ChangeOrder,
        plan: &Plan,
        drafts: &Records,
    ) -> Result<Vec<(Option<Id>, ConfigurationDesign)>> {
        let own_designs = |draft: Id| {
            drafts.configuration_designs.iter().filter(move |(_, each)| drafts.version_of_design(each) == Some(draft))
        };
        let heirs = order
            .version_ids
            .iter()
            .filter(|draft| own_designs(**draft).all(|(_, each)| each.only_carries_effectivities));
        let heirs: HashMap<Id, Id> = heirs.filter_map(|draft| Some(((*plan.released.get(draft)?)?, *draft))).collect();
        let mut old = Records::default();
        self.load_by(Kind::Version, "id", &heirs.keys().copied().collect::<Vec<_>>(), &mut old).await?;
        for (kind, field) in [
            (Kind::Definition, "version_id"),
            (Kind::ConfigurationDesign, "version_id"),
            (Kind::ConfigurationDesign, "definition_id"),
        ] {
            self.load_attached(kind, field, &mut old).await?;
        }
        let take_over = |(_, design): (Id, &ConfigurationDesign)| {
            let draft = heirs[&old.version_of_design(design)?];
            let same_view = |id: Id| {
                let mut views = drafts.definitions.iter();
                views
                    .find(|(_, each)| each.version_id == draft && each.view == old.definitions[id].view)
                    .map(|(id, _)| id)
            };
            let (definition_id, version_id) = match design.definition_id {
                Some(id) => (Some(same_view(id)?), None),
                None => (None, Some(draft)),
            };
            let new = ConfigurationDesign { definition_id, version_id, ..design.clone() };
            let is_same = |other: &ConfigurationDesign| {
                (other.configuration_item_id, other.target()) == (new.configuration_item_id, new.target())
            };
            Some((own_designs(draft).find(|(_, other)| is_same(other)).map(|(id, _)| id), new))
        };
        Ok(old
            .configuration_designs
            .iter()
            .filter(|(_, each)| !each.only_carries_effectivities)
            .filter_map(take_over)
            .collect())
    }
}

/// Of the plan, of the content of every version that it copies or releases, and of the products that it names.
fn digest(PlannedOrder { order, records, plan, parts, designs, .. }: &mut PlannedOrder, mut drafts: Records) -> String {
    let mut hasher = Sha256::new();
    let Plan { revised, released, moves, tops, cut_ins, left, faults } = &*plan;
    let stated = order.what_it_does();
    let left: Vec<_> = left.iter().map(|id| (id, records.versions[*id].state)).collect();
    hasher.update(format!("{:?}", (stated, revised, released, moves, tops, cut_ins, left, faults.len(), designs)));
    let named = moves
        .values()
        .map(|id| records.definitions[*id].version_id)
        .chain(revised.keys().chain(released.keys()).copied());
    for version in named.map(|id| &records.versions[id]) {
        let product = &records.products[version.product_id];
        hasher.update(format!(
            "{:?}",
            (&product.number, &product.namespace, product.kind, product.unit.symbol(), version.state)
        ));
    }
    for content in [parts, &mut drafts] {
        for &kind in Kind::ALL {
            content.table_mut(kind).for_each(|id, record| {
                let values: Value = record.values().into_iter().map(|(_, value)| value).collect();
                hasher.update(format!("{} {id} {values}", kind.table()));
            });
        }
    }
    hasher.finalize()[..16].iter().map(|byte| format!("{byte:02x}")).collect()
}
