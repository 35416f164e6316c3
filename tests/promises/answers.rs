//! An answer that a release gave, and whether today's still has all of it.

use serde::{Deserialize, Serialize};

use crate::support::{Client, Value, json};

#[derive(Serialize, Deserialize)]
pub struct Answer {
    pub path: String,
    status: u16,
    body: Body,
}

#[derive(Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
enum Body {
    Json(Value),
    /// Rows of cells.
    Table(Vec<Vec<String>>),
    /// How many instances of a Part 21 file begin with each entity. Their numbers and order are no promise.
    Entities(Value),
    Text(String),
}

impl Answer {
    pub fn to(client: &Client, path: &str) -> Self {
        let reply = client.get(path);
        let body = match reply.header("content-type").split(';').next().unwrap() {
            "application/json" => Body::Json(reply.expect(reply.status)),
            // The wording of an error may improve.
            "application/problem+json" => Body::Json(json!({"code": reply.expect(reply.status)["code"]})),
            "text/csv" => {
                let rows = csv::ReaderBuilder::new().has_headers(false).from_reader(&reply.bytes[..]).into_records();
                Body::Table(rows.map(|row| row.unwrap().iter().map(str::to_owned).collect()).collect())
            }
            "model/step" => Body::Entities(count_entities(&reply.text())),
            _ => Body::Text(reply.text()),
        };
        Self { path: path.to_owned(), status: reply.status, body }
    }

    /// Where today's answer lacks something of this one. It may have more fields, and more columns at the end.
    pub fn loss(&self, client: &Client) -> Option<String> {
        let today = Self::to(client, &self.path);
        let loss = match (&self.body, &today.body) {
            _ if self.status != today.status => Some(format!("the status is {}, not {}", today.status, self.status)),
            (Body::Json(old), Body::Json(new)) | (Body::Entities(old), Body::Entities(new)) => json_loss(old, new, ""),
            (Body::Table(old), Body::Table(new)) if old.len() == new.len() => {
                let changed = old.iter().zip(new).find(|(old, new)| !new.starts_with(old));
                changed.map(|(old, new)| format!("the row {old:?} is now {new:?}"))
            }
            (Body::Text(old), Body::Text(new)) if old == new => None,
            _ => Some(format!("it is now {}", json!(today.body))),
        };
        loss.map(|loss| format!("{}: {loss}", self.path))
    }
}

fn count_entities(file: &str) -> Value {
    let mut counts = std::collections::BTreeMap::<&str, u32>::new();
    for (_, instance) in file.lines().filter_map(|line| line.strip_prefix('#')?.split_once('=')) {
        *counts.entry(instance.trim_start_matches('(').split('(').next().unwrap()).or_default() += 1;
    }
    json!(counts)
}

fn json_loss(old: &Value, new: &Value, place: &str) -> Option<String> {
    match (old, new) {
        (Value::Object(old), Value::Object(new)) => old.iter().find_map(|(name, old)| match new.get(name) {
            Some(new) => json_loss(old, new, &format!("{place}/{name}")),
            None => Some(format!("{place}/{name} is gone")),
        }),
        (Value::Array(old), Value::Array(new)) if old.len() == new.len() => {
            let mut pairs = old.iter().zip(new).enumerate();
            pairs.find_map(|(position, (old, new))| json_loss(old, new, &format!("{place}/{position}")))
        }
        _ => (old != new).then(|| format!("{place} was {old}, and is {new}")),
    }
}

#[test]
fn more_fields_are_no_loss_but_another_value_or_line_is() {
    let old = json!({"lines": [{"quantity": "2", "note": null}]});
    let loss = |new: Value| json_loss(&old, &new, "");
    assert_eq!(loss(json!({"lines": [{"quantity": "2", "note": null, "state": "draft"}], "more": 1})), None);
    assert_eq!(loss(json!({"lines": [{"quantity": "2"}]})).unwrap(), "/lines/0/note is gone");
    assert!(loss(json!({"lines": [{"quantity": "3", "note": null}]})).unwrap().starts_with("/lines/0/quantity was"));
    assert!(loss(json!({"lines": []})).is_some());
}
