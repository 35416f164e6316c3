//! Makes records of a file's instances. A record's id is its instance's slot; see also [`Reader::nth_id`].

mod assembly;
mod assembly_features;
mod clues;
mod concepts;
mod effectivity;
mod forms;
mod geometry;
mod identification;
mod measures;
mod packages;
mod placements;
mod properties;
mod structure;

use foldhash::{HashMap, HashSet};

use super::shapes::Shapes;
use super::source::{Fail, Instance, Source};
use crate::exchange::{Counts, ReadOptions, Rejection, Upload, Warnings, number_repeats};
use crate::model::rules::{self, Rule};
use crate::model::{self, Field, Id, Kind, Measure, Place, RecordSet, Records, Violation};
use crate::part21::{File, Slot, SyntaxError};

/// Entities that say nothing beyond the records that refer to them.
const IMPLIED: &[&str] = &[
    "application_context",
    "application_protocol_definition",
    "product_context",
    "mechanical_context",
    "product_definition_context",
    "dimensional_exponents",
    "representation_context",
    "product_concept_context",
    "object_role",
    "role_association",
];

struct Reader<'s> {
    source: &'s Source<'s>,
    options: &'s ReadOptions,
    file_name: Option<&'s str>,
    records: Records,
    warnings: Warnings,
    violations: Vec<Violation>,
    /// What gave no record because something that it rests on gave none.
    casualties: Vec<Violation>,
    failed: HashSet<Slot>,
    /// A product instance that is another version of an earlier one, and that earlier one.
    merged_products: HashMap<Slot, Id>,
    /// One of each unit that was met.
    units: HashMap<Slot, Measure>,
    /// By representation: its length unit in millimetres, and its items.
    spaces: HashMap<Slot, (f64, HashSet<Slot>)>,
    /// From an assignment to its object_role, once one is asked for.
    roles: HashMap<Slot, Slot>,
}

pub fn read(bytes: &[u8], file_name: Option<&str>, options: &ReadOptions) -> Result<Upload, Rejection> {
    let file = File::index(bytes, options.encoding)?;
    let source = Source::new(&file);
    let mut reader = Reader::new(&source, options, file_name);
    for note in &file.notes {
        reader.warnings.add(note.code, Some(note.line), || note.message.clone());
    }
    reader.identification()?;
    reader.structure()?;
    reader.concepts()?;
    reader.effectivities()?;
    reader.feature_relationships()?;
    reader.packages()?;
    reader.assembly_features()?;
    reader.properties()?;
    let shapes = Shapes::find(&source)?;
    reader.placements(&shapes)?;
    reader.external_files()?;
    reader.attached_words()?;
    let clues = reader.clues();
    reader.number_repeats();
    let mut read = Counts::of(&reader.records);
    read.set("instances", file.instance_count() as u64);
    read.set("products", (reader.records.products.len() + reader.merged_products.len()) as u64);
    let not_interpreted = source.not_interpreted(IMPLIED);
    let skipped = reader.apply_rules()?;
    if options.with_geometry {
        reader.geometry(&shapes)?;
    }
    let clues = reader.settle_clues(clues);
    let Reader { records, warnings, .. } = reader;
    let (schema, encoding) = (file.schema.clone(), file.encoding_name.clone());
    Ok(Upload { records, clues, schema, encoding, read, warnings, skipped, not_interpreted, table: None })
}

/// The length unit of a representation, in millimetres, as an import reads it.
pub(super) fn length_unit_of<'s>(source: &'s Source<'s>, representation: Slot) -> Result<f64, SyntaxError> {
    Reader::new(source, &ReadOptions::default(), None).length_unit(representation)
}

impl<'s> Reader<'s> {
    fn new(source: &'s Source<'s>, options: &'s ReadOptions, file_name: Option<&'s str>) -> Self {
        Self {
            source,
            options,
            file_name,
            records: Records::default(),
            warnings: Warnings::default(),
            violations: Vec::new(),
            casualties: Vec::new(),
            failed: HashSet::default(),
            merged_products: HashMap::default(),
            units: HashMap::default(),
            spaces: HashMap::default(),
            roles: HashMap::default(),
        }
    }

    /// Runs `read` on each instance of `entity`, and notes the ones that fail.
    fn each(
        &mut self,
        entity: &str,
        mut read: impl FnMut(&mut Self, &Instance<'_>) -> Result<(), Fail>,
    ) -> Result<(), SyntaxError> {
        self.source.all(entity).into_iter().try_for_each(|slot| self.read_one(entity, slot, &mut read))
    }

    fn read_one(
        &mut self,
        entity: &str,
        slot: Slot,
        read: impl FnOnce(&mut Self, &Instance<'_>) -> Result<(), Fail>,
    ) -> Result<(), SyntaxError> {
        let (source, instance) = (self.source, self.source.peek(slot)?);
        match read(self, &instance) {
            Err(Fail::NotOne) => return Ok(()),
            Ok(()) => self.check_form(entity, &instance),
            outcome => self.note_failure(slot, outcome)?,
        }
        source.mark(slot);
        Ok(())
    }

    fn note_failure(&mut self, slot: Slot, outcome: Result<(), Fail>) -> Result<(), SyntaxError> {
        let Err(fail) = outcome else { return Ok(()) };
        let (mention, place) = (self.source.mention(slot), self.source.place(slot));
        match fail {
            Fail::Syntax(error) => return Err(error),
            Fail::NotOne => return Ok(()),
            Fail::Invalid(rule, why) => self.violations.push(Violation::new(rule, format!("{mention}: {why}"), place)),
            Fail::Dependent(other) => {
                let message = format!("{mention} rests on {}, which is skipped", self.source.mention(other));
                self.casualties.push(Violation::new(&rules::REFERENCE, message, place));
            }
        }
        self.failed.insert(slot);
        Ok(())
    }

    /// The record that the instance in `slot` gave, for the attribute `name`.
    fn record(&self, kind: Kind, slot: Slot, name: &str) -> Result<Id, Fail> {
        let id = self.merged_products.get(&slot).copied().unwrap_or(slot as Id);
        if self.records.table(kind).record(id).is_some() {
            Ok(id)
        } else if self.failed.contains(&slot) {
            Err(Fail::Dependent(slot))
        } else {
            let why = format!("{name} is {}, which is no {}", self.source.mention(slot), kind.noun());
            Err(Fail::Invalid(&rules::REFERENCE, why))
        }
    }

    /// An id for one of several records that an instance gives. It leads back to the same place.
    fn nth_id(&self, slot: Slot, position: usize) -> Id {
        (slot + position * self.source.file.instance_count()) as Id
    }

    fn warn(&mut self, code: &'static str, slot: Slot, message: impl FnOnce() -> String) {
        self.warnings.add(code, self.source.place(slot).line, message);
    }

    /// Notes a repair of a broken rule, which `strict` refuses.
    fn repair(&mut self, rule: &'static Rule, code: &'static str, slot: Slot, fault: &str, remedy: &str) {
        if self.options.strict {
            self.violations.push(Violation::new(rule, fault.to_owned(), self.source.place(slot)));
            self.failed.insert(slot);
        } else {
            self.warn(code, slot, || format!("{fault}; {remedy}."));
        }
    }

    /// Names and descriptions of entities that have no attribute for them.
    fn attached_words(&mut self) -> Result<(), SyntaxError> {
        let kinds = [
            ("name_attribute", "name", &rules::DESIGN_ONE_NAME),
            ("description_attribute", "description", &rules::DESIGN_ONE_DESCRIPTION),
        ];
        for (entity, wanted, rule) in kinds {
            let mut described = HashSet::default();
            for slot in self.source.all(entity) {
                let instance = self.source.peek(slot)?;
                let attributes = instance.of(entity);
                let (Ok(Some(words)), Some(item)) = (attributes.optional_text(0), attributes.link(1)) else { continue };
                let Some(kind) = Kind::ALL.iter().find(|kind| self.records.table(**kind).record(item as Id).is_some())
                else {
                    continue;
                };
                if *kind == Kind::ConfigurationDesign && !described.insert(item) {
                    self.note_failure(
                        slot,
                        Err(Fail::Invalid(rule, format!("{} has a second {wanted}", self.source.mention(item)))),
                    )?;
                }
                let Some(record) = self.records.table_mut(*kind).record_mut(item as Id) else { continue };
                record.fields(&mut |name, field| {
                    match field {
                        Field::Text(text) if name == wanted && text.is_empty() => *text = words.clone(),
                        Field::OptionalText(text @ None) if name == wanted => *text = Some(words.clone()),
                        _ => return,
                    }
                    self.source.mark(slot);
                });
            }
        }
        for (_, design) in self.records.configuration_designs.iter_mut() {
            design.only_carries_effectivities = design.name == model::CARRIER_NAME;
        }
        Ok(())
    }

    /// Gives ` (2)`, ` (3)` to identifiers that repeat. Merging the records would lose parts or make false cycles.
    fn number_repeats(&mut self) {
        let records = &self.records;
        let products = number_repeats(records.products.iter().map(|(id, each)| (id, (), &*each.number)));
        let versions = number_repeats(records.versions.iter().map(|(id, each)| (id, each.product_id, &*each.revision)));
        let views = number_repeats(records.definitions.iter().map(|(id, each)| (id, each.version_id, &*each.view)));
        let concepts = number_repeats(records.concepts.iter().map(|(id, each)| (id, (), &*each.number)));
        let features = number_repeats(records.features.iter().map(|(id, each)| (id, (), &*each.number)));
        let items = number_repeats(records.configuration_items.iter().map(|(id, each)| (id, (), &*each.number)));
        let usages = records.usages.iter().map(|(id, each)| (id, (each.parent_id, each.child_id), &*each.number));
        for (kind, field, code, renamed) in [
            (Kind::Usage, "number", "repeated_usage_id", number_repeats(usages)),
            (Kind::Definition, "view", "repeated_view", views),
            (Kind::Version, "revision", "repeated_revision", versions),
            (Kind::Product, "number", "repeated_product_id", products),
            (Kind::Concept, "number", "repeated_id", concepts),
            (Kind::Feature, "number", "repeated_id", features),
            (Kind::ConfigurationItem, "number", "repeated_id", items),
        ] {
            self.rename(kind, field, code, renamed);
        }
    }

    fn rename(&mut self, kind: Kind, field: &str, code: &'static str, renamed: Vec<(Id, String)>) {
        for (id, new_name) in renamed {
            let fault = format!("{} is in the file more than once", self.records.describe(kind, id));
            let repeated = self.records.products.get(id).filter(|_| kind == Kind::Product && self.options.strict);
            let of_software = repeated.map(|product| self.records.rule_of_number(id, &product.number));
            let Some(record) = self.records.table_mut(kind).record_mut(id) else { continue };
            record.fields(&mut |name, value| match value {
                Field::Identifier(text) if name == field => text.clone_from(&new_name),
                _ => {}
            });
            if let (_, Some(rule)) = record.identity() {
                self.repair(
                    of_software.unwrap_or(rule),
                    code,
                    id as Slot,
                    &fault,
                    &format!("the repeat is now '{new_name}'"),
                );
            }
        }
    }

    /// Refuses the file, or with `skip_invalid` takes out what breaks a rule and gives the reasons.
    fn apply_rules(&mut self) -> Result<Vec<Violation>, Rejection> {
        let place = |id: Id| -> Place { self.source.place(id as Slot) };
        let mut doomed: HashSet<(Kind, Id)> =
            self.failed.iter().flat_map(|slot| Kind::ALL.iter().map(|kind| (*kind, *slot as Id))).collect();
        loop {
            let mut breaches = model::check(&mut self.records);
            breaches.extend(crate::variants::check_items(&self.records));
            for breach in breaches {
                let violation = Violation { place: place(breach.id), ..breach.explain(&self.records) };
                // In AP210 a usage is its own occurrence relationship. A fault in that half need not cost the structure.
                if breach.kind == Kind::OccurrenceRelationship
                    && self.records.usages.get(breach.id).is_some()
                    && !self.options.strict
                {
                    self.warnings.add("occurrence_dropped", violation.place.line, || violation.message);
                    self.records.table_mut(breach.kind).retain(&mut |id, _| *id != breach.id);
                    continue;
                }
                self.violations.push(violation);
                doomed.insert((breach.kind, breach.id));
            }
            if doomed.is_empty() || !self.options.skip_invalid {
                break;
            }
            // With its base gone, a substitute would count.
            let standing_by =
                self.records.substitutes.iter().filter(|(_, link)| doomed.contains(&(Kind::Usage, link.base_id)));
            for id in standing_by
                .map(|(_, link)| link.substitute_id)
                .collect::<Vec<_>>()
                .into_iter()
                .filter(|id| doomed.insert((Kind::Usage, *id)))
            {
                let message =
                    format!("{} is a substitute for a usage that is skipped", self.source.mention(id as Slot));
                self.casualties.push(Violation::new(&rules::REFERENCE, message, place(id)));
            }
            for (_, id) in self.records.remove_with_dependants(std::mem::take(&mut doomed)) {
                let message = format!("{} rests on a record that is skipped", self.source.mention(id as Slot));
                self.casualties.push(Violation::new(&rules::REFERENCE, message, place(id)));
            }
        }
        let mut violations = std::mem::take(&mut self.violations);
        if self.options.skip_invalid {
            violations.append(&mut self.casualties);
        }
        violations.sort_by_key(|violation| violation.place.line);
        if !self.options.skip_invalid && !violations.is_empty() {
            return Err(Rejection::Rules(violations));
        }
        for violation in &violations {
            self.warnings.add("skipped", violation.place.line, || format!("Skipped: {}", violation.message));
            let slot = violation.place.instance.and_then(|number| self.source.file.find(number));
            if slot.is_some_and(|slot| {
                self.source.is_named(slot, |name| name.contains("effectivity") || name.contains("usage_substitute"))
            }) {
                let message = "An effectivity, condition or substitute link was skipped. If its usage stays, that now counts where it should not.";
                self.warnings.add("limit_skipped", violation.place.line, || message.to_owned());
            }
        }
        Ok(violations)
    }
}
