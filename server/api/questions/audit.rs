//! Faults that break no rule.

use std::collections::BTreeMap;

use serde::Serialize;
use utoipa::ToSchema;

use super::lines::{Part, list_cell, row};
use super::output::{Row, answer_schema};
use super::{Question, question};
use crate::api::openapi::Schemas;
use crate::api::route::{Answer, Call, JSON, Route};
use crate::exchange::table::Cell;
use crate::store::Reach;
use crate::structure::{Finding, audit};

#[derive(Serialize, ToSchema)]
struct Head<'g> {
    root: Option<Part<'g>>,
    /// How many findings each code has.
    summary: BTreeMap<&'static str, u64>,
}

impl Row for Finding {
    const COLUMNS: &'static [&'static str] = &["code", "number", "message", "definition_id", "usage_ids"];

    fn cells(&self) -> Vec<Cell<'_>> {
        row![self.code, self.number.as_str(), self.message.as_str(), self.definition_id, list_cell(&self.usage_ids)]
    }
}

pub fn route(schemas: &mut Schemas) -> Route {
    let schema = answer_schema(schemas.inline::<Head<'_>>(), "findings", schemas.of::<Finding>());
    question("/audit", "get_audit", "Faults that break no rule", handle)
        .details("Below the subject; with `namespace` alone, in all of it; with neither, everywhere.")
        .answers_with(200, "The answer.", JSON, schemas.add("Audit", schema), None)
}

async fn handle(call: Call) -> Answer {
    let question = Question::of(&call).await?;
    let namespace = call.query.identifier("namespace")?;
    let reach =
        question.setting.subject.map_or_else(|| Reach::Namespace(namespace.clone()), |id| Reach::Below(id, None));
    let answer = question.answer(reach, move |asked, output| {
        let graph = asked.counter.graph;
        let mut tops: Vec<_> = match asked.subject {
            Some(subject) => vec![subject],
            None => graph
                .nodes()
                .filter(|(_, node)| namespace.as_deref().is_none_or(|name| *node.namespace == *name))
                .map(|(ix, _)| ix)
                .collect(),
        };
        tops.sort_by_key(|ix| graph.node(*ix).id);
        let findings = audit(&asked.counter, tops);
        let mut head = Head { root: asked.subject.map(|ix| graph.node(ix).into()), summary: BTreeMap::new() };
        findings.iter().for_each(|finding| *head.summary.entry(finding.code).or_default() += 1);
        output.all("audit", &head, "findings", findings.len(), findings.into_iter())
    });
    answer.await
}
