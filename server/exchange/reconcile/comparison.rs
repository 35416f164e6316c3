//! One definition of a file beside a stored one, once the children of both are known.

use foldhash::{HashMap, HashSet};

use super::carry::amount;
use super::content::{Content, Counterpart};
use super::matching::Matching;
use super::places::Places;
use super::stated::own_changes;
use crate::exchange::Writer;
use crate::model::{Id, Kind, Measure, UsageKind};

/// How many differences of one definition are spelled out.
const MAX_CHANGES: usize = 50;

#[derive(Default)]
pub struct Comparison {
    /// The file's usages that are stored ones.
    pub pairs: Vec<(Id, Id)>,
    pub only_in_file: Vec<Id>,
    pub only_stored: Vec<Id>,
    pub changes: Vec<String>,
    /// Whether it had to assume a child that was not decided yet.
    pub is_provisional: bool,
}

impl Matching<'_> {
    fn stored_child(&self, definition_id: Id) -> Counterpart {
        let records = self.stored.records;
        let product = || records.versions[records.definitions[definition_id].version_id].product_id;
        let is_unpinned = !self.unpinned.is_empty() && self.unpinned.contains(&product());
        if is_unpinned { Counterpart::AnyOf(product()) } else { Counterpart::Stored(definition_id) }
    }

    pub fn compare(&self, id: Id, stored_id: Id) -> Comparison {
        let (mut comparison, mut places) = (Comparison::default(), Places::default());
        let of_stored = |kind, id| if kind == Kind::Usage { Counterpart::Stored(id) } else { self.stored_child(id) };
        let stored = self.stored.signatures(stored_id, &mut places, of_stored);
        let in_file = self.file.signatures(id, &mut places, |kind, id| {
            let known = if kind == Kind::Usage { &self.usages } else { &self.definitions };
            comparison.is_provisional |= !known.contains_key(&id);
            match known.get(&id).copied().unwrap_or(Counterpart::Pending) {
                Counterpart::Stored(id) => of_stored(kind, id),
                other => other,
            }
        });
        self.pair_usages([(id, &in_file), (stored_id, &stored)], &mut comparison);
        if self.terms.clues.writer == Writer::Spreadsheet && !comparison.only_stored.is_empty() {
            self.pair_sums(&mut comparison);
        }
        self.pass_over_unsaid(&mut comparison);

        let removed = comparison.only_stored.iter().map(|id| format!("only stored: {}", self.stored.spell_out(*id)));
        let added = comparison.only_in_file.iter().map(|id| format!("only in the file: {}", self.file.spell_out(*id)));
        let own = own_changes(
            &self.file.records.definitions[id],
            &self.stored.records.definitions[stored_id],
            &self.terms.clues.price_properties,
        );
        comparison.changes = own.into_iter().chain(removed).chain(added).take(MAX_CHANGES).collect();
        self.renew_younger(&mut comparison);
        comparison
    }

    /// A usage that is written anew is the youngest. Those that substitute for each other with it and were younger
    /// are written anew too, or one of them would count in its place.
    fn renew_younger(&self, comparison: &mut Comparison) {
        let mut stack: Vec<Id> =
            comparison.only_stored.iter().copied().filter(|id| self.stored.counts_by_age(*id)).collect();
        let (Some(&oldest), mut ring) = (stack.first(), stack.iter().copied().collect::<HashSet<Id>>()) else { return };
        while let Some(id) = stack.pop() {
            stack
                .extend(self.stored.bases_of(id).filter(|base| self.stored.counts_by_age(*base) && ring.insert(*base)));
        }
        let renewed = comparison.pairs.extract_if(.., |(_, stored_id)| *stored_id > oldest && ring.contains(stored_id));
        comparison.only_in_file.extend(renewed.map(|(id, _)| id));
        comparison.only_stored.extend(ring.into_iter().filter(|id| *id > oldest));
        comparison.only_in_file.sort_unstable();
        comparison.only_stored.sort_unstable();
        comparison.only_stored.dedup();
    }

    /// The stored definition that a usage of the file has as its child.
    fn child_in_store(&self, usage_id: Id) -> Option<Id> {
        match self.definitions.get(&self.file.records.usages[usage_id].child_id)? {
            Counterpart::Stored(child) => Some(*child),
            _ => None,
        }
    }

    /// One row of two nuts says nothing against two nuts that a CAD system has placed one by one.
    fn pair_sums(&self, comparison: &mut Comparison) {
        let is_bare = |side: &Content<'_>, id: Id| {
            let usage = &side.records.usages[id];
            usage.kind == UsageKind::Next && side.is_plain(id) && self.stated.position(side.records, usage).is_none()
        };
        let mut by_child: HashMap<Id, [Vec<Id>; 2]> = HashMap::default();
        for &id in comparison.only_in_file.iter().filter(|id| is_bare(&self.file, **id)) {
            self.child_in_store(id).into_iter().for_each(|child| by_child.entry(child).or_default()[0].push(id));
        }
        for &id in comparison.only_stored.iter().filter(|id| is_bare(&self.stored, **id)) {
            by_child.entry(self.stored.records.usages[id].child_id).or_default()[1].push(id);
        }
        let sum = |side: &Content<'_>, ids: &[Id]| {
            let mut measures = ids.iter().map(|id| amount(&side.records.usages[*id]).measure().cloned());
            let first: Measure = measures.next()??;
            measures.try_fold(first, |sum, measure| sum.plus(&measure?).ok()?)
        };
        let (mut new_ones, mut old_ones): (HashSet<Id>, HashSet<Id>) = Default::default();
        for [new, old] in by_child.into_values().filter(|[new, _]| new.len() == 1) {
            if sum(&self.file, &new).is_some_and(|total| Some(total) == sum(&self.stored, &old)) {
                comparison.pairs.push((new[0], old[0]));
                new_ones.extend(new);
                old_ones.extend(old);
            }
        }
        comparison.only_in_file.retain(|id| !new_ones.contains(id));
        comparison.only_stored.retain(|id| !old_ones.contains(id));
    }

    /// A stored usage that the file could not have listed is no difference, as long as what it rests on stays.
    fn pass_over_unsaid(&self, comparison: &mut Comparison) {
        let mut gone: HashSet<Id> = comparison.only_stored.iter().copied().collect();
        let listed: HashSet<Id> = comparison.only_in_file.iter().filter_map(|id| self.child_in_store(*id)).collect();
        comparison.only_stored.retain(|id| {
            let usage = &self.stored.records.usages[*id];
            let is_unsaid = match self.stated.has_kind(usage.kind) {
                true => {
                    !self.stated.substitutes
                        && !listed.contains(&usage.child_id)
                        && self.stored.bases_of(*id).any(|base| !gone.contains(&base))
                }
                false => {
                    usage.upper_usage_id.is_none_or(|upper| !gone.contains(&upper))
                        && usage.next_usage_id.is_none_or(|next| !self.replaced.contains(&next))
                }
            };
            !(is_unsaid && gone.remove(id))
        });
    }

    fn pair_usages(
        &self,
        [(id, in_file), (stored_id, stored)]: [(Id, &HashMap<Id, u128>); 2],
        comparison: &mut Comparison,
    ) {
        let may_be_unlisted = |id: &Id| !self.stated.substitutes && self.stored.stands_by(*id);
        let (standing_by, listed): (Vec<_>, Vec<_>) =
            self.stored.usages_of(stored_id).partition(|(id, _)| may_be_unlisted(id));
        // Among like usages those of one number pair first, since higher usages tell them apart by that.
        let mut by_number: HashMap<_, _> =
            listed.iter().map(|(id, usage)| ((stored[id], usage.child_id, &usage.number), *id)).collect();
        let mut unpaired = Vec::new();
        for (id, usage) in self.file.usages_of(id) {
            let child = self.child_in_store(id);
            match child.and_then(|child| by_number.remove(&(in_file[&id], child, &usage.number))) {
                Some(stored_id) => comparison.pairs.push((id, stored_id)),
                None => unpaired.push(id),
            }
        }
        let mut left: Vec<Id> = by_number.into_values().collect();
        left.sort_unstable();
        left.extend(standing_by.iter().map(|(id, _)| id));
        let mut alike: HashMap<u128, Vec<Id>> = HashMap::default();
        left.iter().rev().for_each(|id| alike.entry(stored[id]).or_default().push(*id));
        for id in unpaired {
            match alike.get_mut(&in_file[&id]).and_then(Vec::pop) {
                Some(stored_id) => comparison.pairs.push((id, stored_id)),
                None => comparison.only_in_file.push(id),
            }
        }
        comparison.only_stored = alike.into_values().flatten().collect();
        comparison.only_stored.sort_unstable();
    }
}
