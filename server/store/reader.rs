//! Reads records, as they are or as they were after some change.

use foldhash::HashSet;
use futures_util::TryStreamExt;
use sqlx::postgres::{PgArguments, PgRow};
use sqlx::query::Query;
use sqlx::{PgConnection, Postgres, Row, Transaction};

use super::columns::{layout, read_fields};
use super::{Change, Error, Result, sql};
use crate::model::{Id, Kind, Record, RecordSet, position_among};

const FEW_IDS: usize = 200;

pub struct Reader {
    pub(super) transaction: Transaction<'static, Postgres>,
    pub(super) as_of: Option<Change>,
}

/// A record with what tells its states apart.
pub struct Stored {
    pub id: Id,
    /// The transaction that last wrote it.
    pub txn: i64,
    pub record: Box<dyn Record>,
}

impl Stored {
    pub(super) fn from_row(kind: Kind, row: &PgRow) -> Result<Self> {
        let mut record = kind.blank();
        read_fields(&mut *record, row)?;
        Ok(Self { id: row.try_get(0)?, txn: row.try_get(1)?, record })
    }
}

impl Reader {
    pub(super) fn new(transaction: Transaction<'static, Postgres>) -> Self {
        Self { transaction, as_of: None }
    }

    pub(super) async fn begin(pool: &sqlx::PgPool) -> Result<Self> {
        Ok(Self::new(pool.begin_with("BEGIN ISOLATION LEVEL REPEATABLE READ READ ONLY").await?))
    }

    pub(super) fn connection(&mut self) -> &mut PgConnection {
        &mut self.transaction
    }

    pub async fn newest_change(&mut self) -> Result<Change> {
        Ok(sqlx::query_scalar("SELECT coalesce(max(number), 0) FROM changes").fetch_one(self.connection()).await?)
    }

    /// The rows of a kind, as something to select from.
    pub(super) fn relation(&self, kind: Kind) -> String {
        let table = kind.table();
        let Some(change) = self.as_of else { return table.to_owned() };
        let later = |txn| format!("EXISTS (SELECT FROM changes c WHERE c.txn = kept.{txn} AND c.number > {change})");
        format!(
            "(SELECT * FROM (SELECT NULL::bigint AS ended_txn, * FROM {table} UNION ALL SELECT * FROM history.{table}) kept \
             WHERE NOT {} AND (ended_txn IS NULL OR {}))",
            later("txn"),
            later("ended_txn")
        )
    }

    /// The query for the rows `r` of a kind, with `rest` after WHERE.
    pub(super) fn select(&self, kind: Kind, rest: &str) -> Query<'static, Postgres, PgArguments> {
        self.query(format!("SELECT {} FROM {} r WHERE {rest}", layout(kind).selection, self.relation(kind)))
    }

    /// A query over [`Self::relation`]. One about the past has its change number in its text, so it is not kept.
    pub(super) fn query(&self, text: String) -> Query<'static, Postgres, PgArguments> {
        sql(text).persistent(self.as_of.is_none())
    }

    /// The condition that `field` of the row `r` holds one of the ids in `ids`, an SQL array.
    pub(super) fn refers_to(&self, kind: Kind, field: &str, ids: &str) -> String {
        let is_mirrored =
            layout(kind).references.iter().any(|reference| reference.field == field && reference.is_mirrored);
        match (is_mirrored, self.as_of) {
            (false, _) => format!("r.{field} = ANY({ids})"),
            (true, None) => {
                format!("r.id IN (SELECT owner_id FROM {}_{field} WHERE target_id = ANY({ids}))", kind.table())
            }
            (true, Some(_)) if field == "condition" => format!("features_in(r.condition) && {ids}"),
            (true, Some(_)) if field == "replacements" => format!("definitions_in(r.replacements) && {ids}"),
            (true, Some(_)) => format!("r.{field} && {ids}"),
        }
    }

    pub async fn get(&mut self, kind: Kind, id: Id) -> Result<Stored> {
        self.get_with(kind, id, "").await
    }

    pub(super) async fn get_with(&mut self, kind: Kind, id: Id, locking: &str) -> Result<Stored> {
        let row = self.select(kind, &format!("id = $1 {locking}")).bind(id).fetch_optional(self.connection()).await?;
        Stored::from_row(kind, &row.ok_or_else(|| Error::NotFound(format!("There is no {} {id}.", kind.noun())))?)
    }

    /// Adds the rows of a [`Self::select`] to `records`, and gives their ids.
    pub(super) async fn load(
        &mut self,
        kind: Kind,
        query: Query<'_, Postgres, PgArguments>,
        records: &mut dyn RecordSet,
    ) -> Result<Vec<Id>> {
        self.load_where(kind, query, |_| true, records).await
    }

    async fn load_where(
        &mut self,
        kind: Kind,
        query: Query<'_, Postgres, PgArguments>,
        is_wanted: impl Fn(&PgRow) -> bool,
        records: &mut dyn RecordSet,
    ) -> Result<Vec<Id>> {
        let mut ids = Vec::new();
        let mut rows = query.fetch(self.connection());
        while let Some(row) = rows.try_next().await? {
            if is_wanted(&row) {
                let (id, mut outcome) = (row.try_get_unchecked(0)?, Ok(()));
                records.add(kind, id, &mut |blank| outcome = read_fields(blank, &row));
                outcome?;
                ids.push(id);
            }
        }
        records.sort(kind);
        Ok(ids)
    }

    /// Adds the records whose `field` holds one of `ids`, and gives their ids.
    pub async fn load_by(
        &mut self,
        kind: Kind,
        field: &str,
        ids: &[Id],
        records: &mut dyn RecordSet,
    ) -> Result<Vec<Id>> {
        if ids.is_empty() {
            return Ok(Vec::new());
        }
        // Records that were made together have ids in a run, and one range is far cheaper than a look-up for each.
        let is_column =
            layout(kind).references.iter().all(|reference| reference.field != field || !reference.is_mirrored);
        if is_column && ids.len() > FEW_IDS {
            let mut ids = ids.to_vec();
            ids.sort_unstable();
            ids.dedup();
            let (first, last) = (ids[0], ids[ids.len() - 1]);
            if last.abs_diff(first) < 2 * ids.len() as u64 {
                let range = self.select(kind, &format!("r.{field} BETWEEN $1 AND $2")).bind(first).bind(last);
                let column = layout(kind).position_in_selection(field);
                let is_wanted = |row: &PgRow| position_among(&ids, row.get_unchecked(column)).is_some();
                return self.load_where(kind, range, is_wanted, records).await;
            }
        }
        let query = self.select(kind, &self.refers_to(kind, field, "$1")).bind(ids);
        self.load(kind, query, records).await
    }

    /// Adds the records that have one of `numbers`, in one namespace or in any.
    pub async fn load_numbered(
        &mut self,
        kind: Kind,
        numbers: &[&str],
        namespace: Option<&str>,
        records: &mut dyn RecordSet,
    ) -> Result<Vec<Id>> {
        if numbers.is_empty() {
            return Ok(Vec::new());
        }
        let query = self
            .select(kind, if namespace.is_some() { "number = ANY($1) AND namespace = $2" } else { "number = ANY($1)" });
        let query =
            namespace.into_iter().fold(query.persistent(false).bind(numbers), |query, namespace| query.bind(namespace));
        self.load(kind, query, records).await
    }

    /// Adds all that `records` refer to, directly or not.
    pub async fn load_references(&mut self, records: &mut dyn RecordSet) -> Result<()> {
        let mut missing: Vec<HashSet<Id>> = vec![HashSet::default(); Kind::ALL.len()];
        for &kind in Kind::ALL.iter().rev() {
            let mut is_first_round = true;
            loop {
                let mut wanted = Vec::from_iter(std::mem::take(&mut missing[kind as usize]));
                wanted.retain(|id| !records.has(kind, *id));
                wanted.sort_unstable();
                if self.load_by(kind, "id", &wanted, records).await?.is_empty() && !is_first_round {
                    break;
                }
                records.each_reference(kind, &mut |_, (target, id)| _ = missing[target as usize].insert(id));
                is_first_round = false;
            }
        }
        Ok(())
    }

    /// The ids in the first column of a query.
    pub(super) async fn ids(&mut self, query: Query<'_, Postgres, PgArguments>) -> Result<Vec<Id>> {
        Ok(query.try_map(|row: PgRow| row.try_get(0)).fetch_all(self.connection()).await?)
    }
}
