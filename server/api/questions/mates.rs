//! What a definition mates with, and which mates lie inside an assembly.

use serde::Serialize;
use utoipa::ToSchema;

use super::lines::{Part, row};
use super::output::{Output, Row, answer_schema};
use super::{Asked, Question, follow_parameter, question};
use crate::api::Problem;
use crate::api::openapi::Schemas;
use crate::api::query::Parameter;
use crate::api::route::{Answer, Call, JSON, Route};
use crate::exchange::table::Cell;
use crate::model::{Encoded, Id, MateRepresentation};
use crate::store::Reach;
use crate::structure::Explosion;

#[derive(Serialize, ToSchema)]
struct Head<'g> {
    root: Part<'g>,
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
    /// `own` if one feature is the subject's; `inside` if both are on definitions below it.
    scope: &'static str,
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
        let kind = self.representation.and_then(|each| each.kind.encode().as_str().map(str::to_owned));
        row![self.scope, self.name, ..sides, kind, self.undecided, self.id]
    }
}

pub fn route(schemas: &mut Schemas) -> Route {
    let schema = answer_schema(schemas.inline::<Head<'_>>(), "lines", schemas.of::<MateLine<'_>>());
    question("/mates", "get_mates", "What a definition mates with, and the mates inside it", handle)
        .takes([Parameter::one_of("scope", &["own", "inside"], "Only the mates of one scope."), follow_parameter()])
        .answers_with(200, "The answer.", JSON, schemas.add("Mates", schema), None)
}

async fn handle(call: Call) -> Answer {
    let (question, scope) = (Question::of(&call).await?, call.query.text("scope").map(str::to_owned));
    let reach = Reach::Below(question.root()?, None);
    question.answer(reach, move |asked, output| answer(asked, output, scope.as_deref())).await
}

fn answer(asked: &Asked<'_>, output: Output<'_>, wanted: Option<&str>) -> Result<(), Problem> {
    let explosion = Explosion::new(&asked.counter, asked.root()?, &asked.build, None)?;
    let (graph, totals) = (asked.counter.graph, explosion.totals()?);
    asked.counter.selection.conclude()?;
    let side = |feature_id: Id| {
        let feature = graph.records.assembly_features.get(feature_id)?;
        let ix = graph.find(feature.definition_id)?;
        Some((MateSide { feature_id, feature: &feature.name, part: graph.node(ix).into() }, explosion.find(ix)))
    };
    let lines = graph.records.assembly_feature_relationships.iter().filter_map(|(id, mate)| {
        let ((relating, first), (related, second)) = (side(mate.relating_id)?, side(mate.related_id)?);
        let (scope, undecided) = match (first, second) {
            (Some(0), _) | (_, Some(0)) => ("own", false),
            _ => ("inside", totals.needed[first?].undecided || totals.needed[second?].undecided),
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
    let head = Head { root: explosion.members[0].node.into() };
    output.all(&format!("{}-mates", head.root.number), &head, "lines", lines.len(), lines.into_iter())
}
