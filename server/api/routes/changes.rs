//! The feed of changes, in pages or as server-sent events.

use std::time::Duration;

use axum::http::header;
use axum::response::sse::{Event, KeepAlive, Sse};
use axum::response::{IntoResponse, Response};
use futures_util::StreamExt;
use serde::Deserialize;
use utoipa::ToSchema;

use crate::api::http::{Answer, App, Call, Content, Page, PageParameters, PathId, Query, Route, Schemas, integer_in};
use crate::service::feed::Entry;
use crate::service::problem::Result;
use crate::service::records::{self, WrittenRecord};
use crate::store::Change;

const EVENTS: &str = "text/event-stream";
const LAST_EVENT_HEADER: &str = "Last-Event-ID";
const DETAILS: &str = "Resume with the last number seen as `after`. \
    With `Accept: text/event-stream` the answer stays open, with one event a change.";

pub fn routes() -> Vec<Route> {
    vec![
        Route::get("/changes", "list_changes", list)
            .about("history", "Every change, in commit order")
            .details(DETAILS)
            .header(LAST_EVENT_HEADER, "Stands in place of `after`; a browser sends it when it reconnects.")
            .answers(200, "One page, or a stream."),
        Route::get("/changes/{id}/records", "list_change_records", list_records)
            .about("history", "All records that a change wrote, by collection")
            .answers(200, "One page."),
    ]
}

#[derive(Deserialize, ToSchema)]
struct ChangeParameters {
    /// Only changes with a higher number; 0 unless stated.
    after: Option<i64>,
    paging: PageParameters,
}

enum Changes {
    Page(Page<Entry>),
    Events(Response),
}

impl Answer for Changes {
    fn contents(schemas: &mut Schemas) -> Vec<Content> {
        [Page::<Entry>::contents(schemas), vec![Content::file(EVENTS)]].concat()
    }

    fn respond(self) -> Result<Response> {
        match self {
            Self::Page(page) => page.respond(),
            Self::Events(response) => Ok(response),
        }
    }
}

async fn list(call: Call, Query(ChangeParameters { after, paging }): Query<ChangeParameters>) -> Result<Changes> {
    let resumed = call.header(LAST_EVENT_HEADER).map(|id| integer_in(LAST_EVENT_HEADER, &id, &(0..=Change::MAX)));
    let after = resumed.transpose()?.or(after).unwrap_or(0).max(paging.after());
    if call.header(header::ACCEPT).is_some_and(|accepted| accepted.contains(EVENTS)) {
        return Ok(Changes::Events(events(&call.app, after)));
    }
    Ok(Changes::Page(paging.page(call.app.feed.after(after, paging.fetched()).await?, |entry| entry.number)))
}

async fn list_records(
    call: Call,
    PathId(number): PathId,
    Query(paging): Query<PageParameters>,
) -> Result<Page<WrittenRecord>> {
    let mut reader = call.app.store.read().await?;
    Ok(paging.page(records::of_change(&mut reader, number, paging.after(), paging.fetched()).await?, |record| {
        record.position
    }))
}

fn events(app: &App, after: Change) -> Response {
    // Something is sent at once, so that a client or a proxy sees that the stream is open.
    let opening = futures_util::stream::iter([Ok(Event::default().retry(Duration::from_secs(1)))]);
    let changes = app.feed.clone().follow(after);
    let events = opening.chain(changes.map(|entry| Event::default().id(entry.number.to_string()).json_data(entry)));
    let mut stopping = app.stopping.clone();
    let events = events.take_until(async move { _ = stopping.wait_for(|is_stopping| *is_stopping).await });
    Sse::new(events).keep_alive(KeepAlive::default()).into_response()
}
