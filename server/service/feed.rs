//! The feed of changes.

use std::time::Duration;

use futures_util::{Stream, stream};
use serde::Serialize;
use serde_json::Value;
use tokio::sync::watch;
use utoipa::ToSchema;

use super::problem::{Problem, Result, Status};
use crate::store::{Authorship, Change, Stamp, Store, Summary};

const POLL_INTERVAL: Duration = Duration::from_millis(100);
const CHANGES_AT_ONCE: i64 = 1000;

#[derive(Serialize, ToSchema)]
#[schema(as = Change)]
pub struct Entry {
    #[schema(value_type = i64)]
    pub number: Change,
    #[serde(flatten)]
    pub authorship: Authorship,
    /// As it was stored, perhaps by an earlier release.
    #[serde(flatten)]
    #[schema(inline, value_type = Summary)]
    summary: Value,
}

#[derive(Clone)]
pub struct Feed {
    store: Store,
    newest: watch::Sender<Stamp>,
}

impl Feed {
    /// One task a server looks the newest change up, and only while somebody listens.
    pub fn new(store: Store) -> Self {
        let feed = Self { store, newest: watch::Sender::new(Stamp::default()) };
        let Self { store, newest } = feed.clone();
        tokio::spawn(async move {
            loop {
                tokio::time::sleep(POLL_INTERVAL).await;
                if newest.receiver_count() > 0
                    && let Ok(stamp) = store.stamp(None).await
                {
                    newest.send_if_modified(|known| std::mem::replace(known, stamp) != stamp);
                }
            }
        });
        feed
    }

    pub async fn after(&self, after: Change, limit: i64) -> Result<Vec<Entry>> {
        let changes = self.store.changes_after(after, limit).await?.into_iter();
        Ok(changes.map(|(number, authorship, summary)| Entry { number, authorship, summary }).collect())
    }

    /// Refuses a position that this database never had, as after a restore or a failover. `time` is that of the change.
    pub async fn position(&self, after: Change, time: Option<jiff::Timestamp>) -> Result<Stamp> {
        let own = self.store.stamp(Some(after)).await?;
        if own.change == after && (after == 0 || time.is_none_or(|time| time.as_microsecond() == own.micros)) {
            return Ok(own);
        }
        let detail = format!(
            "The database does not have that change {after}; it may have been restored, or have failed over. \
             Read what you need anew, and follow the changes from there."
        );
        Err(Problem::new(Status::Conflict, "changes_lost", detail))
    }

    /// If the database fails or loses `seen`, the stream just ends: a client reconnects, and resumes or is refused.
    pub fn follow(self, seen: Stamp) -> impl Stream<Item = Vec<Entry>> {
        stream::unfold((self, seen), |(feed, seen)| async move {
            let mut newest = feed.newest.subscribe();
            loop {
                let has_moved = *newest.borrow_and_update() != seen;
                let entries = if has_moved { feed.after(seen.change, CHANGES_AT_ONCE).await.ok()? } else { Vec::new() };
                if has_moved && feed.store.stamp(Some(seen.change)).await.ok()? != seen {
                    return None;
                }
                match entries.last() {
                    Some(last) => {
                        let seen = feed.store.stamp(Some(last.number)).await.ok()?;
                        return Some((entries, (feed, seen)));
                    }
                    None => newest.changed().await.ok()?,
                }
            }
        })
    }
}
