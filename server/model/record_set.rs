//! What can be done with a set of records, whether they are packed or not.

use foldhash::HashSet;

use super::{Id, Kind, Record, Records, Rows};

pub trait RecordSet: Send + Sync {
    fn unpacked(&self) -> &Records;

    fn unpacked_mut(&mut self) -> &mut Records;

    /// The records of a kind, if they are packed.
    fn packed(&self, _: Kind) -> Option<&Rows> {
        None
    }

    fn packed_mut(&mut self, _: Kind) -> Option<&mut Rows> {
        None
    }

    fn ids(&self, kind: Kind) -> Vec<Id> {
        self.packed(kind).map_or_else(|| self.unpacked().table(kind).ids(), Rows::ids)
    }

    fn count(&self, kind: Kind) -> usize {
        self.packed(kind).map_or_else(|| self.unpacked().table(kind).count(), Rows::len)
    }

    /// Where a record is among those of its kind.
    fn place_of(&self, kind: Kind, id: Id) -> Option<usize> {
        self.packed(kind).map_or_else(|| self.unpacked().table(kind).place_of(id), |rows| rows.position(id))
    }

    fn has(&self, kind: Kind, id: Id) -> bool {
        self.place_of(kind, id).is_some()
    }

    fn duplicate(&self, kind: Kind, id: Id) -> Option<Box<dyn Record>> {
        let Some(rows) = self.packed(kind) else { return self.unpacked().table(kind).duplicate(id) };
        let mut record = kind.blank();
        rows.row(id)?.fill(&mut *record);
        Some(record)
    }

    /// Adds the record that `fill` makes of a blank one. Call [`Self::sort`] when the last is in.
    fn add(&mut self, kind: Kind, id: Id, fill: &mut dyn FnMut(&mut dyn Record)) {
        let Some(rows) = self.packed_mut(kind) else { return fill(self.unpacked_mut().table_mut(kind).push_blank(id)) };
        let mut record = kind.blank();
        fill(&mut *record);
        rows.push(id, &mut *record);
    }

    fn sort(&mut self, kind: Kind) {
        match self.packed_mut(kind) {
            Some(rows) => rows.sort(),
            None => self.unpacked_mut().table_mut(kind).sort(),
        }
    }

    fn retain(&mut self, kind: Kind, keep: &dyn Fn(Id) -> bool) {
        match self.packed_mut(kind) {
            Some(rows) => rows.retain(keep),
            None => self.unpacked_mut().table_mut(kind).retain(&mut |id, _| keep(*id)),
        }
    }

    /// Shows `visit` the id of each record of `kind` with each record that it refers to.
    fn each_reference(&mut self, kind: Kind, visit: &mut dyn FnMut(Id, (Kind, Id))) {
        match self.packed(kind) {
            Some(rows) => rows.rows().for_each(|row| row.references().for_each(|target| visit(row.id, target))),
            None => self
                .unpacked_mut()
                .table_mut(kind)
                .for_each(|id, record| record.references(|_, kind, target| visit(id, (kind, *target)))),
        }
    }

    /// All that refers to the `doomed` records, directly or not.
    fn dependants(&mut self, doomed: &HashSet<(Kind, Id)>) -> Vec<(Kind, Id)> {
        let mut found = HashSet::default();
        let Some(first) = doomed.iter().map(|(kind, _)| *kind).min() else { return Vec::new() };
        let has_orders = doomed.iter().any(|(kind, _)| *kind == Kind::ChangeOrder);
        // But for the order that released a version, no record refers to a later kind.
        for &kind in Kind::ALL.iter().filter(|kind| **kind >= first || has_orders) {
            // A record may refer to a later one of its own kind.
            loop {
                let known = found.len();
                self.each_reference(kind, &mut |id, target| {
                    if (doomed.contains(&target) || found.contains(&target)) && !doomed.contains(&(kind, id)) {
                        found.insert((kind, id));
                    }
                });
                if found.len() == known {
                    break;
                }
            }
        }
        let mut dependants = Vec::from_iter(found);
        dependants.sort_unstable();
        dependants
    }

    /// Removes the `doomed` records and their dependants. Gives the latter.
    fn remove_with_dependants(&mut self, mut doomed: HashSet<(Kind, Id)>) -> Vec<(Kind, Id)> {
        let dependants = self.dependants(&doomed);
        doomed.extend(&dependants);
        for kind in doomed.iter().map(|(kind, _)| *kind).collect::<HashSet<Kind>>() {
            self.retain(kind, &|id| !doomed.contains(&(kind, id)));
        }
        dependants
    }
}

impl RecordSet for Records {
    fn unpacked(&self) -> &Records {
        self
    }

    fn unpacked_mut(&mut self) -> &mut Records {
        self
    }
}
