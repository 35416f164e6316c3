//! The one description of a record's fields. Storage, filters, limits and renumbering all follow from it.

use serde::Serialize;
use serde::de::DeserializeOwned;
use serde::de::value::StrDeserializer;
use serde_json::Value;

use super::{Condition, Day, Id, Kind, Number, Placement, Properties, Property, Quantity, Replacement, Term, Unit};

/// Two identifiers fit in one PostgreSQL index entry, at four bytes a character.
pub const MAX_IDENTIFIER_LENGTH: usize = 300;
pub const DEFAULT_TEXT_LENGTH: usize = 65_536;
/// Set once, when a server starts.
pub static MAX_TEXT_LENGTH: std::sync::OnceLock<usize> = std::sync::OnceLock::new();

fn max_text_length() -> usize {
    MAX_TEXT_LENGTH.get().copied().unwrap_or(DEFAULT_TEXT_LENGTH)
}

pub enum Field<'a> {
    /// Not blank and trimmed; a list can be filtered by it.
    Identifier(&'a mut String),
    /// Trimmed, and absent when blank.
    OptionalIdentifier(&'a mut Option<String>),
    Identifiers(&'a mut Vec<String>),
    Text(&'a mut String),
    OptionalText(&'a mut Option<String>),
    /// Stored, but neither shown nor changed through the API.
    Internal(&'a mut Option<String>),
    /// An enumeration, stored by its JSON name.
    Choice(&'a mut dyn Encoded),
    /// A value with parts of its own that refer to no record, stored as JSON.
    Document(&'a mut dyn Encoded),
    Placement(&'a mut Option<Box<Placement>>),
    Flag(&'a mut bool),
    Integer(&'a mut Option<i32>),
    Number(&'a mut Option<Number>),
    Day(&'a mut Option<Day>),
    Unit(&'a mut Unit),
    Quantity(&'a mut Option<Quantity>),
    Properties(&'a mut Properties),
    Reference(Kind, &'a mut Id),
    OptionalReference(Kind, &'a mut Option<Id>),
    References(Kind, &'a mut Vec<Id>),
    Condition(&'a mut Option<Box<Condition>>),
    /// Pairs of definitions.
    Replacements(&'a mut Vec<Replacement>),
}

pub type Visit<'v> = dyn FnMut(&'static str, Field<'_>) + 'v;

/// A value that travels as JSON.
pub trait Encoded {
    fn encode(&self) -> Value;
    fn decode(&mut self, json: Value) -> Result<(), serde_json::Error>;
    /// The same as text, which for a million rows is far quicker.
    fn to_text(&self) -> String;
    fn write_text(&self, out: &mut Vec<u8>);
    fn read_text(&mut self, json: &str) -> Result<(), serde_json::Error>;
    /// For an enumeration.
    fn choose(&mut self, name: &str) -> Result<(), serde_json::Error>;
}

impl<T: Serialize + DeserializeOwned> Encoded for T {
    fn encode(&self) -> Value {
        serde_json::to_value(self).expect("records have only string keys")
    }

    fn decode(&mut self, json: Value) -> Result<(), serde_json::Error> {
        serde_json::from_value(json).map(|value| *self = value)
    }

    fn to_text(&self) -> String {
        serde_json::to_string(self).expect("records have only string keys")
    }

    fn write_text(&self, out: &mut Vec<u8>) {
        serde_json::to_writer(out, self).expect("records have only string keys");
    }

    fn read_text(&mut self, json: &str) -> Result<(), serde_json::Error> {
        serde_json::from_str(json).map(|value| *self = value)
    }

    fn choose(&mut self, name: &str) -> Result<(), serde_json::Error> {
        match T::deserialize(StrDeserializer::<serde_json::Error>::new(name)) {
            Ok(value) => *self = value,
            // One that may be absent.
            Err(_) => self.decode(name.into())?,
        }
        Ok(())
    }
}

/// A value that no record may hold.
#[derive(Debug, Clone)]
pub struct FieldError {
    pub field: String,
    pub message: String,
}

impl FieldError {
    pub fn new(field: impl Into<String>, message: impl Into<String>) -> Self {
        Self { field: field.into(), message: message.into() }
    }
}

impl Field<'_> {
    /// Trims identifiers, sorts sets, and checks the limits.
    pub fn tidy(self) -> Result<(), String> {
        match self {
            Self::Identifier(text) => tidy_identifier(text),
            Self::OptionalIdentifier(optional) => {
                optional.take_if(|text| text.trim().is_empty());
                optional.as_mut().map_or(Ok(()), tidy_identifier)
            }
            Self::Identifiers(texts) => {
                texts.iter_mut().try_for_each(tidy_identifier)?;
                let mut seen = foldhash::HashSet::default();
                texts.retain(|text| seen.insert(text.clone()));
                Ok(())
            }
            Self::Text(text) | Self::OptionalText(Some(text)) => check_text(text, max_text_length()),
            Self::Unit(unit) => unit.check(),
            Self::Document(document) => check_texts_in(&document.encode()),
            Self::Quantity(Some(quantity)) => check_quantity(quantity),
            Self::Properties(properties) => properties.iter().try_for_each(|(name, value)| check_property(name, value)),
            Self::References(_, ids) => {
                ids.sort_unstable();
                ids.dedup();
                Ok(())
            }
            _ => Ok(()),
        }
    }

    /// Shows each id that the field holds to `visit`.
    pub fn references(self, mut visit: impl FnMut(Kind, &mut Id)) {
        match self {
            Self::Reference(kind, id) | Self::OptionalReference(kind, Some(id)) => visit(kind, id),
            Self::References(kind, ids) => ids.iter_mut().for_each(|id| visit(kind, id)),
            Self::Replacements(pairs) => pairs
                .iter_mut()
                .flat_map(|pair| [&mut pair.from_id, &mut pair.to_id])
                .for_each(|id| visit(Kind::Definition, id)),
            Self::Condition(Some(condition)) => {
                for term in &mut condition.terms {
                    if let Term::Feature(id) = term {
                        visit(Kind::Feature, id);
                    }
                }
            }
            _ => {}
        }
    }

    /// The value, in a form that can be compared.
    pub fn to_json(&self) -> Value {
        match self {
            Self::Identifier(text) | Self::Text(text) => text.encode(),
            Self::OptionalIdentifier(text) | Self::OptionalText(text) | Self::Internal(text) => text.encode(),
            Self::Identifiers(texts) => texts.encode(),
            Self::Choice(value) | Self::Document(value) => value.encode(),
            Self::Placement(placement) => placement.encode(),
            Self::Flag(flag) => flag.encode(),
            Self::Integer(integer) => integer.encode(),
            Self::Number(number) => number.encode(),
            Self::Unit(unit) => unit.encode(),
            Self::Quantity(quantity) => quantity.encode(),
            Self::Properties(properties) => properties.encode(),
            Self::Reference(_, id) => id.encode(),
            Self::OptionalReference(_, id) => id.encode(),
            Self::References(_, ids) => ids.encode(),
            Self::Replacements(pairs) => pairs.encode(),
            Self::Day(day) => day.encode(),
            Self::Condition(condition) => condition.as_deref().map_or(Value::Null, Condition::to_stored),
        }
    }
}

pub fn tidy_identifier(text: &mut String) -> Result<(), String> {
    if text.trim().len() != text.len() {
        *text = text.trim().to_owned();
    }
    if text.is_empty() {
        return Err("must not be blank".to_owned());
    }
    check_text(text, MAX_IDENTIFIER_LENGTH)
}

pub fn check_text(text: &str, limit: usize) -> Result<(), String> {
    if text.len() > limit && text.chars().count() > limit {
        return Err(format!("is longer than {limit} characters"));
    }
    if text.contains('\0') {
        return Err("must not hold the NUL character".to_owned());
    }
    Ok(())
}

fn check_texts_in(json: &Value) -> Result<(), String> {
    match json {
        Value::String(text) => check_text(text, max_text_length()),
        Value::Array(items) => items.iter().try_for_each(check_texts_in),
        Value::Object(fields) => fields.values().try_for_each(check_texts_in),
        _ => Ok(()),
    }
}

fn check_quantity(quantity: &Quantity) -> Result<(), String> {
    match quantity {
        Quantity::Measured(measure) => measure.unit.check(),
        Quantity::Described { text } => check_text(text, MAX_IDENTIFIER_LENGTH),
    }
}

pub fn check_property(name: &str, value: &Property) -> Result<(), String> {
    if name.is_empty() || name.trim() != name {
        return Err("a property's name must not be blank, nor begin or end with a space".to_owned());
    }
    check_text(name, MAX_IDENTIFIER_LENGTH).map_err(|fault| format!("a property's name {fault}"))?;
    match value {
        Property::Quantity(quantity) => check_quantity(quantity),
        Property::Text(text) => check_text(text, max_text_length()),
    }
    .map_err(|fault| format!("{name}: {fault}"))
}
