//! Between STEP Part 21 files and records.

mod entities;
mod likeness;
mod read;
mod shapes;
mod source;
mod write;

use crate::model::MateKind;

pub use likeness::{Form, read_forms};
pub use read::read;
pub use write::{Job, Library, Schema, fit, write};

/// How the name of the system that wrote a file begins, if that was this one.
const SYSTEM: &str = "Tenon";
/// The description of a category that only carries a product's kind, and is not one of its `categories`.
const KIND_CATEGORY: &str = "kind of product";
/// The name of the category whose description is the unit of its products.
const UNIT_CATEGORY: &str = "unit of measure";
/// The name of a category whose description is an entry in `equals` of its products.
const EQUALS_CATEGORY: &str = "one unit equals";
/// The names of the properties of a usage whose descriptions are these fields of it.
const FIND_NUMBER: &str = "find number";
const SCRAP: &str = "scrap share";
const SETUP_QUANTITY: &str = "setup quantity";
/// The description of the instances that are written only because a usage's condition needs them.
const CARRIER: &str = "carries the condition of a usage";
/// A lot's size is mandatory in a file.
const UNSTATED_LOT_SIZE: &str = "not stated";
/// The name of an `A AND A` that only stands for A: in the standard every condition has an operator.
const SAME_FEATURE: &str = "same as";
/// The description of a shape whose plain aspects are assembly features, in a schema that has no entity for those.
const WITH_ASSEMBLY_FEATURES: &str = "has assembly features";

/// Each with its entity, and with the name of its transformation, which tells it where that entity cannot be used.
const MATE_KINDS: [(MateKind, &str, &str); 3] = [
    (MateKind::GeometricConstraint, "ASSEMBLY_GEOMETRIC_CONSTRAINT", "geometric constraint"),
    (MateKind::ConstrainedMotion, "CONSTRAINED_KINEMATIC_MOTION_REPRESENTATION", "constrained motion"),
    (MateKind::FreeMotion, "FREE_KINEMATIC_MOTION_REPRESENTATION", "free motion"),
];

/// The words by which AP210 tells the facts of an altered package.
mod packages {
    pub const ALTERED_PACKAGE: &str = "altered package";
    pub const PACKAGE_ALTERATION: &str = "package alteration";
    pub const GEOMETRIC_STATUS: &str = "predefined geometric status";
    pub const TERMINAL_SEPARATION: &str = "modified terminal separation";
    pub const TERMINAL_ALTERATION: &str = "terminal to be altered";
    pub const SURFACE_PREPARATION: &str = "surface preparation";
    pub const TOLERANCE: &str = "tolerance";
    pub const ALTERATIONS: [&str; 3] = ["SHAPE_FORMED_TERMINAL", "LENGTH_TRIMMED_TERMINAL", "SURFACE_PREPPED_TERMINAL"];
}
