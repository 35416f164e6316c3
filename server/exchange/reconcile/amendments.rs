//! What a file says of the stored records that it matched. `replace` applies it to drafts; all else is reported.

use super::OnConflict;
use super::matching::Matching;
use super::stated::is_same_property;
use crate::exchange::{NotApplied, StandIns, Warnings};
use crate::model::{
    DEFAULT_VIEW, Definition, Encoded, Id, Kind, MakeOrBuy, Product, ProductKind, Record, Records, State, Unit, Usage,
    Version,
};

type Change = Box<dyn Fn(&mut dyn Record) + Send + Sync>;

/// A change to some fields of a stored record. It leaves the others as they are by then.
pub struct Amendment {
    pub kind: Kind,
    pub id: Id,
    change: Change,
}

impl Amendment {
    pub(in crate::exchange) fn new<T: Record>(
        kind: Kind,
        id: Id,
        change: impl Fn(&mut T) + Send + Sync + 'static,
    ) -> Self {
        Self { kind, id, change: Box::new(move |record| record.downcast().into_iter().for_each(&change)) }
    }

    pub fn apply(&self, record: &mut dyn Record) {
        (self.change)(record);
    }
}

/// One stored record beside the file's.
struct Amender<'a> {
    stored: &'a Records,
    kind: Kind,
    id: Id,
    may_change: bool,
    amendments: &'a mut Vec<Amendment>,
    warnings: &'a mut Warnings,
}

impl Amender<'_> {
    fn settle<T: Record>(
        &mut self,
        field: &str,
        [new, old]: [&dyn Encoded; 2],
        change: impl Fn(&mut T) + Send + Sync + 'static,
    ) {
        match self.may_change {
            true => self.amendments.push(Amendment::new(self.kind, self.id, change)),
            false => self.warnings.not_applied(NotApplied::new(
                self.stored,
                self.kind,
                self.id,
                field,
                new.encode(),
                old.encode(),
            )),
        }
    }

    fn field<T: Record, V>(&mut self, field: &str, is_stated: bool, [new, old]: [&V; 2], place: fn(&mut T) -> &mut V)
    where
        V: Encoded + PartialEq + Clone + Send + Sync + 'static,
    {
        if is_stated && new != old {
            let value = new.clone();
            self.settle(field, [new, old], move |record| *place(record) = value.clone());
        }
    }

    /// A released version's unit and kind are frozen, and they are its product's.
    fn product(&mut self, new: &Product, old: &Product, has_only_drafts: bool) {
        // A name that only repeats the number tells nothing.
        let is_named = !new.name.trim().is_empty() && (new.name != new.number || old.name.is_empty());
        self.field("name", is_named, [&new.name, &old.name], |it: &mut Product| &mut it.name);
        self.field(
            "description",
            new.description.is_some(),
            [&new.description, &old.description],
            |it: &mut Product| &mut it.description,
        );
        let more: Vec<_> =
            new.categories.iter().filter(|category| !old.categories.contains(category)).cloned().collect();
        if !more.is_empty() {
            self.settle("categories", [&new.categories, &old.categories], move |it: &mut Product| {
                it.categories.extend(more.clone())
            });
        }
        self.may_change &= has_only_drafts;
        self.field("kind", new.kind != ProductKind::Part, [&new.kind, &old.kind], |it: &mut Product| &mut it.kind);
        self.field("unit", new.unit != Unit::EACH, [&new.unit, &old.unit], |it: &mut Product| &mut it.unit);
        self.field("equals", !new.equals.is_empty(), [&new.equals, &old.equals], |it: &mut Product| &mut it.equals);
    }

    fn version(&mut self, new: &Version, old: &Version) {
        self.field(
            "description",
            new.description.is_some(),
            [&new.description, &old.description],
            |it: &mut Version| &mut it.description,
        );
        let is_known = new.make_or_buy != MakeOrBuy::NotKnown;
        self.field("make_or_buy", is_known, [&new.make_or_buy, &old.make_or_buy], |it: &mut Version| {
            &mut it.make_or_buy
        });
    }

    fn definition(&mut self, new: &Definition, old: &Definition) {
        self.field(
            "description",
            new.description.is_some(),
            [&new.description, &old.description],
            |it: &mut Definition| &mut it.description,
        );
        let stages = [&new.life_cycle_stage, &old.life_cycle_stage];
        self.field("life_cycle_stage", new.life_cycle_stage != DEFAULT_VIEW, stages, |it: &mut Definition| {
            &mut it.life_cycle_stage
        });
        for (name, value) in &new.properties {
            let stored = old.properties.get(name).cloned();
            if !stored.as_ref().is_some_and(|stored| is_same_property(value, stored)) {
                let (key, new) = (name.clone(), value.clone());
                let set = move |it: &mut Definition| _ = it.properties.insert(key.clone(), new.clone());
                self.settle(&format!("properties.{name}"), [value, &stored], set);
            }
        }
    }

    fn usage(&mut self, new: &Usage, old: &Usage, is_at_a_position: impl FnOnce() -> bool) {
        self.field("name", !new.name.trim().is_empty(), [&new.name, &old.name], |it: &mut Usage| &mut it.name);
        self.field("description", new.description.is_some(), [&new.description, &old.description], |it: &mut Usage| {
            &mut it.description
        });
        self.field("find_number", new.find_number.is_some(), [&new.find_number, &old.find_number], |it: &mut Usage| {
            &mut it.find_number
        });
        self.field("scrap", new.scrap.is_some(), [&new.scrap, &old.scrap], |it: &mut Usage| &mut it.scrap);
        let setups = [&new.setup_quantity, &old.setup_quantity];
        self.field("setup_quantity", setups[0].is_some(), setups, |it: &mut Usage| &mut it.setup_quantity);
        // They can differ only if the file's is the label of an instance, which does not take the place of a real one.
        self.may_change = self.may_change && !is_at_a_position();
        let designators = [&new.reference_designator, &old.reference_designator];
        self.field("reference_designator", designators[0].is_some(), designators, |it: &mut Usage| {
            &mut it.reference_designator
        });
    }
}

pub fn amend(matching: &Matching<'_>, matched: &StandIns, amendments: &mut Vec<Amendment>, warnings: &mut Warnings) {
    let (file, stored) = (matching.file.records, matching.stored.records);
    let is_draft = |version_id: Id| stored.versions[version_id].state == State::Draft;
    for kind in [Kind::Product, Kind::Version, Kind::Definition, Kind::Usage] {
        for (file_id, id) in file.table(kind).ids().into_iter().filter_map(|id| Some((id, matched.get(kind, id)?))) {
            let may_change = matching.policy == OnConflict::Replace;
            let mut amender = Amender { stored, kind, id, may_change, amendments, warnings };
            match kind {
                Kind::Product => {
                    let mut meant = matching.file.versions_of(file_id).map(|(id, _)| matched.get(Kind::Version, id));
                    amender.may_change &= meant.any(|version| version.is_none_or(is_draft));
                    let has_only_drafts = matching.stored.versions_of(id).all(|(id, _)| is_draft(id));
                    amender.product(&file.products[file_id], &stored.products[id], has_only_drafts);
                }
                Kind::Version => {
                    amender.may_change &= is_draft(id);
                    amender.version(&file.versions[file_id], &stored.versions[id]);
                }
                Kind::Definition => {
                    let old = &stored.definitions[id];
                    amender.may_change =
                        (may_change && is_draft(old.version_id)) || matching.fills_placeholder(file_id, id);
                    amender.definition(&file.definitions[file_id], old);
                }
                _ => {
                    let old = &stored.usages[id];
                    amender.may_change = may_change && is_draft(stored.definitions[old.parent_id].version_id);
                    amender.usage(&file.usages[file_id], old, || matching.stored.is_position(old));
                }
            }
        }
    }
}
