//! The graph of definitions and usages, and the questions about it.

mod amount;
mod audit;
mod by_level;
mod cutting;
mod diff;
mod explosion;
mod graph;
mod left_out;
mod line;
mod naming;
mod order;
pub mod orders;
mod per_unit;
mod revisions;
mod rollup;
mod selection;
mod serials;
mod slots;
mod standing_by;
mod stock;
mod totals;
mod tree;
mod usage_filter;
mod warnings;
mod where_used;

pub use amount::{Amount, Total};
pub use audit::{CODES as AUDIT_CODES, Finding, audit};
pub use cutting::plan_cutting;
pub use diff::{Change, ChangeKind, Comparison, Item, NetChange, sum};
pub use explosion::{Explosion, Extent};
pub use graph::{Children, CurrentVersions, Edge, FETCHED_AHEAD, Fetch, Graph, Node, NodeIx, fetch, fetch_ahead};
pub use left_out::LeftOut;
pub use line::{Role, Used};
pub use naming::Naming;
pub use order::{Basket, Purchase};
pub use revisions::{Choice, ChosenBy, NoVersion, Revision, Revisions, choose_version};
pub use rollup::{OwnValue, as_one_amount, rollup};
pub use selection::{ConflictItem, Filters, Selection, feature_named, spell_conflict};
pub use serials::SerialRange;
pub use tree::{Step, Tree};
pub use usage_filter::{Counting, UsageFilter};
pub use warnings::{Warning, Warnings};
pub use where_used::{Marks, where_used};

use crate::model::Overflow;
use crate::variants::Unsolvable;

/// Why a question has no answer.
#[derive(Debug, thiserror::Error)]
pub enum Refusal {
    #[error(transparent)]
    Overflow(#[from] Overflow),
    #[error("{message}")]
    Invalid { code: &'static str, message: String },
    /// The chosen features break a concept's rules.
    #[error("{message}")]
    Choice { message: String, conflict: Vec<ConflictItem> },
    #[error(transparent)]
    Unsolvable(#[from] Unsolvable),
}

impl Refusal {
    fn cycle<'n>(path: impl Iterator<Item = &'n Node>) -> Self {
        let numbers: Vec<&str> = path.map(|node| &*node.number).collect();
        let message = format!(
            "Following `definition usage` links leads round a cycle: {} > {}.",
            numbers.join(" > "),
            numbers[0]
        );
        Self::Invalid { code: "occurrence_cycle", message }
    }
}
