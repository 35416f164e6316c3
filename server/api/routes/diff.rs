//! The difference between two structures, each under its own filters.

use serde::Deserialize;
use utoipa::ToSchema;

use crate::api::http::cells::{amount_cells, list_cell, name_cell, row};
use crate::api::http::{
    BuildParameters, Call, FilterParameters, Format, Identifier, Lines, OutputParameters, PastParameters, Query,
    QuestionParameters, Route, Row,
};
use crate::exchange::table::Cell;
use crate::model::Id;
use crate::service::asking::{Freshness, LoadedQuestion, OpenQuestion, Question};
use crate::service::comparing::{self, Diff, Difference, NetChange};
use crate::service::problem::{Problem, Result};
use crate::store::{Change, Reach, Subject};

const DETAILS: &str = "Each side is `from` or `to`, or else the plain subject. \
    A plain filter holds for both sides, and one with `from_` or `to_` for that side.";

pub fn routes() -> Vec<Route> {
    vec![
        Route::get("/diff", "get_diff", get_diff)
            .question()
            .about("questions", "What differs between two structures")
            .details(DETAILS)
            .answers(200, "The answer."),
    ]
}

#[derive(Deserialize, ToSchema)]
struct DiffParameters {
    /// The first side, by the id of its definition.
    from: Option<Id>,
    /// The second side.
    to: Option<Id>,
    both: QuestionParameters,
    #[serde(rename = "from_")]
    from_side: SideParameters,
    #[serde(rename = "to_")]
    to_side: SideParameters,
    build: BuildParameters,
    output: OutputParameters,
    /// What a CSV or XLSX answer lists; `changes` unless stated. JSON has both.
    table: Option<Table>,
}

#[derive(PartialEq, Deserialize, ToSchema)]
#[serde(rename_all = "snake_case")]
enum Table {
    Changes,
    Totals,
}

#[derive(Deserialize, ToSchema)]
struct SideParameters {
    /// Of `product`, for this side.
    revision: Option<Identifier>,
    filters: FilterParameters,
    past: PastParameters,
}

impl SideParameters {
    /// `side` is `from` or `to`, and `definition` the parameter of that name.
    fn question(self, side: &str, definition: Option<Id>, both: &QuestionParameters) -> Result<Question> {
        let plain = both.clone().question()?;
        let subject = match (definition, plain.subject, self.revision) {
            (None, Some(Subject::Product { number, namespace, view, .. }), Some(revision)) => {
                Subject::Product { number, namespace, revision: Some(revision.into()), view }
            }
            (_, _, Some(_)) => return Err(Problem::parameter(&format!("{side}_revision"), "goes only with `product`")),
            (Some(id), ..) => Subject::Definition(id),
            (None, Some(subject), None) => subject,
            (None, None, None) => {
                return Err(Problem::missing_parameter(format!("Name both sides: `{side}` is missing.")));
            }
        };
        let filters = self.filters.or(both.filters.clone());
        Ok(Question {
            subject: Some(subject),
            moment: self.past.moment_behind(&format!("{side}_"))?.or(plain.moment),
            ..QuestionParameters { filters, ..both.clone() }.question()?
        })
    }
}

async fn get_diff(call: Call, Query(parameters): Query<DiffParameters>) -> Result<Lines<Diff<'static>>> {
    let DiffParameters { from, to, both, from_side, to_side, build, output, table } = parameters;
    let from = build.clone().applied_to(from_side.question("from", from, &both)?);
    let to = build.applied_to(to_side.question("to", to, &both)?);
    if let Some(page) = call.further_page(&output).await? {
        return Ok(page);
    }
    let (from, present) = load(&call, from, output.first_page_change()).await?;
    // Both sides start from the same present.
    let (to, _) = load(&call, to, Some(present)).await?;
    let lines = call.stream_lines([present; 2], output, move |output| {
        let mut diff = comparing::compare(&from, &to)?;
        output.sink.set_warnings(diff.warnings());
        let name = format!("{}-diff", diff.to.part.number);
        if table == Some(Table::Totals) && output.format != Format::Json {
            return output.listed(&format!("{name}-totals"), &diff.totals, &());
        }
        let changes = std::mem::take(&mut diff.changes);
        output.listed(&name, &changes, &diff)
    });
    lines.await
}

/// Also gives the change that it took for the present.
async fn load(call: &Call, question: Question, present: Option<Change>) -> Result<(LoadedQuestion, Change)> {
    let question = OpenQuestion::new(&call.app.graphs, question, Freshness { present, ..call.freshness()? }).await?;
    let (present, reach) = (question.present, Reach::Below(question.root()?, None));
    Ok((question.load(&reach).await?, present))
}

impl Row for Difference<'_> {
    #[rustfmt::skip]
    const COLUMNS: &'static [&'static str] = &[
        "kind", "level", "parent", "from_number", "from_name", "from_revision", "from_quantity", "from_unit", "from_designators",
        "to_number", "to_name", "to_revision", "to_quantity", "to_unit", "to_designators", "undecided", "detail",
    ];

    fn cells(&self) -> Vec<Cell<'_>> {
        let sides = [&self.from, &self.to].into_iter().flat_map(|side| match side {
            Some(side) => side
                .part
                .cells()
                .into_iter()
                .chain(amount_cells(&side.quantity))
                .chain([list_cell(&side.reference_designators)])
                .collect(),
            None => (0..6).map(|_| Cell::Empty).collect::<Vec<_>>(),
        });
        row![name_cell(&self.kind), self.level as usize, self.parent, ..sides, self.undecided, self.detail.as_deref()]
    }
}

impl Row for NetChange<'_> {
    #[rustfmt::skip]
    const COLUMNS: &'static [&'static str] = &[
        "number", "name", "from_quantity", "from_unit", "to_quantity", "to_unit", "change", "change_unit", "undecided",
        "product_id",
    ];

    fn cells(&self) -> Vec<Cell<'_>> {
        let amounts = [&self.from, &self.to, &self.change].into_iter().flat_map(amount_cells);
        row![self.number, self.name, ..amounts, self.undecided, self.product_id]
    }
}
