//! The bill of materials, in its three shapes.

mod rows;

use serde::{Deserialize, Serialize};
use serde_json::json;
use utoipa::ToSchema;

use self::rows::{FlatLine, IndentedLine, OccurrenceLine};
use super::lines::Part;
use super::output::{Output, Row, answer_schema};
use super::{Asked, Question, counting_parameters, explain_parameter, question};
use crate::api::Problem;
use crate::api::openapi::Schemas;
use crate::api::query::Parameter;
use crate::api::route::{Answer, Call, JSON, Route};
use crate::model::{Overflow, ProductKind};
use crate::store::Reach;
use crate::structure::{Amount, Explosion, LeftOut, Naming, Step, Tree, Warning};

#[derive(Clone, Copy, Default, PartialEq, Deserialize)]
#[serde(rename_all = "snake_case")]
enum Shape {
    #[default]
    Indented,
    Flat,
    Occurrences,
}

#[derive(Serialize, ToSchema)]
struct Head<'g> {
    #[schema(inline)]
    root: Root<'g>,
    #[schema(inline)]
    summary: Summary,
    /// With `explain`.
    #[serde(skip_serializing_if = "Option::is_none")]
    left_out: Option<Vec<LeftOut<'g>>>,
}

#[derive(Serialize, ToSchema)]
struct Root<'g> {
    #[serde(flatten)]
    part: Part<'g>,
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

pub fn route(schemas: &mut Schemas) -> Route {
    let line = json!({"anyOf": [schemas.of::<IndentedLine<'_>>(), schemas.of::<FlatLine<'_>>(), schemas.of::<OccurrenceLine<'_>>()]});
    let part = |id, number| json!({"definition_id": id, "number": number, "name": "", "revision": "A", "view": "design", "namespace": "default", "kind": "part"});
    let (mut root, mut spoke) = (part(1, "WHEEL"), part(2, "SPOKE"));
    root["quantity"] = json!({"value": "2", "unit": "ea"});
    (spoke["leaf"], spoke["quantity"], spoke["undecided"]) =
        (json!(true), json!({"value": "64", "unit": "ea"}), json!(false));
    let summary = json!({"definitions": 1, "occurrences": 1, "depth": 1, "undecided": false, "undecided_usages": 0, "warnings": []});
    let example = json!({"root": root, "summary": summary, "next": null, "lines": [spoke]});
    let schema = answer_schema(schemas.inline::<Head<'_>>(), "lines", line);
    question("/bom", "get_bom", "The bill of materials", handle)
        .details("`indented` is depth first, with like children on one line. `flat` totals each definition. `occurrences` has a line for each path of usages.")
        .takes([
            Parameter::one_of("shape", &["indented", "flat", "occurrences"], "`indented` unless stated."),
            Parameter::one_of("kind", &["part", "software", "document"], "Only the lines of this kind of product, from all levels."),
Parameter::integer("depth", "How many levels; 1 is the direct children. Totals then cover those levels only."),
        ])
        .takes(counting_parameters()).takes([explain_parameter()])
        .answers_with(200, "The answer.", JSON, schemas.add("Bom", schema), Some(example))
}

async fn handle(call: Call) -> Answer {
    let (shape, depth) = (call.query.choice("shape")?, call.query.integer("depth", 1..=u32::MAX)?);
    let kind = call.query.text("kind").map(|_| call.query.choice("kind")).transpose()?;
    let question = Question::of(&call).await?;
    // A promise or a swap is judged by all that is below, however few levels are shown.
    let levels = depth.filter(|_| !question.setting.counting.promissory && question.setting.counting.swaps.is_empty());
    let reach = Reach::Below(question.root()?, levels);
    question.answer(reach, move |asked, output| answer(asked, output, shape, depth, kind)).await
}

fn answer(
    asked: &Asked<'_>,
    output: Output<'_>,
    shape: Shape,
    depth: Option<u32>,
    kind: Option<ProductKind>,
) -> Result<(), Problem> {
    let explosion = Explosion::new(&asked.counter, asked.root()?, &asked.build, depth)?;
    // For every shape: no line exceeds its total, so this meets an overflow before anything is sent.
    let totals = explosion.totals()?;
    let occurrences = Tree::new(&explosion, true, kind)?;
    let is_shown = |slot: usize| slot > 0 && kind.is_none_or(|kind| explosion.members[slot].node.kind == kind);
    let undecided_usages = explosion.undecided_usages();
    let summary = Summary {
        definitions: (0..explosion.members.len()).filter(|slot| is_shown(*slot)).count(),
        occurrences: occurrences.row_count(),
        depth: explosion.depth,
        undecided: undecided_usages > 0,
        undecided_usages,
        warnings: asked.counter.selection.conclude()?.into_iter().chain(explosion.warnings(&totals).listed).collect(),
    };
    let left_out = asked.explain.then(|| explosion.left_out());
    let head =
        Head { left_out, root: Root { part: explosion.members[0].node.into(), quantity: &explosion.demand }, summary };
    let name = format!("{}-bom", head.root.part.number);
    match shape {
        Shape::Indented => walk(&Tree::new(&explosion, false, kind)?, output, &name, &head, |steps| {
            IndentedLine::new(&explosion, steps)
        }),
        Shape::Occurrences => {
            let naming = Naming::new(&explosion);
            walk(&occurrences, output, &name, &head, |steps| Ok(OccurrenceLine::new(&explosion, &naming, steps)))
        }
        Shape::Flat => {
            let (explosion, whole_pieces) = (&explosion, &explosion.whole_pieces(&totals)?);
            let below_root = || totals.needed.iter().enumerate().filter(|(slot, _)| is_shown(*slot));
            let rows = below_root().flat_map(|(slot, total)| {
                total
                    .amounts()
                    .into_iter()
                    .map(move |amount| FlatLine::new(explosion, slot, amount, total.undecided, whole_pieces.get(&slot)))
            });
            output.all(&name, &head, "lines", below_root().map(|(_, total)| total.amounts().len()).sum(), rows)
        }
    }
}

fn walk<'e, 'g, R: Row>(
    tree: &Tree<'e, 'g>,
    output: Output<'_>,
    name: &str,
    head: &Head<'_>,
    row: impl Fn(&[Step<'e, 'g>]) -> Result<R, Overflow>,
) -> Result<(), Problem> {
    let mut lines = output.begin::<R>(name, head, "lines", tree.row_count())?;
    let mut cursor = tree.seek(lines.wanted.start)?;
    for _ in lines.wanted.clone() {
        lines.push(&row(&cursor.steps)?)?;
        cursor.advance()?;
    }
    lines.finish()
}
