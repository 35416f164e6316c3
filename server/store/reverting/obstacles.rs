//! What stands in the way of undoing a change.

use std::collections::BTreeMap;

use foldhash::HashSet;
use serde::Serialize;
use utoipa::ToSchema;

use super::{Irreversible, Step};
use crate::model::{Id, Kind, MAX_LISTED, RecordLink, Records, rules};
use crate::store::columns::layout;
use crate::store::{Action, Change, Error, Result, Role, Write, checks, sql};

/// How many records of one later change are named.
const MAX_NAMED: usize = 5;

/// A change that rests on the one to be undone.
#[derive(Debug, Serialize, ToSchema)]
pub struct LaterChange {
    #[schema(value_type = i64)]
    pub number: Change,
    pub author: String,
    pub message: Option<String>,
    /// The first few by which it does.
    pub records: Vec<RecordLink>,
}

/// A transaction, and a record by which it rests on the change.
type Later = Vec<(i64, Kind, Id)>;

/// The rows of a table that a transaction `$1` wrote, `new`, each with the one that it replaced, `old`.
fn written(table: &str) -> String {
    format!(
        "(SELECT * FROM (SELECT NULL::bigint AS ended_txn, * FROM {table} UNION ALL SELECT * FROM history.{table}) kept WHERE txn = $1) new
        FULL JOIN (SELECT * FROM history.{table} WHERE ended_txn = $1) old USING (id)"
    )
}

impl Write {
    async fn any(&mut self, table: &str, condition: &str, txn: i64) -> Result<bool> {
        let query = sql(format!("SELECT id FROM {} WHERE {condition} LIMIT 1", written(table))).persistent(false);
        Ok(!self.ids(query.bind(txn)).await?.is_empty())
    }

    /// A version never goes back to an earlier state, and an approval is given only by its own route.
    pub(super) async fn refuse_steps_of_a_life(&mut self, change: Change, txn: i64) -> Result<()> {
        let refuse = |detail: String| Err(Irreversible::Because("not_revertible", detail).into());
        if self.any("versions", "new.state <> coalesce(old.state, 'draft')", txn).await? {
            return refuse(format!(
                "Change {change} released a version or made one obsolete, and that is not undone. Revise it."
            ));
        }
        if self.any("change_orders", "old.state <> 'open' AND old.state IS DISTINCT FROM new.state", txn).await? {
            return refuse(format!(
                "Change {change} took a change order out of a state that only its own steps can give."
            ));
        }
        let cut_in = |side| format!("({side}.in_force_from_date, {side}.in_force_from_serial)");
        let moves_a_cut_in = format!("{} IS DISTINCT FROM {}", cut_in("old"), cut_in("new"));
        if self.author.role < Role::Releaser && self.any("versions", &moves_a_cut_in, txn).await? {
            return Err(Error::Forbidden(format!(
                "Change {change} set a cut-in, so undoing it needs the role releaser."
            )));
        }
        Ok(())
    }

    /// What refers to a record that would be deleted, and is not undone with it.
    pub(super) async fn find_dependants(&mut self, txn: i64, steps: &[Step], later: &mut Later) -> Result<()> {
        for doomed in steps.iter().filter(|step| step.action == Action::Deleted) {
            for &user in Kind::ALL {
                let undone = steps.iter().filter(|step| step.kind == user).flat_map(|step| step.ids.iter().copied());
                let undone: HashSet<Id> = undone.collect();
                for reference in layout(user).references.iter().filter(|reference| reference.target == doomed.kind) {
                    let refers = self.refers_to(user, reference.field, "$1");
                    let query = format!("SELECT txn, id FROM {} r WHERE {refers} AND txn <> $2", user.table());
                    let query =
                        sqlx::query_as(sqlx::AssertSqlSafe(query)).persistent(false).bind(&doomed.ids).bind(txn);
                    let users: Vec<(i64, Id)> = query.fetch_all(self.connection()).await?;
                    later.extend(
                        users.into_iter().filter(|(_, id)| !undone.contains(id)).map(|(txn, id)| (txn, user, id)),
                    );
                }
            }
        }
        Ok(())
    }

    /// What a record that comes back refers to, and has been deleted since.
    pub(super) async fn find_lost_ground(
        &mut self,
        mut restored: Records,
        steps: &[Step],
        later: &mut Later,
    ) -> Result<()> {
        let mut needed: BTreeMap<Kind, HashSet<Id>> = BTreeMap::new();
        for &kind in Kind::ALL {
            restored.table_mut(kind).for_each(|_, record| {
                record.references(|field, target, id| {
                    self.note_reference(kind, field, *id);
                    needed.entry(target).or_default().insert(*id);
                });
            });
        }
        for (kind, mut ids) in needed {
            steps.iter().filter(|step| step.kind == kind).flat_map(|step| &step.ids).for_each(|id| _ = ids.remove(id));
            let query = format!(
                "SELECT DISTINCT ON (id) c.txn, id FROM history.{table} old JOIN changes c ON c.txn = ended_txn
                 WHERE id = ANY($1) AND NOT EXISTS (SELECT FROM {table} WHERE id = old.id) ORDER BY id, c.number DESC",
                table = kind.table()
            );
            let query = sqlx::query_as(sqlx::AssertSqlSafe(query)).bind(Vec::from_iter(ids));
            let lost: Vec<(i64, Id)> = query.fetch_all(self.connection()).await?;
            later.extend(lost.into_iter().map(|(txn, id)| (txn, kind, id)));
        }
        Ok(())
    }

    /// A release rests on all that it froze.
    pub(super) async fn blame_releases(&mut self) -> Result<()> {
        let breaches = checks::lifecycle::run(self).await?;
        let frozen = breaches.iter().filter(|breach| *breach.rule == rules::RELEASED_FROZEN).map(|breach| breach.id);
        let query = sqlx::query_as(
            "SELECT DISTINCT ON (id) txn, id FROM (
                SELECT id, txn, state FROM versions UNION ALL SELECT id, txn, state FROM history.versions) states
            JOIN changes USING (txn) WHERE id = ANY($1) AND state <> 'draft' ORDER BY id, number",
        );
        let releases: Vec<(i64, Id)> = query.bind(frozen.collect::<Vec<_>>()).fetch_all(self.connection()).await?;
        if releases.is_empty() {
            return Ok(());
        }
        let later = releases.into_iter().map(|(txn, id)| (txn, Kind::Version, id)).collect();
        Err(Irreversible::Overbuilt(self.later_changes(later).await?).into())
    }

    /// The newest first, which is the order in which to undo them.
    pub(super) async fn later_changes(&mut self, mut later: Later) -> Result<Vec<LaterChange>> {
        later.sort_unstable();
        later.dedup();
        let by_txn: BTreeMap<i64, _> = later
            .chunk_by(|first, second| first.0 == second.0)
            .map(|same| (same[0].0, &same[..same.len().min(MAX_NAMED)]))
            .collect();
        let query = sqlx::query_as(
            "SELECT txn, number, author, message FROM changes WHERE txn = ANY($1) ORDER BY number DESC LIMIT $2",
        );
        let query = query.bind(by_txn.keys().copied().collect::<Vec<_>>()).bind(MAX_LISTED as i64);
        let changes: Vec<(i64, Change, String, Option<String>)> = query.fetch_all(self.connection()).await?;
        let mut records = Records::default();
        for &kind in Kind::ALL {
            let named = changes.iter().flat_map(|(txn, ..)| by_txn[txn]).filter(|(_, own, _)| *own == kind);
            self.load_by(kind, "id", &named.map(|(.., id)| *id).collect::<Vec<_>>(), &mut records).await?;
        }
        self.load_references(&mut records).await?;
        let describe = |(txn, number, author, message)| {
            let records = by_txn[&txn].iter().map(|(_, kind, id)| records.link(*kind, *id)).collect();
            LaterChange { number, author, message, records }
        };
        Ok(changes.into_iter().map(describe).collect())
    }
}
