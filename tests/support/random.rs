//! Seeded choices, and seeded writes of every kind.

use super::{Client, Reply, Value, json};

/// A small generator, so that every run has the same data.
pub struct Random(pub u64);

impl Random {
    pub fn fraction(&mut self) -> f64 {
        self.0 = self.0.wrapping_mul(6_364_136_223_846_793_005).wrapping_add(1_442_695_040_888_963_407);
        (self.0 >> 11) as f64 / (1u64 << 53) as f64
    }

    pub fn below(&mut self, limit: usize) -> usize {
        (self.fraction() * limit as f64) as usize
    }

    /// Copies, redirects or deletes a record of one of `collections`, or moves a version on. Many are refused.
    pub fn write(&mut self, client: &Client, collections: &[String]) -> Option<Reply> {
        self.write_some(client, collections, true)
    }

    /// The same, but that it releases nothing and makes nothing obsolete.
    pub fn edit(&mut self, client: &Client, collections: &[String]) -> Option<Reply> {
        self.write_some(client, collections, false)
    }

    fn write_some(&mut self, client: &Client, collections: &[String], may_freeze: bool) -> Option<Reply> {
        let core = ["usages", "usages", "usages", "versions", "definitions", "products"];
        let collection =
            if self.below(2) == 0 { core[self.below(6)] } else { &collections[self.below(collections.len())] };
        let records = client.items(&format!("/{collection}"));
        let mut record = records.get(self.below(records.len()))?.clone();
        let path = format!("/{collection}/{}", record.as_object_mut()?.shift_remove("id")?);
        let word = Value::from(format!("W{}", self.below(1_000_000)));
        let fields: Vec<String> = record.as_object()?.keys().cloned().collect();
        let references: Vec<_> =
            fields.iter().filter(|name| name.ends_with("_id") && !record[name].is_null()).collect();
        let mut change = json!({"name": word});
        if let Some(name) = references.get(self.below(references.len())) {
            change[name] = (1 + self.below(14)).into();
        }
        if collection == "usages" && self.below(2) == 0 {
            change = json!({"quantity": {"value": 1 + self.below(9)}});
        }
        Some(match (self.below(10), collection) {
            (0, "versions") if may_freeze => {
                client.post(&format!("{path}/release"), json!({"cascade": self.below(2) == 0}))
            }
            (1, "versions") if may_freeze => client.post(&format!("{path}/obsolete"), json!({})),
            (2..=5, "versions") => client.post(&format!("{path}/revise"), json!({"revision": word})),
            (0 | 1, _) => client.delete(&path),
            (2..=5, _) => client.patch(&path, change),
            _ => {
                for name in
                    ["number", "revision", "view"].into_iter().filter(|name| fields.iter().any(|field| field == name))
                {
                    record[name] = word.clone();
                }
                client.post(&format!("/{collection}"), super::records::merged(record, change))
            }
        })
    }
}

/// The names of all collections of records.
pub fn collections(client: &Client) -> Vec<String> {
    let document = client.get("//openapi.json").ok();
    let patchable = document["paths"].as_object().unwrap().iter().filter(|(_, item)| item.get("patch").is_some());
    patchable.map(|(path, _)| path.split('/').nth(3).unwrap().to_owned()).collect()
}
