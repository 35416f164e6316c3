//! Query parameters. The schema of a route's struct says which there are, so that a misspelt filter is an error
//! and never an unfiltered answer.
//!
//! | a field of the type | is |
//! |---|---|
//! | `Option` of an integer, an enum or anything read from a string | a parameter; an integer keeps to its schema's bounds |
//! | `bool` | a flag, false when absent |
//! | `Vec<String>`, [`CommaList`] | one that can be repeated |
//! | `BTreeMap` | `name[KEY]=value`; the plain `name` has the empty key |
//! | another struct | that one's parameters; if the field's name ends in `_`, behind that prefix |

use std::collections::BTreeMap;
use std::fmt::Display;
use std::ops::RangeInclusive;
use std::str::FromStr;

use serde::de::DeserializeOwned;
use serde_json::{Map, Value};
use utoipa::ToSchema;

use super::values::CommaList;
use crate::model::{MAX_IDENTIFIER_LENGTH, check_text};
use crate::service::problem::{Problem, Result};

#[derive(Debug, Clone, PartialEq)]
pub enum Shape {
    Text,
    Integer(RangeInclusive<i64>),
    Flag,
    OneOf(Vec<String>),
    /// Given any number of times, or once with commas.
    List,
    /// Given any number of times; a comma is part of the value.
    Repeated,
    /// `name[KEY]=value`, and also plain.
    Keyed,
}

#[derive(Debug, Clone)]
pub struct Parameter {
    pub name: String,
    pub shape: Shape,
    pub description: String,
    /// Of a keyed one: whether it is never plain. An object as its field's `example` says so.
    pub needs_key: bool,
    /// The fields that lead to it from the route's struct.
    path: Vec<String>,
    /// Whether its field can tell that it is absent.
    is_optional: bool,
}

impl Parameter {
    /// Those that the fields of `T` are.
    pub fn all_of<T: ToSchema>() -> Vec<Self> {
        let mut named = Vec::new();
        T::schemas(&mut named);
        let as_json = |schema| serde_json::to_value(schema).expect("a schema is JSON");
        let named = named.into_iter().map(|(name, schema)| (name, as_json(schema))).collect();
        let mut collector = Collector { named: &named, found: Vec::new() };
        collector.add_fields(&as_json(T::schema()), &[], "");
        collector.found
    }

    /// One that only some routes of a handler have. It arrives in the map that is the struct's field `map`.
    /// With no `choices`, any text is taken.
    pub fn in_map(map: &str, name: String, takes_id: bool, choices: Vec<String>, description: String) -> Self {
        let shape = match (takes_id, choices.is_empty()) {
            (true, _) => Shape::Integer(0..=i64::MAX),
            (false, true) => Shape::Text,
            (false, false) => Shape::OneOf(choices),
        };
        Self { path: vec![map.to_owned(), name.clone()], name, shape, description, needs_key: false, is_optional: true }
    }

    fn read(&self, name: &str, text: &str) -> Result<Value> {
        let longest = if self.shape == Shape::List { usize::MAX } else { 4 * MAX_IDENTIFIER_LENGTH };
        let checked = check_text(name, 2 * MAX_IDENTIFIER_LENGTH).and(check_text(text, longest));
        checked.map_err(|fault| Problem::parameter(&self.name, fault))?;
        match &self.shape {
            Shape::Integer(range) => integer_in(name, text, range).map(Value::from),
            Shape::Flag => match text.to_ascii_lowercase().as_str() {
                "false" | "0" => Ok(false.into()),
                "true" | "1" | "" => Ok(true.into()),
                other => Err(Problem::parameter(name, format!("must be true or false, not '{other}'"))),
            },
            Shape::OneOf(values) if !values.iter().any(|each| each == text) => {
                Err(Problem::parameter(name, format!("must be one of {}, not '{text}'", values.join(", "))))
            }
            _ => Ok(text.into()),
        }
    }

    /// What its field gets when it is not given, unless the field can be left out.
    fn absent(&self) -> Option<Value> {
        match self.shape {
            _ if self.is_optional => None,
            Shape::Flag => Some(false.into()),
            Shape::List | Shape::Repeated => Some(Value::Array(Vec::new())),
            Shape::Keyed => Some(Value::Object(Map::new())),
            Shape::Text | Shape::Integer(_) | Shape::OneOf(_) => None,
        }
    }
}

struct Collector<'s> {
    named: &'s BTreeMap<String, Value>,
    found: Vec<Parameter>,
}

impl Collector<'_> {
    fn add_fields(&mut self, object: &Value, path: &[String], prefix: &str) {
        for (field, schema) in object["properties"].as_object().into_iter().flatten() {
            let (path, name) = ([path, std::slice::from_ref(field)].concat(), format!("{prefix}{field}"));
            // An `Option` of a named type is one of null and a reference.
            let stated = schema["oneOf"].as_array().and_then(|forms| forms.iter().find(|form| form["type"] != "null"));
            let is_optional = stated.is_some() || schema["type"].is_array();
            let stated = stated.unwrap_or(schema);
            let type_name = stated["$ref"].as_str().and_then(|reference| reference.rsplit('/').next());
            let actual = type_name.map_or(stated, |type_name| &self.named[type_name]);
            if actual.get("properties").is_some() {
                self.add_fields(actual, &path, if field.ends_with('_') { &name } else { prefix });
                continue;
            }
            let shape = if type_name == Some(&CommaList::name()) { Shape::List } else { shape_of(actual) };
            let description = [schema, stated].iter().find_map(|each| each["description"].as_str());
            let description = description.unwrap_or_default().replace('\n', " ");
            self.found.push(Parameter {
                name,
                shape,
                description,
                needs_key: actual["example"].is_object(),
                path,
                is_optional,
            });
        }
    }
}

fn shape_of(schema: &Value) -> Shape {
    let bound = |key: &str, otherwise| schema[key].as_i64().unwrap_or(otherwise);
    match (schema["type"].get(0).unwrap_or(&schema["type"]).as_str(), schema["enum"].as_array()) {
        (_, Some(values)) => Shape::OneOf(values.iter().filter_map(Value::as_str).map(str::to_owned).collect()),
        (Some("integer"), _) => Shape::Integer(bound("minimum", 0)..=bound("maximum", i64::MAX)),
        (Some("boolean"), _) => Shape::Flag,
        (Some("array"), _) => Shape::Repeated,
        (Some("object"), _) => Shape::Keyed,
        _ => Shape::Text,
    }
}

/// The parameters of a request, each of them one that its route takes.
pub struct Given {
    accepted: std::sync::Arc<[Parameter]>,
    /// By position in `accepted`.
    values: Vec<Option<Value>>,
}

impl Given {
    pub fn parse(raw: &str, accepted: std::sync::Arc<[Parameter]>) -> Result<Self> {
        let mut values = vec![None; accepted.len()];
        for (name, text) in form_urlencoded::parse(raw.as_bytes()) {
            let keyed = name.strip_suffix(']').and_then(|name| name.split_once('['));
            let (base, key) = keyed.unwrap_or((&name, ""));
            let fits = |each: &Parameter| each.name == base && (keyed.is_none() || each.shape == Shape::Keyed);
            let position = accepted.iter().position(fits).ok_or_else(|| unknown(&name, &accepted))?;
            let (parameter, slot) = (&accepted[position], &mut values[position]);
            let value = parameter.read(&name, &text)?;
            let earlier = match (&parameter.shape, slot) {
                (_, Some(Value::Array(items))) => {
                    items.push(value);
                    None
                }
                (_, Some(Value::Object(by_key))) => by_key.insert(key.to_owned(), value),
                (Shape::List | Shape::Repeated, slot) => slot.replace(Value::Array(vec![value])),
                (Shape::Keyed, slot) => slot.replace(Map::from_iter([(key.to_owned(), value)]).into()),
                (_, slot) => slot.replace(value),
            };
            if earlier.is_some() {
                return Err(Problem::parameter(&name, "is given twice"));
            }
        }
        Ok(Self { accepted, values })
    }

    /// `T` is the struct from which the accepted parameters were taken.
    pub fn take<T: DeserializeOwned>(&mut self) -> Result<T> {
        let (mut fields, mut last_owners): (_, &[String]) = (Value::Object(Map::new()), &[]);
        for (parameter, value) in self.accepted.iter().zip(&mut self.values) {
            let (value, owners) =
                (value.take().or_else(|| parameter.absent()), &parameter.path[..parameter.path.len() - 1]);
            // Most are absent from most requests. The first field of a struct is kept so that the struct is there.
            if value.is_some() || owners != last_owners {
                *parameter.path.iter().fold(&mut fields, |object, name| &mut object[name]) = value.unwrap_or_default();
            }
            last_owners = owners;
        }
        serde_path_to_error::deserialize(fields).map_err(|error| {
            let path: Vec<String> = error.path().iter().map(ToString::to_string).collect();
            let Some(parameter) = self.accepted.iter().find(|parameter| path.starts_with(&parameter.path)) else {
                return Problem::internal(error);
            };
            match path.get(parameter.path.len()).filter(|key| parameter.shape == Shape::Keyed && !key.is_empty()) {
                Some(key) => Problem::parameter(&format!("{}[{key}]", parameter.name), error.inner()),
                None => Problem::parameter(&parameter.name, error.inner()),
            }
        })
    }
}

fn unknown(name: &str, accepted: &[Parameter]) -> Problem {
    let names: Vec<&str> = accepted.iter().map(|parameter| &*parameter.name).collect();
    let takes = if names.is_empty() { "none".to_owned() } else { names.join(", ") };
    let detail = format!("There is no parameter `{name}` here. This route takes: {takes}.");
    Problem::bad_request("unknown_parameter", detail).with(|document| document.field = Some(name.to_owned()))
}

pub fn integer_in<T: FromStr + PartialOrd + Display>(name: &str, text: &str, range: &RangeInclusive<T>) -> Result<T> {
    let value = text.trim().parse().ok().filter(|value| range.contains(value));
    value.ok_or_else(|| {
        Problem::parameter(name, format!("must be an integer from {} to {}, not '{text}'", range.start(), range.end()))
    })
}
