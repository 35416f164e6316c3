//! The graph of definitions and usages, and the questions about it.

mod amount;
mod audit;
mod cutting;
mod diff;
mod explosion;
mod graph;
mod left_out;
mod line;
mod naming;
pub mod orders;
mod revisions;
mod rollup;
mod selection;
mod slots;
mod tree;
mod usage_filter;
mod where_used;

pub use amount::{Amount, Total};
pub use audit::{CODES as AUDIT_CODES, Finding, audit};
pub use cutting::plan_cutting;
pub use diff::{Change, ChangeKind, Comparison, Item, NetChange, sum};
pub use explosion::Explosion;
pub use graph::{Children, CurrentVersions, Edge, Graph, Node, NodeIx};
pub use left_out::LeftOut;
pub use line::{Role, Used};
pub use naming::Naming;
pub use revisions::{Choice, ChosenBy, NoVersion, Revision, Revisions, choose_version};
pub use rollup::{OwnValue, as_one_amount, rollup};
pub use selection::{ConflictItem, Filters, Selection, feature_named, spell_conflict};
pub use tree::{Step, Tree};
pub use usage_filter::{Counting, UsageFilter};
pub use where_used::{Marks, where_used};

use crate::model::{MAX_LISTED, Overflow};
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

#[derive(Debug, Clone, PartialEq, serde::Serialize, utoipa::ToSchema)]
#[schema(as = AnswerWarning)]
pub struct Warning {
    pub code: &'static str,
    pub message: String,
}

impl Warning {
    fn serial_pattern(serial: &str, other: &str) -> Self {
        let message = format!(
            "The serial '{serial}' was compared with '{other}', which begins differently. Check that it is complete."
        );
        Self { code: "serial_pattern", message }
    }
}

/// The first [`MAX_LISTED`] warnings of each code.
#[derive(Debug, Default)]
pub struct Warnings {
    pub listed: Vec<Warning>,
    counts: foldhash::HashMap<&'static str, usize>,
}

impl Warnings {
    pub fn push(&mut self, code: &'static str, message: impl FnOnce() -> String) {
        let count = self.counts.entry(code).or_default();
        *count += 1;
        if *count <= MAX_LISTED {
            self.listed.push(Warning { code, message: message() });
        }
    }
}
