//! Usages, with their substitutes and alternates.

use super::Builder;
use crate::exchange::Rejection;
use crate::exchange::table::columns::Role;
use crate::exchange::table::grid::{Row, too_large};
use crate::exchange::table::hierarchy::Layout;
use crate::exchange::table::lines::{Line, MAX_USAGES};
use crate::exchange::table::remarks::refusal;
use crate::exchange::table::words;
use crate::model::{
    Alternate, Id, MAX_IDENTIFIER_LENGTH, Measure, Number, Quantity, Substitute, Unit, Usage, UsageKind,
};

const MAX_SUBSTITUTES: usize = 100;
const MEASURES: &str =
    "kg g mg t lb oz m mm cm dm km um in ft yd l ml cl m3 cm3 mm3 in3 ft3 m2 dm2 cm2 mm2 in2 ft2 h min s";

impl Builder<'_> {
    pub(super) fn usages(
        &mut self,
        lines: &[Line<'_>],
        parts: &[Option<Id>],
        wanted: &[usize],
        layout: Layout,
    ) -> Result<(), Rejection> {
        for &at in wanted {
            let (line, Some(above)) = (&lines[at], lines[at].parent) else { continue };
            let (Some(parent_id), Some(child_id)) = (parts[above], parts[at]) else { continue };
            let mut usage = Usage { parent_id, child_id, description: self.notes(line.row), ..Usage::default() };
            usage.quantity.clone_from(&line.quantity);
            self.add_allowances(&mut usage, line.row, layout);
            if self.columns.is_own {
                self.restore_own(&mut usage, line, &lines[above])?;
            }
            let is_one_each =
                usage.quantity == Some(Quantity::Measured(Measure::each(Number::whole(line.designators.len() as i64))));
            let joined = line.designators.join(", ");
            let designators: Vec<Option<&str>> = if is_one_each {
                usage.quantity = None;
                line.designators.iter().map(|each| Some(&**each)).collect()
            } else if joined.chars().count() > MAX_IDENTIFIER_LENGTH {
                usage.description =
                    Some(usage.description.iter().fold(joined.clone(), |all, notes| all + "; " + notes));
                vec![None]
            } else {
                vec![Some(&*joined).filter(|joined| !joined.is_empty())]
            };
            let substitutes = self.substitutes(line, child_id)?;
            for designator in designators {
                usage.reference_designator = designator.map(str::to_owned);
                let base_id = self.add_usage(usage.clone(), line.row)?;
                for (&child_id, ranking) in substitutes.iter().zip(1..) {
                    let substitute_id =
                        self.add_usage(Usage { child_id, description: None, ..usage.clone() }, line.row)?;
                    let link = Substitute { base_id, substitute_id, ranking: Some(ranking), ..Substitute::default() };
                    let id = self.new_id(line.row.number);
                    self.records.substitutes.insert(id, link);
                }
                // It is the row's, and not each designator's.
                usage.setup_quantity = None;
            }
        }
        Ok(())
    }

    fn add_usage(&mut self, mut usage: Usage, row: &Row) -> Result<Id, Rejection> {
        if self.records.usages.len() >= MAX_USAGES {
            return Err(too_large(MAX_USAGES, "usages"));
        }
        self.copied_bytes += usage.description.as_ref().map_or(0, String::len);
        self.copied_bytes += usage.reference_designator.as_ref().map_or(0, String::len);
        self.check_copied()?;
        let count = self.usage_counts.entry(usage.parent_id).or_default();
        *count += 1;
        usage.number = count.to_string();
        let id = self.new_id(row.number);
        self.records.usages.insert(id, usage);
        Ok(id)
    }

    fn notes(&self, row: &Row) -> Option<String> {
        let says_something = |text: &str| words::flag(text) != Some(false) && text != "0.0";
        let notes = row
            .filled()
            .filter(|(column, text)| self.columns.roles[*column] == Role::UsageNote && says_something(text));
        let notes: Vec<_> = notes.map(|(column, text)| format!("{}: {text}", self.columns.header(column))).collect();
        (!notes.is_empty()).then(|| notes.join("; "))
    }

    /// The parts that a list names, by number or else by name, without repeats.
    fn listed<'t>(&mut self, names: impl Iterator<Item = &'t str>, row: &Row, base: Id) -> Result<Vec<Id>, Rejection> {
        let mut parts = Vec::new();
        for name in names.map(str::trim).filter(|name| !words::is_placeholder(name)) {
            let by_name = self.by_name.get(name).filter(|part| !self.columns.is_own && **part != base);
            let known = self.by_number.get(name).or(by_name).copied();
            let part = known.unwrap_or_else(|| {
                let kind = self.records.products.get(self.product_of(base)).map(|base| base.kind);
                let part = self.part(name, &Row { number: row.number, entries: Vec::new() });
                let product_id = self.product_of(part);
                self.records.products.get_mut(product_id).into_iter().for_each(|it| it.kind = kind.unwrap_or_default());
                part
            });
            if self.product_of(part) != self.product_of(base) && !parts.contains(&part) {
                parts.push(part);
            }
            if parts.len() > MAX_SUBSTITUTES || self.records.products.len() > MAX_USAGES {
                return Err(refusal(row.number, None, format!("a row has at most {MAX_SUBSTITUTES} substitutes")));
            }
        }
        Ok(parts)
    }

    fn substitutes(&mut self, line: &Line<'_>, base: Id) -> Result<Vec<Id>, Rejection> {
        let (columns, row) = (self.columns, line.row);
        let cells = row.filled().filter(|(column, _)| columns.roles[*column] == Role::Substitute);
        // A comma may belong to a number or a name, so it separates only under a header in the plural.
        let separator = |column: usize| if columns.header(column).ends_with(['s', 'S']) { ", " } else { "\n" };
        let names =
            cells.flat_map(|(column, text)| text.split(separator(column))).flat_map(|text| text.split([';', '\n']));
        let substitutes = self.listed(
            names.filter(|name| name.len() > 5 || name.len() < 2 || words::flag(name).is_none()),
            row,
            base,
        )?;
        if columns.is_own && !substitutes.is_empty() {
            let message = || "the table has no quantity for a substitute, so it gets that of its base".to_owned();
            self.remarks.warn("substitute_quantity", row.number, message);
        }
        Ok(substitutes)
    }

    /// What only Tenon's own tables say: alternates, stock, promises, and what the children of a bulk part are per.
    fn restore_own(&mut self, usage: &mut Usage, line: &Line<'_>, parent: &Line<'_>) -> Result<(), Rejection> {
        let (columns, row) = (self.columns, line.row);
        for part in self.listed(columns.own(row, "alternates").split(", "), row, usage.child_id)? {
            let (base_id, alternate_id) = (self.product_of(usage.child_id), self.product_of(part));
            if self.alternates.insert((base_id, alternate_id)) {
                let (id, basis) = (self.new_id(row.number), "Listed in an imported table".to_owned());
                self.records.alternates.insert(id, Alternate { base_id, alternate_id, basis, ..Alternate::default() });
            }
        }
        if words::flag(columns.own(row, "undecided")) == Some(true) {
            let message = || format!("{} was undecided, and now always counts", line.number);
            self.remarks.warn("undecided_counted", row.number, message);
        }
        let per = self.unit_of_parent(line, parent);
        per.iter().for_each(|unit| self.set_unit(usage.parent_id, unit));
        let is_used_as = |word: &str| columns.own(row, "use").split(", ").any(|each| each == word);
        if is_used_as("promissory") {
            usage.kind = UsageKind::Promissory;
        } else if is_used_as("stock") {
            (usage.kind, usage.ranking) = (UsageKind::MakeFrom, Some(1));
            if let Some(Quantity::Measured(needed)) = &usage.quantity {
                let value =
                    yield_for(&needed.value).ok_or_else(|| refusal(row.number, None, "the yield is out of range"))?;
                self.set_unit(usage.child_id, &needed.unit);
                usage.quantity = Some(Quantity::Measured(Measure { value, unit: per.unwrap_or_default() }));
            }
        }
        Ok(())
    }

    /// The unit that makes the line's total follow from its parent's: 500 g of a mix may have children per kg.
    fn unit_of_parent(&self, line: &Line<'_>, parent: &Line<'_>) -> Option<Unit> {
        let total = |line: &Line<'_>| {
            let value: Number = self.columns.own(line.row, "totalquantity").replace(',', ".").parse().ok()?;
            Some(Measure { value, unit: Unit::named(self.columns.own(line.row, "totalunit")) })
        };
        let (demand, own) = (total(parent).filter(|demand| demand.unit != Unit::EACH)?, total(line)?);
        let each = line.quantity.as_ref()?.measure()?;
        let factor = own.unit.convert(&own.value, &each.unit).ok()??.to_f64() / each.value.to_f64();
        let fits = |unit: &Unit| {
            let converted = demand.unit.convert(&demand.value, unit).ok().flatten();
            converted.is_some_and(|value| (value.to_f64() / factor - 1.0).abs() < 1e-9)
        };
        std::iter::once(demand.unit.clone()).chain(MEASURES.split(' ').map(Unit::named)).find(fits)
    }

    fn set_unit(&mut self, part: Id, unit: &Unit) {
        let product_id = self.product_of(part);
        if let Some(product) = self.records.products.get_mut(product_id).filter(|product| product.unit == Unit::EACH) {
            product.unit = unit.clone();
        }
    }
}

/// A yield is a decimal, so one that does not end comes from a rounded figure: 0.1666...7 stands for a yield of 6.
fn yield_for(needed: &Number) -> Option<Number> {
    let exact = Number::ONE.over(needed).ok()?;
    let digits = if exact.fraction().is_some() { format!("{:.12e}", exact.to_f64()) } else { exact.to_string() };
    digits.parse().ok()
}
