//! One usage on one side of a comparison.

use crate::model::{Id, Overflow, Placement, is_instance_label};
use crate::structure::explosion::Slot;
use crate::structure::{Amount, Edge, Graph, Node, Role, UsageFilter, Used};
use crate::variants::spell;

#[derive(Clone)]
pub struct Item<'g> {
    pub edge: &'g Edge,
    pub child: &'g Node,
    pub undecided: bool,
    pub(super) role: Role,
    pub(super) slot: Slot,
    pub(super) product: Product<'g>,
    /// Its designator, unless that is only the label of an instance.
    pub(super) position: Option<&'g str>,
    /// None for the many that have none.
    pub(super) terms: Option<Box<Terms>>,
}

/// What makes children on two sides the same product.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub enum Product<'g> {
    /// So that a renamed product is still itself.
    Id(Id),
    /// Between roots of different namespaces, such as a structure and a supplier's copy of it.
    Number(&'g str),
}

/// When a usage applies and what may stand in for it, in words that do not depend on ids.
#[derive(Clone, Default, PartialEq, Eq, Hash)]
pub struct Terms {
    pub effectivities: Vec<String>,
    pub condition: Vec<String>,
    pub substitutes: Vec<String>,
}

impl Terms {
    fn of_edge(graph: &Graph, edge: &Edge) -> Self {
        let records = &graph.records;
        let mut effectivities: Vec<_> = edge.effectivities().iter().map(|each| each.spell_out(records)).collect();
        effectivities.sort_unstable();
        let condition = edge.condition().map(|condition| spell(condition, |id| records.feature_number(id)));
        Self { effectivities, condition: condition.into_iter().collect(), substitutes: Vec::new() }
    }

    fn of<'g>(usage_filter: &UsageFilter<'g>, used: &Used<'g>) -> Self {
        let graph = usage_filter.graph;
        let mut terms = Self::of_edge(graph, used.edge);
        for standby in usage_filter.standbys(used) {
            let (edge, child) = (standby.used.edge, graph.node(standby.used.edge.child));
            let Self { effectivities, condition, .. } = Self::of_edge(graph, edge);
            let quantity = edge.quantity().map_or("1 ea".to_owned(), ToString::to_string);
            let ranking = standby.link.ranking.map(|ranking| format!("ranking {ranking}"));
            let words = [format!("{quantity} of {} revision {}", child.number, child.revision)].into_iter();
            terms
                .substitutes
                .push(words.chain(ranking).chain(effectivities).chain(condition).collect::<Vec<_>>().join(", "));
        }
        terms.substitutes.sort_unstable();
        terms
    }
}

impl<'g> Item<'g> {
    pub(super) fn new(usage_filter: &UsageFilter<'g>, used: &Used<'g>, slot: Slot, product: Product<'g>) -> Self {
        let (edge, child) = (used.edge, usage_filter.graph.node(used.edge.child));
        let position =
            edge.designator().filter(|designator| !is_instance_label(designator, [&child.number, &child.name]));
        let terms = Some(Terms::of(usage_filter, used)).filter(|terms| *terms != Terms::default()).map(Box::new);
        Self { edge, child, undecided: used.undecided, role: used.role, slot, product, position, terms }
    }

    pub fn quantity(&self) -> Amount {
        Amount::of(self.edge.quantity())
    }

    pub(super) fn placement(&self) -> &'g Placement {
        self.edge.placement().unwrap_or(&Placement::IDENTITY)
    }

    pub(super) fn has_instance_label(&self) -> bool {
        self.position.is_none() && self.edge.designator().is_some()
    }
}

pub fn is_same_amount(first: &Amount, second: &Amount) -> Result<bool, Overflow> {
    Ok(match first.known().zip(second.known()) {
        Some((first, second)) => first.unit.convert(&first.value, &second.unit)?.as_ref() == Some(&second.value),
        None => first == second,
    })
}

/// None if there are none, or they are of several dimensions.
pub fn sum(items: &[Item<'_>]) -> Result<Option<Amount>, Overflow> {
    let Some((first, rest)) = items.split_first() else { return Ok(None) };
    rest.iter().try_fold(Some(first.quantity()), |sum, item| sum.map_or(Ok(None), |sum| sum.plus(&item.quantity())))
}
