//! An export under filters.

use crate::model::{Id, Kind, PackedRecords, RecordSet};
use crate::service::problem::{Problem, Result};
use crate::store::{Reader, off_executor};
use crate::structure::{Counting, Filters, Graph, Selection, UsageFilter, Warning, Warnings};
use crate::variants::Truth;

/// The export under `filters`: what does not apply is gone with all below it, and what does has no limits left.
pub async fn resolve(
    reader: &mut Reader,
    mut whole: PackedRecords,
    filters: Filters,
    root: Option<Id>,
    namespace: Option<String>,
) -> Result<(PackedRecords, Vec<Warning>)> {
    // The designs that the export moved must not hide the stored ones.
    (whole.others.effectivities, whole.others.configuration_designs) = Default::default();
    reader.load_by(Kind::Effectivity, "usage_id", &whole.usages.ids(), &mut whole).await?;
    reader.load_variants(&mut whole).await?;
    let scope = namespace.clone();
    let (left_out, decided, warnings) = off_executor(move || {
        let graph = Graph::of_packed(&whole);
        let subject = root.and_then(|id| graph.find(id)).map(|ix| graph.node(ix));
        let usage_filter = UsageFilter::new(
            &graph,
            Counting { promissory: true, ..Counting::default() },
            Selection::new(&graph, &filters, subject, scope.as_deref())?,
        )?;
        let verdicts: Vec<_> = graph
            .nodes()
            .flat_map(|(ix, node)| node.edges.iter().map(move |edge| (ix, edge)))
            .map(|(parent, edge)| (edge.id, usage_filter.selection.judge(parent, edge)))
            .collect();
        let with = |verdict| verdicts.iter().filter(move |(_, other)| *other == verdict).map(|(id, _)| *id);
        let with_their_bases =
            usage_filter.left_out(graph.nodes().map(|(ix, _)| ix), |_| true).into_iter().map(|each| each.usage_id);
        let left_out: foldhash::HashSet<_> =
            with(Truth::False).chain(with_their_bases).map(|id| (Kind::Usage, id)).collect();
        let mut warnings = Warnings::default();
        graph.nodes().for_each(|(ix, _)| usage_filter.warn_of(ix, |_| true, &mut warnings));
        // A file holds links and substitutes as they are, so it hides none.
        warnings.listed.retain(|warning| warning.code == "higher_usage_not_applied");
        warnings.listed.extend(usage_filter.selection.conclude()?);
        let usages = whole.dependants(&left_out).into_iter().chain(left_out).filter(|(kind, _)| *kind == Kind::Usage);
        Ok::<_, Problem>((
            usages.map(|(_, id)| id).collect::<Vec<_>>(),
            with(Truth::True).collect::<foldhash::HashSet<_>>(),
            warnings.listed,
        ))
    })
    .await?;
    let mut records = reader.gather_export(root, namespace.as_deref(), &left_out).await?;
    records.usages.change_with(&["condition"], |id, usage| drop(usage.condition.take_if(|_| decided.contains(&id))));
    let settled = records
        .others
        .effectivities
        .iter()
        .filter(|(_, each)| decided.contains(&each.usage_id))
        .map(|(id, _)| (Kind::Effectivity, id))
        .collect();
    records.remove_with_dependants(settled);
    Ok((records, warnings))
}
