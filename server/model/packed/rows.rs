//! The records of one kind, each as a row of bytes.
//!
//! A row has two parts, each with its length in front. The first lists what the record refers to, so that a walk
//! unpacks nothing. The second says which fields differ from those of a blank record, and has only their values.

use super::bytes::{Input, Output};
use crate::model::{Id, Kind, Record, Table};

/// Some fields of a kind of record, a bit for each.
#[derive(Clone, Copy)]
pub struct FieldSet(u32);

impl FieldSet {
    pub fn of(kind: Kind, names: &[&str]) -> Self {
        let (mut set, mut bit) = (0u32, 1);
        kind.blank().fields(&mut |name, _| {
            set |= if names.contains(&name) { bit } else { 0 };
            bit <<= 1;
        });
        assert_eq!(set.count_ones() as usize, names.len(), "a {} has the fields {names:?}", kind.noun());
        Self(set)
    }
}

#[derive(Clone, Copy)]
pub struct Row<'t> {
    pub id: Id,
    references: &'t [u8],
    /// Equal for records that differ in nothing but the ids that they refer to.
    pub content: &'t [u8],
}

impl<'t> Row<'t> {
    /// In the order of the fields.
    pub fn references(self) -> impl Iterator<Item = (Kind, Id)> + use<'t> {
        let mut input = Input(self.references);
        std::iter::from_fn(move || {
            (!input.0.is_empty()).then(|| (Kind::ALL[usize::from(input.byte())], input.whole() as Id))
        })
    }

    /// What its first field refers to: a version's product, a definition's version, a usage's parent.
    pub fn owner_id(self) -> Id {
        self.references().next().expect("the first field of this kind is a reference").1
    }

    /// Whether one of these fields is not as in a blank record.
    pub fn has_any(self, fields: FieldSet) -> bool {
        Input(self.content).whole() as u32 & fields.0 != 0
    }

    pub fn unpack<T: Record + Default>(self) -> T {
        let mut record = T::default();
        self.fill(&mut record);
        record
    }

    /// `blank` is of the row's kind.
    pub fn fill(self, blank: &mut dyn Record) {
        let (mut input, mut references) = (Input(self.content), self.references());
        let mut stated = input.whole();
        blank.fields(&mut |_, mut field| {
            if stated & 1 == 1 {
                input.field(&mut field);
            }
            stated >>= 1;
            field.references(|_, id| *id = references.next().expect("a row lists each of its references").1);
        });
    }
}

#[derive(Clone)]
pub struct Rows {
    kind: Kind,
    /// Where each row is in `bytes`.
    starts: Table<usize>,
    bytes: Output,
    /// Each field of a blank record.
    blank: Vec<Output>,
    /// The parts of the row that is being made.
    scratch: [Output; 3],
}

impl Rows {
    pub fn new(kind: Kind) -> Self {
        let mut blank = Vec::new();
        kind.blank().fields(&mut |_, field| blank.push_mut(Output::default()).field(&field));
        assert!(blank.len() <= u32::BITS as usize, "a row has a bit for each field");
        Self { kind, starts: Table::default(), bytes: Output::default(), blank, scratch: Default::default() }
    }

    pub fn len(&self) -> usize {
        self.starts.len()
    }

    pub fn is_empty(&self) -> bool {
        self.starts.is_empty()
    }

    pub fn position(&self, id: Id) -> Option<usize> {
        self.starts.position(id)
    }

    pub fn row_at(&self, position: usize) -> Row<'_> {
        let (id, start) = self.starts.at(position);
        let mut input = Input(&self.bytes.0[*start..]);
        Row { id, references: input.counted(), content: input.counted() }
    }

    pub fn row(&self, id: Id) -> Option<Row<'_>> {
        self.position(id).map(|position| self.row_at(position))
    }

    pub fn rows(&self) -> impl Iterator<Item = Row<'_>> + Clone {
        (0..self.len()).map(|position| self.row_at(position))
    }

    /// Those in which one of these fields is not as in a blank record.
    pub fn rows_with(&self, fields: &[&str]) -> impl Iterator<Item = Row<'_>> + use<'_> {
        let fields = FieldSet::of(self.kind, fields);
        self.rows().filter(move |row| row.has_any(fields))
    }

    pub fn ids(&self) -> Vec<Id> {
        self.starts.iter().map(|(id, _)| id).collect()
    }

    /// Call [`Self::sort`] when the last is in.
    pub fn push(&mut self, id: Id, record: &mut dyn Record) {
        let start = self.append(record);
        self.starts.push(id, start);
    }

    /// Restores the order of ids; of two records with one id the later stays.
    pub fn sort(&mut self) {
        self.starts.sort_by_id();
    }

    pub fn retain(&mut self, keep: impl Fn(Id) -> bool) {
        self.starts.keep_if(|id, _| keep(*id));
    }

    /// Lets `change` alter the records with these ids.
    pub fn change(&mut self, ids: impl IntoIterator<Item = Id>, mut change: impl FnMut(Id, &mut dyn Record)) {
        for id in ids {
            let (Some(row), mut record) = (self.row(id), self.kind.blank()) else { continue };
            row.fill(&mut *record);
            change(id, &mut *record);
            let start = self.append(&mut *record);
            self.starts.insert(id, start);
        }
    }

    /// The same for those in which one of these fields is not as in a blank record.
    pub fn change_with(&mut self, fields: &[&str], change: impl FnMut(Id, &mut dyn Record)) {
        let ids: Vec<Id> = self.rows_with(fields).map(|row| row.id).collect();
        self.change(ids, change);
    }

    fn append(&mut self, record: &mut dyn Record) -> usize {
        crate::budget::checkpoint();
        let Self { bytes, blank, scratch: [references, mask, values], .. } = self;
        let (mut stated, mut position) = (0u32, 0);
        record.fields(&mut |_, field| {
            let before = values.0.len();
            values.field(&field);
            match values.0[before..].iter().eq(&blank[position].0) {
                true => values.0.truncate(before),
                false => stated |= 1 << position,
            }
            position += 1;
            field.references(|kind, id| {
                references.0.push(kind as u8);
                references.whole(*id as u64);
            });
        });
        let start = bytes.0.len();
        bytes.whole(references.0.len() as u64);
        bytes.0.append(&mut references.0);
        mask.whole(stated.into());
        bytes.whole((mask.0.len() + values.0.len()) as u64);
        bytes.0.append(&mut mask.0);
        bytes.0.append(&mut values.0);
        start
    }
}
