//! The feed of changes, in pages or as server-sent events.

use std::sync::Arc;
use std::time::Duration;

use axum::http::header;
use axum::response::sse::{Event, KeepAlive, Sse};
use axum::response::{IntoResponse, Response};
use futures_util::StreamExt;
use serde::Deserialize;
use utoipa::ToSchema;

use crate::api::http::{Answer, Call, Content, Page, PageParameters, PathId, Query, Route, Schemas, integer_in};
use crate::service::feed::Entry;
use crate::service::problem::{Problem, Result};
use crate::service::records::{self, WrittenRecord};
use crate::store::{Change, Stamp};

const EVENTS: &str = "text/event-stream";
const READMITTED_EVERY: Duration = Duration::from_secs(2);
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
    /// The `time` of that change. With it, a number that was given out again after a restore is refused.
    after_time: Option<String>,
    /// Gives each event the id `NUMBER@TIME`, so that a client which reconnects by itself is refused in the same way.
    timed_ids: bool,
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

async fn list(call: Call, Query(parameters): Query<ChangeParameters>) -> Result<Changes> {
    let ChangeParameters { after: stated, after_time, timed_ids, paging } = parameters;
    let (seen, time) = match call.header(LAST_EVENT_HEADER) {
        Some(id) => {
            let (number, time) =
                id.split_once('@').map_or((&*id, None), |(number, time)| (number, Some(time.to_owned())));
            let number = integer_in(LAST_EVENT_HEADER, number, &(0..=Change::MAX))?;
            (number, time.or(after_time.filter(|_| stated.is_none_or(|stated| stated == number))))
        }
        None => (stated.unwrap_or(paging.after()), after_time),
    };
    if let Some(time) = time {
        let time = time.parse().map_err(|_| Problem::parameter("after_time", "must be the `time` of a change"))?;
        call.app.feed.position(seen, Some(time)).await?;
    }
    let after = seen.max(paging.after());
    let position = call.app.feed.position(after, None).await?;
    if call.header(header::ACCEPT).is_some_and(|accepted| accepted.contains(EVENTS)) {
        return Ok(Changes::Events(events(call, position, timed_ids)));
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

fn events(call: Call, seen: Stamp, has_timed_ids: bool) -> Response {
    let (mut stopping, call) = (call.app.stopping.clone(), Arc::new(call));
    let listener = call.clone();
    let changes = call.app.feed.clone().follow(seen).take_while(move |_| {
        let call = listener.clone();
        async move { call.is_still_admitted().await }
    });
    let as_event = move |entry: Entry| {
        let time = if has_timed_ids { format!("@{}", entry.authorship.time) } else { String::new() };
        Event::default().id(format!("{}{time}", entry.number)).json_data(entry)
    };
    // Something is sent at once, so that a client or a proxy sees that the stream is open.
    let opening = futures_util::stream::iter([Ok(Event::default().retry(Duration::from_secs(1)))]);
    let events = opening.chain(changes.flat_map(futures_util::stream::iter).map(as_event)).take_until(async move {
        while tokio::time::timeout(READMITTED_EVERY, stopping.wait_for(|is_stopping| *is_stopping)).await.is_err()
            && call.is_still_admitted().await
        {}
    });
    // nginx would hold events back until its buffer is full.
    ([("x-accel-buffering", "no")], Sse::new(events).keep_alive(KeepAlive::default())).into_response()
}
