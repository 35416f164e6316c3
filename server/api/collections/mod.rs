//! The one mechanism behind every collection: paging, filters, ETags, merge patch and batches.

mod batch;
mod conditions;
mod mates;
mod operation;
mod products;
mod resources;
mod software;
mod usages;

use axum::http::{Method, StatusCode, header};
use axum::response::IntoResponse;
use serde_json::{Value, json};

pub use self::batch::run_batch;
use self::operation::Operation;
pub use self::operation::{etag_matches, present, reply_with};
use self::resources::Resource;
use super::openapi::{Schemas, page_of};
use super::query::{Parameter, Query, Shape, integer_in};
use super::route::{Answer, Call, JSON, Route};
use super::transaction::Writer;
use super::{API, Problem, past};
use crate::model::{Id, Kind};
use crate::store::{self, Authorship, Moment};

const DEFAULT_LIMIT: i64 = 100;
const MAX_LIMIT: i64 = 10_000;

pub fn routes(schemas: &mut Schemas) -> Vec<Route> {
    let mut routes: Vec<Route> =
        resources::all(schemas).into_iter().flat_map(|resource| collection(resource, schemas)).collect();
    routes.push(batch::route(schemas));
    routes
}

fn collection(resource: Resource, schemas: &mut Schemas) -> [Route; 6] {
    let Resource { kind, example, .. } = &resource;
    let (kind, noun, table) = (*kind, kind.noun(), kind.table());
    let (path, tag, singular) =
        (format!("{API}/{}", kind.collection()), kind.collection(), noun.replace([' ', '-'], "_"));
    let item = format!("{path}/{{id}}");
    let [new, stored, created, patch] = resource.schemas(schemas);
    let if_match = "The record's ETag as last seen. If it has changed since, the answer is 412.";
    let renaming = Some(json!({"name": "A better name"}));
    [
        Route::new(Method::POST, &path, format!("create_{singular}"), move |call| write(call, kind, Method::POST))
            .about(tag, format!("Create one {noun}"))
            .idempotent()
            .body(JSON, new, Some(example.clone()))
            .answers_with(201, "Created. `Location` and `ETag` are set.", JSON, created, None),
        Route::new(Method::GET, &path, format!("list_{table}"), move |call| list(call, kind))
            .about(tag, format!("List {}, oldest first", tag.replace('-', " ")))
            .takes(resource.filters())
            .takes(
                (kind == Kind::Product).then(|| Parameter::flag("top", "Only those that no usage has as its child.")),
            )
            .takes([Parameter::text("q", "Words that must all be in the number or the name, in any letter case.")])
            .takes(page_parameters())
            .takes(past::parameters(""))
            .answers_with(200, "One page.", JSON, page_of(stored.clone()), None),
        Route::new(Method::GET, &item, format!("get_{singular}"), move |call| get(call, kind))
            .about(tag, format!("Read one {noun}"))
            .takes(past::parameters(""))
            .answers_with(200, "The record, with its `ETag`.", JSON, stored.clone(), None)
            .answers(304, "It still has the ETag in `If-None-Match`."),
        Route::new(Method::PATCH, &item, format!("update_{singular}"), move |call| write(call, kind, Method::PATCH))
            .about(tag, format!("Change one {noun}"))
            .with_message()
            .header("If-Match", if_match)
            .body("application/merge-patch+json", patch.clone(), renaming.clone())
            .body(JSON, patch, renaming)
            .answers_with(200, "The record as it now is.", JSON, stored.clone(), None),
        Route::new(Method::DELETE, &item, format!("delete_{singular}"), move |call| write(call, kind, Method::DELETE))
            .about(tag, format!("Delete one {noun}"))
            .with_message()
            .header("If-Match", if_match)
            .answers(204, "Deleted. A record that is in use is not: 409 names its users."),
        Route::new(Method::GET, format!("{item}/history"), format!("get_{singular}_history"), move |call| {
            history(call, kind)
        })
        .about(tag, format!("The changes of one {noun}, oldest first"))
        .takes(page_parameters())
        .answers_with(
            200,
            "One page. A deleted record has its history too.",
            JSON,
            page_of(event_schema(stored, schemas)),
            None,
        ),
    ]
}

fn event_schema(record: Value, schemas: &mut Schemas) -> Value {
    let own = json!({
        "change": {"type": "integer", "format": "int64"},
        "action": {"type": "string", "enum": ["created", "updated", "deleted"]},
        "record": {"allOf": [record], "description": "As it was after the change; for a deletion, before it."},
    });
    json!({"allOf": [{"type": "object", "required": ["change", "action", "record"], "properties": own}, schemas.of::<Authorship>()]})
}

pub fn page_parameters() -> [Parameter; 2] {
    [
        Parameter::integer("limit", "Items in a page: 100 unless stated, at most 10,000."),
        Parameter::text("cursor", "The `next` of the page before."),
    ]
}

/// A page of things that have ascending ids.
pub struct Page {
    pub after: Id,
    pub limit: i64,
}

impl Page {
    pub fn of(query: &Query) -> Result<Self, Problem> {
        let after = query
            .integer("cursor", 0..=Id::MAX)
            .map_err(|_| Problem::parameter("cursor", "is not the `next` of a page"))?;
        Ok(Self { after: after.unwrap_or(0), limit: query.integer("limit", 1..=MAX_LIMIT)?.unwrap_or(DEFAULT_LIMIT) })
    }

    /// `items` were asked for with one more than the limit, which tells whether a page follows.
    pub fn answer(&self, mut items: Vec<Value>, key: &str) -> Answer {
        let has_more = items.len() as i64 > self.limit;
        items.truncate(self.limit as usize);
        let next = items.last().filter(|_| has_more).map(|last| last[key].to_string());
        Ok(axum::Json(json!({"items": items, "next": next})).into_response())
    }
}

async fn list(call: Call, kind: Kind) -> Answer {
    let page = Page::of(&call.query)?;
    let mut chosen = Vec::new();
    for filter in store::filters(kind) {
        let Some(text) = call.query.text(&filter.parameter) else { continue };
        let value = if filter.takes_id {
            integer_in(&filter.parameter, text, &(0..=Id::MAX))?.to_string()
        } else {
            text.trim().to_owned()
        };
        chosen.push((filter, value));
    }
    let mut reader = call.app.store.read().await?;
    reader.go_to(past::moment(&call.query, "")?.as_ref()).await?;
    let records =
        reader.list(kind, &chosen, call.query.text("q"), call.query.flag("top")?, page.after, page.limit + 1).await?;
    page.answer(present(&mut reader, kind, records).await?, "id")
}

async fn get(call: Call, kind: Kind) -> Answer {
    let mut reader = call.app.store.read().await?;
    reader.go_to(past::moment(&call.query, "")?.as_ref()).await?;
    let stored = reader.get(kind, call.id).await?;
    let reply = operation::reply_with(&mut reader, kind, stored).await?;
    if let Some((tags, etag)) = call.header(header::IF_NONE_MATCH).zip(reply.etag.clone())
        && etag_matches(&tags, &etag)
    {
        return Ok((StatusCode::NOT_MODIFIED, [(header::ETAG, etag)]).into_response());
    }
    Ok(reply.into_response(None))
}

async fn history(call: Call, kind: Kind) -> Answer {
    let (page, mut reader, mut items) = (Page::of(&call.query)?, call.app.store.read().await?, Vec::new());
    for event in reader.history(kind, call.id, page.after, page.limit + 1).await? {
        // The features in a condition, and a product's kind, are shown as they then were.
        reader.go_to(Some(&Moment::Change(event.change - i64::from(event.action == store::Action::Deleted)))).await?;
        let (Authorship { author, time, message }, record) =
            (event.authorship, present(&mut reader, kind, vec![event.state]).await?.pop());
        items.push(json!({"change": event.change, "action": event.action, "author": author, "time": time, "message": message, "record": record}));
    }
    page.answer(items, "change")
}

async fn write(mut call: Call, kind: Kind, method: Method) -> Answer {
    let body = if method == Method::DELETE { Value::Null } else { call.json().await? };
    let writer = Writer::of_json(&call, &body)?;
    let operation = Operation {
        id: (method != Method::POST).then_some(call.id),
        method,
        kind,
        body,
        if_match: call.header(header::IF_MATCH),
    };
    writer.run(&operation, |write, operation| Box::pin(operation.run(write))).await
}

impl Resource {
    fn filters(&self) -> Vec<Parameter> {
        let parameter = |filter: store::Filter| {
            let values = self.schema["properties"][filter.field]["enum"].as_array();
            let shape = match values {
                Some(values) => Shape::OneOf(values.iter().filter_map(Value::as_str).map(str::to_owned).collect()),
                None if filter.takes_id => Shape::Integer,
                None => Shape::Text,
            };
            Parameter::new(filter.parameter, shape, format!("Only those with this in `{}`.", filter.field))
        };
        store::filters(self.kind).into_iter().map(parameter).collect()
    }
}
