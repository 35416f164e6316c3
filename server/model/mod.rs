//! The records, their quantities and units, and the catalogue of rules.

mod assembly_features;
mod attachment;
mod baseline;
mod change_order;
mod check;
mod concepts;
mod condition;
mod cut_in;
mod designator;
mod digraph;
mod effectivity;
mod field;
mod identification;
mod kinds;
mod number;
mod offer;
mod packages;
mod packed;
mod placement;
mod quantity;
mod record;
mod record_set;
mod relationships;
pub mod rules;
mod schema;
mod search;
mod table;
mod unit;
mod usage;
mod violation;

pub use assembly_features::{AssemblyFeature, Mate, MateKind, MateRepresentation, Representation};
pub use attachment::Attachment;
pub use baseline::Baseline;
pub use change_order::{ChangeOrder, OrderState, Replacement};
pub use check::{check, condition_cycles, effectivities_outside_their_design};
pub use concepts::{
    CARRIER_NAME, Concept, ConceptRelationship, ConfigurationDesign, ConfigurationItem, Feature, FeatureAssociation,
    FeatureRelationship, ItemRelationship, PART_USAGE,
};
pub use condition::{Condition, MAX_CONDITION_NESTING, MAX_CONDITION_TERMS, Operator, Term};
pub use cut_in::CutIn;
pub use designator::is_instance_label;
pub use digraph::Digraph;
pub use effectivity::{Dates, Day, Effectivity, Lot, Serials, natural_key};
pub use field::{
    DEFAULT_TEXT_LENGTH, Encoded, Field, FieldError, MAX_IDENTIFIER_LENGTH, MAX_TEXT_LENGTH, Visit, check_property,
    check_text, tidy_identifier,
};
pub use identification::{
    DEFAULT_NAMESPACE, DEFAULT_VIEW, Definition, MakeOrBuy, Product, ProductKind, State, Version, default_namespace,
};
pub use kinds::{Kind, Records};
pub use number::{Number, Overflow};
pub use offer::{Offer, PriceBreak};
pub use packages::{GeometricStatus, Package, Terminal, TrimmedLength};
pub use packed::{PackedRecords, PackedTable, Row, Rows, UsageOutline};
pub use placement::{Placement, Vector, millimetres_in, scaled};
pub use quantity::{Measure, Properties, Property, Quantity};
pub use record::{Identity, Record, visit_words};
pub use record_set::RecordSet;
pub use relationships::{
    Alternate, DEFINITION_USAGE, DefinitionRelationship, MakeFromGroup, OccurrenceRelationship, Substitute,
};
pub use search::{Words, push_searchable};
pub use table::{AnyTable, Table, position_among};
pub use unit::{Dimension, Unit};
pub use usage::{Usage, UsageKind, usage_cycles};
pub use violation::{Breach, MAX_LISTED, Place, RecordLink, Violation};

/// The id that the database gave a record. In a file that is being read, the number of its place there.
pub type Id = i64;
