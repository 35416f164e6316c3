//! Where a part is used.

use serde::{Deserialize, Serialize};
use utoipa::ToSchema;

use crate::api::http::cells::{amount_cells, list_cell, note_cell, row};
use crate::api::http::{Call, Lines, Output, OutputParameters, Query, QuestionParameters, Route, Row};
use crate::exchange::table::Cell;
use crate::service::asking::{FilteredGraph, Question};
use crate::service::part::Part;
use crate::service::problem::Result;
use crate::store::Reach;
use crate::structure::{Amount, Counting, LeftOut, Marks, Warning, where_used};

const DETAILS: &str =
    "Nearest first. A use as a substitute, an alternate or stock is a line of its own, and is marked.";

pub fn routes() -> Vec<Route> {
    vec![
        Route::get("/where-used", "get_where_used", get_where_used)
            .question()
            .about("questions", "The assemblies that use a part")
            .details(DETAILS)
            .answers(200, "The answer."),
    ]
}

#[derive(Deserialize, ToSchema)]
struct WhereUsedParameters {
    question: QuestionParameters,
    output: OutputParameters,
    /// Count promised children that are not yet really used below their parent.
    promissory: bool,
    /// Give an occurrence the children of the definition of which it is an occurrence.
    follow: bool,
    /// List in `left_out` each usage that the filters take out, and why.
    explain: bool,
}

#[derive(Serialize, ToSchema)]
struct WhereUsed<'g> {
    root: Part<'g>,
    #[schema(inline)]
    summary: Summary,
    /// With `explain`.
    #[serde(skip_serializing_if = "Option::is_none")]
    left_out: Option<Vec<LeftOut<'g>>>,
    /// The `cursor` of the next page.
    #[schema(required)]
    next: Option<String>,
    lines: Vec<WhereUsedLine<'g>>,
}

#[derive(Serialize, ToSchema)]
struct Summary {
    lines: usize,
    undecided: bool,
    warnings: Vec<Warning>,
}

/// One for each assembly, kind of use and dimension.
#[derive(Serialize, ToSchema)]
struct WhereUsedLine<'g> {
    /// The fewest steps up from the subject; 1 is a direct parent.
    level: u32,
    #[serde(flatten)]
    part: Part<'g>,
    /// Whether nothing uses this assembly.
    top: bool,
    /// How much of the subject one of this assembly needs.
    quantity: Amount,
    #[serde(flatten)]
    marks: Marks,
    undecided: bool,
}

impl Row for WhereUsedLine<'_> {
    #[rustfmt::skip]
    const COLUMNS: &'static [&'static str] = &[
        "level", "number", "name", "revision", "quantity", "unit", "top", "use", "undecided", "note", "kind", "view",
        "namespace", "definition_id",
    ];

    fn cells(&self) -> Vec<Cell<'_>> {
        row![
            self.level as usize,
            ..self.part.cells(),
            ..amount_cells(&self.quantity),
            self.top,
            list_cell(self.marks.words()),
            self.undecided,
            note_cell(&self.quantity),
            ..self.part.further_cells(),
        ]
    }
}

async fn get_where_used(
    call: Call,
    Query(parameters): Query<WhereUsedParameters>,
) -> Result<Lines<WhereUsed<'static>>> {
    let WhereUsedParameters { question, output, promissory, follow, explain } = parameters;
    let counting = Counting { promissory, follow, ..Counting::default() };
    let question = call.open(Question { counting, ..question.question()? }, &output).await?;
    let reach = Reach::Above(question.root()?);
    output.answer(question, reach, move |filtered, output| write(filtered, output, explain)).await
}

fn write(filtered: &FilteredGraph<'_>, output: Output<'_>, explain: bool) -> Result<()> {
    let (graph, subject) = (filtered.graph, filtered.root()?);
    let (uses, left_out) = where_used(&filtered.usage_filter, subject, explain)?;
    let warnings = filtered.usage_filter.selection.conclude()?.into_iter().collect();
    let summary = Summary { lines: uses.len(), undecided: uses.iter().any(|each| each.undecided), warnings };
    let rows = uses.into_iter().map(|each| WhereUsedLine {
        level: each.level,
        part: graph.node(each.assembly).into(),
        top: each.is_top,
        quantity: each.quantity,
        marks: each.marks,
        undecided: each.undecided,
    });
    let root = Part::from(graph.node(subject));
    let name = format!("{}-where-used", root.number);
    output.all(&name, summary.lines, rows, |next| WhereUsed { root, summary, left_out, next, lines: Vec::new() })
}
