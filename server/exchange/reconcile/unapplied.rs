//! Warnings of what a file states and an import does not apply.

use serde_json::Value;

use super::matching::{Matching, own_changes};
use crate::exchange::{StandIns, Warnings};
use crate::model::{Encoded, Id, Kind, MakeOrBuy, ProductKind, Table, Unit};

pub fn not_applied(warnings: &mut Warnings, subject: &str, field: &str, new: &Value, old: &Value) {
    // Ids and trees would mean nothing to a reader.
    let is_readable = !field.ends_with("_id") && !field.ends_with("_ids") && field != "condition";
    warnings.add("not_applied", None, || match is_readable {
        true => format!("{subject}: `{field}` is {new} in the file, and stays {old}."),
        false => format!("{subject}: `{field}` differs in the file, and stays as it is stored."),
    });
}

/// Warns of all that the file states otherwise than the products, versions, definitions and usages that it matched.
pub fn warn_of_unapplied(matching: &Matching<'_>, matched: &StandIns, warnings: &mut Warnings) {
    let (file, stored) = (matching.file.records, matching.stored.records);
    fn pairs<'r, T>(
        kind: Kind,
        file: &'r Table<T>,
        stored: &'r Table<T>,
        matched: &'r StandIns,
    ) -> impl Iterator<Item = (Id, Id, &'r T, &'r T)> {
        file.iter().filter_map(move |(id, new)| {
            let stored_id = matched.get(kind, id)?;
            Some((id, stored_id, new, stored.get(stored_id)?))
        })
    }
    let mut compare = |kind, id, field, is_stated: bool, new: &dyn Encoded, old: &dyn Encoded| {
        if is_stated && new.encode() != old.encode() {
            not_applied(warnings, &stored.describe(kind, id), field, &new.encode(), &old.encode());
        }
    };
    let stated = |text: &str| !text.trim().is_empty();
    for (_, id, new, old) in pairs(Kind::Product, &file.products, &stored.products, matched) {
        compare(Kind::Product, id, "name", stated(&new.name), &new.name, &old.name);
        compare(Kind::Product, id, "description", new.description.is_some(), &new.description, &old.description);
        compare(Kind::Product, id, "kind", new.kind != ProductKind::Part, &new.kind, &old.kind);
        compare(Kind::Product, id, "unit", new.unit != Unit::EACH, &new.unit, &old.unit);
        let has_other_category = new.categories.iter().any(|category| !old.categories.contains(category));
        compare(Kind::Product, id, "categories", has_other_category, &new.categories, &old.categories);
    }
    for (_, id, new, old) in pairs(Kind::Version, &file.versions, &stored.versions, matched) {
        compare(Kind::Version, id, "description", new.description.is_some(), &new.description, &old.description);
        compare(
            Kind::Version,
            id,
            "make_or_buy",
            new.make_or_buy != MakeOrBuy::NotKnown,
            &new.make_or_buy,
            &old.make_or_buy,
        );
    }
    for (_, id, new, old) in pairs(Kind::Usage, &file.usages, &stored.usages, matched) {
        compare(Kind::Usage, id, "name", stated(&new.name) && new.name != old.name, &new.name, &old.name);
        compare(Kind::Usage, id, "description", new.description.is_some(), &new.description, &old.description);
    }
    for (_, id, new, old) in pairs(Kind::Definition, &file.definitions, &stored.definitions, matched) {
        compare(Kind::Definition, id, "description", new.description.is_some(), &new.description, &old.description);
        compare(Kind::Definition, id, "life_cycle_stage", true, &new.life_cycle_stage, &old.life_cycle_stage);
    }
    for (file_id, id, new, old) in pairs(Kind::Definition, &file.definitions, &stored.definitions, matched) {
        if !matching.file.has_children(file_id) && new.geometry.is_none() {
            for change in own_changes(new, old) {
                warnings.add("not_applied", None, || {
                    format!("{} is only mentioned, so it stays as it is: {change}.", stored.part_number(id))
                });
            }
        }
    }
}
