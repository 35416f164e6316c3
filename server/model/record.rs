//! What every record can do.

use std::any::Any;

use serde_json::Value;

use super::rules::Rule;
use super::{Encoded, Field, FieldError, Id, Kind, Records, Visit};

/// The fields that tell whether a record in a file is a stored one, and the rule that makes them unique.
pub type Identity = (&'static [&'static str], Option<&'static Rule>);

/// The two fields that every record has.
pub fn visit_words(name: &mut String, description: &mut Option<String>, visit: &mut Visit<'_>) {
    visit("name", Field::Text(name));
    visit("description", Field::OptionalText(description));
}

pub trait Record: Any + Encoded + Send + Sync {
    /// Shows each stored field to `visit`, under its name in JSON and in SQL.
    fn fields(&mut self, visit: &mut Visit<'_>);

    /// The record in a message, in part numbers.
    fn describe(&self, records: &Records) -> String;

    fn identity(&self) -> Identity;

    /// Fills in defaults that depend on other fields, and refuses fields that do not go together.
    fn complete(&mut self) -> Result<(), FieldError> {
        Ok(())
    }
}

impl dyn Record {
    /// Brings a record from outside into its stored form, or says which field cannot be stored.
    pub fn tidy(&mut self) -> Result<(), FieldError> {
        let mut outcome = Ok(());
        self.fields(&mut |name, field| {
            if outcome.is_ok() {
                outcome = field.tidy().map_err(|message| FieldError::new(name, message));
            }
        });
        outcome.and_then(|()| self.complete())
    }

    pub fn references(&mut self, mut visit: impl FnMut(&'static str, Kind, &mut Id)) {
        self.fields(&mut |name, field| field.references(|kind, id| visit(name, kind, id)));
    }

    /// Every field with its value, the internal ones too.
    pub fn values(&mut self) -> Vec<(&'static str, Value)> {
        let mut values = Vec::new();
        self.fields(&mut |name, field| values.push((name, field.to_json())));
        values
    }

    /// The values of the identifying fields, as one comparable text.
    pub fn key(&mut self) -> String {
        let (names, _) = self.identity();
        let mut key = String::new();
        self.fields(&mut |name, field| {
            if names.contains(&name) {
                key.push_str(&field.to_json().to_string());
                key.push(',');
            }
        });
        key
    }

    /// Takes over the fields that JSON does not carry.
    pub fn inherit_internals(&mut self, old: &mut Self) {
        let mut internals = Vec::new();
        old.fields(&mut |_, field| {
            if let Field::Internal(value) = field {
                internals.push(value.clone());
            }
        });
        let mut internals = internals.into_iter();
        self.fields(&mut |_, field| {
            if let Field::Internal(value) = field {
                *value = internals.next().flatten();
            }
        });
    }

    pub fn downcast<T: Record>(&mut self) -> Option<&mut T> {
        (self as &mut dyn Any).downcast_mut()
    }
}
