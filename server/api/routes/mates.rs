//! What a definition mates with, and which mates lie inside an assembly.

use serde::{Deserialize, Serialize};
use utoipa::ToSchema;

use crate::api::http::cells::{name_cell, row};
use crate::api::http::{Call, Lines, Output, OutputParameters, Query, QuestionParameters, Route, Row};
use crate::exchange::table::Cell;
use crate::model::{Id, MateRepresentation};
use crate::service::asking::{FilteredGraph, OpenQuestion, Question};
use crate::service::part::{ChosenPart, Part};
use crate::service::problem::Result;
use crate::structure::{Counting, Warning};

pub fn routes() -> Vec<Route> {
    vec![
        Route::get("/mates", "get_mates", get_mates)
            .question()
            .about("questions", "What a definition mates with, and the mates inside it")
            .answers(200, "The answer."),
    ]
}

#[derive(Deserialize, ToSchema)]
struct MateParameters {
    question: QuestionParameters,
    output: OutputParameters,
    /// Only the mates of one scope.
    scope: Option<Scope>,
    /// Give an occurrence the children of the definition of which it is an occurrence.
    follow: bool,
}

/// `own` if one feature is the subject's; `inside` if both are on definitions below it.
#[derive(Clone, Copy, PartialEq, Serialize, Deserialize, ToSchema)]
#[serde(rename_all = "snake_case")]
enum Scope {
    Own,
    Inside,
}

#[derive(Serialize, ToSchema)]
struct Mates<'g> {
    root: ChosenPart<'g>,
    warnings: Vec<Warning>,
    /// The `cursor` of the next page.
    #[schema(required)]
    next: Option<String>,
    lines: Vec<MateLine<'g>>,
}

#[derive(Serialize, ToSchema)]
struct MateSide<'g> {
    feature_id: Id,
    feature: &'g str,
    #[serde(flatten)]
    part: Part<'g>,
}

#[derive(Serialize, ToSchema)]
struct MateLine<'g> {
    /// Of the assembly feature relationship.
    id: Id,
    name: &'g str,
    #[schema(inline)]
    scope: Scope,
    relating: MateSide<'g>,
    related: MateSide<'g>,
    representation: Option<&'g MateRepresentation>,
    undecided: bool,
}

impl Row for MateLine<'_> {
    const COLUMNS: &'static [&'static str] =
        &["scope", "name", "relating", "relating_feature", "related", "related_feature", "kind", "undecided", "id"];

    fn cells(&self) -> Vec<Cell<'_>> {
        let sides =
            [&self.relating, &self.related].into_iter().flat_map(|side| [side.part.number.into(), side.feature.into()]);
        let kind = self.representation.map(|each| name_cell(&each.kind));
        row![name_cell(&self.scope), self.name, ..sides, kind.unwrap_or(Cell::Empty), self.undecided, self.id]
    }
}

async fn get_mates(call: Call, Query(parameters): Query<MateParameters>) -> Result<Lines<Mates<'static>>> {
    let MateParameters { question, output, scope, follow } = parameters;
    let counting = Counting { follow, ..Counting::default() };
    let question = Question { counting, ..question.question()? };
    call.answer(question, OpenQuestion::reach_below, output, move |filtered, output| write(filtered, output, scope))
        .await
}

fn write(filtered: &FilteredGraph<'_>, output: Output<'_>, wanted: Option<Scope>) -> Result<()> {
    let explosion = filtered.explode(None)?;
    let (graph, totals) = (filtered.graph, explosion.totals()?);
    let warnings = filtered.conclude(explosion.warnings(&totals.needed))?;
    output.sink.set_warnings(&warnings);
    let side = |feature_id: Id| {
        let feature = graph.records.assembly_features.get(feature_id)?;
        let ix = graph.find(feature.definition_id)?;
        Some((MateSide { feature_id, feature: &feature.name, part: graph.node(ix).into() }, explosion.find(ix)))
    };
    let lines = graph.records.assembly_feature_relationships.iter().filter_map(|(id, mate)| {
        let ((relating, first), (related, second)) = (side(mate.relating_id)?, side(mate.related_id)?);
        let (scope, undecided) = match (first, second) {
            (Some(0), _) | (_, Some(0)) => (Scope::Own, false),
            _ => (Scope::Inside, totals.needed[first?].undecided || totals.needed[second?].undecided),
        };
        Some(MateLine {
            id,
            name: &mate.name,
            scope,
            relating,
            related,
            representation: mate.representation.as_ref(),
            undecided,
        })
    });
    let lines: Vec<_> = lines.filter(|line| wanted.is_none_or(|scope| scope == line.scope)).collect();
    let root = filtered.chosen()?;
    output.listed(
        &format!("{}-mates", root.part.number),
        &lines,
        &Mates { root, warnings, next: None, lines: Vec::new() },
    )
}
