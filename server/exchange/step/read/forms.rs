//! What the declaration of an entity demands beyond its numbered rules, and the words that no record has a place for.

use super::Reader;
use crate::exchange::step::source::Instance;
use crate::model::rules;
use crate::part21::{Slot, Value};

/// An entity, the subtype of it that declares a set of one member or more, and that set's position and name.
const SETS: [(&str, &str, usize, &str); 5] = [
    ("product", "product", 3, "frame_of_reference"),
    ("product_related_product_category", "product_related_product_category", 0, "products"),
    ("product_definition", "product_definition_with_associated_documents", 0, "documentation_ids"),
    ("make_from_usage_option_group", "make_from_usage_option_group", 0, "members"),
    ("configuration_item", "configurable_item", 0, "item_concept_feature"),
];

/// Subtypes of which an instance is at most one.
const EXCLUSIVE: [&[&str]; 2] = [
    &["assembly_component_usage", "make_from_usage_option"],
    &["specified_higher_usage_occurrence", "next_assembly_usage_occurrence", "promissory_usage_occurrence"],
];

impl Reader<'_> {
    /// `instance` was read as an `entity`.
    pub(super) fn check_form(&mut self, entity: &str, instance: &Instance<'_>) {
        for (_, subtype, position, name) in SETS.into_iter().filter(|set| set.0 == entity && instance.is(set.1)) {
            self.check_set(instance.slot, instance.of(subtype).list(position).values, name);
        }
        if entity == "product_definition_relationship" && instance.parts().nth(1).is_some() {
            EXCLUSIVE.into_iter().for_each(|subtypes| self.check_one_of(instance, subtypes));
        }
    }

    pub(super) fn check_set(&mut self, slot: Slot, members: &[Value<'_>], name: &str) {
        let mut seen = foldhash::HashSet::default();
        let is_repeat = |member: &Value<'_>| matches!(member, Value::Reference(number) if !seen.insert(*number));
        if members.is_empty() {
            self.misformed(slot, "empty_set", &format!("has nothing in {name}"), "it is read with none");
        } else if members.len() > 1 && members.iter().any(is_repeat) {
            self.misformed(slot, "repeated_member", &format!("has a member twice in {name}"), "that counts once");
        }
    }

    fn check_one_of(&mut self, instance: &Instance<'_>, subtypes: &[&str]) {
        let mut own = subtypes.iter().filter(|subtype| instance.is(subtype));
        if let Some((first, second)) = own.next().zip(own.next()) {
            let fault = format!("is both a {first} and a {second}, which exclude each other");
            self.misformed(
                instance.slot,
                "exclusive_subtypes",
                &fault,
                "it is read as one of them, so check its `kind`",
            );
        }
    }

    fn misformed(&mut self, slot: Slot, code: &'static str, fault: &str, remedy: &str) {
        let fault = format!("{} {fault}", self.source.mention(slot));
        self.repair(&rules::ENTITY_FORM, code, slot, &fault, remedy);
    }

    /// Reports the attributes of `entity`, given by position and name, that say something and are not kept.
    pub(super) fn warn_of_dropped_words(&mut self, instance: &Instance<'_>, entity: &str, dropped: &[(usize, &str)]) {
        for (position, name) in dropped {
            if let Ok(Some(words)) = instance.of(entity).optional_text(*position) {
                let mention = self.source.mention(instance.slot);
                self.warn("words_dropped", instance.slot, || {
                    format!("The {name} of {mention} is not kept: '{}'.", words.chars().take(100).collect::<String>())
                });
            }
        }
    }
}
