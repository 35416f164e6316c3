//! Sets aside the usages that a file has just as they are stored, so that matching is left with the rest.
//!
//! That rests on an expectation: each definition is the stored one of its number, revision and view. Where matching
//! finds otherwise, the usages come back, with those of all that is above and of the product's other versions, and it
//! runs again. So the outcome is that of matching everything.

use foldhash::{HashMap, HashSet};

use super::counterparts::Counterparts;
use super::matching::Matching;
use crate::model::{Digraph, Id, Kind, PackedTable, RecordSet, Records, Row, Usage, UsageKind, UsageOutline};

/// The usages of the file, or the stored ones.
struct Side {
    usages: PackedTable<Usage>,
    /// The positions of the `next` usages with no condition, by parent.
    plain: HashMap<Id, Vec<u32>>,
    /// The usages to which other records refer.
    referred_to: HashSet<Id>,
    /// By position.
    is_aside: Vec<bool>,
}

impl Side {
    fn new(usages: PackedTable<Usage>, others: &mut Records) -> Self {
        let (mut plain, mut referred_to) = (HashMap::<Id, Vec<u32>>::default(), HashSet::default());
        let mut note = |(kind, id)| referred_to.extend((kind == Kind::Usage).then_some(id));
        for (row, position) in usages.rows().zip(0..) {
            let usage = UsageOutline::of(row);
            match usage.kind == UsageKind::Next && row.references().count() == 2 {
                true => plain.entry(usage.parent_id).or_default().push(position),
                false => row.references().for_each(&mut note),
            }
        }
        for &kind in Kind::ALL.iter().filter(|kind| **kind > Kind::Usage) {
            others.each_reference(kind, &mut |_, target| note(target));
        }
        Self { is_aside: vec![false; usages.len()], usages, plain, referred_to }
    }

    fn plain_in(&self, parent_id: Id) -> impl Iterator<Item = (usize, Row<'_>)> {
        let positions = self.plain.get(&parent_id).into_iter().flatten().map(|position| *position as usize);
        positions.map(|position| (position, self.usages.row_at(position)))
    }

    fn unpack_the_rest(&self, records: &mut Records) {
        let wanted = (0..self.usages.len()).filter(|position| !self.is_aside[*position]);
        wanted.map(|position| self.usages.row_at(position)).for_each(|row| records.usages.push(row.id, row.unpack()));
    }

    fn has_aside(&self, parent_id: Id) -> bool {
        self.plain_in(parent_id).any(|(position, _)| self.is_aside[position])
    }

    fn bring_back(&self, parents: impl Iterator<Item = Id>, records: &mut Records) {
        let usages = parents.flat_map(|parent_id| self.plain_in(parent_id));
        let aside = usages.filter(|(position, _)| self.is_aside[*position]);
        aside.for_each(|(_, row)| records.usages.push(row.id, row.unpack()));
        records.usages.sort_by_id();
    }
}

pub struct Unchanged {
    file: Side,
    stored: Side,
    /// From a definition of the file to the stored one that it should turn out to be. Those in doubt are not here.
    expected: HashMap<Id, Id>,
    /// Which definitions of the file come into doubt with which: by their positions, and then those of products.
    doubts: Digraph,
}

impl Unchanged {
    /// Gives the stored records too. Neither they nor `file` have the usages that are set aside. `expect` sees both
    /// with no usages at all.
    pub fn set_aside(
        file: &mut Records,
        stored: Counterparts,
        expect: impl FnOnce(&Records, &Records) -> HashMap<Id, Id>,
    ) -> (Self, Records) {
        let Counterparts { records: mut stored, usages } = stored;
        let doubts = ways_of_doubt(file);
        let in_file = PackedTable::of(Kind::Usage, std::mem::take(&mut file.usages));
        let expected = expect(file, &stored);
        let mut unchanged =
            Self { file: Side::new(in_file, file), stored: Side::new(usages, &mut stored), expected, doubts };
        let doubtful = file.definitions.iter().map(|(id, _)| id).filter(|id| !unchanged.pair_usages(*id)).collect();
        unchanged.file.unpack_the_rest(file);
        unchanged.stored.unpack_the_rest(&mut stored);
        let doubted = unchanged.doubt(doubtful, file);
        unchanged.bring_back(&doubted, file, &mut stored);
        (unchanged, stored)
    }

    /// Gives whether a definition has the plain usages of the expected one. One that only mentions it passes.
    fn pair_usages(&mut self, id: Id) -> bool {
        let Some(&stored_id) = self.expected.get(&id) else { return false };
        if !self.file.plain.contains_key(&id) {
            return true;
        }
        let child = |row: Row<'_>| UsageOutline::of(row).child_id;
        let mut new: Vec<_> = self
            .file
            .plain_in(id)
            .map(|(at, row)| ((self.expected.get(&child(row)).copied(), row.content), at, row.id))
            .collect();
        let mut old: Vec<_> =
            self.stored.plain_in(stored_id).map(|(at, row)| ((Some(child(row)), row.content), at, row.id)).collect();
        new.sort_unstable();
        old.sort_unstable();
        if !new.iter().map(|(key, ..)| key).eq(old.iter().map(|(key, ..)| key)) {
            return false;
        }
        let pairs = new.into_iter().zip(old).filter(|((.., new), (.., old))| {
            !self.file.referred_to.contains(new) && !self.stored.referred_to.contains(old)
        });
        // One stays, lest the assembly be taken for a mention.
        for (new, old) in pairs.map(|((_, new, _), (_, old, _))| (new, old)).skip(1).collect::<Vec<_>>() {
            (self.file.is_aside[new], self.stored.is_aside[old]) = (true, true);
        }
        true
    }

    /// The definitions of the file that are not the expected ones, or not as those are.
    pub fn surprises(&self, matching: &Matching<'_>) -> Vec<Id> {
        self.expected
            .iter()
            .filter(|(id, stored_id)| !matching.is_as_stored(**id, **stored_id))
            .map(|(id, _)| *id)
            .collect()
    }

    /// Expects nothing more of the `doubtful` definitions, nor of all that rests on them. Gives those among them that
    /// have usages set aside, each with the stored one.
    pub fn doubt(&mut self, doubtful: Vec<Id>, file: &Records) -> Vec<(Id, Id)> {
        let mut stack: Vec<usize> = doubtful.into_iter().filter_map(|id| file.definitions.position(id)).collect();
        let (mut reached, mut doubted) = (HashSet::from_iter(stack.iter().copied()), Vec::new());
        while let Some(node) = stack.pop() {
            stack.extend(self.doubts.edges_of(node).map(|(_, next)| next).filter(|next| reached.insert(*next)));
            if node < file.definitions.len() {
                let pair = self.expected.remove_entry(&file.definitions.at(node).0);
                doubted.extend(pair.filter(|(id, _)| self.file.has_aside(*id)));
            }
        }
        doubted
    }

    pub fn bring_back(&self, doubted: &[(Id, Id)], file: &mut Records, stored: &mut Records) {
        self.file.bring_back(doubted.iter().map(|(id, _)| *id), file);
        self.stored.bring_back(doubted.iter().map(|(_, stored_id)| *stored_id), stored);
    }
}

/// A child that changes may change its parents. A version that does is held against the others of its product,
/// and may take over from one of them.
fn ways_of_doubt(file: &Records) -> Digraph {
    let (definitions, position) = (file.definitions.len(), |id| file.definitions.position(id));
    let upwards = file.usages.iter().filter_map(|(_, usage)| position(usage.child_id).zip(position(usage.parent_id)));
    let products = file.definitions.iter().enumerate().filter_map(|(own, (_, definition))| {
        let product = definitions + file.products.position(file.versions.get(definition.version_id)?.product_id)?;
        Some([(own, product), (product, own)])
    });
    Digraph::new(definitions + file.products.len(), upwards.chain(products.flatten()))
}
