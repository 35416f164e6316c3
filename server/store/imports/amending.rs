//! An import's writes to stored records. None undoes a write that was acknowledged while the import ran.

use std::collections::BTreeMap;

use serde_json::Value;

use crate::exchange::{Amendment, Plan};
use crate::model::{Id, Kind, Record, Records};
use crate::store::{Change, Error, Result, Write, sql};

/// Each value that a write can set on its own: a field, or one property.
fn values(record: &mut dyn Record) -> BTreeMap<String, Value> {
    let spread = |(field, value): (&str, Value)| match value {
        Value::Object(properties) if field == "properties" => {
            properties.into_iter().map(|(name, value)| (format!("{field}.{name}"), value)).collect()
        }
        value => vec![(field.to_owned(), value)],
    };
    record.values().into_iter().flat_map(spread).collect()
}

impl Write {
    /// `started` is the newest change when the import's request came in.
    pub(super) async fn alter_stored(&mut self, plan: &Plan, started: Change) -> Result<()> {
        for same_kind in plan.removed.chunk_by(|first, second| first.0 == second.0) {
            let (kind, ids) = (same_kind[0].0, same_kind.iter().map(|(_, id)| *id).collect::<Vec<_>>());
            let lock = sql(format!("SELECT id FROM {} WHERE id = ANY($1) ORDER BY id FOR UPDATE", kind.table()));
            let present = self.ids(lock.bind(&ids)).await?;
            if let Some(id) = self.written_since(kind, &ids, started).await?.first() {
                return Err(self.overtaken(kind, *id).await?);
            }
            (present.len() == ids.len()).then_some(()).ok_or(Error::Raced)?;
            self.delete(kind, &ids).await?;
        }
        self.refuse_restoring(&plan.refilled, started).await?;
        let mut by_kind: BTreeMap<Kind, BTreeMap<Id, Vec<&Amendment>>> = BTreeMap::new();
        plan.amendments
            .iter()
            .for_each(|each| by_kind.entry(each.kind).or_default().entry(each.id).or_default().push(each));
        for (kind, amendments) in by_kind {
            self.amend(kind, amendments, started).await?;
        }
        Ok(())
    }

    async fn written_since(&mut self, kind: Kind, ids: &[Id], change: Change) -> Result<Vec<Id>> {
        let query =
            format!("SELECT id FROM {} JOIN changes c USING (txn) WHERE id = ANY($1) AND c.number > $2", kind.table());
        self.ids(sql(query).bind(ids).bind(change)).await
    }

    /// A usage that was taken out of one of `parents` meanwhile would come back with the file's.
    async fn refuse_restoring(&mut self, parents: &[Id], started: Change) -> Result<()> {
        let query = sqlx::query(
            "SELECT parent_id FROM history.usages old JOIN changes c ON c.txn = ended_txn
             WHERE parent_id = ANY($1) AND c.number > $2 AND NOT EXISTS (SELECT FROM usages WHERE (id, parent_id) = (old.id, old.parent_id))",
        );
        let emptied = if parents.is_empty() { Vec::new() } else { self.ids(query.bind(parents).bind(started)).await? };
        match emptied.first() {
            Some(id) => Err(self.overtaken(Kind::Definition, *id).await?),
            None => Ok(()),
        }
    }

    async fn amend(&mut self, kind: Kind, amendments: BTreeMap<Id, Vec<&Amendment>>, started: Change) -> Result<()> {
        let ids: Vec<Id> = amendments.keys().copied().collect();
        let (mut present, mut at_start) = (Records::default(), Records::default());
        let locking = self.select(kind, "id = ANY($1) ORDER BY id FOR NO KEY UPDATE").bind(&ids);
        self.load(kind, locking, &mut present).await?;
        let written = self.written_since(kind, &ids, started).await?;
        self.as_of = Some(started);
        let loaded = self.load_by(kind, "id", &written, &mut at_start).await;
        self.as_of = None;
        loaded?;
        for (id, amendments) in amendments {
            let mut record = present.table(kind).duplicate(id).ok_or(Error::Raced)?;
            let before = values(&mut *record);
            amendments.iter().for_each(|amendment| amendment.apply(&mut *record));
            let after = values(&mut *record);
            if written.contains(&id) {
                let first = at_start.table_mut(kind).record_mut(id).map(values).unwrap_or_default();
                if after
                    .iter()
                    .any(|(field, value)| before.get(field) != Some(value) && before.get(field) != first.get(field))
                {
                    return Err(self.overtaken(kind, id).await?);
                }
            }
            if after != before {
                self.update(kind, id, record).await?;
            }
        }
        Ok(())
    }

    async fn overtaken(&mut self, kind: Kind, id: Id) -> Result<Error> {
        let mut records = Records::default();
        self.load_by(kind, "id", &[id], &mut records).await?;
        self.load_references(&mut records).await?;
        Ok(Error::Overtaken(format!(
            "The {} was changed while this import ran, and the file would undo that. Nothing was stored. \
             Look at the change, and send the file again if it should give way.",
            records.describe(kind, id)
        )))
    }
}
