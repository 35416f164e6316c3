//! Whether a usage applies under a question's filters.

use super::{Edge, Graph};

#[derive(Debug, Clone, PartialEq)]
pub enum Verdict {
    Applies,
    Undecided,
    LeftOut(String),
}

#[derive(Debug, Clone, Default)]
pub struct Selection;

impl Selection {
    pub fn judge(&self, _: &Graph, _: &Edge) -> Verdict {
        Verdict::Applies
    }
}
