//! What a program can rely on, as a set of short statements. A later release may add to them and take none away.

use std::collections::BTreeSet;

use crate::support::{Value, command, json, list, text};

fn output_of(words: &[&str]) -> String {
    let output = command().args(words).output().unwrap();
    assert!(output.status.success(), "tenon {words:?}");
    String::from_utf8(output.stdout).unwrap()
}

pub fn document() -> String {
    output_of(&["openapi"])
}

pub fn breaks_of_api(released: &Value, present: &Value) -> Vec<String> {
    let (released, present) = (Api::of(released), Api::of(present));
    let lost = released.offers.difference(&present.offers).map(|offer| format!("no longer: {offer}"));
    let is_new_demand = |(owner, demand): &&(String, String)| {
        released.offers.contains(owner) && !released.demands.contains(&(owner.clone(), demand.clone()))
    };
    let demanded = present.demands.iter().filter(is_new_demand);
    lost.chain(demanded.map(|(owner, demand)| format!("newly required: {demand} in {owner}"))).collect()
}

#[derive(Clone, Copy, PartialEq)]
enum Direction {
    Request,
    Answer,
}

struct Api<'d> {
    document: &'d Value,
    offers: BTreeSet<String>,
    /// What a request must have, each with the offer of which it is a part.
    demands: BTreeSet<(String, String)>,
}

fn members(object: &Value) -> impl Iterator<Item = (&String, &Value)> {
    object.as_object().into_iter().flatten()
}

/// A list's items, or the one value.
fn each(value: &Value) -> &[Value] {
    match value {
        Value::Null => &[],
        Value::Array(items) => items,
        one => std::slice::from_ref(one),
    }
}

impl<'d> Api<'d> {
    fn of(document: &'d Value) -> Self {
        let mut api = Self { document, offers: BTreeSet::new(), demands: BTreeSet::new() };
        // Generated clients name their types after these.
        api.offers.extend(members(&document["components"]["schemas"]).map(|(name, _)| format!("schema {name}")));
        for (path, item) in members(&document["paths"]) {
            members(item).for_each(|(method, operation)| api.operation(&format!("{method} {path}"), operation));
        }
        api
    }

    fn operation(&mut self, route: &str, operation: &Value) {
        self.offers.insert(route.to_owned());
        for key in ["operationId", "tags", "x-role"] {
            self.offers.insert(format!("{route} has {key} {}", operation[key]));
        }
        for parameter in each(&operation["parameters"]) {
            let name = format!("{} {}", text(&parameter["in"]), text(&parameter["name"]));
            self.schema(&format!("{route} takes {name}"), &parameter["schema"], Direction::Request);
            self.demands.extend((parameter["required"] == true).then(|| (route.to_owned(), name)));
        }
        for (media_type, content) in members(&operation["requestBody"]["content"]) {
            self.schema(&format!("{route} takes {media_type} "), &content["schema"], Direction::Request);
        }
        for (status, response) in members(&operation["responses"]) {
            self.offers.insert(format!("{route} answers {status}"));
            for (media_type, content) in members(&self.resolved(response)["content"]) {
                self.schema(&format!("{route} answers {status} {media_type} "), &content["schema"], Direction::Answer);
            }
        }
    }

    fn resolved<'v>(&self, value: &'v Value) -> &'v Value
    where
        'd: 'v,
    {
        value["$ref"].as_str().map_or(value, |reference| self.document.pointer(&reference[1..]).unwrap())
    }

    fn schema(&mut self, place: &str, schema: &Value, direction: Direction) {
        let schema = self.resolved(schema);
        self.offers.insert(place.to_owned());
        self.offers.extend(each(&schema["type"]).iter().map(|kind| format!("{place} as {}", text(kind))));
        self.offers.extend(each(&schema["enum"]).iter().map(|value| format!("{place} = {value}")));
        self.offers.extend(schema.get("const").map(|value| format!("{place} = {value}")));
        for name in each(&schema["required"]).iter().map(text) {
            match direction {
                Direction::Request => self.demands.insert((place.to_owned(), name.to_owned())),
                Direction::Answer => self.offers.insert(format!("{place}.{name} always")),
            };
        }
        for (name, field) in members(&schema["properties"]) {
            self.schema(&format!("{place}.{name}"), field, direction);
        }
        for (key, step) in [("items", "[]"), ("additionalProperties", ".*")] {
            if schema[key].is_object() {
                self.schema(&format!("{place}{step}"), &schema[key], direction);
            }
        }
        for part in ["allOf", "oneOf", "anyOf"].into_iter().flat_map(|key| each(&schema[key])) {
            self.schema(place, part, direction);
        }
    }
}

const COMMAND_MARK: &str = "$ tenon";

/// The short help of every command, each after a line that names it.
pub fn help_of_all_commands() -> String {
    let (mut all, mut waiting) = (String::new(), vec![String::new()]);
    while let Some(name) = waiting.pop() {
        let help = output_of(&name.split_whitespace().chain(["-h"]).collect::<Vec<_>>());
        let listed = help.lines().skip_while(|line| *line != "Commands:").skip(1);
        let listed = listed.map_while(|line| line.split_whitespace().next()).filter(|word| *word != "help");
        waiting.extend(listed.map(|word| format!("{name} {word}")));
        all += &format!("{COMMAND_MARK}{name}\n{help}\n");
    }
    all
}

pub fn breaks_of_commands(released: &str, present: &str) -> Vec<String> {
    flags(released).difference(&flags(present)).map(|flag| format!("no longer: {flag}")).collect()
}

/// Each command, and each of its flags and arguments with its variable, its default and its values.
fn flags(help: &str) -> BTreeSet<String> {
    let (mut offers, mut command, mut flag) = (BTreeSet::new(), "", String::new());
    for line in help.lines() {
        if line.starts_with(COMMAND_MARK) {
            command = line;
            offers.insert(command.to_owned());
        }
        let words = line.split_whitespace().map(|word| word.trim_end_matches(','));
        // A description that has a line of its own is indented further.
        for name in words.take_while(|word| word.starts_with(['-', '<', '[']) && !line.starts_with("        ")) {
            if name.starts_with('-') || line.trim_start().starts_with(name) {
                flag = format!("{command} {name}");
                offers.insert(flag.clone());
            }
        }
        for (label, values) in line.split('[').skip(1).filter_map(|rest| rest.split_once(']')?.0.split_once(": ")) {
            offers.extend(values.split(", ").map(|value| format!("{flag} {label}: {value}")));
        }
    }
    offers
}

#[test]
fn taking_anything_away_is_a_break_and_adding_is_not() {
    let released: Value = serde_json::from_str(&document()).unwrap();
    let breaks = |pointer: &str, change: &dyn Fn(&mut Value)| {
        let mut present = released.clone();
        change(present.pointer_mut(pointer).unwrap());
        breaks_of_api(&released, &present).join("\n")
    };
    let (bom, schemas) = ("/paths/~1api~1v1~1bom/get", "/components/schemas");
    let remove = |name: &'static str| move |object: &mut Value| drop(object.as_object_mut().unwrap().remove(name));
    assert!(breaks("/paths", &remove("/api/v1/bom")).contains("no longer: get /api/v1/bom"));
    assert!(breaks(bom, &|operation| operation["operationId"] = "other".into()).contains("get_bom"));
    let without_build =
        |all: &mut Value| *all = list(all).iter().filter(|one| one["name"] != "build").cloned().collect();
    assert!(breaks(&format!("{bom}/parameters"), &without_build).contains("takes query build"));
    assert!(breaks(&format!("{schemas}/Part/properties"), &remove("revision")).contains(".lines[].revision"));
    let product = format!("{schemas}/NewProduct");
    assert!(breaks(&product, &|new| new["required"] = json!(["number", "name"])).contains("newly required: name"));
    assert_eq!(breaks(&product, &|new| new["properties"]["more"] = json!({"type": "string"})), "");

    let help = help_of_all_commands();
    for (old, new) in [("--max-upload", "--upload"), ("TENON_LISTEN", "TENON_BIND"), ("text, json", "text")] {
        assert!(!breaks_of_commands(&help, &help.replace(old, new)).is_empty(), "{old}");
    }
    assert!(breaks_of_commands(&help, &format!("{help}      --more  More\n")).is_empty());
}
