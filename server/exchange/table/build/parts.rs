//! Products, versions and definitions, with their properties.

use super::Builder;
use crate::exchange::Rejection;
use crate::exchange::table::columns::{Role, split_unit};
use crate::exchange::table::extras::Extra;
use crate::exchange::table::fields::Field;
use crate::exchange::table::grid::{MAX_BYTES, Row, too_large};
use crate::exchange::table::lines::Line;
use crate::exchange::table::remarks::quoted;
use crate::exchange::table::{numbers, words};
use crate::model::{
    DEFAULT_VIEW, Definition, Id, MakeOrBuy, Measure, Product, ProductKind, Property, Quantity, Version,
};

/// A column that is kept on the parts.
struct PropertyColumn {
    column: usize,
    name: String,
    /// Whether a number with a unit is a quantity, which a roll-up can add.
    is_measure: bool,
    decimal: Option<char>,
}

impl Builder<'_> {
    /// The definition of each line. A skipped line has one only if other rows are its children.
    pub(super) fn parts(&mut self, lines: &[Line<'_>]) -> Result<Vec<Option<Id>>, Rejection> {
        let mut is_needed: Vec<bool> = lines.iter().map(|line| !line.is_skipped).collect();
        lines.iter().filter(|line| !line.is_skipped).filter_map(|line| line.parent).for_each(|at| is_needed[at] = true);
        let (mut parts, properties) = (vec![None; lines.len()], self.property_columns(lines));
        // Rows that state a revision go first, so that a row that states none can mean the same one.
        let mut order: Vec<usize> = (0..lines.len()).filter(|at| is_needed[*at]).collect();
        order.sort_by_key(|at| self.revision(lines[*at].row).is_empty());
        for at in order {
            let (row, part) = (lines[at].row, self.part(&lines[at].number, lines[at].row));
            self.describe(part, row);
            properties.iter().for_each(|property| self.add_property(part, row, property));
            self.check_copied()?;
            parts[at] = Some(part);
        }
        Ok(parts)
    }

    pub(super) fn check_copied(&self) -> Result<(), Rejection> {
        if self.copied_bytes > MAX_BYTES { Err(too_large(MAX_BYTES, "bytes of text in its records")) } else { Ok(()) }
    }

    fn revision<'r>(&self, row: &'r Row) -> &'r str {
        Some(self.columns.text(row, Field::Revision)).filter(|text| *text != "*" && *text != "~").unwrap_or("")
    }

    pub(super) fn product_of(&self, definition: Id) -> Id {
        let version = self.records.definitions.get(definition).and_then(|it| self.records.versions.get(it.version_id));
        version.map_or(0, |version| version.product_id)
    }

    pub(super) fn part(&mut self, number: &str, row: &Row) -> Id {
        let (revision, first) = (self.revision(row), self.by_number.get(number).copied());
        let product_id = match first {
            Some(first) if revision.is_empty() => return first,
            Some(first) => self.product_of(first),
            None => {
                let kinds = [ProductKind::Software, ProductKind::Document];
                let kind = kinds.into_iter().find(|kind| kind.name() == self.columns.own(row, "kind"));
                let (id, number, namespace) = (self.new_id(row.number), number.to_owned(), self.namespace.to_owned());
                let product = Product { number, namespace, kind: kind.unwrap_or_default(), ..Product::default() };
                self.records.products.insert(id, product);
                id
            }
        };
        let version_key = (product_id, revision.to_owned());
        let version_id = self.versions.get(&version_key).copied().unwrap_or_else(|| {
            let mut version = Version { product_id, revision: revision.to_owned(), ..Version::default() };
            if revision.is_empty() {
                version.mark_unstated();
            }
            let id = self.new_id(row.number);
            self.records.versions.insert(id, version);
            self.versions.insert(version_key, id);
            id
        });
        let view = Some(self.columns.own(row, "view")).filter(|view| !view.is_empty()).unwrap_or(DEFAULT_VIEW);
        let definition_key = (version_id, view.to_owned());
        self.definitions.get(&definition_key).copied().unwrap_or_else(|| {
            let id = self.new_id(row.number);
            self.records
                .definitions
                .insert(id, Definition { view: view.to_owned(), ..Definition::design_of(version_id) });
            self.definitions.insert(definition_key, id);
            self.by_number.entry(number.to_owned()).or_insert(id);
            id
        })
    }

    fn describe(&mut self, part: Id, row: &Row) {
        let columns = self.columns;
        let stated = |field| Some(columns.text(row, field)).filter(|text| !text.is_empty() && *text != "~");
        let product_id = self.product_of(part);
        let Some(product) = self.records.products.get_mut(product_id) else { return };
        let name = stated(Field::Name).or(stated(Field::Value)).or(stated(Field::Description));
        if let Some(name) = name.filter(|_| product.name.is_empty()) {
            product.name = name.to_owned();
            self.by_name.entry(name.to_owned()).or_insert(part);
        }
        if product.description.is_none() {
            product.description = stated(Field::Description).map(str::to_owned);
        }
        let source = match columns.extras.text(row, Extra::MakeOrBuy).map(words::key).unwrap_or_default().as_str() {
            "buy" | "b" | "bought" | "purchase" | "purchased" | "kaufteil" | "zukauf" => MakeOrBuy::Bought,
            "make" | "m" | "made" | "manufactured" | "eigenfertigung" => MakeOrBuy::Made,
            _ => return,
        };
        let version_id = self.records.definitions[part].version_id;
        self.records.versions.get_mut(version_id).into_iter().for_each(|version| version.make_or_buy = source);
    }

    fn property_columns(&self, lines: &[Line<'_>]) -> Vec<PropertyColumn> {
        let kept = (0..self.columns.roles.len()).filter(|column| self.columns.roles[*column] == Role::Property);
        let describe = |column: usize| {
            let (name, is_measure) = self.columns.property(column);
            let entries = lines.iter().filter_map(|line| line.row.entries.get(column));
            let decimal = if is_measure { numbers::mark_of(entries) } else { None };
            PropertyColumn { column, name, is_measure, decimal }
        };
        let mut properties: Vec<_> = kept.map(describe).collect();
        let names = properties.iter().zip(0..).map(|(property, at)| (at, (), &*property.name));
        for (at, name) in crate::exchange::number_repeats(names) {
            properties[at as usize].name = name;
        }
        properties
    }

    fn add_property(&mut self, part: Id, row: &Row, property: &PropertyColumn) {
        let Some(entry) = row.entries.get(property.column).filter(|entry| !["", "~"].contains(&&*entry.text)) else {
            return;
        };
        let measure = property.is_measure.then(|| {
            let (value, unit) = numbers::measure(entry, property.decimal).ok()?;
            let unit = unit.or_else(|| split_unit(&self.columns.header(property.column)).1)?;
            Some(Property::Quantity(Quantity::Measured(Measure { value, unit })))
        });
        let value = measure.flatten().unwrap_or_else(|| Property::Text(entry.text.to_string()));
        let Some(definition) = self.records.definitions.get_mut(part) else { return };
        self.copied_bytes += property.name.len() + entry.text.len();
        if *definition.properties.entry(property.name.clone()).or_insert_with(|| value.clone()) != value {
            let (name, text) = (quoted(&property.name), quoted(&entry.text));
            let message = || format!("{name} is {text}, but an earlier row of this part differs and is kept");
            let is_length = words::is_among(
                &words::key(&property.name),
                "length cutlength länge longueur longitud lunghezza длина 长度 長さ",
            );
            match is_length {
                true => self.remarks.warn("lengths_differ", row.number, || {
                    format!("{name} is {text}, but an earlier row of this number has another; the pieces are counted together")
                }),
                false => self.remarks.warn("property_differs", row.number, message),
            }
        }
    }
}
