//! What a table tells of its parts beyond their records.

use foldhash::HashSet;

use super::columns::{Columns, Role};
use super::lines::Line;
use crate::exchange::made_up::without_ordinal;
use crate::exchange::{Clues, Writer};
use crate::model::{Id, Records};

pub fn of(lines: &[Line<'_>], columns: &Columns, records: &Records) -> Clues {
    Clues {
        writer: Writer::Spreadsheet,
        made_up: made_up(lines, records),
        emptied: emptied(lines, records),
        lists_substitutes: columns.roles.contains(&Role::Substitute),
    }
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
