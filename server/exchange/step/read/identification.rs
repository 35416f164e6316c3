//! Products, versions, definitions and categories.

use foldhash::HashMap;

use super::Reader;
use crate::exchange::step::source::{Attributes, Fail, Instance, invalid};
use crate::exchange::step::{EQUALS_CATEGORY, KIND_CATEGORY, UNIT_CATEGORY};
use crate::exchange::{UNSTATED_REVISION, file_stem};
use crate::model::{AnyTable, DEFAULT_VIEW, Definition, Id, Kind, MakeOrBuy, Product, Records, Unit, Version};
use crate::part21::{Slot, SyntaxError, Value};

const FORMATION: &str = "product_definition_formation";

impl Reader<'_> {
    pub(super) fn identification(&mut self) -> Result<(), SyntaxError> {
        let mut unnumbered = Vec::new();
        self.each("product", |reader, instance| reader.product(instance, &mut unnumbered))?;
        self.each(FORMATION, Self::version)?;
        self.merge_products(&unnumbered);
        self.each("product_definition", Self::definition)?;
        self.each("product_related_product_category", Self::category)
    }

    fn product(&mut self, instance: &Instance<'_>, unnumbered: &mut Vec<Id>) -> Result<(), Fail> {
        let attributes = instance.of("product");
        let (mut number, name) = (attributes.identifier(0)?, attributes.text(1)?);
        if number.is_empty() {
            let stand_ins = [name.trim(), self.file_name.map_or("", file_stem), "unnamed"];
            number = stand_ins.into_iter().find(|text| !text.is_empty()).unwrap_or_default().to_owned();
            self.warn("blank_product_id", instance.slot, || format!("A product has no id; it is numbered '{number}'."));
            unnumbered.push(instance.slot as Id);
        }
        let (namespace, description) = (self.options.namespace.clone(), attributes.optional_text(2)?);
        self.records
            .products
            .insert(instance.slot as Id, Product { number, namespace, name, description, ..Product::default() });
        Ok(())
    }

    fn version(&mut self, instance: &Instance<'_>) -> Result<(), Fail> {
        let attributes = instance.of(FORMATION);
        let mut version = Version {
            product_id: self.record(Kind::Product, attributes.reference(2, "of_product")?, "of_product")?,
            revision: attributes.identifier(0)?,
            description: attributes.optional_text(1)?,
            make_or_buy: match instance.of("product_definition_formation_with_specified_source").enumeration(0) {
                Some("MADE") => MakeOrBuy::Made,
                Some("BOUGHT") => MakeOrBuy::Bought,
                _ => MakeOrBuy::NotKnown,
            },
            ..Version::default()
        };
        if matches!(version.revision.as_str(), "" | "*") {
            self.warn("blank_revision", instance.slot, || {
                format!("A version has no revision; it is '{UNSTATED_REVISION}'.")
            });
            version.mark_unstated();
        }
        self.records.versions.insert(instance.slot as Id, version);
        Ok(())
    }

    /// Only the same id with different, stated revisions is one product with several versions.
    fn merge_products(&mut self, unnumbered: &[Id]) {
        let Records { products, versions, .. } = &mut self.records;
        let mut firsts: HashMap<&str, Vec<Id>> = HashMap::default();
        for (id, product) in products.iter().filter(|(id, _)| unnumbered.binary_search(id).is_err()) {
            firsts.entry(&product.number).or_default().push(id);
        }
        firsts.retain(|_, ids| ids.len() > 1);
        let mut revisions: HashMap<Id, Vec<&Version>> = HashMap::default();
        for (_, version) in versions.iter().filter(|_| !firsts.is_empty()) {
            revisions.entry(version.product_id).or_default().push(version);
        }
        revisions.retain(|_, versions| !versions.iter().any(|version| version.is_unstated()));
        for ids in firsts.into_values() {
            let mut stated = ids.into_iter().filter_map(|id| Some((id, revisions.get(&id)?)));
            let Some((first, own)) = stated.next() else { continue };
            let mut taken: foldhash::HashSet<&str> = own.iter().map(|version| &*version.revision).collect();
            for (id, own) in stated {
                if own.iter().all(|version| !taken.contains(&*version.revision)) {
                    taken.extend(own.iter().map(|version| &*version.revision));
                    self.merged_products.insert(id as Slot, first);
                }
            }
        }
        for (_, version) in versions.iter_mut() {
            version.product_id =
                self.merged_products.get(&(version.product_id as Slot)).copied().unwrap_or(version.product_id);
        }
        products.retain(&mut |id, _| !self.merged_products.contains_key(&(*id as Slot)));
    }

    /// Where an instance has (id, description, formation, context). Editions differ in what a subtype puts first.
    fn definition_layout<'i>(&self, instance: &'i Instance<'_>) -> Option<Attributes<'i>> {
        let fits = |attributes: &Attributes<'_>| {
            matches!(attributes.get(0), Value::String(_) | Value::Null)
                && attributes.values.len() >= 4
                && attributes.link(2).is_some_and(|slot| self.source.is(slot, FORMATION))
        };
        let anywhere = instance.parts().flat_map(|part| (0..part.values.len()).map(move |offset| part.skip(offset)));
        [instance.of("product_definition")].into_iter().chain(anywhere).find(fits)
    }

    fn definition(&mut self, instance: &Instance<'_>) -> Result<(), Fail> {
        let is_plain =
            |name: &str| matches!(name, "product_definition" | "product_definition_with_associated_documents");
        let attributes = match self.definition_layout(instance) {
            Some(attributes) => attributes,
            None if self.source.is_named(instance.slot, is_plain) => instance.of("product_definition"),
            // In AP210's first edition many names of today's definitions were aspects of a shape.
            None => return Err(Fail::NotOne),
        };
        let version_id = self.record(Kind::Version, attributes.reference(2, "formation")?, "formation")?;
        let mut definition =
            Definition { description: attributes.optional_text(1)?, ..Definition::design_of(version_id) };
        match attributes.identifier(0)? {
            view if view.is_empty() => {
                self.warn("blank_view", instance.slot, || {
                    format!("A definition has no id; its view is '{DEFAULT_VIEW}'.")
                });
            }
            view => definition.view = view,
        }
        let context = self.source.peek(attributes.reference(3, "frame_of_reference")?)?;
        if let Ok(Some(stage)) = context.of("product_definition_context").optional_text(0) {
            definition.life_cycle_stage = stage;
        }
        self.records.definitions.insert(instance.slot as Id, definition);
        Ok(())
    }

    /// The definition at the end of a relationship. An unknown entity that is laid out like one is one.
    pub(super) fn definition_at(
        &mut self,
        attributes: Attributes<'_>,
        position: usize,
        name: &str,
    ) -> Result<Id, Fail> {
        let slot = attributes.reference(position, name)?;
        let unknown = match self.record(Kind::Definition, slot, name) {
            Err(unknown @ Fail::Invalid(..)) => unknown,
            settled => return settled,
        };
        let instance = self.source.peek(slot)?;
        if self.definition_layout(&instance).is_none() {
            return Err(unknown);
        }
        self.source.mark(slot);
        self.definition(&instance)?;
        let mention = self.source.mention(slot);
        self.warn("unknown_definition_entity", slot, || {
            format!("{mention} is not known, and was read as a definition.")
        });
        Ok(slot as Id)
    }

    fn category(&mut self, instance: &Instance<'_>) -> Result<(), Fail> {
        let category = instance.of("product_category");
        let (name, description) = (category.identifier(0)?, category.text(1)?);
        if ![UNIT_CATEGORY, EQUALS_CATEGORY].contains(&&*name)
            && description != KIND_CATEGORY
            && !description.eq_ignore_ascii_case(&name)
        {
            self.warn_of_dropped_words(instance, "product_category", &[(1, "description")]);
        }
        for slot in instance.of("product_related_product_category").references(0, "products")? {
            let id = match self.record(Kind::Product, slot, "products") {
                Err(Fail::Dependent(_)) => continue,
                outcome => outcome?,
            };
            let Some(product) = self.records.products.get_mut(id) else { continue };
            match name.as_str() {
                "" => {}
                UNIT_CATEGORY if !description.is_empty() => product.unit = Unit::named(&description),
                EQUALS_CATEGORY => product.equals.push(description.parse().map_err(invalid)?),
                "part" if description == KIND_CATEGORY => {}
                _ => product.categories.push(name.clone()),
            }
        }
        Ok(())
    }
}
