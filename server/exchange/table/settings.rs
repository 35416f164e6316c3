//! What the user said about a table.

use std::collections::BTreeMap;

use super::extras::Extra;
use super::fields::Field;
use super::hierarchy::Layout;
use super::{Rejection, unreadable};
use crate::model::Unit;

/// The parameters of an import that only a table takes, as they were given.
#[derive(Debug, Clone, Default, serde::Deserialize, utoipa::ToSchema)]
#[schema(as = TableOptions)]
pub struct Options {
    /// For a table: the number of its root. The file's name unless stated.
    product: Option<String>,
    /// For a table: `column[FIELD]=HEADER` maps a column, and an empty header maps none.
    #[schema(example = json!({"number": "Part"}))]
    column: BTreeMap<String, String>,
    /// For a table: `point` or `comma`, which settles a number such as 1,000.
    decimal: Option<String>,
    /// For a workbook: the name of the sheet to read.
    sheet: Option<String>,
    /// For a table: the row of the header, from 1.
    header_row: Option<String>,
    /// For a table: `flat`, `level`, `dotted`, `parent_child` or `indented`.
    layout: Option<String>,
    /// For a table: the currency of the prices that state none, such as `EUR`.
    currency: Option<String>,
}

#[derive(Default)]
pub struct Settings {
    pub product: Option<String>,
    /// An empty header means that the field has no column.
    pub columns: Vec<(Field, String)>,
    pub extras: Vec<(Extra, String)>,
    pub currency: Option<Unit>,
    pub is_price_list: bool,
    pub decimal: Option<char>,
    pub sheet: Option<String>,
    pub header_row: Option<u64>,
    pub layout: Option<Layout>,
}

pub fn invalid(name: &str, fault: &str) -> Rejection {
    unreadable("invalid_parameter", format!("The parameter `{name}` {fault}."))
}

/// What `parse` makes of a parameter that is given. `fault` says what is wrong if it makes nothing of it.
fn read<T>(
    name: &str,
    value: &Option<String>,
    fault: &str,
    parse: impl Fn(&str) -> Option<T>,
) -> Result<Option<T>, Rejection> {
    match value.as_deref().map(str::trim) {
        None => Ok(None),
        Some("") => Err(invalid(name, "is blank")),
        Some(value) => parse(value).map(Some).ok_or_else(|| invalid(name, fault)),
    }
}

/// Every field that `column[FIELD]` takes.
pub fn field_names() -> Vec<&'static str> {
    Field::all().map(Field::name).chain(Extra::all().map(Extra::name)).collect()
}

fn mapped_extra((key, header): (&String, &String)) -> Option<(Extra, String)> {
    Some((Extra::all().find(|extra| extra.name() == key)?, header.trim().to_owned()))
}

fn mapped_column((key, header): (&String, &String)) -> Result<(Field, String), Rejection> {
    let field = Field::all().find(|field| field.name() == key).ok_or_else(|| {
        let fields = field_names().join(", ");
        invalid(&format!("column[{key}]"), &format!("names none of the fields {fields}"))
    })?;
    Ok((field, header.trim().to_owned()))
}

impl Settings {
    pub fn of(
        Options { product, column, decimal, sheet, header_row, layout, currency }: &Options,
        is_price_list: bool,
    ) -> Result<Self, Rejection> {
        let text = |name, value| read(name, value, "", |text| Some(text.to_owned()));
        let layouts = format!("is one of {}", Layout::ALL.map(Layout::name).join(", "));
        Ok(Self {
            product: text("product", product)?,
            columns: column
                .iter()
                .filter(|each| mapped_extra(*each).is_none())
                .map(mapped_column)
                .collect::<Result<_, _>>()?,
            extras: column.iter().filter_map(mapped_extra).collect(),
            currency: read("currency", currency, "is three letters, such as EUR", |code| {
                Some(Unit::named(&code.to_ascii_uppercase())).filter(Unit::is_currency)
            })?,
            is_price_list,
            decimal: read("decimal", decimal, "is `point` or `comma`", |word| match word {
                "point" | "." => Some('.'),
                "comma" | "," => Some(','),
                _ => None,
            })?,
            sheet: text("sheet", sheet)?,
            header_row: read("header_row", header_row, "is a row's number, from 1", |row| {
                row.parse().ok().filter(|row| *row > 0)
            })?,
            layout: read("layout", layout, &layouts, |name| Layout::ALL.into_iter().find(|each| each.name() == name))?,
        })
    }

    pub fn maps(&self, field: Field) -> bool {
        self.columns.iter().any(|(mapped, _)| *mapped == field)
    }
}
