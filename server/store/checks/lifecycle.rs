//! The rules of released and obsolete versions. They compare a transaction's rows with what they replaced.

use sqlx::Row;

use crate::model::rules::{OBSOLETE_UNUSED, RELEASE_COMPLETE, RELEASED_FROZEN};
use crate::model::{Breach, Id, Kind, MAX_LISTED};
use crate::store::{Result, Write, sql};

/// Under the commit lock, a version that this transaction did not write has the state that every other committed.
const WAS_FROZEN: &str = "coalesce(
    (SELECT state FROM history.versions WHERE id = v.id AND ended_txn = {txn}),
    CASE WHEN v.txn = {txn} THEN 'draft' ELSE v.state END) <> 'draft'";

/// The versions whose content was written: by what the new rows refer to, and by what the old rows did.
const REWRITTEN: &str = "
    WITH usage(id) AS (SELECT unnest($3::bigint[]) UNION SELECT base_id FROM history.substitutes WHERE ended_txn = {txn}),
    definition(id) AS (
        SELECT unnest($2::bigint[])
        UNION SELECT parent_id FROM history.usages WHERE ended_txn = {txn}
        UNION SELECT parent_id FROM usages WHERE id = ANY(ARRAY(SELECT id FROM usage))
        UNION SELECT related_id FROM (
            SELECT related_id, name FROM definition_relationships WHERE txn = {txn}
            UNION ALL SELECT related_id, name FROM history.definition_relationships WHERE ended_txn = {txn}) link
        WHERE lower(trim(name)) = 'definition usage')
    SELECT v.id FROM versions v WHERE v.id = ANY(ARRAY(
        SELECT unnest($1::bigint[])
        UNION SELECT version_id FROM history.definitions WHERE ended_txn = {txn}
        UNION SELECT version_id FROM definitions WHERE id = ANY(ARRAY(SELECT id FROM definition)))) AND {was_frozen}";

/// A version may only move on from draft to released to obsolete, and once past draft keeps its identity.
const MOVED_BACK: &str = "
    SELECT old.id FROM history.versions old LEFT JOIN versions v USING (id)
    WHERE ended_txn = {txn} AND old.state <> 'draft' AND NOT coalesce(
        (v.product_id, v.revision) = (old.product_id, old.revision) AND v.state IN (old.state, 'obsolete'), false)";

/// A product's unit says what its children are per, so it is part of every version's quantities.
const UNIT_CHANGED: &str = "
    SELECT v.id FROM history.products old JOIN products p USING (id) JOIN versions v ON v.product_id = p.id
    WHERE ended_txn = {txn} AND p.unit <> old.unit AND {was_frozen}";

/// The children that stand in the way, once each.
const UNRELEASED: &str = "
    SELECT DISTINCT ON (used.id) u.id FROM versions v
    JOIN definitions parent ON parent.version_id = v.id JOIN usages u ON u.parent_id = parent.id
    JOIN definitions child ON child.id = u.child_id JOIN versions used ON used.id = child.version_id
    WHERE v.txn = {txn} AND v.state = 'released' AND used.state <> 'released' AND NOT {was_frozen}";

/// A successor may keep what another version of its product already uses, or nobody could revise it to get rid of it.
const OBSOLETE_USED: &str = "
    SELECT u.id FROM definitions child JOIN versions used ON used.id = child.version_id
    CROSS JOIN LATERAL (SELECT * FROM usages WHERE child_id = child.id AND txn = {txn} AND used.state = 'obsolete' OFFSET 0) u
    JOIN definitions parent ON parent.id = u.parent_id JOIN versions v ON v.id = parent.version_id
    WHERE child.id = ANY($4) AND used.state = 'obsolete'
    AND NOT EXISTS (SELECT FROM history.usages old WHERE old.id = u.id AND ended_txn = {txn} AND (old.parent_id, old.child_id) = (u.parent_id, u.child_id))
    AND NOT (v.id = ANY($5) AND EXISTS (
        SELECT FROM usages other JOIN definitions d ON d.id = other.parent_id JOIN versions sibling ON sibling.id = d.version_id
        WHERE other.child_id = child.id AND other.txn <> {txn} AND sibling.product_id = v.product_id))";

pub async fn run(write: &mut Write) -> Result<Vec<Breach>> {
    let touches = |kinds: &[Kind]| kinds.iter().any(|kind| write.touched.contains(kind));
    let referred = |kind, field| write.referred(kind, field);
    let content = [Kind::Definition, Kind::Usage, Kind::Substitute, Kind::DefinitionRelationship];
    let queries: Vec<_> = [
        (touches(&content), &RELEASED_FROZEN, Kind::Version, REWRITTEN),
        (write.altered.contains(&Kind::Version), &RELEASED_FROZEN, Kind::Version, MOVED_BACK),
        (write.altered.contains(&Kind::Product), &RELEASED_FROZEN, Kind::Version, UNIT_CHANGED),
        (write.may_have_released, &RELEASE_COMPLETE, Kind::Usage, UNRELEASED),
        (!referred(Kind::Usage, "child_id").is_empty(), &OBSOLETE_UNUSED, Kind::Usage, OBSOLETE_USED),
    ]
    .into_iter()
    .filter(|(is_needed, ..)| *is_needed)
    .collect();
    let lists: [Vec<Id>; 5] = [
        referred(Kind::Definition, "version_id"),
        referred(Kind::Usage, "parent_id"),
        referred(Kind::Substitute, "base_id"),
        referred(Kind::Usage, "child_id"),
        write.successors.clone(),
    ];
    let mut breaches = Vec::new();
    for (_, rule, kind, text) in queries {
        let text =
            format!("{text} LIMIT {MAX_LISTED}").replace("{was_frozen}", WAS_FROZEN).replace("{txn}", "current_txn()");
        let rows = lists.iter().fold(sql(text), |query, ids| query.bind(ids)).fetch_all(write.connection()).await?;
        breaches.extend(rows.iter().map(|row| Breach::new(rule, kind, row.get(0))));
    }
    Ok(breaches)
}
