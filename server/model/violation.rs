//! A broken rule: first as a bare fact, then in words for a user.

use serde::Serialize;
use utoipa::ToSchema;

use super::rules::Rule;
use super::{Id, Kind, Records};

/// How many violations an answer lists.
pub const MAX_LISTED: usize = 100;
/// How many part numbers of a cycle the message spells out; `path` always has them all.
const MAX_SPELLED: usize = 40;

#[derive(Debug, Clone)]
pub struct Breach {
    pub rule: &'static Rule,
    pub kind: Kind,
    pub id: Id,
    /// For a cycle: its definitions, with the first repeated at the end.
    pub cycle: Vec<Id>,
    /// What is wrong, where the rule's text is too general.
    pub detail: Option<String>,
}

#[derive(Debug, Clone, Serialize, ToSchema)]
pub struct RecordLink {
    pub collection: &'static str,
    pub id: Id,
    pub description: String,
}

/// Where in an upload something stands.
#[derive(Debug, Clone, Default, Serialize, ToSchema)]
pub struct Place {
    #[serde(skip_serializing_if = "Option::is_none")]
    pub file: Option<String>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub line: Option<u64>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub column: Option<u64>,
    /// The number after `#`.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub instance: Option<u64>,
}

#[derive(Debug, Clone, Serialize, ToSchema)]
pub struct Violation {
    /// An id from `GET /rules`.
    pub rule: &'static str,
    pub message: String,
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub records: Vec<RecordLink>,
    /// A cycle, in part numbers.
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub path: Vec<String>,
    #[serde(flatten)]
    #[schema(inline)]
    pub place: Place,
}

/// Such as `a.stp, line 12, #7: `, to stand before a message.
impl std::fmt::Display for Place {
    fn fmt(&self, out: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        let numbers = [("line ", self.line), ("column ", self.column), ("#", self.instance)];
        let numbers = numbers.into_iter().filter_map(|(label, number)| Some(format!("{label}{}", number?)));
        let parts: Vec<String> = self.file.clone().into_iter().chain(numbers).collect();
        if parts.is_empty() { Ok(()) } else { write!(out, "{}: ", parts.join(", ")) }
    }
}

impl Breach {
    pub fn new(rule: &'static Rule, kind: Kind, id: Id) -> Self {
        Self { rule, kind, id, cycle: Vec::new(), detail: None }
    }

    pub fn because(self, detail: impl Into<String>) -> Self {
        Self { detail: Some(detail.into()), ..self }
    }

    /// `records` holds the record at fault and what it refers to.
    pub fn explain(&self, records: &Records) -> Violation {
        let subject = records.describe(self.kind, self.id);
        let path: Vec<String> = self.cycle.iter().map(|id| records.part_number(*id)).collect();
        let message = match (&self.detail, path.len()) {
            (Some(detail), _) => format!("{subject}: {detail}"),
            (None, 0) => format!("{subject} breaks the rule: {}", self.rule.text),
            (None, length) if length <= MAX_SPELLED => format!("{subject} closes a cycle: {}", path.join(" > ")),
            (None, length) => {
                let (head, tail) = (&path[..MAX_SPELLED / 2], &path[length - MAX_SPELLED / 2..]);
                format!("{subject} closes a cycle: {} > ... > {}", head.join(" > "), tail.join(" > "))
            }
        };
        Violation { path, ..Violation::new(self.rule, message, Place::default()) }
    }
}

impl Violation {
    pub fn new(rule: &'static Rule, message: String, place: Place) -> Self {
        Self { rule: rule.id, message, records: Vec::new(), path: Vec::new(), place }
    }
}

impl Records {
    pub fn link(&self, kind: Kind, id: Id) -> RecordLink {
        RecordLink { collection: kind.collection(), id, description: self.describe(kind, id) }
    }
}
