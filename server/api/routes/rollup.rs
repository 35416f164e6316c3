//! The total of a property.

use serde::{Deserialize, Serialize};
use utoipa::ToSchema;

use crate::api::http::cells::{amount_cells, note_cell, row};
use crate::api::http::{
    Call, CountingParameters, Format, Identifier, Lines, Output, OutputParameters, Query, QuestionParameters, Route,
    Row,
};
use crate::exchange::table::Cell;
use crate::model::{Measure, Unit};
use crate::service::asking::{FilteredGraph, OpenQuestion};
use crate::service::part::{ChosenPart, Part};
use crate::service::problem::{Problem, Result};
use crate::structure::{Amount, Fetch, LeftOut, OwnValue, Warning, as_one_amount, fetch_ahead, rollup};

const DETAILS: &str = "`lines` has each direct child's share. A missing value is never a zero.";

pub fn routes() -> Vec<Route> {
    vec![
        Route::get("/rollup", "get_rollup", get_rollup)
            .question()
            .about("questions", "The total of a property")
            .details(DETAILS)
            .answers(200, "The answer."),
    ]
}

#[derive(Deserialize, ToSchema)]
struct RollupParameters {
    question: QuestionParameters,
    output: OutputParameters,
    /// Required: its name, such as `mass` or `cost`.
    property: Option<Identifier>,
    /// The unit of the answer.
    unit: Option<Identifier>,
    /// How an assembly's own value combines with its children's: it replaces them (the default), is added, or is
    /// ignored.
    own: Option<OwnValue>,
    counting: CountingParameters,
    /// List in `left_out` each usage that the filters take out, and why.
    explain: bool,
}

#[derive(Serialize, ToSchema)]
struct Rollup<'g> {
    root: ChosenPart<'g>,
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
    /// The `cursor` of the next page.
    #[schema(required)]
    next: Option<String>,
    lines: Vec<RollupLine<'g>>,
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

async fn get_rollup(call: Call, Query(parameters): Query<RollupParameters>) -> Result<Lines<Rollup<'static>>> {
    let RollupParameters { question, output, property, unit, own, counting, explain } = parameters;
    let property: String =
        property.ok_or_else(|| Problem::missing_parameter("Name the `property`, such as mass."))?.into();
    let (own, unit) = (own.unwrap_or_default(), unit.map(|unit| Unit::named(&String::from(unit))));
    let question = counting.applied_to(question.question()?)?;
    call.answer(question, OpenQuestion::reach_below, output, move |filtered, output| {
        write(filtered, output, &property, own, unit, explain)
    })
    .await
}

fn write(
    filtered: &FilteredGraph<'_>,
    output: Output<'_>,
    property: &str,
    own: OwnValue,
    unit: Option<Unit>,
    explain: bool,
) -> Result<()> {
    let rollup = rollup(&filtered.usage_filter, filtered.root()?, filtered.build, property, own)?;
    let (explosion, graph) = (&rollup.explosion, filtered.graph);
    let subtotals: Vec<_> = rollup.total.parts().iter().filter_map(Amount::known).collect();
    // Shares are easiest to compare in the total's unit.
    let unit = unit.or_else(|| subtotals.first().filter(|_| subtotals.len() == 1).map(|total| total.unit.clone()));
    let total = as_one_amount(&rollup.total, unit.as_ref())?;

    let (root, mut rows) = (explosion.members[0].node, Vec::new());
    for (line, (quantity, share)) in explosion.lines_of(0).iter().zip(&rollup.shares) {
        let (part, quantity, undecided) = (graph.node(line.child()).into(), quantity.clone(), share.undecided);
        rows.push(RollupLine { role: "child", part, quantity, share: as_one_amount(share, unit.as_ref())?, undecided });
    }
    let (mut missing, share) =
        (Vec::with_capacity(rollup.missing.len()), Amount::unknown(format!("it has no numeric `{property}`")));
    for (position, (slot, needed)) in rollup.missing.iter().enumerate() {
        fetch_ahead(Fetch::Fields, &rollup.missing, position, |(next, _)| Some(explosion.members[*next].node));
        let node = explosion.members[*slot].node;
        let line = |position| RollupLine {
            role: "missing",
            part: node.into(),
            quantity: needed.amount(position),
            share: share.clone(),
            undecided: needed.undecided,
        };
        missing.extend((0..needed.amount_count()).map(line));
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
    let (complete, own, warnings) = (total.known().is_some(), rollup.own, filtered.conclude(rollup.warnings)?);
    output.sink.set_warnings(&warnings);
    let left_out = explain.then(|| explosion.left_out());
    let subject = filtered.chosen()?;
    let name = format!("{}-{property}", root.number);
    output.listed(
        &name,
        &rows,
        &Rollup {
            root: subject,
            property,
            total,
            complete,
            subtotals,
            own,
            missing,
            undecided,
            warnings,
            left_out,
            next: None,
            lines: Vec::new(),
        },
    )
}
