//! What an order would do if it were applied now.

use std::sync::Arc;

use serde::Serialize;
use serde_json::Value;
use utoipa::ToSchema;

use crate::model::{ChangeOrder, CutIn, Id, Kind, Number, OrderState, Records, State, Violation};
use crate::service::comparing::NetChange;
use crate::service::problem::{Problem, Result};
use crate::service::writing::retrying;
use crate::store::{Caller, GraphCache, Outcome, PlannedOrder, Rehearsal, Stamp, off_executor};
use crate::structure::{Comparison, Counting, Explosion, Extent, Filters, Graph, Revisions, Selection, UsageFilter};

#[derive(Serialize, ToSchema)]
pub struct OrderImpact {
    /// Whether an approval holds for just this impact.
    approved: bool,
    /// For an order that was applied, as it was stored at its approval.
    #[serde(flatten)]
    #[schema(inline, value_type = Impact)]
    impact: Value,
}

#[derive(Serialize, ToSchema)]
struct Impact<'r> {
    /// It changes with the order, its drafts and the structure above them. `/approve` takes it.
    digest: &'r str,
    /// The released assemblies that are revised.
    assemblies: Vec<Succession<'r>>,
    /// The drafts that are released.
    released: Vec<Succession<'r>>,
    /// One for each view of each top. Empty while there are violations.
    tops: Vec<TopChange<'r>>,
    /// The assemblies that go on using what is replaced or revised.
    left: Vec<LeftUser<'r>>,
    /// While there is one, the order can be neither approved nor applied.
    violations: &'r [Violation],
}

#[derive(Serialize, ToSchema)]
#[schema(as = ImpactSuccession)]
struct Succession<'r> {
    product_id: Id,
    number: &'r str,
    name: &'r str,
    namespace: &'r str,
    /// Null for a product's first release.
    from_revision: Option<&'r str>,
    to_revision: &'r str,
    in_force_from: Option<&'r CutIn>,
}

#[derive(Serialize, ToSchema)]
#[schema(as = ImpactTop)]
struct TopChange<'r> {
    #[serde(flatten)]
    succession: Succession<'r>,
    /// Of the old revision.
    definition_id: Option<Id>,
    view: &'r str,
    /// The products whose total in one top differs, over all their revisions, and down to the stock.
    totals: Vec<NetChange<'r>>,
}

#[derive(Serialize, ToSchema)]
#[schema(as = ImpactUser)]
struct LeftUser<'r> {
    version_id: Id,
    number: &'r str,
    namespace: &'r str,
    revision: &'r str,
    #[schema(inline)]
    state: State,
    /// Whether it is its product's current version.
    current: bool,
}

pub struct Assessment {
    pub(super) digest: String,
    pub(super) violations: Vec<Violation>,
    pub impact: OrderImpact,
}

impl Assessment {
    pub(super) fn to_stored(&self) -> String {
        self.impact.impact.to_string()
    }
}

/// Nothing is stored.
pub async fn assess(graphs: &Arc<GraphCache>, id: Id, caller: &Caller, newest: Stamp) -> Result<Assessment> {
    retrying(|| async {
        let mut stored = graphs.store().read().await?.get(Kind::ChangeOrder, id).await?;
        if let Some(ChangeOrder {
            state: OrderState::Applied,
            approved_digest: Some(digest),
            approved_impact: Some(impact),
            ..
        }) = stored.record.downcast()
        {
            let impact =
                OrderImpact { approved: true, impact: serde_json::from_str(impact).map_err(Problem::internal)? };
            return Ok(Assessment { digest: digest.clone(), violations: Vec::new(), impact });
        }
        let cached = graphs.current(newest, newest.change).await?;
        let rehearsal = graphs.store().rehearse_order(id, caller, cached).await?;
        off_executor(|| describe(rehearsal)).await
    })
    .await
}

fn describe(Rehearsal { planned, violations, outcome }: Rehearsal) -> Result<Assessment> {
    let PlannedOrder { plan, records, digest, order, .. } = &planned;
    let impact = Impact {
        digest,
        assemblies: plan.revised.keys().map(|id| succession(&planned, Some(*id), *id)).collect(),
        released: plan.released.iter().map(|(id, old)| succession(&planned, *old, *id)).collect(),
        tops: outcome.as_ref().map_or(Ok(Vec::new()), |outcome| top_changes(&planned, outcome))?,
        left: left_users(records, plan.left.iter().copied()),
        violations: &violations,
    };
    let impact = serde_json::to_value(impact).map_err(Problem::internal)?;
    let approved = order.approved_digest.as_ref() == Some(digest);
    Ok(Assessment { digest: digest.clone(), violations, impact: OrderImpact { approved, impact } })
}

fn succession(PlannedOrder { plan, records, .. }: &PlannedOrder, from: Option<Id>, to: Id) -> Succession<'_> {
    let version = &records.versions[to];
    let product = &records.products[version.product_id];
    let own_cut_in = version.in_force_from.as_ref().filter(|_| plan.released.contains_key(&to));
    Succession {
        product_id: version.product_id,
        number: &product.number,
        name: &product.name,
        namespace: &product.namespace,
        from_revision: from.map(|id| records.versions[id].revision.as_str()),
        to_revision: plan.revised.get(&to).unwrap_or(&version.revision),
        in_force_from: plan.cut_ins.get(&to).or(own_cut_in),
    }
}

fn left_users(records: &Records, version_ids: impl Iterator<Item = Id>) -> Vec<LeftUser<'_>> {
    let revisions = Revisions::by_product(records);
    let user = |version_id| {
        let version = &records.versions[version_id];
        let product = &records.products[version.product_id];
        LeftUser {
            version_id,
            number: &product.number,
            namespace: &product.namespace,
            revision: &version.revision,
            state: version.state,
            current: revisions[&version.product_id].is_current(version_id),
        }
    };
    version_ids.map(user).collect()
}

fn top_changes<'r>(
    planned: &'r PlannedOrder,
    Outcome { before, after, tops }: &'r Outcome,
) -> Result<Vec<TopChange<'r>>> {
    let (old, new, mut changes) = (counting_all(before)?, counting_all(after)?, Vec::new());
    for (top, definitions) in planned.plan.tops.iter().zip(tops) {
        for &(from, to) in definitions {
            let to = explode(&new, to, None)?;
            // What had no such view had no parts, as has anything that is cut off at its own level.
            let before =
                from.map_or_else(|| explode(&new, to.members[0].node.id, Some(0)), |id| explode(&old, id, None))?;
            let totals = Comparison { sides: [&before, &to] }.net_changes()?.into_iter().map(NetChange::from).collect();
            let (succession, view) = (succession(planned, top.from, top.to), &to.members[0].node.view);
            changes.push(TopChange { succession, definition_id: from, view, totals });
        }
    }
    Ok(changes)
}

fn counting_all(graph: &Graph) -> Result<UsageFilter<'_>> {
    let counting = Counting { stock: true, follow: true, ..Counting::default() };
    Ok(UsageFilter::new(graph, counting, Selection::new(graph, &Filters::default(), None, None)?)?)
}

fn explode<'c, 'g>(usage_filter: &'c UsageFilter<'g>, id: Id, depth: Option<u32>) -> Result<Explosion<'c, 'g>> {
    let root = usage_filter.graph.find(id).ok_or_else(|| Problem::internal("a top is not in its graph"))?;
    Ok(Explosion::new(usage_filter, root, &Number::ONE, Extent::levels(depth))?)
}
