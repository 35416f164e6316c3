//! Usages: the edges of the structure (ISO 10303-44 clause 4).

use serde::{Deserialize, Serialize};
use utoipa::ToSchema;

use super::rules;
use super::{
    Breach, Condition, Digraph, Encoded, Field, FieldError, Id, Identity, Kind, Measure, Number, Placement, Quantity,
    Record, Records, Unit, Visit, visit_words,
};

#[derive(Debug, Clone, Copy, Default, PartialEq, Eq, Hash, Serialize, Deserialize, ToSchema)]
#[serde(rename_all = "snake_case")]
pub enum UsageKind {
    #[default]
    Next,
    Higher,
    Promissory,
    Component,
    MakeFrom,
    General,
}

impl UsageKind {
    /// Whether it is an assembly_component_usage.
    pub fn is_assembly(self) -> bool {
        !matches!(self, Self::MakeFrom | Self::General)
    }

    /// Whether a bill of materials counts it without being asked to.
    pub fn is_counted(self, has_quantity: bool) -> bool {
        self == Self::Next || (self == Self::Component && has_quantity)
    }
}

/// The use of one definition, the child, by another, the parent.
#[derive(Debug, Clone, Default, Serialize, Deserialize, ToSchema)]
#[serde(deny_unknown_fields)]
pub struct Usage {
    #[serde(default)]
    #[schema(inline)]
    pub kind: UsageKind,
    pub parent_id: Id,
    pub child_id: Id,
    /// Assigned when absent.
    #[schema(required = false)]
    pub number: String,
    #[serde(default)]
    pub name: String,
    pub description: Option<String>,
    pub reference_designator: Option<String>,
    /// How much of the child is in one parent; absent means one. For `make_from`, the yield: how much of the
    /// parent comes out of one child.
    pub quantity: Option<Quantity>,
    /// For `make_from`: the lowest is the preferred option.
    pub ranking: Option<i32>,
    pub ranking_rationale: Option<String>,
    /// For `higher`: the usage that leads down to the parent of `next_usage_id`.
    pub upper_usage_id: Option<Id>,
    /// For `higher`: the last step of the path.
    pub next_usage_id: Option<Id>,
    /// The usage applies only to variants for which this holds, such as `DIESEL AND NOT TOWBAR`.
    #[schema(value_type = Option<String>)]
    pub condition: Option<Box<Condition>>,
    /// Where the child stands in the parent.
    pub placement: Option<Box<Placement>>,
    /// Its item number on the parent's drawing.
    pub find_number: Option<String>,
    /// The share that an order adds for what is lost, such as 0.02.
    pub scrap: Option<Number>,
    /// How much of the child an order adds once, however many are built.
    #[schema(value_type = Option<Measure>)]
    pub setup_quantity: Option<Quantity>,
}

impl Usage {
    pub fn is_counted(&self) -> bool {
        self.kind.is_counted(self.quantity.is_some())
    }

    /// The quantity that means the same once its child's product has the unit `new` in place of `old`. A bare number
    /// counts that unit, and so does a yield. None if there is no such quantity, or none that can be stored.
    pub fn quantity_for_unit(&self, old: &Unit, new: &Unit) -> Option<Option<Quantity>> {
        let measure = match &self.quantity {
            _ if old == new => return Some(self.quantity.clone()),
            None if matches!(self.kind, UsageKind::Next | UsageKind::Promissory) => &Measure::ONE_EACH,
            Some(Quantity::Measured(measure)) if self.kind == UsageKind::MakeFrom || measure.unit == Unit::EACH => {
                measure
            }
            other => return Some(other.clone()),
        };
        let new_in_old = new.convert(&Number::ONE, old).ok()??;
        let kept = match self.kind {
            UsageKind::MakeFrom => measure.times(&new_in_old).ok()?,
            _ => Measure { value: measure.value.clone(), unit: old.clone() },
        };
        kept.value.is_storable().then_some(Some(Quantity::Measured(kept)))
    }

    /// The same for its set-up quantity, which is of the child in every kind of usage.
    pub fn setup_quantity_for_unit(&self, old: &Unit, new: &Unit) -> Option<Option<Quantity>> {
        let Some(setup) = self.setup_quantity.clone() else { return Some(None) };
        Self { quantity: Some(setup), ..Self::default() }.quantity_for_unit(old, new)
    }

    pub fn has_valid_allowances(&self) -> bool {
        let setup = self.setup_quantity.as_ref().map(Quantity::measure);
        self.scrap.as_ref().is_none_or(|scrap| (Number::ZERO..Number::ONE).contains(scrap))
            && setup.is_none_or(|setup| setup.is_some_and(|setup| setup.value >= Number::ZERO))
    }
}

impl Record for Usage {
    fn fields(&mut self, visit: &mut Visit<'_>) {
        visit("kind", Field::Choice(&mut self.kind));
        visit("parent_id", Field::Reference(Kind::Definition, &mut self.parent_id));
        visit("child_id", Field::Reference(Kind::Definition, &mut self.child_id));
        visit("number", Field::Identifier(&mut self.number));
        visit_words(&mut self.name, &mut self.description, visit);
        visit("reference_designator", Field::OptionalIdentifier(&mut self.reference_designator));
        visit("quantity", Field::Quantity(&mut self.quantity));
        visit("ranking", Field::Integer(&mut self.ranking));
        visit("ranking_rationale", Field::OptionalText(&mut self.ranking_rationale));
        visit("upper_usage_id", Field::OptionalReference(Kind::Usage, &mut self.upper_usage_id));
        visit("next_usage_id", Field::OptionalReference(Kind::Usage, &mut self.next_usage_id));
        visit("condition", Field::Condition(&mut self.condition));
        visit("placement", Field::Placement(&mut self.placement));
        visit("find_number", Field::OptionalIdentifier(&mut self.find_number));
        visit("scrap", Field::Number(&mut self.scrap));
        visit("setup_quantity", Field::Quantity(&mut self.setup_quantity));
    }

    fn describe(&self, records: &Records) -> String {
        let (parent, child) = (records.part_number(self.parent_id), records.part_number(self.child_id));
        match self.kind {
            UsageKind::MakeFrom => format!("usage '{}' ({parent} made from {child})", self.number),
            _ => format!("usage '{}' of {child} in {parent}", self.number),
        }
    }

    fn identity(&self) -> Identity {
        (&["number", "parent_id", "child_id"], Some(&rules::USAGE_UNIQUE))
    }

    fn complete(&mut self) -> Result<(), FieldError> {
        let (is_make_from, is_higher) = (self.kind == UsageKind::MakeFrom, self.kind == UsageKind::Higher);
        let is_ordered = !is_higher && self.kind != UsageKind::General;
        if is_make_from {
            self.ranking.get_or_insert(1);
            self.quantity.get_or_insert(Quantity::Measured(Measure::ONE_EACH));
        }
        for (field, is_set, is_allowed) in [
            ("reference_designator", self.reference_designator.is_some(), self.kind.is_assembly()),
            ("placement", self.placement.is_some(), self.kind.is_assembly()),
            ("quantity", self.quantity.is_some(), self.kind != UsageKind::General),
            ("scrap", self.scrap.is_some(), is_ordered),
            ("setup_quantity", self.setup_quantity.is_some(), is_ordered),
            ("ranking", self.ranking.is_some(), is_make_from),
            ("ranking_rationale", self.ranking_rationale.is_some(), is_make_from),
            ("upper_usage_id", self.upper_usage_id.is_some(), is_higher),
            ("next_usage_id", self.next_usage_id.is_some(), is_higher),
        ] {
            if is_set && !is_allowed {
                return Err(FieldError::new(field, format!("has no place on a usage of kind {}", self.kind.encode())));
            }
            if is_higher && !is_set && field.ends_with("usage_id") {
                return Err(FieldError::new(field, "is needed by a usage of kind \"higher\", unless `path` is given"));
            }
        }
        Ok(())
    }
}

/// The cycles among usages given as (id, parent, child). Each is blamed on a usage that `is_suspect`, if it has one.
pub fn usage_cycles(usages: &[(Id, Id, Id)], is_suspect: impl Fn(Id) -> bool) -> Vec<Breach> {
    let mut nodes: foldhash::HashMap<Id, usize> = foldhash::HashMap::default();
    let mut node = |id: Id| {
        let next = nodes.len();
        *nodes.entry(id).or_insert(next)
    };
    let edges: Vec<_> = usages.iter().map(|(_, parent, child)| (node(*parent), node(*child))).collect();
    let cycles = Digraph::new(nodes.len(), edges.into_iter()).walk().cycles;
    let blame = |(closing, mut path): (usize, Vec<usize>)| {
        if let Some(last) = path.iter().rposition(|edge| is_suspect(usages[*edge].0)) {
            path.rotate_left(last + 1);
        }
        let (id, _, child) = usages[path.last().copied().unwrap_or(closing)];
        let cycle = path.iter().map(|edge| usages[*edge].1).chain(path.first().map(|_| child)).collect();
        Breach { cycle, ..Breach::new(&rules::NO_CYCLE, Kind::Usage, id) }
    };
    cycles.into_iter().map(blame).collect()
}
