//! Whether two usages can be effective together: one effectivity of each group of each must all hold at once.

use std::collections::BTreeMap;

use crate::model::{Effectivity, Id, natural_key};
use crate::structure::{Edge, Graph};

/// What an effectivity limits. It has at most one kind of range.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Axis {
    Nothing,
    Dates,
    Serials,
    Lot,
}

#[derive(Clone, PartialEq, Eq, PartialOrd, Ord)]
enum End {
    Before,
    At(Vec<u8>),
    After,
}

/// Ascending, and apart from each other.
type Ranges = Vec<(End, End)>;

/// The effectivities of one group that are for one item and on one axis.
struct Bundle {
    /// The item's concept, and its id.
    item: Option<(Id, Id)>,
    axis: Axis,
    ranges: Ranges,
}

/// Those with a configuration, and those without. Neither is empty.
pub struct Limits([Vec<Bundle>; 2]);

fn range_of(effectivity: &Effectivity) -> (Axis, (End, End)) {
    let between = |[start, end]: [Option<String>; 2]| {
        let at = |text: String| End::At(natural_key(&text));
        (start.map_or(End::Before, at), end.map_or(End::After, at))
    };
    match (&effectivity.dates, &effectivity.serials, &effectivity.lot) {
        (Some(dates), ..) => (Axis::Dates, between([dates.start, dates.end].map(|day| day.map(String::from)))),
        (_, Some(serials), _) => (Axis::Serials, between([serials.start.clone(), serials.end.clone()])),
        (.., Some(lot)) => (Axis::Lot, [(); 2].map(|()| End::At(lot.number.to_ascii_lowercase().into_bytes())).into()),
        (None, None, None) => (Axis::Nothing, (End::Before, End::After)),
    }
}

fn joined(mut ranges: Ranges) -> Ranges {
    ranges.sort();
    ranges.dedup_by(|next, last| {
        let overlaps = next.0 <= last.1;
        if overlaps && next.1 > last.1 {
            last.1 = next.1.clone();
        }
        overlaps
    });
    ranges
}

/// Whether some value lies in a range of each.
fn share_a_value(mut all: Vec<&[(End, End)]>) -> bool {
    loop {
        crate::budget::checkpoint();
        let Some(firsts) = all.iter().map(|ranges| ranges.first()).collect::<Option<Vec<_>>>() else { return false };
        let Some(latest_start) = firsts.iter().map(|(start, _)| start).max() else { return true };
        let Some(behind) = firsts.iter().position(|(_, end)| end < latest_start) else { return true };
        all[behind] = &all[behind][1..];
    }
}

impl Limits {
    pub fn of(graph: &Graph, edge: &Edge) -> Self {
        Self([true, false].map(|is_configured| {
            let mut bundles: BTreeMap<_, Ranges> = BTreeMap::new();
            for each in
                edge.effectivities().iter().filter(|each| each.configuration_design_id.is_some() == is_configured)
            {
                let (item, (axis, range)) =
                    (graph.records.item_of(each).map(|(id, item)| (item.concept_id, id)), range_of(each));
                bundles.entry((item, axis)).or_default().push(range);
            }
            if bundles.is_empty() {
                bundles.insert((None, Axis::Nothing), Vec::new());
            }
            bundles.into_iter().map(|((item, axis), ranges)| Bundle { item, axis, ranges: joined(ranges) }).collect()
        }))
    }

    pub fn overlap(&self, other: &Self) -> bool {
        let pairs =
            |group: usize| self.0[group].iter().flat_map(move |own| other.0[group].iter().map(move |its| [own, its]));
        pairs(0).any(|[own, its]| {
            crate::budget::checkpoint();
            let items = own.item.zip(its.item);
            let are_of_one_product = items.is_none_or(|(own, its)| own.0 == its.0);
            let holds = |general: [&Bundle; 2]| {
                let meet = |axis: Axis, configured: &[&Bundle]| {
                    let on_axis = configured.iter().chain(&general).filter(|bundle| bundle.axis == axis);
                    share_a_value(on_axis.map(|bundle| &bundle.ranges[..]).collect())
                };
                // Serials and lots of different concepts are of different products.
                let numbers_meet = |axis| {
                    if are_of_one_product { meet(axis, &[own, its]) } else { meet(axis, &[own]) && meet(axis, &[its]) }
                };
                meet(Axis::Dates, &[own, its]) && numbers_meet(Axis::Serials) && numbers_meet(Axis::Lot)
            };
            !(are_of_one_product && items.is_some_and(|(own, its)| own != its)) && pairs(1).any(holds)
        })
    }
}
