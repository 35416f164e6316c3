//! A make-from group's view: how many pieces of stock cover a demand, and what is left over.

use std::collections::BTreeMap;

use serde::{Deserialize, Serialize};
use utoipa::ToSchema;

use crate::api::http::cells::{amount_cells, row};
use crate::api::http::{
    Call, CommaList, CountingParameters, Lines, Output, OutputParameters, PathId, Query, QuestionParameters, Route, Row,
};
use crate::exchange::table::Cell;
use crate::model::{Id, Kind, Measure, Number, Records, Unit};
use crate::service::asking::FilteredGraph;
use crate::service::part::Part;
use crate::service::problem::{Problem, Result};
use crate::store::{Reach, Reader};
use crate::structure::{Amount, Explosion, Node, Refusal, Warning, plan_cutting};

const DETAILS: &str = "The demand is stated with `demand`, or is the flat BOM of a subject, or both added.";

pub fn routes() -> Vec<Route> {
    vec![
        Route::get("/make-from-groups/{id}/pieces", "get_group_pieces", get_group_pieces)
            .question()
            .about("questions", "The stock that a make-from group needs for a demand")
            .details(DETAILS)
            .answers(200, "The answer."),
    ]
}

#[derive(Deserialize, ToSchema)]
struct CuttingParameters {
    question: QuestionParameters,
    output: OutputParameters,
    /// `demand[NUMBER]=5`, or `2.5 m`, for a product of the group; or plain, as `X:5,Y:2`.
    demand: BTreeMap<String, String>,
    counting: CountingParameters,
}

#[derive(Serialize, ToSchema)]
struct Cutting<'g> {
    stock: Part<'g>,
    #[schema(value_type = String)]
    pieces: &'g Number,
    undecided: bool,
    warnings: Vec<Warning>,
    /// The `cursor` of the next page.
    #[schema(required)]
    next: Option<String>,
    lines: Vec<CuttingLine<'g>>,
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

/// A product's number, a value, and its unit unless that is the product's own.
type Demand = (String, Number, Option<Unit>);

fn demands(mut stated: BTreeMap<String, String>) -> Result<Vec<Demand>> {
    let CommaList(plain) = Vec::from_iter(stated.remove("")).into();
    let plain = plain.iter().map(|item| item.rsplit_once(':').unwrap_or((item, "")));
    let demand = |(number, amount): (&str, &str)| {
        let (value, unit) = amount.trim().split_once(' ').unwrap_or((amount, ""));
        let value = value.parse().ok().filter(|value| *value >= Number::ZERO).ok_or_else(|| {
            Problem::parameter("demand", format!("needs a quantity of zero or more for {number}, not '{amount}'"))
        })?;
        Ok((number.trim().to_owned(), value, (!unit.is_empty()).then(|| Unit::named(unit))))
    };
    stated.iter().map(|(number, amount)| (number.as_str(), amount.as_str())).chain(plain).map(demand).collect()
}

/// Each as a usage and its parent.
async fn members_of(reader: &mut Reader, group_id: Id) -> Result<Vec<(Id, Id)>> {
    let mut records = Records::default();
    records.table_mut(Kind::MakeFromGroup).put(group_id, reader.get(Kind::MakeFromGroup, group_id).await?.record);
    reader.load_references(&mut records).await?;
    Ok(records.usages.iter().map(|(id, usage)| (id, usage.parent_id)).collect())
}

async fn get_group_pieces(
    call: Call,
    PathId(id): PathId,
    Query(parameters): Query<CuttingParameters>,
) -> Result<Lines<Cutting<'static>>> {
    let CuttingParameters { question, output, demand, counting } = parameters;
    let demands = demands(demand)?;
    let mut question = call.open(counting.applied_to(question.question()?)?, &output).await?;
    if demands.is_empty() && question.subject_id().is_none() {
        let detail = "State a `demand[NUMBER]=quantity`, or a subject whose BOM is the demand.";
        return Err(Problem::missing_parameter(detail));
    }
    let members = members_of(question.reader().await?, id).await?;
    let reach = Reach::BelowAll(members.iter().map(|(_, parent)| *parent).chain(question.subject_id()).collect());
    let (changes, loaded) = ([question.change, question.present], question.load(&reach).await?);
    call.stream_lines(changes, output, move |output| write(&loaded.filtered()?, output, &members, &demands)).await
}

fn write(filtered: &FilteredGraph<'_>, output: Output<'_>, members: &[(Id, Id)], demands: &[Demand]) -> Result<()> {
    let graph = filtered.graph;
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
    let explosion = filtered.subject.map(|_| filtered.explode(None)).transpose()?;
    let totals = explosion.as_ref().map(Explosion::totals).transpose()?;
    let of_lines =
        explosion.as_ref().zip(totals.as_ref()).map(|(explosion, totals)| explosion.warnings(&totals.needed));
    let warnings = filtered.conclude(of_lines.unwrap_or_default())?;
    output.sink.set_warnings(&warnings);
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
    let (stock, pieces) = (Part::from(graph.node(members[0].1.child)), &cutting.pieces);
    let rows = cutting.cuts.into_iter().map(|cut| {
        let [per_piece, demand, made, left_over] =
            [cut.per_piece, cut.demand, cut.made, cut.left_over].map(Amount::Known);
        CuttingLine { part: cut.product.into(), per_piece, demand, made, left_over, pieces }
    });
    let name = format!("{}-pieces", stock.number);
    output.listed(
        &name,
        &Vec::from_iter(rows),
        &Cutting { stock, pieces, undecided, warnings, next: None, lines: Vec::new() },
    )
}
