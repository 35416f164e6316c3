//! The stored shapes that one of a file may be, though their fingerprints differ.

use std::cmp::Reverse;

use foldhash::{HashMap, HashSet};

use super::naming::stored_products;
use crate::exchange::Clues;
use crate::exchange::made_up::family;
use crate::model::{Id, Records};
use crate::structure::Revisions;

/// How many stored shapes those with made-up numbers are held against, all together.
const MAX_NAMELESS_PAIRS: usize = 2_000_000;

/// Those that have a shape, each with its product and its fingerprint.
fn shaped(records: &Records, ids: impl Iterator<Item = Id>) -> Vec<(Id, Id, &str)> {
    let with_shape = |id| {
        let definition = &records.definitions[id];
        Some((id, records.versions[definition.version_id].product_id, definition.geometry.as_deref()?))
    };
    ids.filter_map(with_shape).collect()
}

/// Pairs of a definition of the file and a stored one, the likeliest first: current versions, and then the newest.
pub fn rivals(file: &Records, stored: &Records, clues: &Clues) -> Vec<(Id, Id)> {
    let new = shaped(file, file.definitions.iter().map(|(id, _)| id));
    if new.is_empty() || stored.products.is_empty() {
        return Vec::new();
    }
    let (products, current) = (stored_products(file, stored), Revisions::current_by_product(stored));
    let used: HashSet<Id> = stored.usages.iter().map(|(_, usage)| usage.child_id).collect();
    let mut old = shaped(stored, stored.definitions.iter().map(|(id, _)| id));
    let stated: HashSet<Id> =
        products.iter().filter(|(id, _)| !clues.made_up.contains(id)).map(|(_, stored_id)| *stored_id).collect();
    old.sort_by_cached_key(|(id, product, _)| {
        let is_current = current[product] == stored.definitions[*id].version_id;
        Reverse((is_current, stated.contains(product) || used.contains(id), *id))
    });
    let (mut of_product, mut of_family) = (HashMap::<_, Vec<usize>>::default(), HashMap::<_, Vec<usize>>::default());
    let mut known = HashSet::default();
    for (rank, (_, product, fingerprint)) in old.iter().enumerate() {
        let kin = family(&stored.products[*product].number);
        of_product.entry(*product).or_default().push(rank);
        of_family.entry(kin).or_default().extend(known.insert((kin, *fingerprint)).then_some(rank));
    }

    let (mut pairs, mut seen) = (Vec::new(), HashSet::default());
    for (id, product, fingerprint) in new {
        if clues.made_up.contains(&product) {
            let kin = family(&file.products[product].number);
            if !known.contains(&(kin, fingerprint)) && seen.insert((kin, fingerprint)) {
                let room = MAX_NAMELESS_PAIRS.saturating_sub(pairs.len());
                pairs.extend(of_family.get(kin).into_iter().flatten().take(room).map(|rank| (*rank, id)));
            }
        } else if let Some(ranks) = products.get(&product).and_then(|stored_id| of_product.get(stored_id)) {
            // An older version may have this very fingerprint, and a newer one the same shape.
            pairs.extend(ranks.iter().take_while(|rank| old[**rank].2 != fingerprint).map(|rank| (*rank, id)));
        }
    }
    pairs.sort_unstable();
    pairs.into_iter().map(|(rank, id)| (id, old[rank].0)).collect()
}
