//! A usage gets a number when it has none, and a higher usage can be made from a path.

use serde_json::Value;

use super::fields::{self, Fields};
use crate::model::{FieldError, Id, Kind, Records};
use crate::service::problem::Result;
use crate::store::{Stored, Write};

const MAX_PATH_LENGTH: usize = 1000;

pub async fn create(write: &mut Write, mut fields: Fields) -> Result<Stored> {
    if let Some(path) = fields.shift_remove("path").filter(|path| !path.is_null()) {
        follow_path(write, &mut fields, path).await?;
    }
    insert(write, fields).await
}

/// Finds or makes a higher usage for each start of the path, and points `fields` at the last of them.
async fn follow_path(write: &mut Write, fields: &mut Fields, path: Value) -> Result<()> {
    let path: Vec<Id> = serde_json::from_value(path).unwrap_or_default();
    let ([first, between @ .., last], ..=MAX_PATH_LENGTH) = (path.as_slice(), path.len()) else {
        return Err(FieldError::new("path", format!("must be a list of 2 to {MAX_PATH_LENGTH} usage ids")).into());
    };
    if fields.entry("kind").or_insert("higher".into()) != "higher"
        || fields.contains_key("upper_usage_id")
        || fields.contains_key("next_usage_id")
    {
        return Err(FieldError::new(
            "path",
            "is for a usage of kind \"higher\", in place of `upper_usage_id` and `next_usage_id`",
        )
        .into());
    }
    let mut known = Records::default();
    write.load_by(Kind::Usage, "next_usage_id", between, &mut known).await?;
    let mut upper = *first;
    for next in between {
        let found = known
            .usages
            .iter()
            .find(|(_, usage)| (usage.upper_usage_id, usage.next_usage_id) == (Some(upper), Some(*next)));
        upper = match found {
            Some((id, _)) => id,
            None => {
                let mut between = Fields::from_iter([("kind".to_owned(), "higher".into())]);
                set_path_ends(&mut between, upper, *next);
                insert(write, between).await?.id
            }
        };
    }
    set_path_ends(fields, upper, *last);
    Ok(())
}

fn set_path_ends(fields: &mut Fields, upper: Id, next: Id) {
    fields.extend([("upper_usage_id".to_owned(), upper.into()), ("next_usage_id".to_owned(), next.into())]);
}

async fn insert(write: &mut Write, mut fields: Fields) -> Result<Stored> {
    for (end, source) in [("parent_id", "upper_usage_id"), ("child_id", "next_usage_id")] {
        if let Some(id) = fields.get(source).and_then(Value::as_i64).filter(|_| !fields.contains_key(end)) {
            let usage = write.get_referenced(Kind::Usage, id, source).await?;
            fields.insert(end.to_owned(), usage.record.encode()[end].take());
        }
    }
    let id = write.new_ids(Kind::Usage, 1).await?[0];
    if !fields.contains_key("number") {
        let number = match ["parent_id", "child_id"].map(|end| fields.get(end).and_then(Value::as_i64)) {
            [Some(parent), Some(child)] => write.free_usage_number(id, parent, child).await?,
            // It is about to be refused for the end that it lacks.
            _ => id.to_string(),
        };
        fields.insert("number".to_owned(), number.into());
    }
    fields::insert(write, Kind::Usage, id, fields).await
}
