//! Products, versions, definitions, categories and properties.

use std::collections::BTreeMap;
use std::io::Write;

use super::{Export, Schema};
use crate::exchange::step::packages::ALTERED_PACKAGE;
use crate::exchange::step::{EQUALS_CATEGORY, KIND_CATEGORY, UNIT_CATEGORY};
use crate::model::{Id, Kind, MakeOrBuy, Package, Product, Property, Unit};
use crate::part21::{Argument, Name};

/// A position, a name and a description. The position is first, so that each product's come back in their order.
type Category = (usize, String, Option<String>);
type Categories = BTreeMap<Category, Vec<Name>>;

fn categories_of(Product { kind, categories, unit, equals, .. }: Product) -> impl Iterator<Item = Category> {
    let is_unsaid = !categories.iter().any(|category| category == kind.name());
    let kind = is_unsaid.then(|| (0, kind.name().to_owned(), Some(KIND_CATEGORY.to_owned())));
    let own = categories.into_iter().zip(1..).map(|(category, position)| (position, category, None));
    let unit = (unit != Unit::EACH).then(|| (0, UNIT_CATEGORY.to_owned(), Some(unit.to_string())));
    let equals = equals.into_iter().zip(1..);
    let equals = equals.map(|(other, position)| (position, EQUALS_CATEGORY.to_owned(), Some(other.to_string())));
    own.chain(kind).chain(unit).chain(equals)
}

impl<W: Write> Export<'_, W> {
    pub(super) fn identification(&mut self) {
        let (records, packed) = (self.records, self.packed);
        let is_ap203 = self.schema == Schema::Ap203;
        let entity = if is_ap203 { "MECHANICAL_CONTEXT" } else { "PRODUCT_CONTEXT" };
        let context = self.out.simple(entity, &["".into(), self.application.into(), "mechanical".into()]);
        let mut categories = Categories::new();
        for (id, product) in packed.products.iter() {
            let contexts = Argument::from_iter([context]);
            let arguments =
                [(&product.number).into(), (&product.name).into(), self.description(&product.description), contexts];
            let name = self.record(Kind::Product, id, "PRODUCT", &arguments);
            categories_of(product).for_each(|category| categories.entry(category).or_default().push(name));
        }
        for ((_, name, description), products) in categories {
            let arguments = [(&name).into(), description.as_ref().into(), products.into_iter().collect()];
            self.out.simple("PRODUCT_RELATED_PRODUCT_CATEGORY", &arguments);
        }

        for (id, version) in packed.versions.iter() {
            let mut arguments = vec![
                (&version.revision).into(),
                self.description(&version.description),
                self.name(Kind::Product, version.product_id),
            ];
            let source = match version.make_or_buy {
                MakeOrBuy::Made => Some("MADE"),
                MakeOrBuy::Bought => Some("BOUGHT"),
                MakeOrBuy::NotKnown => is_ap203.then_some("NOT_KNOWN"),
            };
            arguments.extend(source.map(Argument::Enumeration));
            let entity = if source.is_some() {
                "PRODUCT_DEFINITION_FORMATION_WITH_SPECIFIED_SOURCE"
            } else {
                "PRODUCT_DEFINITION_FORMATION"
            };
            let name = self.record(Kind::Version, id, entity, &arguments);
            self.attach_words(name, &version.name, None);
        }

        let packages: BTreeMap<Id, &Package> =
            records.packages.iter().map(|(_, package)| (package.definition_id, package)).collect();
        for (id, definition) in packed.definitions.iter() {
            let stage = &definition.life_cycle_stage;
            let entity = if is_ap203 && stage == "design" { "DESIGN_CONTEXT" } else { "PRODUCT_DEFINITION_CONTEXT" };
            let context =
                self.shared(stage, entity, &["part definition".into(), self.application.into(), stage.into()]);
            let version = self.name(Kind::Version, definition.version_id);
            let mut arguments =
                vec![(&definition.view).into(), self.description(&definition.description), version, context.into()];
            if let Some(package) = packages.get(&id) {
                arguments[1] = package.original_id.map_or(arguments[1].clone(), |_| ALTERED_PACKAGE.into());
                arguments.extend([(&package.name).into(), package.description.as_ref().into(), Argument::Derived]);
            }
            let name = self.record(
                Kind::Definition,
                id,
                if packages.contains_key(&id) { "PACKAGE" } else { "PRODUCT_DEFINITION" },
                &arguments,
            );
            self.shapes.extend(packages.get(&id).map(|_| (id, name)));
            self.attach_words(name, &definition.name, None);
            for (property, value) in &definition.properties {
                self.property(name, property, &[(property, value)]);
            }
        }
    }

    pub(super) fn property(&mut self, owner: Name, name: &str, values: &[(&str, &Property)]) {
        let item = |&(name, value): &(&str, &Property)| match value {
            Property::Text(text) => self.out.simple("DESCRIPTIVE_REPRESENTATION_ITEM", &[name.into(), text.into()]),
            Property::Quantity(quantity) => {
                let [value, unit] = self.measure_arguments(quantity);
                self.out.simple("MEASURE_REPRESENTATION_ITEM", &[name.into(), value, unit])
            }
        };
        let items = values.iter().map(item).collect();
        let context = self.shared("", "REPRESENTATION_CONTEXT", &["".into(), "property values".into()]);
        let representation = self.out.simple("REPRESENTATION", &[name.into(), items, context.into()]);
        let property = self.out.simple("PROPERTY_DEFINITION", &[name.into(), Argument::Null, owner.into()]);
        self.out.simple("PROPERTY_DEFINITION_REPRESENTATION", &[property.into(), representation.into()]);
    }
}
