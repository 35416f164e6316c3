//! One transaction of writes. PostgreSQL judges each row at once, and the rules across records at the commit.

use std::ops::{Deref, DerefMut};

use foldhash::{HashMap, HashSet};
use sqlx::{Postgres, Transaction};
use tokio::sync::OwnedSemaphorePermit;

use super::columns::{layout, write_fields};
use super::reader::Stored;
use super::{Action, Change, Error, InUse, Lock, Reader, Result, Summary, checks, sql};
use crate::model::rules::{self, Rule};
use crate::model::{Breach, Id, Kind, MAX_LISTED, Record, Records, State, Version, Violation};

/// How many users of each kind a refused deletion names.
const MAX_USERS: usize = 20;

/// A transaction's number is the ETag of what it writes. It has the time in it, since a restore or a failover sets the
/// sequence back, and a number that was given out again would let a stale `If-Match` pass.
const DRAW_TXN: &str = "SELECT set_config('tenon.txn',
    ((extract(epoch FROM clock_timestamp()) * 1000)::bigint * 1024 + nextval('txns') % 1024)::text, true)::bigint";

pub struct Write {
    reader: Reader,
    pub author: super::Caller,
    /// Whether this writer may not alter a released answer.
    pub(super) is_under_change_control: bool,
    pub txn: i64,
    /// The kinds with any row written or deleted.
    pub(super) touched: HashSet<Kind>,
    /// The kinds with a row updated or deleted.
    pub(super) altered: HashSet<Kind>,
    /// What written rows refer to, by kind and field, but for records of the same bulk load. The checks start from
    /// these, so that their time under the commit lock does not grow with an import's size.
    references: HashMap<(Kind, &'static str), HashSet<Id>>,
    pub(super) may_have_released: bool,
    /// Whether it released so many versions that others should not wait while they are checked.
    pub(super) is_large_release: bool,
    /// The change up to which those checks are known to hold.
    pub(super) checked_ahead: Option<Change>,
    /// New versions that take over from another of their product.
    pub(super) successors: Vec<Id>,
    /// Rules that were seen to be broken on the way. They are judged with the others.
    pub(super) objections: Vec<Breach>,
    pub(super) summary: Summary,
    pub message: Option<String>,
    /// A refused statement takes the transaction's rows with it, and its message still needs their numbers.
    written: Records,
    _turn: OwnedSemaphorePermit,
}

impl Deref for Write {
    type Target = Reader;

    fn deref(&self) -> &Reader {
        &self.reader
    }
}

impl DerefMut for Write {
    fn deref_mut(&mut self) -> &mut Reader {
        &mut self.reader
    }
}

impl Write {
    pub(super) async fn begin(
        mut transaction: Transaction<'static, Postgres>,
        author: &super::Caller,
        turn: OwnedSemaphorePermit,
    ) -> Result<Self> {
        let begin = sqlx::query_scalar(DRAW_TXN);
        Ok(Self {
            txn: begin.fetch_one(&mut *transaction).await?,
            reader: Reader::new(transaction),
            author: author.clone(),
            is_under_change_control: false,
            touched: HashSet::default(),
            altered: HashSet::default(),
            references: HashMap::default(),
            may_have_released: false,
            is_large_release: false,
            checked_ahead: None,
            successors: Vec::new(),
            objections: Vec::new(),
            summary: Summary::default(),
            message: None,
            written: Records::default(),
            _turn: turn,
        })
    }

    pub(super) fn note(&mut self, kind: Kind, action: Action, ids: &[Id]) {
        if !ids.is_empty() {
            self.touched.insert(kind);
            self.altered.extend((action != Action::Created).then_some(kind));
            self.summary.add(kind, action, ids);
        }
    }

    /// What it has done so far.
    pub fn summary(&self) -> &Summary {
        &self.summary
    }

    pub(super) fn note_reference(&mut self, kind: Kind, field: &'static str, id: Id) {
        self.references.entry((kind, field)).or_default().insert(id);
    }

    pub(super) fn referred(&self, kind: Kind, field: &'static str) -> Vec<Id> {
        self.references.get(&(kind, field)).into_iter().flatten().copied().collect()
    }

    /// Ascending, and never used before.
    pub async fn new_ids(&mut self, kind: Kind, count: usize) -> Result<Vec<Id>> {
        let text = format!(
            "SELECT coalesce(array_agg(nextval('{}_id_seq')), '{{}}') FROM generate_series(1, $1)",
            kind.table()
        );
        Ok(sqlx::query_scalar(sqlx::AssertSqlSafe(text)).bind(count as i64).fetch_one(self.connection()).await?)
    }

    /// Reads a record and keeps others from changing it until the commit.
    pub async fn get_for_update(&mut self, kind: Kind, id: Id) -> Result<Stored> {
        self.get_with(kind, id, "FOR NO KEY UPDATE").await
    }

    /// The same for several, in the order of their ids. One that is not there is passed over.
    pub async fn reserve(&mut self, kind: Kind, ids: &[Id]) -> Result<()> {
        let lock = sql(format!("SELECT id FROM {} WHERE id = ANY($1) ORDER BY id FOR NO KEY UPDATE", kind.table()));
        self.ids(lock.bind(ids)).await.map(drop)
    }

    /// Reads the record that `field` of a new one refers to.
    pub async fn get_referenced(&mut self, kind: Kind, id: Id, field: &str) -> Result<Stored> {
        self.get(kind, id).await.map_err(|error| match error {
            Error::NotFound(_) => {
                let message = format!("`{field}` names no existing {}: {id}", kind.noun());
                Error::Rules(vec![Violation::new(&rules::REFERENCE, message, Default::default())])
            }
            other => other,
        })
    }

    /// A usage's id as its number, unless a file gave that number to one with the same ends.
    pub async fn free_usage_number(&mut self, id: Id, parent_id: Id, child_id: Id) -> Result<String> {
        let query = sqlx::query_scalar(
            "SELECT number FROM usages WHERE parent_id = $1 AND child_id = $2 AND starts_with(number, $3)",
        );
        let taken: Vec<String> =
            query.bind(parent_id).bind(child_id).bind(id.to_string()).fetch_all(self.connection()).await?;
        Ok(first_free(id.to_string(), &taken))
    }

    pub async fn insert(&mut self, kind: Kind, record: Box<dyn Record>) -> Result<Stored> {
        let id = self.new_ids(kind, 1).await?[0];
        self.insert_as(kind, id, record).await
    }

    /// `id` is from [`Self::new_ids`].
    pub async fn insert_as(&mut self, kind: Kind, id: Id, record: Box<dyn Record>) -> Result<Stored> {
        self.note(kind, Action::Created, &[id]);
        let text =
            format!("INSERT INTO {} (id, {}) VALUES ($1, {})", kind.table(), layout(kind).names, placeholders(kind));
        self.put(kind, id, record, text).await
    }

    pub async fn update(&mut self, kind: Kind, id: Id, record: Box<dyn Record>) -> Result<Stored> {
        self.note(kind, Action::Updated, &[id]);
        let text =
            format!("UPDATE {} SET ({}) = ({}) WHERE id = $1", kind.table(), layout(kind).names, placeholders(kind));
        self.put(kind, id, record, text).await
    }

    async fn put(&mut self, kind: Kind, id: Id, mut record: Box<dyn Record>, statement: String) -> Result<Stored> {
        record.tidy()?;
        record.references(|field, _, id| self.note_reference(kind, field, *id));
        self.may_have_released |= record.downcast::<Version>().is_some_and(|version| version.state == State::Released);
        let mut cells = Vec::new();
        write_fields(&mut *record, &mut |cell| cells.push(cell.map(str::to_owned)));
        self.written.table_mut(kind).put(id, record);
        let query = cells.into_iter().fold(sql(statement).bind(id), |query, cell| query.bind(cell));
        if let Err(error) = query.execute(self.connection()).await {
            return Err(self.translate(error, kind, id).await?);
        }
        let record = self.written.table(kind).duplicate(id).expect("it was just put there");
        Ok(Stored { id, txn: self.txn, record })
    }

    /// The one place where a constraint's name becomes a violation.
    async fn translate(&mut self, error: sqlx::Error, kind: Kind, id: Id) -> Result<Error> {
        let constraint = error.as_database_error().and_then(|error| error.constraint()).unwrap_or_default();
        let reference = layout(kind).references.iter().find(|reference| reference.field == constraint);
        let mut breach = match (rules::find(constraint), reference) {
            (Some(rule), _) => Breach::new(rule, kind, id),
            (None, Some(reference)) => Breach::new(&rules::REFERENCE, kind, id)
                .because(format!("`{constraint}` names no existing {}", reference.target.noun())),
            (None, None) => return Ok(error.into()),
        };
        sqlx::raw_sql("ROLLBACK AND CHAIN").execute(self.connection()).await?;
        let mut written = std::mem::take(&mut self.written);
        if let Some(product) = written.products.get(id).filter(|_| *breach.rule == rules::PRODUCT_UNIQUE).cloned() {
            self.load_numbered(Kind::Product, &[&product.number], Some(&product.namespace), &mut written).await?;
            breach.rule = written.rule_of_number(id, &product.number);
        }
        Ok(Error::Rules(self.explain(&[breach], written).await?))
    }

    /// Puts breaches into words. `records` has those at fault that are not in the database.
    pub(super) async fn explain(&mut self, breaches: &[Breach], mut records: Records) -> Result<Vec<Violation>> {
        let breaches = &breaches[..breaches.len().min(MAX_LISTED)];
        for &kind in Kind::ALL {
            let subjects = breaches.iter().filter(|breach| breach.kind == kind).map(|breach| breach.id);
            let cycles =
                breaches.iter().filter(|_| kind == Kind::Definition).flat_map(|breach| breach.cycle.iter().copied());
            let wanted: Vec<Id> =
                subjects.chain(cycles).filter(|id| records.table(kind).record(*id).is_none()).collect();
            self.load_by(kind, "id", &wanted, &mut records).await?;
        }
        self.load_references(&mut records).await?;
        let explain = |breach: &Breach| {
            let mut links = vec![records.link(breach.kind, breach.id)];
            if let Some(mut record) = records.table(breach.kind).duplicate(breach.id) {
                record.references(|_, kind, id| links.push(records.link(kind, *id)));
            }
            Violation { records: links, ..breach.explain(&records) }
        };
        Ok(breaches.iter().map(explain).collect())
    }

    /// Deletes records of one kind, unless a record that stays refers to one of them.
    pub async fn delete(&mut self, kind: Kind, ids: &[Id]) -> Result<()> {
        self.refuse_if_in_use(kind, ids).await?;
        self.note(kind, Action::Deleted, ids);
        let deletion = sql(format!("DELETE FROM {} WHERE id = ANY($1)", kind.table())).bind(ids);
        match deletion.execute(self.connection()).await {
            Err(sqlx::Error::Database(error)) if error.is_foreign_key_violation() => Err(Error::Raced),
            outcome => Ok(outcome.map(drop)?),
        }
    }

    async fn refuse_if_in_use(&mut self, kind: Kind, ids: &[Id]) -> Result<()> {
        let (mut records, mut users) = (Records::default(), Vec::new());
        for &user in Kind::ALL {
            for reference in layout(user).references.iter().filter(|reference| reference.target == kind) {
                let stays = if user == kind { "AND r.id <> ALL($1)" } else { "" };
                let condition = format!("{} {stays} LIMIT {MAX_USERS}", self.refers_to(user, reference.field, "$1"));
                let query = self.select(user, &condition).bind(ids);
                let rule = rule_of_reference(user, reference.field);
                users.extend(
                    self.load(user, query, &mut records).await?.into_iter().map(|id| Breach::new(rule, user, id)),
                );
            }
        }
        let Some(first) = users.first() else { return Ok(()) };
        self.load_references(&mut records).await?;
        let mut used = ids[0];
        if let Some(user) = records.table_mut(first.kind).record_mut(first.id) {
            user.references(|_, target, id| used = if target == kind && ids.contains(id) { *id } else { used });
        }
        let subject = records.describe(kind, used);
        let links = users.iter().map(|user| records.link(user.kind, user.id)).collect();
        let breaches: Vec<_> =
            users.into_iter().map(|user| user.because(format!("it needs the {} to be deleted", kind.noun()))).collect();
        Err(Error::InUse(Box::new(InUse {
            subject,
            users: links,
            violations: self.explain(&breaches, records).await?,
        })))
    }

    /// Waits for a lock that is held until the transaction ends.
    pub(super) async fn lock(&mut self, lock: Lock, name: &str) -> Result<()> {
        let query = sqlx::query("SELECT pg_advisory_xact_lock($1, hashtext($2))").bind(lock as i32).bind(name);
        query.execute(self.connection()).await?;
        Ok(())
    }

    /// Takes the lock of the commit now. From here on nothing that this transaction reads can change.
    pub async fn exclude_other_commits(&mut self) -> Result<()> {
        // The last resort, where no other server may end this one's sessions: see `stalls`.
        let query = sqlx::query(
            "SELECT set_config('idle_in_transaction_session_timeout', '55s', true), pg_advisory_xact_lock($1, hashtext(''))",
        );
        query.bind(Lock::Commit as i32).execute(self.connection()).await?;
        Ok(())
    }

    /// Applies the rules across records without committing, as a dry run does.
    pub async fn check(&mut self) -> Result<()> {
        let breaches = [self.objections.clone(), checks::run(self).await?].concat();
        if breaches.is_empty() { Ok(()) } else { Err(Error::Rules(self.explain(&breaches, Records::default()).await?)) }
    }

    /// Gives the change number: a new one, or the newest if nothing changed.
    ///
    /// One lock, across all servers, covers the check and the commit. So each check sees every earlier commit,
    /// two halves of a cycle cannot both get in, and change numbers are in commit order without gaps.
    pub async fn commit(mut self) -> Result<Change> {
        let change = if self.touched.is_empty() {
            self.newest_change().await?
        } else {
            if self.is_large_release {
                self.checked_ahead = checks::lifecycle::run_ahead(&mut self).await?;
            }
            self.exclude_other_commits().await?;
            self.check().await?;
            let record = sqlx::query_scalar(
                "WITH last AS (SELECT number, committed_at FROM changes ORDER BY number DESC LIMIT 1)
                 INSERT INTO changes (number, txn, author, committed_at, message, summary) VALUES (
                    coalesce((SELECT number FROM last), 0) + 1, current_txn(), $1,
                    greatest(clock_timestamp(), (SELECT committed_at FROM last)), $2, $3::json) RETURNING number",
            );
            record
                .bind(self.author.name.clone())
                .bind(self.message.take())
                .bind(serde_json::to_string(&self.summary).map_err(std::io::Error::other)?)
                .fetch_one(self.connection())
                .await?
        };
        crate::budget::spare();
        self.reader.transaction.commit().await?;
        Ok(change)
    }

    /// Whether `name` happens now for the first time.
    pub async fn reach_milestone(&mut self, name: &str) -> Result<bool> {
        let query = sqlx::query("INSERT INTO milestones VALUES ($1) ON CONFLICT DO NOTHING").bind(name);
        Ok(query.execute(self.connection()).await?.rows_affected() == 1)
    }
}

/// `plain`, or else `plain (2)` and so on.
pub(super) fn first_free(plain: String, taken: &[String]) -> String {
    let mut numbers = [plain.clone()].into_iter().chain((2..).map(|ordinal| format!("{plain} ({ordinal})")));
    numbers.find(|number| !taken.contains(number)).unwrap_or_default()
}

/// `$2::text, $3::bigint, ...`: every value is bound as text.
fn placeholders(kind: Kind) -> String {
    let casts = layout(kind).columns.iter().zip(2..).map(|(column, number)| format!("${number}::{}", column.sql_type));
    casts.collect::<Vec<_>>().join(", ")
}

/// The rule that a record would break if what its `field` refers to were gone.
fn rule_of_reference(kind: Kind, field: &str) -> &'static Rule {
    match (kind, field) {
        (Kind::Usage, "upper_usage_id") => &rules::HIGHER_UPPER_KIND,
        (Kind::Usage, "next_usage_id") => &rules::HIGHER_NEXT_KIND,
        (Kind::Substitute, _) => &rules::SUBSTITUTE_SAME_PARENT,
        (Kind::Effectivity, "usage_id") => &rules::EFFECTIVITY_ON_USAGE,
        (Kind::Package, "original_id") => &rules::PACKAGE_ORIGINAL,
        (Kind::Terminal, "original_id") => &rules::TERMINAL_ORIGINAL,
        (Kind::MakeFromGroup, _) => &rules::GROUP_MEMBERS,
        (Kind::OccurrenceRelationship, "usage_id") => &rules::OCCURRENCE_USAGE_KIND,
        _ => &rules::REFERENCE,
    }
}
