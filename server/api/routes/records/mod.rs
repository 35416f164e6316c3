//! The six routes that every collection has.

mod catalogue;
mod schemas;

use std::collections::BTreeMap;

use axum::http::{Method, header};
use serde::Deserialize;
use serde_json::{Value, json};
use utoipa::ToSchema;

use self::schemas::{Collection, RecordSchemas};
use crate::api::http::{
    Body, Call, Content, JSON, MessageParameter, Page, PageParameters, PastParameters, PathId, Query, Reply, Route,
    Tagged, Written,
};
use crate::model::Kind;
use crate::service::problem::Result;
use crate::service::records::{self, Action, Event, Fields, Operation, ShownRecord};
use crate::store::{self, Listing};

const IF_MATCH: &str = "The record's ETag as last seen. If it has changed since, the answer is 412.";

pub fn routes() -> Vec<Route> {
    catalogue::all().into_iter().flat_map(routes_of).collect()
}

fn routes_of(collection: Collection) -> [Route; 6] {
    let (kind, filters) = (collection.kind, collection.filter_parameters("filters"));
    let RecordSchemas { new, stored, created, patch, page, history_page, named } = collection.schemas();
    let (noun, tag, singular) = (kind.noun(), kind.collection(), kind.noun().replace([' ', '-'], "_"));
    let (path, item) = (format!("/{tag}"), format!("/{tag}/{{id}}"));
    let (list_name, stored) = (format!("list_{}", kind.table()), Content::new(JSON, stored));
    let listing = match kind {
        Kind::Product => Route::get(&path, list_name, list_products),
        _ => Route::get(&path, list_name, move |call, query| list_records(call, kind, query)),
    };
    let delete_name = format!("delete_{singular}");
    let deletion = match kind {
        Kind::Product => Route::new(Method::DELETE, &item, delete_name, delete_product),
        _ => Route::new(Method::DELETE, &item, delete_name, move |call, id, query| delete(call, kind, id, query)),
    };
    let routes = [
        Route::post(&path, format!("create_{singular}"), move |call, query, body| create(call, kind, query, body))
            .about(tag, format!("Create one {noun}"))
            .idempotent()
            .takes_as([Content::new(JSON, new)])
            .body_example(collection.example)
            .answers(201, "Created. `Location` and `ETag` are set.")
            .answers_as([Content::new(JSON, created)]),
        listing
            .about(tag, format!("List {}, oldest first", tag.replace('-', " ")))
            .also_takes(filters)
            .answers(200, "One page.")
            .answers_as([page]),
        Route::get(&item, format!("get_{singular}"), move |call, id, query| get(call, kind, id, query))
            .about(tag, format!("Read one {noun}"))
            .answers(200, "The record, with its `ETag`.")
            .answers(304, "It still has the ETag in `If-None-Match`.")
            .answers_as([stored.clone()]),
        Route::new(Method::PATCH, &item, format!("update_{singular}"), move |call, id, query, body| {
            update(call, kind, id, query, body)
        })
        .about(tag, format!("Change one {noun}"))
        .header("If-Match", IF_MATCH)
        .takes_as([Content::new("application/merge-patch+json", patch.clone()), Content::new(JSON, patch)])
        .body_example(json!({"name": "A better name"}))
        .answers(200, "The record as it now is.")
        .answers_as([stored]),
        deletion
            .about(tag, format!("Delete one {noun}"))
            .header("If-Match", IF_MATCH)
            .answers(204, "Deleted. A record that is in use is not: 409 names its users."),
        Route::get(&format!("{item}/history"), format!("get_{singular}_history"), move |call, id, query| {
            get_history(call, kind, id, query)
        })
        .about(tag, format!("The changes of one {noun}, oldest first"))
        .answers(200, "One page. A deleted record has its history too.")
        .answers_as([history_page]),
    ];
    routes.map(|route| route.with_schemas(named.clone()))
}

/// The values of the filters that follow from a record's fields, by parameter.
type FilterValues = BTreeMap<String, Value>;

#[derive(Deserialize, ToSchema)]
struct ListParameters {
    #[serde(default)]
    #[schema(ignore)]
    filters: FilterValues,
    search: SearchParameters,
}

#[derive(Deserialize, ToSchema)]
struct ProductListParameters {
    #[schema(ignore)]
    filters: FilterValues,
    /// Only those that no usage has as its child.
    top: bool,
    search: SearchParameters,
}

#[derive(Deserialize, ToSchema)]
struct SearchParameters {
    /// Words that must all be in the number or the name, in any letter case. A product is also found by its descriptions,
    /// text properties, MPNs and SKUs, blind to spaces and to `µ` against `u`.
    q: Option<String>,
    paging: PageParameters,
    past: PastParameters,
}

async fn list_records(call: Call, kind: Kind, Query(parameters): Query<ListParameters>) -> Result<Page<ShownRecord>> {
    list(&call, kind, parameters.filters, parameters.search, false).await
}

async fn list_products(call: Call, Query(parameters): Query<ProductListParameters>) -> Result<Page<ShownRecord>> {
    list(&call, Kind::Product, parameters.filters, parameters.search, parameters.top).await
}

async fn list(
    call: &Call,
    kind: Kind,
    mut values: FilterValues,
    SearchParameters { q, paging, past }: SearchParameters,
    only_tops: bool,
) -> Result<Page<ShownRecord>> {
    let with_value = |filter: store::Filter| match values.remove(&filter.parameter)? {
        Value::Null => None,
        Value::String(text) => Some((filter, text.trim().to_owned())),
        id => Some((filter, id.to_string())),
    };
    let filters = store::filters(kind).into_iter().filter_map(with_value).collect();
    let listing =
        Listing { filters, search: q, only_tops, among: None, after: paging.after(), limit: paging.fetched() };
    let mut reader = call.read_at(past.moment()?).await?;
    Ok(paging.page(records::list(&mut reader, &call.app.search, kind, listing).await?, |record| record.id))
}

async fn get(
    call: Call,
    kind: Kind,
    PathId(id): PathId,
    Query(past): Query<PastParameters>,
) -> Result<Tagged<ShownRecord>> {
    let record = records::read(&mut call.read_at(past.moment()?).await?, kind, id).await?;
    Ok(Tagged { etag: record.etag(), body: record, if_none_match: call.header(header::IF_NONE_MATCH) })
}

async fn get_history(
    call: Call,
    kind: Kind,
    PathId(id): PathId,
    Query(paging): Query<PageParameters>,
) -> Result<Page<Event>> {
    let mut reader = call.app.store.read().await?;
    let events = records::history(&mut reader, kind, id, paging.after(), paging.fetched()).await?;
    Ok(paging.page(events, |event| event.change))
}

/// The fields of a record of any collection.
#[derive(Deserialize, ToSchema)]
#[schema(value_type = Object)]
struct RecordBody(Fields);

async fn create(
    call: Call,
    kind: Kind,
    Query(message): Query<MessageParameter>,
    Body(RecordBody(fields)): Body<RecordBody>,
) -> Result<Written<ShownRecord>> {
    let created = |record: ShownRecord| Reply::created(&format!("/{}/{}", kind.collection(), record.id), record);
    write(&call, message, Operation { kind, action: Action::Create(fields) }, created).await
}

async fn update(
    call: Call,
    kind: Kind,
    PathId(id): PathId,
    Query(message): Query<MessageParameter>,
    Body(RecordBody(changes)): Body<RecordBody>,
) -> Result<Written<ShownRecord>> {
    let action = Action::Patch { id, changes, if_match: call.header(header::IF_MATCH) };
    write(&call, message, Operation { kind, action }, Reply::ok).await
}

async fn delete(
    call: Call,
    kind: Kind,
    PathId(id): PathId,
    Query(message): Query<MessageParameter>,
) -> Result<Written<ShownRecord>> {
    let action = Action::Delete { id, if_match: call.header(header::IF_MATCH) };
    write(&call, message, Operation { kind, action }, Reply::ok).await
}

#[derive(Deserialize, ToSchema)]
struct ProductDeletionParameters {
    message: MessageParameter,
    /// With its versions, if all are drafts, and with what they own.
    cascade: bool,
}

async fn delete_product(
    call: Call,
    PathId(id): PathId,
    Query(parameters): Query<ProductDeletionParameters>,
) -> Result<Written<ShownRecord>> {
    let if_match = call.header(header::IF_MATCH);
    let action = if parameters.cascade { Action::Discard { id, if_match } } else { Action::Delete { id, if_match } };
    write(&call, parameters.message, Operation { kind: Kind::Product, action }, Reply::ok).await
}

async fn write(
    call: &Call,
    message: MessageParameter,
    operation: Operation,
    reply: impl Fn(ShownRecord) -> Reply<ShownRecord>,
) -> Result<Written<ShownRecord>> {
    let present =
        |record: Option<ShownRecord>| record.map_or_else(Reply::no_content, &reply).with_etag(ShownRecord::etag);
    call.writer(message)?.run(&operation, present).await
}
