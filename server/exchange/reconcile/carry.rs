//! A file that knows no effectivity must not strip it from the usages that it succeeds: they would apply always.

use std::hash::Hash;

use foldhash::HashMap;

use super::content::Stated;
use super::matching::Matching;
use crate::exchange::revision::Carrier;
use crate::exchange::{Additions, Rejection};
use crate::model::{Field, Id, Kind, Records, Usage, UsageKind};

/// A stored usage whose limits go to a usage of the file.
pub struct Succession {
    stored_id: Id,
    file_id: Id,
    /// The stored version and the file's, if a version is added.
    versions: Option<(Id, Id)>,
}

#[derive(Clone, Copy)]
struct Candidate<'r> {
    id: Id,
    usage: &'r Usage,
    part: &'r str,
}

fn candidates<'r>(records: &'r Records, ids: impl Iterator<Item = Id>) -> Vec<Candidate<'r>> {
    let candidate = |id| {
        records
            .usages
            .get(id)
            .and_then(|usage| Some(Candidate { id, usage, part: &records.product_of(usage.child_id)?.number }))
    };
    ids.filter_map(candidate).collect()
}

/// Pairs those of one key when there are as many on each side and it does not matter which is which.
fn pair_by<'r, K: Hash + Eq>(
    [old, new]: [&mut Vec<Candidate<'r>>; 2],
    limits: &impl Fn(Id) -> Vec<String>,
    pairs: &mut Vec<(Id, Id)>,
    key: impl Fn(&Candidate<'r>) -> Option<K>,
) {
    let mut groups: HashMap<(UsageKind, K), [Vec<Id>; 2]> = HashMap::default();
    for (side, candidates) in [&*old, &*new].into_iter().enumerate() {
        for (candidate, key) in candidates.iter().filter_map(|each| Some((each, key(each)?))) {
            groups.entry((candidate.usage.kind, key)).or_default()[side].push(candidate.id);
        }
    }
    let is_clear =
        |[old, new]: &[Vec<Id>; 2]| old.len() == new.len() && old.iter().all(|id| limits(*id) == limits(old[0]));
    let found: HashMap<Id, Id> =
        groups.into_values().filter(is_clear).flat_map(|[old, new]| old.into_iter().zip(new)).collect();
    let taken: foldhash::HashSet<Id> = found.values().copied().collect();
    old.retain(|each| !found.contains_key(&each.id));
    new.retain(|each| !taken.contains(&each.id));
    pairs.extend(found);
}

/// Which of the `new` usages of the file succeed those of the `old` stored ones that have limits to hand on.
pub fn successions(
    matching: &Matching<'_>,
    old: Vec<Id>,
    new: Vec<Id>,
    versions: Option<(Id, Id)>,
) -> Result<Vec<Succession>, Rejection> {
    let (file, stored) = (matching.file.records, matching.stored.records);
    let limits = |id| matching.stored.unstated_limits(id);
    if old.iter().all(|id| limits(*id).is_empty()) {
        return Ok(Vec::new());
    }
    let (mut old, mut new, mut pairs) =
        (candidates(stored, old.into_iter()), candidates(file, new.into_iter()), Vec::new());
    pair_by([&mut old, &mut new], &limits, &mut pairs, |each| {
        Some((each.part, each.usage.reference_designator.as_ref()?))
    });
    pair_by([&mut old, &mut new], &limits, &mut pairs, |each| {
        Some((each.part, &each.usage.reference_designator, &each.usage.number))
    });
    pair_by([&mut old, &mut new], &limits, &mut pairs, |each| Some(each.part));
    pair_by([&mut old, &mut new], &limits, &mut pairs, |each| each.usage.reference_designator.as_ref());

    // One with no possible successor was simply taken out.
    let may_succeed = |old: &Candidate<'_>, new: &Candidate<'_>| {
        old.part == new.part
            || (old.usage.reference_designator.is_some()
                && old.usage.reference_designator == new.usage.reference_designator)
    };
    if let Some(unclear) =
        old.iter().find(|each| !limits(each.id).is_empty() && new.iter().any(|new| may_succeed(each, new)))
    {
        let message = format!(
            "The stored {} applies only for {}, and it is not clear which usage of the file succeeds it. \
             Give both the same designator, or state the effectivities in the file.",
            stored.describe(Kind::Usage, unclear.id),
            limits(unclear.id).join("; "),
        );
        return Err(Rejection::Unreadable { code: "effectivity_not_carried", message });
    }
    pairs.retain(|(id, _)| !limits(*id).is_empty());
    pairs.sort_unstable();
    Ok(pairs.into_iter().map(|(stored_id, file_id)| Succession { stored_id, file_id, versions }).collect())
}

/// `stored` is as it was before anything was removed from it.
pub fn hand_on(successions: &[Succession], stated: Stated, stored: &Records, additions: &mut Additions) {
    for Succession { stored_id, file_id, .. } in successions.iter().filter(|_| !stated.conditions) {
        let mut condition = stored.usages.get(*stored_id).and_then(|old| old.condition.clone());
        Field::Condition(&mut condition).references(|kind, id| *id = additions.stand_in_for(kind, *id));
        if let Some(new) = additions.records.usages.get_mut(*file_id) {
            new.condition = condition;
        }
    }
    let by_usage: HashMap<Id, &Succession> =
        successions.iter().filter(|_| !stated.effectivities).map(|each| (each.stored_id, each)).collect();
    let mut carrier = Carrier::new(additions, stored);
    for (effectivity, succession) in
        stored.effectivities.iter().filter_map(|(_, each)| Some((each, by_usage.get(&each.usage_id)?)))
    {
        let design = match succession.versions {
            Some((old, new)) => carrier.design_for(effectivity, old, new),
            None => carrier.same_design(effectivity),
        };
        carrier.add(effectivity, succession.file_id, design);
    }
}
