//! Faults that break no rule.

use std::collections::BTreeMap;

use serde::{Deserialize, Serialize};
use utoipa::ToSchema;

use crate::api::http::cells::{list_cell, row};
use crate::api::http::{Call, CommaList, Lines, Output, OutputParameters, Query, QuestionParameters, Route, Row};
use crate::exchange::table::Cell;
use crate::service::asking::{FilteredGraph, Question};
use crate::service::part::ChosenPart;
use crate::service::problem::Result;
use crate::store::Reach;
use crate::structure::{AUDIT_CODES, Finding, Warning, audit};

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
    /// Only the findings with these codes, comma-separated. The summary still counts all.
    #[schema(value_type = Option<CommaList>)]
    code: Option<AuditCodes>,
}

#[derive(Deserialize)]
#[serde(try_from = "CommaList")]
struct AuditCodes(Vec<String>);

impl TryFrom<CommaList> for AuditCodes {
    type Error = String;

    fn try_from(CommaList(codes): CommaList) -> Result<Self, String> {
        match codes.iter().find(|code| !AUDIT_CODES.contains(&code.as_str())) {
            None if !codes.is_empty() => Ok(Self(codes)),
            odd => Err(format!("takes {}, not '{}'", AUDIT_CODES.join(", "), odd.map_or("", String::as_str))),
        }
    }
}

#[derive(Serialize, ToSchema)]
struct Audit<'g> {
    root: Option<ChosenPart<'g>>,
    /// How many findings each code has.
    summary: BTreeMap<&'static str, u64>,
    warnings: Vec<Warning>,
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
    let AuditParameters { question, output, code } = parameters;
    let question = Question { compares_versions: true, reads_conditions: true, ..question.question()? };
    let namespace = question.namespace.clone();
    let whole = Reach::Namespace(namespace.clone());
    let write =
        move |filtered: &FilteredGraph<'_>, output: Output<'_>| write(filtered, output, namespace.as_deref(), code);
    call.answer(question, |open| open.reach_below().or(Ok(whole)), output, write).await
}

fn write(
    filtered: &FilteredGraph<'_>,
    output: Output<'_>,
    namespace: Option<&str>,
    codes: Option<AuditCodes>,
) -> Result<()> {
    let graph = filtered.graph;
    let within = graph.nodes().filter(|(_, node)| namespace.is_none_or(|name| *node.namespace == *name));
    let mut tops = filtered.subject.map_or_else(|| within.map(|(ix, _)| ix).collect(), |subject| vec![subject]);
    tops.sort_by_key(|ix| graph.node(*ix).id);
    let mut findings = audit(&filtered.usage_filter, tops);
    let (root, mut summary) = (filtered.chosen().ok(), BTreeMap::new());
    findings.iter().for_each(|finding| *summary.entry(finding.code).or_default() += 1);
    if let Some(AuditCodes(codes)) = codes {
        findings.retain(|finding| codes.iter().any(|code| code == finding.code));
    }
    let warnings = filtered.subject_warnings().to_vec();
    output.sink.set_warnings(&warnings);
    output.listed("audit", &findings, &Audit { root, summary, warnings, next: None, findings: Vec::new() })
}
