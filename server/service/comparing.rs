//! The difference between two structures, each under its own filters.

use serde::Serialize;
use serde_json::Value;
use utoipa::ToSchema;

use super::asking::LoadedQuestion;
use super::part::{ChosenPart, Part};
use super::problem::{Problem, Result};
use crate::model::{Id, Overflow};
use crate::store::{Reader, off_executor};
use crate::structure::{self, Amount, ChangeKind, Comparison, Node, Warning};

/// Of each root, in the dry run of an import.
const MAX_PREVIEWED: usize = 1000;

#[derive(Serialize, ToSchema)]
pub struct Diff<'g> {
    from: ChosenPart<'g>,
    pub to: ChosenPart<'g>,
    #[schema(inline)]
    summary: Summary,
    /// The products whose flat total differs, over all their revisions.
    pub totals: Vec<NetChange<'g>>,
    /// The `cursor` of the next page.
    #[schema(required)]
    next: Option<String>,
    pub changes: Vec<Difference<'g>>,
}

#[derive(Serialize, ToSchema)]
struct Summary {
    changes: usize,
    undecided: bool,
    warnings: Vec<Warning>,
}

#[derive(Serialize, ToSchema)]
pub struct NetChange<'g> {
    pub product_id: Id,
    pub number: &'g str,
    pub name: &'g str,
    pub from: Amount,
    pub to: Amount,
    pub change: Amount,
    pub undecided: bool,
}

#[derive(Serialize, ToSchema)]
#[schema(as = DiffSide)]
pub struct Side<'g> {
    #[serde(flatten)]
    pub part: Part<'g>,
    /// In one parent.
    pub quantity: Amount,
    pub reference_designators: Vec<&'g str>,
    usage_ids: Vec<Id>,
}

#[derive(Serialize, ToSchema)]
pub struct Difference<'g> {
    #[schema(inline)]
    pub kind: ChangeKind,
    /// 0 for the shape or a property of the root itself.
    pub level: u32,
    /// The number of the assembly that it is in.
    pub parent: &'g str,
    /// The child's.
    number: &'g str,
    pub from: Option<Side<'g>>,
    pub to: Option<Side<'g>>,
    pub undecided: bool,
    /// What it was and what it is, where the two sides do not show that.
    pub detail: Option<String>,
}

impl Diff<'_> {
    pub fn warnings(&self) -> &[Warning] {
        &self.summary.warnings
    }
}

impl<'g> Side<'g> {
    fn of_root(node: &'g Node) -> Self {
        Self {
            part: node.into(),
            quantity: Amount::Known(node.one()),
            reference_designators: Vec::new(),
            usage_ids: Vec::new(),
        }
    }

    fn of(items: &[structure::Item<'g>]) -> Result<Option<Self>, Overflow> {
        let Some(first) = items.first() else { return Ok(None) };
        let mixed = || Amount::unknown("its usages are of several dimensions".to_owned());
        Ok(Some(Self {
            part: first.child.into(),
            quantity: structure::sum(items)?.unwrap_or_else(mixed),
            reference_designators: items.iter().filter_map(|item| item.edge.designator()).collect(),
            usage_ids: items.iter().map(|item| item.edge.id).collect(),
        }))
    }
}

impl<'g> Difference<'g> {
    fn of(change: &structure::Change<'g>) -> Result<Self, Overflow> {
        let [from, to] = match change.level {
            0 => change.parents.map(|root| Some(Side::of_root(root))),
            _ => [Side::of(&change.sides[0])?, Side::of(&change.sides[1])?],
        };
        let number = to.as_ref().or(from.as_ref()).map_or("", |side| side.part.number);
        let undecided = change.sides.iter().flatten().any(|item| item.undecided);
        let parent = &change.parents[1].number;
        Ok(Self {
            kind: change.kind,
            level: change.level,
            parent,
            number,
            from,
            to,
            undecided,
            detail: change.detail.clone(),
        })
    }
}

impl<'g> From<structure::NetChange<'g>> for NetChange<'g> {
    fn from(structure::NetChange { node, amounts: [from, to], change, undecided }: structure::NetChange<'g>) -> Self {
        Self { product_id: node.product_id, number: &node.number, name: &node.name, from, to, change, undecided }
    }
}

pub fn compare<'g>(from: &'g LoadedQuestion, to: &'g LoadedQuestion) -> Result<Diff<'g>> {
    let (from, to) = (from.filtered()?, to.filtered()?);
    let (before, after) = (from.explode(None)?, to.explode(None)?);
    let mut warnings = from.conclude(before.warnings(&before.totals()?.needed))?;
    let mut of_second = to.conclude(after.warnings(&after.totals()?.needed))?;
    of_second.retain(|warning| !warnings.contains(warning));
    warnings.append(&mut of_second);
    let comparison = Comparison { sides: [&before, &after] };
    let changes = comparison.changes()?.iter().map(Difference::of).collect::<Result<Vec<_>, _>>()?;
    let undecided = before.undecided_usages() + after.undecided_usages() > 0;
    Ok(Diff {
        from: from.chosen()?,
        to: to.chosen()?,
        summary: Summary { changes: changes.len(), undecided, warnings },
        totals: comparison.net_changes()?.into_iter().map(NetChange::from).collect(),
        next: None,
        changes,
    })
}

/// The [`Diff`] between a stored definition and one that an uncommitted import has written.
pub async fn preview(stored: (&mut Reader, Id), imported: (&mut Reader, Id)) -> Result<Value> {
    let from = LoadedQuestion::below(stored.0, stored.1).await?;
    let to = LoadedQuestion::below(imported.0, imported.1).await?;
    off_executor(move || {
        let mut diff = compare(&from, &to)?;
        diff.totals.truncate(MAX_PREVIEWED);
        diff.changes.truncate(MAX_PREVIEWED);
        serde_json::to_value(diff).map_err(Problem::internal)
    })
    .await
}
