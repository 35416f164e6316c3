//! Between STEP Part 21 files and records.

mod entities;
mod read;
mod source;
mod write;

pub use read::read;
pub use write::{Schema, fit, write};

/// The description of a category that only carries a product's kind, and is not one of its `categories`.
const KIND_CATEGORY: &str = "kind of product";
/// The name of the category whose description is the unit of its products.
const UNIT_CATEGORY: &str = "unit of measure";
