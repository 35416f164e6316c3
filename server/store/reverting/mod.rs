//! Undoing a change as a new one. All that it needs is in `history`: the rows that the change wrote carry its
//! transaction's number in `txn`, and those that it replaced in `ended_txn`.

mod obstacles;
mod restoring;

pub use self::obstacles::LaterChange;
use super::columns::layout;
use super::{Action, Change, Error, Reader, Result, Write, sql};
use crate::model::{Id, Kind, Records};

/// Why a change is not undone.
#[derive(Debug)]
pub enum Irreversible {
    /// These rest on it.
    Overbuilt(Vec<LaterChange>),
    /// What is done already, or never is: with the code of the problem.
    Because(&'static str, String),
}

impl From<Irreversible> for Error {
    fn from(reason: Irreversible) -> Self {
        Self::Irreversible(reason)
    }
}

/// Records of one kind, and what must be done to them to undo the change.
struct Step {
    kind: Kind,
    action: Action,
    ids: Vec<Id>,
}

/// For each record that the transaction `$1` wrote: its id, whether it was there before and is now, whether it is
/// now as it was before or after, and the transaction that last wrote or deleted it.
fn fates(kind: Kind) -> String {
    let (table, names) = (kind.table(), &layout(kind).names);
    // As text, since a row with a null in it equals none.
    let row = format!("id, ROW({names})::text AS content");
    format!(
        "WITH before AS (SELECT {row} FROM history.{table} WHERE ended_txn = $1),
        superseded AS (SELECT {row} FROM history.{table} WHERE txn = $1),
        standing AS (SELECT id FROM {table} WHERE txn = $1),
        others AS (
            SELECT id, before.content AS before, superseded.content AS after FROM before FULL JOIN superseded USING (id)
            WHERE NOT EXISTS (SELECT FROM standing WHERE standing.id = coalesce(before.id, superseded.id)))
        SELECT id, before.id IS NOT NULL, true, false, true, $1 FROM standing LEFT JOIN before USING (id)
        UNION ALL
        SELECT others.id, before IS NOT NULL, now.id IS NOT NULL,
            now.content IS NOT DISTINCT FROM before, now.content IS NOT DISTINCT FROM after,
            coalesce(now.txn, (
                SELECT txn FROM changes WHERE txn IN (SELECT ended_txn FROM history.{table} WHERE id = others.id)
                ORDER BY number DESC LIMIT 1))
        FROM others LEFT JOIN LATERAL (SELECT {row}, txn FROM {table} WHERE id = others.id) now ON true
        ORDER BY 1"
    )
}

impl Reader {
    pub(super) async fn txn_of(&mut self, change: Change) -> Result<i64> {
        let query = sqlx::query_scalar("SELECT txn FROM changes WHERE number = $1").bind(change);
        query
            .fetch_optional(self.connection())
            .await?
            .ok_or_else(|| Error::NotFound(format!("There is no change {change}.")))
    }
}

impl Write {
    /// A record that is as it was before the change stays so. Whether the outcome obeys the rules is judged as ever.
    pub async fn revert(&mut self, change: Change) -> Result<()> {
        let txn = self.txn_of(change).await?;
        self.refuse_steps_of_a_life(change, txn).await?;
        let (mut steps, mut later) = (Vec::new(), Vec::new());
        for &kind in Kind::ALL {
            self.add_steps(kind, txn, &mut steps, &mut later).await?;
        }
        self.find_dependants(txn, &steps, &mut later).await?;
        let restored = self.load_restored(txn, &steps).await?;
        self.find_lost_ground(restored, &steps, &mut later).await?;
        if !later.is_empty() {
            return Err(Irreversible::Overbuilt(self.later_changes(later).await?).into());
        }
        if steps.is_empty() {
            return Err(Irreversible::Because(
                "already_reverted",
                format!("Nothing of change {change} is left to undo."),
            )
            .into());
        }
        self.summary.reverts = Some(change);
        self.message.get_or_insert_with(|| format!("Revert change {change}"));
        self.restore(change, txn, steps).await?;
        self.blame_releases().await
    }

    /// `later` gets each record that has been written since, with the transaction that did.
    async fn add_steps(
        &mut self,
        kind: Kind,
        txn: i64,
        steps: &mut Vec<Step>,
        later: &mut Vec<(i64, Kind, Id)>,
    ) -> Result<()> {
        // From here on nobody changes them, or makes anything refer to them.
        let table = kind.table();
        let lock = format!(
            "SELECT count(*) FROM (SELECT FROM {table} WHERE id IN (
                SELECT id FROM {table} WHERE txn = $1 UNION SELECT id FROM history.{table} WHERE $1 IN (txn, ended_txn))
            ORDER BY id FOR UPDATE) locked"
        );
        sql(lock).persistent(false).bind(txn).execute(self.connection()).await?;
        let query = sqlx::query_as(sqlx::AssertSqlSafe(fates(kind))).persistent(false).bind(txn);
        let mut own =
            [Action::Deleted, Action::Created, Action::Updated].map(|action| Step { kind, action, ids: Vec::new() });
        let fates: Vec<(Id, bool, bool, bool, bool, i64)> = query.fetch_all(self.connection()).await?;
        for (id, was_there, is_there, is_undone, is_as_left, last_txn) in fates {
            match (is_undone, is_as_left) {
                (true, _) => {}
                (false, true) => own[usize::from(was_there) + usize::from(was_there && is_there)].ids.push(id),
                (false, false) => later.push((last_txn, kind, id)),
            }
        }
        steps.extend(own.into_iter().filter(|step| !step.ids.is_empty()));
        Ok(())
    }

    /// The records that come back, as they were.
    async fn load_restored(&mut self, txn: i64, steps: &[Step]) -> Result<Records> {
        let mut restored = Records::default();
        for Step { kind, ids, .. } in steps.iter().filter(|step| step.action != Action::Deleted) {
            let query = format!(
                "SELECT {} FROM history.{} WHERE ended_txn = $1 AND id = ANY($2)",
                layout(*kind).selection,
                kind.table()
            );
            self.load(*kind, sql(query).bind(txn).bind(ids), &mut restored).await?;
        }
        Ok(restored)
    }
}
