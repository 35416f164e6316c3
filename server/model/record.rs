//! What every record can do, and a table of records in memory.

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

/// Records in the order of their ids.
#[derive(Debug, Clone)]
pub struct Table<T>(Vec<(Id, T)>);

impl<T> Default for Table<T> {
    fn default() -> Self {
        Self(Vec::new())
    }
}

impl<T> Table<T> {
    pub fn get(&self, id: Id) -> Option<&T> {
        self.position(id).map(|position| &self.0[position].1)
    }

    pub fn get_mut(&mut self, id: Id) -> Option<&mut T> {
        self.position(id).map(|position| &mut self.0[position].1)
    }

    pub fn position(&self, id: Id) -> Option<usize> {
        self.0.binary_search_by_key(&id, |(id, _)| *id).ok()
    }

    pub fn at(&self, position: usize) -> (Id, &T) {
        let (id, record) = &self.0[position];
        (*id, record)
    }

    pub fn insert(&mut self, id: Id, record: T) {
        crate::budget::checkpoint();
        if self.0.last().is_none_or(|(last, _)| *last < id) {
            return self.0.push((id, record));
        }
        match self.0.binary_search_by_key(&id, |(id, _)| *id) {
            Ok(position) => self.0[position].1 = record,
            Err(position) => self.0.insert(position, (id, record)),
        }
    }

    pub fn iter(&self) -> impl DoubleEndedIterator<Item = (Id, &T)> + Clone {
        self.0.iter().map(|(id, record)| (*id, record))
    }

    pub fn iter_mut(&mut self) -> impl Iterator<Item = (Id, &mut T)> {
        self.0.iter_mut().map(|(id, record)| (*id, record))
    }

    pub fn len(&self) -> usize {
        self.0.len()
    }

    pub fn is_empty(&self) -> bool {
        self.0.is_empty()
    }
}

/// For a record that a checked reference leads to.
impl<T> std::ops::Index<Id> for Table<T> {
    type Output = T;

    fn index(&self, id: Id) -> &T {
        self.get(id).expect("the records that others refer to were loaded with them")
    }
}

impl<T> IntoIterator for Table<T> {
    type Item = (Id, T);
    type IntoIter = std::vec::IntoIter<(Id, T)>;

    fn into_iter(self) -> Self::IntoIter {
        self.0.into_iter()
    }
}

/// A table whose record type is known only by its [`Kind`].
pub trait AnyTable: Send {
    fn ids(&self) -> Vec<Id>;
    fn count(&self) -> usize;
    fn record(&self, id: Id) -> Option<&dyn Record>;
    fn record_mut(&mut self, id: Id) -> Option<&mut dyn Record>;
    fn duplicate(&self, id: Id) -> Option<Box<dyn Record>>;
    fn record_at(&mut self, position: usize) -> (Id, &mut dyn Record);
    /// Adds a blank record to be filled in. Call [`AnyTable::sort`] when the last is in.
    fn push_blank(&mut self, id: Id) -> &mut dyn Record;
    /// Restores the order of ids; of two records with one id the later stays.
    fn sort(&mut self);
    /// Panics if `record` is of another kind.
    fn put(&mut self, id: Id, record: Box<dyn Record>);
    /// Keeps the records for which `keep` holds. It may change their ids, but must then be followed by a sort.
    fn retain(&mut self, keep: &mut dyn FnMut(&mut Id, &mut dyn Record) -> bool);
}

impl dyn AnyTable + '_ {
    pub fn for_each(&mut self, mut visit: impl FnMut(Id, &mut dyn Record)) {
        for position in 0..self.count() {
            let (id, record) = self.record_at(position);
            visit(id, record);
        }
    }
}

impl<T: Record + Clone + Default> AnyTable for Table<T> {
    fn ids(&self) -> Vec<Id> {
        self.0.iter().map(|(id, _)| *id).collect()
    }

    fn count(&self) -> usize {
        self.len()
    }

    fn record(&self, id: Id) -> Option<&dyn Record> {
        self.get(id).map(|record| record as _)
    }

    fn record_mut(&mut self, id: Id) -> Option<&mut dyn Record> {
        self.get_mut(id).map(|record| record as _)
    }

    fn duplicate(&self, id: Id) -> Option<Box<dyn Record>> {
        self.get(id).map(|record| Box::new(record.clone()) as _)
    }

    fn record_at(&mut self, position: usize) -> (Id, &mut dyn Record) {
        let (id, record) = &mut self.0[position];
        (*id, record)
    }

    fn push_blank(&mut self, id: Id) -> &mut dyn Record {
        self.0.push((id, T::default()));
        self.record_at(self.0.len() - 1).1
    }

    fn sort(&mut self) {
        if !self.0.is_sorted_by(|(first, _), (second, _)| first < second) {
            self.0.reverse();
            self.0.sort_by_cached_key(|(id, _)| *id);
            self.0.dedup_by_key(|(id, _)| *id);
        }
    }

    fn put(&mut self, id: Id, record: Box<dyn Record>) {
        self.insert(id, *(record as Box<dyn Any>).downcast().expect("a record goes into the table of its kind"));
    }

    fn retain(&mut self, keep: &mut dyn FnMut(&mut Id, &mut dyn Record) -> bool) {
        self.0.retain_mut(|(id, record)| keep(id, record));
    }
}
