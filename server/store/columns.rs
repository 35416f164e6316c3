//! From a record's fields to the columns of its table, and back.

use std::fmt::Write;
use std::sync::LazyLock;

use serde_json::Value;
use sqlx::Row;
use sqlx::postgres::PgRow;

use crate::model::{Condition, Day, Encoded, Field, Id, Kind, Measure, Quantity, Record, Unit};

pub struct Column {
    pub name: String,
    pub sql_type: &'static str,
}

/// A field that refers to other records.
pub struct Reference {
    pub field: &'static str,
    pub target: Kind,
    /// Whether it holds several ids, which a table `<table>_<field>` then mirrors.
    pub is_mirrored: bool,
}

pub struct Layout {
    pub columns: Vec<Column>,
    pub references: Vec<Reference>,
    /// The column names, for an INSERT or a COPY.
    pub names: String,
    /// `id`, `txn`, and the columns in the types that [`read_fields`] takes.
    pub selection: String,
}

static LAYOUTS: LazyLock<Vec<Layout>> = LazyLock::new(|| Kind::ALL.iter().map(|kind| Layout::new(*kind)).collect());

pub fn layout(kind: Kind) -> &'static Layout {
    &LAYOUTS[kind as usize]
}

impl Layout {
    fn new(kind: Kind) -> Self {
        let (mut columns, mut references) = (Vec::new(), Vec::new());
        kind.blank().fields(&mut |name, field| {
            let parts: &[(&str, &str)] = match field {
                Field::Identifiers(_) => &[("", "text[]")],
                Field::Integer(_) => &[("", "integer")],
                Field::Number(_) => &[("", "numeric")],
                Field::Quantity(_) => &[("_value", "numeric"), ("_unit", "text"), ("_text", "text")],
                Field::Flag(_) => &[("", "boolean")],
                Field::Properties(_)
                | Field::Condition(_)
                | Field::Document(_)
                | Field::Placement(_)
                | Field::Replacements(_) => &[("", "jsonb")],
                Field::Day(_) => &[("", "date")],
                Field::Reference(..) | Field::OptionalReference(..) => &[("", "bigint")],
                Field::References(..) => &[("", "bigint[]")],
                _ => &[("", "text")],
            };
            columns.extend(parts.iter().map(|(suffix, sql_type)| Column { name: format!("{name}{suffix}"), sql_type }));
            match field {
                Field::Reference(target, _) | Field::OptionalReference(target, _) => {
                    references.push(Reference { field: name, target, is_mirrored: false });
                }
                Field::References(target, _) => references.push(Reference { field: name, target, is_mirrored: true }),
                Field::Condition(_) => {
                    references.push(Reference { field: name, target: Kind::Feature, is_mirrored: true })
                }
                Field::Replacements(_) => {
                    references.push(Reference { field: name, target: Kind::Definition, is_mirrored: true })
                }
                _ => {}
            }
        });
        let names = columns.iter().map(|column| column.name.as_str()).collect::<Vec<_>>().join(", ");
        let mut selection = "id, txn".to_owned();
        for Column { name, sql_type } in &columns {
            let cast = if matches!(*sql_type, "numeric" | "jsonb" | "date") { "::text" } else { "" };
            write!(selection, ", {name}{cast}").expect("a String takes any write");
        }
        Self { columns, references, names, selection }
    }

    /// Of `id` or another column.
    pub fn position_in_selection(&self, name: &str) -> usize {
        let mut names = ["id", "txn"].into_iter().chain(self.columns.iter().map(|column| column.name.as_str()));
        names.position(|each| each == name).expect("records are looked up by a column that they have")
    }
}

/// Shows each column's value to `cell`, in PostgreSQL's text form.
pub fn write_fields(record: &mut dyn Record, cell: &mut dyn FnMut(Option<&str>)) {
    let mut digits = itoa::Buffer::new();
    record.fields(&mut |_, field| match field {
        Field::Identifier(text) | Field::Text(text) => cell(Some(text)),
        Field::OptionalIdentifier(text) | Field::OptionalText(text) | Field::Internal(text) => cell(text.as_deref()),
        Field::Identifiers(texts) => {
            cell(Some(&array(
                texts.iter().map(|text| format!("\"{}\"", text.replace('\\', "\\\\").replace('"', "\\\""))),
            )));
        }
        Field::Choice(choice) => cell(choice.encode().as_str()),
        Field::Integer(integer) => cell(integer.map(|integer| digits.format(integer))),
        Field::Number(number) => cell(number.as_ref().map(ToString::to_string).as_deref()),
        Field::Unit(unit) => cell(Some(unit.symbol())),
        Field::Flag(flag) => cell(Some(if *flag { "t" } else { "f" })),
        Field::Document(document) => cell(Some(document.to_text()).filter(|json| json != "null").as_deref()),
        Field::Placement(placement) => cell(placement.as_ref().map(Encoded::to_text).as_deref()),
        Field::Day(day) => cell(day.map(String::from).as_deref()),
        Field::Condition(condition) => {
            cell(condition.as_ref().map(|condition| condition.to_stored().to_string()).as_deref())
        }
        Field::Quantity(quantity) => {
            let measure = quantity.as_ref().and_then(Quantity::measure);
            cell(measure.map(|measure| measure.value.to_string()).as_deref());
            cell(measure.map(|measure| measure.unit.symbol()));
            cell(if let Some(Quantity::Described { text }) = quantity { Some(text) } else { None });
        }
        Field::Properties(properties) if properties.is_empty() => cell(Some("{}")),
        Field::Properties(properties) => cell(Some(&properties.to_text())),
        Field::Replacements(pairs) => cell(Some(&pairs.to_text())),
        Field::Reference(_, id) => cell(Some(digits.format(*id))),
        Field::OptionalReference(_, id) => cell(id.map(|id| digits.format(id))),
        Field::References(_, ids) => cell(Some(&array(ids.iter().map(Id::to_string)))),
    });
}

fn array(items: impl Iterator<Item = String>) -> String {
    format!("{{{}}}", items.collect::<Vec<_>>().join(","))
}

struct Cells<'r> {
    row: &'r PgRow,
    next: usize,
}

impl<'r> Cells<'r> {
    fn take<T: sqlx::Decode<'r, sqlx::Postgres>>(&mut self) -> sqlx::Result<T> {
        self.next += 1;
        self.row.try_get_unchecked(self.next - 1)
    }

    fn fill(&mut self, field: Field<'_>) -> Result<(), sqlx::error::BoxDynError> {
        match field {
            Field::Identifier(text) | Field::Text(text) => *text = self.take()?,
            Field::OptionalIdentifier(text) | Field::OptionalText(text) | Field::Internal(text) => {
                *text = self.take()?
            }
            Field::Identifiers(texts) => *texts = self.take()?,
            Field::Choice(choice) => match self.take()? {
                Some(name) => choice.choose(name)?,
                None => choice.decode(Value::Null)?,
            },
            Field::Integer(integer) => *integer = self.take()?,
            Field::Number(number) => *number = self.take::<Option<&str>>()?.map(str::parse).transpose()?,
            Field::Unit(unit) => *unit = Unit::named(self.take()?),
            Field::Quantity(quantity) => {
                *quantity = match (self.take::<Option<&str>>()?, self.take::<Option<&str>>()?, self.take()?) {
                    (Some(value), Some(unit), _) => {
                        Some(Quantity::Measured(Measure { value: value.parse()?, unit: Unit::named(unit) }))
                    }
                    (_, _, text) => Option::map(text, |text| Quantity::Described { text }),
                };
            }
            Field::Properties(properties) => *properties = serde_json::from_str(self.take()?)?,
            Field::Replacements(pairs) => *pairs = serde_json::from_str(self.take()?)?,
            Field::Reference(_, id) => *id = self.take()?,
            Field::OptionalReference(_, id) => *id = self.take()?,
            Field::References(_, ids) => *ids = self.take()?,
            Field::Flag(flag) => *flag = self.take()?,
            Field::Document(document) => {
                self.take::<Option<&str>>()?.map_or(Ok(()), |json| document.read_text(json))?
            }
            Field::Placement(placement) => {
                *placement = self.take::<Option<&str>>()?.map(serde_json::from_str).transpose()?
            }
            Field::Day(day) => *day = self.take::<Option<String>>()?.map(Day::try_from).transpose()?,
            Field::Condition(condition) => {
                *condition = self.take::<Option<&str>>()?.map(Condition::from_stored).transpose()?
            }
        }
        Ok(())
    }
}

/// Fills a record from a row of its layout's `selection`.
pub fn read_fields(record: &mut dyn Record, row: &PgRow) -> sqlx::Result<()> {
    let (mut cells, mut outcome) = (Cells { row, next: 2 }, Ok(()));
    record.fields(&mut |_, field| {
        if outcome.is_ok() {
            outcome = cells.fill(field);
        }
    });
    outcome.map_err(sqlx::Error::Decode)
}
