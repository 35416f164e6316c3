//! Records that are about to be created, and may refer to stored ones.
//!
//! They have no ids of the database yet. So every id among them is local, and some local ids stand in for stored records.

use foldhash::HashMap;

use crate::model::{Id, Kind, Record, Records};

/// What a local id means.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
pub enum Target {
    /// The new record with this local id.
    New(Id),
    /// The record with this id in the database.
    Stored(Id),
}

/// From a local id to the stored record that it stands for.
#[derive(Default)]
pub struct StandIns([HashMap<Id, Id>; Kind::ALL.len()]);

impl StandIns {
    pub fn insert(&mut self, kind: Kind, local_id: Id, stored_id: Id) {
        self.0[kind as usize].insert(local_id, stored_id);
    }

    pub fn get(&self, kind: Kind, local_id: Id) -> Option<Id> {
        self.0[kind as usize].get(&local_id).copied()
    }

    pub fn target(&self, kind: Kind, local_id: Id) -> Target {
        self.get(kind, local_id).map_or(Target::New(local_id), Target::Stored)
    }
}

pub struct Additions {
    pub records: Records,
    pub stand_ins: StandIns,
    /// By kind: above every local id in use.
    next_ids: Vec<Id>,
}

impl Default for Additions {
    fn default() -> Self {
        Self::new(Records::default(), StandIns::default())
    }
}

impl Additions {
    /// Of `records`, those that stand in for a stored one are dropped.
    pub fn new(mut records: Records, stand_ins: StandIns) -> Self {
        let mut next_ids = vec![0; Kind::ALL.len()];
        let mut reserve = |kind: Kind, id: Id| next_ids[kind as usize] = next_ids[kind as usize].max(id + 1);
        for &kind in Kind::ALL {
            stand_ins.0[kind as usize].keys().for_each(|id| reserve(kind, *id));
            records.table_mut(kind).retain(&mut |id, _| {
                reserve(kind, *id);
                stand_ins.get(kind, *id).is_none()
            });
        }
        Self { records, stand_ins, next_ids }
    }

    /// Copies of stored records, under their old ids. They refer to each other, and to the stored ones beyond.
    pub fn copies_of(mut records: Records) -> Self {
        let (mut referred, mut stand_ins) = (Vec::new(), StandIns::default());
        for &kind in Kind::ALL {
            records.table_mut(kind).for_each(|_, record| record.references(|_, kind, id| referred.push((kind, *id))));
        }
        for (kind, id) in referred.into_iter().filter(|(kind, id)| records.table(*kind).record(*id).is_none()) {
            stand_ins.insert(kind, id, id);
        }
        Self::new(records, stand_ins)
    }

    /// Gives its local id. Its references are local ids too.
    pub fn add(&mut self, kind: Kind, record: impl Record) -> Id {
        let id = self.next_id(kind);
        self.records.table_mut(kind).put(id, Box::new(record));
        id
    }

    /// A local id for a stored record.
    pub fn stand_in_for(&mut self, kind: Kind, stored_id: Id) -> Id {
        let id = self.next_id(kind);
        self.stand_ins.insert(kind, id, stored_id);
        id
    }

    /// Says that a new record has been stored by other means.
    pub fn mark_stored(&mut self, kind: Kind, local_id: Id, stored_id: Id) {
        self.records.table_mut(kind).retain(&mut |id, _| *id != local_id);
        self.stand_ins.insert(kind, local_id, stored_id);
    }

    /// The new records of each list exchange their local ids, so that they are created in its order.
    pub fn create_in_order(&mut self, kind: Kind, lists: &[Vec<Id>]) {
        let mut exchanged: HashMap<Id, Id> = HashMap::default();
        for list in lists.iter().filter(|list| !list.is_sorted()) {
            let mut ascending = list.clone();
            ascending.sort_unstable();
            exchanged.extend(list.iter().copied().zip(ascending));
        }
        if exchanged.is_empty() {
            return;
        }
        let exchange = |id: &mut Id| *id = exchanged.get(id).copied().unwrap_or(*id);
        self.records.table_mut(kind).retain(&mut |id, _| {
            exchange(id);
            true
        });
        self.records.table_mut(kind).sort();
        for &referring in Kind::ALL {
            self.records.table_mut(referring).for_each(|_, record| {
                record.references(|_, target, id| {
                    if target == kind {
                        exchange(id);
                    }
                });
            });
        }
    }

    fn next_id(&mut self, kind: Kind) -> Id {
        self.next_ids[kind as usize] += 1;
        self.next_ids[kind as usize] - 1
    }
}
