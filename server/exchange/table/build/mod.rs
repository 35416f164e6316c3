//! Makes records of a table's lines, and applies the rules to them.

mod allowances;
mod parts;
mod repeats;
mod usages;

use foldhash::{HashMap, HashSet};

use super::columns::Columns;
use super::hierarchy::Layout;
use super::lines::Line;
use super::remarks::Remarks;
use super::{Rejection, unreadable};
use crate::exchange::ReadOptions;
use crate::model::{self, Id, Kind, Place, RecordSet, Records, Violation};

struct Builder<'b> {
    columns: &'b Columns,
    namespace: &'b str,
    remarks: &'b mut Remarks,
    records: Records,
    /// For each id, the row that gave the record.
    rows: Vec<u64>,
    /// The first definition of each number, and of each name.
    by_number: HashMap<String, Id>,
    by_name: HashMap<String, Id>,
    /// By product and revision.
    versions: HashMap<(Id, String), Id>,
    /// By version and view.
    definitions: HashMap<(Id, String), Id>,
    /// How many usages each parent has.
    usage_counts: HashMap<Id, usize>,
    alternates: HashSet<(Id, Id)>,
    /// The bytes of text that were copied into records, where one cell can be copied many times.
    copied_bytes: usize,
}

/// The records, and how many rows gave them.
pub fn records(
    lines: &[Line<'_>],
    columns: &Columns,
    layout: Layout,
    options: &ReadOptions,
    remarks: &mut Remarks,
) -> Result<(Records, usize), Rejection> {
    if !options.skip_invalid && !remarks.faults.is_empty() {
        remarks.faults.sort_by_key(|fault| fault.place.line);
        return Err(Rejection::Rules(std::mem::take(&mut remarks.faults)));
    }
    let mut builder = Builder {
        columns,
        namespace: &options.namespace,
        remarks,
        records: Records::default(),
        rows: Vec::new(),
        by_number: HashMap::default(),
        by_name: HashMap::default(),
        versions: HashMap::default(),
        definitions: HashMap::default(),
        usage_counts: HashMap::default(),
        alternates: HashSet::default(),
        copied_bytes: 0,
    };
    let parts = builder.parts(lines)?;
    let wanted = repeats::first_spellings(lines, &parts, layout, columns, builder.remarks)?;
    builder.usages(lines, &parts, &wanted, layout)?;
    builder.apply_rules(options.skip_invalid)?;
    if builder.records.usages.is_empty() {
        let first = lines.iter().find_map(|line| builder.remarks.skipped.get_key_value(&line.row.number));
        let example = first.map(|(row, reason)| format!(" Row {row}: {reason}.")).unwrap_or_default();
        return Err(unreadable("empty_table", format!("No row of the table counts a part.{example}")));
    }
    let is_used = |line: &&Line<'_>| line.row.number > 0 && !builder.remarks.skipped.contains_key(&line.row.number);
    let rows = lines.iter().filter(is_used).count();
    Ok((builder.records, rows))
}

impl Builder<'_> {
    fn new_id(&mut self, row: u64) -> Id {
        self.rows.push(row);
        self.rows.len() as Id - 1
    }

    fn apply_rules(&mut self, skip_invalid: bool) -> Result<(), Rejection> {
        let breaches = model::check(&mut self.records);
        let explain = |breach: &model::Breach| {
            let line = Some(self.rows[breach.id as usize]).filter(|row| *row > 0);
            Violation { place: Place { line, ..Place::default() }, ..breach.explain(&self.records) }
        };
        let mut violations: Vec<_> = breaches.iter().map(explain).collect();
        violations.sort_by_key(|violation| violation.place.line);
        // Without one row of a cycle or without a part, other totals would be wrong and look right.
        let is_local = |breach: &model::Breach| breach.kind == Kind::Usage && breach.cycle.is_empty();
        if !breaches.iter().all(|breach| skip_invalid && is_local(breach)) {
            return Err(Rejection::Rules(violations));
        }
        // A row goes as a whole, with its other designators and its substitutes.
        let rows: HashSet<u64> = breaches.iter().map(|breach| self.rows[breach.id as usize]).collect();
        let doomed = self.records.usages.iter().filter(|(id, _)| rows.contains(&self.rows[*id as usize]));
        let doomed = doomed.map(|(id, _)| (Kind::Usage, id)).collect();
        self.records.remove_with_dependants(doomed);
        violations.into_iter().for_each(|violation| self.remarks.fault(violation));
        Ok(())
    }
}
