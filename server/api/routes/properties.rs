//! The names of the properties that are in use.

use std::collections::{BTreeMap, BTreeSet};

use serde::{Deserialize, Serialize};
use utoipa::ToSchema;

use crate::api::http::cells::{list_cell, row};
use crate::api::http::{
    Call, CountingParameters, Lines, Output, OutputParameters, Query, QuestionParameters, Route, Row,
};
use crate::exchange::table::Cell;
use crate::model::{DEFAULT_NAMESPACE, Property, Quantity};
use crate::service::asking::FilteredGraph;
use crate::service::part::ChosenPart;
use crate::service::problem::Result;
use crate::store::Reach;
use crate::structure::{Node, Warning, Warnings};

pub fn routes() -> Vec<Route> {
    vec![
        Route::get("/properties", "get_properties", get_properties)
            .question()
            .about("questions", "The properties in use")
            .details("In and below the subject, or with none in all of `namespace`. By name.")
            .answers(200, "The answer."),
    ]
}

#[derive(Deserialize, ToSchema)]
struct PropertyParameters {
    question: QuestionParameters,
    output: OutputParameters,
    counting: CountingParameters,
}

#[derive(Serialize, ToSchema)]
struct PropertyNames<'g> {
    root: Option<ChosenPart<'g>>,
    warnings: Vec<Warning>,
    /// The `cursor` of the next page.
    #[schema(required)]
    next: Option<String>,
    lines: Vec<PropertyName<'g>>,
}

#[derive(Default, Serialize, ToSchema)]
struct PropertyName<'g> {
    name: &'g str,
    /// Such as `mass`. A currency or any other unit is its own, and words are `text`.
    #[schema(value_type = Vec<String>)]
    dimensions: BTreeSet<&'g str>,
    #[schema(value_type = Vec<String>)]
    units: BTreeSet<&'g str>,
    /// How many definitions have it.
    definitions: usize,
}

impl Row for PropertyName<'_> {
    const COLUMNS: &'static [&'static str] = &["name", "dimensions", "units", "definitions"];

    fn cells(&self) -> Vec<Cell<'_>> {
        row![self.name, list_cell(&self.dimensions), list_cell(&self.units), self.definitions]
    }
}

async fn get_properties(
    call: Call,
    Query(parameters): Query<PropertyParameters>,
) -> Result<Lines<PropertyNames<'static>>> {
    let PropertyParameters { question, output, counting } = parameters;
    let question = counting.applied_to(question.question()?)?;
    let namespace = question.namespace.clone().unwrap_or(DEFAULT_NAMESPACE.to_owned());
    let whole = Reach::Namespace(Some(namespace.clone()));
    call.answer(
        question,
        |open| open.reach_below().or(Ok(whole)),
        output,
        move |filtered, output| write(filtered, output, &namespace),
    )
    .await
}

fn write(filtered: &FilteredGraph<'_>, output: Output<'_>, namespace: &str) -> Result<()> {
    let nodes: Vec<&Node> = match filtered.subject {
        Some(_) => filtered.explode(None)?.members.iter().map(|member| member.node).collect(),
        None => filtered.graph.nodes().map(|(_, node)| node).filter(|node| *node.namespace == *namespace).collect(),
    };
    let mut by_name: BTreeMap<&str, PropertyName<'_>> = BTreeMap::new();
    for (name, value) in nodes.into_iter().flat_map(|node| &node.properties) {
        let line = by_name.entry(name).or_insert_with(|| PropertyName { name, ..PropertyName::default() });
        let unit = if let Property::Quantity(Quantity::Measured(measure)) = value { Some(&measure.unit) } else { None };
        line.dimensions
            .insert(unit.map_or("text", |unit| unit.dimension().map_or(unit.symbol(), |known| known.name())));
        line.units.extend(unit.map(|unit| unit.symbol()));
        line.definitions += 1;
    }
    let (root, warnings) = (filtered.chosen().ok(), filtered.conclude(Warnings::default())?);
    output.sink.set_warnings(&warnings);
    output.listed(
        "properties",
        &Vec::from_iter(by_name.into_values()),
        &PropertyNames { root, warnings, next: None, lines: Vec::new() },
    )
}
