//! The rules of concepts and configurations.

use super::{Check, On};
use crate::model::rules::{EFFECTIVITY_IN_DESIGN, ITEM_OWN_CONCEPT, ITEM_UNIQUE};
use crate::model::{Breach, Kind, Records, condition_cycles};
use crate::store::{Result, Write};
use crate::variants::check_items;

/// Whatever lay below a usage that was moved or deleted, or below a definition that changed its version, may
/// no longer lie below its design.
const CUT_OFF: &str = "
    WITH RECURSIVE below(id) AS (
        SELECT id FROM (
            SELECT old.child_id FROM history.usages old WHERE ended_txn = {txn} AND NOT EXISTS (
                SELECT FROM usages now WHERE now.id = old.id AND now.parent_id = old.parent_id AND now.child_id = old.child_id)
            UNION
            SELECT old.id FROM history.definitions old JOIN definitions now USING (id)
            WHERE ended_txn = {txn} AND now.version_id <> old.version_id) moved(id)
        WHERE EXISTS (SELECT FROM effectivities WHERE configuration_design_id IS NOT NULL)
        UNION
        SELECT child_id FROM below, LATERAL (SELECT child_id FROM usages WHERE parent_id = below.id OFFSET 0) u)
    SELECT e.id FROM below, LATERAL (
        SELECT e.id FROM usages u JOIN effectivities e ON e.usage_id = u.id WHERE u.parent_id = below.id OFFSET 0) e";

pub static CHECKS: &[Check] = &[
    Check {
        kind: Kind::ConfigurationItem,
        only: "true",
        watches: &["concept_id", "feature_association_ids"],
        also: &[],
        joins: "JOIN concepts concept ON concept.id = r.concept_id",
        rules: &[
            (
                &ITEM_UNIQUE,
                "NOT EXISTS (SELECT FROM configuration_items other JOIN concepts c ON c.id = other.concept_id
                    WHERE other.number = r.number AND other.id <> r.id AND c.namespace = concept.namespace)",
            ),
            (
                &ITEM_OWN_CONCEPT,
                "NOT EXISTS (SELECT FROM feature_associations WHERE id = ANY(r.feature_association_ids) AND concept_id <> r.concept_id)",
            ),
        ],
    },
    Check {
        kind: Kind::Effectivity,
        only: "r.configuration_design_id IS NOT NULL",
        watches: &["usage_id", "configuration_design_id"],
        also: &[(&[Kind::Usage, Kind::Definition], On::Alteration, CUT_OFF)],
        joins: "JOIN usages u ON u.id = r.usage_id JOIN configuration_designs design ON design.id = r.configuration_design_id",
        rules: &[(
            &EFFECTIVITY_IN_DESIGN,
            "EXISTS (
                WITH RECURSIVE above(id) AS (
                    SELECT u.parent_id
                    UNION SELECT parent_id FROM above, LATERAL (SELECT parent_id FROM usages WHERE child_id = above.id OFFSET 0) up)
                SELECT FROM above
                WHERE id = design.definition_id OR (SELECT version_id FROM definitions WHERE id = above.id) = design.version_id)",
        )],
    },
];

/// The two rules that need conditions followed: the rows are read under the lock and judged in memory.
pub async fn conditions(write: &mut Write) -> Result<Vec<Breach>> {
    let mut records = Records::default();
    if write.touched.contains(&Kind::Feature) {
        let written =
            write.select(Kind::Feature, "txn = $1 AND condition IS NOT NULL").persistent(false).bind(write.txn);
        write.load(Kind::Feature, written, &mut records).await?;
        write.load_references(&mut records).await?;
    }
    let cycles = condition_cycles(&records);
    let is_feature_altered = write.altered.contains(&Kind::Feature);
    if !cycles.is_empty()
        || !(is_feature_altered
            || [Kind::FeatureAssociation, Kind::ConfigurationItem].iter().any(|kind| write.touched.contains(kind)))
    {
        return Ok(cycles);
    }
    let suspects = "cardinality(feature_association_ids) > 0
        AND ($2 OR txn = $1 OR concept_id IN (SELECT concept_id FROM feature_associations WHERE txn = $1))";
    let suspects =
        write.select(Kind::ConfigurationItem, suspects).persistent(false).bind(write.txn).bind(is_feature_altered);
    write.load(Kind::ConfigurationItem, suspects, &mut records).await?;
    let concepts: Vec<_> = records.configuration_items.iter().map(|(_, item)| item.concept_id).collect();
    write.load_concepts(&concepts, &mut records).await?;
    Ok(check_items(&records))
}
