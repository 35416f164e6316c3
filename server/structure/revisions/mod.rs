//! Which version a part number means. Questions, exports, imports and change orders all ask here.

mod choice;
mod label;

use foldhash::{HashMap, HashSet};

pub use self::choice::{Choice, ChosenBy, NoVersion, choose_version};
use super::Node;
use crate::model::{CutIn, Id, Records, State, Version};

/// What the choice among a product's versions looks at.
#[derive(Debug, Clone, Copy)]
pub struct Revision<'v> {
    pub version_id: Id,
    pub label: &'v str,
    pub state: State,
    pub cut_in: Option<&'v CutIn>,
}

impl<'v> From<(Id, &'v Version)> for Revision<'v> {
    fn from((version_id, version): (Id, &'v Version)) -> Self {
        Self { version_id, label: &version.revision, state: version.state, cut_in: version.in_force_from.as_ref() }
    }
}

impl<'v> From<&'v Node> for Revision<'v> {
    /// The graph has no cut-ins: they choose only the subject of a question.
    fn from(node: &'v Node) -> Self {
        Self { version_id: node.version_id, label: &node.revision, state: node.state, cut_in: None }
    }
}

/// Versions of one product, oldest first.
#[derive(Debug, Clone, Default)]
pub struct Revisions<'v>(Vec<Revision<'v>>);

impl<'v> Revisions<'v> {
    /// They stand in the order in which they were made, but that those of one scheme change places to be in its
    /// natural order. So the last is the highest of the scheme of the one made last.
    pub fn of(revisions: impl IntoIterator<Item = impl Into<Revision<'v>>>) -> Self {
        let mut all: Vec<Revision<'v>> = revisions.into_iter().map(Into::into).collect();
        crate::budget::checkpoint();
        all.sort_by_key(|revision| revision.version_id);
        all.dedup_by_key(|revision| revision.version_id);
        if !all.is_sorted_by(|one, next| label::plainly_precedes(one.label, next.label)) {
            let mut places: HashMap<_, Vec<usize>> = HashMap::default();
            (0..all.len()).for_each(|place| places.entry(label::scheme(all[place].label)).or_default().push(place));
            for places in places.into_values() {
                let mut members: Vec<_> = places.iter().map(|place| all[*place]).collect();
                members.sort_by_cached_key(|revision| label::key(revision.label));
                places.into_iter().zip(members).for_each(|(place, revision)| all[place] = revision);
            }
        }
        Self(all)
    }

    /// Of each product that has versions in `records`.
    pub fn by_product(records: &'v Records) -> HashMap<Id, Self> {
        let mut versions: HashMap<Id, Vec<Revision<'v>>> = HashMap::default();
        records
            .versions
            .iter()
            .for_each(|(id, each)| versions.entry(each.product_id).or_default().push((id, each).into()));
        versions.into_iter().map(|(product_id, versions)| (product_id, Self::of(versions))).collect()
    }

    /// From each of those products to the id of its current version.
    pub fn current_by_product(records: &'v Records) -> HashMap<Id, Id> {
        let all = Self::by_product(records).into_iter();
        all.filter_map(|(product_id, revisions)| Some((product_id, revisions.current()?.version_id))).collect()
    }

    pub fn only(&self, keep: impl Fn(&Revision<'v>) -> bool) -> Self {
        Self::of(self.0.iter().copied().filter(keep))
    }

    pub fn iter(&self) -> impl Iterator<Item = Revision<'v>> {
        self.0.iter().copied()
    }

    pub fn labels(self) -> Vec<&'v str> {
        self.0.into_iter().map(|each| each.label).collect()
    }

    /// Of any state.
    pub fn newest(&self) -> Option<Revision<'v>> {
        self.0.last().copied()
    }

    pub fn newest_released(&self) -> Option<Revision<'v>> {
        self.only(|each| each.state == State::Released).newest()
    }

    /// What the product's number means when nothing else is said.
    pub fn current(&self) -> Option<Revision<'v>> {
        let newest_draft = || self.only(|each| each.state == State::Draft).newest();
        self.newest_released().or_else(newest_draft).or_else(|| self.newest())
    }

    pub fn is_current(&self, version_id: Id) -> bool {
        self.current().is_some_and(|current| current.version_id == version_id)
    }

    /// The released version that has taken the place of this one.
    pub fn superseding(&self, version_id: Id) -> Option<Revision<'v>> {
        let rivals = self.only(|each| each.state == State::Released || each.version_id == version_id);
        rivals.newest().filter(|newest| newest.version_id != version_id)
    }

    /// For the label of a version that is made now: the last that would stand before it, or before that if it is obsolete.
    pub fn finder_of_predecessors(self) -> impl Fn(&str) -> Option<Id> + 'v {
        let (mut places, mut usable) = (HashMap::<_, Vec<usize>>::default(), Vec::new());
        for (place, revision) in self.0.iter().enumerate() {
            places.entry(label::scheme(revision.label)).or_default().push(place);
            usable.extend((revision.state != State::Obsolete).then_some(place));
        }
        move |new: &str| {
            let (like, key) = (places.get(&label::scheme(new)).map_or(&[][..], Vec::as_slice), label::key(new));
            let own = like.get(like.partition_point(|place| label::key(self.0[*place].label) <= key));
            let own = own.copied().unwrap_or(self.0.len());
            let before = usable[..usable.partition_point(|place| *place < own)].last().copied();
            Some(self.0[before.or(own.checked_sub(1))?].version_id)
        }
    }

    /// Its own date and serial, and for one that it lacks, that of the version before it.
    pub fn cut_in_of(&self, version_id: Id) -> CutIn {
        let up_to_it = self.0.iter().rev().skip_while(|each| each.version_id != version_id);
        let stated = || {
            up_to_it
                .clone()
                .filter(|each| each.state != State::Draft || each.version_id == version_id)
                .filter_map(|each| each.cut_in)
        };
        CutIn { date: stated().find_map(|each| each.date), serial: stated().find_map(|each| each.serial.clone()) }
    }

    /// A free revision for a version that is made from `base`: the next after all of its scheme. If `base` is
    /// superseded it is a minor one instead, so that it does not supersede the newer version in turn.
    pub fn next_after(&self, base: Revision<'_>, is_taken: impl Fn(&str) -> bool) -> String {
        let stored: HashSet<String> = self.0.iter().map(|each| each.label.to_uppercase()).collect();
        let is_free = |label: &String| !stored.contains(&label.to_uppercase()) && !is_taken(label);
        let (first, step): (_, fn(&str) -> String) = match self.superseding(base.version_id) {
            Some(_) if label::next(base.label) == label::next_minor(base.label) => {
                (label::branch(base.label), label::next_minor)
            }
            Some(_) => (label::next_minor(base.label), label::next_minor),
            None => {
                let following = label::next(base.label);
                let highest = self.only(|each| label::scheme(each.label) == label::scheme(&following)).newest();
                (highest.map_or(following.clone(), |highest| label::next(highest.label)), label::next)
            }
        };
        let mut label = first;
        while !is_free(&label) {
            label = step(&label);
        }
        label
    }
}
