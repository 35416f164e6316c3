//! Tables: CSV and spreadsheets.

mod write;

pub use write::{Cell, CsvWriter};
