//! Whether a usage applies under a question's filters, in three values.

mod features;

use std::cell::RefCell;
use std::collections::BTreeMap;

use foldhash::HashSet;

use self::features::Features;
pub use self::features::{ConflictItem, feature_named, spell_conflict};
use super::{Edge, Graph, Node, Refusal, Warning};
use crate::model::{DEFAULT_NAMESPACE, Day, Effectivity, Id, Records, natural_key};
use crate::variants::{Evaluator, Truth, Unsolvable, spell};

/// The filters as a user gives them.
#[derive(Debug, Clone, Default, PartialEq, Eq, Hash)]
pub struct Filters {
    /// Numbers of configuration items.
    pub configurations: Vec<String>,
    pub date: Option<Day>,
    /// By item number. The plain one has none, and belongs to the first item.
    pub serials: Vec<(Option<String>, String)>,
    pub lots: Vec<(Option<String>, String)>,
    /// The features that are on; all others are then off.
    pub features: Option<Vec<String>>,
}

impl Filters {
    /// Those that are given for the item of this number, or with no item named, plainly.
    pub fn serials_of(&self, item: Option<&String>) -> impl Iterator<Item = &String> {
        self.values_of(&self.serials, item.cloned())
    }

    fn values_of<'f>(
        &'f self,
        values: &'f [(Option<String>, String)],
        item: Option<String>,
    ) -> impl Iterator<Item = &'f String> {
        let first = self.configurations.first();
        values.iter().filter(move |(key, _)| key.as_ref().or(first) == item.as_ref()).map(|(_, value)| value)
    }
}

/// Whether two serials begin with the same letters. If not, their order says little.
pub fn is_of_one_pattern(first: &str, second: &str) -> bool {
    let letters =
        |serial: &str| natural_key(serial.split(|each: char| each.is_ascii_digit()).next().unwrap_or_default());
    letters(first) == letters(second)
}

/// The one unit of a product that is asked about.
#[derive(Default, Clone)]
struct Built {
    serial: Option<String>,
    lot: Option<String>,
}

pub struct Selection<'g> {
    graph: &'g Graph,
    date: Option<Day>,
    /// From a concept to the item that is named for it.
    items: BTreeMap<Id, (Id, Built)>,
    plain: Built,
    /// The items of which the subject's product is a design.
    subject_items: HashSet<Id>,
    features: Features,
    evaluator: RefCell<Evaluator<'g>>,
    failure: RefCell<Option<Unsolvable>>,
    /// A serial that was compared with a range of another pattern, and an end of that range.
    odd_serial: RefCell<Option<(String, String)>>,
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
        let first = filters.configurations.first();
        let value_for = |values: &[(Option<String>, String)], item: Option<&String>| {
            let mut values = filters.values_of(values, item.cloned()).cloned();
            match (values.next(), values.next()) {
                (Some(one), Some(other)) if one != other => {
                    Err(invalid_filter(format!("Both '{one}' and '{other}' are given for one configuration.")))
                }
                (value, _) => Ok(value),
            }
        };
        let built = |item| {
            Ok::<_, Refusal>(Built { serial: value_for(&filters.serials, item)?, lot: value_for(&filters.lots, item)? })
        };
        let mut keys = filters.serials.iter().chain(&filters.lots).filter_map(|(key, _)| key.as_ref());
        if let Some(stray) = keys.find(|key| !filters.configurations.contains(key)) {
            return Err(invalid_filter(format!(
                "A serial or lot is given for '{stray}', which is not named in `configuration`."
            )));
        }

        let mut items = BTreeMap::new();
        for number in &filters.configurations {
            let id = item_named(records, number, namespace)?;
            let concept_id = records.configuration_items[id].concept_id;
            if items.insert(concept_id, (id, built(Some(number))?)).is_some_and(|(other, _)| other != id) {
                let concept = records.describe(crate::model::Kind::Concept, concept_id);
                return Err(invalid_filter(format!(
                    "`configuration` names two items of the {concept}; a question takes one for each concept."
                )));
            }
        }
        let item_ids: Vec<Id> = items.values().map(|(id, _)| *id).collect();
        Ok(Self {
            graph,
            date: filters.date,
            features: Features::new(graph, filters.features.as_deref(), &item_ids, subject, namespace)?,
            items,
            plain: built(first)?,
            subject_items: subject.into_iter().flat_map(|node| graph.items_designed_as(node.product_id)).collect(),
            evaluator: RefCell::new(Evaluator::new(&records.features)),
            failure: RefCell::default(),
            odd_serial: RefCell::default(),
        })
    }

    pub fn judge(&self, edge: &Edge) -> Truth {
        if edge.condition().is_none() && self.graph.records.effectivities.is_empty() {
            return Truth::True;
        }
        let [configured, general] = self.effectivity_groups(edge);
        match configured.min(general) {
            Truth::False => Truth::False,
            so_far => so_far.min(self.condition(edge)),
        }
    }

    /// Why a usage that is judged false is left out.
    pub fn reason(&self, edge: &Edge) -> String {
        let records = &self.graph.records;
        let failed = self.effectivity_groups(edge).iter().position(|group| *group == Truth::False);
        if let (None, Some(condition)) = (failed, edge.condition()) {
            return format!("its condition does not hold: {}", spell(condition, |id| records.feature_number(id)));
        }
        let group = self
            .graph
            .effectivities_of(edge.id)
            .filter(|each| each.configuration_design_id.is_some() == (failed == Some(0)));
        format!(
            "it is effective only for {}",
            group.map(|each| each.spell_out(records)).collect::<Vec<_>>().join("; or ")
        )
    }

    /// Fails if a condition that mattered could not be evaluated. Else gives what a user should know.
    pub fn conclude(&self) -> Result<Option<Warning>, Refusal> {
        self.failure.borrow().clone().map_or(Ok(()), Err)?;
        Ok(self.odd_serial.borrow().as_ref().map(|(serial, end)| Warning::serial_pattern(serial, end)))
    }

    /// Those with a configuration, and those without. A group that a usage does not have holds.
    fn effectivity_groups(&self, edge: &Edge) -> [Truth; 2] {
        let mut groups = [None; 2];
        for effectivity in self.graph.effectivities_of(edge.id) {
            let group = &mut groups[usize::from(effectivity.configuration_design_id.is_none())];
            *group = Some(self.matches(effectivity)).max(*group);
        }
        groups.map(|group| group.unwrap_or(Truth::True))
    }

    fn matches(&self, effectivity: &Effectivity) -> Truth {
        let (configuration, built) = match self.graph.records.item_of(effectivity) {
            None => (Truth::True, Some(&self.plain)),
            Some((id, item)) => match self.items.get(&item.concept_id) {
                Some((named, _)) if *named != id => return Truth::False,
                Some((_, built)) => (Truth::True, Some(built)),
                // With no item named, a plain serial is the subject's own.
                None => (
                    Truth::Undecided,
                    Some(&self.plain).filter(|_| self.items.is_empty() && self.subject_items.contains(&id)),
                ),
            },
        };
        let dates = effectivity.dates.as_ref().map(|dates| self.date.map(|day| is_within(day, dates.start, dates.end)));
        let serials = effectivity.serials.as_ref().map(|serials| {
            let serial = built?.serial.as_ref()?;
            let ends = || serials.start.iter().chain(&serials.end);
            if ends().all(|end| !is_of_one_pattern(end, serial)) {
                self.odd_serial.replace(ends().next().map(|end| (serial.clone(), end.clone())));
            }
            Some(is_within(
                natural_key(serial),
                serials.start.as_deref().map(natural_key),
                serials.end.as_deref().map(natural_key),
            ))
        });
        let lot = effectivity.lot.as_ref().map(|lot| Some(built?.lot.as_ref()?.eq_ignore_ascii_case(&lot.number)));
        configuration.min(dates.or(serials).or(lot).map_or(Truth::True, Truth::from))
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
