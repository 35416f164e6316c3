//! What a file cannot state goes from the stored usages to those that succeed them. Without their effectivities and
//! substitutes, old and new parts would count together.

use foldhash::{HashMap, HashSet};

use super::content::Content;
use super::stated::Stated;
use super::successors::Handover;
use crate::exchange::revision::Carrier;
use crate::exchange::{Additions, Target, Warnings};
use crate::model::{Attachment, Condition, Field, Id, Kind, Measure, Quantity, Records, Substitute, Usage, UsageKind};

/// `stored` is as it was before anything was removed from it.
pub fn hand_on(
    handovers: &[Handover],
    stored: &Content<'_>,
    stated: Stated,
    additions: &mut Additions,
    warnings: &mut Warnings,
) {
    let removed = handovers.iter().filter(|each| each.versions.is_none()).flat_map(|each| each.old.clone()).collect();
    let mut heir = Heir { stored, stated, additions, warnings, removed, successors: HashMap::default() };
    handovers.iter().for_each(|handover| heir.take_usages(handover));
    handovers.iter().for_each(|handover| heir.take_higher_usages(handover));
    let mut links: HashMap<[Target; 2], Id> = HashMap::default();
    for (id, link) in heir.additions.records.substitutes.iter() {
        links.insert([link.base_id, link.substitute_id].map(|id| heir.additions.stand_ins.target(Kind::Usage, id)), id);
    }
    for handover in handovers {
        heir.take_substitutes(handover, &links);
        heir.free_numbers(handover);
    }
    heir.take_files(handovers);
    let by_age: Vec<Vec<Id>> = handovers.iter().map(|handover| heir.successors_by_age(handover)).collect();
    heir.take_effectivities(handovers);
    additions.create_in_order(Kind::Usage, &by_age);
}

struct Heir<'h> {
    stored: &'h Content<'h>,
    stated: Stated,
    additions: &'h mut Additions,
    warnings: &'h mut Warnings,
    /// The stored usages that give way.
    removed: HashSet<Id>,
    /// From a parent of the file and a stored usage to the local id of its successor there.
    successors: HashMap<(Target, Id), Id>,
}

impl<'h> Heir<'h> {
    fn records(&self) -> &'h Records {
        self.stored.records
    }

    fn parent(&self, local_id: Id) -> Target {
        self.additions.stand_ins.target(Kind::Definition, local_id)
    }

    fn local_condition(&mut self, old: &Usage) -> Option<Box<Condition>> {
        let mut condition = old.condition.clone();
        Field::Condition(&mut condition).references(|kind, id| *id = self.additions.stand_in_for(kind, *id));
        condition
    }

    fn take_usages(&mut self, handover: &Handover) {
        for &(old_id, new_id) in &handover.pairs {
            self.successors.insert((self.parent(handover.parent), old_id), new_id);
            self.fill_in(&self.records().usages[old_id], new_id, handover.same_parts.contains(&new_id));
        }
        for &old_id in handover.copied.iter().filter(|id| self.stored.records.usages[**id].kind != UsageKind::Higher) {
            let old = &self.records().usages[old_id];
            let child_id = self.additions.stand_in_for(Kind::Definition, old.child_id);
            self.copy(handover, old_id, Usage { child_id, ..old.clone() });
        }
    }

    fn fill_in(&mut self, old: &Usage, new_id: Id, is_same_part: bool) {
        let (stated, condition) = (self.stated, self.local_condition(old));
        let Some(new) = self.additions.records.usages.get_mut(new_id) else { return };
        if !stated.conditions {
            new.condition = condition;
        }
        new.find_number = new.find_number.take().or_else(|| old.find_number.clone());
        if !is_same_part {
            return;
        }
        new.scrap = new.scrap.take().or_else(|| old.scrap.clone());
        new.setup_quantity = new.setup_quantity.take().or_else(|| old.setup_quantity.clone());
        new.description = new.description.take().or_else(|| old.description.clone());
        if new.name.is_empty() {
            new.name.clone_from(&old.name);
        }
        // Two at `C1, C2` that have become three are no longer just there.
        if amount(new) == amount(old) {
            if !stated.placements {
                new.placement.clone_from(&old.placement);
            }
            if !stated.designators && self.stored.is_position(old) {
                new.reference_designator.clone_from(&old.reference_designator);
            }
        }
    }

    fn copy(&mut self, handover: &Handover, old_id: Id, usage: Usage) {
        let usage = Usage { parent_id: handover.parent, condition: self.local_condition(&usage), ..usage };
        let id = self.additions.add(Kind::Usage, usage);
        self.successors.insert((self.parent(handover.parent), old_id), id);
    }

    /// What stands for a stored usage in `parent` from now on. In a draft that is rewritten, that may be itself.
    fn successor(&mut self, handover: &Handover, old_id: Id) -> Option<Id> {
        let stays = handover.versions.is_none() && handover.old.binary_search(&old_id).is_err();
        let known = self.successors.get(&(self.parent(handover.parent), old_id)).copied();
        known.or_else(|| stays.then(|| self.additions.stand_in_for(Kind::Usage, old_id)))
    }

    fn child_of(&mut self, usage_id: Id) -> Id {
        match self.additions.stand_ins.target(Kind::Usage, usage_id) {
            Target::New(id) => self.additions.records.usages[id].child_id,
            Target::Stored(id) => self.additions.stand_in_for(Kind::Definition, self.records().usages[id].child_id),
        }
    }

    fn take_higher_usages(&mut self, handover: &Handover) {
        for &old_id in &handover.copied {
            let old = &self.records().usages[old_id];
            let Some((upper, next)) = old.upper_usage_id.zip(old.next_usage_id) else { continue };
            match self.successor(handover, upper).and_then(|upper| Some((upper, self.step_below(upper, next)?))) {
                Some((upper, next)) => {
                    let child_id = self.child_of(next);
                    self.copy(
                        handover,
                        old_id,
                        Usage { child_id, upper_usage_id: Some(upper), next_usage_id: Some(next), ..old.clone() },
                    );
                }
                None => self.warnings.add("higher_usage_dropped", None, || {
                    format!(
                        "The stored {} names a path that the file no longer has.",
                        self.stored.records.describe(Kind::Usage, old_id)
                    )
                }),
            }
        }
    }

    /// What stands for the stored usage `next` in the child of `upper`.
    fn step_below(&mut self, upper: Id, next: Id) -> Option<Id> {
        let parent = self.child_of(upper);
        let is_same_parent =
            self.additions.stand_ins.get(Kind::Definition, parent) == Some(self.records().usages[next].parent_id);
        let stays = is_same_parent && !self.removed.contains(&next);
        self.successors
            .get(&(self.parent(parent), next))
            .copied()
            .or_else(|| stays.then(|| self.additions.stand_in_for(Kind::Usage, next)))
    }

    /// `in_file` are the file's own links, by their ends.
    fn take_substitutes(&mut self, handover: &Handover, in_file: &HashMap<[Target; 2], Id>) {
        let is_old = |id: &Id| handover.old.binary_search(id).is_ok();
        for link in self
            .stored
            .substitutes_in(handover.stored_parent)
            .filter(|link| is_old(&link.base_id) || is_old(&link.substitute_id))
        {
            let ends = self.successor(handover, link.base_id).zip(self.successor(handover, link.substitute_id));
            let is_copied = handover.copied.binary_search(&link.substitute_id).is_ok();
            let between = |ends: [Id; 2]| in_file.get(&ends.map(|id| self.additions.stand_ins.target(Kind::Usage, id)));
            let own = ends.and_then(|(base, other)| between([base, other]));
            let is_way_back = self.stored.is_unstated_way_back(link)
                && ends.is_some_and(|(base, other)| between([other, base]).is_some());
            match (ends, own.and_then(|id| self.additions.records.substitutes.get_mut(*id))) {
                (_, Some(_)) if self.stated.rankings => {}
                (_, Some(own)) => (own.ranking, own.ranking_rationale) = (link.ranking, link.ranking_rationale.clone()),
                (Some((base_id, substitute_id)), None) if is_copied || is_way_back || !self.stated.substitutes => {
                    if is_copied {
                        self.follow_quantity(link, base_id, substitute_id);
                    } else if !is_way_back {
                        self.doubt_listed_substitute(link, base_id, substitute_id);
                    }
                    self.additions.add(Kind::Substitute, Substitute { base_id, substitute_id, ..link.clone() });
                }
                _ => self.warnings.add("substitute_dropped", None, || {
                    let [base, other] = [link.base_id, link.substitute_id].map(|id| &self.stored.records.usages[id]);
                    let [parent, base, other] = [base.parent_id, base.child_id, other.child_id].map(|id| self.stored.records.part_number(id));
                    format!("In {parent}, {other} is no longer a substitute for {base}. If the file lists it, it now counts.")
                }),
            }
        }
    }

    /// One that the file lists with a quantity of its own may be meant to count.
    fn doubt_listed_substitute(&mut self, link: &Substitute, base_id: Id, substitute_id: Id) {
        let [old_base, old] = [link.base_id, link.substitute_id].map(|id| &self.records().usages[id]);
        let usages = &self.additions.records.usages;
        let Some(quantity) = usages.get(substitute_id).map(amount) else { return };
        if quantity != amount(old) && quantity != amount(usages.get(base_id).unwrap_or(old_base)) {
            let [base, other] = [old_base, old].map(|usage| self.records().part_number(usage.child_id));
            self.warnings.add("still_a_substitute", None, || {
                format!(
                    "The file has {quantity} of {other}, which stays a substitute for {base}, and so is not counted."
                )
            });
        }
    }

    /// A substitute that the file does not list, and that stood by one for one, still does.
    fn follow_quantity(&mut self, link: &Substitute, base_id: Id, substitute_id: Id) {
        let [old_base, old] = [link.base_id, link.substitute_id].map(|id| &self.records().usages[id]);
        let Some(quantity) = self.additions.records.usages.get(base_id).map(|base| base.quantity.clone()) else {
            return;
        };
        if amount(old_base) == amount(old) {
            self.additions
                .records
                .usages
                .get_mut(substitute_id)
                .into_iter()
                .for_each(|new| new.quantity.clone_from(&quantity));
        } else if amount(&self.additions.records.usages[base_id]) != amount(old_base) {
            self.warnings.add("substitute_quantity", None, || {
                format!(
                    "The {} keeps its quantity, though that of its base has changed.",
                    self.stored.records.describe(Kind::Usage, link.substitute_id)
                )
            });
        }
    }

    fn take_files(&mut self, handovers: &[Handover]) {
        let mut heirs: HashMap<Id, HashSet<Id>> = HashMap::default();
        handovers
            .iter()
            .filter_map(|handover| handover.versions)
            .for_each(|(old, new)| _ = heirs.entry(old).or_default().insert(new));
        for (_, file) in self.records().attachments.iter() {
            for &version_id in heirs.get(&file.version_id).into_iter().flatten() {
                self.additions.add(Kind::Attachment, Attachment { version_id, ..file.clone() });
            }
        }
    }

    /// The successors of the usages whose age decides which counts, that of the oldest first.
    fn successors_by_age(&self, handover: &Handover) -> Vec<Id> {
        let aged = handover.old.iter().filter(|id| self.stored.counts_by_age(**id));
        aged.filter_map(|id| self.successors.get(&(self.parent(handover.parent), *id)).copied()).collect()
    }

    /// The file's usages, the copies and those that stay were numbered apart.
    fn free_numbers(&mut self, handover: &Handover) {
        let kept = self.stored.usages_of(handover.stored_parent);
        let kept = kept.filter(|(id, _)| handover.versions.is_none() && handover.old.binary_search(id).is_err());
        let mut taken: HashSet<_> =
            kept.map(|(_, usage)| (Target::Stored(usage.child_id), usage.number.clone())).collect();
        let parent = self.parent(handover.parent);
        let copies = handover.copied.iter().filter_map(|id| self.successors.get(&(parent, *id)));
        for id in handover.new.iter().chain(copies) {
            let Some(usage) = self.additions.records.usages.get_mut(*id) else { continue };
            let (child, plain) =
                (self.additions.stand_ins.target(Kind::Definition, usage.child_id), usage.number.clone());
            let mut numbers = [plain.clone()].into_iter().chain((2..).map(|ordinal| format!("{plain} ({ordinal})")));
            usage.number = numbers.find(|number| taken.insert((child, number.clone()))).unwrap_or_default();
        }
    }

    fn take_effectivities(self, handovers: &[Handover]) {
        let parents: Vec<_> = handovers.iter().map(|handover| self.parent(handover.parent)).collect();
        let mut carrier = Carrier::new(self.additions, self.stored.records);
        for (handover, parent) in handovers.iter().zip(parents) {
            let succeeded = handover.pairs.iter().map(|(old, _)| old).filter(|_| !self.stated.effectivities);
            for old_id in succeeded.chain(&handover.copied) {
                let Some(&new_id) = self.successors.get(&(parent, *old_id)) else { continue };
                for effectivity in self.stored.effectivities_of(*old_id) {
                    let design = match handover.versions {
                        Some((old, new)) => carrier.design_for(effectivity, old, new),
                        None => carrier.same_design(effectivity),
                    };
                    carrier.add(effectivity, new_id, design);
                }
            }
        }
    }
}

/// No quantity is one.
pub fn amount(usage: &Usage) -> Quantity {
    usage.quantity.clone().unwrap_or(Quantity::Measured(Measure::ONE_EACH))
}
