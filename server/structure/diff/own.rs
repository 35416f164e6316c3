//! How two definitions differ in themselves.

use std::collections::{BTreeMap, BTreeSet};
use std::fmt::Display;

use super::ChangeKind;
use crate::structure::Node;

pub fn from_to<T: Display>(from: Option<T>, to: Option<T>) -> String {
    let [from, to] = [from, to].map(|value| value.map_or("none".to_owned(), |value| value.to_string()));
    format!("{from} → {to}")
}

fn listed<T: Display>(items: impl Iterator<Item = T>) -> Option<String> {
    Some(items.map(|item| item.to_string()).collect::<Vec<_>>().join("; ")).filter(|text| !text.is_empty())
}

/// Each name under which the two differ, with both values.
fn differences<N: Ord, T: PartialEq>([from, to]: [&BTreeMap<N, T>; 2]) -> impl Iterator<Item = (&N, [Option<&T>; 2])> {
    let names: BTreeSet<_> = if from == to { BTreeSet::new() } else { from.keys().chain(to.keys()).collect() };
    names.into_iter().map(move |name| (name, [from.get(name), to.get(name)])).filter(|(_, [from, to])| from != to)
}

pub fn own_changes([from, to]: [&Node; 2]) -> impl Iterator<Item = (ChangeKind, String)> {
    let shape = match (&from.geometry, &to.geometry) {
        (Some(from), Some(to)) if from != to => Some("another shape"),
        (Some(_), None) => Some("no shape any more"),
        (None, Some(_)) => Some("a shape where it had none"),
        _ => None,
    };
    let mut changes = Vec::from_iter(shape.map(|detail| (ChangeKind::Reshaped, detail.to_owned())));
    let is_alike = from.properties == to.properties;
    let by_name = [from, to]
        .map(|node| node.properties.iter().filter(|_| !is_alike).map(|(name, value)| (name, value)).collect());
    for (name, [from, to]) in differences(by_name.each_ref()) {
        changes.push((ChangeKind::Property, format!("{name}: {}", from_to(from, to))));
    }
    if from.equals() != to.equals() {
        let detail = from_to(listed(from.equals().iter()), listed(to.equals().iter()));
        changes.push((ChangeKind::Property, format!("equals: {detail}")));
    }
    if from.make_or_buy != to.make_or_buy {
        changes.push((ChangeKind::MakeOrBuy, from_to(Some(from.make_or_buy.name()), Some(to.make_or_buy.name()))));
    }
    if from.product_id == to.product_id && from.offers() != to.offers() {
        let [from, to] = [from, to].map(|node| listed(node.offers().iter().map(|(_, offer)| offer)));
        changes.extend((from != to).then(|| (ChangeKind::Offer, from_to(from, to))));
    }
    for (name, digests) in differences([from.files(), to.files()]) {
        let what = match digests {
            [None, _] => "added",
            [_, None] => "removed",
            _ => "another content",
        };
        changes.push((ChangeKind::File, format!("{name}: {what}")));
    }
    changes.into_iter()
}
