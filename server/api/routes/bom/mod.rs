//! The bill of materials, in its three shapes.

mod flat;
mod rows;

use serde::{Deserialize, Serialize};
use serde_json::json;
use utoipa::ToSchema;
use utoipa::openapi::schema::AnyOfBuilder;
use utoipa::openapi::{Array, Ref};

use self::flat::{FlatParameters, UsagesBySlot};
use self::rows::{FlatLine, IndentedLine, OccurrenceLine};
use crate::api::http::{
    Call, Column, ColumnList, Columns, CommaList, CountingParameters, Lines, Output, OutputParameters, Query,
    QuestionParameters, Route, Row, Schemas, integer_in,
};
use crate::model::{Id, ProductKind};
use crate::service::asking::{FilteredGraph, OpenQuestion};
use crate::service::part::ChosenPart;
use crate::service::problem::{Problem, Result};
use crate::store::Reach;
use crate::structure::{Amount, Explosion, Extent, LeftOut, Naming, Step, Tree, Warning};

const DETAILS: &str = "`indented` is depth first, with like children on one line. `flat` totals each definition. \
    `occurrences` has a line for each path of usages.";

pub fn routes() -> Vec<Route> {
    let example = json!({
        "root": {
            "definition_id": 1, "number": "WHEEL", "name": "", "revision": "A", "view": "design",
            "namespace": "default", "kind": "part", "chosen_by": "default", "quantity": {"value": "2", "unit": "ea"},
        },
        "summary": {
            "definitions": 1, "occurrences": 1, "depth": 1, "undecided": false, "undecided_usages": 0, "warnings": [],
        },
        "next": null,
        "lines": [{
            "definition_id": 2, "number": "SPOKE", "name": "", "revision": "A", "view": "design",
            "namespace": "default", "kind": "part", "leaf": true, "state": "draft",
            "quantity": {"value": "64", "unit": "ea"}, "undecided": false,
        }],
    });
    let mut schemas = Schemas::default();
    schemas.of::<Bom<'_>>();
    schemas.of::<IndentedLine<'_>>();
    schemas.of::<FlatLine<'_>>();
    schemas.of::<OccurrenceLine<'_>>();
    vec![
        Route::get("/bom", "get_bom", get_bom)
            .question()
            .about("questions", "The bill of materials")
            .details(DETAILS)
            .answers(200, "The answer.")
            .answer_example(example)
            .with_schemas(schemas),
    ]
}

#[derive(Deserialize, ToSchema)]
struct BomParameters {
    question: QuestionParameters,
    output: OutputParameters,
    layout: Layout,
    counting: CountingParameters,
    flat: FlatParameters,
}

#[derive(Deserialize, ToSchema)]
struct Layout {
    /// `indented` unless stated.
    shape: Option<Shape>,
    /// Only the lines of this kind of product, from all levels.
    kind: Option<ProductKind>,
    /// How many levels; 1 is the direct children. Totals then cover those levels only.
    #[schema(minimum = 1, maximum = 4_294_967_295u32)]
    depth: Option<u32>,
    /// List in `left_out` each usage that the filters take out, and why.
    explain: bool,
    /// The ids of the usages from the root down to one branch, comma-separated. The lines are those below it, as the
    /// whole answer has them, and `depth` counts from there.
    below: Option<CommaList>,
    /// More of each line, comma-separated, or `*`: `version_id`, `product_id`, `description`, `make_or_buy`, `find_number`,
    /// `note`, the preferred offer's `manufacturer`, `mpn`, `supplier`, `sku` and `price`, and `property.NAME`.
    #[schema(value_type = Option<CommaList>)]
    columns: Option<ColumnList>,
}

#[derive(Clone, Copy, Default, PartialEq, Deserialize, ToSchema)]
#[serde(rename_all = "snake_case")]
enum Shape {
    #[default]
    Indented,
    Flat,
    Occurrences,
}

#[derive(Serialize, ToSchema)]
struct Bom<'g> {
    #[schema(inline)]
    root: Root<'g>,
    #[schema(inline)]
    summary: Summary,
    /// With `explain`.
    #[serde(skip_serializing_if = "Option::is_none")]
    left_out: Option<Vec<LeftOut<'g>>>,
    /// The `cursor` of the next page.
    #[schema(required)]
    next: Option<String>,
    #[schema(schema_with = lines_of_any_shape)]
    lines: [(); 0],
}

/// A line of one shape may have all the fields of another's, so it is `anyOf` and not `oneOf`.
fn lines_of_any_shape() -> Array {
    let names = [IndentedLine::name(), FlatLine::name(), OccurrenceLine::name()];
    Array::new(names.into_iter().fold(AnyOfBuilder::new(), |any, name| any.item(Ref::from_schema_name(name))))
}

#[derive(Serialize, ToSchema)]
struct Root<'g> {
    #[serde(flatten)]
    subject: ChosenPart<'g>,
    /// How much of it is built.
    quantity: &'g Amount,
}

/// Of the whole answer, on every page.
#[derive(Serialize, ToSchema)]
struct Summary {
    /// Distinct definitions below the root.
    definitions: usize,
    /// Paths of usages from the root. A usage with a quantity is one occurrence.
    occurrences: u128,
    depth: u32,
    /// Whether any line rests on a usage that the filters leave undecided.
    undecided: bool,
    undecided_usages: usize,
    warnings: Vec<Warning>,
}

async fn get_bom(call: Call, Query(parameters): Query<BomParameters>) -> Result<Lines<Bom<'static>>> {
    let BomParameters { question, output, layout, counting, flat } = parameters;
    if let Some(name) = flat.first_given().filter(|_| layout.shape != Some(Shape::Flat)) {
        return Err(Problem::parameter(name, "goes only with `shape=flat`"));
    }
    let steps = layout.below.iter().flat_map(|CommaList(ids)| ids);
    let path: Vec<Id> = steps.map(|id| integer_in("below", id, &(0..=Id::MAX))).collect::<Result<_>>()?;
    let mut question = counting.applied_to(question.question()?)?;
    question.is_shallow = layout.depth == Some(1) && path.is_empty();
    // A promise, a swap, and whose serial applies are judged by all that is below, however few levels are shown.
    let is_local = !question.counting.promissory
        && question.counting.swaps.is_empty()
        && question.filters.configurations.is_empty();
    let levels = layout.depth.filter(|_| is_local).map(|depth| depth.saturating_add(path.len() as u32));
    let reach = |open: &OpenQuestion| Ok(Reach::Below(open.root()?, levels));
    call.answer(question, reach, output, move |filtered, output| write(filtered, output, layout, &path, &flat)).await
}

fn write(
    filtered: &FilteredGraph<'_>,
    mut output: Output<'_>,
    layout: Layout,
    path: &[Id],
    flat: &FlatParameters,
) -> Result<()> {
    let Layout { shape, kind, depth, explain, columns, .. } = layout;
    let extent = Extent { path, depth, is_one_occurrence: shape == Some(Shape::Occurrences) };
    let explosion = &Explosion::new(&filtered.usage_filter, filtered.root()?, filtered.build, extent)?;
    // For every shape: no line exceeds its total, so this meets an overflow before anything is sent.
    let totals = explosion.totals()?;
    let occurrences = Tree::new(explosion, true, kind)?;
    let is_shown = |slot: &usize| kind.is_none_or(|kind| explosion.members[*slot].node.kind == kind);
    let mut slots: Vec<usize> = (explosion.branch + 1..explosion.members.len()).filter(is_shown).collect();
    let columns = &ColumnList::among(columns, slots.iter().map(|slot| explosion.members[*slot].node))?;
    let undecided_usages = explosion.undecided_usages();
    let summary = Summary {
        definitions: slots.len(),
        occurrences: occurrences.row_count(),
        depth: explosion.depth,
        undecided: undecided_usages > 0,
        undecided_usages,
        warnings: filtered.conclude(explosion.warnings(&totals.needed))?,
    };
    output.sink.set_warnings(&summary.warnings);
    output.more_columns = Columns::headers(columns);
    let left_out = explain.then(|| explosion.left_out());
    let root = Root { subject: filtered.chosen()?, quantity: &explosion.demand };
    let name = format!("{}-bom", root.subject.part.number);
    let bom = &Bom { root, summary, left_out, next: None, lines: [] };
    match shape.unwrap_or_default() {
        Shape::Indented => walk(&Tree::new(explosion, false, kind)?, output, &name, bom, |steps| {
            IndentedLine::new(explosion, steps, columns)
        }),
        Shape::Occurrences => {
            let naming = Naming::new(explosion);
            walk(&occurrences, output, &name, bom, |steps| OccurrenceLine::new(explosion, &naming, steps, columns))
        }
        Shape::Flat => {
            let (whole_pieces, needed) = (&explosion.whole_pieces(&totals)?, &totals.needed);
            let usages =
                &UsagesBySlot::new(explosion, flat.sorts_by_usages() || columns.iter().any(Column::is_of_usages));
            flat.arrange(&mut slots, explosion, needed, usages);
            let rows: Vec<_> = slots
                .iter()
                .flat_map(|&slot| (0..needed[slot].amount_count()).map(move |nth| (slot as u32, nth as u32)))
                .collect();
            let row = |number: usize| {
                let (slot, nth) = (rows[number].0 as usize, rows[number].1 as usize);
                let columns = Columns::of(columns, explosion.members[slot].node, usages.of(slot).iter().copied());
                FlatLine::new(
                    explosion,
                    slot,
                    needed[slot].amount(nth),
                    needed[slot].undecided,
                    whole_pieces.get(&slot),
                    columns,
                )
            };
            output.all(&name, rows.len(), |number| explosion.members[rows[number].0 as usize].node, row, bom)
        }
    }
}

fn walk<'e, 'g, R: Row>(
    tree: &Tree<'e, 'g>,
    output: Output<'_>,
    name: &str,
    bom: &Bom<'_>,
    row: impl Fn(&[Step<'e, 'g>]) -> R,
) -> Result<()> {
    output.pages::<R>(name, tree.row_count(), bom, |wanted, lines| {
        let mut cursor = tree.seek(wanted.start)?;
        for _ in wanted {
            lines.push(&row(&cursor.steps))?;
            cursor.advance()?;
        }
        Ok(())
    })
}
