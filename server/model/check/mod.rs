//! The rules, applied in memory, so that an import can report every violation with its line.
//!
//! The database judges every write again; `store::checks` holds its side of each rule.

mod configuration;
mod modules;
mod structure;

use foldhash::HashSet;

pub use self::configuration::{condition_cycles, effectivities_outside_their_design};
use super::rules::{self, Rule};
use super::{Breach, Id, Kind, Records};

/// Every reference in `records` must lead to a record in it.
pub fn check(records: &mut Records) -> Vec<Breach> {
    let mut found = Findings(Vec::new());
    for &kind in Kind::ALL {
        // A reader numbers the repeats among these itself, and they are the bulk of a file.
        let is_renumbered = kind.is_core();
        let mut keys = HashSet::default();
        records.table_mut(kind).for_each(|id, record| {
            if let Err(error) = record.tidy() {
                found
                    .0
                    .push(Breach::new(&rules::VALUE, kind, id).because(format!("{} {}", error.field, error.message)));
            }
            if let (_, Some(rule)) = record.identity() {
                found.require(is_renumbered || keys.insert(record.key()), rule, kind, id);
            }
        });
    }
    structure::check(records, &mut found);
    configuration::check(records, &mut found);
    modules::check(records, &mut found);
    found.0
}

struct Findings(Vec<Breach>);

impl Findings {
    fn require(&mut self, holds: bool, rule: &'static Rule, kind: Kind, id: Id) {
        if !holds {
            self.0.push(Breach::new(rule, kind, id));
        }
    }
}
