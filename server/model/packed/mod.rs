//! Records in a tenth of their memory, for work that has a million of them and looks at one at a time.

mod bytes;
mod rows;
#[cfg(test)]
mod tests;

use std::marker::PhantomData;
use std::ops::{Deref, DerefMut};
use std::sync::LazyLock;

pub use self::rows::{FieldSet, Row, Rows};
use super::{Definition, Id, Kind, Product, Record, RecordSet, Records, Table, Usage, UsageKind, Version};

/// The longest way from a record to a product that its description names: effectivity, usage, definition, version.
const DESCRIBED_DEPTH: usize = 4;
/// A description names no more of the records that one refers to.
const DESCRIBED_REFERENCES: usize = 5;

/// [`Rows`] whose type of record is known.
#[derive(Clone)]
pub struct PackedTable<T> {
    rows: Rows,
    of: PhantomData<T>,
}

impl<T: Record + Default> PackedTable<T> {
    /// `kind` is that of `T`.
    pub fn new(kind: Kind) -> Self {
        Self { rows: Rows::new(kind), of: PhantomData }
    }

    pub fn of(kind: Kind, table: Table<T>) -> Self {
        let mut packed = Self::new(kind);
        table.into_iter().for_each(|(id, mut record)| packed.push(id, &mut record));
        packed
    }

    pub fn get(&self, id: Id) -> Option<T> {
        self.row(id).map(Row::unpack)
    }

    pub fn iter(&self) -> impl Iterator<Item = (Id, T)> {
        self.rows().map(|row| (row.id, row.unpack()))
    }

    /// Those in which one of these fields is not as in a blank record.
    pub fn iter_with(&self, fields: &[&str]) -> impl Iterator<Item = (Id, T)> + use<'_, T> {
        self.rows_with(fields).map(|row| (row.id, row.unpack()))
    }

    /// Lets `change` alter those.
    pub fn change_with(&mut self, fields: &[&str], mut change: impl FnMut(Id, &mut T)) {
        self.rows.change_with(fields, |id, record| record.downcast().into_iter().for_each(|record| change(id, record)));
    }
}

impl<T> Deref for PackedTable<T> {
    type Target = Rows;

    fn deref(&self) -> &Rows {
        &self.rows
    }
}

impl<T> DerefMut for PackedTable<T> {
    fn deref_mut(&mut self) -> &mut Rows {
        &mut self.rows
    }
}

/// What a walk needs of a usage.
#[derive(Clone, Copy)]
pub struct UsageOutline {
    pub id: Id,
    pub kind: UsageKind,
    pub parent_id: Id,
    pub child_id: Id,
    pub is_placed: bool,
}

impl UsageOutline {
    pub fn of(row: Row<'_>) -> Self {
        static FIELDS: LazyLock<[FieldSet; 2]> =
            LazyLock::new(|| ["kind", "placement"].map(|name| FieldSet::of(Kind::Usage, &[name])));
        let [has_kind, is_placed] = FIELDS.map(|field| row.has_any(field));
        let kind = if has_kind { row.unpack::<Usage>().kind } else { UsageKind::default() };
        let mut references = row.references();
        let [parent_id, child_id] = [(); 2].map(|()| references.next().expect("a usage has two ends").1);
        Self { id: row.id, kind, parent_id, child_id, is_placed }
    }
}

impl PackedTable<Usage> {
    pub fn outline(&self, id: Id) -> Option<UsageOutline> {
        self.row(id).map(UsageOutline::of)
    }

    pub fn outlines(&self) -> impl Iterator<Item = UsageOutline> + Clone {
        self.rows().map(UsageOutline::of)
    }
}

/// A set of records in which the kinds that make up the bulk of a structure are packed.
#[derive(Clone)]
pub struct PackedRecords {
    pub products: PackedTable<Product>,
    pub versions: PackedTable<Version>,
    pub definitions: PackedTable<Definition>,
    pub usages: PackedTable<Usage>,
    /// Its tables of those four kinds are empty.
    pub others: Records,
}

impl Default for PackedRecords {
    fn default() -> Self {
        Self {
            products: PackedTable::new(Kind::Product),
            versions: PackedTable::new(Kind::Version),
            definitions: PackedTable::new(Kind::Definition),
            usages: PackedTable::new(Kind::Usage),
            others: Records::default(),
        }
    }
}

impl RecordSet for PackedRecords {
    fn unpacked(&self) -> &Records {
        &self.others
    }

    fn unpacked_mut(&mut self) -> &mut Records {
        &mut self.others
    }

    fn packed(&self, kind: Kind) -> Option<&Rows> {
        match kind {
            Kind::Product => Some(&self.products),
            Kind::Version => Some(&self.versions),
            Kind::Definition => Some(&self.definitions),
            Kind::Usage => Some(&self.usages),
            _ => None,
        }
    }

    fn packed_mut(&mut self, kind: Kind) -> Option<&mut Rows> {
        match kind {
            Kind::Product => Some(&mut self.products),
            Kind::Version => Some(&mut self.versions),
            Kind::Definition => Some(&mut self.definitions),
            Kind::Usage => Some(&mut self.usages),
            _ => None,
        }
    }
}

impl PackedRecords {
    pub fn version_of(&self, definition_id: Id) -> Option<Id> {
        self.definitions.row(definition_id).map(Row::owner_id)
    }

    pub fn product_of(&self, definition_id: Id) -> Option<Product> {
        self.products.get(self.versions.row(self.version_of(definition_id)?)?.owner_id())
    }

    /// As [`Records::describe`] does.
    pub fn describe(&self, kind: Kind, id: Id) -> String {
        let (mut excerpt, mut level) = (Records::default(), vec![(kind, id)]);
        for _ in 0..=DESCRIBED_DEPTH {
            for (kind, id) in std::mem::take(&mut level) {
                let Some(mut record) = self.duplicate(kind, id) else { continue };
                let end = level.len() + DESCRIBED_REFERENCES;
                record.references(|_, target, id| level.push((target, *id)));
                level.truncate(end);
                excerpt.table_mut(kind).put(id, record);
            }
        }
        excerpt.describe(kind, id)
    }
}
