//! What a reader of an answer's lines alone could miss. Every question takes these from here.

use foldhash::{HashMap, HashSet};

use super::{Amount, Explosion, NodeIx, Total, UsageFilter};
use crate::model::{MAX_LISTED, UsageKind};
use crate::variants::Truth;

#[derive(Debug, Clone, PartialEq, serde::Serialize, utoipa::ToSchema)]
#[schema(as = AnswerWarning)]
pub struct Warning {
    pub code: &'static str,
    pub message: String,
}

impl Warning {
    pub(super) fn serial_pattern(serial: &str, other: &str) -> Self {
        let message = format!(
            "The serial '{serial}' was compared with '{other}', which begins differently. Check that it is complete."
        );
        Self { code: "serial_pattern", message }
    }
}

/// The first [`MAX_LISTED`] warnings of each code, each once.
#[derive(Debug, Default)]
pub struct Warnings {
    pub listed: Vec<Warning>,
    counts: HashMap<&'static str, usize>,
    reasons: HashSet<String>,
}

impl Warnings {
    pub fn push(&mut self, code: &'static str, message: impl FnOnce() -> String) {
        let count = self.counts.entry(code).or_default();
        *count += 1;
        if *count <= MAX_LISTED {
            let warning = Warning { code, message: message() };
            if self.listed.contains(&warning) { *count -= 1 } else { self.listed.push(warning) }
        }
    }

    /// Once for each reason.
    pub(super) fn of_unknown(&mut self, total: &Total) {
        for part in total.parts() {
            if let Amount::Unknown(unknown) = part
                && self.counts.get("unknown_total").is_none_or(|count| *count < MAX_LISTED)
                && !self.reasons.contains(&unknown.reason)
            {
                self.reasons.insert(unknown.reason.clone());
                self.push("unknown_total", || format!("A total is unknown: {}.", unknown.reason));
            }
        }
    }
}

impl Explosion<'_, '_> {
    /// `needed` are its totals, by slot.
    pub fn warnings(&self, needed: &[Total]) -> Warnings {
        let mut warnings = Warnings::default();
        needed.iter().enumerate().for_each(|(slot, total)| self.warn_of_member(slot, total, &mut warnings));
        warnings
    }

    pub(super) fn warn_of_member(&self, slot: usize, total: &Total, warnings: &mut Warnings) {
        let member = &self.members[slot];
        warnings.of_unknown(total);
        let graph = self.usage_filter.graph;
        let glance = graph.glance(member.ix);
        if !glance.has_edges && !glance.is_placeholder && graph.holders_of(member.ix).is_empty() {
            return;
        }
        let number = &member.node.number;
        if let Some(file) = member.node.missing_file.as_ref().filter(|_| !glance.has_edges) {
            warnings.push("missing_file", || {
                format!("{number} may have children: it is defined in {file}, which has not been imported.")
            });
        }
        self.usage_filter.warn_of(member.ix, |_| true, warnings);
        if self.is_emptied(slot) {
            warnings
                .push("emptied_assembly", || format!("{number} is an assembly, and none of its parts counts here."));
        }
    }
}

impl UsageFilter<'_> {
    /// Where the lines of `parent` are not all that it says of the children that are `wanted`.
    pub fn warn_of(&self, parent: NodeIx, wanted: impl Fn(NodeIx) -> bool, warnings: &mut Warnings) {
        let (graph, holders) = (self.graph, self.graph.holders_of(parent));
        let number = |ix: NodeIx| &graph.node(ix).number;
        if holders.is_empty() && !graph.glance(parent).has_other_kinds {
            return;
        }
        for child in self.stranded(parent).into_iter().map(|edge| edge.child).filter(|child| wanted(*child)) {
            warnings.push("stranded_substitute", || {
                let (child, parent) = (number(child), number(parent));
                format!("{child} in {parent} is not counted: it stands by for a usage that does not count either.")
            });
        }
        for owner in self.owners(parent) {
            let higher = graph.node(owner).edges.iter().filter(|edge| edge.kind == UsageKind::Higher);
            for edge in higher.filter(|edge| wanted(edge.child) && self.selection.judge(owner, edge) != Truth::True) {
                warnings.push("higher_usage_not_applied", || {
                    format!(
                        "One occurrence of {} below {} has an effectivity or a condition on its higher usage. That is not \
                         applied: the occurrence counts as its own usages say.",
                        number(edge.child),
                        number(parent)
                    )
                });
            }
        }
        let holds_wanted = |holder: &NodeIx| !self.used(*holder, &wanted).is_empty();
        if !self.counting.follow && self.with_holders(parent)[1..].iter().any(holds_wanted) {
            warnings.push("hidden_children", || {
                let (own, holder) = (number(parent), number(holders[0]));
                format!("{own} is an occurrence of {holder}, whose children are counted only with follow=true.")
            });
        } else if holders.len() > 1 {
            warnings.push("ambiguous_occurrence", || {
                let own = number(parent);
                format!("{own} is an occurrence of several definitions; the oldest link is the one followed.")
            });
        }
    }
}
