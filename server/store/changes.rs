//! The changes in commit order, and the history of one record.

use std::collections::BTreeMap;

use serde::Serialize;
use serde_json::Value;
use sqlx::Row;
use utoipa::ToSchema;

use super::columns::layout;
use super::{Change, Error, Reader, Result, Store, Stored, sql};
use crate::model::{Id, Kind};

/// A change with more records than this has only their counts.
const MAX_RECORDS_LISTED: usize = 100;

#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Serialize, ToSchema)]
#[serde(rename_all = "snake_case")]
pub enum Action {
    Created,
    Updated,
    Deleted,
}

#[derive(Clone, Serialize, ToSchema)]
struct ChangedRecord {
    collection: &'static str,
    id: Id,
    #[schema(inline)]
    action: Action,
}

/// What a change did.
#[derive(Clone, Default, Serialize, ToSchema)]
pub struct Summary {
    /// By collection, then by action.
    #[schema(value_type = BTreeMap<String, BTreeMap<String, u64>>)]
    counts: BTreeMap<&'static str, BTreeMap<Action, usize>>,
    /// Each write, in order. Empty if there were over a hundred; `/changes/{id}/records` has them all.
    records: Vec<ChangedRecord>,
    pub import_id: Option<Id>,
    /// The change that it undoes.
    #[serde(skip_serializing_if = "Option::is_none")]
    #[schema(value_type = Option<i64>)]
    pub reverts: Option<Change>,
}

impl Summary {
    pub fn add(&mut self, kind: Kind, action: Action, ids: &[Id]) {
        *self.counts.entry(kind.collection()).or_default().entry(action).or_default() += ids.len();
        match self.counts.values().flat_map(BTreeMap::values).sum::<usize>() {
            ..=MAX_RECORDS_LISTED => self.records.extend(ids.iter().map(|id| ChangedRecord {
                collection: kind.collection(),
                id: *id,
                action,
            })),
            _ => self.records = Vec::new(),
        }
    }
}

/// A change with its time. A database that lost its last changes in a failover gives their numbers out again.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq, Hash)]
pub struct Stamp {
    pub change: Change,
    pub micros: i64,
}

pub(super) const STAMP: &str = "number, (extract(epoch FROM committed_at) * 1000000)::bigint";

/// A state of the database.
#[derive(Debug, Clone)]
pub enum Moment {
    Change(Change),
    Time(jiff::Timestamp),
    Baseline(String),
}

#[derive(Serialize, ToSchema)]
pub struct Authorship {
    pub author: String,
    /// Of the commit, in UTC.
    #[schema(format = DateTime)]
    pub time: String,
    pub message: Option<String>,
}

const AUTHORSHIP: &str = r#"c.author AS author, to_char(c.committed_at AT TIME ZONE 'UTC', 'YYYY-MM-DD"T"HH24:MI:SS.US"Z"') AS time, c.message AS message"#;

impl Authorship {
    fn from_row(row: &sqlx::postgres::PgRow) -> Self {
        Self { author: row.get("author"), time: row.get("time"), message: row.get("message") }
    }
}

/// One step in the life of a record: what it was after the change, or for a deletion before it.
pub struct Event {
    pub change: Change,
    pub action: Action,
    pub authorship: Authorship,
    pub state: Stored,
}

impl Store {
    /// Of that change, or without one of the newest. That of the empty database, if there is none.
    pub async fn stamp(&self, change: Option<Change>) -> Result<Stamp> {
        let query = sql(format!("SELECT {STAMP} FROM changes WHERE number <= $1 ORDER BY number DESC LIMIT 1"));
        let row = query.bind(change.unwrap_or(Change::MAX)).fetch_optional(&self.pool).await?;
        Ok(row.map(|row| Stamp { change: row.get(0), micros: row.get(1) }).unwrap_or_default())
    }

    /// Each as its number, its authorship and its summary. Numbers have no gaps, and none appears before a lower one.
    pub async fn changes_after(&self, after: Change, limit: i64) -> Result<Vec<(Change, Authorship, Value)>> {
        let query = sql(format!(
            "SELECT number, summary::text, {AUTHORSHIP} FROM changes c WHERE number > $1 ORDER BY number LIMIT $2"
        ));
        let rows = query.bind(after).bind(limit).fetch_all(&self.pool).await?;
        Ok(rows
            .iter()
            .map(|row| (row.get(0), Authorship::from_row(row), serde_json::from_str(row.get(1)).unwrap_or_default()))
            .collect())
    }
}

impl Reader {
    /// That of the empty database, if there is no such change.
    pub(super) async fn stamp_of(&mut self, change: Change) -> Result<Stamp> {
        let query = sql(format!("SELECT {STAMP} FROM changes WHERE number = $1")).bind(change);
        let row = query.fetch_optional(self.connection()).await?;
        Ok(row.map(|row| Stamp { change: row.get(0), micros: row.get(1) }).unwrap_or_default())
    }

    /// From now on reads the database as it was at `moment`, or as it is. Gives the change that it reads.
    pub async fn go_to(&mut self, moment: Option<&Moment>) -> Result<Change> {
        let newest = self.newest_change().await?;
        let change = match moment {
            None => newest,
            Some(Moment::Change(change)) if *change > newest => {
                return Err(Error::NotFound(format!("There is no change {change}; the newest is {newest}.")));
            }
            Some(Moment::Change(change)) => *change,
            Some(Moment::Time(time)) => {
                let query = sqlx::query_scalar(
                    "SELECT number FROM changes WHERE committed_at <= $1::timestamptz ORDER BY committed_at DESC, number DESC LIMIT 1",
                );
                query
                    .bind(format!("{:.6}", time.max(&jiff::Timestamp::UNIX_EPOCH)))
                    .fetch_optional(self.connection())
                    .await?
                    .unwrap_or(0)
            }
            Some(Moment::Baseline(name)) => {
                let query = sqlx::query_scalar("SELECT change::bigint FROM baselines WHERE name = $1").bind(name);
                query
                    .fetch_optional(self.connection())
                    .await?
                    .ok_or_else(|| Error::NotFound(format!("There is no baseline '{name}'.")))?
            }
        };
        self.as_of = (change < newest).then_some(change);
        Ok(change)
    }

    /// Up to `limit` of the records of a kind that a change wrote, with ids above `after`: as it left them, or for a
    /// deletion as they were.
    pub async fn records_of_change(
        &mut self,
        change: Change,
        kind: Kind,
        after: Id,
        limit: i64,
    ) -> Result<Vec<(Action, Stored)>> {
        let (table, selection, txn) = (kind.table(), &layout(kind).selection, self.txn_of(change).await?);
        let has =
            |relation: &str, column: &str| format!("EXISTS (SELECT FROM {relation} WHERE id = r.id AND {column} = $1)");
        let (history, page) = (format!("history.{table}"), "AND id > $2 ORDER BY id LIMIT $3");
        let (was_there, stayed) =
            (has(&history, "ended_txn"), format!("{} OR {}", has(table, "txn"), has(&history, "txn")));
        let text = format!(
            "(SELECT {selection}, {was_there} AS was_there, true AS stayed FROM {table} r WHERE txn = $1 {page})
            UNION ALL (SELECT {selection}, {was_there}, true FROM {history} r WHERE txn = $1 {page})
            UNION ALL (SELECT {selection}, true, false FROM {history} r WHERE ended_txn = $1 AND NOT ({stayed}) {page})
            ORDER BY id LIMIT $3"
        );
        let rows = sql(text).persistent(false).bind(txn).bind(after).bind(limit).fetch_all(self.connection()).await?;
        let record = |row: &sqlx::postgres::PgRow| {
            let action = match (row.get("was_there"), row.get("stayed")) {
                (false, _) => Action::Created,
                (true, true) => Action::Updated,
                (true, false) => Action::Deleted,
            };
            Ok((action, Stored::from_row(kind, row)?))
        };
        rows.iter().map(record).collect()
    }

    /// Up to `limit` events after the change `after`, oldest first.
    pub async fn history(&mut self, kind: Kind, id: Id, after: Change, limit: i64) -> Result<Vec<Event>> {
        let (table, selection) = (kind.table(), &layout(kind).selection);
        let text = format!(
            "WITH states AS (SELECT NULL::bigint AS ended_txn, * FROM {table} WHERE id = $1 UNION ALL SELECT * FROM history.{table} WHERE id = $1),
            events AS (
                SELECT {selection}, txn AS event_txn, false AS is_end, txn NOT IN (SELECT coalesce(ended_txn, 0) FROM states) AS is_start FROM states
                UNION ALL
                SELECT {selection}, ended_txn, true, false FROM states WHERE ended_txn NOT IN (SELECT txn FROM states))
            SELECT events.*, c.number AS event_change, {AUTHORSHIP} FROM events JOIN changes c ON c.txn = event_txn
            WHERE c.number > $2 ORDER BY c.number LIMIT $3"
        );
        let rows = sql(text).bind(id).bind(after).bind(limit).fetch_all(self.connection()).await?;
        if rows.is_empty() && after == 0 {
            return Err(Error::NotFound(format!("There is no {} {id}, and never was.", kind.noun())));
        }
        let event = |row: &sqlx::postgres::PgRow| {
            let action = if row.get("is_end") {
                Action::Deleted
            } else if row.get("is_start") {
                Action::Created
            } else {
                Action::Updated
            };
            Ok(Event {
                change: row.get("event_change"),
                action,
                authorship: Authorship::from_row(row),
                state: Stored::from_row(kind, row)?,
            })
        };
        rows.iter().map(event).collect()
    }
}
