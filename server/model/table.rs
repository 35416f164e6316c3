//! A table of records in memory.

use std::any::Any;

use super::{Id, Record};

/// Records in the order of their ids. The ids stand apart, so that a search passes over no record.
#[derive(Debug, Clone)]
pub struct Table<T> {
    ids: Vec<Id>,
    records: Vec<T>,
}

impl<T> Default for Table<T> {
    fn default() -> Self {
        Self { ids: Vec::new(), records: Vec::new() }
    }
}

/// Where `id` is among ascending `ids`. Most lists are evenly spaced, so the search begins where that would put it.
pub fn position_among(ids: &[Id], id: Id) -> Option<usize> {
    let (first, last) = (*ids.first()?, *ids.last()?);
    let share = (id as f64 - first as f64) / (last as f64 - first as f64);
    let guess = ((share * (ids.len() - 1) as f64 + 0.5) as usize).min(ids.len() - 1);
    if ids[guess] == id {
        return Some(guess);
    }
    // It is seldom far off, and a search from the middle would wait for memory at every step.
    let mut reach = 8;
    loop {
        let (start, end) = (guess.saturating_sub(reach), ids.len().min(guess + reach));
        if (start == 0 || ids[start] <= id) && (end == ids.len() || id < ids[end]) {
            return ids[start..end].binary_search(&id).ok().map(|offset| start + offset);
        }
        reach *= 8;
    }
}

impl<T> Table<T> {
    pub fn get(&self, id: Id) -> Option<&T> {
        self.position(id).map(|position| &self.records[position])
    }

    pub fn get_mut(&mut self, id: Id) -> Option<&mut T> {
        self.position(id).map(|position| &mut self.records[position])
    }

    pub fn position(&self, id: Id) -> Option<usize> {
        position_among(&self.ids, id)
    }

    pub fn at(&self, position: usize) -> (Id, &T) {
        (self.ids[position], &self.records[position])
    }

    pub fn insert(&mut self, id: Id, record: T) {
        crate::budget::checkpoint();
        let is_last = self.ids.last().is_none_or(|last| *last < id);
        match if is_last { Err(self.ids.len()) } else { self.ids.binary_search(&id) } {
            Ok(position) => self.records[position] = record,
            Err(position) => {
                self.ids.insert(position, id);
                self.records.insert(position, record);
            }
        }
    }

    /// Call [`Self::sort_by_id`] when the last is in.
    pub fn push(&mut self, id: Id, record: T) {
        self.ids.push(id);
        self.records.push(record);
    }

    /// Restores the order of ids; of two records with one id the later stays.
    pub fn sort_by_id(&mut self) {
        if self.ids.is_sorted_by(|first, second| first < second) {
            return;
        }
        let mut order: Vec<_> =
            self.ids.iter().copied().zip(0..).map(|(id, from)| (id, std::cmp::Reverse(from))).collect();
        order.sort_unstable();
        // In place, one cycle of the permutation at a time: a second list of records might not fit.
        for start in 0..order.len() {
            let mut place = start;
            loop {
                let from = std::mem::replace(&mut order[place].1.0, place);
                if from == start || from == place {
                    break;
                }
                self.records.swap(place, from);
                place = from;
            }
        }
        self.ids = order.into_iter().map(|(id, _)| id).collect();
        let mut last = None;
        self.keep_if(|id, _| last.replace(*id) != Some(*id));
    }

    /// If `keep` changes ids, a sort must follow.
    pub fn keep_if(&mut self, mut keep: impl FnMut(&mut Id, &mut T) -> bool) {
        let (ids, mut seen, mut kept) = (&mut self.ids, 0, 0);
        self.records.retain_mut(|record| {
            let mut id = ids[seen];
            let stays = keep(&mut id, record);
            ids[kept] = id;
            (seen, kept) = (seen + 1, kept + usize::from(stays));
            stays
        });
        ids.truncate(kept);
    }

    pub fn iter(&self) -> impl DoubleEndedIterator<Item = (Id, &T)> + Clone {
        self.ids.iter().copied().zip(&self.records)
    }

    pub fn iter_mut(&mut self) -> impl Iterator<Item = (Id, &mut T)> {
        self.ids.iter().copied().zip(&mut self.records)
    }

    pub fn len(&self) -> usize {
        self.ids.len()
    }

    pub fn is_empty(&self) -> bool {
        self.ids.is_empty()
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
    type IntoIter = std::iter::Zip<std::vec::IntoIter<Id>, std::vec::IntoIter<T>>;

    fn into_iter(self) -> Self::IntoIter {
        self.ids.into_iter().zip(self.records)
    }
}

/// A table whose record type is known only by its [`Kind`].
pub trait AnyTable: Send {
    fn ids(&self) -> Vec<Id>;
    fn count(&self) -> usize;
    fn place_of(&self, id: Id) -> Option<usize>;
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
        self.ids.clone()
    }

    fn count(&self) -> usize {
        self.len()
    }

    fn place_of(&self, id: Id) -> Option<usize> {
        self.position(id)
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
        (self.ids[position], &mut self.records[position])
    }

    fn push_blank(&mut self, id: Id) -> &mut dyn Record {
        self.ids.push(id);
        self.records.push_mut(T::default())
    }

    fn sort(&mut self) {
        self.sort_by_id();
    }

    fn put(&mut self, id: Id, record: Box<dyn Record>) {
        self.insert(id, *(record as Box<dyn Any>).downcast().expect("a record goes into the table of its kind"));
    }

    fn retain(&mut self, keep: &mut dyn FnMut(&mut Id, &mut dyn Record) -> bool) {
        self.keep_if(|id, record| keep(id, record));
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::model::Product;

    #[test]
    fn an_id_is_found_however_unevenly_they_are_spaced() {
        let ids: Vec<Id> =
            (0..300).chain((1..200).map(|step| 1000 + step * step * step)).chain([Id::MAX - 1]).collect();
        for id in ids.iter().flat_map(|id| [id - 1, *id, id + 1]) {
            assert_eq!(position_among(&ids, id), ids.binary_search(&id).ok(), "{id}");
        }
    }

    #[test]
    fn a_sort_keeps_each_id_with_its_latest_record() {
        let mut table = Table::<Product>::default();
        for (id, number) in [(9, "a"), (2, "b"), (700, "c"), (9, "d"), (4, "e"), (1, "f"), (2, "g")] {
            table.push_blank(id).downcast::<Product>().unwrap().number = number.to_owned();
        }
        table.sort();
        let found = [1, 2, 3, 4, 9, 700, 701].map(|id| table.get(id).map_or("-", |product| &product.number));
        assert_eq!((table.len(), found), (5, ["f", "g", "-", "e", "d", "c", "-"]));
    }
}
