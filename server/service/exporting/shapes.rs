//! Decides which shapes an export carries, and fetches the files that have them.

use std::collections::{BTreeMap, BTreeSet};

use foldhash::HashSet;

use crate::exchange::{self, Blob, ShapeSource, UnpackLimits};
use crate::model::{Digraph, Id, Kind, PackedRecords, Records, UsageKind};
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

pub fn leave_out(records: &mut PackedRecords) {
    records.definitions.change_with(&["shape_source"], |_, definition| definition.shape_source = None);
    records.usages.change_with(&["placement"], |_, usage| usage.placement = None);
}

/// The usages that do not count because they are substitutes. Only those in a substitution bear on that.
fn standing_by(records: &PackedRecords) -> Result<HashSet<Id>> {
    let mut linked = Records { substitutes: records.others.substitutes.clone(), ..Records::default() };
    let usages: BTreeSet<Id> =
        records.others.substitutes.iter().flat_map(|(_, link)| [link.base_id, link.substitute_id]).collect();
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

/// The definitions that a CAD system shows as a part of `root`.
fn built_in(records: &PackedRecords, root: Id, standing_by: &HashSet<Id>) -> HashSet<Id> {
    let position = |id| records.definitions.position(id);
    let shown =
        records.usages.outlines().filter(|usage| usage.kind == UsageKind::Next && !standing_by.contains(&usage.id));
    let shown = Digraph::new(
        records.definitions.len(),
        shown.filter_map(|usage| position(usage.parent_id).zip(position(usage.child_id))),
    );
    let (mut stack, mut built_in) = (Vec::from_iter(position(root)), HashSet::from_iter([root]));
    while let Some(parent) = stack.pop() {
        let children = shown.edges_of(parent).map(|(_, child)| child);
        stack.extend(children.filter(|child| built_in.insert(records.definitions.row_at(*child).id)));
    }
    built_in
}

/// A CAD system shows every shape that is not in an assembly as a loose body. So an export of a subject has
/// only the shapes that are built into it.
fn withhold(records: &mut PackedRecords, root: Option<Id>) -> Result<Shapes> {
    let mut shapes = Shapes { standing_by: standing_by(records)?, ..Shapes::default() };
    let mut loose = Vec::new();
    if let Some(root) = root.filter(|_| has_shapes(records)) {
        let built_in = built_in(records, root, &shapes.standing_by);
        records.definitions.change_with(&["shape_source"], |id, definition| {
            loose.extend(definition.shape_source.take_if(|_| !built_in.contains(&id)).map(|_| id));
        });
    }
    shapes.withheld.extend(
        loose
            .into_iter()
            .map(|id| format!("the shape of {}, which is not built in", records.describe(Kind::Definition, id))),
    );
    let unplaced =
        records.usages.rows_with(&["placement"]).map(|row| row.id).filter(|id| shapes.standing_by.contains(id));
    shapes
        .withheld
        .extend(unplaced.map(|id| format!("the placement of {}, which stands by", records.describe(Kind::Usage, id))));
    Ok(shapes)
}

fn has_shapes(records: &PackedRecords) -> bool {
    records.definitions.rows_with(&["shape_source"]).next().is_some()
}

pub async fn fetch(
    reader: &mut Reader,
    mut records: PackedRecords,
    root: Option<Id>,
) -> Result<(PackedRecords, Shapes)> {
    if !has_shapes(&records) && records.usages.rows_with(&["placement"]).next().is_none() {
        return Ok((records, Shapes::default()));
    }
    let (records, mut shapes) =
        off_executor(move || withhold(&mut records, root).map(|shapes| (records, shapes))).await?;
    let mut wanted: BTreeMap<String, BTreeMap<usize, String>> = BTreeMap::new();
    for (_, definition) in records.definitions.iter_with(&["shape_source"]) {
        let Some(pointer) = ShapeSource::of(&definition) else { continue };
        wanted.entry(pointer.digest.to_owned()).or_default().insert(pointer.position, pointer.file.to_owned());
    }
    for (digest, inside) in wanted {
        let upload = reader.source(None, &digest).await?;
        let files = off_executor(|| exchange::unpack(&[upload], UnpackLimits::NONE)).await?;
        shapes.files.extend(inside.into_iter().filter_map(|(position, key)| Some((key, files.get(position)?.clone()))));
    }
    Ok((records, shapes))
}
