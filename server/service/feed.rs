//! The feed of changes.

use std::time::Duration;

use futures_util::{Stream, StreamExt, stream};
use serde::Serialize;
use serde_json::Value;
use tokio::sync::watch;
use utoipa::ToSchema;

use super::problem::Result;
use crate::store::{Authorship, Change, Store, Summary};

const POLL_INTERVAL: Duration = Duration::from_millis(100);
const CHANGES_AT_ONCE: i64 = 1000;

#[derive(Serialize, ToSchema)]
#[schema(as = Change)]
pub struct Entry {
    #[schema(value_type = i64)]
    pub number: Change,
    #[serde(flatten)]
    authorship: Authorship,
    /// As it was stored, perhaps by an earlier release.
    #[serde(flatten)]
    #[schema(inline, value_type = Summary)]
    summary: Value,
}

#[derive(Clone)]
pub struct Feed {
    store: Store,
    newest: watch::Sender<Change>,
}

impl Feed {
    /// One task a server looks the newest change up, and only while somebody listens.
    pub fn new(store: Store) -> Self {
        let feed = Self { store, newest: watch::Sender::new(0) };
        let Self { store, newest } = feed.clone();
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
        feed
    }

    pub async fn after(&self, after: Change, limit: i64) -> Result<Vec<Entry>> {
        let changes = self.store.changes_after(after, limit).await?.into_iter();
        Ok(changes.map(|(number, authorship, summary)| Entry { number, authorship, summary }).collect())
    }

    /// If the database fails the stream just ends: a client reconnects, and resumes where it was.
    pub fn follow(self, after: Change) -> impl Stream<Item = Entry> {
        let batches = stream::unfold((self, after), |(feed, after)| async move {
            feed.newest.subscribe().wait_for(|newest| *newest > after).await.ok()?;
            let entries = feed.after(after, CHANGES_AT_ONCE).await.ok()?;
            let last = entries.last()?.number;
            Some((stream::iter(entries), (feed, last)))
        });
        batches.flatten()
    }
}
