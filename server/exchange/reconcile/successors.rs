//! Which usage of the file succeeds which stored one, where a definition gets a new version or is rewritten.

use std::hash::Hash;

use foldhash::{HashMap, HashSet};

use super::carry::amount;
use super::content::Content;
use super::matching::Matching;
use super::places::Places;
use crate::exchange::{Rejection, Warnings, Writer};
use crate::model::{Id, Kind, Usage, UsageKind};

/// From the usages of a stored definition to those of one of the file.
#[derive(Default)]
pub struct Handover {
    pub parent: Id,
    pub stored_parent: Id,
    /// The stored version and the file's, if a version is added.
    pub versions: Option<(Id, Id)>,
    /// The stored usages that give way, ascending, and the file's that come.
    pub old: Vec<Id>,
    pub new: Vec<Id>,
    pub pairs: Vec<(Id, Id)>,
    /// Those of the file that use the same product as the one that they succeed.
    pub same_parts: HashSet<Id>,
    /// The stored ones that the file could not have listed, ascending.
    pub copied: Vec<Id>,
}

#[derive(Clone, Copy)]
struct Candidate<'r> {
    id: Id,
    usage: &'r Usage,
    part: &'r str,
    position: Option<&'r str>,
    place: Option<usize>,
}

struct Pairing<'p, 'r> {
    stored: &'p Content<'r>,
    /// Whether the numbers of the file's usages are its own, and not those of rows.
    has_numbers: bool,
    old: Vec<Candidate<'r>>,
    new: Vec<Candidate<'r>>,
    pairs: Vec<(Id, Id)>,
}

impl<'r> Pairing<'_, 'r> {
    /// Pairs those of one key when there are as many on each side and it does not matter which is which.
    fn pair_by<K: Hash + Eq>(&mut self, key: impl Fn(&Candidate<'r>) -> Option<K>) {
        let mut groups: HashMap<(UsageKind, K), [Vec<Id>; 2]> = HashMap::default();
        for (side, candidates) in [&self.old, &self.new].into_iter().enumerate() {
            for (candidate, key) in candidates.iter().filter_map(|each| Some((each, key(each)?))) {
                groups.entry((candidate.usage.kind, key)).or_default()[side].push(candidate.id);
            }
        }
        let terms = |id: &Id| self.stored.unstated_terms(*id);
        let is_clear = |[old, new]: &[Vec<Id>; 2]| {
            old.len() == new.len() && old.windows(2).all(|pair| terms(&pair[0]) == terms(&pair[1]))
        };
        let found: HashMap<Id, Id> =
            groups.into_values().filter(is_clear).flat_map(|[old, new]| old.into_iter().zip(new)).collect();
        let taken: HashSet<Id> = found.values().copied().collect();
        self.old.retain(|each| !found.contains_key(&each.id));
        self.new.retain(|each| !taken.contains(&each.id));
        self.pairs.extend(found);
    }

    fn pair_within_parts(&mut self) {
        self.pair_by(|each| Some((each.part, each.position?)));
        self.pair_by(|each| Some((each.part, each.place?)));
        self.pair_by(|each| Some((each.part, each.usage.reference_designator.as_ref()?)));
        self.pair_by(|each| Some((each.part, each.position, amount(each.usage))));
        if self.has_numbers {
            self.pair_by(|each| Some((each.part, each.position, &each.usage.number)));
        }
        // One that stands by does so at its own position. At another, that part counts.
        let stored = self.stored;
        let standing_by: HashSet<_> = self
            .old
            .iter()
            .filter(|old| old.position.is_some() && stored.stands_by(old.id))
            .map(|old| old.part)
            .collect();
        self.pair_by(|each| Some((each.part, each.position.filter(|_| standing_by.contains(each.part)))));
    }

    /// Where a new usage may have been meant to take something over, and could not.
    fn warn_of_the_unpaired(
        &self,
        stored_parent: Id,
        file: &Content<'_>,
        has_placements: bool,
        warnings: &mut Warnings,
    ) {
        let (stored, parts) = (self.stored, self.new.iter().map(|new| new.part).collect::<HashSet<_>>());
        for old in self.old.iter().filter(|_| !self.new.is_empty()) {
            let (limits, subject) = (stored.unstated_limits(old.id), || stored.records.describe(Kind::Usage, old.id));
            if !limits.is_empty() {
                warnings.add("effectivity_dropped", None, || {
                    format!(
                        "The stored {} applied only for {}. Whatever takes its place in the file applies always.",
                        subject(),
                        limits.join("; ")
                    )
                });
            }
            if !has_placements && old.usage.placement.is_some() && parts.contains(old.part) {
                warnings.add("placement_dropped", None, || {
                    format!("The file has another count of {}, and no place for them.", old.part)
                });
            }
        }
        let mut is_limited: HashMap<String, bool> = HashMap::default();
        for (id, usage) in stored.usages_of(stored_parent).filter(|_| !self.new.is_empty()) {
            let part = stored.records.part_number(usage.child_id);
            *is_limited.entry(part).or_insert(true) &= !stored.unstated_limits(id).is_empty();
        }
        for new in self.new.iter().filter(|new| is_limited.get(new.part) == Some(&true)) {
            warnings.add("usage_is_unlimited", None, || {
                format!(
                    "The new {} applies always, though each other usage of that part there is limited.",
                    file.records.describe(Kind::Usage, new.id)
                )
            });
        }
    }

    /// One with no possible successor was simply taken out.
    fn refuse_unclear(&self) -> Result<(), Rejection> {
        let parts: HashSet<_> = self.new.iter().map(|new| new.part).collect();
        let positions: HashSet<_> = self.new.iter().filter_map(|new| new.position).collect();
        let may_have_heir =
            |old: &&Candidate<'_>| parts.contains(old.part) || old.position.is_some_and(|own| positions.contains(own));
        let Some(unclear) =
            self.old.iter().filter(may_have_heir).find(|old| !self.stored.unstated_limits(old.id).is_empty())
        else {
            return Ok(());
        };
        let message = format!(
            "The stored {} applies only for {}, and it is not clear which usage of the file succeeds it. \
             Give both the same designator, or state the effectivities in the file.",
            self.stored.records.describe(Kind::Usage, unclear.id),
            self.stored.unstated_limits(unclear.id).join("; "),
        );
        Err(Rejection::Unreadable { code: "effectivity_not_carried", message })
    }
}

impl Handover {
    /// Finds its `pairs` and what is `copied`.
    pub fn settled(
        mut self,
        Matching { file, stored, stated, terms, .. }: &Matching<'_>,
        warnings: &mut Warnings,
    ) -> Result<Self, Rejection> {
        self.old.sort_unstable();
        let mut places = Places::default();
        let mut candidates = |content: &Content<'_>, ids: &[Id]| -> Vec<(Id, Option<usize>)> {
            let placement = |id: &Id| content.records.usages[*id].placement.as_deref().filter(|_| stated.placements);
            ids.iter().map(|id| (*id, places.number_of(placement(id)))).collect()
        };
        let (listable, unlistable): (Vec<Id>, Vec<Id>) =
            self.old.iter().partition(|id| stated.has_kind(stored.records.usages[**id].kind));
        let [old, new] = [(stored, &listable), (file, &self.new)].map(|(content, ids)| {
            let candidate = |(id, place)| {
                let usage: &Usage = &content.records.usages[id];
                let part = &*content.records.product_of(usage.child_id)?.number;
                Some(Candidate { id, usage, part, position: stated.position(content.records, usage), place })
            };
            candidates(content, ids).into_iter().filter_map(candidate).collect()
        });
        let mut pairing =
            Pairing { stored, has_numbers: terms.clues.writer != Writer::Spreadsheet, old, new, pairs: Vec::new() };
        pairing.pair_within_parts();
        // A file that knows no substitutes need not list those that stand by.
        let standing_by: Vec<_> =
            pairing.old.extract_if(.., |old| !stated.substitutes && stored.stands_by(old.id)).collect();
        pairing.pair_within_parts();
        self.same_parts = pairing.pairs.iter().map(|(_, new)| *new).collect();
        pairing.pair_by(|each| each.position);
        pairing.refuse_unclear()?;
        pairing.warn_of_the_unpaired(self.stored_parent, file, stated.placements, warnings);

        self.pairs = pairing.pairs;
        self.pairs.sort_unstable();
        let has_heir = |id: Id| {
            self.pairs.binary_search_by_key(&id, |(old, _)| *old).is_ok() || self.old.binary_search(&id).is_err()
        };
        let needed = standing_by.iter().map(|old| old.id).filter(|id| stored.bases_of(*id).any(has_heir));
        self.copied = needed.chain(unlistable).collect();
        self.copied.sort_unstable();
        Ok(self)
    }
}
