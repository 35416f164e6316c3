//! Decides which shapes an export carries, and fetches the files that have them.

use std::collections::{BTreeMap, BTreeSet};

use foldhash::HashSet;

use crate::exchange::{self, Blob, ShapeSource, UnpackLimits};
use crate::model::{Digraph, Id, Kind, Records, UsageKind};
use crate::service::problem::Result;
use crate::store::{Reader, off_executor};
use crate::structure::{Counting, Filters, Graph, Selection, UsageFilter};

#[derive(Default)]
pub struct Shapes {
    /// Unpacked, by the key that [`ShapeSource`] gives.
    pub files: Vec<(String, Blob)>,
    /// The usages that get no place, so that a CAD system does not show them.
    pub standing_by: HashSet<Id>,
    /// What was left out for that reason.
    pub withheld: Vec<String>,
}

pub fn leave_out(records: &mut Records) {
    records.definitions.iter_mut().for_each(|(_, definition)| definition.shape_source = None);
    records.usages.iter_mut().for_each(|(_, usage)| usage.placement = None);
}

/// The usages that do not count because they are substitutes. Only those in a substitution bear on that.
fn standing_by(records: &Records) -> Result<HashSet<Id>> {
    let mut linked = Records { substitutes: records.substitutes.clone(), ..Records::default() };
    let usages: BTreeSet<Id> =
        records.substitutes.iter().flat_map(|(_, link)| [link.base_id, link.substitute_id]).collect();
    linked.copy_from(records, Kind::Usage, usages);
    let definitions = linked.usages.iter().flat_map(|(_, usage)| [usage.parent_id, usage.child_id]).collect();
    linked.copy_from(records, Kind::Definition, definitions);
    linked.copy_from(records, Kind::Version, linked.definitions.iter().map(|(_, each)| each.version_id).collect());
    linked.copy_from(records, Kind::Product, linked.versions.iter().map(|(_, each)| each.product_id).collect());
    // With no filter, no limit takes a usage out.
    linked.usages.iter_mut().for_each(|(_, usage)| usage.condition = None);
    let graph = Graph::new(linked);
    let usage_filter =
        UsageFilter::new(&graph, Counting::default(), Selection::new(&graph, &Filters::default(), None, None)?)?;
    Ok(graph.nodes().flat_map(|(ix, _)| usage_filter.standing_by(ix)).collect())
}

/// A CAD system shows every shape that is not in an assembly as a loose body. So an export of a subject has
/// only the shapes that are built into it.
fn withhold(records: &mut Records, root: Option<Id>) -> Result<Shapes> {
    let mut shapes = Shapes { standing_by: standing_by(records)?, ..Shapes::default() };
    let position = |id| records.definitions.position(id);
    let shown =
        records.usages.iter().filter(|(id, usage)| usage.kind == UsageKind::Next && !shapes.standing_by.contains(id));
    let shown = Digraph::new(
        records.definitions.len(),
        shown.filter_map(|(_, usage)| position(usage.parent_id).zip(position(usage.child_id))),
    );
    let mut stack = Vec::from_iter(root.and_then(position));
    let mut built_in: HashSet<Id> = root.into_iter().collect();
    while let Some(parent) = stack.pop() {
        stack.extend(
            shown
                .edges_of(parent)
                .map(|(_, child)| child)
                .filter(|child| built_in.insert(records.definitions.at(*child).0)),
        );
    }
    let loose = records.definitions.iter_mut().filter(|(id, _)| root.is_some() && !built_in.contains(id));
    let loose: Vec<Id> = loose.filter_map(|(id, definition)| definition.shape_source.take().map(|_| id)).collect();
    shapes.withheld.extend(
        loose
            .into_iter()
            .map(|id| format!("the shape of {}, which is not built in", records.describe(Kind::Definition, id))),
    );
    let unplaced =
        records.usages.iter().filter(|(id, usage)| usage.placement.is_some() && shapes.standing_by.contains(id));
    shapes.withheld.extend(
        unplaced.map(|(id, _)| format!("the placement of {}, which stands by", records.describe(Kind::Usage, id))),
    );
    Ok(shapes)
}

pub async fn fetch(reader: &mut Reader, mut records: Records, root: Option<Id>) -> Result<(Records, Shapes)> {
    if records.definitions.iter().all(|(_, each)| each.shape_source.is_none())
        && records.usages.iter().all(|(_, each)| each.placement.is_none())
    {
        return Ok((records, Shapes::default()));
    }
    let (records, mut shapes) =
        off_executor(move || withhold(&mut records, root).map(|shapes| (records, shapes))).await?;
    let mut wanted: BTreeMap<&str, BTreeMap<usize, &str>> = BTreeMap::new();
    for pointer in records.definitions.iter().filter_map(|(_, definition)| ShapeSource::of(definition)) {
        wanted.entry(pointer.digest).or_default().insert(pointer.position, pointer.file);
    }
    for (digest, inside) in wanted {
        let upload = reader.source(None, digest).await?;
        let files = off_executor(|| exchange::unpack(&[upload], UnpackLimits::NONE)).await?;
        shapes.files.extend(
            inside.into_iter().filter_map(|(position, key)| Some((key.to_owned(), files.get(position)?.clone()))),
        );
    }
    Ok((records, shapes))
}
