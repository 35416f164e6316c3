//! The records, their quantities and units, and the catalogue of rules.

mod assembly_features;
mod baseline;
mod check;
mod concepts;
mod condition;
mod digraph;
mod effectivity;
mod field;
mod identification;
mod kinds;
mod number;
mod packages;
mod placement;
mod quantity;
mod record;
mod relationships;
pub mod rules;
mod schema;
mod unit;
mod usage;
mod violation;

pub use assembly_features::*;
pub use baseline::Baseline;
pub use check::{check, condition_cycles, effectivities_outside_their_design};
pub use concepts::*;
pub use condition::*;
pub use digraph::Digraph;
pub use effectivity::*;
pub use field::*;
pub use identification::*;
pub use kinds::{Kind, Records};
pub use number::{Number, Overflow};
pub use packages::*;
pub use placement::*;
pub use quantity::*;
pub use record::*;
pub use relationships::*;
pub use unit::{Dimension, Unit};
pub use usage::*;
pub use violation::*;

/// The id that the database gave a record. In a file that is being read, the number of its place there.
pub type Id = i64;
