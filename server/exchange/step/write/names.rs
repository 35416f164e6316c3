//! The instance that each record became.

use crate::model::{Id, Kind, Records};
use crate::part21::Name;

pub struct Names<'r> {
    records: &'r Records,
    /// By kind, and by position in its table.
    names: Vec<Vec<Option<Name>>>,
}

impl<'r> Names<'r> {
    pub fn new(records: &'r Records) -> Self {
        Self { records, names: Kind::ALL.iter().map(|kind| vec![None; records.table(*kind).count()]).collect() }
    }

    pub fn get(&self, kind: Kind, id: Id) -> Option<Name> {
        self.names[kind as usize][self.records.table(kind).place_of(id)?]
    }

    pub fn of(&self, kind: Kind, id: Id) -> Name {
        self.get(kind, id).expect("a record is written after those that it refers to")
    }

    pub fn set(&mut self, kind: Kind, id: Id, name: Name) {
        let position = self.records.table(kind).place_of(id).expect("only the export's records are written");
        self.names[kind as usize][position] = Some(name);
    }
}
