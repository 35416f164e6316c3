//! The version that a question is about: by its revision, its configuration, its cut-in, or by default.

use foldhash::HashSet;
use serde::Serialize;
use utoipa::ToSchema;

use super::{Revision, Revisions};
use crate::model::{CutIn, Id, Records, State, natural_key};
use crate::structure::selection::{is_of_one_pattern, item_named};
use crate::structure::{Filters, Warning};

/// The last step that narrowed the choice of a version.
#[derive(Debug, Clone, Copy, PartialEq, Serialize, ToSchema)]
#[serde(rename_all = "snake_case")]
pub enum ChosenBy {
    Revision,
    Configuration,
    CutIn,
    Default,
}

pub struct Choice {
    pub version_id: Id,
    pub chosen_by: ChosenBy,
    pub warnings: Vec<Warning>,
}

/// Why none fits.
pub enum NoVersion {
    OfThatRevision,
    /// With the cut-in of the oldest.
    InForce(CutIn),
}

/// `records` has the product with all its versions, and the items that `filters` name with their designs.
pub fn choose_version(
    records: &Records,
    product_id: Id,
    revision: Option<&str>,
    filters: &Filters,
) -> Result<Choice, NoVersion> {
    let all = Revisions::of(records.versions.iter().filter(|(_, version)| version.product_id == product_id));
    if let Some(wanted) = revision {
        let named = all.only(|each| wanted == "*" || each.label == wanted).newest().ok_or(NoVersion::OfThatRevision)?;
        return Ok(Choice { version_id: named.version_id, chosen_by: ChosenBy::Revision, warnings: Vec::new() });
    }
    let is_ours = |item: &str| !designs_of(records, product_id, item)[0].is_empty();
    let filters = &filters.settled(is_ours).0;
    let (designed, serial) = designs_and_serial(records, product_id, filters);
    let chooser =
        Chooser { number: &records.products[product_id].number, all, built: CutIn { date: filters.date, serial } };
    if designed.is_empty() {
        let mut choice = chooser.among(&chooser.all, ChosenBy::Default)?;
        if chooser.built.serial.is_none() && choice.chosen_by == ChosenBy::Default && choice.warnings.is_empty() {
            choice.warnings.extend(chooser.serial_of_another(choice.version_id, filters));
        }
        return Ok(choice);
    }
    let mut choice =
        chooser.among(&chooser.all.only(|each| designed.contains(&each.version_id)), ChosenBy::Configuration)?;
    choice.warnings.extend(chooser.newer_than(choice.version_id, &filters.configurations));
    Ok(choice)
}

/// The versions that an item is designed as: those of the product, and those of others. An unknown item has none,
/// and is refused when the filters are applied.
fn designs_of(records: &Records, product_id: Id, number: &str) -> [Vec<Id>; 2] {
    let item_id = item_named(records, number, &records.products[product_id].namespace).ok();
    let designs = records.configuration_designs.iter().map(|(_, design)| design);
    let designs =
        designs.filter(|design| Some(design.configuration_item_id) == item_id && !design.only_carries_effectivities);
    let versions = designs.filter_map(|design| records.version_of_design(design));
    versions.partition(|id| records.versions[*id].product_id == product_id).into()
}

/// The product's versions that the named items are designed as, and the product's own serial among the filters.
fn designs_and_serial(records: &Records, product_id: Id, filters: &Filters) -> (HashSet<Id>, Option<String>) {
    let (mut designed, mut serial, mut of_no_product) = (HashSet::default(), None, filters.serial_of(None));
    for number in &filters.configurations {
        let [ours, others] = designs_of(records, product_id, number);
        if !ours.is_empty() {
            serial = serial.or(filters.serial_of(Some(number)));
            designed.extend(ours);
        } else if others.is_empty() {
            of_no_product = of_no_product.or(filters.serial_of(Some(number)));
        }
    }
    (designed, serial.or(of_no_product).cloned())
}

struct Chooser<'r> {
    number: &'r str,
    all: Revisions<'r>,
    /// The date and the serial that are asked about.
    built: CutIn,
}

/// A version with the cut-in that it has or inherits, as far as a date or a serial is asked about.
struct Span<'r> {
    revision: Revision<'r>,
    from: CutIn,
    /// The version that last stated such a cut-in. Those that share it cannot be told apart.
    opened_by: Option<Id>,
}

impl<'r> Chooser<'r> {
    fn among(&self, candidates: &Revisions<'r>, so_far: ChosenBy) -> Result<Choice, NoVersion> {
        let current = candidates.current().ok_or(NoVersion::OfThatRevision)?;
        if self.built == CutIn::default() {
            return Ok(Choice { version_id: current.version_id, chosen_by: so_far, warnings: Vec::new() });
        }
        let ids: HashSet<Id> = candidates.0.iter().map(|each| each.version_id).collect();
        let spans: Vec<_> = self.spans().filter(|span| ids.contains(&span.revision.version_id)).collect();
        let in_force: Vec<_> = spans.iter().filter(|span| self.has_begun(&span.from)).collect();
        // A unit that was built to a revision now obsolete is still that revision.
        let last_built = in_force.iter().rfind(|span| span.revision.state != State::Draft).or(in_force.last());
        let opened_by = last_built.ok_or_else(|| NoVersion::InForce(spans[0].from.clone()))?.opened_by;
        let rivals =
            Revisions::of(in_force.iter().filter(|span| span.opened_by == opened_by).map(|span| span.revision));
        let (built, has_cut_ins) =
            (rivals.only(|each| each.state != State::Draft), spans.iter().any(|span| span.opened_by.is_some()));
        let chosen = built.current().filter(|_| has_cut_ins).or(rivals.current()).unwrap_or(current);

        let mut warnings = Vec::from_iter(self.odd_serial(&spans));
        warnings.extend((built.0.len() > 1).then(|| self.assumed(chosen, built)));
        let chosen_by = if has_cut_ins && spans.len() > 1 { ChosenBy::CutIn } else { so_far };
        Ok(Choice { version_id: chosen.version_id, chosen_by, warnings })
    }

    /// Drafts come last. They inherit cut-ins and hand none on, or an editor could change what a released version answers.
    fn spans(&self) -> impl Iterator<Item = Span<'r>> {
        let drafts = self.spans_among(self.all.clone()).filter(|span| span.revision.state == State::Draft);
        self.spans_among(self.all.only(|each| each.state != State::Draft)).chain(drafts)
    }

    fn spans_among(&self, revisions: Revisions<'r>) -> impl Iterator<Item = Span<'r>> {
        let (mut from, mut opened_by) = (CutIn::default(), None);
        revisions.0.into_iter().map(move |revision| {
            let date = revision.cut_in.and_then(|own| own.date).filter(|_| self.built.date.is_some());
            let serial = revision.cut_in.and_then(|own| own.serial.clone()).filter(|_| self.built.serial.is_some());
            if date.is_some() || serial.is_some() {
                opened_by = Some(revision.version_id);
                from = CutIn { date: date.or(from.date), serial: serial.or(from.serial.take()) };
            }
            Span { revision, from: from.clone(), opened_by }
        })
    }

    fn has_begun(&self, from: &CutIn) -> bool {
        let key = |cut_in: &CutIn| cut_in.serial.as_deref().map(natural_key);
        from.date <= self.built.date && key(from) <= key(&self.built)
    }

    fn assumed(&self, chosen: Revision<'_>, rivals: Revisions<'_>) -> Warning {
        let message = format!(
            "No cut-in says which of the revisions {} of {} applies to {}, so {} was assumed. \
             Name the `revision`, or give each its `in_force_from`.",
            rivals.labels().join(", "),
            self.number,
            self.built,
            chosen.label
        );
        Warning { code: "revision_assumed", message }
    }

    /// A unit of another product has the revision that its own structure names.
    fn serial_of_another(&self, version_id: Id, filters: &Filters) -> Option<Warning> {
        let (item, serial) =
            filters.configurations.iter().find_map(|item| Some((item, filters.serial_of(Some(item))?)))?;
        let chosen = self.all.iter().find(|each| each.version_id == version_id)?;
        let message = format!(
            "The serial {serial} is that of {item}, and does not tell which revision of {} it has, so {} was assumed. \
             Ask for the product that {item} is designed as, or name the `revision`.",
            self.number, chosen.label
        );
        (self.all.only(|each| each.state != State::Draft).0.len() > 1)
            .then_some(Warning { code: "revision_assumed", message })
    }

    fn odd_serial(&self, spans: &[Span<'_>]) -> Option<Warning> {
        let serial = self.built.serial.as_ref()?;
        let odd =
            spans.iter().filter_map(|span| span.from.serial.as_ref()).find(|from| !is_of_one_pattern(from, serial))?;
        Some(Warning::serial_pattern(serial, odd))
    }

    /// If the designs leave out a newer version, which would have answered without them.
    fn newer_than(&self, version_id: Id, items: &[String]) -> Option<Warning> {
        let free = self.among(&self.all, ChosenBy::Default).ok()?.version_id;
        let pair = self.all.only(|each| [free, version_id].contains(&each.version_id));
        let [chosen, newer] = pair.0[..] else { return None };
        let message = format!(
            "Revision {} of {} is the design of {}. The newer revision {} is not.",
            chosen.label,
            self.number,
            items.join(", "),
            newer.label
        );
        (chosen.version_id == version_id).then_some(Warning { code: "newer_revision", message })
    }
}
