//! One operation on one record, alone or in a batch.

use axum::http::{Method, StatusCode};
use serde_json::{Map, Value};

use super::{conditions, mates, products, software, usages};
use crate::api::route::into_object;
use crate::api::transaction::Reply;
use crate::api::{API, Problem};
use crate::model::{FieldError, Id, Kind, Record};
use crate::store::{Reader, Stored, Write};

pub type Fields = Map<String, Value>;

pub struct Operation {
    pub method: Method,
    pub kind: Kind,
    /// None for a POST.
    pub id: Option<Id>,
    pub body: Value,
    pub if_match: Option<String>,
}

impl Operation {
    pub async fn run(&self, write: &mut Write) -> Result<Reply, Problem> {
        let Some(id) = self.id else { return create(write, self.kind, into_object(self.body.clone())?).await };
        if self.method == Method::GET {
            let stored = write.get(self.kind, id).await?;
            return reply_with(write, self.kind, stored).await;
        }
        let stored = write.get_for_update(self.kind, id).await?;
        if self.if_match.as_ref().is_some_and(|tags| !etag_matches(tags, &etag(&stored))) {
            let detail = format!("The {} has changed since it had that ETag. Read it again.", self.kind.noun());
            return Err(Problem::new(StatusCode::PRECONDITION_FAILED, "precondition_failed", detail));
        }
        if self.method == Method::DELETE {
            write.delete(self.kind, &[id]).await?;
            return Ok(Reply { status: 204, ..Reply::default() });
        }
        patch(write, self.kind, stored, into_object(self.body.clone())?).await
    }
}

/// Writing a version's state is releasing by another way, and needs the same role.
fn check_state(write: &Write, kind: Kind, fields: &Fields, before: &Value) -> Result<(), Problem> {
    match fields.get("state").filter(|state| kind == Kind::Version && **state != before["state"]) {
        Some(_) => crate::api::access::require(write.role, crate::store::Role::Releaser),
        None => Ok(()),
    }
}

async fn create(write: &mut Write, kind: Kind, mut fields: Fields) -> Result<Reply, Problem> {
    // Null says "the default", as leaving the field out does.
    let known = kind.blank().encode();
    fields.retain(|name, value| !value.is_null() || known.get(name).is_none());
    check_state(write, kind, &fields, &known)?;
    let stated_kind = software::take_stated(kind, &mut fields);
    let (stored, more) = match kind {
        Kind::Product => products::create(write, fields).await?,
        Kind::Mate => (mates::create(write, fields).await?, Fields::new()),
        Kind::Usage => (usages::create(write, fields).await?, Fields::new()),
        _ => {
            let id = write.new_ids(kind, 1).await?[0];
            if kind == Kind::Effectivity {
                fields.entry("number").or_insert(format!("E{id}").into());
            }
            if kind == Kind::Baseline {
                let newest = write.newest_change().await?;
                if fields
                    .entry("change")
                    .or_insert(newest.into())
                    .as_i64()
                    .is_some_and(|change| !(0..=newest).contains(&change))
                {
                    return Err(
                        FieldError::new("change", format!("must be from 0 to {newest}, the newest change")).into()
                    );
                }
            }
            (insert(write, kind, id, fields).await?, Fields::new())
        }
    };
    software::check_stated(write, kind, stored.id, stated_kind).await?;
    let location = Some(format!("{API}/{}/{}", kind.collection(), stored.id));
    let mut reply = reply_with(write, kind, stored).await?;
    more.into_iter().for_each(|(name, value)| reply.body[name] = value);
    Ok(Reply { status: 201, location, ..reply })
}

pub async fn insert(write: &mut Write, kind: Kind, id: Id, fields: Fields) -> Result<Stored, Problem> {
    let mut record = parse(kind, fields)?;
    conditions::resolve(write, id, &mut *record, None).await?;
    Ok(write.insert_as(kind, id, record).await?)
}

async fn patch(write: &mut Write, kind: Kind, mut old: Stored, mut changes: Fields) -> Result<Reply, Problem> {
    // A client may send back the whole record that it read.
    if changes.shift_remove("id").is_some_and(|id| id != old.id) {
        return Err(FieldError::new("id", "cannot be changed").into());
    }
    if kind == Kind::Baseline && changes.get("change").is_some_and(|change| *change != old.record.encode()["change"]) {
        return Err(FieldError::new("change", "cannot be changed; make another baseline").into());
    }
    let stated_kind = software::take_stated(kind, &mut changes);
    conditions::spell(write, vec![&mut *old.record]).await?;
    check_state(write, kind, &changes, &old.record.encode())?;
    let mut fields = into_object(old.record.encode())?;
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
    let stored = if record.values() == old.record.values() { old } else { write.update(kind, old.id, record).await? };
    software::check_stated(write, kind, stored.id, stated_kind).await?;
    reply_with(write, kind, stored).await
}

/// RFC 7386, except that a quantity turns from a number into a text, and back, without a null for the other form.
fn merge(target: &mut Fields, changes: Fields) {
    for (name, change) in changes {
        match (target.get_mut(&name), change) {
            (_, Value::Null) => _ = target.shift_remove(&name),
            (old, Value::Object(change)) => {
                let mut merged = old.and_then(Value::as_object_mut).map(std::mem::take).unwrap_or_default();
                let switches = |from: &str, to: &str| {
                    name != "properties"
                        && merged.contains_key(from)
                        && change.get(to).is_some_and(|value| !value.is_null())
                };
                if switches("value", "text") || switches("text", "value") {
                    merged.clear();
                }
                merge(&mut merged, change);
                target.insert(name, merged.into());
            }
            (_, change) => _ = target.insert(name, change),
        }
    }
}

pub fn parse(kind: Kind, fields: Fields) -> Result<Box<dyn Record>, Problem> {
    Ok(kind.parse(fields.into())?)
}

fn etag(stored: &Stored) -> String {
    format!("\"{}\"", stored.txn)
}

/// A proxy that compresses an answer marks its tag as weak, and the record is still the same.
pub fn etag_matches(tags: &str, etag: &str) -> bool {
    tags.split(',')
        .map(str::trim)
        .any(|tag| tag == "*" || tag.trim_start_matches("W/") == etag.trim_start_matches("W/"))
}

pub async fn reply_with(reader: &mut Reader, kind: Kind, stored: Stored) -> Result<Reply, Problem> {
    let etag = Some(etag(&stored));
    Ok(Reply { etag, ..Reply::ok(present(reader, kind, vec![stored]).await?.swap_remove(0)) })
}

/// Records as the API shows them.
pub async fn present(reader: &mut Reader, kind: Kind, mut records: Vec<Stored>) -> Result<Vec<Value>, Problem> {
    conditions::spell(reader, records.iter_mut().map(|stored| &mut *stored.record).collect()).await?;
    let products =
        software::with_products(reader, kind, &records.iter().map(|stored| stored.id).collect::<Vec<_>>()).await?;
    let show = |stored: Stored| {
        let mut fields = Fields::from_iter([("id".to_owned(), stored.id.into())]);
        fields.extend(into_object(stored.record.encode())?);
        fields.extend(
            software::kind_of(&products, kind, stored.id).map(|derived| ("kind".to_owned(), derived.name().into())),
        );
        Ok(fields.into())
    };
    records.into_iter().map(show).collect()
}
