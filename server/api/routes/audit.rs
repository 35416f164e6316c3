//! Faults that break no rule.

use std::collections::BTreeMap;

use serde::{Deserialize, Serialize};
use utoipa::ToSchema;

use crate::api::http::cells::{list_cell, row};
use crate::api::http::{Call, Lines, Output, OutputParameters, Query, QuestionParameters, Route, Row};
use crate::exchange::table::Cell;
use crate::service::asking::FilteredGraph;
use crate::service::part::Part;
use crate::service::problem::Result;
use crate::store::Reach;
use crate::structure::{Finding, audit};

const DETAILS: &str = "Below the subject; with `namespace` alone, in all of it; with neither, everywhere.";

pub fn routes() -> Vec<Route> {
    vec![
        Route::get("/audit", "get_audit", get_audit)
            .question()
            .about("questions", "Faults that break no rule")
            .details(DETAILS)
            .answers(200, "The answer."),
    ]
}

#[derive(Deserialize, ToSchema)]
struct AuditParameters {
    question: QuestionParameters,
    output: OutputParameters,
}

#[derive(Serialize, ToSchema)]
struct Audit<'g> {
    root: Option<Part<'g>>,
    /// How many findings each code has.
    summary: BTreeMap<&'static str, u64>,
    /// The `cursor` of the next page.
    #[schema(required)]
    next: Option<String>,
    findings: Vec<Finding>,
}

impl Row for Finding {
    const COLUMNS: &'static [&'static str] = &["code", "number", "message", "definition_id", "usage_ids"];

    fn cells(&self) -> Vec<Cell<'_>> {
        row![self.code, self.number.as_str(), self.message.as_str(), self.definition_id, list_cell(&self.usage_ids)]
    }
}

async fn get_audit(call: Call, Query(parameters): Query<AuditParameters>) -> Result<Lines<Audit<'static>>> {
    let AuditParameters { question, output } = parameters;
    let question = call.open(question.question()?, &output).await?;
    let namespace = question.question.namespace.clone();
    let reach = question.subject_id.map_or_else(|| Reach::Namespace(namespace.clone()), |id| Reach::Below(id, None));
    output.answer(question, reach, move |filtered, output| write(filtered, output, namespace.as_deref())).await
}

fn write(filtered: &FilteredGraph<'_>, output: Output<'_>, namespace: Option<&str>) -> Result<()> {
    let graph = filtered.graph;
    let within = graph.nodes().filter(|(_, node)| namespace.is_none_or(|name| *node.namespace == *name));
    let mut tops = filtered.subject.map_or_else(|| within.map(|(ix, _)| ix).collect(), |subject| vec![subject]);
    tops.sort_by_key(|ix| graph.node(*ix).id);
    let findings = audit(&filtered.usage_filter, tops);
    let (root, mut summary) = (filtered.subject.map(|ix| graph.node(ix).into()), BTreeMap::new());
    findings.iter().for_each(|finding| *summary.entry(finding.code).or_default() += 1);
    output.all("audit", findings.len(), findings, |next| Audit { root, summary, next, findings: Vec::new() })
}
