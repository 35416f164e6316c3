//! The total of a property.

use serde::Serialize;
use utoipa::ToSchema;

use super::lines::{Part, amount_cells, note_cell, row};
use super::output::{Format, Output, Row, answer_schema};
use super::{Asked, Question, counting_parameters, explain_parameter, question};
use crate::api::Problem;
use crate::api::openapi::Schemas;
use crate::api::query::Parameter;
use crate::api::route::{Answer, Call, JSON, Route};
use crate::exchange::table::Cell;
use crate::model::{Measure, Unit};
use crate::store::Reach;
use crate::structure::{Amount, LeftOut, OwnValue, Warning, Warnings, as_one_amount, rollup};

#[derive(Serialize, ToSchema)]
struct Head<'g> {
    root: Part<'g>,
    property: &'g str,
    /// Unknown, with `at_least`, while any part lacks the property or any quantity is unknown.
    total: Amount,
    complete: bool,
    /// The sum of all that is known, one for each dimension or currency.
    subtotals: Vec<&'g Measure>,
    /// The subject's own value.
    own: Option<Amount>,
    /// The leaves that have no numeric value for the property.
    missing: Vec<RollupLine<'g>>,
    undecided: bool,
    warnings: Vec<Warning>,
    /// With `explain`.
    #[serde(skip_serializing_if = "Option::is_none")]
    left_out: Option<Vec<LeftOut<'g>>>,
}

#[derive(Serialize, ToSchema)]
struct RollupLine<'g> {
    /// For a table, which has all kinds of line in one list.
    #[serde(skip)]
    role: &'static str,
    #[serde(flatten)]
    part: Part<'g>,
    quantity: Amount,
    /// What this much of it contributes.
    share: Amount,
    undecided: bool,
}

impl Row for RollupLine<'_> {
    #[rustfmt::skip]
    const COLUMNS: &'static [&'static str] = &[
        "row", "number", "name", "revision", "quantity", "unit", "share", "share_unit", "undecided", "note", "kind",
        "view", "namespace", "definition_id",
    ];

    fn cells(&self) -> Vec<Cell<'_>> {
        row![
            self.role,
            ..self.part.cells(),
            ..amount_cells(&self.quantity),
            ..amount_cells(&self.share),
            self.undecided,
            note_cell(&self.share),
            ..self.part.further_cells(),
        ]
    }
}

pub fn route(schemas: &mut Schemas) -> Route {
    let schema = answer_schema(schemas.inline::<Head<'_>>(), "lines", schemas.of::<RollupLine<'_>>());
    let own = "How an assembly's own value combines with its children's: it replaces them (the default), is added, or is ignored.";
    question("/rollup", "get_rollup", "The total of a property", handle)
        .details("`lines` has each direct child's share. A missing value is never a zero.")
        .takes([
            Parameter::text("property", "Required: its name, such as `mass` or `cost`."),
            Parameter::text("unit", "The unit of the answer."),
            Parameter::one_of("own", &["replace", "add", "ignore"], own),
        ])
        .takes(counting_parameters())
        .takes([explain_parameter()])
        .answers_with(200, "The answer.", JSON, schemas.add("Rollup", schema), None)
}

async fn handle(call: Call) -> Answer {
    let property = call.query.identifier("property")?;
    let property =
        property.ok_or_else(|| Problem::bad_request("missing_parameter", "Name the `property`, such as mass."))?;
    let (own, unit) = (call.query.choice("own")?, call.query.identifier("unit")?.map(|unit| Unit::named(&unit)));
    let question = Question::of(&call).await?;
    let reach = Reach::Below(question.root()?, None);
    question.answer(reach, move |asked, output| answer(asked, output, &property, own, unit)).await
}

fn answer(
    asked: &Asked<'_>,
    output: Output<'_>,
    property: &str,
    own: OwnValue,
    unit: Option<Unit>,
) -> Result<(), Problem> {
    let rollup = rollup(&asked.counter, asked.root()?, &asked.build, property, own)?;
    let (explosion, graph) = (&rollup.explosion, asked.counter.graph);
    let subtotals: Vec<_> = rollup.total.parts().iter().filter_map(Amount::known).collect();
    // Shares are easiest to compare in the total's unit.
    let unit = unit.or_else(|| subtotals.first().filter(|_| subtotals.len() == 1).map(|total| total.unit.clone()));
    let total = as_one_amount(&rollup.total, unit.as_ref())?;

    let (root, mut rows) = (explosion.members[0].node, Vec::new());
    for (line, (quantity, share)) in explosion.members[0].lines.iter().zip(&rollup.shares) {
        let (part, quantity, undecided) = (graph.node(line.child()).into(), quantity.clone(), share.undecided);
        rows.push(RollupLine { role: "child", part, quantity, share: as_one_amount(share, unit.as_ref())?, undecided });
    }
    let mut missing = Vec::new();
    for (slot, needed) in &rollup.missing {
        let (node, share) = (explosion.members[*slot].node, Amount::unknown(format!("it has no numeric `{property}`")));
        let line = |quantity| RollupLine {
            role: "missing",
            part: node.into(),
            quantity,
            share: share.clone(),
            undecided: needed.undecided,
        };
        missing.extend(needed.amounts().into_iter().map(line));
    }
    let undecided = rollup.total.undecided;
    if output.format != Format::Json {
        rows.append(&mut missing);
        rows.push(RollupLine {
            role: "total",
            part: root.into(),
            quantity: explosion.demand.clone(),
            share: total.clone(),
            undecided,
        });
    }
    let mut warnings = Warnings::default();
    warnings.listed.extend(asked.counter.selection.conclude()?);
    for node in rollup.replaced.iter().map(|slot| explosion.members[*slot].node) {
        warnings.push("own_value", || {
            format!("{} states its own `{property}`, which stands in place of its children's.", node.number)
        });
    }
    let (complete, own, warnings) = (total.known().is_some(), rollup.own.clone(), warnings.listed);
    let left_out = asked.explain.then(|| explosion.left_out());
    let head =
        Head { left_out, root: root.into(), property, total, complete, subtotals, own, missing, undecided, warnings };
    output.all(&format!("{}-{property}", root.number), &head, "lines", rows.len(), rows.into_iter())
}
