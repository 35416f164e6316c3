//! Records with names, which can go to the server as a batch or, through `step`, as a file.

use std::collections::BTreeMap;

use super::{Client, Reply, Value, json, list};

/// `2`, `2.5 kg`, or words.
pub fn quantity(text: &str) -> Value {
    match text.split_once(' ').unwrap_or((text, "ea")) {
        (value, unit) if value.parse::<f64>().is_ok() => json!({"value": value, "unit": unit}),
        _ => json!({"text": text}),
    }
}

#[derive(Debug, Clone)]
pub struct Entry {
    pub name: String,
    pub collection: &'static str,
    /// References are `$name`.
    pub body: Value,
}

#[derive(Debug, Clone, Default)]
pub struct Set(pub Vec<Entry>);

/// The ids that a set's records were given.
#[derive(Clone, Default)]
pub struct Ids(BTreeMap<String, (&'static str, i64)>);

impl Set {
    /// For each name X: the product `X.product`, its version `X.version` and its definition `X`.
    pub fn of_parts(numbers: &str) -> Self {
        numbers.split_whitespace().fold(Self::default(), |set, number| set.part(number, json!({})))
    }

    pub fn part(self, number: &str, more: Value) -> Self {
        self.add(&format!("{number}.product"), "products", merged(json!({"number": number}), more))
            .add(
                &format!("{number}.version"),
                "versions",
                json!({"product_id": format!("${number}.product"), "revision": "A"}),
            )
            .add(number, "definitions", json!({"version_id": format!("${number}.version")}))
    }

    pub fn add(mut self, name: &str, collection: &'static str, body: Value) -> Self {
        self.0.push(Entry { name: name.to_owned(), collection, body });
        self
    }

    /// `ends` is `PARENT>CHILD`. The name is the usage's number too.
    pub fn usage(self, name: &str, ends: &str, more: Value) -> Self {
        let (parent, child) = ends.split_once('>').unwrap();
        self.add(
            name,
            "usages",
            merged(json!({"number": name, "parent_id": format!("${parent}"), "child_id": format!("${child}")}), more),
        )
    }

    /// `A>B, A>C 2.5 kg`: `next` usages that are named after their ends.
    pub fn tree(self, usages: &str) -> Self {
        usages.split(", ").fold(self, |set, usage| {
            let (ends, more) = usage
                .split_once(' ')
                .map_or((usage, json!({})), |(ends, amount)| (ends, json!({"quantity": quantity(amount)})));
            let mut names = [ends.to_owned()].into_iter().chain((2..).map(|ordinal| format!("{ends}~{ordinal}")));
            let name = names.find(|name| set.0.iter().all(|entry| entry.name != *name)).unwrap();
            set.usage(&name, ends, more)
        })
    }

    pub fn made_from(self, name: &str, ends: &str, yielded: &str, ranking: i64) -> Self {
        self.usage(name, ends, json!({"kind": "make_from", "quantity": quantity(yielded), "ranking": ranking}))
    }

    pub fn substitute(self, name: &str, base: &str, other: &str, ranking: Option<i64>) -> Self {
        self.add(
            name,
            "substitutes",
            json!({"base_id": format!("${base}"), "substitute_id": format!("${other}"), "ranking": ranking}),
        )
    }

    /// A concept with its options and rules. The association of feature F with concept C is named `C:F`.
    pub fn concept(self, number: &str, options: &str, rules: &[(&str, &str)]) -> Self {
        let set = self.add(number, "concepts", json!({"number": number}));
        let set = options.split_whitespace().fold(set, |set, option| set.feature(number, option, Value::Null));
        rules.iter().fold(set, |set, (rule, condition)| set.rule(number, rule, condition))
    }

    pub fn rule(self, concept: &str, number: &str, condition: &str) -> Self {
        self.feature(concept, number, condition.into())
    }

    fn feature(self, concept: &str, number: &str, condition: Value) -> Self {
        let association = json!({"concept_id": format!("${concept}"), "feature_id": format!("${number}")});
        self.add(number, "features", json!({"number": number, "condition": condition})).add(
            &format!("{concept}:{number}"),
            "feature-associations",
            association,
        )
    }

    pub fn item(self, number: &str, concept: &str, features: &str) -> Self {
        let associations: Vec<_> = features.split_whitespace().map(|feature| format!("${concept}:{feature}")).collect();
        self.add(
            number,
            "configuration-items",
            json!({"number": number, "concept_id": format!("${concept}"), "feature_association_ids": associations}),
        )
    }

    pub fn effectivity(self, name: &str, usage: &str, design: Option<&str>, more: Value) -> Self {
        let body = json!({"number": name, "usage_id": format!("${usage}"), "configuration_design_id": design.map(|design| format!("${design}"))});
        self.add(name, "effectivities", merged(body, more))
    }

    pub fn changed(mut self, name: &str, change: Value) -> Self {
        let entry = self.0.iter_mut().find(|entry| entry.name == name).unwrap_or_else(|| panic!("no record {name}"));
        entry.body = merged(entry.body.take(), change);
        self
    }

    pub fn and(mut self, more: &Self) -> Self {
        self.0.extend_from_slice(&more.0);
        self
    }

    pub fn in_namespace(mut self, namespace: &str) -> Self {
        for entry in &mut self.0 {
            if ["products", "concepts", "features"].contains(&entry.collection) {
                entry.body["namespace"] = namespace.into();
            }
        }
        self
    }

    /// Sends the set as one batch. It may refer to `known` records.
    pub fn send(&self, client: &Client, known: &Ids) -> Reply {
        let operation = |entry: &Entry| json!({"method": "POST", "path": format!("/{}", entry.collection), "body": known.resolve(&entry.body), "ref": entry.name});
        client.post("/batch", json!({"operations": self.0.iter().map(operation).collect::<Vec<_>>()}))
    }

    #[track_caller]
    pub fn store(&self, client: &Client) -> Ids {
        let results = self.send(client, &Ids::default()).ok();
        let ids = list(&results["results"]).iter().map(|record| record["id"].as_i64().unwrap());
        Ids(self.0.iter().zip(ids).map(|(entry, id)| (entry.name.clone(), (entry.collection, id))).collect())
    }
}

impl Ids {
    pub fn of(&self, name: &str) -> i64 {
        self.0[name].1
    }

    pub fn path(&self, name: &str) -> String {
        format!("/{}/{}", self.0[name].0, self.0[name].1)
    }

    /// POSTs to `/versions/{id}/release` and the like, for the part `name`.
    pub fn act(&self, client: &Client, name: &str, action: &str, body: Value) -> Reply {
        client.post(&format!("{}/{action}", self.path(&format!("{name}.version"))), body)
    }

    pub fn resolve(&self, body: &Value) -> Value {
        match body {
            Value::String(text) => {
                text.strip_prefix('$').and_then(|name| self.0.get(name)).map_or(body.clone(), |(_, id)| (*id).into())
            }
            Value::Array(items) => items.iter().map(|item| self.resolve(item)).collect(),
            Value::Object(fields) => fields.iter().map(|(name, value)| (name.clone(), self.resolve(value))).collect(),
            _ => body.clone(),
        }
    }
}

pub fn merged(mut base: Value, more: Value) -> Value {
    for (name, value) in more.as_object().unwrap() {
        base[name] = value.clone();
    }
    base
}
