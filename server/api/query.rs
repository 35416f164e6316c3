//! Query parameters. A route's list of them is both its documentation and what it accepts, so that a misspelt
//! filter is an error and never an unfiltered answer.

use std::borrow::Cow;
use std::str::FromStr;

use serde::de::{DeserializeOwned, IntoDeserializer};

use super::Problem;
use crate::model::{MAX_IDENTIFIER_LENGTH, check_text};

#[derive(Debug, Clone)]
pub enum Shape {
    Text,
    Integer,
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
    pub name: Cow<'static, str>,
    pub shape: Shape,
    pub description: Cow<'static, str>,
}

impl Parameter {
    pub fn new(name: impl Into<Cow<'static, str>>, shape: Shape, description: impl Into<Cow<'static, str>>) -> Self {
        Self { name: name.into(), shape, description: description.into() }
    }

    pub fn text(name: &'static str, description: &'static str) -> Self {
        Self::new(name, Shape::Text, description)
    }

    pub fn integer(name: &'static str, description: &'static str) -> Self {
        Self::new(name, Shape::Integer, description)
    }

    pub fn flag(name: &'static str, description: &'static str) -> Self {
        Self::new(name, Shape::Flag, description)
    }

    pub fn one_of(name: &'static str, values: &[&str], description: &'static str) -> Self {
        Self::new(name, Shape::OneOf(values.iter().map(|value| (*value).to_owned()).collect()), description)
    }
}

#[derive(Debug, Clone, Default)]
pub struct Query(Vec<(String, String)>);

fn split_key(name: &str) -> (&str, Option<&str>) {
    name.strip_suffix(']').and_then(|name| name.split_once('[')).map_or((name, None), |(name, key)| (name, Some(key)))
}

impl Query {
    pub fn parse(raw: &str, accepted: &[Parameter]) -> Result<Self, Problem> {
        let mut query = Self::default();
        for (name, value) in form_urlencoded::parse(raw.as_bytes()) {
            let (base, key) = split_key(&name);
            let parameter = accepted
                .iter()
                .find(|parameter| parameter.name == base && (key.is_none() || matches!(parameter.shape, Shape::Keyed)));
            let Some(parameter) = parameter else {
                let names: Vec<&str> = accepted.iter().map(|parameter| &*parameter.name).collect();
                let takes = if names.is_empty() { "none".to_owned() } else { names.join(", ") };
                let problem = Problem::bad_request(
                    "unknown_parameter",
                    format!("There is no parameter `{name}` here. This route takes: {takes}."),
                );
                return Err(problem.with(|document| document.field = Some(name.into_owned())));
            };
            let is_list = matches!(parameter.shape, Shape::List);
            check_text(&name, 2 * MAX_IDENTIFIER_LENGTH)
                .and(check_text(&value, if is_list { usize::MAX } else { 4 * MAX_IDENTIFIER_LENGTH }))
                .map_err(|fault| Problem::parameter(base, fault))?;
            match &parameter.shape {
                Shape::OneOf(values) if !values.iter().any(|each| *each == value) => {
                    return Err(Problem::parameter(
                        &name,
                        format!("must be one of {}, not '{value}'", values.join(", ")),
                    ));
                }
                Shape::List | Shape::Repeated => {}
                _ if query.text(&name).is_some() => return Err(Problem::parameter(&name, "is given twice")),
                _ => {}
            }
            query.0.push((name.into_owned(), value.into_owned()));
        }
        Ok(query)
    }

    pub fn text(&self, name: &str) -> Option<&str> {
        self.all(name).next()
    }

    /// Whether it is given at all, with a key or without.
    pub fn has(&self, name: &str) -> bool {
        self.0.iter().any(|(full, _)| split_key(full).0 == name)
    }

    pub fn all(&self, name: &str) -> impl Iterator<Item = &str> {
        let name = name.to_owned();
        self.0.iter().filter(move |(other, _)| *other == name).map(|(_, value)| value.as_str())
    }

    /// Trimmed, and an error when blank.
    pub fn identifier(&self, name: &str) -> Result<Option<String>, Problem> {
        let tidy = |text: &str| {
            let mut text = text.to_owned();
            crate::model::tidy_identifier(&mut text).map(|()| text).map_err(|fault| Problem::parameter(name, fault))
        };
        self.text(name).map(tidy).transpose()
    }

    pub fn list(&self, name: &str) -> impl Iterator<Item = &str> {
        self.all(name).flat_map(|value| value.split(',')).map(str::trim).filter(|item| !item.is_empty())
    }

    /// The keys and values of `name[KEY]=value`.
    pub fn keyed(&self, name: &str) -> impl Iterator<Item = (&str, &str)> {
        self.0.iter().filter_map(move |(full, value)| match split_key(full) {
            (base, Some(key)) if base == name => Some((key, value.as_str())),
            _ => None,
        })
    }

    pub fn integer<T: FromStr + PartialOrd + std::fmt::Display>(
        &self,
        name: &str,
        range: std::ops::RangeInclusive<T>,
    ) -> Result<Option<T>, Problem> {
        self.text(name).map(|text| integer_in(name, text, &range)).transpose()
    }

    pub fn flag(&self, name: &str) -> Result<bool, Problem> {
        Ok(self.optional_flag(name)?.unwrap_or(false))
    }

    pub fn optional_flag(&self, name: &str) -> Result<Option<bool>, Problem> {
        match self.text(name).map(str::to_ascii_lowercase).as_deref() {
            None => Ok(None),
            Some("false" | "0") => Ok(Some(false)),
            Some("true" | "1" | "") => Ok(Some(true)),
            Some(other) => Err(Problem::parameter(name, format!("must be true or false, not '{other}'"))),
        }
    }

    /// A [`Shape::OneOf`] as an enumeration.
    pub fn choice<T: DeserializeOwned + Default>(&self, name: &str) -> Result<T, Problem> {
        let parse = |text: &str| {
            T::deserialize(text.into_deserializer())
                .map_err(|error: serde::de::value::Error| Problem::parameter(name, error))
        };
        self.text(name).map_or_else(|| Ok(T::default()), parse)
    }
}

pub fn integer_in<T: FromStr + PartialOrd + std::fmt::Display>(
    name: &str,
    text: &str,
    range: &std::ops::RangeInclusive<T>,
) -> Result<T, Problem> {
    let value = text.trim().parse().ok().filter(|value| range.contains(value));
    value.ok_or_else(|| {
        Problem::parameter(name, format!("must be an integer from {} to {}, not '{text}'", range.start(), range.end()))
    })
}
