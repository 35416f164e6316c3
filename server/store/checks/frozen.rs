//! What a transaction did to released and obsolete versions. Each query gives the versions that it touched so.
//!
//! They compare the transaction's rows with those that they replaced. `{txn}` stands for its number, and `$1` to `$3`
//! are the versions, definitions and usages that its rows refer to as their owners.

use crate::model::Kind;

/// Whether the version `v` was past draft before this transaction. Under the commit lock, one that it did not write
/// has the state that every other committed.
pub const WAS_FROZEN: &str = "coalesce(
    (SELECT state FROM history.versions WHERE id = v.id AND ended_txn = {txn}),
    CASE WHEN v.txn = {txn} THEN 'draft' ELSE v.state END) <> 'draft'";

pub struct Touch {
    /// It can happen only by a write to one of these.
    pub kinds: &'static [Kind],
    /// Whether that must be an update or a deletion.
    pub needs_alteration: bool,
    /// How a version's answers depend on it, where that is not plain.
    pub how: Option<&'static str>,
    pub query: &'static str,
}

pub const MOVING_BACK: Touch = Touch { kinds: &[Kind::Version], needs_alteration: true, how: None, query: MOVED_BACK };

/// What nobody may do, since it would change what a released version counts.
pub const FORBIDDEN: &[Touch] = &[
    Touch {
        kinds: &[Kind::Definition, Kind::Usage, Kind::Substitute, Kind::DefinitionRelationship],
        needs_alteration: false,
        how: None,
        query: REWRITTEN,
    },
    MOVING_BACK,
    Touch {
        kinds: &[Kind::Product],
        needs_alteration: true,
        how: Some("its product's unit and kind, and the entries in `equals`"),
        query: PRODUCT_REDEFINED,
    },
    Touch { kinds: &[Kind::Attachment], needs_alteration: false, how: Some("its files"), query: FILE_WRITTEN },
    Touch {
        kinds: &[Kind::MakeFromGroup],
        needs_alteration: false,
        how: Some("its make-from groups"),
        query: REGROUPED,
    },
    Touch {
        kinds: &[Kind::Feature],
        needs_alteration: true,
        how: Some("the features in its conditions"),
        query: FEATURE_REDEFINED,
    },
    Touch {
        kinds: &[Kind::ConfigurationItem, Kind::FeatureAssociation],
        needs_alteration: true,
        how: Some("the concept and the features of the items that it is a design of"),
        query: ITEM_REDEFINED,
    },
];

/// What needs a releaser under change control. It changes what a question means, or what a line shows.
pub const CONTROLLED: &[Touch] = &[
    Touch {
        kinds: &[Kind::Effectivity],
        needs_alteration: false,
        how: Some("its effectivities"),
        query: EFFECTIVITY_WRITTEN,
    },
    Touch { kinds: &[Kind::Product], needs_alteration: true, how: Some("its number and namespace"), query: RENUMBERED },
    Touch {
        kinds: &[Kind::Version, Kind::Product],
        needs_alteration: true,
        how: Some("its `make_or_buy` or its product's `equals`"),
        query: RESOURCED,
    },
    Touch { kinds: &[Kind::Alternate], needs_alteration: false, how: Some("its alternates"), query: ALTERNATE_WRITTEN },
    Touch {
        kinds: &[Kind::ConfigurationDesign, Kind::ConfigurationItem],
        needs_alteration: false,
        how: Some("the configurations that choose or limit it"),
        query: CONFIGURATION_WRITTEN,
    },
    Touch {
        kinds: &[Kind::ConfigurationDesign],
        needs_alteration: false,
        how: Some("the configurations that choose a draft in its place"),
        query: DRAFT_DESIGNED,
    },
    Touch {
        kinds: &[Kind::Feature, Kind::FeatureAssociation],
        needs_alteration: false,
        how: Some("the numbers and concepts of the features in its conditions"),
        query: FEATURE_RENAMED,
    },
];

/// The versions whose content was written: by what the new rows refer to, and by what the old rows did.
const REWRITTEN: &str = "
    WITH usage(id) AS (SELECT unnest($3::bigint[]) UNION SELECT base_id FROM history.substitutes WHERE ended_txn = {txn}),
    definition(id) AS (
        SELECT unnest($2::bigint[])
        UNION SELECT parent_id FROM history.usages WHERE ended_txn = {txn}
        UNION SELECT parent_id FROM usages WHERE id = ANY(ARRAY(SELECT id FROM usage))
        UNION SELECT related_id FROM definition_relationships WHERE txn = {txn} AND is_definition_usage
        UNION SELECT related_id FROM history.definition_relationships WHERE ended_txn = {txn} AND is_definition_usage)
    SELECT v.id FROM versions v WHERE v.id = ANY(ARRAY(
        SELECT unnest($1::bigint[])
        UNION SELECT version_id FROM history.definitions WHERE ended_txn = {txn}
        UNION SELECT version_id FROM definitions WHERE id = ANY(ARRAY(SELECT id FROM definition)))) AND {was_frozen}";

/// A version may only move on from draft to released to obsolete, and once past draft keeps its identity.
const MOVED_BACK: &str = "
    SELECT old.id FROM history.versions old LEFT JOIN versions v USING (id)
    WHERE ended_txn = {txn} AND old.state <> 'draft' AND NOT coalesce(
        (v.product_id, v.revision) = (old.product_id, old.revision) AND v.state IN (old.state, 'obsolete'), false)";

/// A product's unit says what its children are per, and its kind in which answers it is listed.
const PRODUCT_REDEFINED: &str = "
    SELECT v.id FROM history.products old JOIN products p USING (id) JOIN versions v ON v.product_id = p.id
    WHERE ended_txn = {txn} AND ((p.unit, p.kind) <> (old.unit, old.kind) OR NOT p.equals @> old.equals) AND {was_frozen}";

const FILE_WRITTEN: &str = "
    SELECT v.id FROM versions v WHERE {was_frozen} AND v.id IN (
        SELECT version_id FROM attachments WHERE txn = {txn} UNION SELECT version_id FROM history.attachments WHERE ended_txn = {txn})";

/// Both change what `/order` lists.
const RESOURCED: &str = "
    SELECT v.id FROM history.versions old JOIN versions v USING (id)
    WHERE ended_txn = {txn} AND v.make_or_buy <> old.make_or_buy AND {was_frozen}
    UNION SELECT v.id FROM history.products old JOIN products p USING (id) JOIN versions v ON v.product_id = p.id
    WHERE ended_txn = {txn} AND p.equals <> old.equals AND {was_frozen}";

/// A group with a draft among its members is still that draft's, or a new revision could not leave it.
const REGROUPED: &str = "
    WITH now AS (SELECT id, member_ids FROM make_from_groups WHERE txn = {txn}),
    old AS (SELECT id, member_ids FROM history.make_from_groups WHERE ended_txn = {txn})
    SELECT min(v.id) FROM ((TABLE now EXCEPT TABLE old) UNION (TABLE old EXCEPT TABLE now)) written
    CROSS JOIN LATERAL unnest(member_ids) member(id)
    LEFT JOIN usages u ON u.id = member.id LEFT JOIN definitions d ON d.id = u.parent_id LEFT JOIN versions v ON v.id = d.version_id
    GROUP BY written.id, member_ids HAVING bool_and(v.id IS NOT NULL AND {was_frozen})";

/// The versions with a usage whose condition rests on one of some features, directly or through others.
macro_rules! resting_on {
    ($features:literal) => {
        concat!(
            "WITH RECURSIVE resting(id) AS (", $features, "
                UNION SELECT owner_id FROM resting JOIN features_condition ON target_id = resting.id)
            SELECT DISTINCT v.id FROM resting JOIN usages_condition ON target_id = resting.id JOIN usages u ON u.id = owner_id
            JOIN definitions d ON d.id = u.parent_id JOIN versions v ON v.id = d.version_id WHERE {was_frozen}"
        )
    };
}

const FEATURE_REDEFINED: &str = resting_on!(
    "SELECT id FROM history.features old JOIN features f USING (id)
    WHERE ended_txn = {txn} AND f.condition IS DISTINCT FROM old.condition"
);

const FEATURE_RENAMED: &str = resting_on!(
    "SELECT id FROM history.features old JOIN features f USING (id)
    WHERE ended_txn = {txn} AND (f.number, f.namespace) <> (old.number, old.namespace)
    UNION SELECT feature_id FROM feature_associations WHERE txn = {txn}
    UNION SELECT feature_id FROM history.feature_associations WHERE ended_txn = {txn}"
);

const ITEM_REDEFINED: &str = "
    WITH item(id) AS (
        SELECT id FROM history.configuration_items old JOIN configuration_items i USING (id)
        WHERE ended_txn = {txn} AND (i.concept_id, i.feature_association_ids) <> (old.concept_id, old.feature_association_ids)
        UNION SELECT owner_id FROM history.feature_associations old JOIN feature_associations a USING (id)
        JOIN configuration_items_feature_association_ids ON target_id = a.id
        WHERE ended_txn = {txn} AND a.feature_id <> old.feature_id),
    design AS (
        SELECT configuration_item_id, definition_id, version_id FROM configuration_designs
        WHERE NOT only_carries_effectivities AND txn <> {txn}
        UNION SELECT configuration_item_id, definition_id, version_id FROM history.configuration_designs
        WHERE NOT only_carries_effectivities AND ended_txn = {txn})
    SELECT DISTINCT v.id FROM item JOIN design ON configuration_item_id = item.id LEFT JOIN definitions d ON d.id = definition_id
    JOIN versions v ON v.id = coalesce(design.version_id, d.version_id) WHERE {was_frozen}";

const EFFECTIVITY_WRITTEN: &str = "
    SELECT DISTINCT v.id FROM (
        SELECT usage_id FROM effectivities WHERE txn = {txn}
        UNION SELECT usage_id FROM history.effectivities WHERE ended_txn = {txn}) written
    JOIN usages u ON u.id = usage_id JOIN definitions d ON d.id = u.parent_id JOIN versions v ON v.id = d.version_id
    WHERE {was_frozen}";

const RENUMBERED: &str = "
    SELECT v.id FROM history.products old JOIN products p USING (id) JOIN versions v ON v.product_id = p.id
    WHERE ended_txn = {txn} AND (p.number, p.namespace) <> (old.number, old.namespace) AND {was_frozen}";

const ALTERNATE_WRITTEN: &str = "
    SELECT v.id FROM versions v WHERE {was_frozen} AND product_id IN (
        SELECT base_id FROM alternates WHERE txn = {txn} UNION SELECT base_id FROM history.alternates WHERE ended_txn = {txn})";

const CONFIGURATION_WRITTEN: &str = "
    WITH design AS (
        SELECT id, definition_id, version_id FROM configuration_designs
        WHERE txn = {txn} OR configuration_item_id IN (
            SELECT id FROM history.configuration_items old JOIN configuration_items i USING (id)
            WHERE ended_txn = {txn} AND (i.number, i.concept_id, i.feature_association_ids)
                <> (old.number, old.concept_id, old.feature_association_ids))
        UNION SELECT id, definition_id, version_id FROM history.configuration_designs WHERE ended_txn = {txn})
    SELECT v.id FROM versions v WHERE {was_frozen} AND v.id IN (
        SELECT coalesce(design.version_id, d.version_id) FROM design LEFT JOIN definitions d ON d.id = definition_id
        UNION SELECT d.version_id FROM design JOIN effectivities e ON e.configuration_design_id = design.id
        JOIN usages u ON u.id = e.usage_id JOIN definitions d ON d.id = u.parent_id)";

/// An item that is designed as a draft, and as no version of that product that is past draft, gets the draft.
const DRAFT_DESIGNED: &str = "
    WITH design AS NOT MATERIALIZED (
        SELECT c.txn, configuration_item_id AS item_id, own.product_id, own.state FROM configuration_designs c
        LEFT JOIN definitions d ON d.id = definition_id JOIN versions own ON own.id = coalesce(c.version_id, d.version_id)
        WHERE NOT only_carries_effectivities)
    SELECT v.id FROM design new JOIN versions v USING (product_id)
    WHERE new.txn = {txn} AND new.state = 'draft' AND {was_frozen} AND NOT EXISTS (
        SELECT FROM design old WHERE (old.item_id, old.product_id) = (new.item_id, new.product_id) AND old.state <> 'draft')";
