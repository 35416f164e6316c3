//! A make-from group's view: how many pieces of stock cover a demand, and what is left over.

use serde::Serialize;
use utoipa::ToSchema;

use super::lines::{Part, amount_cells, row};
use super::output::{Output, Row, answer_schema};
use super::{Asked, Question, counting_parameters, question};
use crate::api::Problem;
use crate::api::openapi::Schemas;
use crate::api::query::{Parameter, Shape};
use crate::api::route::{Answer, Call, JSON, Route};
use crate::exchange::table::Cell;
use crate::model::{Id, Kind, Measure, Number, Records, Unit};
use crate::store::Reach;
use crate::structure::{Amount, Explosion, Node, Refusal, plan_cutting};

#[derive(Serialize, ToSchema)]
struct Head<'g> {
    stock: Part<'g>,
    #[schema(value_type = String)]
    pieces: &'g Number,
    undecided: bool,
}

#[derive(Serialize, ToSchema)]
struct CuttingLine<'g> {
    #[serde(flatten)]
    part: Part<'g>,
    per_piece: Amount,
    demand: Amount,
    made: Amount,
    left_over: Amount,
    #[serde(skip)]
    pieces: &'g Number,
}

impl Row for CuttingLine<'_> {
    const COLUMNS: &'static [&'static str] =
        &["number", "name", "revision", "pieces", "per_piece", "demand", "made", "left_over", "unit"];

    fn cells(&self) -> Vec<Cell<'_>> {
        let values = [&self.per_piece, &self.demand, &self.made]
            .map(|amount| amount.known().map(|measure| &measure.value).into());
        row![..self.part.cells(), self.pieces, ..values, ..amount_cells(&self.left_over)]
    }
}

pub fn route(schemas: &mut Schemas) -> Route {
    let schema = answer_schema(schemas.inline::<Head<'_>>(), "lines", schemas.of::<CuttingLine<'_>>());
    let demand = "`demand[NUMBER]=5`, or `2.5 m`, for a product of the group; or plain, as `X:5,Y:2`.";
    question(
        "/make-from-groups/{id}/pieces",
        "get_group_pieces",
        "The stock that a make-from group needs for a demand",
        handle,
    )
    .details("The demand is stated with `demand`, or is the flat BOM of a subject, or both added.")
    .takes([Parameter::new("demand", Shape::Keyed, demand)])
    .takes(counting_parameters())
    .answers_with(200, "The answer.", JSON, schemas.add("Cutting", schema), None)
}

async fn handle(call: Call) -> Answer {
    let plain = call.query.list("demand").map(|item| item.rsplit_once(':').unwrap_or((item, "")));
    let mut demands = Vec::new();
    for (number, amount) in call.query.keyed("demand").chain(plain) {
        let (value, unit) = amount.trim().split_once(' ').unwrap_or((amount, ""));
        let value = value.parse().ok().filter(|value| *value >= Number::ZERO);
        let value = value.ok_or_else(|| {
            Problem::parameter("demand", format!("needs a quantity of zero or more for {number}, not '{amount}'"))
        })?;
        demands.push((number.trim().to_owned(), value, (!unit.is_empty()).then(|| Unit::named(unit))));
    }
    let mut question = Question::of(&call).await?;
    if demands.is_empty() && question.setting.subject.is_none() {
        return Err(Problem::bad_request(
            "missing_parameter",
            "State a `demand[NUMBER]=quantity`, or a subject whose BOM is the demand.",
        ));
    }
    let mut records = Records::default();
    records
        .table_mut(Kind::MakeFromGroup)
        .put(call.id, question.reader().await?.get(Kind::MakeFromGroup, call.id).await?.record);
    question.reader().await?.load_references(&mut records).await?;
    let members: Vec<(Id, Id)> = records.usages.iter().map(|(id, usage)| (id, usage.parent_id)).collect();
    let reach = Reach::BelowAll(members.iter().map(|(_, parent)| *parent).chain(question.setting.subject).collect());
    question.answer(reach, move |asked, output| answer(asked, output, &members, &demands)).await
}

fn answer(
    asked: &Asked<'_>,
    output: Output<'_>,
    members: &[(Id, Id)],
    demands: &[(String, Number, Option<Unit>)],
) -> Result<(), Problem> {
    let graph = asked.counter.graph;
    let member = |(usage, parent): &(Id, Id)| {
        graph.find(*parent).and_then(|ix| Some((graph.node(ix), graph.node(ix).edge(*usage)?)))
    };
    let members: Vec<_> = members.iter().filter_map(member).collect();
    for (number, ..) in demands {
        let mut named: Vec<Id> =
            members.iter().filter(|(node, _)| *node.number == **number).map(|(node, _)| node.id).collect();
        named.dedup();
        if named.len() != 1 {
            return Err(Problem::parameter(
                "demand",
                format!("names {number}, which is not exactly one product of this group"),
            ));
        }
    }
    let explosion = asked.subject.map(|root| Explosion::new(&asked.counter, root, &asked.build, None)).transpose()?;
    let totals = explosion.as_ref().map(Explosion::totals).transpose()?;
    asked.counter.selection.conclude()?;
    let total_of = |node: &Node| Some(&totals.as_ref()?.needed[explosion.as_ref()?.find(graph.find(node.id)?)?]);
    let demand_for = |node: &Node| {
        let stated = demands.iter().filter(|(number, ..)| **number == *node.number);
        let stated = stated.map(|(_, value, unit)| {
            Ok(Measure { value: value.clone(), unit: unit.clone().unwrap_or(node.unit.clone()) })
        });
        let unknown = || Refusal::Invalid {
            code: "unknown_demand",
            message: format!("The total of {} is not known.", node.number),
        };
        let needed = total_of(node)
            .into_iter()
            .flat_map(|total| total.parts())
            .map(|part| part.known().cloned().ok_or_else(unknown));
        stated.chain(needed).collect()
    };
    let cutting = plan_cutting(members.iter().map(|(node, edge)| (*node, edge.quantity())), demand_for)?;
    let undecided = members.iter().filter_map(|(node, _)| total_of(node)).any(|total| total.undecided);
    let head = Head { stock: graph.node(members[0].1.child).into(), pieces: &cutting.pieces, undecided };
    let count = cutting.cuts.len();
    let rows = cutting.cuts.into_iter().map(|cut| {
        let [per_piece, demand, made, left_over] =
            [cut.per_piece, cut.demand, cut.made, cut.left_over].map(Amount::Known);
        CuttingLine { part: cut.product.into(), per_piece, demand, made, left_over, pieces: head.pieces }
    });
    output.all(&format!("{}-pieces", head.stock.number), &head, "lines", count, rows)
}
