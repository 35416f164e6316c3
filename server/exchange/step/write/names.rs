//! The instance that each record became.

use crate::model::{Id, Kind, PackedRecords, RecordSet};
use crate::part21::Name;

pub struct Names<'r> {
    records: &'r PackedRecords,
    /// By kind, and by position in its table.
    names: Vec<Vec<Option<Name>>>,
}

impl<'r> Names<'r> {
    pub fn new(records: &'r PackedRecords) -> Self {
        Self { records, names: Kind::ALL.iter().map(|kind| vec![None; records.count(*kind)]).collect() }
    }

    pub fn get(&self, kind: Kind, id: Id) -> Option<Name> {
        self.names[kind as usize][self.records.place_of(kind, id)?]
    }

    pub fn of(&self, kind: Kind, id: Id) -> Name {
        self.get(kind, id).expect("a record is written after those that it refers to")
    }

    pub fn set(&mut self, kind: Kind, id: Id, name: Name) {
        let position = self.records.place_of(kind, id).expect("only the export's records are written");
        self.names[kind as usize][position] = Some(name);
    }
}
