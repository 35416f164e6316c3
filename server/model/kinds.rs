//! The list of record kinds, and a set of records of all kinds.

use serde_json::Value;

use super::{
    Alternate, AnyTable, AssemblyFeature, Attachment, Baseline, ChangeOrder, Concept, ConceptRelationship,
    ConfigurationDesign, ConfigurationItem, Definition, DefinitionRelationship, Effectivity, Feature,
    FeatureAssociation, FeatureRelationship, Id, ItemRelationship, MakeFromGroup, Mate, OccurrenceRelationship, Offer,
    Package, Product, Record, RecordSet, Substitute, Table, Terminal, Usage, Version, rules,
};

/// Spells out, from one line a kind, the enum, the set of tables, and the way from one to the other.
macro_rules! kinds {
    ($($record:ident, $table:ident, $collection:literal, $noun:literal;)*) => {
        #[derive(Debug, Clone, Copy, PartialEq, Eq, Hash, PartialOrd, Ord)]
        pub enum Kind { $($record),* }

        /// The content of a file, or a part of the database.
        #[derive(Debug, Clone, Default)]
        pub struct Records { $(pub $table: Table<$record>),* }

        impl Kind {
            /// A record refers only to records of its own kind or an earlier one. The exception is the order that
            /// released a version, which is no part of a structure and so is never loaded with it.
            pub const ALL: &[Self] = &[$(Self::$record),*];

            pub fn table(self) -> &'static str {
                match self { $(Self::$record => stringify!($table)),* }
            }

            pub fn collection(self) -> &'static str {
                match self { $(Self::$record => $collection),* }
            }

            pub fn noun(self) -> &'static str {
                match self { $(Self::$record => $noun),* }
            }

            pub fn blank(self) -> Box<dyn Record> {
                match self { $(Self::$record => Box::new($record::default())),* }
            }

            pub fn parse(self, json: Value) -> Result<Box<dyn Record>, serde_path_to_error::Error<serde_json::Error>> {
                Ok(match self { $(Self::$record => Box::new(serde_path_to_error::deserialize::<_, $record>(json)?)),* })
            }
        }

        impl Records {
            pub fn table(&self, kind: Kind) -> &dyn AnyTable {
                match kind { $(Kind::$record => &self.$table),* }
            }

            pub fn table_mut(&mut self, kind: Kind) -> &mut dyn AnyTable {
                match kind { $(Kind::$record => &mut self.$table),* }
            }
        }
    };
}

kinds! {
    Feature, features, "features", "feature";
    Product, products, "products", "product";
    Version, versions, "versions", "version";
    Definition, definitions, "definitions", "definition";
    Usage, usages, "usages", "usage";
    Substitute, substitutes, "substitutes", "substitute";
    Alternate, alternates, "alternates", "alternate";
    MakeFromGroup, make_from_groups, "make-from-groups", "make-from group";
    OccurrenceRelationship, occurrence_relationships, "occurrence-relationships", "occurrence relationship";
    DefinitionRelationship, definition_relationships, "definition-relationships", "definition relationship";
    Concept, concepts, "concepts", "concept";
    FeatureAssociation, feature_associations, "feature-associations", "feature association";
    ConceptRelationship, concept_relationships, "concept-relationships", "concept relationship";
    FeatureRelationship, feature_relationships, "feature-relationships", "feature relationship";
    ConfigurationItem, configuration_items, "configuration-items", "configuration item";
    ItemRelationship, configuration_item_relationships, "configuration-item-relationships", "configuration item relationship";
    ConfigurationDesign, configuration_designs, "configuration-designs", "configuration design";
    Effectivity, effectivities, "effectivities", "effectivity";
    AssemblyFeature, assembly_features, "assembly-features", "assembly feature";
    Mate, assembly_feature_relationships, "assembly-feature-relationships", "assembly feature relationship";
    Package, packages, "packages", "package";
    Terminal, terminals, "terminals", "terminal";
    Baseline, baselines, "baselines", "baseline";
    ChangeOrder, change_orders, "change-orders", "change order";
    Offer, offers, "offers", "offer";
    Attachment, attachments, "attachments", "attachment";
}

impl Kind {
    /// The kinds that every structure has, and that make up the bulk of one.
    pub fn is_core(self) -> bool {
        (Self::Product..=Self::Usage).contains(&self)
    }
}

impl Records {
    pub fn describe(&self, kind: Kind, id: Id) -> String {
        self.table(kind).record(id).map_or_else(|| format!("{} {id}", kind.noun()), |record| record.describe(self))
    }

    pub fn copy_from(&mut self, other: &dyn RecordSet, kind: Kind, ids: std::collections::BTreeSet<Id>) {
        for (id, record) in ids.into_iter().filter_map(|id| Some((id, other.duplicate(kind, id)?))) {
            self.table_mut(kind).put(id, record);
        }
    }

    pub fn product_of(&self, definition_id: Id) -> Option<&Product> {
        self.products.get(self.versions.get(self.definitions.get(definition_id)?.version_id)?.product_id)
    }

    /// The number of a definition's product.
    pub fn part_number(&self, definition_id: Id) -> String {
        self.product_of(definition_id)
            .map_or_else(|| format!("definition {definition_id}"), |product| product.number.clone())
    }

    /// The rule that a product breaks by having the number of another in `self`.
    pub fn rule_of_number(&self, product_id: Id, number: &str) -> &'static rules::Rule {
        let Some(product) = self.products.get(product_id).filter(|product| product.is_software()) else {
            return &rules::PRODUCT_UNIQUE;
        };
        let mut others = self
            .products
            .iter()
            .filter(|(id, other)| *id != product_id && other.number == number && other.namespace == product.namespace);
        if others.any(|(_, other)| other.is_software()) { &rules::SOFTWARE_UNIQUE } else { &rules::PRODUCT_UNIQUE }
    }

    pub fn product_number(&self, product_id: Id) -> String {
        self.products.get(product_id).map_or_else(|| format!("product {product_id}"), |product| product.number.clone())
    }
}
