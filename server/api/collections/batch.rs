//! Many operations in one transaction.

use axum::http::Method;
use foldhash::HashMap;
use serde::Deserialize;
use serde_json::{Value, json};
use utoipa::ToSchema;

use super::operation::Operation;
use crate::api::openapi::Schemas;
use crate::api::route::{Answer, Call, JSON, Route, into_object, parse_body, parse_id};
use crate::api::transaction::{Reply, Writer};
use crate::api::{API, Problem};
use crate::model::{FieldError, Kind};
use crate::store::Write;

#[derive(Deserialize, ToSchema)]
#[serde(deny_unknown_fields)]
pub struct Batch {
    operations: Vec<Step>,
}

#[derive(Deserialize, ToSchema)]
#[serde(deny_unknown_fields)]
#[schema(as = BatchOperation)]
struct Step {
    /// POST on a collection; GET, PATCH or DELETE on a record.
    method: String,
    /// Such as `/usages` or `/usages/$a`.
    path: String,
    #[serde(default)]
    #[schema(value_type = Option<Object>)]
    body: Value,
    /// A name for the result. Later, `"$a"` in place of an id is its id, and `"$a.definition_id"` that field.
    #[serde(rename = "ref")]
    name: Option<String>,
    if_match: Option<String>,
}

pub fn route(schemas: &mut Schemas) -> Route {
    let example = json!({"operations": [
        {"method": "POST", "path": "/products", "body": {"number": "HUB", "revision": "A"}, "ref": "hub"},
        {"method": "POST", "path": "/products", "body": {"number": "BEARING", "revision": "A"}, "ref": "bearing"},
        {"method": "POST", "path": "/usages", "body": {"parent_id": "$hub.definition_id", "child_id": "$bearing.definition_id", "quantity": {"value": 2}}},
    ]});
    let results = json!({"type": "object", "required": ["results"], "properties": {"results": {"type": "array", "items": {"type": ["object", "null"]}}}});
    Route::new(Method::POST, format!("{API}/batch"), "run_batch", handle)
        .about("batch", "Run operations in one transaction")
        .details("All take effect or none. Rules that span records are judged at the end.")
        .idempotent()
        .body(JSON, schemas.with_message::<Batch>(), Some(example))
        .answers_with(200, "The record of each operation; null for a deletion.", JSON, results, None)
}

async fn handle(mut call: Call) -> Answer {
    let body = call.json().await?;
    let mut writer = Writer::of_json(&call, &body)?;
    let mut fields = into_object(body)?;
    writer.take_message(&mut fields)?;
    let batch: Batch = parse_body(fields.into())?;
    let most = call.app.limits.max_batch;
    if batch.operations.len() > most {
        return Err(Problem::too_large(format!("A batch has at most {most} operations.")));
    }
    writer.run(&batch, |write, batch| Box::pin(run_batch(write, batch))).await
}

pub async fn run_batch(write: &mut Write, batch: &Batch) -> Result<Reply, Problem> {
    let mut results = Results::default();
    for (position, step) in batch.operations.iter().enumerate() {
        let outcome = async {
            let operation = step.resolve(&results)?;
            if let Some(name) = step.name.as_deref().filter(|name| results.named.insert(name, position).is_some()) {
                return Err(FieldError::new("ref", format!("'{name}' is used twice")).into());
            }
            operation.run(write).await
        };
        let reply = outcome.await.map_err(|problem: Problem| {
            problem.with(|document| {
                (document.operation, document.detail) =
                    (Some(position), format!("Operation {position}: {}", document.detail))
            })
        })?;
        results.records.push(reply.body);
    }
    Ok(Reply::ok(json!({"results": results.records})))
}

#[derive(Default)]
struct Results<'b> {
    records: Vec<Value>,
    named: HashMap<&'b str, usize>,
}

impl Results<'_> {
    /// The id that `a` or `a.field` stands for.
    fn id(&self, reference: &str) -> Result<Value, Problem> {
        let field =
            |name, field: &str| self.records.get(*self.named.get(name)?)?.get(field).filter(|id| id.is_i64()).cloned();
        let id = field(reference, "id")
            .or_else(|| reference.rsplit_once('.').and_then(|(name, wanted)| field(name, wanted)));
        id.ok_or_else(|| Problem::invalid("unknown_ref", format!("`${reference}` is no id of an earlier operation.")))
    }

    fn substitute(&self, value: &mut Value) -> Result<(), Problem> {
        match value {
            Value::String(text) if text.starts_with('$') => *value = self.id(&text[1..])?,
            Value::Array(items) => items.iter_mut().try_for_each(|item| self.substitute(item))?,
            _ => {}
        }
        Ok(())
    }

    /// Only where an id is expected: a name may begin with a dollar sign too.
    fn substitute_ids(&self, body: &mut Value) -> Result<(), Problem> {
        for (name, value) in body.as_object_mut().into_iter().flatten().filter(|(name, _)| *name != "properties") {
            match name.ends_with("_id") || name.ends_with("_ids") || name == "path" {
                true => self.substitute(value)?,
                false => self.substitute_ids(value)?,
            }
        }
        Ok(())
    }
}

impl Step {
    fn resolve(&self, results: &Results<'_>) -> Result<Operation, Problem> {
        let path = self.path.strip_prefix(API).unwrap_or(&self.path).trim_matches('/');
        let (collection, id) = path.split_once('/').map_or((path, None), |(collection, id)| (collection, Some(id)));
        let kind = Kind::ALL.iter().copied().find(|kind| kind.collection() == collection);
        let kind = kind.ok_or_else(|| FieldError::new("path", format!("'{}' is in no collection", self.path)))?;
        let id = match id.map(|id| (id, id.strip_prefix('$'))) {
            Some((_, Some(reference))) => results.id(reference)?.as_i64(),
            Some((id, None)) => Some(parse_id(id)?),
            None => None,
        };
        let method = match (self.method.to_ascii_uppercase().as_str(), id) {
            ("POST", None) => Method::POST,
            ("GET", Some(_)) => Method::GET,
            ("PATCH", Some(_)) => Method::PATCH,
            ("DELETE", Some(_)) => Method::DELETE,
            _ => {
                return Err(FieldError::new(
                    "method",
                    "must be POST on a collection, or GET, PATCH or DELETE on a record",
                )
                .into());
            }
        };
        let mut body = self.body.clone();
        results.substitute_ids(&mut body)?;
        Ok(Operation { method, kind, id, body, if_match: self.if_match.clone() })
    }
}
