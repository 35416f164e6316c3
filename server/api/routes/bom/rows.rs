//! The lines of a bill of materials.

use serde::Serialize;
use utoipa::ToSchema;

use crate::api::http::cells::{amount_cells, list_cell, note_cell, row};
use crate::api::http::{Column, Columns, Row};
use crate::exchange::table::Cell;
use crate::model::{Id, Number, Placement, State};
use crate::service::part::Part;
use crate::structure::{Amount, Explosion, Marks, Naming, Step};

/// What every shape says of a definition.
#[derive(Serialize, ToSchema)]
#[schema(as = BomItem)]
struct Item<'g> {
    #[serde(flatten)]
    part: Part<'g>,
    /// Whether it has no children in this structure, whatever `depth` shows.
    leaf: bool,
    /// The definition that holds its children, if it is an occurrence.
    #[serde(skip_serializing_if = "Option::is_none")]
    occurrence_of: Option<Id>,
    /// Of its version.
    #[schema(inline)]
    state: State,
    /// With `columns`.
    #[serde(skip_serializing_if = "Columns::is_empty")]
    #[schema(required = false)]
    columns: Columns<'g>,
}

impl<'g> Item<'g> {
    fn new(explosion: &Explosion<'_, 'g>, slot: usize, columns: Columns<'g>) -> Self {
        let (member, graph) = (&explosion.members[slot], explosion.usage_filter.graph);
        let occurrence_of = graph.holders_of(member.ix).first().map(|holder| graph.node(*holder).id);
        Self { part: member.node.into(), leaf: member.is_leaf, occurrence_of, state: member.node.state, columns }
    }

    fn on(explosion: &Explosion<'_, 'g>, step: &Step<'_, 'g>, columns: &[Column]) -> Self {
        let (slot, usages) = (explosion.slot_of(&step.line), step.line.usages().iter().map(|used| used.edge));
        Self::new(explosion, slot, Columns::of(columns, explosion.members[slot].node, usages))
    }

    /// For the column `state`, and those that were asked for.
    fn last_cells(&self) -> impl Iterator<Item = Cell<'_>> {
        [self.state.name().into()].into_iter().chain(self.columns.cells())
    }
}

#[derive(Serialize, ToSchema)]
struct SubstituteLine<'g> {
    /// Of the substitute record: what `swap` takes.
    id: Id,
    base_usage_id: Id,
    usage_id: Id,
    #[serde(flatten)]
    part: Part<'g>,
    quantity: Amount,
    reference_designator: Option<&'g str>,
    ranking: Option<i32>,
    ranking_rationale: Option<&'g str>,
    undecided: bool,
}

#[derive(Serialize, ToSchema)]
struct AlternateLine<'g> {
    /// Of the alternate record.
    id: Id,
    product_id: Id,
    number: &'g str,
    name: &'g str,
    namespace: &'g str,
    basis: &'g str,
}

fn alternates<'g>(explosion: &Explosion<'_, 'g>, slot: usize) -> Vec<AlternateLine<'g>> {
    let links = explosion.usage_filter.graph.alternates_for(explosion.members[slot].node.product_id);
    let line = |(id, link, product): (Id, &'g crate::model::Alternate, &'g crate::model::Product)| AlternateLine {
        id,
        product_id: link.alternate_id,
        number: &product.number,
        name: &product.name,
        namespace: &product.namespace,
        basis: &link.basis,
    };
    links.map(line).collect()
}

#[derive(Serialize, ToSchema)]
pub struct IndentedLine<'g> {
    /// 1 for a direct child.
    level: usize,
    #[serde(flatten)]
    item: Item<'g>,
    /// In one parent.
    quantity: Amount,
    /// For all that is built, along this path.
    total_quantity: Amount,
    /// For stock: the whole pieces that this path takes.
    #[serde(skip_serializing_if = "Option::is_none")]
    #[schema(value_type = Option<String>)]
    whole_pieces: Option<Number>,
    reference_designators: Vec<&'g str>,
    usage_ids: Vec<Id>,
    /// Best first.
    substitutes: Vec<SubstituteLine<'g>>,
    alternates: Vec<AlternateLine<'g>>,
    #[serde(flatten)]
    marks: Marks,
    undecided: bool,
}

fn marks(step: &Step<'_, '_>) -> Marks {
    Marks { substitute: step.line.usages().iter().any(|used| used.is_swapped_in), ..Marks::of(step.line.role()) }
}

impl<'g> IndentedLine<'g> {
    pub fn new(explosion: &Explosion<'_, 'g>, steps: &[Step<'_, 'g>], columns: &[Column]) -> Self {
        let (step, usage_filter) = (&steps[steps.len() - 1], explosion.usage_filter);
        let (line, slot) = (&*step.line, explosion.slot_of(&step.line));
        let mut substitutes = Vec::new();
        for standby in line.usages().iter().flat_map(|base| usage_filter.standbys(base)) {
            let edge = standby.used.edge;
            substitutes.push(SubstituteLine {
                id: standby.id,
                base_usage_id: standby.link.base_id,
                usage_id: edge.id,
                part: usage_filter.graph.node(edge.child).into(),
                quantity: Amount::of(edge.quantity()),
                reference_designator: edge.designator(),
                ranking: standby.link.ranking,
                ranking_rationale: standby.link.ranking_rationale.as_deref(),
                undecided: standby.used.undecided,
            });
        }
        substitutes.sort_by_key(|each| (each.ranking.is_none(), each.ranking));
        Self {
            level: steps.len(),
            item: Item::on(explosion, step, columns),
            quantity: line.quantity(),
            total_quantity: step.total.clone(),
            whole_pieces: step.whole_pieces.clone(),
            reference_designators: line.usages().iter().filter_map(|used| used.edge.designator()).collect(),
            usage_ids: line.usages().iter().map(|used| used.edge.id).collect(),
            substitutes,
            alternates: alternates(explosion, slot),
            marks: marks(step),
            undecided: step.undecided,
        }
    }
}

impl Row for IndentedLine<'_> {
    #[rustfmt::skip]
    const COLUMNS: &'static [&'static str] = &[
        "level", "number", "name", "revision", "quantity", "unit", "total_quantity", "total_unit", "whole_pieces",
        "reference_designators", "substitutes", "alternates", "leaf", "use", "undecided", "note", "kind", "view",
        "namespace", "definition_id", "usage_ids", "state",
    ];

    fn cells(&self) -> Vec<Cell<'_>> {
        row![
            self.level,
            ..self.item.part.cells(),
            ..amount_cells(&self.quantity),
            ..amount_cells(&self.total_quantity),
            self.whole_pieces.as_ref(),
            list_cell(&self.reference_designators),
            list_cell(self.substitutes.iter().map(|each| each.part.number)),
            list_cell(self.alternates.iter().map(|each| each.number)),
            self.item.leaf,
            list_cell(self.marks.words()),
            self.undecided,
            note_cell(&self.total_quantity),
            ..self.item.part.further_cells(),
            list_cell(&self.usage_ids),
            ..self.item.last_cells(),
        ]
    }
}

/// One for each definition and dimension.
#[derive(Serialize, ToSchema)]
pub struct FlatLine<'g> {
    #[serde(flatten)]
    item: Item<'g>,
    /// The total for all that is built.
    quantity: Amount,
    /// For stock: the pieces to take, rounded up for each product that is made from it.
    #[serde(skip_serializing_if = "Option::is_none")]
    #[schema(value_type = Option<String>)]
    whole_pieces: Option<Number>,
    #[serde(skip_serializing_if = "Vec::is_empty")]
    alternates: Vec<AlternateLine<'g>>,
    undecided: bool,
}

impl<'g> FlatLine<'g> {
    pub fn new(
        explosion: &Explosion<'_, 'g>,
        slot: usize,
        quantity: Amount,
        undecided: bool,
        pieces: Option<&Number>,
        columns: Columns<'g>,
    ) -> Self {
        let is_in_pieces =
            || quantity.known().is_some_and(|total| total.unit.converts_to(&explosion.members[slot].node.unit));
        let whole_pieces = pieces.filter(|_| is_in_pieces()).cloned();
        Self {
            item: Item::new(explosion, slot, columns),
            quantity,
            whole_pieces,
            alternates: alternates(explosion, slot),
            undecided,
        }
    }
}

impl Row for FlatLine<'_> {
    #[rustfmt::skip]
    const COLUMNS: &'static [&'static str] = &[
        "number", "name", "revision", "quantity", "unit", "whole_pieces", "alternates", "leaf", "undecided", "note",
        "kind", "view", "namespace", "definition_id", "state",
    ];

    fn cells(&self) -> Vec<Cell<'_>> {
        row![
            ..self.item.part.cells(),
            ..amount_cells(&self.quantity),
            self.whole_pieces.as_ref(),
            list_cell(self.alternates.iter().map(|each| each.number)),
            self.item.leaf,
            self.undecided,
            note_cell(&self.quantity),
            ..self.item.part.further_cells(),
            ..self.item.last_cells(),
        ]
    }
}

#[derive(Serialize, ToSchema)]
struct HigherUsage<'g> {
    id: Id,
    number: &'g str,
    reference_designator: Option<&'g str>,
}

#[derive(Serialize, ToSchema)]
pub struct OccurrenceLine<'g> {
    level: usize,
    /// The ids of the usages from the root down.
    path: Vec<Id>,
    /// Unique in the answer, such as `BRACKET[left]/BOLT#2`.
    label: String,
    #[serde(flatten)]
    item: Item<'g>,
    reference_designator: Option<&'g str>,
    quantity: Amount,
    total_quantity: Amount,
    /// In the root. A usage with no placement counts as at the origin; null if none on the path has one.
    placement: Option<Placement>,
    /// The higher usage that names this occurrence; of several, the one that starts highest.
    shuo: Option<HigherUsage<'g>>,
    #[serde(flatten)]
    marks: Marks,
    undecided: bool,
}

impl<'g> OccurrenceLine<'g> {
    pub fn new(explosion: &Explosion<'_, 'g>, naming: &Naming<'g>, steps: &[Step<'_, 'g>], columns: &[Column]) -> Self {
        let step = &steps[steps.len() - 1];
        let placements = steps.iter().filter_map(|step| step.line.usages()[0].edge.placement().copied());
        let shuo = naming.higher_usage(steps).and_then(|edge| {
            Some(HigherUsage { id: edge.id, number: &edge.higher()?.number, reference_designator: edge.designator() })
        });
        Self {
            level: steps.len(),
            path: steps.iter().map(|step| step.line.usages()[0].edge.id).collect(),
            label: naming.label(steps),
            item: Item::on(explosion, step, columns),
            reference_designator: step.line.usages()[0].edge.designator(),
            quantity: step.line.quantity(),
            total_quantity: step.total.clone(),
            shuo,
            placement: placements.reduce(|outer, inner| outer.then(&inner)).map(Placement::tidied),
            marks: marks(step),
            undecided: step.undecided,
        }
    }
}

impl Row for OccurrenceLine<'_> {
    #[rustfmt::skip]
    const COLUMNS: &'static [&'static str] = &[
        "level", "label", "number", "name", "revision", "quantity", "unit", "total_quantity", "total_unit",
        "reference_designator", "shuo", "shuo_designator", "leaf", "use", "undecided", "note", "kind", "view",
        "namespace", "definition_id", "path", "state",
    ];

    fn cells(&self) -> Vec<Cell<'_>> {
        row![
            self.level,
            self.label.as_str(),
            ..self.item.part.cells(),
            ..amount_cells(&self.quantity),
            ..amount_cells(&self.total_quantity),
            self.reference_designator,
            self.shuo.as_ref().map(|shuo| shuo.number),
            self.shuo.as_ref().and_then(|shuo| shuo.reference_designator),
            self.item.leaf,
            list_cell(self.marks.words()),
            self.undecided,
            note_cell(&self.total_quantity),
            ..self.item.part.further_cells(),
            list_cell(&self.path),
            ..self.item.last_cells(),
        ]
    }
}
