//! Effectivities, and the conditions of usages.
//!
//! One that cannot be understood refuses the file: without it, its usage would seem to apply always.

use std::collections::BTreeMap;

use foldhash::HashMap;

use super::Reader;
use super::concepts::ASSOCIATION;
use crate::exchange::step::source::{Attributes, Fail, Instance, invalid};
use crate::exchange::step::{CARRIER, UNSTATED_LOT_SIZE};
use crate::model::{Dates, Day, Effectivity, Id, Kind, Lot, Number, Operator, RecordSet, Serials, Term, rules};
use crate::part21::{Slot, SyntaxError};

const ON_USAGE: &str = "product_definition_effectivity";
const CONFIGURED: &str = "configured_effectivity_assignment";
const CONTEXT: &str = "configured_effectivity_context_assignment";

impl Reader<'_> {
    pub(super) fn effectivities(&mut self) -> Result<(), SyntaxError> {
        self.each(ON_USAGE, |reader, instance| {
            let usage_id = reader.usage_at(instance.of(ON_USAGE), 0, "usage", &rules::EFFECTIVITY_ON_USAGE)?;
            let effectivity = Effectivity { usage_id, ..reader.effectivity(instance)? };
            reader.records.effectivities.insert(instance.slot as Id, effectivity);
            Ok(())
        })?;
        self.each("applied_effectivity_assignment", Self::assignment)?;
        self.each("applied_ineffectivity_assignment", |reader, instance| {
            match reader.assigned_usages(instance, "applied_ineffectivity_assignment")?.is_empty() {
                true => Err(Fail::NotOne),
                false => Err(invalid("an ineffectivity of a usage is not supported")),
            }
        })?;
        self.each("effectivity_relationship", |reader, instance| {
            let ends = instance.of("effectivity_relationship");
            match [2, 3]
                .into_iter()
                .filter_map(|position| ends.link(position))
                .any(|slot| reader.source.is_marked(slot))
            {
                true => Err(invalid(
                    "an effectivity of a usage that is related to another is not supported; give it its own range",
                )),
                false => Err(Fail::NotOne),
            }
        })?;
        self.usage_conditions()
    }

    fn assigned_usages(&self, instance: &Instance<'_>, entity: &str) -> Result<Vec<Id>, Fail> {
        let items = instance.after(entity, 1).references(0, "items")?.into_iter().map(|slot| slot as Id);
        Ok(items.filter(|id| self.records.usages.get(*id).is_some()).collect())
    }

    fn assignment(&mut self, instance: &Instance<'_>) -> Result<(), Fail> {
        let (usages, source) = (self.assigned_usages(instance, "applied_effectivity_assignment")?, self.source);
        self.check_set(instance.slot, instance.after("applied_effectivity_assignment", 1).list(0).values, "items");
        if usages.is_empty() {
            return Err(Fail::NotOne);
        }
        let assigned = instance.taken_as("effectivity_assignment").reference(0, "assigned_effectivity")?;
        if !source.is(assigned, "effectivity") {
            return Err(Fail::Invalid(&rules::REFERENCE, format!("{} is no effectivity", source.mention(assigned))));
        }
        let effectivity = self.effectivity(&source.open(assigned)?)?;
        for (position, usage_id) in usages.into_iter().enumerate() {
            self.records
                .effectivities
                .insert(self.nth_id(instance.slot, position), Effectivity { usage_id, ..effectivity.clone() });
        }
        Ok(())
    }

    /// All of an effectivity but its usage.
    fn effectivity(&mut self, instance: &Instance<'_>) -> Result<Effectivity, Fail> {
        let number = Some(instance.of("effectivity").identifier(0)?).filter(|number| !number.is_empty());
        let mut effectivity = Effectivity {
            number: number.unwrap_or_else(|| format!("#{}", self.source.file.number(instance.slot))),
            ..Default::default()
        };
        if instance.is("configuration_effectivity") {
            effectivity.configuration_design_id = Some(self.record_at(
                Kind::ConfigurationDesign,
                instance.of("configuration_effectivity"),
                0,
                "configuration",
            )?);
        }
        if instance.is("time_interval_based_effectivity") {
            return Err(invalid("an effectivity by time interval is not supported; give it a start and an end date"));
        }
        if instance.is("serial_numbered_effectivity") {
            let serials = instance.of("serial_numbered_effectivity");
            effectivity.serials = Some(Serials { start: serials.optional_text(0)?, end: serials.optional_text(1)? });
        }
        if instance.is("lot_effectivity") {
            let lot = instance.of("lot_effectivity");
            let size =
                lot.optional_reference(1, "effectivity_lot_size")?.map(|slot| self.quantity(slot)).transpose()?;
            effectivity.lot = Some(Lot {
                number: lot.identifier(0)?,
                size: size.filter(|size| size.to_string() != UNSTATED_LOT_SIZE),
            });
        }
        if instance.is("dated_effectivity") {
            // Only AP203's first edition has the start first.
            let (start, end) = if self.source.file.schemas.iter().any(|schema| schema == "CONFIG_CONTROL_DESIGN") {
                (0, 1)
            } else {
                (1, 0)
            };
            let dates = instance.of("dated_effectivity");
            effectivity.dates = Some(Dates {
                start: self.day(dates, start)?.filter(|day| *day != Day::FIRST),
                end: self.day(dates, end)?,
            });
        }
        Ok(effectivity)
    }

    fn day(&mut self, attributes: Attributes<'_>, position: usize) -> Result<Option<Day>, Fail> {
        let source = self.source;
        let Some(mut slot) = attributes.optional_reference(position, "a date")? else { return Ok(None) };
        if source.is(slot, "date_and_time") {
            let both = source.open(slot)?;
            if let Some(time) = both.of("date_and_time").link(1) {
                let time = source.open(time)?;
                let clock = time.taken_as("local_time");
                clock.link(3).into_iter().for_each(|zone| source.mark(zone));
                if (0..3).any(|part| clock.number(part, "").is_ok_and(|value| value != Number::ZERO)) {
                    self.warn("time_dropped", slot, || {
                        "Effectivity is by calendar day; a time of day was dropped.".to_owned()
                    });
                }
            }
            slot = both.of("date_and_time").reference(0, "date_component")?;
        }
        let date = source.open(slot)?;
        let small = |entity: &str, position: usize| {
            Ok::<_, Fail>(i16::try_from(date.after(entity, 1).integer(position, "a part of a date")?).unwrap_or(-1))
        };
        let year = || Ok::<_, Fail>(i16::try_from(date.taken_as("date").integer(0, "a year")?).unwrap_or(-1));
        let tiny = |value: i16| i8::try_from(value).unwrap_or(-1);
        let day = if date.is("calendar_date") {
            jiff::civil::Date::new(year()?, tiny(small("calendar_date", 1)?), tiny(small("calendar_date", 0)?))
        } else if date.is("ordinal_date") {
            let ordinal = small("ordinal_date", 0)?;
            jiff::civil::Date::new(year()?, 1, 1).and_then(|first| first.with().day_of_year(ordinal).build())
        } else {
            return Err(invalid(format!("{} is not supported as the date of an effectivity", source.mention(slot))));
        };
        let day = day.ok().map(Day).filter(|day| *day >= Day::FIRST);
        day.map(Some).ok_or_else(|| {
            invalid(format!("{} is no day of the calendar; its order is year, day, month", source.mention(slot)))
        })
    }

    /// The protocols put a condition on an occurrence definition: assignment > context > association > feature.
    /// Any assignment of a usage may hold, and all contexts of one assignment must.
    fn usage_conditions(&mut self) -> Result<(), SyntaxError> {
        let mut contexts: BTreeMap<Slot, Vec<Term>> = BTreeMap::new();
        self.each(CONTEXT, |reader, instance| {
            let (source, own) = (reader.source, instance.taken_as("effectivity_context_assignment"));
            own.link(1).into_iter().for_each(|role| source.mark(role));
            let terms = contexts.entry(own.reference(0, "assigned_effectivity_assignment")?).or_default();
            reader.check_set(instance.slot, instance.after(CONTEXT, 2).list(0).values, "items");
            for association in instance.after(CONTEXT, 2).references(0, "items")? {
                let feature = source.peek(association)?.of(ASSOCIATION).reference(3, "feature")?;
                join(terms, &reader.condition(feature, false)?.terms, Operator::And);
            }
            Ok(())
        })?;

        let mut usages_of: HashMap<Id, Vec<Id>> = HashMap::default();
        if !contexts.is_empty() {
            self.records.usages.iter().for_each(|(id, usage)| usages_of.entry(usage.child_id).or_default().push(id));
            self.records
                .occurrence_relationships
                .iter()
                .for_each(|(_, link)| usages_of.entry(link.occurrence_id).or_default().push(link.usage_id));
        }
        let mut carriers = foldhash::HashSet::default();
        self.each(CONFIGURED, |reader, instance| {
            reader.check_set(instance.slot, instance.after(CONFIGURED, 1).list(0).values, "items");
            let terms = contexts.get(&instance.slot).filter(|terms| !terms.is_empty()).ok_or(Fail::NotOne)?;
            instance
                .taken_as("effectivity_assignment")
                .link(0)
                .into_iter()
                .for_each(|effectivity| reader.source.mark(effectivity));
            for item in instance.after(CONFIGURED, 1).references(0, "items")?.into_iter().map(|slot| slot as Id) {
                let Some(usages) = usages_of.get(&item) else {
                    reader.warn("condition_dropped", instance.slot, || {
                        "A condition is on something that no usage stands for, and is not kept.".to_owned()
                    });
                    continue;
                };
                for id in usages {
                    if let Some(usage) = reader.records.usages.get_mut(*id) {
                        join(&mut usage.condition.get_or_insert_default().terms, terms, Operator::Or);
                    }
                }
                carriers.extend(
                    reader
                        .records
                        .definitions
                        .get(item)
                        .filter(|each| each.description.as_deref() == Some(CARRIER))
                        .map(|_| (Kind::Definition, item)),
                );
            }
            Ok(())
        })?;
        self.warn_of_words_on(&carriers)?;
        self.records.remove_with_dependants(carriers);
        Ok(())
    }

    /// The links to a definition that only carries a condition go with it.
    fn warn_of_words_on(&mut self, carriers: &foldhash::HashSet<(Kind, Id)>) -> Result<(), SyntaxError> {
        let is_carrier = |id: Id| carriers.contains(&(Kind::Definition, id));
        let occurrences =
            self.records.occurrence_relationships.iter().filter(|(_, link)| is_carrier(link.occurrence_id));
        let holders = self.records.definition_relationships.iter().filter(|(_, link)| is_carrier(link.related_id));
        let links: Vec<(Id, &str, &[_])> = occurrences
            .map(|(id, _)| (id, "product_definition_occurrence_relationship", &[(0, "name"), (1, "description")][..]))
            .chain(holders.map(|(id, _)| (id, "product_definition_relationship", &[(2, "description")][..])))
            .collect();
        let source = self.source;
        for (id, entity, words) in links {
            self.warn_of_dropped_words(&source.peek(id as Slot)?, entity, words);
        }
        Ok(())
    }
}

fn join(terms: &mut Vec<Term>, more: &[Term], operator: Operator) {
    let is_first = terms.is_empty();
    terms.extend(more.iter().cloned().chain((!is_first).then_some(Term::Operator(operator))));
}
