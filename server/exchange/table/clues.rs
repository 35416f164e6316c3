//! What a table tells of its parts beyond their records.

use foldhash::{HashMap, HashSet};

use super::columns::{Columns, Role};
use super::lines::Line;
use crate::exchange::made_up::without_ordinal;
use crate::exchange::{Clues, Writer};
use crate::model::{Id, Quantity, Records, Unit, UsageKind};

pub fn of(lines: &[Line<'_>], columns: &Columns, records: &Records) -> Clues {
    Clues {
        writer: Writer::Spreadsheet,
        made_up: made_up(lines, records),
        emptied: emptied(lines, records),
        lists_substitutes: columns.roles.contains(&Role::Substitute),
        price_properties: columns.extras.price_columns().map(|column| columns.property(column).0).collect(),
        units: units(records),
        ..Clues::default()
    }
}

/// For the parts that are only used in one dimension, and never by the piece. An assembly gets none, since it would
/// be a guess what its children are per.
fn units(records: &Records) -> HashMap<Id, Unit> {
    let product_of = |definition: Id| records.versions[records.definitions[definition].version_id].product_id;
    let mut units: HashMap<Id, Option<Unit>> = HashMap::default();
    for (_, usage) in records.usages.iter() {
        units.insert(product_of(usage.parent_id), None);
        let unit = match &usage.quantity {
            Some(Quantity::Described { .. }) => continue,
            Some(Quantity::Measured(measure)) if usage.kind != UsageKind::MakeFrom => measure.unit.clone(),
            _ => Unit::EACH,
        };
        let known = units.entry(product_of(usage.child_id)).or_insert(Some(unit.clone()));
        *known = known.as_ref().filter(|known| known.converts_to(&unit)).map(|known| known.preferred(&unit).clone());
    }
    units.into_iter().filter_map(|(id, unit)| Some((id, unit.filter(|unit| *unit != Unit::EACH)?))).collect()
}

/// The products whose numbers are no identity. An assembly's is one, since rows name it as their parent.
fn made_up(lines: &[Line<'_>], records: &Records) -> HashSet<Id> {
    let numbers =
        lines.iter().filter(|line| line.is_made_up).flat_map(|line| [&*line.number, without_ordinal(&line.number)]);
    let mut numbers: HashSet<&str> = numbers.collect();
    lines.iter().filter_map(|line| line.parent).for_each(|parent| _ = numbers.remove(&*lines[parent].number));
    records.products.iter().filter(|(_, product)| numbers.contains(&*product.number)).map(|(id, _)| id).collect()
}

/// The definitions below which a row is left out.
fn emptied(lines: &[Line<'_>], records: &Records) -> HashSet<Id> {
    let parents = lines.iter().filter(|line| line.is_skipped).filter_map(|line| line.parent);
    let numbers: HashSet<&str> = parents.map(|parent| &*lines[parent].number).collect();
    let is_one = |id: &Id| {
        !numbers.is_empty() && records.product_of(*id).is_some_and(|product| numbers.contains(&*product.number))
    };
    records.definitions.iter().map(|(id, _)| id).filter(is_one).collect()
}
