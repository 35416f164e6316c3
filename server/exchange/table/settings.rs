//! What the user said about a table.

use super::fields::Field;
use super::hierarchy::Layout;
use super::{Options, Rejection, unreadable};

#[derive(Default)]
pub struct Settings {
    pub product: Option<String>,
    /// An empty header means that the field has no column.
    pub columns: Vec<(Field, String)>,
    pub decimal: Option<char>,
    pub sheet: Option<String>,
    pub header_row: Option<u64>,
    pub layout: Option<Layout>,
}

pub fn invalid(name: &str, fault: &str) -> Rejection {
    unreadable("invalid_parameter", format!("The parameter `{name}` {fault}."))
}

impl Settings {
    pub fn of(options: &Options) -> Result<Self, Rejection> {
        let mut settings = Self::default();
        for (name, key, value) in options {
            let value = value.trim();
            match name.as_str() {
                "column" => {
                    let key = key.as_deref().unwrap_or_default();
                    let Some(field) = Field::all().find(|field| field.name() == key) else {
                        let fields = Field::all().map(Field::name).collect::<Vec<_>>().join(", ");
                        return Err(invalid(&format!("column[{key}]"), &format!("names none of the fields {fields}")));
                    };
                    settings.columns.push((field, value.to_owned()));
                }
                _ if value.is_empty() => return Err(invalid(name, "is blank")),
                "product" => settings.product = Some(value.to_owned()),
                "sheet" => settings.sheet = Some(value.to_owned()),
                "decimal" => {
                    settings.decimal = Some(match value {
                        "point" | "." => '.',
                        "comma" | "," => ',',
                        _ => return Err(invalid(name, "is `point` or `comma`")),
                    })
                }
                "header_row" => {
                    let row = value.parse().ok().filter(|row| *row > 0);
                    settings.header_row = Some(row.ok_or_else(|| invalid(name, "is a row's number, from 1"))?);
                }
                "layout" => {
                    let layout = Layout::ALL.into_iter().find(|layout| layout.name() == value);
                    let names = || format!("is one of {}", Layout::ALL.map(Layout::name).join(", "));
                    settings.layout = Some(layout.ok_or_else(|| invalid(name, &names()))?);
                }
                _ => return Err(invalid(name, "is not one of a table")),
            }
        }
        Ok(settings)
    }

    pub fn maps(&self, field: Field) -> bool {
        self.columns.iter().any(|(mapped, _)| *mapped == field)
    }
}
