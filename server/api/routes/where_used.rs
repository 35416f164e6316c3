//! Where a part is used.

use std::collections::BTreeMap;

use serde::{Deserialize, Serialize};
use utoipa::ToSchema;

use crate::api::http::cells::{amount_cells, list_cell, note_cell, row};
use crate::api::http::{
    Call, ColumnList, Columns, CommaList, Lines, Output, OutputParameters, Query, QuestionParameters, Route, Row,
};
use crate::exchange::table::Cell;
use crate::model::{Id, State};
use crate::service::asking::{FilteredGraph, OpenQuestion, Question};
use crate::service::part::{ChosenPart, Part};
use crate::service::problem::Result;
use crate::store::{Reach, Subject};
use crate::structure::{
    Amount, Counting, CurrentVersions, Graph, LeftOut, Marks, NodeIx, Revisions, Warning, where_used,
};

const DETAILS: &str = "Nearest first. With `product` and no `revision` it covers all revisions. \
    A use as a substitute, an alternate or stock is a line of its own, and is marked.";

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
    /// Only the assemblies that are of their product's current version.
    current: bool,
    /// More of each line, comma-separated, or `*`: `version_id`, `product_id`, `description`, `make_or_buy`, `find_number`,
    /// `note`, the preferred offer's `manufacturer`, `mpn`, `supplier`, `sku` and `price`, and `property.NAME`.
    #[schema(value_type = Option<CommaList>)]
    columns: Option<ColumnList>,
}

#[derive(Serialize, ToSchema)]
struct WhereUsed<'g> {
    root: ChosenPart<'g>,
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
    /// The revisions of the subject that it holds. The quantity is of all of them together.
    holds: Vec<&'g str>,
    /// Of this assembly's version.
    #[schema(inline)]
    state: State,
    /// Whether that is the current version of its product.
    current: bool,
    /// With `columns`. Those of a usage are of its direct uses of the subject.
    #[serde(skip_serializing_if = "Columns::is_empty")]
    #[schema(required = false)]
    columns: Columns<'g>,
}

impl Row for WhereUsedLine<'_> {
    #[rustfmt::skip]
    const COLUMNS: &'static [&'static str] = &[
        "level", "number", "name", "revision", "quantity", "unit", "top", "use", "undecided", "note", "kind", "view",
        "namespace", "definition_id", "holds", "state", "current",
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
            list_cell(&self.holds),
            self.state.name(),
            self.current,
            ..self.columns.cells(),
        ]
    }
}

async fn get_where_used(
    call: Call,
    Query(parameters): Query<WhereUsedParameters>,
) -> Result<Lines<WhereUsed<'static>>> {
    let WhereUsedParameters { question, output, promissory, follow, explain, current, columns } = parameters;
    let question = question.question()?;
    let covers_all_revisions = matches!(question.subject, Some(Subject::Product { revision: None, .. }));
    let is_of_a_build = question.filters.date.is_some() || !question.filters.serials.is_empty();
    let counting = Counting { promissory, follow, stock: true, ..Counting::default() };
    let question = Question { counting, covers_all_revisions, compares_versions: true, ..question };
    let reach =
        |open: &OpenQuestion| open.root().map(if covers_all_revisions { Reach::AboveProduct } else { Reach::Above });
    call.answer(question, reach, output, move |filtered, output| {
        let root = filtered.root()?;
        let subjects = if covers_all_revisions { in_all_revisions(filtered.graph, root) } else { vec![root] };
        write(filtered, output, &subjects, Listing { explain, only_current: current, is_of_a_build, columns })
    })
    .await
}

/// Of each version the definition in the same view, or else its only one.
fn in_all_revisions(graph: &Graph, root: NodeIx) -> Vec<NodeIx> {
    let mut by_version: BTreeMap<Id, Vec<NodeIx>> = BTreeMap::new();
    for &ix in graph.definitions_of(graph.node(root).product_id) {
        by_version.entry(graph.node(ix).version_id).or_default().push(ix);
    }
    let counterpart = |views: Vec<NodeIx>| match views[..] {
        [only] => Some(only),
        _ => views.into_iter().find(|ix| graph.node(*ix).view == graph.node(root).view),
    };
    by_version.into_values().filter_map(counterpart).collect()
}

/// A date or a serial filters usages. It does not choose among the revisions of the assemblies above.
fn revised_user(graph: &Graph, mut assemblies: impl Iterator<Item = NodeIx>) -> Option<Warning> {
    let was_revised = |ix: &NodeIx| {
        let siblings = graph.definitions_of(graph.node(*ix).product_id);
        let mut released = siblings.iter().map(|ix| graph.node(*ix)).filter(|node| node.state != State::Draft);
        siblings.len() > 1
            && released.next().is_some_and(|first| released.any(|other| other.version_id != first.version_id))
    };
    let number = &graph.node(assemblies.find(was_revised)?).number;
    let message = format!(
        "{number} has several released revisions, and the date or serial does not choose among the lines. \
         The BOM of a top for that date or serial tells which was built."
    );
    Some(Warning { code: "cut_ins_not_applied", message })
}

struct Listing {
    explain: bool,
    only_current: bool,
    /// Whether a date or a serial is asked about.
    is_of_a_build: bool,
    columns: Option<ColumnList>,
}

fn write(
    filtered: &FilteredGraph<'_>,
    mut output: Output<'_>,
    subjects: &[NodeIx],
    Listing { explain, only_current, is_of_a_build, columns }: Listing,
) -> Result<()> {
    let (graph, mut current) = (filtered.graph, CurrentVersions::new(filtered.graph));
    let found = where_used(&filtered.usage_filter, subjects, explain)?;
    let (mut uses, left_out, mut warnings) = (found.uses, found.left_out, filtered.conclude(found.warnings)?);
    warnings.extend(is_of_a_build.then(|| revised_user(graph, uses.iter().map(|each| each.assembly))).flatten());
    output.sink.set_warnings(&warnings);
    uses.retain(|each| !only_current || current.has(graph.node(each.assembly)));
    let columns = &ColumnList::among(columns, uses.iter().map(|each| graph.node(each.assembly)))?;
    output.more_columns = Columns::headers(columns);
    let summary = Summary { lines: uses.len(), undecided: uses.iter().any(|each| each.undecided), warnings };
    let is_current: Vec<bool> = uses.iter().map(|each| current.has(graph.node(each.assembly))).collect();
    let row = |number: usize| {
        let each = &uses[number];
        let assembly = graph.node(each.assembly);
        WhereUsedLine {
            level: each.level,
            part: assembly.into(),
            top: each.is_top,
            quantity: each.quantity.clone(),
            marks: each.marks,
            undecided: each.undecided,
            holds: Revisions::of(each.holds.iter().map(|ix| graph.node(*ix))).labels(),
            state: assembly.state,
            current: is_current[number],
            columns: Columns::of(
                columns,
                assembly,
                assembly.edges.iter().filter(|edge| each.holds.contains(&edge.child)),
            ),
        }
    };
    let root = filtered.chosen()?;
    let name = format!("{}-where-used", root.part.number);
    output.all(
        &name,
        uses.len(),
        |number| graph.node(uses[number].assembly),
        row,
        &WhereUsed { root, summary, left_out, next: None, lines: Vec::new() },
    )
}
