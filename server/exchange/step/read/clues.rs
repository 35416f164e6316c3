//! Which of a file's part numbers are made up.

use foldhash::{HashMap, HashSet};

use super::Reader;
use crate::exchange::made_up::is_exporters;
use crate::exchange::step::SYSTEM;
use crate::exchange::{Clues, Writer};
use crate::model::Id;

impl Reader<'_> {
    /// Before numbers that repeat are told apart.
    pub(super) fn clues(&self) -> Clues {
        let mut counts: HashMap<&str, usize> = HashMap::default();
        self.records.products.iter().for_each(|(_, product)| *counts.entry(&product.number).or_default() += 1);
        let made_up =
            self.records.products.iter().filter(|(_, each)| counts[&*each.number] > 1 || is_exporters(&each.number));
        let writer = if self.source.file.system.starts_with(SYSTEM) { Writer::Tenon } else { Writer::Cad };
        Clues { writer, made_up: made_up.map(|(id, _)| id).collect(), ..Clues::default() }
    }

    /// Once the shapes are known. A reference to another file goes by its number, and so do the roots and the empty
    /// parts of Tenon's own files, whose shapes may have been left out.
    pub(super) fn settle_clues(&self, mut clues: Clues) -> Clues {
        let records = &self.records;
        clues.made_up.retain(|id| records.products.get(*id).is_some());
        if clues.made_up.is_empty() {
            return clues;
        }
        let (parents, children): (HashSet<Id>, HashSet<Id>) =
            records.usages.iter().map(|(_, usage)| (usage.parent_id, usage.child_id)).unzip();
        for (id, definition) in records.definitions.iter() {
            let is_empty = definition.geometry.is_none() && !parents.contains(&id);
            if definition.external_file.is_some()
                || (clues.writer == Writer::Tenon && (is_empty || !children.contains(&id)))
            {
                clues.made_up.remove(&records.versions[definition.version_id].product_id);
            }
        }
        clues
    }
}
