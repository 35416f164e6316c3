//! A record as the fields that a client sends.

use serde_json::{Map, Value};

use super::conditions;
use crate::model::{Id, Kind, Record};
use crate::service::problem::{Problem, Result};
use crate::store::{Stored, Write};

pub type Fields = Map<String, Value>;

pub fn into_object(body: Value) -> Result<Fields> {
    match body {
        Value::Object(fields) => Ok(fields),
        _ => Err(Problem::invalid("invalid_body", "The body must be a JSON object.")),
    }
}

pub fn parse_id(text: &str) -> Result<Id> {
    let id = text.parse().ok().filter(|id| *id >= 0);
    id.ok_or_else(|| Problem::not_found(format!("'{text}' is no id: an id is an integer.")))
}

pub fn parse(kind: Kind, fields: Fields) -> Result<Box<dyn Record>> {
    Ok(kind.parse(fields.into())?)
}

pub async fn insert(write: &mut Write, kind: Kind, id: Id, fields: Fields) -> Result<Stored> {
    let mut record = parse(kind, fields)?;
    conditions::resolve(write, id, &mut *record, None).await?;
    Ok(write.insert_as(kind, id, record).await?)
}

/// RFC 7386, except that a quantity turns from a number into a text, and back, without a null for the other form.
pub fn merge(target: &mut Fields, changes: Fields) {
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
