//! The feed of changes, in pages or as server-sent events.

use std::convert::Infallible;
use std::time::Duration;

use axum::http::{Method, header};
use axum::response::IntoResponse;
use axum::response::sse::{Event, KeepAlive, Sse};
use futures_util::StreamExt;
use serde_json::{Value, json};
use tokio::sync::watch;

use super::collections::{Page, page_parameters};
use super::openapi::{Schemas, page_of};
use super::query::{Parameter, integer_in};
use super::route::{Answer, Call, JSON, Route};
use super::{API, App};
use crate::store::{self, Authorship, Change, Store, Summary};

const POLL_INTERVAL: Duration = Duration::from_millis(100);
const EVENTS: &str = "text/event-stream";

pub fn route(schemas: &mut Schemas) -> Route {
    let number = json!({"type": "object", "required": ["number"], "properties": {"number": {"type": "integer", "format": "int64"}}});
    let change = json!({"allOf": [number, schemas.of::<Authorship>(), schemas.inline::<Summary>()]});
    Route::new(Method::GET, format!("{API}/changes"), "list_changes", list)
        .about("history", "Every change, in commit order")
        .details("Resume with the last number seen as `after`. With `Accept: text/event-stream` the answer stays open, with one event a change.")
        .takes([Parameter::integer("after", "Only changes with a higher number; 0 unless stated.")])
        .takes(page_parameters())
        .header("Last-Event-ID", "Stands in place of `after`; a browser sends it when it reconnects.")
        .answers_file("", EVENTS)
        .answers_with(200, "One page, or a stream.", JSON, page_of(schemas.add("Change", change)), None)
}

/// The newest change number. One task a server looks it up, and only while somebody listens.
pub fn watch_newest(store: Store) -> watch::Sender<Change> {
    let sender = watch::Sender::new(0);
    let newest = sender.clone();
    tokio::spawn(async move {
        loop {
            tokio::time::sleep(POLL_INTERVAL).await;
            if newest.receiver_count() > 0
                && let Ok(change) = store.newest_change().await
            {
                newest.send_if_modified(|known| std::mem::replace(known, change) != change);
            }
        }
    });
    sender
}

async fn changes_after(app: &App, after: Change, limit: i64) -> store::Result<Vec<Value>> {
    let show = |(number, authorship, summary): (Change, Authorship, Value)| {
        let fields = [json!({"number": number}), json!(authorship), summary];
        fields
            .iter()
            .filter_map(Value::as_object)
            .flatten()
            .map(|(name, value)| (name.clone(), value.clone()))
            .collect()
    };
    Ok(app.store.changes_after(after, limit).await?.into_iter().map(show).collect())
}

async fn list(call: Call) -> Answer {
    let page = Page::of(&call.query)?;
    let resumed =
        call.header("last-event-id").map(|id| integer_in("Last-Event-ID", &id, &(0..=Change::MAX))).transpose()?;
    let after = resumed.or(call.query.integer("after", 0..=Change::MAX)?).unwrap_or(0).max(page.after);
    if !call.header(header::ACCEPT).is_some_and(|accepted| accepted.contains(EVENTS)) {
        return page.answer(changes_after(&call.app, after, page.limit + 1).await?, "number");
    }
    let mut stopping = call.app.stopping.clone();
    // If the database fails the stream just ends: a client reconnects, and resumes where it was.
    let batches = futures_util::stream::unfold((call.app, after), |(app, after)| async move {
        app.newest_change.subscribe().wait_for(|newest| *newest > after).await.ok()?;
        let changes = changes_after(&app, after, 1000).await.ok()?;
        let last = changes.last()?["number"].as_i64()?;
        Some((futures_util::stream::iter(changes), (app, last)))
    });
    let events =
        batches.flatten().map(|change| Event::default().id(change["number"].to_string()).data(change.to_string()));
    // Something is sent at once, so that a client or a proxy sees that the stream is open.
    let events = futures_util::stream::iter([Event::default().retry(Duration::from_secs(1))]).chain(events);
    let events = events
        .map(Ok::<_, Infallible>)
        .take_until(async move { _ = stopping.wait_for(|is_stopping| *is_stopping).await });
    Ok(Sse::new(events).keep_alive(KeepAlive::default()).into_response())
}
