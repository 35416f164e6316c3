//! The one mechanism behind every collection: create, read, list, patch and delete, alone or in a batch.

mod batch;
mod conditions;
mod fields;
mod mates;
mod operation;
mod orders;
mod products;
mod reading;
mod software;
mod usages;

pub use self::batch::{Batch, BatchResults};
pub use self::fields::{Fields, into_object, parse_id};
pub use self::operation::{Action, Operation};
pub use self::reading::{Event, FirstVersion, ShownRecord, WrittenRecord, history, list, of_change, read, show};
pub use self::software::has_derived_kind;
