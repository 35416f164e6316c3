//! The catalogue of rules. A database constraint that enforces one is named after its id.

use serde::Serialize;
use utoipa::ToSchema;

#[derive(Debug, Clone, PartialEq, Eq, Hash, Serialize, ToSchema)]
pub struct Rule {
    /// `entity.LABEL` as in the standard; Tenon's own begin with `tenon.`.
    pub id: &'static str,
    pub source: &'static str,
    pub text: &'static str,
    /// Whether breaking it is a clash with stored data (409), and not a fault of the request alone (422).
    #[serde(skip)]
    pub is_conflict: bool,
}

pub fn find(id: &str) -> Option<&'static Rule> {
    ALL.iter().copied().find(|rule| rule.id == id)
}

const CONFLICT: bool = true;
const INVALID: bool = false;

const PART_21: &str = "ISO 10303-21";
const PART_41: &str = "ISO 10303-41";
const STRUCTURE: &str = "ISO 10303-44 clause 4";
const CONCEPT: &str = "ISO 10303-44 clause 5";
const CONFIGURATION: &str = "ISO 10303-44 clause 6";
const REPLACEMENT: &str = "ISO/TS 10303-1046";
const SOFTWARE: &str = "ISO/TS 10303-1746";
const FEATURES: &str = "ISO/TS 10303-1102";
const PACKAGES: &str = "ISO/TS 10303-1601";
const TENON: &str = "Tenon";

macro_rules! catalogue {
    ($($name:ident, $id:literal, $source:ident, $class:ident, $text:literal;)*) => {
        $(pub static $name: Rule = Rule { id: $id, source: $source, text: $text, is_conflict: $class };)*
        pub static ALL: &[&Rule] = &[$(&$name),*];
    };
}

catalogue! {
    SYNTAX, "tenon.part21_syntax", PART_21, INVALID,
        "A file follows the syntax of Part 21.";
    REFERENCE, "tenon.reference", TENON, INVALID,
        "A mandatory reference is given, and names an existing record of the right type.";
    VALUE, "tenon.value", TENON, INVALID,
        "A value has the type of its attribute and is within the stated limits.";
    ENTITY_FORM, "tenon.entity_form", TENON, INVALID,
        "An instance in a file has the form of its entity: no two subtypes that exclude each other, no empty set, \
         and no member twice.";
    PRODUCT_UNIQUE, "product.UR1", PART_41, CONFLICT,
        "A product's number is unique in its namespace.";
    REVISION_UNIQUE, "product_definition_formation.UR1", PART_41, CONFLICT,
        "A revision is unique in its product.";
    VIEW_UNIQUE, "tenon.view_unique", TENON, CONFLICT,
        "A view is unique in its version.";
    USAGE_UNIQUE, "product_definition_usage.UR1", STRUCTURE, CONFLICT,
        "No two usages have the same number, parent and child.";
    NO_CYCLE, "product_definition_usage.WR1", STRUCTURE, INVALID,
        "No definition uses itself, directly or through usages of any kind.";
    QUANTITY_POSITIVE, "quantified_assembly_component_usage.WR1", STRUCTURE, INVALID,
        "A numeric quantity is above zero.";
    YIELD_POSITIVE, "make_from_usage_option.WR1", STRUCTURE, INVALID,
        "A numeric yield is above zero.";
    GROUP_MEMBERS, "make_from_usage_option_group.members", STRUCTURE, INVALID,
        "A make-from group has two members or more, and all are make-from usages.";
    GROUP_SAME_STOCK, "make_from_usage_option_group.WR1", STRUCTURE, INVALID,
        "All members of a make-from group are made from the same stock.";
    HIGHER_UNIQUE, "specified_higher_usage_occurrence.UR1", STRUCTURE, CONFLICT,
        "No two higher usages have the same upper usage and next usage.";
    HIGHER_NOT_OWN_UPPER, "specified_higher_usage_occurrence.WR1", STRUCTURE, INVALID,
        "A higher usage is not its own upper usage, directly or through others.";
    HIGHER_PARENT, "specified_higher_usage_occurrence.WR2", STRUCTURE, INVALID,
        "A higher usage has the same parent as its upper usage.";
    HIGHER_CHILD, "specified_higher_usage_occurrence.WR3", STRUCTURE, INVALID,
        "A higher usage has the same child as its next usage.";
    HIGHER_JOINED, "specified_higher_usage_occurrence.WR4", STRUCTURE, INVALID,
        "The upper usage's child is the next usage's parent, or exactly one definition relationship has the \
         first as related and the second as relating.";
    HIGHER_UPPER_KIND, "specified_higher_usage_occurrence.WR5", STRUCTURE, INVALID,
        "An upper usage is of kind next or higher.";
    HIGHER_NEXT_KIND, "specified_higher_usage_occurrence.next_usage", STRUCTURE, INVALID,
        "A next usage is of kind next.";
    ALTERNATE_UNIQUE, "alternate_product_relationship.UR1", STRUCTURE, CONFLICT,
        "No two alternates have the same base and alternate.";
    ALTERNATE_NOT_BASE, "alternate_product_relationship.WR1", STRUCTURE, INVALID,
        "A product is not its own alternate.";
    ALTERNATE_BASIS, "alternate_product_relationship.WR2", REPLACEMENT, INVALID,
        "An alternate states its basis.";
    ALTERNATE_SAME_KIND, "tenon.alternate_same_kind", REPLACEMENT, INVALID,
        "An alternate is of the same kind as its base: a part replaces a part, software replaces software.";
    SUBSTITUTE_UNIQUE, "assembly_component_usage_substitute.UR1", STRUCTURE, CONFLICT,
        "No two substitutes have the same base and substitute.";
    SUBSTITUTE_SAME_PARENT, "assembly_component_usage_substitute.WR1", STRUCTURE, INVALID,
        "A substitute and its base are assembly usages with the same parent.";
    SUBSTITUTE_NOT_BASE, "assembly_component_usage_substitute.WR2", STRUCTURE, INVALID,
        "A usage is not its own substitute.";
    OCCURRENCE_NOT_PARENT, "product_definition_occurrence_relationship.WR1", STRUCTURE, INVALID,
        "An occurrence is not its usage's parent.";
    OCCURRENCE_NOT_CHILD, "product_definition_occurrence_relationship.WR2", STRUCTURE, INVALID,
        "An occurrence is not its usage's child.";
    OCCURRENCE_SAME_VERSION, "product_definition_occurrence_relationship.WR3", STRUCTURE, INVALID,
        "An occurrence and its usage's child are definitions of the same version.";
    OCCURRENCE_USAGE_KIND, "product_definition_occurrence_relationship.occurrence_usage", STRUCTURE, INVALID,
        "An occurrence's usage is an assembly usage.";
    CONCEPT_UNIQUE, "product_concept.UR1", CONCEPT, CONFLICT,
        "A concept's number is unique in its namespace.";
    FEATURE_UNIQUE, "tenon.feature_unique", TENON, CONFLICT,
        "A feature's number is unique in its namespace.";
    CONDITION_ACYCLIC, "tenon.condition_acyclic", TENON, INVALID,
        "A condition does not depend on itself.";
    ITEM_UNIQUE, "tenon.configuration_item_unique", TENON, CONFLICT,
        "A configuration item's number is unique in its concept's namespace.";
    ITEM_OWN_CONCEPT, "configurable_item.concept", CONFIGURATION, INVALID,
        "An item's feature associations belong to its own concept.";
    VARIANT_VALID, "tenon.variant_valid", TENON, INVALID,
        "A configurable item's features, with all others off, satisfy its concept's rules.";
    DESIGN_UNIQUE, "configuration_design.UR1", CONFIGURATION, CONFLICT,
        "No two configuration designs have the same item and design.";
    DESIGN_ONE_NAME, "configuration_design.WR1", CONFIGURATION, INVALID,
        "A configuration design has at most one name.";
    DESIGN_ONE_DESCRIPTION, "configuration_design.WR2", CONFIGURATION, INVALID,
        "A configuration design has at most one description.";
    EFFECTIVITY_UNIQUE, "configuration_effectivity.UR1", CONFIGURATION, CONFLICT,
        "No two effectivities have the same configuration design, usage and number.";
    EFFECTIVITY_ON_USAGE, "configuration_effectivity.WR1", CONFIGURATION, INVALID,
        "An effectivity applies to a usage, not to a general relationship.";
    EFFECTIVITY_IN_DESIGN, "configuration_effectivity.IP1", CONFIGURATION, INVALID,
        "The parent of an effectivity's usage is its configuration's design, or lies below it.";
    EFFECTIVITY_RANGE, "tenon.effectivity_range", TENON, INVALID,
        "An effectivity has at most one kind of range; a start is not after its end; a lot size is above zero.";
    SOFTWARE_UNIQUE, "software.UR1", SOFTWARE, CONFLICT,
        "A software number is unique in its namespace.";
    SOFTWARE_VERSION, "software_version_constraint.WR1", SOFTWARE, INVALID,
        "A version is of its product's kind, so every version of software is a software version.";
    SOFTWARE_DEFINITION, "software_definition_constraint.WR1", SOFTWARE, INVALID,
        "A definition is of its product's kind, so every definition of software is a software definition.";
    FEATURE_MATED, "instanced_assembly_feature.WR1", FEATURES, INVALID,
        "An assembly feature is in at least one relationship; create and delete the two in one request.";
    MATE_DIFFERENT_DEFINITIONS, "instanced_assembly_feature_relationship.WR1", FEATURES, INVALID,
        "The two features of a relationship are on different definitions.";
    MATE_REPRESENTATIONS, "shape_aspect_relationship_representation_association.WR2", FEATURES, INVALID,
        "A relationship's rep_1 represents its relating feature, and rep_2 its related one.";
    PACKAGE_UNIQUE, "tenon.package_unique", TENON, CONFLICT,
        "A definition is at most one package.";
    PACKAGE_ONE_STATUS, "altered_package.WR1", PACKAGES, INVALID,
        "An altered package has a geometric status or an external one, never both and never neither.";
    PACKAGE_UNNAMED, "altered_package.WR2", PACKAGES, INVALID,
        "The definition of an altered package has no name.";
    PACKAGE_ORIGINAL, "altered_package.package_to_be_altered", PACKAGES, INVALID,
        "An altered package names its original.";
    TERMINAL_ORIGINAL, "altered_package_terminal.terminal_to_be_altered", PACKAGES, INVALID,
        "An altered terminal names its original.";
    TERMINAL_ALTERED, "altered_package_terminal.abstract", PACKAGES, INVALID,
        "An altered terminal is formed, trimmed or prepared.";
    TERMINAL_ON_ALTERED_PACKAGE, "altered_package_terminal.associated_definition", PACKAGES, INVALID,
        "An altered terminal belongs to an altered package.";
    TERMINAL_LENGTH, "length_trimmed_terminal.trimmed_length", PACKAGES, INVALID,
        "A trimmed terminal has its length.";
    TERMINAL_SPECIFICATION, "surface_prepped_terminal.surface_preparation", PACKAGES, INVALID,
        "A prepared terminal has exactly one specification.";
    ALTERATION_SOURCE, "tenon.alteration_source", TENON, INVALID,
        "A package is not derived from itself, and an original terminal is on the original package.";
    RELEASED_FROZEN, "tenon.released_frozen", TENON, CONFLICT,
        "A released or obsolete version does not change, and is not deleted; revise it to get a draft.";
    RELEASE_COMPLETE, "tenon.release_complete", TENON, CONFLICT,
        "All that a version uses is released before it, or with it.";
    OBSOLETE_UNUSED, "tenon.obsolete_unused", TENON, CONFLICT,
        "An obsolete version is not newly used.";
    REPLACEMENT_UNIT, "tenon.replacement_unit", TENON, INVALID,
        "A replacement keeps the meaning of each quantity, so a bare number needs units that convert.";
    ALLOWANCE, "tenon.allowance", TENON, INVALID,
        "Scrap is a share from 0 to below 1, and a set-up quantity is a number that is not below zero.";
    ATTACHMENT_UNIQUE, "tenon.attachment_unique", TENON, CONFLICT,
        "A file's name is unique in its version.";
    BASELINE_UNIQUE, "tenon.baseline_unique", TENON, CONFLICT,
        "A baseline's name is unique.";
    ORDER_UNIQUE, "tenon.order_unique", TENON, CONFLICT,
        "A change order's number is unique.";
    ORDER_SOUND, "tenon.order_sound", TENON, CONFLICT,
        "A change order changes something, in one clear way, and undoes no change that was released before it.";
}
