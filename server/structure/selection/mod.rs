//! Whether a usage applies under a question's filters, in three values.

mod features;
mod filters;
mod numbering;

use std::cell::RefCell;
use std::collections::BTreeMap;

use foldhash::{HashMap, HashSet};
use smallvec::SmallVec;

use self::features::Features;
pub use self::features::{ConflictItem, feature_named, spell_conflict};
pub use self::filters::Filters;
use self::filters::values_of;
use self::numbering::{Built, Numbering, Scope};
use super::{Edge, Graph, Node, NodeIx, Refusal, Warning};
use crate::model::{DEFAULT_NAMESPACE, Effectivity, Id, Records, Serials, natural_key};
use crate::variants::{Evaluator, Truth, Unsolvable, spell};

/// Whether two serials begin with the same letters. If not, their order says little.
pub fn is_of_one_pattern(first: &str, second: &str) -> bool {
    let letters =
        |serial: &str| natural_key(serial.split(|each: char| each.is_ascii_digit()).next().unwrap_or_default());
    letters(first) == letters(second)
}

pub struct Selection<'g> {
    graph: &'g Graph,
    filters: Filters,
    /// From a concept to the item that is named for it, and its number.
    items: BTreeMap<Id, (Id, String)>,
    numbering: Numbering<'g>,
    /// The items of which the subject's product is a design.
    subject_items: HashSet<Id>,
    features: Features,
    evaluator: RefCell<Evaluator<'g>>,
    failure: RefCell<Option<Unsolvable>>,
    /// Usages share their lists of effectivities, so each list is judged once in a scope.
    verdicts: RefCell<HashMap<(*const Effectivity, Scope), Truth>>,
    /// One of each code.
    warnings: RefCell<Vec<Warning>>,
    /// The ranges that a serial was held against.
    ranges: RefCell<HashSet<&'g Serials>>,
}

/// The record with this number: the one in `namespace`, else the only one.
pub fn find_by_number(
    noun: &'static str,
    number: &str,
    namespace: &str,
    candidates: Vec<(Id, &str)>,
) -> Result<Id, Refusal> {
    match (candidates.iter().find(|(_, other)| *other == namespace), candidates.as_slice()) {
        (Some((id, _)), _) | (None, [(id, _)]) => Ok(*id),
        (None, []) => {
            Err(Refusal::Invalid { code: "unknown_name", message: format!("There is no {noun} '{number}'.") })
        }
        (None, _) => Err(Refusal::Invalid {
            code: "ambiguous",
            message: format!("There is no {noun} '{number}' in the namespace {namespace}, and several in others."),
        }),
    }
}

pub fn item_named(records: &Records, number: &str, namespace: &str) -> Result<Id, Refusal> {
    let items = records.configuration_items.iter().filter(|(_, item)| item.number == number);
    let candidates =
        items.filter_map(|(id, item)| Some((id, records.concepts.get(item.concept_id)?.namespace.as_str())));
    find_by_number("configuration item", number, namespace, candidates.collect())
}

fn invalid_filter(message: String) -> Refusal {
    Refusal::Invalid { code: "invalid_filter", message }
}

impl<'g> Selection<'g> {
    /// Names are looked up in the namespace of `subject` first, or without one in `namespace`.
    pub fn new(
        graph: &'g Graph,
        filters: &Filters,
        subject: Option<&Node>,
        namespace: Option<&str>,
    ) -> Result<Self, Refusal> {
        let records = &graph.records;
        let namespace = subject.map(|node| &*node.namespace).or(namespace).unwrap_or(DEFAULT_NAMESPACE);
        let subject_items: HashSet<Id> =
            subject.into_iter().flat_map(|node| graph.items_designed_as(node.product_id)).collect();
        let (filters, assumption) = filters
            .settled(|number| item_named(records, number, namespace).is_ok_and(|id| subject_items.contains(&id)));
        let mut keys = filters.serials.iter().chain(&filters.lots).filter_map(|(key, _)| key.as_ref());
        if let Some(stray) = keys.find(|key| !filters.configurations.contains(key)) {
            return Err(invalid_filter(format!(
                "A serial or lot is given for '{stray}', which is not named in `configuration`."
            )));
        }

        let mut items = BTreeMap::new();
        for number in &filters.configurations {
            for mut values in [&filters.serials, &filters.lots].map(|values| values_of(values, Some(number))) {
                if let Some((one, other)) = values.next().zip(values.next()).filter(|(one, other)| one != other) {
                    return Err(invalid_filter(format!("Both '{one}' and '{other}' are given for one configuration.")));
                }
            }
            let id = item_named(records, number, namespace)?;
            let concept_id = records.configuration_items[id].concept_id;
            if items.insert(concept_id, (id, number.clone())).is_some_and(|(other, _)| other != id) {
                let concept = records.describe(crate::model::Kind::Concept, concept_id);
                return Err(invalid_filter(format!(
                    "`configuration` names two items of the {concept}; a question takes one for each concept."
                )));
            }
        }
        let item_ids: Vec<Id> = items.values().map(|(id, _)| *id).collect();
        Ok(Self {
            graph,
            features: Features::new(graph, filters.features.as_deref(), &item_ids, subject, namespace)?,
            numbering: Numbering::new(graph, subject.and_then(|node| graph.find(node.id)), &item_ids, &subject_items),
            filters,
            items,
            subject_items,
            evaluator: RefCell::new(Evaluator::new(&records.features)),
            failure: RefCell::default(),
            verdicts: RefCell::default(),
            ranges: RefCell::default(),
            warnings: RefCell::new(Vec::from_iter(assumption)),
        })
    }

    /// For a question about what is above its subject.
    pub fn looking_up(mut self) -> Self {
        self.numbering.root = None;
        self
    }

    #[inline]
    pub fn judge(&self, parent: NodeIx, edge: &'g Edge) -> Truth {
        if edge.is_limited() { self.judge_limited(parent, edge) } else { Truth::True }
    }

    fn judge_limited(&self, parent: NodeIx, edge: &'g Edge) -> Truth {
        crate::budget::checkpoint();
        match self.effectivities(parent, edge) {
            Truth::False => Truth::False,
            so_far => so_far.min(self.condition(edge)),
        }
    }

    fn effectivities(&self, parent: NodeIx, edge: &'g Edge) -> Truth {
        let work_out = || self.effectivity_groups(parent, edge).into_iter().fold(Truth::True, Truth::min);
        let scope = match self.filters.serials.is_empty() && self.filters.lots.is_empty() {
            true => Some(Scope::OUTSIDE),
            false => self.numbering.deciding_scope(parent),
        };
        match scope {
            Some(scope) => {
                *self.verdicts.borrow_mut().entry((edge.effectivities().as_ptr(), scope)).or_insert_with(work_out)
            }
            None => work_out(),
        }
    }

    /// Why a usage that is judged false is left out.
    pub fn reason(&self, parent: NodeIx, edge: &'g Edge) -> String {
        let records = &self.graph.records;
        let failed = self.effectivity_groups(parent, edge).iter().position(|group| *group == Truth::False);
        if let (None, Some(condition)) = (failed, edge.condition()) {
            return format!("its condition does not hold: {}", spell(condition, |id| records.feature_number(id)));
        }
        let group =
            edge.effectivities().iter().filter(|each| each.configuration_design_id.is_some() == (failed == Some(0)));
        format!(
            "it is effective only for {}",
            group.map(|each| each.spell_out(records)).collect::<Vec<_>>().join("; or ")
        )
    }

    /// Fails if a condition that mattered could not be evaluated. Else gives what a user should know.
    pub fn conclude(&self) -> Result<Vec<Warning>, Refusal> {
        self.failure.borrow().clone().map_or(Ok(()), Err)?;
        Ok(self.warnings.borrow().clone())
    }

    /// Another serial that lies in the same of these gets the same verdicts as were given so far.
    pub fn serial_ranges(&self) -> Vec<&'g Serials> {
        self.ranges.borrow().iter().copied().collect()
    }

    fn warn(&self, code: &'static str, message: impl FnOnce() -> String) {
        if self.warnings.borrow().iter().all(|warning| warning.code != code) {
            self.warnings.borrow_mut().push(Warning { code, message: message() });
        }
    }

    fn built<'s>(&'s self, item: Option<&'s String>) -> Built<'s> {
        let [serial, lot] = [&self.filters.serials, &self.filters.lots]
            .map(|values| values_of(values, item).next().map(String::as_str));
        Built { serial, lot }
    }

    /// Those with a configuration, and those without. A group that a usage does not have holds.
    fn effectivity_groups(&self, parent: NodeIx, edge: &'g Edge) -> [Truth; 2] {
        let (configured, general): (SmallVec<[_; 2]>, SmallVec<[_; 2]>) =
            edge.effectivities().iter().partition(|each| each.configuration_design_id.is_some());
        let configured = configured.iter().map(|each| self.matches_configured(each)).max().unwrap_or(Truth::True);
        let for_unit =
            |built: Built<'_>| general.iter().map(|each| self.is_in_range(each, built)).max().unwrap_or(Truth::True);
        let is_numbered = general.iter().any(|each| each.serials.is_some() || each.lot.is_some());
        if !is_numbered || (self.filters.serials.is_empty() && self.filters.lots.is_empty()) {
            return [configured, for_unit(Built::default())];
        }
        let verdicts: SmallVec<[Truth; 2]> = self.units_around(parent).into_iter().map(for_unit).collect();
        if verdicts.iter().all(|verdict| *verdict == verdicts[0]) {
            return [configured, verdicts[0]];
        }
        self.warn("serial_ambiguous", || {
            format!(
                "{} lies within several products whose serials or lots differ, so its usage of {} is undecided. \
                 Give that effectivity a configuration.",
                self.graph.node(parent).number,
                self.graph.node(edge.child).number
            )
        });
        [configured, Truth::Undecided]
    }

    /// Each unit that an effectivity with no configuration may be about. At least one.
    fn units_around(&self, parent: NodeIx) -> SmallVec<[Built<'_>; 2]> {
        let mut units = SmallVec::new();
        for scope in self.numbering.scopes_of(parent) {
            let items = self.items.values().filter(|(id, _)| self.numbering.is_meant(*id, scope, parent));
            let stated: SmallVec<[Built<'_>; 2]> =
                items.map(|(_, number)| self.built(Some(number))).chain([self.built(None)]).collect();
            // What one item leaves unsaid of a unit, another may say.
            let (serial, lot) = (stated.iter().find_map(|each| each.serial), stated.iter().find_map(|each| each.lot));
            units.extend(stated.iter().map(|each| Built { serial: each.serial.or(serial), lot: each.lot.or(lot) }));
            if let Some(value) = serial.or(lot).filter(|_| scope.is_assumed) {
                self.warn("serial_assumed", || {
                    format!(
                        "{} is in a product with a configuration of its own, and the serial or lot {value} of the one \
                         around that was applied in it. Name that `configuration` too, with its own.",
                        self.graph.node(parent).number
                    )
                });
            }
        }
        units
    }

    fn matches_configured(&self, effectivity: &'g Effectivity) -> Truth {
        let Some((id, item)) = self.graph.records.item_of(effectivity) else { return Truth::Undecided };
        match self.items.get(&item.concept_id) {
            Some((named, _)) if *named != id => Truth::False,
            Some((_, number)) => self.is_in_range(effectivity, self.built(Some(number))),
            // With no item named, a plain serial is the subject's own.
            None if self.subject_items.contains(&id) => {
                self.is_in_range(effectivity, self.built(None)).min(Truth::Undecided)
            }
            None => self.is_in_range(effectivity, Built::default()).min(Truth::Undecided),
        }
    }

    fn is_in_range(&self, effectivity: &'g Effectivity, built: Built<'_>) -> Truth {
        let dates =
            effectivity.dates.as_ref().map(|dates| self.filters.date.map(|day| is_within(day, dates.start, dates.end)));
        let serials = effectivity.serials.as_ref().map(|serials| {
            let serial = built.serial?;
            self.ranges.borrow_mut().insert(serials);
            let ends = || serials.start.iter().chain(&serials.end);
            if let Some(end) = ends().next().filter(|_| ends().all(|end| !is_of_one_pattern(end, serial))) {
                self.warn("serial_pattern", || Warning::serial_pattern(serial, end).message);
            }
            Some(is_within(
                natural_key(serial),
                serials.start.as_deref().map(natural_key),
                serials.end.as_deref().map(natural_key),
            ))
        });
        let lot = effectivity.lot.as_ref().map(|lot| Some(built.lot?.eq_ignore_ascii_case(&lot.number)));
        dates.or(serials).or(lot).map_or(Truth::True, Truth::from)
    }

    fn condition(&self, edge: &Edge) -> Truth {
        let Some(condition) = edge.condition() else { return Truth::True };
        if self.features.is_silent() {
            return Truth::Undecided;
        }
        self.evaluator.borrow_mut().evaluate(condition, |id| self.features.value(id)).unwrap_or_else(|unsolvable| {
            self.failure.replace(Some(unsolvable));
            Truth::Undecided
        })
    }
}

fn is_within<T: Ord>(value: T, start: Option<T>, end: Option<T>) -> bool {
    start.is_none_or(|start| start <= value) && end.is_none_or(|end| value <= end)
}
