//! What the parameter `columns` adds to the lines of an answer.

use std::borrow::Cow;
use std::collections::BTreeSet;
use std::sync::Arc;

use serde::{Deserialize, Serialize, Serializer};
use utoipa::ToSchema;

use super::values::CommaList;
use crate::exchange::table::Cell;
use crate::model::{Id, Measure, Offer, Property, Quantity};
use crate::service::problem::{Problem, Result};
use crate::structure::{Edge, Node};

const MAX_COLUMNS: usize = 1000;
const PROPERTY: &str = "property.";

#[derive(Clone, PartialEq, Serialize)]
#[serde(untagged)]
pub enum Datum<'g> {
    Id(Id),
    Text(Cow<'g, str>),
    Measure(&'g Measure),
}

type Reading = for<'g> fn(&'g Node, &[&'g Edge]) -> Option<Datum<'g>>;

const FIXED: [(&str, Reading); 11] = [
    ("version_id", |node, _| Some(Datum::Id(node.version_id))),
    ("product_id", |node, _| Some(Datum::Id(node.product_id))),
    ("description", |node, _| text(node.description())),
    ("make_or_buy", |node, _| text(Some(node.make_or_buy.name()))),
    ("find_number", |_, usages| each_once(usages.iter().filter_map(|usage| usage.find_number()), ", ")),
    ("note", |_, usages| each_once(usages.iter().filter_map(|usage| usage.note()), "; ")),
    ("manufacturer", |node, _| text(preferred(node)?.manufacturer.as_deref())),
    ("mpn", |node, _| text(preferred(node)?.mpn.as_deref())),
    ("supplier", |node, _| text(preferred(node)?.supplier.as_deref())),
    ("sku", |node, _| text(preferred(node)?.sku.as_deref())),
    ("price", |node, _| Some(Datum::Measure(&preferred(node)?.prices.first()?.price))),
];

fn text(text: Option<&str>) -> Option<Datum<'_>> {
    text.map(|text| Datum::Text(text.into()))
}

fn preferred(node: &Node) -> Option<&Offer> {
    node.offers().first().map(|(_, offer)| offer)
}

fn each_once<'g>(texts: impl Iterator<Item = &'g str>, separator: &str) -> Option<Datum<'g>> {
    let mut seen = foldhash::HashSet::default();
    let distinct: Vec<&str> = texts.filter(|text| seen.insert(*text)).collect();
    (!distinct.is_empty()).then(|| Datum::Text(distinct.join(separator).into()))
}

#[derive(Clone)]
pub struct Column {
    pub name: Arc<str>,
    /// None for a property.
    reading: Option<Reading>,
}

impl Column {
    pub fn named(name: &str) -> Result<Self, String> {
        let reading = FIXED.iter().find(|(known, _)| *known == name).map(|(_, reading)| *reading);
        if reading.is_none() && name.strip_prefix(PROPERTY).is_none_or(str::is_empty) {
            return Err(format!(
                "has '{name}', which is none of {} or {PROPERTY}NAME",
                FIXED.map(|(name, _)| name).join(", ")
            ));
        }
        Ok(Self { name: name.into(), reading })
    }

    pub fn is_of_usages(&self) -> bool {
        ["find_number", "note"].contains(&&*self.name)
    }

    /// For a line of `node` that stands for these usages.
    pub fn read<'g>(&self, node: &'g Node, usages: &[&'g Edge]) -> Option<Datum<'g>> {
        if let Some(reading) = self.reading {
            return reading(node, usages);
        }
        match node.property(&self.name[PROPERTY.len()..])? {
            Property::Quantity(Quantity::Measured(measure)) => Some(Datum::Measure(measure)),
            Property::Quantity(Quantity::Described { text: words }) | Property::Text(words) => text(Some(words)),
        }
    }
}

/// The parameter.
#[derive(Clone, Deserialize)]
#[serde(try_from = "CommaList")]
pub struct ColumnList {
    named: Vec<Column>,
    wants_all: bool,
}

impl TryFrom<CommaList> for ColumnList {
    type Error = String;

    fn try_from(CommaList(names): CommaList) -> Result<Self, String> {
        let named =
            names.iter().filter(|name| *name != "*").map(|name| Column::named(name)).collect::<Result<_, _>>()?;
        Ok(Self { named, wants_all: names.iter().any(|name| name == "*") })
    }
}

impl ColumnList {
    /// Each once. `*` is all that there are among `nodes`.
    pub fn among<'g>(list: Option<Self>, nodes: impl Iterator<Item = &'g Node>) -> Result<Vec<Column>> {
        let Some(Self { named: mut columns, wants_all }) = list else { return Ok(Vec::new()) };
        if wants_all {
            let properties: BTreeSet<&str> = nodes.flat_map(|node| &node.properties).map(|(name, _)| &**name).collect();
            columns.extend(FIXED.map(|(name, reading)| Column { name: name.into(), reading: Some(reading) }));
            columns.extend(
                properties.into_iter().map(|name| Column { name: format!("{PROPERTY}{name}").into(), reading: None }),
            );
        }
        let mut seen = foldhash::HashSet::default();
        columns.retain(|column| seen.insert(column.name.clone()));
        match columns.len() {
            count if count > MAX_COLUMNS => {
                Err(Problem::parameter("columns", format!("stands for {count}, and the most is {MAX_COLUMNS}")))
            }
            _ => Ok(columns),
        }
    }
}

/// The values on one line, by the name of their column. One that is not there is null.
#[derive(Default, ToSchema)]
#[schema(value_type = Object)]
pub struct Columns<'g>(Vec<(Arc<str>, Option<Datum<'g>>)>);

impl<'g> Columns<'g> {
    pub fn of(columns: &[Column], node: &'g Node, usages: impl Iterator<Item = &'g Edge>) -> Self {
        let usages: Vec<_> = if columns.iter().any(Column::is_of_usages) { usages.collect() } else { Vec::new() };
        Self(columns.iter().map(|column| (column.name.clone(), column.read(node, &usages))).collect())
    }

    pub fn headers(columns: &[Column]) -> Vec<String> {
        columns.iter().map(|column| column.name.to_string()).collect()
    }

    pub fn is_empty(&self) -> bool {
        self.0.is_empty()
    }

    pub fn cells(&self) -> impl Iterator<Item = Cell<'_>> {
        self.0.iter().map(|(_, datum)| match datum {
            None => Cell::Empty,
            Some(Datum::Id(id)) => (*id).into(),
            Some(Datum::Text(text)) => Cell::from(&**text),
            Some(Datum::Measure(measure)) => measure.to_string().into(),
        })
    }
}

impl Serialize for Columns<'_> {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.collect_map(self.0.iter().map(|(name, datum)| (&**name, datum)))
    }
}
