//! The difference between two structures, each under its own filters.

use axum::http::Method;
use serde::Serialize;
use serde_json::{Value, json};
use utoipa::ToSchema;

use super::lines::{Part, amount_cells, list_cell, row};
use super::output::{self, Output, Row, answer_schema};
use super::{Asked, Question, Setting, counting_parameters, filters, subject, subject_parameters};
use crate::api::openapi::Schemas;
use crate::api::query::{Parameter, Query};
use crate::api::route::{Answer, Call, JSON, Route};
use crate::api::stream::stream;
use crate::api::{API, Problem, past};
use crate::exchange::table::Cell;
use crate::model::{Id, Overflow};
use crate::store::{Reach, Reader, Subject, blocking};
use crate::structure::{self, Amount, ChangeKind, Comparison, Explosion, Graph, Warning};

const SIDES: [&str; 2] = ["from", "to"];
/// Of each root, in the dry run of an import.
const MAX_PREVIEWED: usize = 1000;

#[derive(Serialize, ToSchema)]
struct Head<'g> {
    from: Part<'g>,
    to: Part<'g>,
    #[schema(inline)]
    summary: Summary,
    /// The products whose flat total differs, over all their revisions.
    totals: Vec<NetChange<'g>>,
}

#[derive(Serialize, ToSchema)]
struct Summary {
    changes: usize,
    undecided: bool,
    warnings: Vec<Warning>,
}

#[derive(Serialize, ToSchema)]
struct NetChange<'g> {
    product_id: Id,
    number: &'g str,
    name: &'g str,
    from: Amount,
    to: Amount,
    change: Amount,
    undecided: bool,
}

#[derive(Serialize, ToSchema)]
#[schema(as = DiffSide)]
struct Side<'g> {
    #[serde(flatten)]
    part: Part<'g>,
    /// In one parent.
    quantity: Amount,
    reference_designators: Vec<&'g str>,
    usage_ids: Vec<Id>,
}

#[derive(Serialize, ToSchema)]
#[schema(as = Difference)]
struct Change<'g> {
    #[schema(inline)]
    kind: ChangeKind,
    level: u32,
    /// The number of the assembly that it is in.
    parent: &'g str,
    /// The child's.
    number: &'g str,
    from: Option<Side<'g>>,
    to: Option<Side<'g>>,
    undecided: bool,
}

impl<'g> Change<'g> {
    fn new(change: &structure::Change<'g>) -> Result<Self, Overflow> {
        let side = |items: &[structure::Item<'g>]| {
            let Some(first) = items.first() else { return Ok(None) };
            Ok(Some(Side {
                part: first.child.into(),
                quantity: structure::sum(items)?
                    .unwrap_or_else(|| Amount::unknown("its usages are of several dimensions".to_owned())),
                reference_designators: items.iter().filter_map(|item| item.edge.designator()).collect(),
                usage_ids: items.iter().map(|item| item.edge.id).collect(),
            }))
        };
        let (from, to) = (side(&change.sides[0])?, side(&change.sides[1])?);
        let number = to.as_ref().or(from.as_ref()).map_or("", |side| side.part.number);
        let undecided = change.sides.iter().flatten().any(|item| item.undecided);
        Ok(Self {
            kind: change.kind,
            level: change.level,
            parent: &change.parents[1].number,
            number,
            from,
            to,
            undecided,
        })
    }
}

impl Row for Change<'_> {
    #[rustfmt::skip]
    const COLUMNS: &'static [&'static str] = &[
        "kind", "level", "parent", "from_number", "from_name", "from_revision", "from_quantity", "from_unit", "from_designators",
        "to_number", "to_name", "to_revision", "to_quantity", "to_unit", "to_designators", "undecided",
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
        row![json!(self.kind).as_str().map(str::to_owned), self.level as usize, self.parent, ..sides, self.undecided]
    }
}

pub fn route(schemas: &mut Schemas) -> Route {
    let schema = answer_schema(schemas.inline::<Head<'_>>(), "changes", schemas.of::<Change<'_>>());
    Route::new(Method::GET, format!("{API}/diff"), "get_diff", handle).question()
        .about("questions", "What differs between two structures")
        .details("Each side is `from` or `to`, or else the plain subject. A plain filter holds for both sides, and one with `from_` or `to_` for that side.")
        .takes([
            Parameter::integer("from", "The first side, by the id of its definition."),
            Parameter::integer("to", "The second side."),
            Parameter::text("from_revision", "Of `product`, for the first side."),
            Parameter::text("to_revision", "Of `product`, for the second side."),
        ])
        .takes(subject_parameters())
        .takes(["", "from_", "to_"].into_iter().flat_map(|prefix| filters::parameters(prefix).into_iter().chain(past::parameters(prefix))))
        .takes(counting_parameters().into_iter().filter(|parameter| parameter.name != "swap"))
        .takes(output::parameters())
        .answers_tables()
        .answers_with(200, "The answer.", JSON, schemas.add("Diff", schema), None)
}

fn subject_of(query: &Query, side: &str) -> Result<Subject, Problem> {
    let name = format!("{side}_revision");
    match (query.integer(side, 0..=Id::MAX)?, subject(query)?, query.identifier(&name)?) {
        (None, Some(Subject::Product { number, namespace, view, .. }), revision @ Some(_)) => {
            Ok(Subject::Product { number, namespace, revision, view })
        }
        (_, _, Some(_)) => Err(Problem::parameter(&name, "goes only with `product`")),
        (Some(id), ..) => Ok(Subject::Definition(id)),
        (None, subject, None) => subject
            .ok_or_else(|| Problem::bad_request("missing_parameter", format!("Name both sides: `{side}` is missing."))),
    }
}

async fn handle(call: Call) -> Answer {
    let (format, mut page) = (call.query.choice("format")?, output::Page::of(&call.query)?);
    let mut sides = Vec::new();
    for side in SIDES {
        let mut question =
            Question::of_side(&call, &format!("{side}_"), Some(subject_of(&call.query, side)?), page.change).await?;
        // Both sides start from the same present.
        page.change = Some(question.present);
        let reach = Reach::Below(question.root()?, None);
        sides.push((question.graph(&reach).await?, question.setting));
    }
    stream(move |sink| {
        let change = page.change.unwrap_or_default();
        sink.set_header(crate::api::transaction::CHANGE_HEADER, change.to_string());
        compare([&sides[0], &sides[1]], |head, changes| {
            let name = format!("{}-diff", head.to.number);
            Output { sink, format, page, change }.all(&name, &head, "changes", changes.len(), changes.into_iter())
        })
    })
    .await
}

fn compare<T>(
    sides: [&(std::sync::Arc<Graph>, Setting); 2],
    show: impl FnOnce(Head<'_>, Vec<Change<'_>>) -> Result<T, Problem>,
) -> Result<T, Problem> {
    let (from, to) = (Asked::new(&sides[0].0, &sides[0].1)?, Asked::new(&sides[1].0, &sides[1].1)?);
    let (before, after) = (
        Explosion::new(&from.counter, from.root()?, &from.build, None)?,
        Explosion::new(&to.counter, to.root()?, &to.build, None)?,
    );
    let warnings = from.counter.selection.conclude()?.into_iter().chain(to.counter.selection.conclude()?).collect();
    let comparison = Comparison { sides: [&before, &after] };
    let changes = comparison.changes()?.iter().map(Change::new).collect::<Result<Vec<_>, _>>()?;
    let net = |structure::NetChange { node, amounts: [from, to], change, undecided }| NetChange {
        product_id: node.product_id,
        number: &node.number,
        name: &node.name,
        from,
        to,
        change,
        undecided,
    };
    let head = Head {
        from: before.members[0].node.into(),
        to: after.members[0].node.into(),
        summary: Summary {
            changes: changes.len(),
            undecided: before.undecided_usages() + after.undecided_usages() > 0,
            warnings,
        },
        totals: comparison.net_changes()?.into_iter().map(net).collect(),
    };
    show(head, changes)
}

/// The difference between a stored definition and one that an uncommitted import has written.
pub async fn preview([stored, imported]: [(&mut Reader, Id); 2]) -> Result<Value, Problem> {
    let mut sides = Vec::new();
    for (reader, id) in [stored, imported] {
        let records = reader.gather(&Reach::Below(id, None), false).await?;
        sides.push((std::sync::Arc::new(blocking(|| Graph::new(records)).await), Setting::plain(id)));
    }
    blocking(move || {
        compare([&sides[0], &sides[1]], |mut head, mut changes| {
            head.totals.truncate(MAX_PREVIEWED);
            changes.truncate(MAX_PREVIEWED);
            let mut diff = json!(head);
            (diff["changes"], diff["next"]) = (json!(changes), Value::Null);
            Ok(diff)
        })
    })
    .await
}
