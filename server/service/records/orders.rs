//! What a plain write may do to a change order. Its state and its approval are for its own routes to set.

use serde_json::Value;

use super::fields::Fields;
use crate::model::{ChangeOrder, FieldError, Id, Kind, OrderState, Record};
use crate::service::problem::{Problem, Result, Status};
use crate::store::Write;

/// A write may repeat these fields, and not change them. `before` is the record as it is, or a blank one.
pub fn refuse_read_only(kind: Kind, fields: &Fields, before: &Value) -> Result<()> {
    let read_only: &[&str] = match kind {
        Kind::Version => &["change_order_id"],
        Kind::ChangeOrder if fields.get("state").is_some_and(|state| state == OrderState::Open.name()) => {
            &["author", "approved_by"]
        }
        Kind::ChangeOrder => &["state", "author", "approved_by"],
        _ => &[],
    };
    match read_only.iter().find(|name| fields.get(**name).is_some_and(|value| *value != before[**name])) {
        Some(name) => {
            Err(FieldError::new(*name, "is set by the steps of a change order, and cannot be written").into())
        }
        None => Ok(()),
    }
}

pub async fn fill_in(write: &mut Write, id: Id, fields: &mut Fields) -> Result<()> {
    fields.insert("author".to_owned(), write.author.name.clone().into());
    if !fields.contains_key("number") {
        fields.insert("number".to_owned(), write.free_order_number(id).await?.into());
    }
    Ok(())
}

fn closed(order: &ChangeOrder, step: &str) -> Problem {
    let detail = format!("The change order {} is {}, and cannot be {step}.", order.number, order.state.name());
    Problem::new(Status::Conflict, "wrong_state", detail)
}

/// An approval, or a rejection, was of the order as it was. Whoever changes what it does becomes its author.
pub fn reopen(old: &mut dyn Record, new: &mut dyn Record, writer: &str) -> Result<()> {
    match old.downcast::<ChangeOrder>().zip(new.downcast::<ChangeOrder>()) {
        Some((old, _)) if old.state.is_final() => return Err(closed(old, "changed")),
        Some((old, new)) => {
            new.withdraw_to(OrderState::Open);
            if old.what_it_does() != new.what_it_does() {
                writer.clone_into(&mut new.author);
            }
        }
        None => {}
    }
    Ok(())
}

pub fn refuse_deletion(record: &mut dyn Record) -> Result<()> {
    let applied = record.downcast::<ChangeOrder>().filter(|order| order.state == OrderState::Applied);
    applied.map_or(Ok(()), |order| Err(closed(order, "deleted")))
}
