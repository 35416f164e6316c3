//! One operation on one record, alone or in a batch.

use serde_json::Value;

use super::fields::{Fields, insert, into_object, merge, parse};
use super::reading::{ShownRecord, read, show};
use super::{conditions, mates, orders, products, software, usages};
use crate::model::{FieldError, Id, Kind};
use crate::service::etag;
use crate::service::problem::{Problem, Result, Status, require_role};
use crate::service::writing::UseCase;
use crate::store::{Role, Stored, Write};

pub struct Operation {
    pub kind: Kind,
    pub action: Action,
}

/// `if_match` has the ETags of which the record must still have one.
pub enum Action {
    Create(Fields),
    Read(Id),
    Patch {
        id: Id,
        changes: Fields,
        if_match: Option<String>,
    },
    Delete {
        id: Id,
        if_match: Option<String>,
    },
    /// Deletes a product with its draft versions and what they own.
    Discard {
        id: Id,
        if_match: Option<String>,
    },
}

impl UseCase for Operation {
    /// None after a deletion.
    type Outcome = Option<ShownRecord>;

    async fn run(&self, write: &mut Write) -> Result<Self::Outcome> {
        let kind = self.kind;
        match &self.action {
            Action::Create(fields) => create(write, kind, fields.clone()).await.map(Some),
            Action::Read(id) => read(write, kind, *id).await.map(Some),
            Action::Patch { id, changes, if_match } => {
                let stored = get_unchanged(write, kind, *id, if_match.as_deref()).await?;
                patch(write, kind, stored, changes.clone()).await.map(Some)
            }
            Action::Discard { id, if_match } => {
                get_unchanged(write, kind, *id, if_match.as_deref()).await?;
                write.discard_product(*id).await?;
                Ok(None)
            }
            Action::Delete { id, if_match } => {
                let mut stored = get_unchanged(write, kind, *id, if_match.as_deref()).await?;
                orders::refuse_deletion(&mut *stored.record)?;
                write.delete(kind, &[*id]).await?;
                Ok(None)
            }
        }
    }
}

async fn get_unchanged(write: &mut Write, kind: Kind, id: Id, if_match: Option<&str>) -> Result<Stored> {
    let stored = write.get_for_update(kind, id).await?;
    if if_match.is_some_and(|tags| !etag::matches(tags, &etag::of_record(stored.txn))) {
        let detail = format!("The {} has changed since it had that ETag. Read it again.", kind.noun());
        return Err(Problem::new(Status::PreconditionFailed, "precondition_failed", detail));
    }
    Ok(stored)
}

/// Writing a version's state or its cut-in is releasing by another way, and needs the same role.
fn check_role(write: &Write, kind: Kind, fields: &Fields, before: &Value) -> Result<()> {
    let changes = |name: &str| fields.get(name).is_some_and(|value| *value != before[name]);
    match kind == Kind::Version && (changes("state") || changes("in_force_from")) {
        true => require_role(write.author.role, Role::Releaser),
        false => Ok(()),
    }
}

async fn create(write: &mut Write, kind: Kind, mut fields: Fields) -> Result<ShownRecord> {
    // Null says "the default", as leaving the field out does.
    let known = kind.blank().encode();
    fields.retain(|name, value| !value.is_null() || known.get(name).is_none());
    check_role(write, kind, &fields, &known)?;
    orders::refuse_read_only(kind, &fields, &known)?;
    let stated_kind = software::take_stated(kind, &mut fields);
    let (stored, first_version) = match kind {
        Kind::Product => products::create(write, fields).await?,
        Kind::Mate => (mates::create(write, fields).await?, None),
        Kind::Usage => (usages::create(write, fields).await?, None),
        _ => {
            let id = write.new_ids(kind, 1).await?[0];
            fill_in(write, kind, id, &mut fields).await?;
            (insert(write, kind, id, fields).await?, None)
        }
    };
    software::check_stated(write, kind, stored.id, stated_kind).await?;
    let mut shown = show(write, kind, stored).await?;
    shown.first_version = first_version;
    Ok(shown)
}

/// The fields whose defaults only the database knows.
async fn fill_in(write: &mut Write, kind: Kind, id: Id, fields: &mut Fields) -> Result<()> {
    if kind == Kind::Effectivity {
        fields.entry("number").or_insert(format!("E{id}").into());
    }
    if kind == Kind::ChangeOrder {
        orders::fill_in(write, id, fields).await?;
    }
    if kind == Kind::Baseline {
        let newest = write.newest_change().await?;
        let change = fields.entry("change").or_insert(newest.into()).as_i64();
        if change.is_some_and(|change| !(0..=newest).contains(&change)) {
            return Err(FieldError::new("change", format!("must be from 0 to {newest}, the newest change")).into());
        }
    }
    Ok(())
}

async fn patch(write: &mut Write, kind: Kind, mut old: Stored, mut changes: Fields) -> Result<ShownRecord> {
    // A client may send back the whole record that it read.
    if changes.shift_remove("id").is_some_and(|id| id != old.id) {
        return Err(FieldError::new("id", "cannot be changed").into());
    }
    if kind == Kind::Baseline && changes.get("change").is_some_and(|change| *change != old.record.encode()["change"]) {
        return Err(FieldError::new("change", "cannot be changed; make another baseline").into());
    }
    let stated_kind = software::take_stated(kind, &mut changes);
    conditions::spell(write, vec![&mut *old.record]).await?;
    let before = old.record.encode();
    check_role(write, kind, &changes, &before)?;
    orders::refuse_read_only(kind, &changes, &before)?;
    let mut fields = into_object(before)?;
    let unknown: Fields = changes
        .iter()
        .filter(|(name, _)| !fields.contains_key(*name))
        .map(|(name, value)| (name.clone(), value.clone()))
        .collect();
    merge(&mut fields, changes);
    // Merging drops a null, but a misspelt field is an error even when it is null.
    fields.extend(unknown);
    let mut record = parse(kind, fields)?;
    conditions::resolve(write, old.id, &mut *record, Some(&mut *old.record)).await?;
    record.inherit_internals(&mut *old.record);
    record.tidy()?;
    let stored = if record.values() == old.record.values() {
        old
    } else {
        orders::reopen(&mut *old.record, &mut *record, &write.author.name)?;
        products::follow_unit(write, old.id, &mut *old.record, &mut *record).await?;
        write.update(kind, old.id, record).await?
    };
    software::check_stated(write, kind, stored.id, stated_kind).await?;
    show(write, kind, stored).await
}
