//! A record beyond the structure itself is the stored one when its identifying fields agree.

use foldhash::{HashMap, HashSet};

use crate::exchange::{NotApplied, StandIns, Warnings};
use crate::model::{Id, Kind, Record, Records};

/// A record of the file, with stored ids in its references as far as there are any.
struct Translated {
    record: Box<dyn Record>,
    /// The fields that refer to a new record, and so equal no stored value.
    unmatched: Vec<&'static str>,
}

impl Translated {
    fn of(kind: Kind, id: Id, file: &Records, matched: &StandIns) -> Option<Self> {
        let (mut record, mut unmatched) = (file.table(kind).duplicate(id)?, Vec::new());
        record.references(|field, target, id| match matched.get(target, *id) {
            Some(stored_id) => *id = stored_id,
            None => unmatched.push(field),
        });
        record.tidy().ok().map(|()| Self { record, unmatched })
    }

    fn key(mut self) -> Option<String> {
        let (identifying, _) = self.record.identity();
        self.unmatched.iter().all(|field| !identifying.contains(field)).then(|| self.record.key())
    }
}

pub fn match_by_identity(
    kind: Kind,
    file: &Records,
    stored: &mut Records,
    matched: &mut StandIns,
    warnings: &mut Warnings,
) {
    let mut by_key = stored_by_key(kind, file, stored);
    if by_key.is_empty() {
        return;
    }
    let counterpart = |id| Some((id, by_key.get_mut(&Translated::of(kind, id, file, matched)?.key()?)?.pop()?));
    let pairs: Vec<(Id, Id)> = file.table(kind).ids().into_iter().filter_map(counterpart).collect();
    pairs.iter().for_each(|(id, stored_id)| matched.insert(kind, *id, *stored_id));
    for (id, stored_id) in pairs {
        let Some((mut new, mut old)) =
            Translated::of(kind, id, file, matched).zip(stored.table(kind).duplicate(stored_id))
        else {
            continue;
        };
        for ((field, value), (_, old)) in new.record.values().into_iter().zip(old.values()) {
            let is_stated = !value.is_null() && value != "";
            if is_stated && (value != old || new.unmatched.contains(&field)) {
                warnings.not_applied(NotApplied::new(stored, kind, stored_id, field, value, old));
            }
        }
    }
}

/// The oldest of each key is last.
fn stored_by_key(kind: Kind, file: &Records, stored: &mut Records) -> HashMap<String, Vec<Id>> {
    let mut by_key: HashMap<String, Vec<Id>> = HashMap::default();
    // An item's number counts only within its concept's namespace, and a file has one namespace.
    let namespace = file.concepts.iter().next().map(|(_, concept)| &concept.namespace);
    let items = stored.configuration_items.iter().filter(|_| kind == Kind::ConfigurationItem);
    let foreign: HashSet<Id> = items
        .filter(|(_, item)| stored.concepts.get(item.concept_id).map(|concept| &concept.namespace) != namespace)
        .map(|(id, _)| id)
        .collect();
    stored.table_mut(kind).for_each(|id, record| {
        if !foreign.contains(&id) {
            by_key.entry(record.key()).or_default().insert(0, id);
        }
    });
    by_key
}
