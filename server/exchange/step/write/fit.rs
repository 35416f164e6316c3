//! Takes out of an export what its schema has no place for, and says what that was.

use foldhash::HashSet;

use super::Schema;
use crate::model::*;

/// One line for each record or value that is left out.
#[derive(Debug, Default)]
pub struct Omissions(Vec<String>);

impl Omissions {
    pub fn count(&self) -> usize {
        self.0.len()
    }

    pub fn iter(&self) -> impl Iterator<Item = &String> {
        self.0.iter()
    }
}

impl Schema {
    /// Whether it has an entity for this kind of record.
    pub fn holds(self, kind: Kind) -> bool {
        match kind {
            Kind::MakeFromGroup => self == Self::Full,
            Kind::OccurrenceRelationship => self != Self::Ap203,
            _ => true,
        }
    }
}

pub fn fit(records: &mut Records, schema: Schema) -> Omissions {
    let mut omissions = Omissions::default();
    if schema == Schema::Full {
        return omissions;
    }
    let mut doomed: Vec<(Kind, Id)> = Vec::new();
    if schema == Schema::Ap203 {
        doomed.extend(
            records
                .usages
                .iter()
                .filter(|(_, usage)| usage.kind == UsageKind::MakeFrom)
                .map(|(id, _)| (Kind::Usage, id)),
        );
    }
    for &kind in Kind::ALL.iter().filter(|kind| !schema.holds(**kind)) {
        doomed.extend(records.table(kind).ids().into_iter().map(|id| (kind, id)));
    }
    omit_records(records, doomed, &mut omissions);

    let mut strip = Stripper { records, omissions: &mut omissions };
    strip.values(Kind::Version, |version: &mut Version| name(&mut version.name));
    // The link itself stays: without it both parts would count.
    strip.values(Kind::Substitute, |link: &mut Substitute| {
        link.ranking_rationale = None;
        link.ranking.take().map(|ranking| format!("the ranking {ranking}"))
    });
    if schema == Schema::Ap203 {
        strip.values(Kind::Definition, |definition: &mut Definition| name(&mut definition.name));
        strip.values(Kind::Definition, |definition: &mut Definition| {
            std::mem::take(&mut definition.properties).into_keys().map(|name| format!("the property '{name}'"))
        });
    }
    omissions
}

fn name(name: &mut String) -> Option<String> {
    (!name.is_empty()).then(|| format!("the name '{}'", std::mem::take(name)))
}

fn omit_records(records: &mut Records, mut doomed: Vec<(Kind, Id)>, omissions: &mut Omissions) {
    if doomed.is_empty() {
        return;
    }
    let set: HashSet<_> = doomed.iter().copied().collect();
    doomed.extend(records.dependants(&set));
    omissions.0.extend(doomed.iter().map(|(kind, id)| records.describe(*kind, *id)));
    records.remove_with_dependants(set);
}

struct Stripper<'a> {
    records: &'a mut Records,
    omissions: &'a mut Omissions,
}

impl Stripper<'_> {
    /// `take` removes values from a record and names them.
    fn values<T: Record, I: IntoIterator<Item = String>>(&mut self, kind: Kind, take: impl Fn(&mut T) -> I) {
        let mut taken = Vec::new();
        self.records.table_mut(kind).for_each(|id, record| {
            taken.extend(record.downcast().map(&take).into_iter().flatten().map(|what| (id, what)));
        });
        self.omissions
            .0
            .extend(taken.into_iter().map(|(id, what)| format!("{what} of {}", self.records.describe(kind, id))));
    }
}
