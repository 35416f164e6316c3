//! The rules of product structure.

use foldhash::{HashMap, HashSet};

use super::Findings;
use crate::model::rules::{
    ALLOWANCE, ALTERNATE_BASIS, ALTERNATE_NOT_BASE, ALTERNATE_SAME_KIND, GROUP_MEMBERS, GROUP_SAME_STOCK, HIGHER_CHILD,
    HIGHER_JOINED, HIGHER_NEXT_KIND, HIGHER_NOT_OWN_UPPER, HIGHER_PARENT, HIGHER_UNIQUE, HIGHER_UPPER_KIND,
    OCCURRENCE_NOT_CHILD, OCCURRENCE_NOT_PARENT, OCCURRENCE_SAME_VERSION, OCCURRENCE_USAGE_KIND, QUANTITY_POSITIVE,
    SUBSTITUTE_NOT_BASE, SUBSTITUTE_SAME_PARENT, YIELD_POSITIVE,
};
use crate::model::{Breach, Digraph, Id, Kind, Quantity, Records, UsageKind, usage_cycles};

pub fn check(records: &Records, found: &mut Findings) {
    let usages: Vec<_> = records.usages.iter().map(|(id, usage)| (id, usage.parent_id, usage.child_id)).collect();
    found.0.extend(usage_cycles(&usages, |_| true));
    for (id, usage) in records.usages.iter() {
        let rule = if usage.kind == UsageKind::MakeFrom { &YIELD_POSITIVE } else { &QUANTITY_POSITIVE };
        let measure = usage.quantity.as_ref().and_then(Quantity::measure);
        found.require(measure.is_none_or(|measure| measure.value.is_positive()), rule, Kind::Usage, id);
        found.require(usage.has_valid_allowances(), &ALLOWANCE, Kind::Usage, id);
    }
    higher_usages(records, found);
    replacements(records, found);
    groups(records, found);
    occurrences(records, found);
}

fn higher_usages(records: &Records, found: &mut Findings) {
    let mut links: HashMap<(Id, Id), usize> = HashMap::default();
    for (_, link) in records.definition_relationships.iter() {
        *links.entry((link.related_id, link.relating_id)).or_default() += 1;
    }
    let mut pairs = HashSet::default();
    let mut chain = Vec::new();
    for (id, usage) in records.usages.iter() {
        let (Some(upper_id), Some(next_id)) = (usage.upper_usage_id, usage.next_usage_id) else { continue };
        let (Some(upper), Some(next)) = (records.usages.get(upper_id), records.usages.get(next_id)) else { continue };
        chain.extend(records.usages.position(id).zip(records.usages.position(upper_id)));
        let mut require = |holds, rule| found.require(holds, rule, Kind::Usage, id);
        require(pairs.insert((upper_id, next_id)), &HIGHER_UNIQUE);
        require(usage.parent_id == upper.parent_id, &HIGHER_PARENT);
        require(usage.child_id == next.child_id, &HIGHER_CHILD);
        let joint = (upper.child_id, next.parent_id);
        require(upper.child_id == next.parent_id || links.get(&joint) == Some(&1), &HIGHER_JOINED);
        require(matches!(upper.kind, UsageKind::Next | UsageKind::Higher), &HIGHER_UPPER_KIND);
        require(next.kind == UsageKind::Next, &HIGHER_NEXT_KIND);
    }
    if !chain.is_empty() {
        for (edge, _) in Digraph::new(records.usages.len(), chain.iter().copied()).walk().cycles {
            found.0.push(Breach::new(&HIGHER_NOT_OWN_UPPER, Kind::Usage, records.usages.at(chain[edge].0).0));
        }
    }
}

fn replacements(records: &Records, found: &mut Findings) {
    for (id, link) in records.substitutes.iter() {
        let [base, substitute] = [link.base_id, link.substitute_id]
            .map(|id| records.usages.get(id).filter(|usage| usage.kind.is_assembly()).map(|usage| usage.parent_id));
        found.require(base.is_some() && base == substitute, &SUBSTITUTE_SAME_PARENT, Kind::Substitute, id);
        found.require(link.base_id != link.substitute_id, &SUBSTITUTE_NOT_BASE, Kind::Substitute, id);
    }
    for (id, link) in records.alternates.iter() {
        let [base, alternate] =
            [link.base_id, link.alternate_id].map(|id| records.products.get(id).map(|each| each.kind));
        found.require(link.base_id != link.alternate_id, &ALTERNATE_NOT_BASE, Kind::Alternate, id);
        found.require(!link.basis.trim().is_empty(), &ALTERNATE_BASIS, Kind::Alternate, id);
        found.require(base == alternate, &ALTERNATE_SAME_KIND, Kind::Alternate, id);
    }
}

fn groups(records: &Records, found: &mut Findings) {
    for (id, group) in records.make_from_groups.iter() {
        let members: Vec<_> = group.member_ids.iter().filter_map(|id| records.usages.get(*id)).collect();
        let all_make_from = members.iter().all(|member| member.kind == UsageKind::MakeFrom);
        found.require(members.len() >= 2 && all_make_from, &GROUP_MEMBERS, Kind::MakeFromGroup, id);
        let same_stock = members.windows(2).all(|pair| pair[0].child_id == pair[1].child_id);
        found.require(same_stock, &GROUP_SAME_STOCK, Kind::MakeFromGroup, id);
    }
}

fn occurrences(records: &Records, found: &mut Findings) {
    let version = |id| records.definitions.get(id).map(|definition| definition.version_id);
    for (id, link) in records.occurrence_relationships.iter() {
        let Some(usage) = records.usages.get(link.usage_id) else { continue };
        let mut require = |holds, rule| found.require(holds, rule, Kind::OccurrenceRelationship, id);
        require(link.occurrence_id != usage.parent_id, &OCCURRENCE_NOT_PARENT);
        require(link.occurrence_id != usage.child_id, &OCCURRENCE_NOT_CHILD);
        require(version(link.occurrence_id) == version(usage.child_id), &OCCURRENCE_SAME_VERSION);
        require(usage.kind.is_assembly(), &OCCURRENCE_USAGE_KIND);
    }
}
