//! Where a part is used.

use serde::Serialize;
use utoipa::ToSchema;

use super::lines::{Part, amount_cells, list_cell, note_cell, row};
use super::output::{Row, answer_schema};
use super::{Question, explain_parameter, follow_parameter, promissory_parameter, question};
use crate::api::openapi::Schemas;
use crate::api::route::{Answer, Call, JSON, Route};
use crate::exchange::table::Cell;
use crate::store::Reach;
use crate::structure::{Amount, LeftOut, Marks, Warning, where_used};

#[derive(Serialize, ToSchema)]
struct Head<'g> {
    root: Part<'g>,
    #[schema(inline)]
    summary: Summary,
    /// With `explain`.
    #[serde(skip_serializing_if = "Option::is_none")]
    left_out: Option<Vec<LeftOut<'g>>>,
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

pub fn route(schemas: &mut Schemas) -> Route {
    let schema = answer_schema(schemas.inline::<Head<'_>>(), "lines", schemas.of::<WhereUsedLine<'_>>());
    question("/where-used", "get_where_used", "The assemblies that use a part", handle)
        .details("Nearest first. A use as a substitute, an alternate or stock is a line of its own, and is marked.")
        .takes([promissory_parameter(), follow_parameter(), explain_parameter()])
        .answers_with(200, "The answer.", JSON, schemas.add("WhereUsed", schema), None)
}

async fn handle(call: Call) -> Answer {
    let question = Question::of(&call).await?;
    let reach = Reach::Above(question.root()?);
    let answer = question.answer(reach, |asked, output| {
        let (graph, subject) = (asked.counter.graph, asked.root()?);
        let (uses, left_out) = where_used(&asked.counter, subject, asked.explain)?;
        let warnings = asked.counter.selection.conclude()?.into_iter().collect();
        let summary = Summary { lines: uses.len(), undecided: uses.iter().any(|each| each.undecided), warnings };
        let head = Head { root: graph.node(subject).into(), summary, left_out };
        let rows = uses.into_iter().map(|each| WhereUsedLine {
            level: each.level,
            part: graph.node(each.assembly).into(),
            top: each.is_top,
            quantity: each.quantity,
            marks: each.marks,
            undecided: each.undecided,
        });
        output.all(&format!("{}-where-used", head.root.number), &head, "lines", head.summary.lines, rows)
    });
    answer.await
}
