//! The rules of released and obsolete versions.

use super::frozen::{CONTROLLED, FORBIDDEN, MOVING_BACK, Touch, WAS_FROZEN};
use crate::model::rules::{OBSOLETE_UNUSED, RELEASE_COMPLETE, RELEASED_FROZEN};
use crate::model::{Breach, Id, Kind, MAX_LISTED, Records};
use crate::store::{Change, Error, Result, Write, sql};

/// The children that stand in the way, once each.
const UNRELEASED: &str = "
    SELECT DISTINCT ON (used.id) u.id FROM versions v
    JOIN definitions parent ON parent.version_id = v.id JOIN usages u ON u.parent_id = parent.id
    JOIN definitions child ON child.id = u.child_id JOIN versions used ON used.id = child.version_id
    WHERE v.txn = {txn} AND v.state = 'released' AND used.state <> 'released' AND NOT {was_frozen}";

/// The same, among the usages for which the changes after `{checked}` may have made it so.
const UNRELEASED_SINCE: &str = "
    WITH later(txns) AS (SELECT ARRAY(SELECT txn FROM changes WHERE number > {checked})),
    moved(id) AS (
        SELECT id FROM definitions WHERE txn = ANY((TABLE later)::bigint[])
        UNION SELECT id FROM definitions WHERE version_id = ANY(ARRAY(SELECT id FROM versions WHERE txn = ANY((TABLE later)::bigint[])))),
    suspect(id) AS (
        SELECT id FROM usages WHERE txn = ANY((TABLE later)::bigint[])
        UNION SELECT id FROM usages WHERE parent_id = ANY(ARRAY(TABLE moved))
        UNION SELECT id FROM usages WHERE child_id = ANY(ARRAY(TABLE moved)))
    SELECT DISTINCT ON (used_id) found.id FROM suspect, LATERAL (
        SELECT u.id, used.id AS used_id FROM usages u
        JOIN definitions parent ON parent.id = u.parent_id JOIN versions v ON v.id = parent.version_id
        JOIN definitions child ON child.id = u.child_id JOIN versions used ON used.id = child.version_id
        WHERE u.id = suspect.id AND v.txn = {txn} AND v.state = 'released' AND used.state <> 'released' AND NOT {was_frozen}
        OFFSET 0) found";

/// The same for the definitions that hold the children of its occurrences.
const UNRELEASED_HOLDERS: &str = "
    SELECT DISTINCT ON (used.id) link.id FROM definition_relationships link
    JOIN definitions occurrence ON occurrence.id = link.related_id JOIN versions v ON v.id = occurrence.version_id
    JOIN definitions holder ON holder.id = link.relating_id JOIN versions used ON used.id = holder.version_id
    WHERE is_definition_usage AND v.txn = {txn} AND v.state = 'released' AND used.state <> 'released' AND NOT {was_frozen}";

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

/// The checks whose time grows with a release, made before the commit lock is taken. Gives the newest change before
/// them, if they hold.
pub async fn run_ahead(write: &mut Write) -> Result<Option<Change>> {
    let newest = write.newest_change().await?;
    let do_hold = touched(write, &MOVING_BACK).await?.is_empty() && ids(write, UNRELEASED).await?.is_empty();
    Ok(do_hold.then_some(newest))
}

pub async fn run(write: &mut Write) -> Result<Vec<Breach>> {
    let (mut breaches, checked) = (Vec::new(), write.checked_ahead);
    let unreleased =
        checked.map_or(UNRELEASED.to_owned(), |change| UNRELEASED_SINCE.replace("{checked}", &change.to_string()));
    // Whether a version moved back rests only on rows that this transaction has locked.
    for touch in FORBIDDEN.iter().filter(|touch| checked.is_none() || touch.query != MOVING_BACK.query) {
        let detail = touch.how.map(|how| format!("it is past draft, which freezes {how}"));
        let breach = |id| Breach { detail: detail.clone(), ..Breach::new(&RELEASED_FROZEN, Kind::Version, id) };
        breaches.extend(touched(write, touch).await?.into_iter().map(breach));
    }
    let uses_anything = !write.referred(Kind::Usage, "child_id").is_empty();
    for (is_needed, rule, kind, query) in [
        (write.may_have_released, &RELEASE_COMPLETE, Kind::Usage, &*unreleased),
        (write.may_have_released, &RELEASE_COMPLETE, Kind::DefinitionRelationship, UNRELEASED_HOLDERS),
        (uses_anything, &OBSOLETE_UNUSED, Kind::Usage, OBSOLETE_USED),
    ] {
        if is_needed {
            breaches.extend(ids(write, query).await?.into_iter().map(|id| Breach::new(rule, kind, id)));
        }
    }
    Ok(breaches)
}

/// Refuses what alters a released answer, for a writer who under change control may not.
pub async fn refuse_controlled(write: &mut Write) -> Result<()> {
    let refuse = |what: String| Err(Error::Forbidden(format!("Under change control, {what} needs the role releaser.")));
    if write.altered.contains(&Kind::Baseline) {
        let lost = "SELECT id FROM history.baselines old WHERE ended_txn = {txn}
            AND NOT EXISTS (SELECT FROM baselines WHERE (id, name) = (old.id, old.name))";
        if !ids(write, lost).await?.is_empty() {
            return refuse("deleting or renaming a baseline".to_owned());
        }
    }
    for touch in CONTROLLED {
        if let Some(&id) = touched(write, touch).await?.first() {
            let mut records = Records::default();
            write.load_by(Kind::Version, "id", &[id], &mut records).await?;
            write.load_references(&mut records).await?;
            let version = records.describe(Kind::Version, id);
            return refuse(format!("{version} is past draft, so a change to {}", touch.how.unwrap_or("it")));
        }
    }
    Ok(())
}

async fn touched(write: &mut Write, touch: &Touch) -> Result<Vec<Id>> {
    let written = if touch.needs_alteration { &write.altered } else { &write.touched };
    if touch.kinds.iter().any(|kind| written.contains(kind)) { ids(write, touch.query).await } else { Ok(Vec::new()) }
}

async fn ids(write: &mut Write, query: &str) -> Result<Vec<Id>> {
    let lists: [Vec<Id>; 5] = [
        write.referred(Kind::Definition, "version_id"),
        write.referred(Kind::Usage, "parent_id"),
        write.referred(Kind::Substitute, "base_id"),
        write.referred(Kind::Usage, "child_id"),
        write.successors.clone(),
    ];
    let text =
        format!("{query} LIMIT {MAX_LISTED}").replace("{was_frozen}", WAS_FROZEN).replace("{txn}", "current_txn()");
    write.ids(lists.iter().fold(sql(text), |query, ids| query.bind(ids))).await
}
