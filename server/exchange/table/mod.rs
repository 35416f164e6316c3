//! Tables: CSV and spreadsheets.

mod write;

pub use write::{Cell, CsvWriter};

use super::{ReadOptions, Rejection, Upload};

/// The parameters of an import that only a table takes: name, whether it has the form `name[KEY]`, description.
pub const PARAMETERS: &[(&str, bool, &str)] = &[("product", false, "For a table: the number of its root.")];

/// Those of [`PARAMETERS`] that were given: name, key, value.
pub type Options = Vec<(String, Option<String>, String)>;

/// How a table was understood.
#[derive(Debug, Clone, serde::Serialize, utoipa::ToSchema)]
#[schema(as = TableReport)]
pub struct Report {}

pub fn read(_: &[u8], _: Option<&str>, _: &ReadOptions) -> Result<Upload, Rejection> {
    Err(Rejection::Unreadable { code: "unknown_format", message: "This is not a STEP Part 21 file.".to_owned() })
}
