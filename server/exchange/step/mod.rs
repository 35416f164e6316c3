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
/// The description of the instances that are written only because a usage's condition needs them.
const CARRIER: &str = "carries the condition of a usage";
/// A lot's size is mandatory in a file.
const UNSTATED_LOT_SIZE: &str = "not stated";
/// The name of an `A AND A` that only stands for A: in the standard every condition has an operator.
const SAME_FEATURE: &str = "same as";
